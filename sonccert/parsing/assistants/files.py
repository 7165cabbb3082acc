"""A file of Lean or Rocq, cut into commands: its theorems, and what bears on their meaning."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from sonccert.deadline import Deadline
from sonccert.parsing.assistants.dialects import COMPARISONS, Dialect, Lexeme, Type, lexemes
from sonccert.parsing.assistants.grammar import TermGrammar
from sonccert.parsing.assistants.meaning import read_theorem
from sonccert.parsing.assistants.nodes import (
    Binding,
    Hypothesis,
    Local,
    Theorem,
    declared_type,
    statements,
    walk,
)
from sonccert.parsing.assistants.recognition import LEAN_THEOREMS, ROCQ_THEOREMS
from sonccert.parsing.lexical.source import PlacedError, Source, brief
from sonccert.parsing.reading import Reading, TheoremText

_DEFINITIONS = ("def", "abbrev", "Definition", "Let")
_OPAQUE = ("axiom", "opaque", "constant", "irreducible_def", "Fixpoint")
_VARIABLES = ("variable", "variables", "Variable", "Variables", "Context", "Parameter")
_HYPOTHESES = ("Hypothesis", "Hypotheses", "Axiom", "Parameters")
_NOTATIONS = ("notation", "notation3", "infix", "infixl", "infixr", "prefix", "postfix", "macro")
_SECTIONS = ("section", "namespace", "Section", "Module")
_MODIFIERS = ("private", "protected", "noncomputable", "local", "scoped", "Local", "Global")
# Lean has no mark at the end of a command. These begin one at the margin, but not within a proof.
_AT_MARGIN = {*_OPAQUE, *_VARIABLES, *_NOTATIONS, *_SECTIONS, *_MODIFIERS, "end", "open", "@", "#"}
_AT_MARGIN |= {"import", "set_option", "instance", "attribute", "include", "universe", "structure"}
_SCOPES = {"R": Type.REAL, "Q": Type.RATIONAL, "Z": Type.INTEGER, "nat": Type.NATURAL}


@dataclass
class _Context:
    """What the commands so far, in the open sections, have said."""

    scope: dict[str, Local] = field(default_factory=dict)
    hypotheses: tuple[Binding, ...] = ()
    # Hypotheses that may or may not be part of a theorem.
    unread: tuple[str, ...] = ()
    redefined: frozenset[str] = frozenset()
    opened: frozenset[str] = frozenset()
    numerals: Type | None = None

    def may_differ(self, text: str) -> bool:
        """Whether a name or sign may have another meaning than the usual one."""
        if text == "sqrt" and "Real" not in self.opened and {"Nat", "NNReal"} & self.opened:
            return True
        return text in self.redefined


def read_file(source: Source, dialect: Dialect, deadline: Deadline) -> list[Reading]:
    """A reading of each theorem. That of one which cannot be read holds the error."""
    cut = _lean_commands if dialect.language == "lean" else _rocq_commands
    contexts, readings = [_Context()], []
    for command in cut(source, _code(list(lexemes(source, dialect, deadline)))):
        command = list(itertools.dropwhile(lambda x: x.text in _MODIFIERS, command))
        keyword, context = command[0].text if command else "", contexts[-1]
        grammar = TermGrammar(source, dialect, context.scope)
        theorems = LEAN_THEOREMS if dialect.language == "lean" else ROCQ_THEOREMS
        if keyword in theorems or (keyword in _DEFINITIONS and _states_claim(command)):
            readings.append(_theorem(grammar, command, context, deadline))
        elif keyword in _SECTIONS:
            contexts.append(replace(context, scope=dict(context.scope)))
        elif keyword in ("end", "End") and len(contexts) > 1:
            contexts.pop()
            defined = {name: x for name, x in context.scope.items() if x.value or x.refusal}
            contexts[-1].scope |= defined
        elif len(command) > 1:
            _declare(grammar, command, context)
    if not readings:
        raise source.error(0, f"this text in {dialect.title} has no theorem")
    return readings


def _states_claim(command: list[Lexeme]) -> bool:
    """Whether the type of a definition is a proposition."""
    depth = 0
    for lexeme in itertools.takewhile(lambda x: x.kind != ":=", command):
        depth += (lexeme.kind in "({") - (lexeme.kind in ")}")
        if not depth and lexeme.kind in COMPARISONS:
            return True
    return False


def _code(found: list[Lexeme]) -> list[Lexeme]:
    """In Markdown, what stands within fences, with the fences that open."""
    fences = [k for k, lexeme in enumerate(found) if lexeme.text.startswith("```")]
    if len(fences) < 2:
        return found
    blocks = itertools.zip_longest(fences[::2], fences[1::2])
    return [lexeme for start, end in blocks for lexeme in found[start:end]]


def _lean_commands(source: Source, found: list[Lexeme]) -> Iterator[list[Lexeme]]:
    command: list[Lexeme] = []
    margin = 0
    for lexeme in found:
        begins = lexeme.text in LEAN_THEOREMS + _DEFINITIONS[:2] or lexeme.text.startswith("```")
        if begins or lexeme.text in _AT_MARGIN:
            before = source.text[source.text.rfind("\n", 0, lexeme.start) + 1 : lexeme.start]
            indent = len(before) - len(before.lstrip())
            within_theorem = bool(command) and command[0].text in LEAN_THEOREMS
            if begins or (indent == len(before) and (indent <= margin or not within_theorem)):
                yield command
                command, margin = [], indent
        command.append(lexeme)
    yield command


def _rocq_commands(source: Source, found: list[Lexeme]) -> Iterator[list[Lexeme]]:
    command: list[Lexeme] = []
    for lexeme in found:
        if lexeme.kind == "." or lexeme.text.startswith("```"):
            yield command
            command = []
        elif lexeme.text in ROCQ_THEOREMS and command:
            yield command
            command = [lexeme]
        else:
            command.append(lexeme)
    yield command


def _declare(grammar: TermGrammar, command: list[Lexeme], context: _Context) -> None:
    """Take in a command that is no theorem."""
    keyword, name = command[0].text, command[1]
    words = [lexeme.text for lexeme in command]
    grammar.begin(command[1:])
    if keyword in _DEFINITIONS + _OPAQUE:
        try:
            local = grammar.definition(grammar.take())
            grammar.expect("end")
        except PlacedError as error:
            cause = f"the definition of {brief(name.text)} is not read: {error.cause}"
            local = Local(name.text, name.start, refusal=cause)
        if (known := context.scope.get(name.text)) and (known.value or known.refusal):
            local = Local(name.text, name.start, refusal=f"{brief(name.text)} is defined twice")
        context.scope[name.text] = local
    elif keyword in _VARIABLES + _HYPOTHESES:
        _declare_variables(grammar, command, context)
    elif keyword in (*_NOTATIONS, "Notation", "Infix"):
        quoted = [x.text[1:-1] for x in command if x.kind == "string"] or [name.text]
        context.redefined |= {sign.strip("'") for text in quoted for sign in text.split()}
    elif keyword == "Open" and words[-1].endswith("_scope"):
        context.numerals = _SCOPES.get(words[-1].removesuffix("_scope"), context.numerals)
    elif keyword == "Close" and _SCOPES.get(words[-1].removesuffix("_scope")) == context.numerals:
        context.numerals = None
    elif keyword == "open":
        context.opened |= set(words)


def _declare_variables(grammar: TermGrammar, command: list[Lexeme], context: _Context) -> None:
    """Rocq has a section's hypotheses at hand. Whether Lean does depends on its version."""
    text = grammar.source.text[command[0].start : command[-1].end]
    try:
        if grammar.next.kind == "name":
            names = grammar.names()
            grammar.expect(":")
            bindings = grammar.bind(names, grammar.tree())
        else:
            bindings = grammar.binders()
        grammar.expect("end")
    except PlacedError as error:
        context.unread += (text,)
        for names_text in re.findall(r"(?:^\w+|[({⦃])([\w\s']+):", text):
            for name in names_text.split():
                context.scope[name] = Local(name, command[0].start, refusal=error.cause)
        return
    context.scope = grammar.scope
    supposed = tuple(b for b in bindings if isinstance(b, Hypothesis))
    if grammar.dialect.language == "rocq":
        context.hypotheses += supposed
    elif supposed:
        context.unread += (text,)


