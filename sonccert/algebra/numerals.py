"""Numbers as people write them, read exactly."""

import math
import numbers
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from flint import fmpq

from sonccert.algebra.rounding import simplest_between
from sonccert.errors import InputError
from sonccert.kernel.rationals import read_integer, to_fraction
from sonccert.limits import MAX_DIGITS

MAX_NUMBER_LENGTH = 1_000

_NUMERAL = re.compile(
    r"([-+]?)(?=\.?[0-9])([0-9]*+)"
    r"(?:/([0-9]+)|\.?([0-9]*+)(?:(?:[eE]|\*\^)([-+]?)0*([0-9]+))?)"
)


def exact(x: int | Fraction) -> int | Fraction:
    return x.numerator if x.denominator == 1 else x


def read_numeral(text: str, longest: int) -> int | Fraction:
    """The value of "p/q" or of a decimal; or ValueError, OverflowError or ZeroDivisionError.

    >>> read_numeral("6/4", 9), read_numeral("1.5*^-3", 9), read_numeral("2e3", 9)
    (Fraction(3, 2), Fraction(3, 2000), 2000)
    """
    if not (match := _NUMERAL.fullmatch(text)):
        raise ValueError(text)
    sign, whole, divisor, part, exponent_sign, exponent = match.groups("")
    shift = int(exponent_sign + (exponent[:10] or "0")) - len(part)
    if max(len(whole) + len(part), len(divisor), abs(shift)) > longest:
        raise OverflowError(text)
    top = read_integer(whole + part) * (-1 if sign == "-" else 1)
    if divisor:
        return to_fraction(fmpq(top, read_integer(divisor)))
    return top * 10**shift if shift >= 0 else Fraction(top, 10**-shift)


def read_number(value: object, role: str, longest: int = MAX_NUMBER_LENGTH) -> int | Fraction:
    """An integer, fraction or decimal, as a Python number or as text.

    A float stands for the decimal that it prints as or, if that has been cut off, for the
    simplest fraction that it rounds.

    >>> read_number("6/4", "weight"), read_number(0.2, "weight"), read_number(1 / 3, "weight")
    (Fraction(3, 2), Fraction(1, 5), Fraction(1, 3))
    """
    if type(value) is int and value.bit_length() < longest:
        return value
    too_long = InputError(f"a {role} has more than {longest:,} digits")
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        top, bottom = int(value.numerator), int(value.denominator)
        if max(top.bit_length(), bottom.bit_length()) > longest * math.log2(10):
            raise too_long
        return top if bottom == 1 else Fraction(top, bottom)
    if not isinstance(value, str | numbers.Real | Decimal):
        raise InputError(f"a {role} must be a number, not a {type(value).__name__}")
    if len(text := str(value).strip().replace("−", "-")) > longest:
        raise too_long
    try:
        number = read_numeral(text, 2 * longest)
    except OverflowError:
        raise too_long from None
    except ZeroDivisionError:
        raise InputError(f"the {role} {text[:40]!r} divides by zero") from None
    except ValueError:
        cause = "is not an integer, a fraction or a decimal"
        raise InputError(f"the {role} {text[:40]!r} {cause}") from None
    digits = sum(map(str.isdigit, text.partition("e")[0]))
    if isinstance(value, float) and number.denominator > 1 and digits > 15:
        error = Fraction(math.ulp(value))
        number = simplest_between(number - error, number + error)
    return exact(number)


def check_denominators(values: Iterable[int | Fraction], role: str) -> None:
    """Refuse numbers that, each short enough, would be enormous over their common denominator."""
    common = 1
    for denominator in {x.denominator for x in values}:
        if (common := math.lcm(common, denominator)).bit_length() > MAX_DIGITS * math.log2(10):
            raise InputError(f"the {role}s' common denominator has more than {MAX_DIGITS:,} digits")
