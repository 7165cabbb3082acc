"""Counterexamples to statements: the simplest points first, then local search. Each is checked."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import TypeVar

import numpy as np

from sonccert.deadline import Deadline, report
from sonccert.kernel.counterexamples import check_counterexample
from sonccert.kernel.expressions import ZERO, Expression, absolute, add, divide
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.kernel.relations import Relation
from sonccert.kernel.statement import Statement
from sonccert.points import descent
from sonccert.points.far import far_points
from sonccert.points.grid import simple_points
from sonccert.points.isolation import isolated_points
from sonccert.points.pinning import pin
from sonccert.points.problem import Assessment, LocalProblem
from sonccert.points.projection import project
from sonccert.points.rounding import ExactPoint, exact_points, is_simple, length
from sonccert.solvers.arrays import Flags, Floats

# How many simple points the quick search tries, and the operations that it may spend on them.
_QUICK_POINTS, _QUICK_WORK = 600, 400_000
# How many times as much the thorough search does.
_THOROUGH = 40
_ROUNDS = 2
# How many points of one descent it tries to isolate.
_MAX_ISOLATED = 4

_Point = TypeVar("_Point", ExactPoint, IsolatedPoint)


def find_counterexample(
    statement: Statement, deadline: Deadline, thorough: bool = False, moves: bool = True
) -> ExactPoint | IsolatedPoint | None:
    """A simple point that `check_counterexample` accepts.

    The quick search takes milliseconds, and tries simple points alone. If it `moves`, it also
    moves them onto the equations. Only the thorough one settles for an isolated point.
    """
    refuters = [r for goal in statement.goals for r in _refuters(statement, goal, deadline)]
    searches: list[Iterator[ExactPoint | IsolatedPoint]] = [r.on_grid(1, moves) for r in refuters]
    if thorough:
        report("looking for a counterexample")
        searches += (r.on_grid(_THOROUGH) for r in refuters)
        # With as many equations as variables, descent has nowhere to go.
        searches += (r.by_isolation() for r in refuters if r.is_square)
        for seed, is_relative in itertools.product(range(_ROUNDS), (False, True)):
            searches += (r.by_descent(seed, is_relative) for r in refuters)
            searches += (r.by_isolation() for r in refuters)
            if not seed and not is_relative:
                searches += (r.checked(far_points(r.problem, deadline)) for r in refuters)
    return next(itertools.chain(*searches), None)


def _refuters(statement: Statement, goal: Relation, deadline: Deadline) -> list["_Refuter"]:
    if goal.comparison == "!=":
        return [_Refuter(statement, Relation(ZERO, ">"), (goal.negated,), deadline)]
    if goal.comparison == "=":
        halves = Relation(goal.left, ">=", goal.right), Relation(goal.left, "<=", goal.right)
        return [_Refuter(statement, half, (), deadline) for half in halves]
    return [_Refuter(statement, goal, (), deadline)]


class _Refuter:
    """The search for a point at which one inequality fails."""

    def __init__(
        self, statement: Statement, goal: Relation, more: tuple[Relation, ...], deadline: Deadline
    ) -> None:
        self.statement, self.goal, self.deadline = statement, goal, deadline
        self.problem = LocalProblem(statement.variables, goal.difference, statement.facts + more)
        self.is_strict = 0 not in goal.signs
        self.is_square = len(self.problem.equations) >= len(statement.variables)
        # Where the two sides seemed equal in vain; and how clear a failure has to be, to be tried.
        self.ties: set[tuple[float, ...]] = set()
        self.doubt = 1.0
        # Where the goal seemed to fail, and no exact point was found.
        self.unrounded: list[Floats] = []
        self.tried: set[tuple[float, ...]] = set()

    def checked(self, points: Iterable[_Point]) -> Iterator[_Point]:
        for point in points:
            self.deadline.check()
            with suppress(Fault, TooLarge):
                check_counterexample(self.statement, point)
                yield point

    def near(self, points: Iterable[Floats]) -> list[ExactPoint]:
        """For each point, the simplest counterexample near it, if there is one.

        On a true statement this is where the time goes, so each failure makes it more wary.
        """
        found = []
        for x in points:
            is_tie = not self.is_negative(self.problem.assess(x[None], closure=True))[0]
            place = tuple(x.round(5).tolist())
            if is_tie and (place in self.ties or len(self.ties) >= (50 if self.is_strict else 1)):
                continue
            if (digits := tuple(float(f"{c:.9g}") for c in x.tolist())) in self.tried:
                continue
            # Only a simple point can be hit exactly.
            rounded = exact_points(self.problem, x, self.deadline, 0, 1e-9 if is_tie else 0)
            if (point := next(self.checked(itertools.islice(rounded, 25)), None)) is not None:
                found.append(point)
                continue
            if self.problem.equations:
                self.tried.add(digits)
            if not is_tie or not self.problem.objective.variables:
                self.unrounded.append(x)
            if is_tie:
                self.ties.add(place)
            else:
                self.doubt = min(1000 * self.doubt, 1e7)
        return found

    def is_negative(self, found: Assessment) -> Flags:
        return found.values < -4 * self.doubt * found.errors - 1e-17 * (self.doubt - 1)

    def is_low(self, found: Assessment) -> Flags:
        return found.values <= 1e3 * found.errors if self.is_strict else self.is_negative(found)

    def is_close(self, found: Assessment) -> Flags:
        """Floating point cannot tell these from 0, or descent has stopped just short of it."""
        return found.values <= (1e10 if self.is_strict else 1) * found.errors

    def on_grid(self, effort: int, moves: bool = True) -> Iterator[ExactPoint]:
        problem = self.problem
        grid = simple_points(
            problem.ranges, effort * min(_QUICK_POINTS, _QUICK_WORK // problem.size)
        )
        found = problem.assess(grid.points)
        rows = np.flatnonzero(self.is_low(found))[:10].tolist()
        if effort > 1:
            # The goal may fail by less than floating point can show.
            rows += np.flatnonzero(found.values <= found.errors)[:30].tolist()
        yield from self.checked(map(grid.exact, rows))
        if (problem.equations and moves) or (problem.rows and effort > 1):
            count = effort * min(_QUICK_POINTS // 10, _QUICK_WORK // 10 // problem.step_size)
            with np.errstate(all="ignore"):
                points, arrived = project(
                    problem, grid.points[:count], self.deadline, steps=7 + effort // 4
                )
            # These points miss the constraints by more than rounding, and so may their values.
            values, errors = problem.assess(points)
            low = points[
                arrived & (values < (1e4 * errors + 1e-11) * (1 if self.is_strict else -1))
            ]
            clearest = self.lowest(low, self.is_negative)[:1]
            if effort == 1:
                low = low[np.abs(np.sin(60 * np.pi * low)).max(axis=1, initial=0) < 1e-6]
            yield from sorted(self.near([*low[:3], *clearest]), key=length)

    def relative(self) -> LocalProblem:
        """The problem with the goal divided by the size of its terms.

        Where all terms vanish together, as a form's do at 0, plain descent is drawn there.
        """
        problem = self.problem
        size = add(absolute(term) for term in _terms(problem.objective))
        return LocalProblem(problem.variables, divide(problem.objective, size), problem.given)

    def by_descent(self, seed: int, is_relative: bool) -> Iterator[ExactPoint]:
        problem = self.relative() if is_relative else self.problem
        starts = descent.starts(problem, 40, self.deadline, seed)
        if seed % 2:
            problem = problem.in_logarithms()
        found: list[ExactPoint] = []
        points, due = starts, 0
        for step, points in enumerate(descent.descend(problem, starts, self.deadline, 30)):
            # Going on makes room for a simpler point, but may also lead to a pole.
            if step >= due and len(low := self.lowest(points, self.is_negative)):
                found += self.near(low[:1])
                due = 3 * step + 2
                if any(map(is_simple, found)):
                    break
        else:
            found += self.near(self.lowest(points, self.is_negative)[:3])
        if not any(map(is_simple, found)):
            found += self.pinned(self.lowest(points, self.is_low)[:6])
        if not found and not seed:
            found += self.near(self.lowest(points, self.is_close)[:2])
        yield from sorted(found, key=length)

    def by_isolation(self) -> Iterator[IsolatedPoint]:
        points, self.unrounded = self.unrounded, []
        distinct = {tuple(x.round(5).tolist()): x for x in points}
        for x in itertools.islice(distinct.values(), _MAX_ISOLATED):
            yield from self.checked(isolated_points(self.problem, x, self.deadline, 0))

    def lowest(self, points: Floats, test: Callable[[Assessment], Flags]) -> Floats:
        """Those that pass the test, with the clearest failures and the moderate sizes first."""
        found = self.problem.assess(points, closure=True)
        rows = np.flatnonzero(test(found))
        clear = np.arcsinh(found.values[rows] / (1e3 * found.errors[rows] + 1e-200))
        return points[rows[np.argsort(clear + np.arcsinh(np.abs(points[rows])).sum(axis=1))]]

    def pinned(self, points: Floats) -> list[ExactPoint]:
        if not len(points) or points.shape[1] > 12:
            return []
        points, _ = pin(
            self.problem, points, np.ones(points.shape, bool), self.is_low, self.deadline
        )
        return self.near(np.unique(points.round(14), axis=0))


def _terms(e: Expression) -> list[Expression]:
    if e.kind in ("sum", "negative"):
        return [term for operand in e.operands for term in _terms(operand)]
    return [e]