def _theorem(
    grammar: TermGrammar, command: list[Lexeme], context: _Context, deadline: Deadline
) -> Reading:
    source, dialect = grammar.source, grammar.dialect
    grammar.begin(command)
    keyword = grammar.take()
    name = None if keyword.text in ("example", "Goal") else grammar.take().text
    try:
        bindings = list(context.hypotheses)
        if keyword.text != "Goal":
            bindings += grammar.binders()
            grammar.expect(":")
        theorem = Theorem(bindings, grammar.tree(), notes=grammar.notes)
        theorem.section = tuple(context.scope.values())
        statement = [lexeme for lexeme in grammar.lexemes[: grammar.at] if lexeme.text]
        proof = grammar.expect(":=", "by", "end")
        for lexeme in statement:
            if context.may_differ(lexeme.text) and lexeme.text not in grammar.scope:
                cause = f"the file may give '{brief(lexeme.text)}' another meaning than the usual"
                raise source.error(lexeme.start, cause)
        if dialect.language == "rocq":
            _settle_scope(theorem, grammar, context)
        reading, binders = read_theorem(source, dialect, theorem, deadline)
    except PlacedError as error:
        return Reading(name=name, language=dialect.language, error=error)
    spans = (keyword.start, statement[-1].end), (proof.start, command[-1].end)
    reading.name, reading.theorem = name, TheoremText(source.text, *spans, tuple(binders))
    reading.pass_over(*context.unread)
    return reading


def _settle_scope(theorem: Theorem, grammar: TermGrammar, context: _Context) -> None:
    """A theorem about reals that is pasted without its file was written in their scope."""
    nodes = list(walk(*statements(theorem.bindings), theorem.goal))
    is_real = Type.REAL in map(declared_type, nodes) or bool(grammar.undeclared)
    theorem.numerals = theorem.variables = context.numerals or (Type.REAL if is_real else None)
