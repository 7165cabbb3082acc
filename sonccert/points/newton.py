"""Newton's method along the constraints, from many points at once.

Each step is taken in the tangent space of a `Chart` and projected back, so every iterate is
feasible and the objective alone judges it. Bounds are smooth there, so a minimum on the boundary is
found as fast as any other. Steps are relative to the coordinates, so infinity is some dozens away.
"""

from collections.abc import Iterator

import numpy as np

from sonccert.deadline import Deadline
from sonccert.points.problem import LocalProblem
from sonccert.points.projection import Chart, chart, project, sizes
from sonccert.solvers.arrays import Flags, Floats

# The steps that are tried side by side: a share of the trust radius, and a multiple of Newton's
# step. Three times that step is right for a minimum as flat as x⁴.
_SHARES = np.array([1, 1, 1 / 4, 1 / 30])[:, None, None]
_MULTIPLES = np.array([1, 3, 1, 1 / 4])[:, None, None]
_FARTHEST = 1e30


def descend(
    problem: LocalProblem, points: Floats, deadline: Deadline, steps: int, free: Flags | None = None
) -> Iterator[Floats]:
    """The feasible points after each step, until none moves. Only `free` coordinates do."""
    free = np.ones(points.shape, bool) if free is None else free
    radii = np.full(len(points), 0.5)
    moving = np.arange(len(points))
    for _ in range(steps):
        if not len(moving):
            return
        deadline.check()
        points = points.copy()
        with np.errstate(all="ignore"):
            points[moving], radii[moving] = _step(
                problem, points[moving], free[moving], radii[moving], deadline
            )
        moving = moving[radii[moving] > 1e-10]
        yield points


def _step(
    problem: LocalProblem, points: Floats, free: Flags, radii: Floats, deadline: Deadline
) -> tuple[Floats, Floats]:
    """The next points and trust radii. A radius of 0 means that there is nothing left to gain."""
    count, size = points.shape
    here = chart(problem, points, free)
    state = problem.function.run(points)
    values, noise = problem.function.values(state)[:, 0], problem.function.errors(state)[:, 0]
    gradients, hessians = _model(problem, points, here, problem.function.jacobians(state)[:, 0])
    broken = ~np.isfinite(hessians.sum(axis=(1, 2)) + gradients.sum(axis=1))
    gradients[broken], hessians[broken] = 0, 0

    curvatures, axes = np.linalg.eigh(hessians)
    slopes = (gradients[:, None] @ axes)[:, 0]
    # Below this a curvature is an error of the differences.
    flat = np.abs(curvatures).max(axis=1, keepdims=True) + np.abs(slopes).max(axis=1, keepdims=True)
    flat = 1e-13 * flat + 1e-300
    limits = _SHARES * radii[:, None]
    lengths = np.clip(-_MULTIPLES * slopes / np.maximum(np.abs(curvatures), flat), -limits, limits)
    # A saddle, such as a bound that should be left, has no slope to follow.
    lengths[::2] = np.where(curvatures < -1e7 * flat, -np.copysign(limits, slopes), lengths)[::2]
    gain = -(slopes * lengths + curvatures * lengths**2 / 2).sum(axis=2).min(axis=0)
    u = (axes @ lengths[..., None])[..., 0]

    move = here.linear * u + here.quadratic * u**2
    if problem.is_logarithmic:
        move[..., :size] = (here.linear * np.expm1(u))[..., :size]
    move = move.reshape(len(u) * count, -1)
    trials = np.clip(np.tile(points, (len(u), 1)) + move[:, :size], problem.low, problem.high)
    slacks = np.maximum(np.tile(here.slacks, (len(u), 1)) + move[:, size:], 0)
    free = np.tile(free, (len(u), 1))
    trials, arrived = project(problem, trials, deadline, steps=5, free=free, slacks=slacks)
    levels = problem.function.values(problem.function.run(trials))[:, 0]
    arrived &= np.isfinite(levels) & (np.abs(trials).max(axis=1) < _FARTHEST)
    levels = np.where(arrived, levels, np.inf).reshape(len(u), count)

    # The last step gains too little to be seen, and still doubles the digits of the point.
    last = (gain <= noise) & (levels[0] <= values + noise)
    chosen = np.where(last, 0, levels.argmin(axis=0)), np.arange(count)
    better = last | (levels[chosen] < values)
    taken = np.abs(lengths).max(axis=2)
    radii = np.where(better, np.clip(3 * taken[chosen], radii / 8, 2), taken[0] / 100)
    points = np.where(better[:, None], trials.reshape(len(u), count, size)[chosen], points)
    return points, np.where(gain > noise, radii, 0)


def _model(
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
