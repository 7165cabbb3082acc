"""What is copied from an editor: goals with their contexts, and propositions with no theorem."""

import itertools
import re
from collections.abc import Iterator

from sonccert.deadline import Deadline
from sonccert.parsing.assistants.dialects import Dialect, Lexeme, Type, lexemes
from sonccert.parsing.assistants.grammar import TermGrammar
from sonccert.parsing.assistants.meaning import read_theorem
from sonccert.parsing.assistants.nodes import Binding, Local, Theorem
from sonccert.parsing.lexical.source import PlacedError, Source
from sonccert.parsing.reading import Reading

_ENTRY = re.compile(r"(?m)^[ \t]*(?:[^\s:(){},∀∃]+,?[ \t]+)*[^\s:(){},∀∃]+[ \t]*:(?!=)|⊢|^ *={8,}")
_HEADING = re.compile(r"(?m)^[ \t]*(?:case [\w.]+|[0-9]+ (?:sub)?goals?\b.*|```\w*)[ \t\r]*$")


def read_fragment(source: Source, dialect: Dialect, deadline: Deadline) -> list[Reading] | None:
    """None if the text breaks the system's grammar, as `∀ x : ℝ, 2x <= x^2 + 1` does."""
    text = _HEADING.sub(lambda heading: " " * len(heading[0]), source.text)
    found = list(lexemes(Source(text), dialect, deadline))
    if any(lexeme.kind == "⊢" for lexeme in found) or "========" in text:
        theorems = list(_goals(source, dialect, _entries(text, found)))
    else:
        try:
            theorems = [_proposition(TermGrammar(source, dialect, {}), found)]
        except PlacedError:
            return None
    for theorem in theorems:
        theorem.variables = Type.REAL
        theorem.numerals = Type.REAL if dialect.language == "rocq" else None
    return [read_theorem(source, dialect, theorem, deadline)[0] for theorem in theorems]


def _proposition(grammar: TermGrammar, found: list[Lexeme]) -> Theorem:
    """It may have the binders of a theorem before it, and a proof after it."""
    grammar.begin(found or [Lexeme("end", "", 0)])
    try:
        bindings = grammar.binders() if grammar.next.kind != "name" else []
        grammar.expect(":")
    except PlacedError:
        grammar.at, grammar.depth, grammar.scope, bindings = 0, 0, {}, []
    goal = grammar.tree()
    grammar.accept(".")
    if grammar.expect(":=", "end").kind == ":=":
        grammar.expect("by")
    if goal.kind in ("local", "typed", "call", "sum", "product", "^") and goal.type is None:
        raise grammar.unexpected()
    return Theorem(bindings, goal, notes=grammar.notes)


def _entries(text: str, found: list[Lexeme]) -> list[list[Lexeme]]:
    """Each is `names : ...`, or a goal after its turnstile or rule."""
    starts = {match.end() - len(match[0].lstrip()) for match in _ENTRY.finditer(text)}
    entries: list[list[Lexeme]] = []
    for lexeme in found:
        if lexeme.start in starts or not entries:
            entries.append([])
        entries[-1].append(lexeme)
    return entries


def _goals(source: Source, dialect: Dialect, entries: list[list[Lexeme]]) -> Iterator[Theorem]:
    grammar = TermGrammar(source, dialect, {})
    bindings: list[Binding] = []
    for entry in entries:
        if entry[0].kind not in ("⊢", "=="):
            grammar.begin(entry)
            bindings += _bindings(grammar)
            continue
        stated = list(itertools.dropwhile(lambda x: x.kind in ("⊢", "==", "="), entry))
        grammar.begin(stated or entry)
        goal = grammar.tree()
        grammar.expect("end")
        yield Theorem(bindings, goal)
        grammar, bindings = TermGrammar(source, dialect, {}), []
    if entries[-1][0].kind not in ("⊢", "=="):
        raise source.error(entries[-1][0].start, "no goal follows this")


def _bindings(grammar: TermGrammar) -> Iterator[Binding]:
    """`x y : ℝ`, `h : x < y` or `s : ℝ := x + y`. Several may share a line."""
    while grammar.next.kind != "end":
        names = grammar.names()
        while grammar.accept(","):
            names += grammar.names()
        grammar.expect(":")
        said = grammar.tree()
        if grammar.accept(":="):
            grammar.scope[names[0].text] = Local(
                names[0].text, names[0].start, said.type, grammar.tree()
            )
        else:
            yield from grammar.bind(names, said)
        grammar.expect(",", "end")
