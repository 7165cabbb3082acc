"""Curves to infinity and to the origin, along which to take a clause's leading coefficients."""

import itertools
import random
from collections.abc import Iterator
from fractions import Fraction

from sonccert.deadline import Deadline
from sonccert.evidence.minima.evidence import PARAMETER
from sonccert.evidence.unknowns.consequences import forms_along
from sonccert.evidence.unknowns.evidence import AlongCurve
from sonccert.evidence.unknowns.family import Clause
from sonccert.kernel.expressions import ZERO, Expression, power, scaled, variable
from sonccert.kernel.faults import Fault, TooLarge

# Coefficients and exponents of t, the plainest first.
_COORDINATES = (
    *((1, 1), (0, 0), (-1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0), (2, 0), (2, 1), (-2, 1)),
    *(
        (2, -1),
        (-2, -1),
        (1, 2),
        (-1, 2),
        (-2, 0),
        (1, -2),
        (-1, -2),
        (Fraction(1, 2), 0),
        (10, 0),
        (-10, 0),
    ),
)


def monomial_curves(
    number: int, clause: Clause, count: int, deadline: Deadline
) -> Iterator[tuple[AlongCurve, list[list[Fraction]]]]:
    """Of so many curves, those that meet the hypotheses in the end; each with its coefficients."""
    if not all(e.is_rational for e in clause.coefficients):
        return
    for curve in itertools.islice(_curves(len(clause.variables)), count):
        deadline.check()
        try:
            yield AlongCurve(number, curve), forms_along(clause, curve)
        except (Fault, TooLarge):
            continue


def _curves(dimension: int) -> Iterator[tuple[Expression, ...]]:
    """All with the plainest coordinates, and then others at random."""
    t, generator = variable(PARAMETER), random.Random(0)
    options = [scaled(c, [power(t, k)] if k else []) if c else ZERO for c, k in _COORDINATES]
    plain = max(2, min(len(options), int(150 ** (1 / max(dimension, 1)))))
    drawn = (tuple(generator.choices(options, k=dimension)) for _ in range(5_000))
    seen = set()
    for curve in itertools.chain(
        itertools.islice(itertools.product(options[:plain], repeat=dimension), 150), drawn
    ):
        if curve not in seen and any(e.variables for e in curve):
            seen.add(curve)
            yield curve
