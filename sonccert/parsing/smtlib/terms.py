"""Terms: numerals, names, `let`, `ite`, annotations, and calls of operators and defined functions.

A `let` or a function can double a term at each use. So the size of each value is limited as if it
were written out, and so is the work of reading them all.
"""

import re
from collections import defaultdict
from collections.abc import Generator
from typing import NamedTuple

from sonccert.errors import InputError
from sonccert.kernel.expressions import ONE, Expression, constant, variable
from sonccert.kernel.rationals import height
from sonccert.kernel.relations import Relation
from sonccert.limits import MAX_DIGITS
from sonccert.parsing.lexical.source import brief
from sonccert.parsing.smtlib.helpers import Helpers
from sonccert.parsing.smtlib.operators import CONSTANTS, OPERATORS, Sort, Value, choice, sort_of
from sonccert.parsing.smtlib.syntax import Atom, Bracket, Node, ScriptError, items, symbol
from sonccert.parsing.terms import decimal

MAX_DEPTH = 100
MAX_SIZE = 300_000
MAX_WORK = 2_000_000

_NUMERAL = re.compile(r"-?[0-9]+(?:\.[0-9]*)?")
_RESERVED = {*CONSTANTS, *OPERATORS, "let", "ite", "!"} - {"abs", "^"}
_REFUSED = {
    **dict.fromkeys(("forall", "exists"), "quantifiers are not read: the logic must be QF_NRA"),
    **dict.fromkeys(("div", "mod", "rem", "to_int", "is_int"), "integer arithmetic is not read"),
    **dict.fromkeys(("exp", "log", "sin", "cos", "tan"), "transcendental functions are not read"),
}
# The values of each bound name, the innermost last.
_Scope = defaultdict[str, list[Value]]
# It yields each subterm that it needs, and is sent the value.
_Reading = Generator[tuple[Node, _Scope], Value, Value]


class Function(NamedTuple):
    parameters: dict[str, Sort]
    body: Node


def unknown(name: str, sort: Sort) -> Value:
    """A Boolean variable is a real one, which is true where it is 1."""
    return variable(name) if sort == "Real" else Relation(variable(name), "=", ONE)


