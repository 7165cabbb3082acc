"""A step of AM-GM as a circuit polynomial: the bases in which its terms are monomials.

Its terms may have roots, denominators and factors of either sign. For a/b + b/a >= 2 the bases are
a and b, after multiplying by a·b; for x + 1 >= 2·sqrt(x) the base is sqrt(x).
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from sonccert.kernel.circuits import Domain
from sonccert.kernel.expressions import (
    ONE,
    Expression,
    absolute,
    factors,
    multiply,
    negative,
    power,
    scaled,
)
from sonccert.kernel.polynomial import Polynomial, collect
from sonccert.kernel.relations import NONNEGATIVE, Signs
from sonccert.kernel.rules import MeanInequality

# A base's exponent in each outer term, and last in the inner one.
Column = list[Fraction]
# A radical coefficient is matched by moving up to this many whole powers into an outer term.
_MAX_SHIFT = 120


@dataclass(frozen=True)
class OnBases:
    """A polynomial at its bases. It should be the positive `multiplier` times an inequality."""

    polynomial: Polynomial
    bases: tuple[Expression, ...]
    domain: Domain
    multiplier: Expression = ONE


def on_own_factors(step: MeanInequality, signs: Callable[[Expression], Signs]) -> Iterator[OnBases]:
    """Guesses for a step of power 1. `factors` forgets signs, so the checker must choose."""
    sizes, columns = _monomials([*step.outer, step.inner])
    for base, column in columns.items():
        if base.kind == "constant":
            _balance(base.number, column, sizes, step.weights)
    signed: dict[Expression, Column] = {}
    unknown: dict[Expression, Column] = {}
    for base, column in columns.items():
        if signs(base) <= NONNEGATIVE:
            signed[base] = column
        elif 1 not in signs(base):
            signed[negative(base)] = column
        else:
            unknown[base] = column
    real = {base: column for base, column in unknown.items() if _suits_a_real_base(column)}
    for free in (real, {}) if real else ({},):
        sizes_only = {absolute(base): k for base, k in unknown.items() if base not in free}
        for sign in (-1, 1):
            yield _polynomial([*sizes[:-1], sign * sizes[-1]], signed | sizes_only, free)


def on_roots_of_terms(step: MeanInequality) -> OnBases:
    """The sum of the outer terms less their weighted geometric mean, in a root of each term."""
    weights, count = step.weights, len(step.weights)
    degree = math.lcm(*(weight.denominator for weight in weights))
    # Equal weights need not go under the roots.
    scale = Fraction(count if len(set(weights)) == 1 else 1)
    pairs = zip(step.outer, weights, strict=True)
    bases = tuple(power(scaled(1 / (scale * w), [term]), Fraction(1, degree)) for term, w in pairs)
    terms = {
        tuple(degree * (i == j) for i in range(count)): scale * w for j, w in enumerate(weights)
    }
    terms[tuple(int(degree * w) for w in weights)] = -scale
    return OnBases(Polynomial(_names(count), terms), bases, "nonnegative")


def _monomials(terms: Sequence[Expression]) -> tuple[list[Fraction], dict[Expression, Column]]:
    """The size of each term's rational coefficient, and the exponents of the other factors."""
    sizes = [Fraction(1)] * len(terms)
    columns: defaultdict[Expression, Column] = defaultdict(lambda: [Fraction(0)] * len(terms))
    for place, term in enumerate(terms):
        for base, exponent in factors(term):
            if base.kind == "constant" and exponent.denominator == 1:
                sizes[place] *= abs(base.number) ** exponent.numerator
            else:
                columns[base][place] += exponent
    return sizes, dict(columns)


def _balance(
    number: Fraction, column: Column, sizes: list[Fraction], weights: Sequence[Fraction]
) -> None:
    """Move whole powers of a number out of the coefficients, until its exponents fit the weights.

    So x^4 + y^4 + 1 - 2·sqrt(2)·x·y is a circuit in x, y and sqrt(2), with sqrt(2)^2/2 for 1.
    """
    mean = sum(w * k for w, k in zip(weights, column, strict=False))
    for shift, place in itertools.product(range(_MAX_SHIFT), range(len(weights))):
        inner_shift = mean + shift * weights[place] - column[-1]
        if inner_shift.denominator == 1:
            for i, whole in ((place, shift), (-1, inner_shift.numerator)):
                column[i] += whole
                sizes[i] /= number**whole
            return


def _suits_a_real_base(column: Column) -> bool:
    return column[-1].denominator == 1 and all(k % 2 == 0 for k in column[:-1])


def _polynomial(
    coefficients: Sequence[Fraction],
    nonnegative: dict[Expression, Column],
    real: dict[Expression, Column],
) -> OnBases:
    bases, exponents, cleared = [], [], []
    for base, column in (nonnegative | real).items():
        lowest = min(Fraction(0), *column)
        shifted = [k - lowest for k in column]
        degree = math.lcm(*(k.denominator for k in shifted))
        # Beside a real base, a nonnegative one is the square of its root.
        if real and any(degree * k % 2 for k in shifted[:-1]):
            degree *= 2
        bases.append(power(base, Fraction(1, degree)))
        exponents.append([int(degree * k) for k in shifted])
        cleared += [power(base, -lowest)] if lowest else []
    terms = collect(
        (tuple(column[place] for column in exponents), c) for place, c in enumerate(coefficients)
    )
    polynomial = Polynomial(_names(len(bases)), terms)
    return OnBases(polynomial, tuple(bases), "real" if real else "nonnegative", multiply(cleared))


def _names(count: int) -> tuple[str, ...]:
    return tuple(f"u{i}" for i in range(1, count + 1))
