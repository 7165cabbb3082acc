"""Rational numbers: conversion to and from FLINT, sums, and text of any length."""

import numbers
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple, cast

from flint import arb, fmpq, fmpz


def to_fmpq(x: Fraction | int) -> fmpq:
    return fmpq(*x.as_integer_ratio())


@numbers.Rational.register
class _LowestTerms(NamedTuple):
    """`Fraction` copies a Rational as it is. Its own reduction is quadratic in the digits."""

    numerator: int
    denominator: int


def to_fraction(x: fmpq) -> Fraction:
    if x.height_bits() < 2_000:
        return Fraction(int(x.p), int(x.q))
    return Fraction(cast(Fraction, _LowestTerms(int(x.p), int(x.q))))


def sum_in_pairs(summands: list[fmpq]) -> fmpq:
    """The sum. Adding one by one is quadratic when the denominators differ."""
    if len(summands) <= 16:
        return sum(summands, fmpq())
    half = len(summands) // 2
    return sum_in_pairs(summands[:half]) + sum_in_pairs(summands[half:])


def add_up(summands: Iterable[Fraction]) -> Fraction:
    """The sum, with like denominators taken together: several times quicker than `sum`."""
    numerators: dict[int, int] = {}
    for x in summands:
        top, bottom = x.as_integer_ratio()
        numerators[bottom] = numerators.get(bottom, 0) + top
    return to_fraction(sum_in_pairs([fmpq(top, bottom) for bottom, top in numerators.items()]))


def from_ball(x: arb) -> Fraction:
    """The middle of an interval."""
    mantissa, twos = x.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(twos)


def rational_text(x: Fraction | int) -> str:
    """x as "p/q" or "p". Python's own `str` refuses integers of more than 4,300 digits."""
    return str(to_fmpq(x))


def read_integer(digits: str) -> int:
    """The value of a run of ASCII digits of any length."""
    return int(digits) if len(digits) < 600 else int(fmpz(digits))


def height(x: Fraction) -> int:
    """The bits that it takes to write x."""
    top, bottom = x.as_integer_ratio()
    return top.bit_length() + bottom.bit_length()
