"""Sums, products and powers of polynomials, refused before they outgrow the limits.

FLINT multiplies sums, once a bound on the size of the answer has been checked. It cannot be
interrupted, so a product that might outlast the time limit is made in slices.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from sonccert import limits
from sonccert.deadline import Deadline
from sonccert.kernel.rationals import to_fmpq, to_fraction
from sonccert.parsing.terms import (
    MAX_BITS,
    Monomial,
    Number,
    Power,
    Sum,
    add_term,
    check_degree,
    check_shape,
    checked,
    dense,
    monomial,
    paced,
    past_limit,
    too_many_digits,
)

_MAX_PAIRS = 1000 * limits.MAX_TERMS
# On the slow side: the seconds that FLINT takes for a pair of terms and a word of their numbers.
_PAIR_SECONDS = 3e-8


class Expansion:
    """The arithmetic for one input. It counts all the work, as many small steps also add up."""

    def __init__(self, deadline: Deadline) -> None:
        self.deadline = deadline
        self._terms = 0
        self._bits = 0.0

    def spend(self, terms: int, bits: float = 0) -> None:
        self.deadline.check()
        self._terms += terms
        self._bits += bits
        if self._terms > 6 * limits.MAX_TERMS:
            raise past_limit("the number of terms met while expanding", 6 * limits.MAX_TERMS)
        if self._bits > limits.MAX_TOTAL_DIGITS * math.log2(10):
            raise past_limit("the number of digits in all coefficients", limits.MAX_TOTAL_DIGITS)

    def add(self, total: Sum, f: Sum) -> None:
        """Add f to `total`, in place."""
        self.spend(len(f))
        for key, coefficient in paced(f.items(), self.deadline):
            add_term(total, key, coefficient)
        check_shape(len(total), 0)

    def product(self, factors: Sequence[Power]) -> Sum:
        """The product of powers, each checked by `power`."""
        value: Number = 1
        powers: dict[str, int] = {}
        sums = []
        for f, n in factors:
            if len(f) > 1:
                sums.append((f, n))
                continue
            key, coefficient = next(iter(f.items()), ((), 0))
            for name, degree in key:
                powers[name] = powers.get(name, 0) + n * degree
            if n > 1 and coefficient and n * _bits(f) > MAX_BITS:
                raise too_many_digits()
            value = checked(value * coefficient**n) if value != 1 or n > 1 else coefficient
        bits = value.numerator.bit_length() + value.denominator.bit_length()
        self.spend(0, bits)
        if not (value and sums):
            return {monomial(powers): value} if value else {}
        (first, exponent), *others = sums
        total = self._multiply(sums) if others or exponent > 1 else first
        if value == 1 and not powers:
            return total
        self.spend(len(total) * (1 + len(powers) // 8), len(total) * bits)
        terms = paced(total.items(), self.deadline)
        return {_times(key, powers): checked(c * value) for key, c in terms}

    def _multiply(self, factors: Sequence[Power]) -> Sum:
        names = sorted({name for f, _ in factors for key in f for name, _ in key})
        total, size = _to_flint({(): 1}, names, self.deadline), _Size()
        for f, n in factors:
            own = _Size.of(f, n)
            terms = self._reserve(own, _multisets(len(f), n), len(names))
            factor = self._power(_to_flint(f, names, self.deadline), n, terms, own.bits)
            if (pairs := len(total) * len(factor)) > _MAX_PAIRS:
                raise past_limit("the number of pairs of terms in a product", _MAX_PAIRS)
            if size.high:
                self._reserve(size * own, pairs, len(names))
            size *= own
            total = self._sliced_product(total, factor, size.bits)
        return _from_flint(total, names, self.deadline)

    def _affordable_pairs(self, bits: float) -> float:
        self.deadline.check()
        return max(self.deadline.remaining, 0.2) / (_PAIR_SECONDS * (1 + bits / 64))

    def _power(self, f: fmpq_mpoly, n: int, terms: int, bits: float) -> fmpq_mpoly:
        if n == 1 or len(f) * terms <= self._affordable_pairs(bits):
            return f**n
        half = self._power(f, n // 2, terms, bits / 2)
        square = self._sliced_product(half, half, bits)
        return self._sliced_product(square, f, bits) if n % 2 else square

    def _sliced_product(self, f: fmpq_mpoly, g: fmpq_mpoly, bits: float) -> fmpq_mpoly:
        if len(f) * len(g) <= self._affordable_pairs(bits):
            return f * g
        # FLINT packs a product that fills its box of exponents into one of integers.
        box = math.prod(int(j + k) + 1 for j, k in zip(f.degrees(), g.degrees(), strict=True))
        if 128 * box < len(f) * len(g) and 10 * box <= self._affordable_pairs(bits):
            return f * g
        short, long = sorted((f, g), key=len)
        total, done = f - f, 0
        while done < len(short):
            end = min(len(short), done + 1 + int(self._affordable_pairs(bits) / len(long)))
            part = {short.monomial(k): short.coefficient(k) for k in range(done, end)}
            total, done = total + long * f.context().from_dict(part), end
        return total

    def _reserve(self, size: "_Size", choices: int, variables: int) -> int:
        """Check a product of at most `choices` terms before it is made, and bound their number."""
        check_degree(size.high)
        terms = min(choices, size.monomials)
        if terms > limits.MAX_TERMS:
            raise past_limit("the number of terms that this may expand to", limits.MAX_TERMS)
        check_shape(terms, variables)
        if size.bits > MAX_BITS:
            raise too_many_digits()
        self.spend(terms * (1 + variables // 128), terms * size.bits)
        return terms


@dataclass(frozen=True)
class _Size:
    """Bounds on a polynomial that add up in a product."""

    low: int = 0
    high: int = 0
    degrees: Counter[str] = field(default_factory=Counter)
    bits: float = 0

    @classmethod
    def of(cls, f: Sum, n: int) -> "_Size":
        totals = [n * sum(degree for _, degree in key) for key in f]
        degrees = {name: n * degree for name, degree in sorted({x for key in f for x in key})}
        return cls(min(totals), max(totals), Counter(degrees), n * _bits(f))

    def __mul__(self, other: "_Size") -> "_Size":
        low, high = self.low + other.low, self.high + other.high
        return _Size(low, high, self.degrees + other.degrees, self.bits + other.bits)

    @property
    def monomials(self) -> int:
        variables = len(self.degrees)
        return min(
            math.prod(degree + 1 for degree in self.degrees.values()),
            (self.high - self.low + 1) * _multisets(variables, self.high),
            _multisets(variables + 1, self.high),
        )


def _times(key: Monomial, powers: Mapping[str, int]) -> Monomial:
    if not powers:
        return key
    product = dict(powers)
    for name, degree in key:
        product[name] = product.get(name, 0) + degree
    return monomial(product)


def _multisets(kinds: int, size: int) -> int:
    """The ways to choose `size` things of so many kinds; any huge number if they are very many."""
    fewer = min(kinds - 1, size)
    return math.comb(kinds + size - 1, fewer) if fewer < 64 else 1 << 64


def _bits(f: Sum) -> float:
    """A bound on the bits of numerators and denominators that is additive in products."""
    scale = 1
    for denominator in {c.denominator for c in f.values()}:
        scale = math.lcm(scale, denominator)
        checked(scale)
    norm = sum(abs(c.numerator) * (scale // c.denominator) for c in f.values())
    return math.log2(max(scale, norm))


def _to_flint(f: Sum, names: Sequence[str], deadline: Deadline) -> fmpq_mpoly:
    ring = fmpq_mpoly_ctx.get(("x", len(names)))
    exponents = dense(paced(f, deadline), names)
    return ring.from_dict(dict(zip(exponents, map(to_fmpq, f.values()), strict=True)))


def _from_flint(f: fmpq_mpoly, names: Sequence[str], deadline: Deadline) -> Sum:
    terms: Sum = {}
    for index, c in enumerate(paced(f.coeffs(), deadline)):
        key = tuple([(x, int(p)) for x, p in zip(names, f.monomial(index), strict=True) if p])
        terms[key] = int(c.p) if c.q == 1 else to_fraction(c)
    return terms
