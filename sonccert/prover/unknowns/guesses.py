"""Values for `prove` to try, where the relaxations fall short: short ones near an optimum."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from sonccert.algebra.affine import Form
from sonccert.algebra.rounding import simplest_between
from sonccert.evidence.minima.evidence import magnitude
from sonccert.points.recognition import simple_fraction
from sonccert.prover.unknowns.pool import Pool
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
