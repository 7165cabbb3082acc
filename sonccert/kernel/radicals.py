"""Exact real numbers that are sums of rationals times roots of positive integers.

Over a base of pairwise coprime integers, none a perfect power, distinct products of roots are
linearly independent over the rationals (Besicovitch, Mordell), so equality can be read off.
Such a base comes from greatest common divisors alone: no number is ever factored.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, fmpq, fmpz

from sonccert.kernel.precision import working_precision
from sonccert.kernel.rationals import rational_text, to_fmpq, to_fraction

# A product of base^exponent, with the bases ascending and each exponent strictly between 0 and 1.
Root = tuple[tuple[int, Fraction], ...]

# The greatest precision of one logarithm, and of all those in one number together.
_MAX_BITS = 1 << 18
_MAX_TOTAL_BITS = 1 << 23
_MAX_POWER_BITS = 20_000


@dataclass(frozen=True)
class Radical:
    """A sum of coefficient * root. The empty root is 1."""

    terms: tuple[tuple[Fraction, Root], ...]


Number = Fraction | Radical


def parts(x: Number) -> tuple[tuple[Fraction, Root], ...]:
    return x.terms if isinstance(x, Radical) else ((x, ()),)


def add(numbers: Iterable[Number]) -> Number:
    """The sum, as a plain fraction if no root is left in it."""
    total: dict[Root, Fraction] = {}
    for number in numbers:
        for coefficient, root in parts(number):
            total[root] = total.get(root, 0) + coefficient
    terms = tuple((total[root], root) for root in sorted(total, reverse=True) if total[root])
    if any(root for _, root in terms):
        return Radical(terms)
    return total.get((), Fraction(0))


def split_powers(powers: Iterable[tuple[int, Fraction]]) -> tuple[Fraction, Root]:
    """A product of base^exponent as its rational part and its root."""
    exponents: dict[int, Fraction] = {}
    for base, exponent in powers:
        exponents[base] = exponents.get(base, 0) + exponent
    whole, root = Fraction(1), []
    for base, exponent in sorted(exponents.items()):
        floor, rest = divmod(exponent, 1)
        whole *= Fraction(base) ** floor
        if rest:
            root.append((base, rest))
    return whole, tuple(root)


def product(powers: Iterable[tuple[int, Fraction]], factor: Fraction = Fraction(1)) -> Number:
    """factor times the product of base^exponent."""
    whole, root = split_powers(powers)
    return add([Radical(((factor * whole, root),))])


def _may_be_power(number: fmpz, degree: int) -> bool:
    """Euler's criterion modulo one prime: every power passes, and a root costs far more."""
    prime = next(q for q in itertools.count(degree + 1, degree) if fmpz(q).is_prime())
    return pow(int(number % prime), (prime - 1) // degree, prime) <= 1


def _least_root(n: int) -> int:
    number, degree = fmpz(n), 2
    while number.is_perfect_power():
        while not (
            fmpz(degree).is_prime()
            and _may_be_power(number, degree)
            and number.root(degree) ** degree == number
        ):
            degree += 1
        number = number.root(degree)
    return int(number)


def _divide_out(n: int, divisor: int) -> tuple[int, int]:
    """(m, k) with n = m * divisor^k and k greatest."""
    if n % divisor:
        return n, 0
    rest, count = _divide_out(n // divisor, divisor * divisor)
    return (rest, 2 * count + 1) if rest % divisor else (rest // divisor, 2 * count + 2)


def coprime_base(numbers: Iterable[int]) -> list[int]:
    """Pairwise coprime integers, none a perfect power, whose powers multiply to each number.

    >>> coprime_base([12, 18, 49, 35 * 143])
    [2, 3, 7, 715]
    """
    base: list[int] = []
    waiting = sorted(set(numbers) - {1})
    while waiting:
        n = waiting.pop()
        for i, member in enumerate(base):
            if (common := math.gcd(n, member)) > 1:
                del base[i]
                pieces = {common, _divide_out(n, common)[0], _divide_out(member, common)[0]}
                waiting += pieces - {1}
                break
        else:
            base.append(n)
    return sorted(map(_least_root, base))


def valuations(numbers: Sequence[Fraction]) -> list[dict[int, int]]:
    """Each positive rational as {base: exponent}, over one coprime base."""
    base = coprime_base(n for x in numbers for n in (x.numerator, x.denominator))
    return [
        {
            member: count
            for member in base
            if (
                count := _divide_out(x.numerator, member)[1] - _divide_out(x.denominator, member)[1]
            )
        }
        for x in numbers
    ]


def weighted_powers(
    factors: Sequence[Mapping[int, int]], weights: Sequence[Fraction]
) -> list[tuple[int, Fraction]]:
    """The product of factor^weight, for factors as `valuations` gives them."""
    return [
        (base, count * weight)
        for factor, weight in zip(factors, weights, strict=True)
        for base, count in factor.items()
    ]


def common_forms(roots: Iterable[Root]) -> dict[Root, tuple[Fraction, Root]]:
    """Each root rewritten over one coprime base, where equal numbers are written alike."""
    roots = set(roots)
    bases = sorted({base for root in roots for base, _ in root})
    factors = dict(zip(bases, valuations([Fraction(base) for base in bases]), strict=True))
    return {
        root: split_powers(weighted_powers([factors[b] for b, _ in root], [e for _, e in root]))
        for root in roots
    }


def _nonzero_sign(enclose: Callable[[], arb], max_bits: int) -> int | None:
    """The sign of a number from intervals of growing precision; None while they all hold 0."""
    bits = 64
    while bits <= max_bits:
        with working_precision(bits):
            interval = enclose()
        if interval > 0:
            return 1
        if interval < 0:
            return -1
        bits *= 4
    return None


def _precision(logarithms: int) -> int:
    return max(64, min(_MAX_BITS, _MAX_TOTAL_BITS // logarithms))


def _ball(x: Fraction | int) -> arb:
    return arb(to_fmpq(x))


def sign(x: Number) -> int | None:
    """-1, 0 or 1. None only if x is not zero and yet too near it to tell its sign.

    That takes a cancellation of 75,000 digits, or of fewer if x has more than 32 roots in it.
    """
    if isinstance(x, Radical):
        forms = common_forms(root for _, root in x.terms)
        x = add(Radical(((c * forms[root][0], forms[root][1]),)) for c, root in x.terms)
    if isinstance(x, Fraction):
        return (x > 0) - (x < 0)

    def enclose() -> arb:
        total = arb(0)
        for coefficient, root in x.terms:
            logarithm = sum((_ball(e) * _ball(base).log() for base, e in root), arb(0))
            total += _ball(coefficient) * logarithm.exp()
        return total

    return _nonzero_sign(enclose, _precision(sum(len(root) for _, root in x.terms)))


def compare_product(factors: Sequence[fmpq], exponents: Sequence[fmpq]) -> int | None:
    """The sign of Π factor^exponent - 1, for positive factors, without raising any to a high power.

    None as for `sign`.

    >>> compare_product([fmpq(8), fmpq(4)], [fmpq(1, 3), fmpq(-1, 2)])
    0
    """

    def logarithm() -> arb:
        return sum([arb(x).log() * e for x, e in zip(factors, exponents, strict=True)], arb(0))

    if (quick := _nonzero_sign(logarithm, 64)) is not None:
        return quick
    # A tie, most likely. With short exponents it is quickest to multiply out.
    scale = math.lcm(*(int(e.q) for e in exponents))
    bits = sum(x.height_bits() * abs(e) for x, e in zip(factors, exponents, strict=True))
    if scale * (bits + 1) < _MAX_POWER_BITS:
        whole = math.prod(x ** int(e * scale) for x, e in zip(factors, exponents, strict=True))
        return int(whole > 1) - int(whole < 1)
    totals: dict[int, Fraction] = {}
    powers = valuations([to_fraction(x) for x in factors])
    for base, exponent in weighted_powers(powers, [to_fraction(e) for e in exponents]):
        totals[base] = totals.get(base, 0) + exponent
    return _nonzero_sign(logarithm, _precision(len(factors))) if any(totals.values()) else 0


def number_text(x: Number) -> str:
    """x as it is saved.

    >>> number_text(add([product([(2, Fraction(1, 3))], Fraction(3, 2)), Fraction(-1)]))
    '3/2*2**(1/3) - 1'
    """
    if isinstance(x, Fraction):
        return rational_text(x)
    text = ""
    for coefficient, root in x.terms:
        factors = [f"{rational_text(base)}**({rational_text(e)})" for base, e in root]
        if abs(coefficient) != 1 or not root:
            factors.insert(0, rational_text(abs(coefficient)))
        signs = (" + ", " - ") if text else ("", "-")
        text += signs[coefficient < 0] + "*".join(factors)
    return text
