"""Formulas in the user's own variables: names, monomials, polynomials and squares."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import chain, count

from sonccert.export.typesetting.decimals import Decimals, as_typed, terminating
from sonccert.export.typesetting.formula import (
    Formula,
    Summand,
    added,
    bracketed,
    integer,
    listed,
    multiplied,
    raised,
    signed,
    term,
    vector,
    written,
)
from sonccert.export.typesetting.names import typeset_name, typeset_names
from sonccert.kernel.circuits import Square
from sonccert.kernel.polynomial import Exponent, term_order
from sonccert.kernel.radicals import Number

# With more variables than this, most entries of an exponent are 0 and a monomial is shorter.
FEW_VARIABLES = 6

_raised = lru_cache(maxsize=4096)(raised)


@dataclass(frozen=True)
class Notation:
    variables: tuple[Formula, ...]

    @classmethod
    def of(cls, names: Sequence[str]) -> "Notation":
        return cls(typeset_names(names))

    def fresh(self, letters: str) -> Formula:
        """A name that no variable has: the first of `letters` that is free."""
        taken = {x.text for x in self.variables} | {x.latex for x in self.variables}
        choices = map(typeset_name, chain(letters, (f"{letters[0]}_{i}" for i in count())))
        return next(x for x in choices if not {x.text, x.latex} & taken)

    def factors(self, exponent: Sequence[Fraction | int]) -> list[Formula]:
        return [_raised(x, p) for x, p in zip(self.variables, exponent, strict=True) if p]

    def monomial(self, exponent: Exponent) -> Formula:
        return term(Fraction(1), self.factors(exponent))[1]

    def exponent(self, exponent: Exponent) -> Formula:
        """An exponent as a point or, among many variables, as its monomial."""
        if len(exponent) == 1:
            return integer(exponent[0])
        return vector(exponent) if len(exponent) <= FEW_VARIABLES else self.monomial(exponent)

    def sum(self, terms: Iterable[tuple[Sequence[Fraction | int], Number]]) -> Formula:
        return added(term(coefficient, self.factors(exponent)) for exponent, coefficient in terms)

    def summands(
        self, terms: Mapping[Exponent, Number], decimals: Decimals | None = None
    ) -> tuple[Formula, ...]:
        """Where `decimals` were typed, a coefficient that is made from them is a decimal too."""

        def summand(exponent: Exponent) -> Summand:
            c, factors = terms[exponent], self.factors(exponent)
            if not decimals or not isinstance(c, Fraction):
                return term(c, factors)
            typed = as_typed(abs(c), decimals) or terminating(abs(c))
            return (c < 0, multiplied([typed, *factors])) if typed else term(c, factors)

        return signed(map(summand, sorted(terms, key=term_order, reverse=True)))

    def arguments(self, power: int) -> Formula:
        """(x^power, y^power, ...), with the middle of a long list left out."""
        entries = [raised(x, power) for x in self.variables]
        if len(entries) > FEW_VARIABLES:
            entries[2:-1] = [replace(written("…"), text="...")]
        return bracketed(listed(entries))

    def square(self, square: Square, halve: bool) -> Summand:
        """The square as a summand; if `halve`, with each variable replaced by its square root.

        Then the factor common to its terms is taken out, which leaves whole exponents if the
        terms are of one parity class: (a*b^2 - a*c^2)^2 becomes a*(b - c)^2.
        """
        if not square.terms:
            return False, written("0")
        if len(square.terms) == 1 and square.terms[0][1] in (1, -1):
            ((exponent, _),) = square.terms
            return term(square.weight, self.factors([p if halve else 2 * p for p in exponent]))
        if not halve:
            return term(square.weight, [raised(bracketed(self.sum(square.terms)), 2)])
        common = [min(column) for column in zip(*(e for e, _ in square.terms), strict=True)]
        inside = self.sum(
            ([Fraction(p - low, 2) for p, low in zip(e, common, strict=True)], c)
            for e, c in square.terms
        )
        return term(square.weight, [*self.factors(common), raised(bracketed(inside), 2)])
