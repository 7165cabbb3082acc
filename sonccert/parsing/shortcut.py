"""A short cut for what programs print: `3*x1^2*x2 - 0.5*x2 + 1`, with no bracket and no doubt.

It reads by splitting strings, with each distinct factor read once. It declines whatever it is not
sure of, and the grammar then reads the text or says what is wrong with it.
"""

import re
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from sonccert import limits
from sonccert.deadline import Deadline
from sonccert.parsing.terms import Sum, add_term, check_shape, checked, decimal

_NUMBER = r"[0-9]{1,300}+(?:\.[0-9]{0,300}+)?(?:[eE][-+]?[0-9]{1,2}+)?"
# No variable is called e here, for 2e-1 would have two readings.
_FACTOR = r"[a-df-zA-DF-Z](?:_?[0-9]{1,9}+)?(?:(?:\^|\*\*)[0-9]{1,5}+)?"
_TERM = re.compile(
    rf"\s*+([-+]?)\s*+(?:({_NUMBER})(?:/({_NUMBER}))?(?:\*(?=[a-zA-Z])|(?![^-+\s]))|(?=[a-zA-Z]))"
    rf"({_FACTOR}(?:\*{_FACTOR}){{0,2000}})?(?:/({_NUMBER}))?\s*+(?=[-+]|\Z)"
)
# "2. -x^2" may begin with the number of an item.
_ITEM = re.compile(r"\s*+[0-9]++\.\s++-\S")


def read_plain(
    text: str, variables: Sequence[str] | None, deadline: Deadline
) -> tuple[Sum, set[str]] | None:
    """The terms and variables of a plain sum of monomials; None for any other text."""
    if not text.isascii() or text.count("+") + text.count("-") > limits.MAX_TERMS:
        return None
    if not text or len(text) > limits.MAX_CHARACTERS or _ITEM.match(text):
        return None
    if "^1/" in text or any(name[0] in "eE" for name in variables or ()):
        return None
    total: Sum = {}
    names: set[str] = set()
    position = 0
    try:
        while position < len(text):
            if (match := _TERM.match(text, position)) is None:
                return None
            if match.end() >> 14 != position >> 14:
                deadline.check()
            position = match.end()
            sign, numerator, denominator, product, divisor = match.groups()
            key = sorted(map(_factor, product.replace("**", "^").split("*"))) if product else []
            powers = dict(key)
            if not names.issuperset(powers):
                names.update(powers)
                check_shape(0, len(names))
            if len(powers) < len(key) or sum(powers.values()) > limits.MAX_DEGREE:
                return None
            if 0 in powers.values():
                key = [item for item in key if item[1]]
            value = decimal(sign + (numerator or "1"))
            for below in filter(None, (denominator, divisor)):
                value = checked(Fraction(value, decimal(below)))
            add_term(total, tuple(key), value)
    except ZeroDivisionError:
        return None
    return (total, names) if variables is None or names <= set(variables) else None


@lru_cache(maxsize=4096)
def _factor(text: str) -> tuple[str, int]:
    name, _, power = text.partition("^")
    return name, int(power or 1)
