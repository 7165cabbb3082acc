"""Logarithms of rationals of any size, and short rationals near given ones."""

import math
from collections.abc import Iterable
from fractions import Fraction

from sonccert.kernel.rationals import height


def log(x: Fraction) -> float:
    """The logarithm of |x|, also where x is outside the range of a float."""
    top, bottom = x.as_integer_ratio()
    if abs(top.bit_length() - bottom.bit_length()) < 1000:
        return math.log(abs(top) / bottom)
    return math.log(abs(top)) - math.log(bottom)


def exp(logarithm: float) -> Fraction:
    """A rational that is e**logarithm to a float's precision, of any size."""
    if abs(logarithm) < 700:
        return Fraction(math.exp(logarithm))
    twos = round(logarithm / math.log(2))
    return Fraction(math.exp(logarithm - twos * math.log(2))) * Fraction(2) ** twos


def power_of_two(x: Fraction) -> Fraction:
    """The power of two that is nearest to |x| in ratio."""
    return Fraction(2) ** round(log(x) / math.log(2))


def decimal_below(x: Fraction, loss: Fraction) -> Fraction:
    """x rounded down to the fewest decimal places that surely lose no more than `loss`.

    >>> decimal_below(Fraction(-2, 3), Fraction(1, 200))
    Fraction(-667, 1000)
    """
    if not loss:
        return x
    unit = Fraction(10) ** math.floor(log(loss) / math.log(10))
    return x // unit * unit


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the least denominator in [low, high], by continued fractions.

    >>> simplest_between(Fraction("3.14"), Fraction("3.15"))
    Fraction(22, 7)
    """
    return _simplest(*low.as_integer_ratio(), *high.as_integer_ratio())


def _simplest(a: int, b: int, c: int, d: int) -> Fraction:
    """Between a/b and c/d, which need not be in lowest terms."""
    if a <= 0 <= c:
        return Fraction(0)
    if c < 0:
        return -_simplest(-c, d, -a, b)
    p, q, last_p, last_q = 1, 0, 0, 1
    while (ceiling := -(-a // b)) * d > c:
        whole = ceiling - 1
        p, q, last_p, last_q = whole * p + last_p, whole * q + last_q, p, q
        a, b, c, d = d, c - whole * d, b, a - whole * b
    return Fraction(ceiling * p + last_p, ceiling * q + last_q)


def shorten(x: Fraction, tolerance: float | Fraction) -> Fraction:
    """A short rational within a relative `tolerance` of x.

    Far from 1 that is a simple fraction times a power of ten, which is how people write numbers.

    >>> shorten(Fraction(0.3333334), 1e-5), shorten(Fraction(2.5000001e12), 1e-5)
    (Fraction(1, 3), Fraction(2500000000000, 1))
    """
    if not x:
        return x
    (top, bottom), (part, whole) = x.as_integer_ratio(), tolerance.as_integer_ratio()
    low, high, bottom = top * whole - abs(top) * part, top * whole + abs(top) * part, bottom * whole
    plain = _simplest(low, bottom, high, bottom)
    tens = round(log(x) / math.log(10))
    if abs(tens) < 3:
        return plain
    up, down = 10 ** max(-tens, 0), 10 ** max(tens, 0)
    mantissa = _simplest(low * up, bottom * down, high * up, bottom * down)
    return mantissa * down / up if height(mantissa) + 4 < height(plain) else plain


def primitive(vector: Iterable[Fraction | int]) -> tuple[int, ...]:
    """The shortest integer vector that is a positive multiple of `vector`."""
    entries = list(vector)
    scale = math.lcm(*(x.denominator for x in entries))
    whole = [x.numerator * (scale // x.denominator) for x in entries]
    divisor = math.gcd(*whole) or 1
    return tuple(x // divisor for x in whole)
