"""Polynomials while they are read, and the limits on their size.

A monomial is sparse here, so that the cost of a term does not grow with the number of variables.
"""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TypeVar

from sonccert import limits
from sonccert.algebra.numerals import read_numeral
from sonccert.deadline import Deadline
from sonccert.errors import InputError
from sonccert.kernel.polynomial import Polynomial

Number = int | Fraction
Monomial = tuple[tuple[str, int], ...]
Sum = dict[Monomial, Number]
Power = tuple[Sum, int]

MAX_BITS = math.ceil(limits.MAX_DIGITS * math.log2(10))
# Of the tokens that it would take to write out all sums and named parts.
MAX_WRITTEN_OUT = 200_000
# Nearly all numerals are like this, and near no limit.
_SHORT_DECIMAL = re.compile(r"([-+]?[0-9]{1,100})(?:\.([0-9]{1,100}))?")
_T = TypeVar("_T")


class Refusal(InputError):
    """An operation whose result is no polynomial, or too large. The caller knows the place."""

    # The part of an expression that was being expanded.
    part: object = None


def past_limit(what: str, limit: int) -> Refusal:
    return Refusal(f"{what} is past the limit of {limit:,}")


def too_many_digits() -> Refusal:
    return past_limit("the number of digits in a coefficient", limits.MAX_DIGITS)


def checked(number: Number) -> Number:
    if max(number.numerator.bit_length(), number.denominator.bit_length()) > MAX_BITS:
        raise too_many_digits()
    return number


def check_characters(count: int) -> None:
    if count > limits.MAX_CHARACTERS:
        raise past_limit("the number of characters", limits.MAX_CHARACTERS)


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
    if short := _SHORT_DECIMAL.fullmatch(text):
        whole, decimals = short.groups("")
        return Fraction(int(whole + decimals), 10 ** len(decimals)) if decimals else int(whole)
    try:
        number = read_numeral(text, limits.MAX_DIGITS)
    except OverflowError:
        raise too_many_digits() from None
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


def paced(items: Iterable[_T], deadline: Deadline) -> Iterator[_T]:
    for count, item in enumerate(items, 1):
        if not count & 255:
            deadline.check()
        yield item


def dense(keys: Iterable[Monomial], names: Sequence[str]) -> Iterable[tuple[int, ...]]:
    place = {name: index for index, name in enumerate(names)}
    for key in keys:
        exponent = [0] * len(names)
        for name, degree in key:
            exponent[place[name]] = degree
        yield tuple(exponent)


def as_polynomial(f: Sum, names: Sequence[str], deadline: Deadline) -> Polynomial:
    check_shape(len(f), len(names))
    coefficients = [c if type(c) is Fraction else Fraction(c) for c in f.values()]
    terms = dict(zip(dense(paced(f, deadline), names), coefficients, strict=True))
    return Polynomial(tuple(names), terms)
