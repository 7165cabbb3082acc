"""The weights of a geometric mean as users give them, and the proportion that they stand for."""

import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import islice

from sonccert.algebra.numerals import check_denominators, read_number
from sonccert.algebra.rounding import primitive, simplest_between
from sonccert.errors import InputError
from sonccert.kernel.rationals import rational_text
from sonccert.limits import MAX_VARIABLES

_BRACKETS = {"[": "]", "(": ")", "{": "}"}
# By a float's bytes: the bits after its leading one, and the decimal digits that it always keeps.
_FLOATS = {2: (10, 3), 4: (23, 6), 8: (52, 15)}
# A weight may have been through a few operations, such as a division by the sum.
_ROUNDINGS = 4
# At most this share of all floats pass for a simple proportion by chance.
_CHANCE = Fraction(1, 20)


def _words(text: str) -> list[str]:
    text = text.strip()
    listed = len(text) > 1 and _BRACKETS.get(text[0]) == text[-1]
    text = text[1:-1].strip() if listed else text
    if re.search(r"\d,\d", text) and re.search(r"[^,\s]\s+[^,\s]|;" if listed else r"[\s;]", text):
        raise InputError(
            "a comma between digits has two readings here: write decimals with a point, "
            "and separate the weights by spaces"
        )
    words = re.finditer(r"""(["'])([^"',\s]+)\1|[^,;\s]+""", text)
    return [word[2] or word[0] for word in islice(words, MAX_VARIABLES + 1)]


def _rounding(weight: object) -> Fraction:
    """The relative error of a float that uses all its digits, and so has been rounded; else 0."""
    if not isinstance(weight, numbers.Real) or isinstance(weight, numbers.Rational):
        return Fraction(0)
    bits, digits = _FLOATS.get(getattr(weight, "itemsize", 8), _FLOATS[8])
    printed = str(weight).partition("e")[0].replace(".", "").strip("0")
    return Fraction(len(printed) >= digits and not float(weight).is_integer(), 2**bits)


def _simple_proportion(given: Sequence[object]) -> tuple[int, ...] | None:
    """Small integers that rounded floats are in proportion to, if there are any."""
    if not (error := _ROUNDINGS * max(map(_rounding, given))):
        return None
    values = [Fraction(read_number(str(weight), "weight")) for weight in given]
    largest = max(values)
    ratios = [simplest_between(x / largest - error, x / largest + error) for x in values]
    whole = primitive(ratios)
    same_zeros = list(map(bool, whole)) == list(map(bool, values))
    return whole if same_zeros and max(whole) ** 2 * error <= _CHANCE else None


def read_weights(weights: object) -> tuple[int, ...]:
    """The coprime integers in the proportion of the weights.

    >>> read_weights(["1/2", 0, 0.25]), read_weights("[8, 6, 4]")
    ((2, 0, 1), (4, 3, 2))
    >>> read_weights([x / (0.9 + 0.8 + 0.7) for x in (0.9, 0.8, 0.7)])
    (9, 8, 7)
    """
    if isinstance(weights, str):
        weights = _words(weights)
    if not isinstance(weights, Iterable) or isinstance(weights, Mapping | set | frozenset | bytes):
        raise InputError(f"the weights must be a list of numbers, not a {type(weights).__name__}")
    if len(given := list(islice(weights, MAX_VARIABLES + 1))) > MAX_VARIABLES:
        raise InputError(f"there are more than {MAX_VARIABLES:,} weights")
    values = [read_number(weight, "weight") for weight in given]
    for value in values:
        if value < 0:
            raise InputError(f"the weight {rational_text(value)} is negative")
    if not any(values):
        raise InputError("at least one weight must be positive")
    if simple := _simple_proportion(given):
        return simple
    check_denominators(values, "weight")
    return primitive(values)
