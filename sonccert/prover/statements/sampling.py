"""Points that seem to meet a sequent's facts. They suggest what is worth trying to prove."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np

from sonccert.deadline import Deadline
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import ZERO, Expression
from sonccert.kernel.relations import Relation, Signs
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.statement import Statement
from sonccert.points.counterexamples import find_counterexample
from sonccert.points.descent import local_minima
from sonccert.points.grid import random_points, simple_points
from sonccert.points.problem import LocalProblem
from sonccert.points.projection import project
from sonccert.points.tape import Tape
from sonccert.solvers.arrays import Floats


class _FeasibleSet:
    """The set of points that meet some facts. Many goals have the same facts, so it is kept."""

    def __init__(self, variables: tuple[str, ...], facts: tuple[Relation, ...], count: int) -> None:
        self.problem, self.count = LocalProblem(variables, ZERO, facts), count
        self.simple = simple_points(self.problem.ranges, count).points
        self._points: Floats | None = None
        self._is_inhabited: bool | None = None

    def feasible(self, points: Floats) -> Floats:
        return points[np.isfinite(self.problem.assess(points).values)]

    def points(self, deadline: Deadline) -> Floats:
        if self._points is None:
            problem = self.problem
            drawn = np.vstack(
                [self.simple, random_points(problem.low, problem.high, self.count, 0)]
            )
            self._points = self.feasible(project(problem, drawn, deadline, margin=1e-6)[0])
        return self._points

    def is_inhabited(self, deadline: Deadline) -> bool:
        """Strict facts must hold by more than rounding, or a < b <= c <= a would have points."""

        def attempts() -> Iterator[Floats]:
            yield self.feasible(self.simple)
            few = project(self.problem, self.simple[:8], deadline, steps=8, margin=1e-6)[0]
            yield self.feasible(few)
            yield self.points(deadline)

        if self._is_inhabited is None:
            found = (points for points in attempts() if len(points))
            self._is_inhabited = any(self.problem.clearly_strict(points).any() for points in found)
        return self._is_inhabited


_region = lru_cache(maxsize=32)(_FeasibleSet)


class Samples:
    def __init__(self, sequent: Sequent, deadline: Deadline, count: int = 100) -> None:
        self.sequent, self.deadline, self.count = sequent, deadline, count
        self._minima: dict[Expression, tuple[Floats, Floats]] = {}

    @cached_property
    def _region(self) -> _FeasibleSet:
        facts = (fact.rewritten(self.sequent.definitions.resolve) for fact in self.sequent.facts)
        return _region(self.sequent.variables, tuple(facts), self.count)

    @property
    def points(self) -> Floats:
        return self._region.points(self.deadline)

    def exist(self) -> bool:
        """Whether some point seems to meet the facts. Often (1, ..., 1) does, which costs least."""
        at_ones = Evaluator(dict.fromkeys(self.sequent.variables, Fraction(1)), work=10_000)
        with suppress(OverflowError):
            if not self.sequent.definitions.values and all(map(at_ones.holds, self.sequent.facts)):
                return True
        return self._region.is_inhabited(self.deadline)

    def is_homogeneous(self, e: Expression) -> bool:
        """Whether doubling a point keeps it in the facts' set, and multiplies e by one number."""
        points = self.points[-20:]
        if not len(points) or len(self._region.feasible(2 * points)) < len(points):
            return False
        ratios = self.values([e], 2 * points)[0] / self.values([e], points)[0]
        return bool(np.isclose(ratios, np.nanmedian(ratios), rtol=1e-6).mean() > 0.7)

    def lowest(self, e: Expression) -> tuple[Floats, float]:
        """The points at which local search finds e least, and that value; 0 if it is nearly so."""
        if e not in self._minima:
            problem = LocalProblem(self.sequent.variables, e, self._region.problem.given)
            self._minima[e] = local_minima(problem, self.deadline, others=12)
        points, values = self._minima[e]
        if not len(points):
            return points, math.nan
        least = float(values[0])
        return points[values < least + 1e-8], least if abs(least) > 1e-6 else 0.0

    def values(
        self, expressions: Sequence[Expression], points: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """A row of values for each of its points, or of these; and their rounding errors."""
        resolved = list(map(self.sequent.definitions.resolve, expressions))
        tape = Tape(self.sequent.variables, resolved)
        state = tape.run(self.points if points is None else points)
        return tape.values(state), tape.errors(state)

    def signs(self, e: Expression) -> Signs:
        """Those that e clearly takes, and 0 where it is too small to tell."""
        values, errors = self.values([e])
        clear = np.abs(values) > 1e5 * errors + 1e-12
        return frozenset(map(int, np.where(clear, np.sign(values), 0).ravel()))


def seems_true(sequent: Sequent, deadline: Deadline) -> bool:
    """Whether the goal holds at the samples, and at the simplest points."""
    signs = Samples(sequent, deadline).signs(sequent.goal.difference)
    return -1 not in signs and not is_easily_refuted(sequent, deadline)


def is_easily_refuted(sequent: Sequent, deadline: Deadline) -> bool:
    resolve = sequent.definitions.resolve
    goal, facts = sequent.goal.rewritten(resolve), (r.rewritten(resolve) for r in sequent.facts)
    statement = Statement(sequent.variables, (goal,), tuple(facts))
    return find_counterexample(statement, deadline) is not None
