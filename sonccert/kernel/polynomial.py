"""Sparse polynomials with rational coefficients."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import compress

from flint import fmpq

from sonccert.kernel.rationals import add_up, sum_in_pairs, to_fmpq, to_fraction

Exponent = tuple[int, ...]
Terms = Mapping[Exponent, Fraction]


def is_even(exponent: Exponent) -> bool:
    return math.gcd(*exponent) % 2 == 0


def dot(left: Sequence[int], right: Sequence[int]) -> int:
    return sum(a * b for a, b in zip(left, right, strict=True))


def times(left: Exponent, right: Exponent) -> Exponent:
    """The exponent of the product of two monomials."""
    return tuple(a + b for a, b in zip(left, right, strict=True))


def monomial_values(point: Sequence[Fraction], exponents: Iterable[Exponent]) -> list[fmpq]:
    """The value of each monomial at the point."""
    coordinates, one = [to_fmpq(x) for x in point], fmpq(1)
    return [
        math.prod(map(pow, compress(coordinates, exponent), filter(None, exponent)), start=one)
        for exponent in exponents
    ]


def term_order(exponent: Exponent) -> tuple[int, Exponent]:
    """The key under which terms are printed, greatest first: by degree, then lexicographic."""
    return sum(exponent), exponent


def variable_order(name: str) -> tuple[list[tuple[str, int, str]], str]:
    """The key that sorts names as people do: x2 before x10."""
    return [(text, len(index), index) for text, index in re.findall(r"(\D*)(\d*)", name)], name


def collect(terms: Iterable[tuple[Exponent, Fraction]]) -> dict[Exponent, Fraction]:
    """Add up like terms and drop those that cancel."""
    like: dict[Exponent, list[Fraction]] = {}
    for exponent, coefficient in terms:
        like.setdefault(exponent, []).append(coefficient)
    return {
        exponent: total
        for exponent, summands in like.items()
        if (total := summands[0] if len(summands) == 1 else add_up(summands))
    }


@dataclass(frozen=True)
class Polynomial:
    """Named variables, and a nonzero coefficient for each exponent vector.

    >>> f = Polynomial(("x", "y"), {(2, 0): Fraction(1), (1, 1): Fraction(-3)})
    >>> f((Fraction(1), Fraction(1, 2)))
    Fraction(-1, 2)
    """

    variables: tuple[str, ...]
    terms: Terms

    def __call__(self, point: Sequence[Fraction]) -> Fraction:
        """The exact value at a point."""
        values = zip(self.terms.values(), monomial_values(point, self.terms), strict=True)
        return to_fraction(sum_in_pairs([to_fmpq(c) * value for c, value in values]))

    def __hash__(self) -> int:
        return hash((self.variables, frozenset(self.terms.items())))


def origin(f: Polynomial) -> Exponent:
    return (0,) * len(f.variables)


def minus(f: Polynomial, constant: Fraction) -> Polynomial:
    return Polynomial(f.variables, collect([*f.terms.items(), (origin(f), -constant)]))


def dilate(f: Polynomial, power: int) -> Polynomial:
    """f with every variable raised to `power`."""
    if power == 1:
        return f
    return Polynomial(f.variables, {tuple(power * p for p in e): c for e, c in f.terms.items()})


def face(f: Polynomial, direction: Sequence[int]) -> Polynomial:
    """The terms of f on the face of its Newton polytope that lies farthest along `direction`."""
    heights = {exponent: dot(exponent, direction) for exponent in f.terms}
    top = max(heights.values(), default=0)
    return Polynomial(f.variables, {e: c for e, c in f.terms.items() if heights[e] == top})


def is_mean(
    point: tuple[int, ...], anchors: Sequence[tuple[int, ...]], weights: Sequence[Fraction]
) -> bool:
    """Whether the weights add up to 1 and combine the anchors to the point.

    >>> is_mean((1, 1), [(0, 0), (4, 0), (0, 4)], [Fraction(1, 2), Fraction(1, 4), Fraction(1, 4)])
    True
    """
    ratios = [weight.as_integer_ratio() for weight in weights]
    scale = math.lcm(*[bottom for _, bottom in ratios])
    left = [scale * x for x in (*point, 1)]
    for anchor, (top, bottom) in zip(anchors, ratios, strict=True):
        whole = top * (scale // bottom)
        for axis, x in homogeneous_support(anchor):
            left[axis] -= whole * x
    return not any(left)


@lru_cache(maxsize=2048)
def homogeneous_support(anchor: tuple[int, ...]) -> tuple[tuple[int, int], ...]:
    """The homogeneous coordinates that are not 0, by axis. Many circuits share each anchor."""
    return tuple((axis, x) for axis, x in enumerate((*anchor, 1)) if x)
