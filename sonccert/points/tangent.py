"""An objective along its constraints, as a model for Newton's method.

Each step is taken in the tangent space of a `Chart` and projected back, so every iterate is
feasible and the objective alone judges it. Bounds are smooth there, so a minimum on the boundary is
found as fast as any other. Steps are relative to the coordinates, so infinity is some dozens away.
"""

from collections.abc import Iterator

import numpy as np

from sonccert.deadline import Deadline
from sonccert.points import newton
from sonccert.points.problem import LocalProblem
from sonccert.points.projection import Chart, chart, project, sizes
from sonccert.solvers.arrays import Flags, Floats

_FARTHEST = 1e30


def descend(
    problem: LocalProblem, points: Floats, deadline: Deadline, steps: int, free: Flags | None = None
) -> Iterator[Floats]:
    """The feasible points after each step, until none moves. Only `free` coordinates do."""
    flags = np.ones(points.shape, bool) if free is None else free
    return newton.descend(
        lambda x, rows: _model(problem, x, flags[rows], deadline), points, deadline, steps
    )


def _model(problem: LocalProblem, points: Floats, free: Flags, deadline: Deadline) -> newton.Model:
    function, size, here = problem.function, points.shape[1], chart(problem, points, free)

    def moved(u: Floats) -> tuple[Floats, Floats]:
        move = here.linear * u + here.quadratic * u**2
        if problem.is_logarithmic:
            move[..., :size] = (here.linear * np.expm1(u))[..., :size]
        trials = np.clip(points + move[..., :size], problem.low, problem.high).reshape(-1, size)
        slacks = np.maximum(here.slacks + move[..., size:], 0).reshape(len(trials), -1)
        each_free = np.tile(free, (len(u), 1))
        trials, arrived = project(problem, trials, deadline, steps=5, free=each_free, slacks=slacks)
        levels = function.values(function.run(trials))[:, 0]
        arrived &= np.isfinite(levels) & (np.abs(trials).max(axis=1) < _FARTHEST)
        levels = np.where(arrived, levels, np.inf)
        return trials.reshape(len(u), -1, size), levels.reshape(len(u), -1)

    state = function.run(points)
    values, errors = function.values(state)[:, 0], function.errors(state)[:, 0]
    gradients, hessians = _derivatives(problem, points, here, function.jacobians(state)[:, 0])
    return newton.Model(values, errors, gradients, hessians, moved, widest_radius=2)


def _derivatives(
    problem: LocalProblem, points: Floats, here: Chart, slopes: Floats
) -> tuple[Floats, Floats]:
    """The gradient and the Hessian of the Lagrangian in the chart, on the tangent space."""
    count, size = points.shape
    gradients = np.hstack([slopes, np.zeros_like(here.slacks)])
    # The Hessian comes from differences of gradients, taken away from the nearer bound.
    nudges = np.where(points - problem.low <= problem.high - points, 1e-8, -1e-8)
    nudges *= np.minimum(sizes(problem, points), 1e3 * np.abs(points) + (points == 0)) + 1e-100
    nearby = (points[:, None] + nudges[:, :, None] * np.eye(size)).reshape(-1, size)
    others = problem.function.jacobians(problem.function.run(nearby))
    tangent = np.eye(gradients.shape[1])
    if problem.rows:
        inverse = here.solve(here.normals)
        tangent = tangent - here.normals.mT @ inverse
        multipliers = (inverse @ (gradients * here.linear)[:, :, None]).mT / here.reach[:, None]
        gradients[:, :size] -= (multipliers @ here.jacobians)[:, 0]
        gradients[:, size:] = multipliers[:, 0, len(problem.equations) :]
        state = problem.constraints.run(nearby)
        others = others - problem.constraints.gradients(state, np.repeat(multipliers, size, axis=0))
    second = (others.reshape(count, size, size) - gradients[:, None, :size]) / nudges[:, :, None]
    hessians = 2 * (gradients * here.quadratic)[:, :, None] * np.eye(gradients.shape[1])
    linear = here.linear[:, :size]
    hessians[:, :size, :size] += (second + second.mT) / 2 * linear[:, None] * linear[:, :, None]
    return ((gradients * here.linear)[:, None] @ tangent)[:, 0], tangent @ hessians @ tangent
