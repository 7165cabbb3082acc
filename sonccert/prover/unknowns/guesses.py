"""Values for `prove` to try, where the relaxations fall short: short ones near an optimum."""

import itertools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import mpmath
import numpy as np
from flint import fmpz

from sonccert.algebra.affine import Form
from sonccert.algebra.rounding import simplest_between
from sonccert.evidence.minima.evidence import magnitude
from sonccert.kernel import radicals
from sonccert.kernel.radicals import Number
from sonccert.prover.unknowns.pool import Pool
from sonccert.prover.unknowns.values import simple_fraction
from sonccert.relaxations.unknowns.solve import value_of


def simple_values(values: Sequence[Fraction], error: float) -> list[Fraction] | None:
    """The simple fractions that all of them seem to be."""
    simple = [x for x in (simple_fraction(value, error) for value in values) if x is not None]
    return simple if len(simple) == len(values) else None


def short_values(
    pool: Pool, values: Sequence[Fraction], objective: Form, loss: Fraction
) -> list[Fraction]:
    """The simplest values nearby that keep the known equations, and some room at each sample.

    They lose at most that share of the objective.
    """
    free, reference = [values[i] for i in pool.space.free[:-1]], np.array([*values, 1], float)
    least = max((abs(x) for x in free), default=Fraction(0)) / 100
    ceiling = (value := value_of(objective, values)) + loss * magnitude(value)
    for digits in range(1, 16):
        spreads = [max(abs(x), least) / 10**digits for x in free]
        short = pool.space.point(
            [simplest_between(x - d, x + d) for x, d in zip(free, spreads, strict=True)]
        )
        if value_of(objective, short) <= ceiling and pool.allows(
            np.array([*short, 1], float), reference
        ):
            break
    return short


def backed_off(
    objective: Form, best: Sequence[Fraction], inside: Sequence[Fraction], loss: Fraction
) -> list[Fraction]:
    """Between the best values and some with room, where the objective has lost so much."""
    least = value_of(objective, best)
    distance = value_of(objective, inside) - least
    share = min(Fraction(1), loss * magnitude(least) / distance) if distance > 0 else Fraction(1)
    return [x + share * (y - x) for x, y in zip(best, inside, strict=True)]


def _root(x: Fraction, degree: int, factor: Fraction) -> Number:
    """With all that can be taken out of the root."""
    sides = ((x.numerator, 1), (x.denominator, -1))
    powers = [
        (int(p), Fraction(sign * k, degree)) for n, sign in sides for p, k in fmpz(n).factor()
    ]
    return radicals.product(powers, factor)


def radical_values(values: Sequence[Fraction], error: float) -> list[Number] | None:
    """The simple fractions and radicals that all of them seem to be."""
    known = [x for x in (recognised(value, error) for value in values) if x is not None]
    return known if len(known) == len(values) else None


def recognised(x: Fraction, error: float) -> Number | None:
    simple = simple_fraction(x, error)
    if simple is not None and simple.denominator**2 * error < 1e-4:
        return simple
    return next(_radicals_near(x, error), None)


def _radicals_near(x: Fraction, error: float) -> Iterator[Number]:
    """Roots of quadratics and binomials within the error of x, and too short to be chance."""
    if not 1e-4 < abs(x) < 1e5:
        return
    spread = error * float(magnitude(x))
    for degree in (2, 3, 4, 6):
        power = abs(x) ** degree
        relative = degree * spread / float(abs(x) * max(Fraction(1), 1 / power))
        if (simple := simple_fraction(power, relative)) and simple.numerator < 1e6:
            yield _root(simple, degree, Fraction(1 if x > 0 else -1))
    largest = int((1 / (300 * error)) ** (1 / 3))
    for most in itertools.takewhile(lambda most: most <= 4 * largest, (10, 40, 160, 640, 2560)):
        found = mpmath.findpoly(
            mpmath.mpf(float(x)), 2, maxcoeff=most, tol=4 * spread, maxsteps=500
        )
        if (
            found
            and len(found) == 3
            and found[0]
            and math.prod(abs(c) + 1 for c in found) * error < 0.01
        ):
            a, b, c = map(int, found)
            if (discriminant := b * b - 4 * a * c) > 0:
                middle = Fraction(-b, 2 * a)
                size = Fraction(1 if x > middle else -1, 2 * abs(a))
                yield radicals.add([middle, _root(Fraction(discriminant), 2, size)])
                return
