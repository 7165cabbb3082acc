"""Numbers as decimals, each after the sign that is true of it."""

import decimal
from fractions import Fraction

from sonccert.export.typesetting.formula import Formula, number, related, written

_DIGITS = 6


def rounded(x: Fraction | int, digits: int = _DIGITS) -> tuple[str, Formula]:
    """x as a decimal, after the sign (= or ≈) that is true of it."""
    context = decimal.Context(prec=digits, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)
    value = context.divide(x.numerator, x.denominator)
    sign = "≈" if context.flags[decimal.Inexact] else "="
    if -5 < value.adjusted() < digits:
        return sign, written(f"{value:f}")
    mantissa, exponent = f"{context.normalize(value):e}".split("e")
    typeset = written(f"{mantissa} · 10^({int(exponent)})")
    return sign, Formula(f"{mantissa}e{int(exponent)}", f"{{{typeset.latex}}}", typeset.width)


def with_decimal(x: Fraction | int, digits: int = _DIGITS) -> Formula:
    """x exactly and, unless it is a short integer, as a decimal too.

    >>> with_decimal(Fraction(7, 8)).text, with_decimal(Fraction(-1, 3)).text
    ('7/8 = 0.875', '-1/3 ≈ -0.333333')
    """
    if x.denominator == 1 and abs(x.numerator) < 10**12:
        return number(x)
    return related(number(x), *rounded(x, digits))
