"""Expressions and relations as formulas, with the user's own order and brackets."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from enum import IntEnum
from fractions import Fraction
from typing import NamedTuple

from sonccert.algebra.expressions import ONE, Expression, multiply, negative, scaled
from sonccert.algebra.statement import Relation
from sonccert.export.typesetting import operators
from sonccert.export.typesetting.formula import (
    Formula,
    Summand,
    added,
    bracketed,
    multiplied,
    number,
    raised,
    related,
)
from sonccert.export.typesetting.notation import Notation
from sonccert.export.typesetting.orbits import Orbit, find_orbits

# A cyclic sum must save this many characters: a^2 + b^2 + c^2 reads better as it is.
_SAVING = 6
_MAX_STOREYS = 3


class _Level(IntEnum):
    """How tightly a formula holds together."""

    SUM = 0
    NEGATIVE = 1
    PRODUCT = 2
    FRACTION = 3
    # A cyclic sum: closed in plain text, but in LaTeX it reaches to the right.
    OPERATOR = 4
    POWER = 5
    ATOM = 6


class _Set(NamedTuple):
    """`storeys` counts the fractions that stand inside one another."""

    formula: Formula
    level: _Level
    storeys: int = 0

    def at(self, level: _Level) -> Formula:
        if self.level >= level:
            return self.formula
        if self.level == _Level.OPERATOR:
            return operators.bracketed_in_latex(self.formula)
        return bracketed(self.formula)


class Typesetter:
    """Formulas in the `variables`, and in the names that a proof has `defined`.

    >>> from sonccert.algebra.spelling import read_expression
    >>> e = read_expression("a/(b + c) + b/(c + a) + c/(a + b) - 3/2")
    >>> Typesetter("abc").folding({}).expression(e).text
    'sum_cyc(a/(b + c)) - 3/2'
    """

    def __init__(self, variables: Sequence[str], defined: Iterable[str] = ()) -> None:
        self.variables = tuple(variables)
        names = list(dict.fromkeys([*variables, *defined]))
        self._notation = Notation.of(names)
        self.names = dict(zip(names, self._notation.variables, strict=True))
        self.names |= zip(variables, Notation.of(variables).variables, strict=True)
        self.definitions: Mapping[str, Expression] | None = None
        self._known: dict[Expression, _Set] = {}

    def folding(self, definitions: Mapping[str, Expression]) -> "Typesetter":
        """One that writes orbits as cyclic sums and products, with these definitions in force."""
        if definitions is self.definitions:
            return self
        other = copy.copy(self)
        other.definitions, other._known = definitions, {}
        return other

    def fresh(self, letters: str, taken: Iterable[Formula] = ()) -> Formula:
        """A name that is not in use: the first of `letters` that is free."""
        return Notation((*self._notation.variables, *taken)).fresh(letters)

    def expression(self, e: Expression) -> Formula:
        return self._set(e).formula

    def relation(self, r: Relation) -> Formula:
        return related(self.expression(r.left), r.comparison, self.expression(r.right))

    def summands(self, e: Expression) -> list[Summand]:
        return [(minus, size.at(_Level.PRODUCT)) for minus, size in self._terms(e)]

    def times(self, e: Expression, last: Formula) -> Formula:
        """e times a formula that needs no brackets."""
        minus, size = _unsigned(e)
        parts = self._factors(size) if size != ONE else []
        return added([(minus, _product([*parts, _Set(last, _Level.ATOM)]).formula)])

    def orbits(self, terms: Sequence[Expression]) -> list[Orbit]:
        return find_orbits(terms, self.variables, self.definitions or {})

    def _set(self, e: Expression) -> _Set:
        if (known := self._known.get(e)) is None:
            known = self._known[e] = self._compose(e)
        return known

    def _compose(self, e: Expression) -> _Set:
        match e.kind:
            case "constant":
                level = _Level.FRACTION if e.number.denominator > 1 else _Level.ATOM
                return _Set(number(e.number), _Level.NEGATIVE if e.number < 0 else level)
            case "variable":
                return _Set(self.names[e.name], _Level.ATOM)
            case "sum" | "negative":
                (minus, first), *rest = terms = self._terms(e)
                if not rest and not minus:
                    return first
                total = added((minus, size.at(_Level.PRODUCT)) for minus, size in terms)
                storeys = max(size.storeys for _, size in terms)
                return _Set(total, _Level.SUM if rest else _Level.NEGATIVE, storeys)
            case "product":
                return _product(self._factors(e))
            case "quotient":
                return _quotient(self._set(e.operands[0]), self._set(e.operands[1]))
            case "power":
                return _power(self._set(e.operands[0]), e.number)
        parts = list(map(self._set, e.operands))
        formulas = [part.formula for part in parts]
        whole = (
            operators.absolute(*formulas)
            if e.kind == "abs"
            else operators.applied(e.kind, formulas)
        )
        return _Set(whole, _Level.ATOM, max(part.storeys for part in parts))

    def _terms(self, e: Expression) -> list[tuple[bool, _Set]]:
        operands = e.operands if e.kind == "sum" else (e,)
        terms = {i: (minus, self._set(x)) for i, (minus, x) in enumerate(map(_unsigned, operands))}
        for orbit in self._worth_folding(operands):
            minus, size = _unsigned(operands[orbit.places[0]])
            coefficient, rest = _split(size)
            parts = [self._over("sum", orbit, rest)]
            if (factor := scaled(coefficient / orbit.repeats, [])) != ONE:
                parts.insert(0, self._set(factor))
            folded = _product(parts)
            if _saves(folded, [terms[i][1] for i in orbit.places], len(" + ")):
                terms[orbit.places[0]] = minus, folded
                for place in orbit.places[1:]:
                    del terms[place]
        return list(terms.values())

    def _factors(self, e: Expression) -> list[_Set]:
        operands = e.operands if e.kind == "product" else (e,)
        factors = dict(enumerate(map(self._set, operands)))
        for orbit in self._worth_folding(operands):
            folded = self._over("prod", orbit, operands[orbit.places[0]])
            if orbit.repeats == 1 and _saves(folded, [factors[i] for i in orbit.places], 1):
                for place in orbit.places:
                    del factors[place]
                # Last, where its reach in LaTeX needs no brackets.
                factors[-1 - orbit.places[0]] = folded
        return list(factors.values())

    def _worth_folding(self, operands: Sequence[Expression]) -> list[Orbit]:
        plain = self.definitions is None or len(operands) < 3
        if plain or (len(operands) < 5 and not any(e.operands for e in operands)):
            return []
        return self.orbits(operands)

    def _over(self, operator: str, orbit: Orbit, term: Expression) -> _Set:
        """The names go without saying if they are the variables, and the term has no others."""
        usual = orbit.cycles == (self.variables,) and term.variables.issubset(self.variables)
        cycles = [] if usual else [[self.names[name] for name in names] for names in orbit.cycles]
        body = self._set(term)
        loose = body.level < _Level.PRODUCT
        formula = operators.over_orbit(operator, orbit.kind, cycles, body.formula, loose)
        return _Set(formula, _Level.OPERATOR, body.storeys)


def _unsigned(e: Expression) -> tuple[bool, Expression]:
    minus = e.kind == "negative" or (e.kind == "constant" and e.number < 0)
    return minus, negative(e) if minus else e


def _split(e: Expression) -> tuple[Fraction, Expression]:
    """The positive constant in front of a product, and the rest."""
    if e.kind == "product" and e.operands[0].kind == "constant" and e.operands[0].number > 0:
        return e.operands[0].number, multiply(e.operands[1:])
    return Fraction(1), e


def _saves(folded: _Set, parts: Sequence[_Set], separator: int) -> bool:
    level = _Level.POWER if separator == 1 else _Level.PRODUCT
    length = sum(len(part.formula.text) + separator + 2 * (part.level < level) for part in parts)
    return len(folded.formula.text) + _SAVING <= length - separator


def _product(factors: Sequence[_Set]) -> _Set:
    if len(factors) == 1:
        return factors[0]
    formulas = []
    for place, factor in enumerate(factors):
        if factor.level == _Level.FRACTION:
            fraction = operators.bracketed_on_the_line(factor.formula)
            formulas.append(fraction if place else replace(fraction, text=factor.formula.text))
        else:
            formulas.append(
                factor.at(_Level.POWER if place < len(factors) - 1 else _Level.OPERATOR)
            )
    return _Set(multiplied(formulas), _Level.PRODUCT, max(factor.storeys for factor in factors))


def _quotient(top: _Set, bottom: _Set) -> _Set:
    # A product may end in a cyclic sum, which would reach over the slash.
    above = top.at(_Level.POWER if top.level == _Level.OPERATOR else _Level.PRODUCT)
    if top.level == _Level.PRODUCT and ("\\sum" in above.latex or "\\prod" in above.latex):
        above = operators.bracketed_in_latex(above)
    line = operators.on_the_line(above, bottom.at(_Level.POWER))
    if (storeys := max(top.storeys, bottom.storeys)) >= _MAX_STOREYS:
        return _Set(line, _Level.PRODUCT, storeys)
    return _Set(operators.stacked(top.formula, bottom.formula, line), _Level.FRACTION, storeys + 1)


def _power(base: _Set, exponent: Fraction) -> _Set:
    if exponent.numerator == 1 and 1 < exponent.denominator < 10:
        formula = operators.rooted(base.formula, base.at(_Level.ATOM), exponent.denominator)
    else:
        formula = raised(base.at(_Level.ATOM), exponent)
    return _Set(formula, _Level.POWER, base.storeys)
