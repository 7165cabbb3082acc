"""Expressions and relations as formulas, with the user's own order and brackets."""

import copy
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import assert_never

from sonccert.export.typesetting import operators
from sonccert.export.typesetting.brackets import (
    Composed,
    Level,
    constant_first,
    numeral,
    power,
    product,
    quotient,
    times_constant,
)
from sonccert.export.typesetting.connectives import as_operand, connected
from sonccert.export.typesetting.decimals import Decimals, as_typed
from sonccert.export.typesetting.formula import (
    Formula,
    Summand,
    added,
    related,
)
from sonccert.export.typesetting.notation import Notation
from sonccert.export.typesetting.orbits import Orbit, find_orbits, monomial
from sonccert.kernel import expressions
from sonccert.kernel.expressions import ZERO, Expression, maximum, multiply, negative
from sonccert.kernel.formulas import Compound
from sonccert.kernel.relations import Relation

# A cyclic sum must save this many characters: a^2 + b^2 + c^2 reads better as it is.
_SAVING = 6


class Typesetter:
    """Formulas in the `variables`, and in the names that a proof has `defined`.

    >>> from sonccert.kernel.spelling import read_expression
    >>> e = read_expression("a/(b + c) + b/(c + a) + c/(a + b) - 3/2")
    >>> Typesetter("abc").folding({}).expression(e).text
    'sum_cyc(a/(b + c)) - 3/2'
    """

    def __init__(
        self,
        variables: Sequence[str],
        defined: Iterable[str] = (),
        decimals: Decimals | None = None,
    ) -> None:
        self.variables, self._decimals = tuple(variables), decimals or {}
        names = list(dict.fromkeys([*variables, *defined]))
        self._notation = Notation.of(names)
        self.names = dict(zip(names, self._notation.variables, strict=True))
        self.names |= zip(variables, Notation.of(variables).variables, strict=True)
        self.definitions: Mapping[str, Expression] | None = None
        self._known: dict[Expression, Composed] = {}
        # The one that folds nothing, and keeps every bracket.
        self.plain = self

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

    def formula(self, f: Relation | Compound) -> Formula:
        if isinstance(f, Relation):
            return self.relation(f)
        parts = [as_operand(f.connective, part, self.formula(part)) for part in f.operands]
        return connected(f.connective, parts)

    def summands(self, e: Expression) -> list[Summand]:
        return [(minus, size.at(Level.PRODUCT)) for minus, size in self._terms(e)]

    def times(self, e: Expression, last: Formula) -> Formula:
        """e times a formula that needs no brackets."""
        minus, size = _unsigned(e)
        parts = [part for part in self._factors(size) if part.formula.text != "1"]
        return added([(minus, product([*parts, Composed(last, Level.ATOM)]).formula)])

    def orbits(self, terms: Sequence[Expression]) -> list[Orbit]:
        return find_orbits(terms, self.variables, self.definitions or {})

    def _set(self, e: Expression) -> Composed:
        if (known := self._known.get(e)) is None:
            known = self._known[e] = self._compose(e)
        return known

    def _compose(self, e: Expression) -> Composed:
        match e.kind:
            case "constant":
                return self._constant(e.number)
            case "variable":
                return Composed(self.names[e.name], Level.ATOM)
            case "sum" if (root := real_root(e)) is not None:
                radicand = self._set(root[0])
                return Composed(
                    operators.real_root(radicand.formula, root[1]), Level.POWER, radicand.storeys
                )
            case "sum" | "negative":
                (minus, first), *rest = terms = self._terms(e)
                if not rest and not minus:
                    return first
                total = added((minus, size.at(Level.PRODUCT)) for minus, size in terms)
                storeys = max(size.storeys for _, size in terms)
                return Composed(total, Level.SUM if rest else Level.NEGATIVE, storeys)
            case "product":
                return product(self._factors(e))
            case "quotient" | "total_quotient":
                return quotient(self._set(e.operands[0]), self._set(e.operands[1]))
            case "power":
                return power(self._set(e.operands[0]), e.number)
            case "abs":
                body = self._set(e.operands[0])
                return Composed(operators.absolute(body.formula), Level.ATOM, body.storeys)
            case "min" | "max":
                parts = list(map(self._set, e.operands))
                whole = operators.applied(e.kind, [part.formula for part in parts])
                return Composed(whole, Level.ATOM, max(part.storeys for part in parts))
        assert_never(e.kind)

    def _constant(self, x: Fraction) -> Composed:
        if not self._decimals or (typed := as_typed(abs(x), self._decimals)) is None:
            return numeral(x)
        if x < 0:
            return Composed(added([(True, typed)]), Level.NEGATIVE)
        # In LaTeX, 1e-3 is a product.
        return Composed(typed, Level.PRODUCT if "e" in typed.text.lower() else Level.ATOM)

    def _terms(self, e: Expression) -> list[tuple[bool, Composed]]:
        operands = e.operands if e.kind == "sum" and not real_root(e) else (e,)
        if self.definitions is not None and _is_difference(e):
            operands = (*operands[0].operands, operands[1])
        terms = {i: (minus, self._set(x)) for i, (minus, x) in enumerate(map(_unsigned, operands))}
        folds = []
        for orbit in self._worth_folding(operands):
            minus, size = _unsigned(self._neatest(operands, orbit))
            coefficient, rest = _split(size)
            folded = times_constant(coefficient / orbit.repeats, self._over("sum", orbit, rest))
            saving = _saving(folded, [terms[i][1] for i in orbit.places], " + ", Level.PRODUCT)
            folds.append((orbit, minus, folded, saving))
        # A sum with one orbit folded and another written out would hide its symmetry.
        if any(saving >= _SAVING for *_, saving in folds):
            for orbit, minus, folded, saving in folds:
                if saving >= 0:
                    terms[orbit.places[0]] = minus, folded
                    for place in orbit.places[1:]:
                        del terms[place]
        return list(terms.values())

    def _factors(self, e: Expression) -> list[Composed]:
        if self.definitions is None:
            return list(map(self._set, e.operands if e.kind == "product" else (e,)))
        operands = list(_flattened(e))
        factors = dict(enumerate(map(self._set, operands)))
        is_short = len(operands) < 6 and monomial(e) is not None
        for orbit in [] if is_short else self._worth_folding(operands):
            folded = self._over("prod", orbit, self._neatest(operands, orbit))
            saving = _saving(folded, [factors[i] for i in orbit.places], "*", Level.POWER)
            if orbit.repeats == 1 and saving >= _SAVING:
                for place in orbit.places:
                    del factors[place]
                # Last, where its reach in LaTeX needs no brackets.
                factors[-1 - orbit.places[0]] = folded
        return constant_first(factors.values())

    def _neatest(self, operands: Sequence[Expression], orbit: Orbit) -> Expression:
        """The term to stand for the orbit: the shortest, and of those the first in the alphabet."""

        def rank(place: int) -> tuple[int, str]:
            text = self._set(operands[place]).formula.text
            return len(text), "".join(filter(str.isalnum, text))

        return operands[min(orbit.places, key=rank)]

    def _worth_folding(self, operands: Sequence[Expression]) -> list[Orbit]:
        plain = self.definitions is None or len(operands) < 3
        if plain or (len(operands) < 5 and not any(e.operands for e in operands)):
            return []
        return self.orbits(operands)

    def _over(self, operator: str, orbit: Orbit, term: Expression) -> Composed:
        """The names go without saying if they are the variables, and the term has no others."""
        if operator == "sum" and term.kind == "variable" and len(orbit.places) < 7:
            (names,) = (names for names in orbit.cycles if term.name in names)
            if orbit.kind == "cyc":
                return Composed(added((False, self.names[name]) for name in names), Level.SUM)
        usual = orbit.cycles == (self.variables,) and term.variables.issubset(self.variables)
        cycles = [] if usual else [[self.names[name] for name in names] for names in orbit.cycles]
        body = self._set(term)
        loose = body.level < Level.PRODUCT
        formula = operators.over_orbit(operator, orbit.kind, cycles, body.formula, loose)
        return Composed(formula, Level.OPERATOR, body.storeys)


