"""The way to the nearest point that meets the constraints, by the Gauss-Newton method.

An inequality g >= 0 is the equation g = s with a slack s >= 0, so bounds are the only inequalities.
Near its bound a coordinate moves as the square of a free one. So it slows down as it comes close,
and one that lies on its bound stays there.
"""

from typing import NamedTuple

import numpy as np

from sonccert.deadline import Deadline
from sonccert.points.problem import LocalProblem
from sonccert.solvers.arrays import Flags, Floats

# What is left of a constraint: relative to its reach, and to the size of its terms.
_TOLERANCE, _OF_TERMS = 1e-13, 1e-12


class Chart(NamedTuple):
    """Local coordinates u, in which variables and slacks move by linear·u + quadratic·u².

    `residuals` are the constraints less their slacks, and `normals` their gradients in u. Both are
    divided by `reach`, which is how much a constraint changes as the variables move by their size.
    """

    linear: Floats
    quadratic: Floats
    slacks: Floats
    residuals: Floats
    normals: Floats
    reach: Floats
    jacobians: Floats

    def solve(self, right: Floats, damping: Floats | float = 0.0) -> Floats:
        """The y with normals·normalsᵀ·y = right. A ridge allows for dependent constraints."""
        gram = self.normals @ self.normals.mT
        # Where a root's slope is huge, a fixed ridge would be lost in rounding.
        ridge = (1e-14 * np.maximum(gram, 1) + damping) * np.eye(gram.shape[1])
        return np.linalg.solve(gram + ridge, right).astype(float)


def sizes(problem: LocalProblem, points: Floats) -> Floats:
    """The scale on which each coordinate moves."""
    return np.asarray(
        np.minimum(np.abs(points) + problem.least, np.maximum(problem.high - problem.low, 0))
    )


def chart(
    problem: LocalProblem, points: Floats, free: Flags, slacks: Floats | None = None
) -> Chart:
    """Only `free` coordinates move. Without `slacks`, each takes up what room there is."""
    state, first = problem.constraints.run(points), len(problem.equations)
    values = problem.constraints.values(state)
    jacobians = _finite(problem.constraints.jacobians(state))
    size = np.abs(points) if problem.is_logarithmic else sizes(problem, points)
    reach = (np.abs(jacobians) @ size[:, :, None])[:, :, 0] + 1e-100
    slacks = np.maximum(values[:, first:], 0) if slacks is None else slacks
    values[:, first:] -= slacks

    below, above = points - problem.low, problem.high - points
    room = np.hstack([np.minimum(below, above), slacks])
    side = np.hstack([np.where(below <= above, 1, -1) * free, np.ones_like(slacks)])
    size = np.hstack([size, slacks + reach[:, first:]]) + 1e-300
    root = np.sqrt(np.clip(room / size, 0, 1e30))
    unit = 1 / (2 * root + 1)
    linear, quadratic = side * size * 2 * root * unit, side * size * unit**2

    if problem.is_logarithmic:
        distances = np.where(below <= above, below, -above)
        distances = np.where(np.isfinite(distances), distances, points) * free
        linear[:, : len(problem.low)], quadratic[:, : len(problem.low)] = distances, distances / 2

    normals = np.zeros((*values.shape, linear.shape[1]))
    normals[:, :, : points.shape[1]] = jacobians
    normals[:, first:, points.shape[1] :] = -np.eye(slacks.shape[1])
    normals = _finite(normals * linear[:, None] / reach[:, :, None])
    return Chart(linear, quadratic, slacks, values / reach, normals, reach, jacobians)


def project(
    problem: LocalProblem,
    points: Floats,
    deadline: Deadline,
    *,
    steps: int = 25,
    free: Flags | None = None,
    slacks: Floats | None = None,
    margin: float = 0.0,
) -> tuple[Floats, Flags]:
    """The points moved onto the constraints, and which of them got there.

    With a `margin`, the inequalities are left that share of their reach to spare.
    """
    if len(points) > 1 and free is None and slacks is None and points.size * problem.rows > 10**6:
        # A step of all the points together would outlast the deadline.
        each = [project(problem, x[None], deadline, steps=steps, margin=margin) for x in points]
        return np.vstack([x for x, _ in each]), np.concatenate([flag for _, flag in each])
    points, count, first = points.copy(), points.shape[1], len(problem.equations)
    free = np.ones(points.shape, bool) if free is None else free
    arrived = np.full(len(points), not problem.rows)
    moving = np.flatnonzero(~arrived)
    excludes_zero = (problem.doubt < problem.least).any()
    for step in range(steps + 1):
        if not len(moving):
            break
        deadline.check()
        x = points[moving]
        here = chart(problem, x, free[moving], slacks)
        residuals = here.residuals
        if margin:
            residuals[:, first:] -= np.maximum(margin - here.slacks / here.reach[:, first:], 0)
        distance = np.abs(residuals).max(axis=1)
        arrived[moving] = distance <= _TOLERANCE
        if excludes_zero:
            terms = (np.abs(here.jacobians) @ (np.abs(x) + problem.doubt)[:, :, None])[:, :, 0]
            terms[:, first:] += here.slacks
            arrived[moving] &= (np.abs(residuals) * here.reach <= _OF_TERMS * terms).all(axis=1)
        going = ~arrived[moving] & np.isfinite(distance) & (step < steps)
        if not going.any():
            break
        damping = 0.01 * np.minimum(_finite(distance), 1)[:, None, None] ** 2
        u = -(here.solve(_finite(residuals)[:, :, None], damping).mT @ here.normals)[:, 0]
        move = here.linear * u / (np.abs(u) / 2).max(axis=1, keepdims=True, initial=1)
        least, most = 0.9 * (problem.low - x), 0.9 * (problem.high - x)
        moving = moving[going]
        points[moving] += np.clip(move[:, :count], least, most)[going]
        if slacks is not None:
            slacks = np.maximum(slacks + move[:, count:], 0.1 * slacks)[going]
    return points, arrived


def _finite(x: Floats) -> Floats:
    return np.where(np.isfinite(x), x, 0)