class TermReader:
    """`names` has what the script has declared and defined so far."""

    def __init__(self, helpers: Helpers) -> None:
        self.names: dict[str, Value | Function] = {}
        self._helpers, self._work = helpers, 0
        self._measures: dict[Value, tuple[int, int]] = {}

    def define(self, node: Node, meaning: Value | Function) -> None:
        name = symbol(node)
        if name in self.names or name in _RESERVED:
            raise ScriptError(node.position, f"'{brief(name)}' has a meaning already")
        self.names[name] = meaning

    def read(self, node: Node, sort: Sort, bound: dict[str, Value] | None = None) -> Value:
        """Readings in progress are on a list, since a chain of `let` is deeper than the stack."""
        readings = [self._term(node, _scope(bound or {}))]
        value: Value | None = None
        while readings:
            try:
                wanted = next(readings[-1]) if value is None else readings[-1].send(value)
            except StopIteration as finished:
                readings.pop()
                value = finished.value
            else:
                readings.append(self._term(*wanted))
                value = None
        assert value is not None
        return _of_sort(node, value, sort)

    def size(self, value: Value) -> int:
        return self._measure(value)[0]

    def _term(self, node: Node, scope: _Scope) -> _Reading:
        self._spend(node, 1)
        if isinstance(node, Atom):
            return self._atom(node, scope)
        if node.head == "let":
            return (yield from self._let(node, scope))
        if node.head == "!":
            return (yield from self._annotated(node, scope))
        function = self._function(node, scope)
        operands = []
        for operand in node.items[1:]:
            operands.append((yield operand, scope))
        if function is not None:
            _count(node, len(function.parameters), len(function.parameters))
            values = map(_of_sort, node.items[1:], operands, function.parameters.values())
            return (
                yield function.body, _scope(dict(zip(function.parameters, values, strict=True)))
            )
        value = self._ite(node, operands) if node.head == "ite" else _applied(node, operands)
        return self._limited(node, value)

    def _atom(self, atom: Atom, scope: _Scope) -> Value:
        if atom.kind == "string":
            raise ScriptError(atom.position, "strings are not read")
        numeral = _NUMERAL.fullmatch(atom.text) if atom.kind == "word" else None
        # To the standard, -1 is a name like any other.
        if numeral is None or atom.text[0] == "-":
            if scope[atom.text]:
                return scope[atom.text][-1]
            meaning = self.names.get(atom.text, CONSTANTS.get(atom.text))
            if isinstance(meaning, Function):
                raise ScriptError(atom.position, f"'{brief(atom.text)}' needs its arguments")
            if meaning is not None:
                return meaning
        if numeral is None:
            raise ScriptError(atom.position, f"'{brief(atom.text)}' is not declared")
        if len(atom.text) > MAX_DIGITS:
            raise ScriptError(atom.position, f"a number has more than {MAX_DIGITS:,} digits")
        return constant(decimal(atom.text))

    def _function(self, node: Bracket, scope: _Scope) -> Function | None:
        """The script's own function that is called here; None for one of the theory's."""
        name = node.head
        meaning = scope[name][-1] if scope[name] else self.names.get(name)
        if isinstance(meaning, Function):
            return meaning
        if meaning is not None:
            raise ScriptError(node.position, f"'{brief(name)}' takes no arguments")
        if name not in OPERATORS and name != "ite":
            cause = f"'{brief(name)}' is no function of QF_NRA" if name else "a function is missing"
            raise ScriptError(node.position, _REFUSED.get(name, cause))
        return None

    def _let(self, node: Bracket, scope: _Scope) -> _Reading:
        _, bindings, body = items(node, "(let ((name term) ...) term)", 3)
        bound: dict[str, Value] = {}
        for binding in items(bindings, "((name term) ...)"):
            name, term = items(binding, "(name term)", 2)
            if symbol(name) in bound:
                raise ScriptError(name.position, "this name is bound twice")
            bound[symbol(name)] = yield term, scope
        for key, value in bound.items():
            scope[key].append(value)
        value = yield body, scope
        for key in bound:
            scope[key].pop()
        return value

    def _annotated(self, node: Bracket, scope: _Scope) -> _Reading:
        _count(node, 2, None)
        value = yield node.items[1], scope
        for key, name in zip(node.items[2:], node.items[3:], strict=False):
            if isinstance(key, Atom) and key.text == ":named":
                self.define(name, value)
        return value

    def _ite(self, node: Bracket, operands: list[Value]) -> Value:
        _count(node, 3, 3)
        condition, holds, fails = operands
        _of_sort(node.items[1], condition, "Bool")
        _of_sort(node.items[3], fails, sort_of(holds))
        assert not isinstance(condition, Expression)
        if isinstance(holds, Expression) and isinstance(fails, Expression):
            return self._helpers.ite(condition, holds, fails)
        assert not isinstance(holds, Expression) and not isinstance(fails, Expression)
        return choice(condition, holds, fails)

    def _limited(self, node: Node, value: Value) -> Value:
        size, depth = self._measure(value)
        self._spend(node, len(_operands(value)))
        if size > MAX_SIZE:
            raise ScriptError(node.position, f"written out, this has over {MAX_SIZE:,} parts")
        if depth > MAX_DEPTH:
            raise ScriptError(node.position, f"terms are nested more than {MAX_DEPTH} deep")
        if isinstance(value, Expression) and height(value.number) > 7 * MAX_DIGITS:
            raise ScriptError(node.position, f"a number has more than {MAX_DIGITS:,} digits")
        return value

    def _measure(self, value: Value) -> tuple[int, int]:
        """Its size and its depth."""
        if value not in self._measures:
            parts = list(map(self._measure, _operands(value)))
            depth = max((depth for _, depth in parts), default=0)
            self._measures[value] = 1 + sum(size for size, _ in parts), 1 + depth
        return self._measures[value]

    def _spend(self, node: Node, steps: int) -> None:
        self._work += steps
        if self._work > MAX_WORK:
            raise ScriptError(node.position, f"the script takes over {MAX_WORK:,} steps to read")


def _scope(bound: dict[str, Value]) -> _Scope:
    return defaultdict(list, {name: [value] for name, value in bound.items()})


def _operands(value: Value) -> tuple[Value, ...]:
    return (value.left, value.right) if isinstance(value, Relation) else value.operands


def _of_sort(node: Node, value: Value, sort: Sort) -> Value:
    if sort_of(value) != sort:
        raise ScriptError(node.position, f"this is a {sort_of(value)}, where a {sort} is needed")
    return value


def _count(node: Bracket, least: int, most: int | None) -> None:
    count = len(node.items) - 1
    if count < least or (most is not None and count > most):
        wanted = (
            least if least == most else f"at least {least}" if count < least else f"at most {most}"
        )
        raise ScriptError(node.position, f"'{brief(node.head)}' takes {wanted}, not {count} terms")


def _applied(node: Bracket, operands: list[Value]) -> Value:
    operator = OPERATORS[node.head]
    _count(node, operator.least, operator.most)
    for place, operand in zip(node.items[1:], operands, strict=True):
        _of_sort(place, operand, operator.sort or sort_of(operands[0]))
    try:
        return operator.apply(operands)
    except InputError as cause:
        raise ScriptError(node.position, str(cause)) from None
