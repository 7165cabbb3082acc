"""The commands of a script. Each `check-sat` asks one question.

That is the claim that the assertions imply 0 > 0: a proof is "unsat", and a counterexample a model.
With an objective, that is the difference of its goal.
"""

import re
from dataclasses import dataclass, field

from sonccert.errors import InputError
from sonccert.kernel.expressions import Expression
from sonccert.kernel.formulas import Formula, conjuncts
from sonccert.kernel.relations import FALSE, Relation
from sonccert.limits import MAX_VARIABLES
from sonccert.parsing.lexical.source import Source, brief
from sonccert.parsing.reading import Reading, Sense
from sonccert.parsing.smtlib.helpers import Helpers
from sonccert.parsing.smtlib.operators import Sort, Value
from sonccert.parsing.smtlib.syntax import (
    Atom,
    Bracket,
    Node,
    ScriptError,
    items,
    read_nodes,
    symbol,
)
from sonccert.parsing.smtlib.terms import MAX_SIZE, Function, TermReader, unknown

MAX_CHECKS = 100
MAX_PUSHES = 1_000
# These change no answer.
_INFORMATIVE = ("set-logic", "set-info", "get-model", "get-objectives", "get-proof")
_PASSED_OVER = ("set-option", "echo", "eval")


@dataclass(frozen=True)
class _Mark:
    """How many there were of each at a `push`."""

    names: int = 0
    declared: int = 0
    assertions: int = 0
    objectives: int = 0


@dataclass
class _Interpreter:
    helpers: Helpers
    terms: TermReader
    declared: list[tuple[str, Sort]] = field(default_factory=list)
    assertions: list[Formula] = field(default_factory=list)
    objectives: list[tuple[Sense, Expression]] = field(default_factory=list)
    marks: list[_Mark] = field(default_factory=list)
    checks: list[Reading] = field(default_factory=list)
    passed_over: dict[str, None] = field(default_factory=dict)
    # The first assertion or objective that no `check-sat` has followed.
    unchecked: Node | None = None
    size: int = 0

    def obey(self, command: Node) -> None:
        if not isinstance(command, Bracket) or not command.head:
            raise ScriptError(command.position, "a command in brackets is needed here")
        match command.head:
            case "declare-const":
                self._declare(*items(command, "(declare-const name sort)", 3)[1:])
            case "declare-fun":
                _, name, parameters, sort = items(command, "(declare-fun name () sort)", 4)
                if items(parameters, "()"):
                    raise ScriptError(parameters.position, "uninterpreted functions are not read")
                self._declare(name, sort)
            case "define-const":
                _, name, sort, body = items(command, "(define-const name sort term)", 4)
                self._define(name, Bracket(name.position), sort, body)
            case "define-fun":
                self._define(*items(command, "(define-fun name (...) sort term)", 5)[1:])
            case "assert":
                self.assertions.append(self._formula(items(command, "(assert term)", 2)[1]))
                self.unchecked = self.unchecked or command
            case "minimize" | "maximize" as sense:
                objective = self.terms.read(items(command, f"({sense} term)", 2)[1], "Real")
                assert isinstance(objective, Expression)
                self.objectives.append((sense, objective))
                self.unchecked = self.unchecked or command
            case "check-sat":
                items(command, "(check-sat)", 1)
                self.check([])
            case "check-sat-using":
                self.check([])
            case "check-sat-assuming":
                assumed = items(command, "(check-sat-assuming (term ...))", 2)[1]
                self.check(list(map(self._formula, items(assumed, "(term ...)"))))
            case "push" | "pop":
                self._move(command)
            case "reset":
                self.marks.clear()
                self._restore(_Mark())
            case other if other in _INFORMATIVE:
                pass
            case other if other in _PASSED_OVER or other.startswith("get-"):
                self._pass_over(command)
            case other:
                raise ScriptError(command.position, f"the command '{brief(other)}' is not read")

    def _pass_over(self, command: Bracket) -> None:
        words = [item.text for item in command.items[:2] if isinstance(item, Atom)]
        if ":global-declarations" in words or ":global-decls" in words:
            raise ScriptError(command.position, "global declarations are not read")
        if words[1:] != [":produce-models"]:
            what = " ".join(words) if command.head == "set-option" else command.head
            self.passed_over[what] = None

    def _declare(self, name: Node, sort: Node) -> None:
        self.terms.define(name, unknown(symbol(name), _sort(sort)))
        self.declared.append((symbol(name), _sort(sort)))

    def _define(self, name: Node, signature: Node, sort: Node, body: Node) -> None:
        """The body is read at once, so that it can use no later name, and not its own."""
        pairs = [items(pair, "(name sort)", 2) for pair in items(signature, "((name sort) ...)")]
        parameters = {symbol(parameter): _sort(own) for parameter, own in pairs}
        if len(parameters) < len(pairs):
            raise ScriptError(signature.position, "two parameters have one name")
        bound = {parameter: unknown(parameter, own) for parameter, own in parameters.items()}
        before = len(self.terms.names)
        value = self.terms.read(body, _sort(sort), bound)
        if parameters and len(self.terms.names) > before:
            raise ScriptError(body.position, "a term in a function cannot be :named")
        self.terms.define(name, Function(parameters, body) if parameters else value)

    def _formula(self, node: Node) -> Formula:
        value: Value = self.terms.read(node, "Bool")
        assert not isinstance(value, Expression)
        return value

    def _move(self, command: Bracket) -> None:
        word = command.items[-1] if len(command.items) == 2 else None
        text = "1" if len(command.items) == 1 else word.text if isinstance(word, Atom) else ""
        if not (text.isascii() and text.isdigit() and len(text) < 4):
            raise ScriptError(command.position, f"'{command.head}' takes a number below 1,000")
        for _ in range(int(text)):
            if command.head == "push" and len(self.marks) < MAX_PUSHES:
                counts = self.terms.names, self.declared, self.assertions, self.objectives
                self.marks.append(_Mark(*map(len, counts)))
            elif command.head == "pop" and self.marks:
                self._restore(self.marks.pop())
            else:
                raise ScriptError(command.position, f"there is no level to {command.head}")

    def _restore(self, mark: _Mark) -> None:
        while len(self.terms.names) > mark.names:
            self.terms.names.popitem()
        del self.declared[mark.declared :]
        del self.assertions[mark.assertions :]
        del self.objectives[mark.objectives :]

    def check(self, assumed: list[Formula]) -> None:
        if len(self.checks) == MAX_CHECKS:
            raise InputError(f"the script has more than {MAX_CHECKS} check-sat")
        if len(self.objectives) > 1:
            raise InputError("the script has several objectives: give them one at a time")
        sense, objective = self.objectives[0] if self.objectives else (None, None)
        goal = FALSE if objective is None else Relation(objective, ">=")
        asserted = [*self.assertions, *assumed]
        formulas, choices = self.helpers.with_choices([*asserted, goal])
        self._limit(formulas)
        (*given, last), quotients = self.helpers.with_quotients(formulas, asserted)
        self._limit(given if quotients else [])
        names = [*(name for name, _ in self.declared), *choices, *quotients]
        if len(names) > MAX_VARIABLES:
            raise InputError(f"the script has more than {MAX_VARIABLES:,} variables")
        given = list(dict.fromkeys(r for f in given for r in conjuncts(f)))
        booleans = [name for name, sort in self.declared if sort == "Bool"]
        notes = _notes(sense, booleans, choices, quotients)
        self.checks.append(
            Reading([last], given, order=names, notes=notes, sense=sense, language="smtlib")
        )
        self.unchecked = None

    def _limit(self, formulas: list[Formula]) -> None:
        self.size += sum(map(self.terms.size, formulas))
        if self.size > 3 * MAX_SIZE:
            raise InputError(f"written out, the script has over {3 * MAX_SIZE:,} parts")


