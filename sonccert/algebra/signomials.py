"""Signomials: sums of monomials with rational exponents, in numbered or in named variables.

A monomial lists only the variables that it has, so a thousand variables cost no more than three.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TypeVar

from sonccert.kernel.faults import require_time
from sonccert.kernel.rationals import height
from sonccert.limits import MAX_TERMS

# A whole exponent is an int, which is much quicker to hash.
Power = int | Fraction
Variable = TypeVar("Variable", int, str)
Powers = tuple[tuple[Variable, Power], ...]
Terms = Mapping[Powers[Variable], Fraction]
Monomial = Powers[int]
Signomial = Terms[int]

UNIT: Signomial = {(): Fraction(1)}


def single(index: Variable, exponent: Power = 1) -> Powers[Variable]:
    return ((index, _plain(exponent)),) if exponent else ()


def _plain(exponent: Power) -> Power:
    return exponent.numerator if exponent.denominator == 1 else exponent


def times(left: Powers[Variable], right: Powers[Variable]) -> Powers[Variable]:
    if not left or not right:
        return left or right
    if left[-1][0] < right[0][0]:
        return left + right
    powers = dict(left)
    for i, k in right:
        if i not in powers:
            powers[i] = k
        elif total := powers.pop(i) + k:
            powers[i] = _plain(total)
    return tuple(sorted(powers.items()))


def raised(monomial: Monomial, exponent: Power) -> Monomial:
    return tuple((i, _plain(k * exponent)) for i, k in monomial) if exponent else ()


def over(top: Monomial, bottom: Monomial) -> Monomial:
    return times(top, raised(bottom, -1))


def degree(monomial: Powers[Variable]) -> Power:
    return sum(k for _, k in monomial)


def total_degree(p: Terms[Variable]) -> int:
    return math.ceil(max(map(degree, p), default=0))


def graded(monomial: Monomial) -> tuple[Power, Monomial]:
    """The key of an order on polynomials' monomials that multiplication keeps."""
    return degree(monomial), monomial[::-1]


def indices(monomials: Iterable[Monomial]) -> set[int]:
    return {i for monomial in monomials for i, _ in monomial}


def shifted(monomial: Monomial, value: Fraction, sign: int = 1) -> Signomial:
    """sign·(monomial - value)"""
    return {monomial: Fraction(sign)} | ({(): -sign * value} if value else {})


def accumulate(
    total: dict[Powers[Variable], Fraction],
    p: Terms[Variable],
    factor: Fraction | int = 1,
    shift: Powers[Variable] = (),
) -> None:
    """Add factor·shift·p to the total."""
    require_time()
    for monomial, coefficient in p.items():
        key, term = times(monomial, shift), coefficient if factor == 1 else coefficient * factor
        if value := total.pop(key) + term if key in total else term:
            total[key] = value


def combination(parts: Iterable[tuple[Fraction | int, Terms[Variable]]]) -> Terms[Variable]:
    total: dict[Powers[Variable], Fraction] = {}
    for factor, p in parts:
        accumulate(total, p, factor)
    return total


def product(p: Terms[Variable], q: Terms[Variable]) -> Terms[Variable]:
    """OverflowError if it takes too long to multiply out."""
    if len(p) * len(q) > MAX_TERMS // 2:
        raise OverflowError("a product has too many terms")
    if len(p) * len(q) > 100 and len(p) * len(q) * ((_bits(p) + _bits(q)) // 500) ** 2 > MAX_TERMS:
        raise OverflowError("a product has too many digits")
    total: dict[Powers[Variable], Fraction] = {}
    for monomial, coefficient in p.items():
        accumulate(total, q, coefficient, monomial)
    return total


def _bits(p: Terms[Variable]) -> int:
    return max(map(height, p.values()), default=0)


def power(p: Signomial, exponent: int) -> Signomial:
    """
    >>> power({(): Fraction(1), single(0, Fraction(1, 2)): Fraction(1)}, 2)[single(0)]
    Fraction(1, 1)
    """
    if exponent < 2:
        return p if exponent else UNIT
    half = power(p, exponent // 2)
    if sum(c.numerator.bit_length() + c.denominator.bit_length() for c in half.values()) > 10**5:
        raise OverflowError("a power has too many digits")
    square = product(half, half)
    return product(square, p) if exponent % 2 else square


def substituted(p: Signomial, values: Mapping[int, Signomial]) -> Signomial:
    """p with values for some variables, whose exponents must be whole and positive."""
    total: dict[Monomial, Fraction] = {}
    powers: dict[tuple[int, Power], Signomial] = {}
    for monomial, coefficient in p.items():
        term = UNIT
        for i, k in monomial:
            if i in values:
                if (i, k) not in powers:
                    powers[i, k] = power(values[i], int(k))
                term = powers[i, k] if term is UNIT else product(term, powers[i, k])
        accumulate(total, term, coefficient, tuple(f for f in monomial if f[0] not in values))
    return total


def monomial_at(monomial: Monomial, point: Sequence[float]) -> float:
    """In floating point. Under a root, a negative number counts as 0."""
    try:
        return math.prod(
            math.pow(point[i] if k.denominator == 1 else max(point[i], 0), k) for i, k in monomial
        )
    except (OverflowError, ValueError):
        return math.inf


def value_at(p: Signomial, point: Sequence[float]) -> float:
    return sum(float(c) * monomial_at(monomial, point) for monomial, c in p.items())
