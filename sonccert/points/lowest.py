"""A simple point that meets the hypotheses exactly, and at which an objective is low."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from sonccert.deadline import Deadline
from sonccert.kernel.expressions import Expression
from sonccert.kernel.relations import Relation
from sonccert.points.descent import local_minima
from sonccert.points.problem import LocalProblem
from sonccert.points.rounding import ExactPoint, exact_points, length
from sonccert.solvers.arrays import Floats


def lowest_point(
    variables: Sequence[str],
    objective: Expression,
    given: Iterable[Relation],
    deadline: Deadline,
    tolerance: float = 1e-9,
    hints: Sequence[ArrayLike] = (),
) -> ExactPoint | None:
    """Within tolerance·max(1, |m|) of the least value m that local search finds, if that can be.

    None if no feasible point was found. The search also starts from the hints.
    """
    problem = LocalProblem(variables, objective, given)
    points, values = local_minima(problem, deadline.share(0.7), hints)
    return simplest_point(problem, points, values, deadline, tolerance) if len(points) else None


def simplest_point(
    problem: LocalProblem, points: Floats, values: Floats, deadline: Deadline, tolerance: float
) -> ExactPoint | None:
    """The same from local minima that have been found, the lowest first."""
    variables = problem.variables
    scale, few = max(1.0, abs(values[0])), 4 if len(variables) < 50 else 1
    # Of the points that are as good as the best, those nearest to small integers come first.
    best = np.flatnonzero(values <= values[0] + tolerance * scale / 2)
    roughness = np.abs(np.sin(12 * np.pi * points[best])) + np.abs(points[best]) / 1000
    best = best[np.argsort(roughness.sum(axis=1))][:few]
    others = np.unique(np.arcsinh(values).round(6), return_index=True)[1]
    for slack, rows in ((tolerance, best), (1e3 * tolerance, others[:few]), (math.inf, others)):
        found = []
        for row in rows:
            ceiling = values[row] + min(slack, 1e6 * tolerance) * scale
            if (
                point := next(exact_points(problem, points[row], deadline, ceiling), None)
            ) is not None:
                found.append(point)
            if found and (slack > tolerance or length(found[-1]) <= 4 * len(variables)):
                break
        if found:
            return min(found, key=length)
    return next((point for x in points[:few] for point in exact_points(problem, x, deadline)), None)