def real_root(e: Expression) -> tuple[Expression, int] | None:
    """x and n, if e is max(x, 0)^(1/n) - max(-x, 0)^(1/n) for an odd n: the real root of x."""
    if e.kind != "sum" or len(e.operands) != 2 or not (first := e.operands[0]).is_root:
        return None
    clipped, degree = first.operands[0], first.number.denominator
    if clipped.kind != "max" or degree % 2 == 0:
        return None
    x = clipped.operands[0]
    above, below = (
        expressions.power(maximum([side, ZERO]), Fraction(1, degree)) for side in (x, negative(x))
    )
    return (x, degree) if e.operands == (above, negative(below)) else None


def _unsigned(e: Expression) -> tuple[bool, Expression]:
    minus = e.kind == "negative" or (e.kind == "constant" and e.number < 0)
    return minus, negative(e) if minus else e


def _is_difference(e: Expression) -> bool:
    """Whether it is (a + b) - c, as a fact is where it is a factor."""
    kinds = [x.kind for x in e.operands]
    return e.kind == "sum" and kinds == ["sum", "negative"] and not real_root(e.operands[0])


def _split(e: Expression) -> tuple[Fraction, Expression]:
    """The positive constant in front of a product, and the rest."""
    if e.kind == "product" and e.operands[0].kind == "constant" and e.operands[0].number > 0:
        return e.operands[0].number, multiply(e.operands[1:])
    return Fraction(1), e


def _flattened(e: Expression) -> Iterator[Expression]:
    if e.kind != "product":
        yield e
    else:
        for operand in e.operands:
            yield from _flattened(operand)


def _saving(folded: Composed, parts: Sequence[Composed], sign: str, level: Level) -> int:
    """In characters, against the parts joined by the sign."""
    length = sum(len(part.formula.text) + len(sign) + 2 * (part.level < level) for part in parts)
    return length - len(sign) - len(folded.formula.text)
