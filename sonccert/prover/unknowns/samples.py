"""Points at which to take a clause: simple ones, and those where given values make it lowest."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from sonccert.deadline import Deadline
from sonccert.evidence.unknowns.evidence import AtPoint, Consequence
from sonccert.evidence.unknowns.family import Clause
from sonccert.kernel.counterexamples import truth_at
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import (
    ZERO,
    add,
    constant,
    divide,
    multiply,
    power,
    square_root,
    subexpressions,
)
from sonccert.kernel.radicals import Number
from sonccert.kernel.relations import Relation
from sonccert.points import descent
from sonccert.points.equations import approximate
from sonccert.points.grid import random_points, simple_points
from sonccert.points.problem import LocalProblem
from sonccert.points.projection import project
from sonccert.points.rounding import exact_points
from sonccert.points.tape import Tape
from sonccert.solvers.arrays import Floats, first_of_each

# The significant digits of points, after the simple ones, which count as having none.
DIGITS = (2, 4, 7)
_SMALLEST, _LARGEST = 1e-8, 1e7


@dataclass(eq=False)
class Sample:
    """A consequence of a clause, as a `row` of floats: for each unknown, and last the constant.

    One with fewer `digits` reads better. A point becomes exact only when it is needed.
    """

    clause: int
    row: Floats
    digits: int
    consequence: Consequence | None = None
    region: "Region | None" = None
    point: Floats | None = None


class Region:
    """The points that meet one alternative of a clause's hypotheses."""

    def __init__(self, number: int, clause: Clause, facts: tuple[Relation, ...]) -> None:
        self.number, self.clause, self.facts = number, clause, facts
        self.problem = LocalProblem(clause.variables, ZERO, facts)
        self.tape = Tape(clause.variables, clause.coefficients)
        self._seen: set[bytes] = set()
        self._seed = 0

    def rows(self, points: Floats) -> Floats:
        """An entry that may be all rounding error is 0. A doubtful row is not finite."""
        with np.errstate(all="ignore"):
            state = self.tape.run(points)
            values, errors = self.tape.values(state), self.tape.errors(state)
            values = np.where(np.abs(values) <= errors, 0, values)
            is_doubtful = errors.max(axis=1) > 1e-8 * np.abs(values).max(axis=1)
        return np.where(is_doubtful[:, None], np.nan, values)

    def _feasible(self, points: Floats, deadline: Deadline, margin: float = 0.0) -> Floats:
        points = points.clip(self.problem.low, self.problem.high)
        if self.problem.rows and len(points):
            with np.errstate(all="ignore"):
                points, arrived = project(self.problem, points, deadline, steps=12, margin=margin)
            points = points[arrived]
        return points

    def samples(self, points: Floats, digits: int) -> list[Sample]:
        """Those that are new, and seem to meet the hypotheses."""
        points = points + 0.0
        points = points[np.isfinite(self.problem.assess(points).values)]
        found = []
        for point, row in zip(points, self.rows(points), strict=True):
            if point.tobytes() not in self._seen and np.isfinite(row).all():
                self._seen.add(point.tobytes())
                found.append(Sample(self.number, row, digits, region=self, point=point))
        return found

    def simple(self, count: int, deadline: Deadline) -> list[Sample]:
        grid = simple_points(self.problem.ranges, count).points[:count]
        moved = (
            self._rounded(grid[: count // 2], DIGITS[0], deadline)
            if self.problem.rows
            else grid[:0]
        )
        grid = self._distinct(grid[np.isfinite(self.problem.assess(grid).values)], np.ones(1), 12)
        return self.samples(grid, 0) + self.samples(moved, DIGITS[0])

    def lowest(
        self, values: Floats, sizes: Floats, starts: Floats, deadline: Deadline, holds: bool
    ) -> Floats:
        """Local minima of the goal, relative to its terms when the unknowns have these sizes.

        That quotient keeps its minima where all terms vanish, and where they grow without end. If
        the goal nearly `holds`, it is also minimised as it is, which keeps descent from infinity.
        """
        parts = self.clause.coefficients
        used = [k for k, part in enumerate(parts) if part != ZERO]
        goal = add(multiply([constant(Fraction(values[k])), parts[k]]) for k in used)
        size = add(power(multiply([constant(Fraction(sizes[k])), parts[k]]), 2) for k in used)
        self._seed += 1
        drawn = random_points(self.problem.low, self.problem.high, 200, self._seed)
        generator = np.random.default_rng(self._seed)
        moderate = starts[np.abs(starts).max(axis=1) < _LARGEST**0.5]
        if len(moderate):
            # What has counted so far tells the scale at which to look for more.
            centres = generator.choice(moderate, len(drawn[::2]))
            drawn[::2] = centres + np.abs(centres).max(axis=1, keepdims=True) * generator.normal(
                0, 0.4, centres.shape
            )
        drawn, found = self._feasible(drawn, deadline), [starts[:0]]
        for objective in (divide(goal, square_root(size)), *([goal] if holds else [])):
            problem = LocalProblem(self.clause.variables, objective, self.facts)
            count = 10 + len(values)
            lowest_drawn, _ = problem.by_value(drawn)
            points, _ = problem.by_value(np.vstack([starts, lowest_drawn[:count], drawn[:count]]))
            if not len(points):
                continue
            steps = list(descent.descend(problem, points, deadline, 15))
            # What runs off to infinity or to a pole is also taken on its way there.
            sizes_of = [np.abs(step).clip(1e-300) for step in (steps[-1], steps[len(steps) // 2])]
            is_running = np.abs(np.log(sizes_of[0] / sizes_of[1])).max(axis=1) > 1
            found.append(self._distinct(problem.by_value(steps[-1])[0], sizes)[: len(values) + 4])
            for step in steps[3:10:3]:
                found.append(problem.by_value(step[is_running])[0][:2])
        points = np.vstack(found)
        top = np.abs(points).max(axis=1, keepdims=True).clip(1e-300)
        return np.asarray(points * (top.clip(_SMALLEST, _LARGEST) / top))

    def _distinct(self, points: Floats, sizes: Floats, digits: int = 4) -> Floats:
        """The first of those that say nearly the same."""
        keys = np.nan_to_num(self.rows(points) * sizes)
        keys /= np.abs(keys).max(axis=1, keepdims=True) + 1e-300
        return points[first_of_each(keys, digits)]

    def near(self, points: Floats, deadline: Deadline) -> list[Sample]:
        """The points with ever more digits, and their neighbours, which give a zero its slopes."""
        if not len(points):
            return []
        top = np.abs(points).max(axis=1, keepdims=True).clip(1e-300)
        both = np.vstack([points / top, points])
        fractions = np.vectorize(lambda x: float(Fraction(x).limit_denominator(12)))(both)
        is_simple = (np.abs(fractions - both) < 0.01) & (np.abs(both) < 100)
        found = self.samples(fractions[is_simple.all(axis=1)], 0)
        axes = np.vstack([np.eye(points.shape[1]), -np.eye(points.shape[1])])
        for digits in DIGITS:
            found += self.samples(self._rounded(points, digits, deadline), digits)
            if digits < DIGITS[-1]:
                steps = np.maximum(np.abs(points), top.clip(0.1, 1) / 10) * 10.0 ** (1 - digits)
                around = (points[:, None] + steps[:, None] * axes).reshape(-1, points.shape[1])
                found += self.samples(self._rounded(around, digits + 1, deadline), digits)
        return found

    def _rounded(self, points: Floats, digits: int, deadline: Deadline) -> Floats:
        """Inside the region, and on its equations, where no digits are dropped."""
        problem = self.problem
        points = self._feasible(
            points, deadline, margin=2 * 10.0 ** (1 - digits) * bool(problem.inequalities)
        )
        if problem.equations:
            return points
        roots = np.abs(points) ** (1 / self._orders)
        least = np.minimum(roots.max(axis=1, keepdims=True), 1) * 10.0 ** (-(digits**2) // 2)
        steps = 10.0 ** (np.floor(np.log10(np.maximum(roots, least).clip(1e-40))) + 1 - digits)
        points = np.sign(points) * ((roots / steps).round() * steps) ** self._orders
        for ends, side in ((problem.low, 1), (problem.high, -1)):
            is_open = [
                float(end) in map(float, r.excluded)
                for end, r in zip(ends, problem.ranges, strict=True)
            ]
            gap = 10.0 ** (-1 - digits) * np.array(is_open)
            points = np.where(side * (points - ends) <= 0, ends + side * gap, points)
        return np.asarray(points)

    @cached_property
    def _orders(self) -> Floats:
        """A variable is taken at perfect powers, if its root multiplies an unknown."""
        orders = dict.fromkeys(self.clause.variables, 1)
        for e in subexpressions(*self.clause.coefficients[:-1]):
            if e.is_root and (name := e.operands[0].name):
                orders[name] = math.lcm(orders[name], e.number.denominator)
        return np.array(list(orders.values()), float)

    def make_exact(self, sample: Sample, deadline: Deadline) -> bool:
        """Give it an exact point nearby, and that point's row; if there is one."""
        assert sample.point is not None
        for point in self._exact(sample.point, sample.digits, deadline):
            at = Evaluator(dict(zip(self.clause.variables, point, strict=True)))
            with suppress(OverflowError):
                if all(truth_at(at, fact) for fact in self.clause.given):
                    row = self.rows(np.array([list(map(approximate, point))]))[0]
                    if np.isfinite(row).all():
                        sample.consequence, sample.row = AtPoint(self.number, point), row
                        return True
        return False

    def _exact(self, x: Floats, digits: int, deadline: Deadline) -> Iterator[tuple[Number, ...]]:
        roots = np.sign(x) * np.abs(x) ** (1 / self._orders)
        yield tuple(_short(r) ** int(k) for r, k in zip(roots.tolist(), self._orders, strict=True))
        yield tuple(map(_short, x.tolist()))
        reach, irrational = 10.0 ** -max(digits, 3) * np.abs(x).clip(_SMALLEST), []
        for point in exact_points(self.problem, x, deadline, finest=10.0 ** (-digits - 3)):
            distances = np.abs(list(map(approximate, point)) - x)
            if (distances <= reach + reach.max() / 100).all():
                if all(isinstance(coordinate, Fraction) for coordinate in point):
                    yield point
                irrational.append(point)
        yield from irrational


def _short(x: float) -> Fraction:
    """The short fraction or decimal that the float stands for."""
    simple = Fraction(x).limit_denominator(1000)
    return simple if abs(simple - Fraction(x)) <= 1e-13 * abs(x) else Fraction(f"{x:.12g}")
