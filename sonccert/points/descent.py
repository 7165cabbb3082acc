"""Local minima of a problem, in floating point: where to start, and by which method."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from sonccert import shares
from sonccert.deadline import Deadline, OutOfTime
from sonccert.kernel.expressions import (
    Expression,
    add,
    constant,
    power,
    rewriter,
    scaled,
    square_root,
    subtract,
)
from sonccert.points import tangent
from sonccert.points.grid import random_points, simple_points
from sonccert.points.problem import LocalProblem
from sonccert.points.projection import chart, project
from sonccert.solvers.arrays import Floats
from sonccert.solvers.local import minimize_in_box

# The most variables and inequalities for which Hessians are worth their cost. With twice as many,
# L-BFGS is several times as quick as Newton's method.
_MAX_NEWTON = 100
# The operations that one step of all starts together should take.
_STEP_WORK = 400_000
# Newton's method stalls at a kink, so kinks are first rounded off, by less and less.
_BLURS = (1e-2, 1e-4, 1e-6)


def starts(
    problem: LocalProblem,
    most: int,
    deadline: Deadline,
    seed: int = 0,
    hints: Sequence[ArrayLike] = (),
) -> Floats:
    """Up to `most` feasible points, or fewer if steps are slow: low simple ones and random ones."""
    size = len(problem.variables) + problem.rows
    work = problem.size * len(problem.variables) + size**3 // 10 + 10 * problem.step_size
    count = min(most, max(3, _STEP_WORK // work))
    tries = min(4 * most, max(4, _STEP_WORK // (problem.step_size + problem.size)))
    with np.errstate(all="ignore"):
        groups = [
            np.array(hints, float)
            .reshape(len(hints), len(problem.low))
            .clip(problem.low, problem.high),
            simple_points(problem.ranges, tries).points[:tries],
            random_points(problem.low, problem.high, tries, seed),
        ]
        points, arrived = project(problem, np.vstack(groups), deadline, steps=40)
    values = np.where(arrived, problem.assess(points, closure=True).values, np.inf)
    hinted, simple, drawn = np.split(np.arange(len(points)), np.cumsum(list(map(len, groups)))[:2])
    # Symmetry makes many simple points alike, and their values tell.
    simple = simple[np.unique(np.arcsinh(values[simple]).round(9), return_index=True)[1]]
    lowest = drawn[np.argsort(values[drawn])[: count // 4]]
    # A point that strict hypotheses exclude can draw most projections to itself.
    drawn = drawn[np.argsort(~problem.is_credible(points[drawn]), kind="stable")]
    order = np.concatenate([hinted, simple[: 1 + count // 4], lowest, drawn, simple])
    chosen = dict.fromkeys(order[np.isfinite(values[order])].tolist())
    return points[list(chosen)[: count + len(hints)]]


def descend(
    problem: LocalProblem, points: Floats, deadline: Deadline, steps: int
) -> Iterator[Floats]:
    """Feasible points, and then ever lower ones."""
    yield points
    if len(problem.variables) + len(problem.inequalities) > _MAX_NEWTON:
        for i in range(len(points)):
            for point in _augmented(problem, points[i], deadline, 30 * steps):
                points = np.vstack([*points[:i], point, *points[i + 1 :]])
                yield points
    elif problem.variables:
        for blur in _BLURS if problem.kinks else ():
            points = _through(problem, _smoothed(problem, blur), points, deadline)
            yield points
        for view in [problem] if problem.is_logarithmic else [problem, problem.in_logarithms()]:
            for lower in tangent.descend(view, points, deadline, steps):
                yield (points := lower)


def local_minima(
    problem: LocalProblem,
    deadline: Deadline,
    hints: Sequence[ArrayLike] = (),
    seed: int = 0,
    others: int = 40,
) -> tuple[Floats, Floats]:
    """Points and their values, the lowest first; at the deadline, those reached so far.

    Descent starts from the hints, and from at most so many `others`.
    They meet the hypotheses up to rounding, and may lie on the boundary of a strict one.
    """
    points = np.empty((0, len(problem.variables)))
    with suppress(OutOfTime):
        for lower in descend(problem, starts(problem, others, deadline, seed, hints), deadline, 80):
            points = lower
    return problem.by_value(points)


def _smoothed(problem: LocalProblem, blur: float) -> LocalProblem:
    """With sqrt(x² + blur²) for each |x|, and likewise for min and max."""
    replacements: dict[Expression, Expression] = {}

    def size(e: Expression) -> Expression:
        return square_root(add([power(e, 2), constant(Fraction(blur) ** 2)]))

    for atom in problem.kinks:
        first, *others = map(rewriter(replacements), atom.operands)
        for other in others:
            gap = scaled(1 if atom.kind == "max" else -1, [size(subtract(first, other))])
            first = scaled(Fraction(1, 2), [add([first, other, gap])])
        replacements[atom] = size(first) if atom.kind == "abs" else first
    rewrite = rewriter(replacements)
    given = [r.rewritten(rewrite) for r in problem.given]
    return LocalProblem(problem.variables, rewrite(problem.objective), given)


def _through(
    problem: LocalProblem, smooth: LocalProblem, points: Floats, deadline: Deadline
) -> Floats:
    """The points, or where descent on the smooth problem leads from them, if that is lower."""
    with np.errstate(all="ignore"):
        others = project(smooth, points, deadline)[0]
        *_, others = others, *tangent.descend(smooth, others, deadline, 20)
        others = project(problem, others, deadline)[0]
    old, new = (problem.assess(x, closure=True).values for x in (points, others))
    return np.asarray(np.where((new < old)[:, None], others, points))


def _augmented(
    problem: LocalProblem, x: Floats, deadline: Deadline, steps: int
) -> Iterator[Floats]:
    """The method of multipliers, which needs gradients alone. Each gain is yielded."""
    multipliers, penalty = np.zeros(problem.rows), 0.0
    lowest = problem.assess(x[None], closure=True).values[0]
    is_equation = np.arange(problem.rows) < len(problem.equations)
    with np.errstate(all="ignore"):
        norms = np.linalg.norm(
            chart(problem, x[None], np.ones((1, len(x)), bool)).jacobians[0], axis=1
        )
    scales = 1 / np.maximum(norms, 1)

    def pulls(state: Floats) -> Floats:
        shifted = multipliers - penalty * scales * problem.constraints.values(state)[0]
        return np.asarray(np.where(is_equation, shifted, np.maximum(shifted, 0)))

    def lagrangian(x: Floats) -> tuple[float, Floats]:
        state, limits = problem.function.run(x[None]), problem.constraints.run(x[None])
        pull = pulls(limits)
        value = problem.function.values(state)[0, 0] + pull @ pull / (2 * penalty)
        gradient = problem.function.jacobians(state)
        gradient -= problem.constraints.gradients(limits, (scales * pull)[None, None])
        return (value, gradient[0, 0]) if np.isfinite(value) else (1e300, np.zeros_like(x))

    penalty, last = 10 * max(1, abs(lowest)) / max(1, problem.rows), np.inf
    for _ in range(25):
        with np.errstate(all="ignore"):
            x = minimize_in_box(
                lagrangian, x, (problem.low, problem.high), steps, shares.PENALTY_ROUND.of(deadline)
            )
            change = pulls(problem.constraints.run(x[None])) - multipliers
            feasible, arrived = project(problem, x[None], deadline)
        value = problem.assess(feasible, closure=True).values[0]
        if arrived[0] and value < lowest:
            lowest = value
            yield feasible[0]
        if not (violation := np.abs(change).max(initial=0) / penalty) > 1e-9:
            return
        multipliers += change
        penalty, last = penalty * (10 if violation > last / 10 else 1), violation
