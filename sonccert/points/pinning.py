"""Simple points of a set of low points: one coordinate after another is fixed at a simple value."""

from collections.abc import Callable

import numpy as np

from sonccert.deadline import Deadline
from sonccert.points import newton
from sonccert.points.problem import Assessment, Problem
from sonccert.points.projection import project
from sonccert.points.rounding import round_within
from sonccert.solvers.arrays import Flags, Floats

_TOLERANCES = (0.5, 0.15, 0.03)


def pin(
    problem: Problem,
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
        trials, loose = points[rows], free[rows]
        trials[:, i], loose[:, i] = [value for _, value in options], False
        with np.errstate(all="ignore"):
            trials, arrived = project(problem, trials, deadline, steps=10, free=loose)
        rows, trials, loose = rows[arrived], trials[arrived], loose[arrived]
        *_, trials = trials, *newton.descend(problem, trials, deadline, 14, loose)
        for j in np.flatnonzero(is_low(problem.assess(trials, closure=True)))[::-1]:
            points[rows[j]], free[rows[j]] = trials[j], loose[j]
    return points, free
