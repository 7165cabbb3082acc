"""Expressions as polynomials, with a generator for each inverse, root and piecewise part.

The order is lexicographic, with the inverses first, so that a Gröbner basis eliminates them, and
then the roots. The roots of numbers come last, so that variables are solved in terms of them.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import assert_never

from flint import fmpz

from sonccert.algebra.rings import Poly, Ring
from sonccert.kernel.expressions import (
    ONE,
    Expression,
    add,
    constant,
    monomial,
    power,
    subexpressions,
    variable,
)
from sonccert.kernel.faults import TooLarge
from sonccert.kernel.rationals import to_fraction

# Room for the roots of numbers that solving an equation brings in, and the longest such number.
_SPARE_ROOTS, _RADICAND_BITS = 3, 64


class Generators:
    """`definitions` are the polynomials that the meanings of the generators make 0."""

    def __init__(self, names: Sequence[str], expressions: Iterable[Expression]) -> None:
        parts = list(subexpressions(*expressions))
        denominators = subexpressions(*(e.operands[-1] for e in parts if e.divides))
        inverses = sum(e.kind in ("sum", "variable") or e.is_atom for e in denominators)
        atoms = [e for e in parts if e.is_atom]
        inverses += sum(e.divides for e in atoms)
        numbers = sum(not e.variables for e in atoms)
        self.first_atom = inverses
        self.first_variable = inverses + len(atoms) - numbers
        self.first_number = self.first_variable + len(names)
        count = self.first_number + numbers + _SPARE_ROOTS
        # Each block is filled from its end, so that a generator comes before those inside it.
        self._free = {"inverse": inverses, "atom": self.first_variable, "number": count}
        self.ring = Ring(count, order="lex")
        self.meanings = [ONE] * self.ring.nvars()
        self.meanings[self.first_variable : self.first_number] = map(variable, names)
        self.definitions: list[Poly] = []
        # For each generator that is a root, by its place: the n of base^(1/n).
        self.root_indices: dict[int, int] = {}
        self._indices: dict[Expression, int] = {}
        for e in parts:
            if e.is_root:
                known = self._indices.get(e.operands[0], 1)
                self._indices[e.operands[0]] = math.lcm(known, e.number.denominator)
        self._spare = _SPARE_ROOTS
        self._generators: dict[object, Poly] = {}
        self._known = {
            variable(name): self.ring.gen(place)
            for place, name in enumerate(names, self.first_variable)
        }
        for e in parts:
            if e.divides or e.is_atom:
                self.polynomial(e)

    def expression(self, p: Poly) -> Expression:
        return add(monomial(to_fraction(c), exponent, self.meanings) for exponent, c in p.terms())

    def polynomial(self, e: Expression) -> Poly:
        if e not in self._known:
            self._known[e] = self._translated(e)
        return self._known[e]

    def radical(self, value: Fraction, index: int) -> Poly | None:
        """The real root of a number, as a multiple of a generator. None if there is no room."""
        radicand = abs(value.numerator) * value.denominator ** (index - 1)
        if (value < 0 and index % 2 == 0) or radicand.bit_length() > _RADICAND_BITS:
            return None
        whole = math.prod(int(prime) ** (k // index) for prime, k in fmpz(radicand).factor())
        radicand //= whole**index
        base = self.ring.constant(radicand)
        if ("root", base, index) not in self._generators:
            if not self._spare or radicand == 1:
                return None
            self._spare -= 1
        root = self._root(power(constant(radicand), Fraction(1, index)), base, index)
        return root * Fraction(whole if value > 0 else -whole, value.denominator)

    def with_numbers_reduced(self, p: Poly) -> Poly:
        """With 3 for sqrt(3)^2, and so on."""
        for definition in self.definitions:
            if all(place >= self.first_number for place in definition.places()):
                p %= definition
        return p

    def has_inverse(self, p: Poly) -> bool:
        return any(k > 0 for k in p.degrees()[: self.first_atom])

    def is_in_variables(self, p: Poly) -> bool:
        """Whether it has variables, and else only roots of numbers."""
        return self.first_variable <= min(p.places(), default=-1) < self.first_number

    def _translated(self, e: Expression) -> Poly:
        match e.kind:
            case "constant":
                return self.ring.constant(e.number)
            case "variable":
                raise AssertionError(f"{e.name} is not among the variables")
            case "sum":
                return sum(map(self.polynomial, e.operands), self.ring.constant(0))
            case "negative":
                return -self.polynomial(e.operands[0])
            case "product":
                return math.prod(map(self.polynomial, e.operands), start=self.ring.constant(1))
            case "quotient":
                return self.polynomial(e.operands[0]) * self._inverse(e.operands[1])
            case "power":
                return self._power(e.operands[0], e.number)
            case "abs":
                return self._root(e, self.polynomial(e.operands[0]) ** 2, index=2)
            case "min" | "max" | "total_quotient":
                return self._generator(e, "atom" if e.variables else "number", e)
        assert_never(e.kind)

    def _power(self, base: Expression, exponent: Fraction) -> Poly:
        if power(base, abs(exponent)).is_vast:
            raise TooLarge("a power is too large to multiply out")
        if exponent.denominator == 1:
            p = self._inverse(base) if exponent < 0 else self.polynomial(base)
            return p ** abs(exponent.numerator)
        index = self._indices.get(base, 1)
        if index % exponent.denominator:
            # Only a solved equation has a root that the sequent has not.
            radical = self.radical(base.number**exponent.numerator, exponent.denominator)
            if radical is None:
                raise TooLarge("the cases of equality have too many different roots")
            return radical
        meaning = power(base, Fraction(1, index))
        root = self._root(meaning, self.polynomial(base), index)
        if exponent < 0:
            root = self._reciprocal(meaning, root)
        return root ** int(abs(exponent) * index)

    def _inverse(self, e: Expression) -> Poly:
        """Factors that are written as such stay apart, so that denominators share generators."""
        if e.kind == "product":
            return math.prod(map(self._inverse, e.operands), start=self.ring.constant(1))
        if e.kind == "negative":
            return -self._inverse(e.operands[0])
        if e.kind == "quotient":
            return self.polynomial(e.operands[1]) * self._inverse(e.operands[0])
        if e.kind == "power":
            return self._power(e.operands[0], -e.number)
        return self._reciprocal(e, self.polynomial(e))

    def _reciprocal(self, e: Expression, p: Poly) -> Poly:
        if p.is_constant():
            return self.ring.constant(1 / to_fraction(p.leading_coefficient()))
        if (key := ("inverse", p)) not in self._generators:
            self.definitions.append(self._generator(key, "inverse", power(e, -1)) * p - 1)
        return self._generators[key]

    def _root(self, meaning: Expression, base: Poly, index: int) -> Poly:
        if (key := ("root", base, index)) not in self._generators:
            block = "atom" if meaning.variables else "number"
            self.definitions.append(self._generator(key, block, meaning) ** index - base)
            self.root_indices[self._free[block]] = index
        return self._generators[key]

    def _generator(self, key: object, block: str, meaning: Expression) -> Poly:
        self._free[block] -= 1
        self.meanings[self._free[block]] = meaning
        self._generators[key] = self.ring.gen(self._free[block])
        return self._generators[key]
