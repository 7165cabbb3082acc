"""Numbers that are too long to print exactly: decimals, each after the sign that is true of it."""

import decimal
import re
from collections.abc import Mapping
from fractions import Fraction

from sonccert.export.typesetting.formula import Formula, number, related, written
from sonccert.kernel.radicals import Number, product, valuations, weighted_powers
from sonccert.kernel.rationals import height

# The positive numbers that were typed as decimals, each with its spelling.
Decimals = Mapping[Fraction, str]

_DIGITS = 6
_LITERAL = re.compile(r"[0-9]{0,16}\.?[0-9]{1,24}([eE][-+]?[0-9]{1,4})?")


def rounded(x: Fraction | int, digits: int = _DIGITS) -> tuple[str, Formula]:
    """x as a decimal, after the sign (= or ≈) that is true of it."""
    context = decimal.Context(prec=digits, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)
    value = context.divide(x.numerator, x.denominator)
    sign = "≈" if context.flags[decimal.Inexact] else "="
    if -5 < value.adjusted() < digits:
        return sign, written(f"{value:f}")
    return sign, spelt(f"{context.normalize(value):e}".replace("+", ""))


def spelt(literal: str) -> Formula:
    """A decimal such as 0.25 or 1e-3."""
    mantissa, _, exponent = literal.lower().partition("e")
    if not exponent:
        return written(literal)
    typeset = written(f"{mantissa} · 10^({int(exponent)})")
    return Formula(literal, f"{{{typeset.latex}}}", typeset.width)


def as_typed(x: Fraction, decimals: Decimals) -> Formula | None:
    """The decimal that the user typed for x, if there is one that fits a line."""
    literal = decimals.get(x, "")
    return spelt(literal) if _LITERAL.fullmatch(literal) and Fraction(literal) == x else None


def terminating(x: Fraction) -> Formula | None:
    """A fraction as a decimal, if that is exact and short.

    >>> terminating(Fraction(251, 1000)).text, terminating(Fraction(1, 3))
    ('0.251', None)
    """
    sign, value = rounded(x, 2 * _DIGITS)
    return value if sign == "=" and x.denominator > 1 else None


def exact_product(exponents: Mapping[Fraction, Fraction]) -> Number | None:
    """Π base^exponent, as a circuit number is, if that is short enough to print."""
    if sum(height(base) * (1 + abs(k)) + height(k) for base, k in exponents.items()) >= 400:
        return None
    exact = product(weighted_powers(valuations([*exponents]), [*exponents.values()]))
    return exact if len(number(exact).text) <= 20 else None


def about(low: Fraction, high: Fraction, digits: int = _DIGITS) -> Formula:
    """A number between the two, with no more digits than they have in common.

    >>> about(Fraction("1.16729"), Fraction("1.16732")).text
    '1.1673'
    """
    for count in range(digits, 0, -1):
        below, above = rounded(low, count)[1], rounded(high, count)[1]
        if decimal.Decimal(below.text) == decimal.Decimal(above.text):
            return max(below, above, key=lambda formula: len(formula.text))
    return rounded(0 if low <= 0 <= high else (low + high) / 2, 1)[1]


def with_decimal(x: Fraction | int, digits: int = _DIGITS) -> Formula:
    """x exactly and, unless it is a short integer, as a decimal too.

    >>> with_decimal(Fraction(7, 8)).text, with_decimal(Fraction(-1, 3)).text
    ('7/8 = 0.875', '-1/3 ≈ -0.333333')
    """
    if x.denominator == 1 and abs(x.numerator) < 10**12:
        return number(x)
    return related(number(x), *rounded(x, digits))
