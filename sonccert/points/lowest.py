"""From local minima in floating point to a low point that is shown to meet the hypotheses."""

import numpy as np

from sonccert.deadline import Deadline
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.points.isolation import isolated_points
from sonccert.points.problem import LocalProblem
from sonccert.points.rounding import ExactPoint, exact_points, is_simple, length
from sonccert.solvers.arrays import Floats, first_of_each

# How many different values are tried, from the lowest up.
_LEVELS = 6


def lowest_point(
    problem: LocalProblem, points: Floats, values: Floats, deadline: Deadline, tolerance: float
) -> ExactPoint | IsolatedPoint | None:
    """A simple point within tolerance·max(1, |m|) of the least value m that has one nearby.

    `points` and `values` are those of `local_minima`. The lowest of them may have no feasible point
    nearby, as where it has slid to a place that a strict hypothesis excludes.
    """
    if not problem.variables:
        return next(exact_points(problem, points[0], deadline), None) if len(points) else None
    few = 4 if len(problem.variables) < 50 else 1
    firsts = np.unique(np.arcsinh(values).round(6), return_index=True)[1]
    for first in firsts[:_LEVELS]:
        slack = tolerance * max(1.0, abs(values[first]))
        # Of the points that are equally low, those nearest to small integers come first.
        level = points[(values[first] <= values) & (values <= values[first] + slack / 2)]
        roughness = np.abs(np.sin(12 * np.pi * level)) + np.abs(level) / 1000
        level = level[np.argsort(roughness.sum(axis=1))]
        level = level[first_of_each(level, 5)][:few]
        for ceiling in (values[first] + slack, values[first] + 1e3 * slack):
            if (point := _feasible_near(problem, level, deadline, ceiling)) is not None:
                return point
            level = level[:1]
    return _feasible_near(problem, points[:few], deadline, np.inf)


def _feasible_near(
    problem: LocalProblem, points: Floats, deadline: Deadline, ceiling: float
) -> ExactPoint | IsolatedPoint | None:
    """One that radicals spell is preferred."""
    found: list[ExactPoint] = []
    for x in points:
        if (point := next(exact_points(problem, x, deadline, ceiling), None)) is not None:
            found.append(point)
            if is_simple(point):
                break
    if found:
        return min(found, key=length)
    return next((p for x in points for p in isolated_points(problem, x, deadline, ceiling)), None)
