"""Expressions and relations as formulas, with the user's own order and brackets."""

import copy
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple, assert_never

from sonccert.export.typesetting import operators
from sonccert.export.typesetting.connectives import as_operand, connected
from sonccert.export.typesetting.decimals import Decimals, as_typed
from sonccert.export.typesetting.formula import Formula, added, related, signed
from sonccert.export.typesetting.notation import Notation
from sonccert.export.typesetting.operators import Composed, Level
from sonccert.export.typesetting.orbits import Orbit, find_orbits, monomial
from sonccert.export.typesetting.shapes import (
    factors_of,
    flattened,
    is_difference,
    real_root,
    split_constant,
    unsigned,
)
from sonccert.kernel.expressions import Expression, add, multiply, rewriter, scaled, variable
from sonccert.kernel.formulas import Compound
from sonccert.kernel.relations import Relation

# A cyclic sum must save this many characters: a^2 + b^2 + c^2 reads better as it is.
_SAVING = 6


class _Fold(NamedTuple):
    """An orbit's terms as one `term`: the sum of the images of `body`."""

    orbit: Orbit
    body: Expression
    term: tuple[bool, Composed]
    saving: int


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

    def defining(self, name: str, value: Expression) -> "Typesetter":
        """One that knows another name, whose value may have defined names in it."""
        known = self.definitions or {}
        resolved = rewriter({variable(x): e for x, e in known.items()})(value)
        other = Typesetter(self.variables, [*self.names, name], self._decimals)
        return other.folding({**known, name: resolved})

    def fresh(self, letters: str, taken: Iterable[Formula] = ()) -> Formula:
        """A name that is not in use: the first of `letters` that is free."""
        return Notation((*self._notation.variables, *taken)).fresh(letters)

    def expression(self, e: Expression) -> Formula:
        return self._set(e).formula

    def relation(self, r: Relation) -> Formula:
        return related(self.expression(r.left), r.comparison, self.expression(r.right))

    def equations(self, values: Mapping[str, Expression]) -> list[Formula]:
        return [related(self.names[x], "=", self.expression(e)) for x, e in values.items()]

    def formula(self, f: Relation | Compound) -> Formula:
        if isinstance(f, Relation):
            return self.relation(f)
        parts = [as_operand(f.connective, part, self.formula(part)) for part in f.operands]
        return connected(f.connective, parts)

    def summands(self, *sums: Expression) -> tuple[Formula, ...]:
        """The terms of these, each after its sign."""
        terms = (term for e in sums for term in self._terms(e))
        return signed((minus, size.at(Level.PRODUCT)) for minus, size in terms)

    def times(self, e: Expression, last: Formula) -> Formula:
        """e times a formula that needs no brackets."""
        minus, size = unsigned(e)
        parts = [part for part in self._factors(size) if part.formula.text != "1"]
        return added([(minus, operators.product([*parts, Composed(last, Level.ATOM)]).formula)])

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
                return operators.real_root(self._set(root[0]), degree=root[1])
            case "sum" | "negative":
                (minus, first), *rest = terms = self._terms(e)
                if not rest and not minus:
                    return first
                total = added((minus, size.at(Level.PRODUCT)) for minus, size in terms)
                storeys = max(size.storeys for _, size in terms)
                return Composed(total, Level.SUM if rest else Level.NEGATIVE, storeys)
            case "product":
                return operators.product(self._factors(e))
            case "quotient" | "total_quotient":
                return operators.quotient(self._set(e.operands[0]), self._set(e.operands[1]))
            case "power":
                return operators.power(self._set(e.operands[0]), e.number)
            case "abs":
                return operators.absolute(self._set(e.operands[0]))
            case "min" | "max":
                return operators.applied(e.kind, list(map(self._set, e.operands)))
        assert_never(e.kind)

    def _constant(self, x: Fraction) -> Composed:
        if not self._decimals or (typed := as_typed(abs(x), self._decimals)) is None:
            return operators.numeral(x)
        if x < 0:
            return Composed(added([(True, typed)]), Level.NEGATIVE)
        # In LaTeX, 1e-3 is a product.
        return Composed(typed, Level.PRODUCT if "e" in typed.text.lower() else Level.ATOM)

    def _terms(self, e: Expression) -> list[tuple[bool, Composed]]:
        operands = e.operands if e.kind == "sum" and not real_root(e) else (e,)
        if self.definitions is not None and is_difference(e):
            operands = (*operands[0].operands, operands[1])
        terms = {i: (minus, self._set(x)) for i, (minus, x) in enumerate(map(unsigned, operands))}
        folds = []
        for orbit in self._worth_folding(operands):
            coefficient, factors = split_constant(self._neatest(operands, orbit))
            coefficient, rest = coefficient / orbit.repeats, multiply(factors)
            folded = operators.times_constant(abs(coefficient), self._over("sum", orbit, rest))
            saving = _saving(folded, [terms[i][1] for i in orbit.places], " + ", Level.PRODUCT)
            body = scaled(coefficient, [rest])
            folds.append(_Fold(orbit, body, (coefficient < 0, folded), saving))
        # A sum with one orbit folded and another written out would hide its symmetry.
        if any(fold.saving >= _SAVING for fold in folds):
            for fold in self._merged([fold for fold in folds if fold.saving >= 0]):
                terms[fold.orbit.places[0]] = fold.term
                for place in fold.orbit.places[1:]:
                    del terms[place]
        return list(terms.values())

    def _merged(self, folds: Sequence[_Fold]) -> Iterator[_Fold]:
        """Several sums that would each list the same names make one."""
        alike: dict[object, list[_Fold]] = {}
        for fold in folds:
            alike.setdefault((fold.orbit.cycles, fold.orbit.kind), []).append(fold)
        for same in alike.values():
            first, body = same[0], add(fold.body for fold in same)
            if len(same) < 3 or self._goes_without_saying(first.orbit, body):
                yield from same
            else:
                places = tuple(place for fold in same for place in fold.orbit.places)
                orbit = replace(first.orbit, places=places)
                yield _Fold(orbit, body, (False, self._over("sum", orbit, body)), first.saving)

    def _goes_without_saying(self, orbit: Orbit, term: Expression) -> bool:
        """The names that move do, if they are the variables, and the term has no others."""
        return orbit.cycles == (self.variables,) and term.variables.issubset(self.variables)

    def _factors(self, e: Expression) -> list[Composed]:
        if self.definitions is None:
            return list(map(self._set, factors_of(e)))
        operands = list(flattened(e))
        factors, folds = dict(enumerate(map(self._set, operands))), []
        is_short = len(operands) < 6 and monomial(e) is not None
        for orbit in [] if is_short else self._worth_folding(operands):
            folded = self._over("prod", orbit, self._neatest(operands, orbit))
            saving = _saving(folded, [factors[i] for i in orbit.places], "*", Level.POWER)
            if orbit.repeats == 1 and saving >= _SAVING:
                for place in orbit.places:
                    del factors[place]
                folds.append(folded)
        # Last, where their reach in LaTeX needs no brackets.
        return operators.constant_first([*factors.values(), *folds])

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
        if operator == "sum" and term.kind == "variable" and len(orbit.places) < 7:
            (names,) = (names for names in orbit.cycles if term.name in names)
            if orbit.kind == "cyc":
                return Composed(added((False, self.names[name]) for name in names), Level.SUM)
        usual = self._goes_without_saying(orbit, term)
        cycles = [] if usual else [[self.names[name] for name in names] for names in orbit.cycles]
        return operators.over_orbit(operator, orbit.kind, cycles, self._set(term))


def _saving(folded: Composed, parts: Sequence[Composed], sign: str, level: Level) -> int:
    """In characters, against the parts joined by the sign."""
    length = sum(len(part.formula.text) + len(sign) + 2 * (part.level < level) for part in parts)
    return length - len(sign) - len(folded.formula.text)
