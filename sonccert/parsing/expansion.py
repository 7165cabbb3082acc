"""Sums, products and powers of polynomials, refused before they outgrow the limits.

A monomial is sparse here, so that the cost of a term does not grow with the number of variables.
FLINT multiplies sums, once a bound on the size of the answer has been checked.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from sonccert.algebra import limits
from sonccert.algebra.numerals import read_numeral
from sonccert.algebra.polynomial import Polynomial
from sonccert.algebra.rationals import to_fmpq, to_fraction
from sonccert.deadline import Deadline
from sonccert.errors import InputError

Number = int | Fraction
Monomial = tuple[tuple[str, int], ...]
Sum = dict[Monomial, Number]
Power = tuple[Sum, int]

_MAX_BITS = math.ceil(limits.MAX_DIGITS * math.log2(10))
_MAX_PAIRS = 1000 * limits.MAX_TERMS


class Refusal(InputError):
    """An operation whose result is no polynomial, or too large. The caller knows the place."""

    # The part of an expression that was being expanded.
    part: object = None


def past_limit(what: str, limit: int) -> Refusal:
    return Refusal(f"{what} is past the limit of {limit:,}")


def _too_many_digits() -> Refusal:
    return past_limit("the number of digits in a coefficient", limits.MAX_DIGITS)


def checked(number: Number) -> Number:
    if max(number.numerator.bit_length(), number.denominator.bit_length()) > _MAX_BITS:
        raise _too_many_digits()
    return number


def check_degree(degree: int) -> None:
    if degree > limits.MAX_DEGREE:
        raise past_limit("the degree", limits.MAX_DEGREE)


def check_shape(terms: int, variables: int) -> None:
    if variables > limits.MAX_VARIABLES:
        raise past_limit("the number of variables", limits.MAX_VARIABLES)
    if terms > limits.MAX_TERMS:
        raise past_limit("the number of terms", limits.MAX_TERMS)
    if terms * variables > limits.MAX_ENTRIES:
        raise past_limit("the number of terms times variables", limits.MAX_ENTRIES)


def decimal(text: str) -> Number:
    """The exact value of a decimal numeral.

    >>> decimal("0.1"), decimal("1.5*^-3"), decimal("2e3")
    (Fraction(1, 10), Fraction(3, 2000), 2000)
    """
    try:
        number = read_numeral(text, limits.MAX_DIGITS)
    except OverflowError:
        raise _too_many_digits() from None
    except ValueError:
        raise Refusal(f"{text} is not a finite real number") from None
    return checked(number)


def constant(value: Number) -> Sum:
    return {(): value} if value else {}


def as_number(f: Sum) -> Number | None:
    """The value of f if it is a constant."""
    return None if any(f) else f.get((), 0)


def monomial(powers: Mapping[str, int]) -> Monomial:
    check_degree(sum(powers.values()))
    return tuple(sorted(item for item in powers.items() if item[1]))


def add_term(total: Sum, key: Monomial, coefficient: Number) -> None:
    if (known := total.get(key)) is not None:
        coefficient = checked(known + coefficient)
    if coefficient:
        total[key] = coefficient
    elif known is not None:
        del total[key]


def power(f: Sum, exponent: Number) -> Power:
    """f to a power, not yet expanded."""
    if exponent.denominator != 1:
        raise Refusal("a root is not polynomial: a power must be a whole number")
    n = exponent.numerator
    if n < 0:
        if (value := as_number(f)) is None:
            raise Refusal("division by a variable, or a negative power, is not polynomial")
        if not value:
            raise Refusal("division by zero")
        f, n = {(): 1 / Fraction(value)}, -n
    check_degree(n)
    return (f, n) if n else ({(): 1}, 1)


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

    def add(self, total: Sum, f: Sum, sign: int = 1) -> None:
        """Add sign * f to `total`, in place."""
        self.spend(len(f))
        for key, coefficient in f.items():
            add_term(total, key, coefficient if sign > 0 else -coefficient)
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
            if n > 1 and coefficient and n * _bits(f) > _MAX_BITS:
                raise _too_many_digits()
            value = checked(value * coefficient**n) if value != 1 or n > 1 else coefficient
        bits = value.numerator.bit_length() + value.denominator.bit_length()
        self.spend(0, bits)
        if not (value and sums):
            return {monomial(powers): value} if value else {}
        total = sums[0][0] if len(sums) == 1 == sums[0][1] else self._multiply(sums)
        if value == 1 and not powers:
            return total
        self.spend(len(total) * (1 + len(powers) // 8), len(total) * bits)
        return {_times(key, powers): checked(c * value) for key, c in total.items()}

    def _multiply(self, factors: Sequence[Power]) -> Sum:
        names = sorted({name for f, _ in factors for key in f for name, _ in key})
        total, size = _to_flint({(): 1}, names), _Size()
        for f, n in factors:
            own = _Size.of(f, n)
            self._reserve(own, _multisets(len(f), n), len(names))
            factor = _to_flint(f, names) ** n
            if (pairs := len(total) * len(factor)) > _MAX_PAIRS:
                raise past_limit("the number of pairs of terms in a product", _MAX_PAIRS)
            if size.high:
                self._reserve(size * own, pairs, len(names))
            total, size = total * factor, size * own
        return _from_flint(total, names, self.deadline)

    def _reserve(self, size: "_Size", choices: int, variables: int) -> None:
        """Check a product before it is made. It has at most `choices` terms."""
        check_degree(size.high)
        terms = min(choices, size.monomials)
        if terms > limits.MAX_TERMS:
            raise past_limit("the number of terms that this may expand to", limits.MAX_TERMS)
        check_shape(terms, variables)
        if size.bits > _MAX_BITS:
            raise _too_many_digits()
        self.spend(terms * (1 + variables // 128), terms * size.bits)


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


def _dense(keys: Iterable[Monomial], names: Sequence[str]) -> Iterable[tuple[int, ...]]:
    place = {name: index for index, name in enumerate(names)}
    for key in keys:
        exponent = [0] * len(names)
        for name, degree in key:
            exponent[place[name]] = degree
        yield tuple(exponent)


def _to_flint(f: Sum, names: Sequence[str]) -> fmpq_mpoly:
    ring = fmpq_mpoly_ctx.get(("x", len(names)))
    return ring.from_dict(dict(zip(_dense(f, names), map(to_fmpq, f.values()), strict=True)))


def _from_flint(f: fmpq_mpoly, names: Sequence[str], deadline: Deadline) -> Sum:
    terms: Sum = {}
    for index, c in enumerate(f.coeffs()):
        if not index & 255:
            deadline.check()
        key = tuple([(x, int(p)) for x, p in zip(names, f.monomial(index), strict=True) if p])
        terms[key] = int(c.p) if c.q == 1 else to_fraction(c)
    return terms


def as_polynomial(f: Sum, names: Sequence[str]) -> Polynomial:
    check_shape(len(f), len(names))
    terms = dict(zip(_dense(f, names), map(Fraction, f.values()), strict=True))
    return Polynomial(tuple(names), terms)
