"""Simple points of a set of low points: one coordinate after another is fixed at a simple value."""

from collections.abc import Callable

import numpy as np

from sonccert.deadline import Deadline
from sonccert.points import tangent
from sonccert.points.problem import Assessment, LocalProblem
from sonccert.points.projection import project
from sonccert.points.rounding import round_within
from sonccert.solvers.arrays import Flags, Floats

_TOLERANCES = (0.5, 0.15, 0.03)


def pin(
    problem: LocalProblem,
    points: Floats,
    free: Flags,
    is_low: Callable[[Assessment], Flags],
    deadline: Deadline,
) -> tuple[Floats, Flags]:
    """The points, still low, and which coordinates could not be fixed.

    A value is kept if the other free coordinates can make up for it. So a curve of zeros gives a
    point that is an isolated zero of the coordinates left free.
    """
    points, free = points.copy(), free.copy()
    for i, allowed in enumerate(problem.ranges):
        options = dict.fromkeys(
            (row, float(round_within(allowed, points[row, i], tolerance, 0.01)))
            for row in np.flatnonzero(free[:, i]).tolist()
            for tolerance in _TOLERANCES
        )
        if not options:
            continue
        rows = np.array([row for row, _ in options])
        trials, unfixed = points[rows], free[rows]
        trials[:, i], unfixed[:, i] = [value for _, value in options], False
        with np.errstate(all="ignore"):
            trials, arrived = project(problem, trials, deadline, steps=10, free=unfixed)
        rows, trials, unfixed = rows[arrived], trials[arrived], unfixed[arrived]
        *_, trials = trials, *tangent.descend(problem, trials, deadline, 14, unfixed)
        for j in np.flatnonzero(is_low(problem.assess(trials, closure=True)))[::-1]:
            points[rows[j]], free[rows[j]] = trials[j], unfixed[j]
    return points, free