def read_script(text: str) -> list[Reading]:
    """One question for each `check-sat`, or for the whole script if it has none.

    >>> (check,) = read_script("(declare-const x Real) (assert (< (* x x) 0)) (check-sat)")
    >>> check.order, len(check.given)
    (['x'], 1)
    """
    try:
        commands = read_nodes(text)
        helpers = Helpers(set(re.findall(r"(?:ite|div)[0-9]+", text)))
        script = _Interpreter(helpers, TermReader(helpers))
        for place, command in enumerate(commands, 1):
            if isinstance(command, Bracket) and command.head == "exit":
                if place < len(commands):
                    script.passed_over["what follows exit"] = None
                break
            script.obey(command)
        if not script.checks:
            script.check([])
        if script.unchecked is not None:
            raise ScriptError(script.unchecked.position, "no check-sat follows this")
    except ScriptError as error:
        raise Source(text).error(error.position, str(error)) from None
    if passed_over := ", ".join(map(brief, list(script.passed_over)[:10])):
        for check in script.checks:
            check.notes.append(f"Passed over: {passed_over}.")
    return script.checks


def _sort(node: Node) -> Sort:
    name = node.text if isinstance(node, Atom) and node.kind != "string" else None
    if name == "Real":
        return "Real"
    if name == "Bool":
        return "Bool"
    raise ScriptError(node.position, "only the sorts Real and Bool are read")


def _notes(
    sense: Sense | None, booleans: list[str], choices: list[str], quotients: list[str]
) -> list[str]:
    def listed(names: list[str]) -> str:
        return ", ".join(names[:5]) + (", ..." if len(names) > 5 else "")

    notes = (
        [] if sense else ["In SMT-LIB's words, proved is unsat and a counterexample is a model."]
    )
    if booleans:
        notes.append(f"A Boolean variable is true where it is 1: {listed(booleans)}.")
    if choices:
        notes.append(f"Each ite on reals is a new variable: {listed(choices)}.")
    if quotients:
        notes.append(
            "SMT-LIB leaves x/0 open, so a new variable is added to each quotient for its value "
            f"there: {listed(quotients)}."
        )
    return notes
