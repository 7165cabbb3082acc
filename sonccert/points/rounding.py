"""From a point in floating point to simple points that meet the hypotheses exactly."""

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

import numpy as np

from sonccert.algebra.rounding import simplest_between
from sonccert.deadline import Deadline
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.faults import TooLarge
from sonccert.kernel.radicals import Number, number_text
from sonccert.points.equations import Elimination, approximate, tidied
from sonccert.points.grid import Range
from sonccert.points.problem import LocalProblem
from sonccert.points.projection import project, sizes
from sonccert.points.recognition import all_recognised
from sonccert.solvers.arrays import Floats

ExactPoint = tuple[Number, ...]
_TOLERANCES = (0.4, 0.1, 0.02, *(10.0**-k for k in (3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16)))
# Past so many variables, only the plain ways to round are tried.
_FEW = 16


def length(point: ExactPoint) -> float:
    """The measure of simplicity: how long it takes to write the point, with zeros counting less."""
    text = "".join(map(number_text, point))
    return len(text) - 0.7 * text.count("0")


def is_simple(point: ExactPoint) -> bool:
    """Whether a shorter one is not worth a search."""
    return length(point) <= 4 * len(point)


def exact_points(
    problem: LocalProblem,
    x: Floats,
    deadline: Deadline,
    ceiling: float = math.inf,
    finest: float = 0.0,
) -> Iterator[ExactPoint]:
    """Feasible points ever closer to x, with the objective at most `ceiling` up to rounding.

    The last are within the relative tolerance `finest`.
    """
    seen: set[ExactPoint] = set()
    for batch in _candidates(problem, x, deadline, finest):
        fresh = sorted(dict.fromkeys(point for point in batch if point not in seen), key=length)
        seen.update(fresh)
        floats = np.array([list(map(approximate, point)) for point in fresh])
        values, errors = problem.assess(floats.reshape(len(fresh), len(x)))
        for i in np.flatnonzero(np.isfinite(values) & (values <= ceiling + errors)):
            deadline.check()
            at = Evaluator(dict(zip(problem.variables, fresh[i], strict=True)))
            with suppress(OverflowError):
                if all(map(at.holds, problem.facts)):
                    yield fresh[i]


def _candidates(
    problem: LocalProblem, x: Floats, deadline: Deadline, finest: float
) -> Iterator[list[ExactPoint]]:
    equations, pivots = None, []
    if problem.equations:
        with suppress(TooLarge, ZeroDivisionError), np.errstate(all="ignore"):
            equations = Elimination(problem, x, deadline)
            pivots = list(dict.fromkeys(equations.pivots()))[: 3 if len(x) <= _FEW else 1]
    is_small = len(x) <= 10 * _FEW
    top = np.abs(x).max(initial=0)
    tried: set[ExactPoint] = set()
    for tolerance in (t for t in _TOLERANCES if t >= finest):
        deadline.check()
        # Relative to the largest coordinate or to 1, which finds zeros; and relative to each.
        rounded = [
            round_point(problem, x, tolerance, least)
            for least in {min(top, 1), 1, 0}
            if is_small or least == 1
        ]
        inner = moved_inside(problem, x, tolerance, deadline)
        rounded += (
            round_point(problem, y, tolerance / 4, least)
            for y in inner
            for least in ((0.1, 0) if is_small else (0.1,))
        )
        if top and len(x) <= _FEW and not problem.equations:
            rounded.append(round_point(problem, x / top, tolerance, 1))
        rounded = [point for point in dict.fromkeys(rounded) if point not in tried]
        tried.update(rounded)
        batch: list[ExactPoint] = list(rounded)
        with suppress(OverflowError, TooLarge):
            if equations is not None:
                batch += (equations.solve_for(some, point) for point in rounded for some in pivots)
                if top and len(x) <= _FEW and len(problem.equations) == 1:
                    for y in (x, *inner):
                        ray = [round_within(Range(), c / top, tolerance / 4, 0) for c in y]
                        batch.append(equations.along(ray))
        if tolerance == 0.02 and len(x) <= _FEW:
            # A minimiser may have only eight digits right, which is enough for a shorter number.
            values = [Fraction(c if abs(c) > 1e-6 else 0) for c in x.tolist()]
            known = (all_recognised(values, error, chance=1e-3) for error in (1e-10, 2e-8))
            batch += (tuple(map(tidied, point)) for point in known if point)
        yield batch


def round_within(allowed: Range, x: float, tolerance: float, least: float) -> Fraction:
    """A simple number in the range, within tolerance·max(|x|, least) of x, if there is one."""
    exact, spread = Fraction(x), Fraction(tolerance * max(abs(x), least))
    low, high = exact - spread, exact + spread
    ends = [end for end in allowed.ends if low <= end <= high and end in allowed]
    for gap in allowed.excluded:
        if gap != exact:
            half = (gap + exact) / 2
            low, high = (max(low, half), high) if gap < exact else (low, min(high, half))
    options = [*ends, simplest_between(low, high)]
    if (width := float(high - low)) > 1e-300:
        for tens in (1, 0):
            unit = Fraction(10) ** (math.floor(math.log10(width)) + tens)
            options += [y for y in [round((low + high) / 2 / unit) * unit] if low <= y <= high]
    options = [y for y in options if y in allowed] or [exact]
    return min(options, key=lambda y: (length((y,)), abs(y - exact)))


def round_point(
    problem: LocalProblem, x: Floats, tolerance: float, least: float
) -> tuple[Fraction, ...]:
    pairs = zip(problem.ranges, x.tolist(), strict=True)
    return tuple(round_within(allowed, c, tolerance, least) for allowed, c in pairs)


def moved_inside(
    problem: LocalProblem, x: Floats, margin: float, deadline: Deadline
) -> list[Floats]:
    """x with room to spare in each inequality, if it has none; and off what is excluded."""
    size = sizes(problem, x[None])[0]
    low, high = (
        np.array([end is not None and end in r.excluded for r, end in pairs]) * size * margin
        for pairs in ([(r, r.low) for r in problem.ranges], [(r, r.high) for r in problem.ranges])
    )
    points = np.clip(x, problem.low + low, problem.high - high)[None]
    if not np.isfinite(problem.assess(points).values[0]) or margin > 0.01:
        shift = margin * size * np.cos(2.4 * np.arange(len(x)))
        points = np.vstack([points, np.clip(x + shift, problem.low + low, problem.high - high)])
    with np.errstate(all="ignore"):
        points = project(problem, points, deadline, steps=6, margin=margin)[0]
    return [y for y in points if (y != x).any() and np.isfinite(y).all()]
