"""The exchange method: solve for the samples so far, and sample again where those values fail.

Its linear programs bound the objective from the other side, or show that no values exist. Where no
more failures are found, its values are a guess at a solution.
"""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from sonccert.algebra.affine import Form
from sonccert.deadline import Deadline, report
from sonccert.evidence.unknowns.checker import check_other_side, has_strict
from sonccert.evidence.unknowns.evidence import Combination, OtherSide
from sonccert.evidence.unknowns.family import Family
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import ZERO, Expression, constant, subtract
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.points.tape import to_float
from sonccert.prover.unknowns.pool import CURVE_DIGITS, Choice, Pool
from sonccert.prover.unknowns.samples import DIGITS, Region
from sonccert.prover.unknowns.vertices import View
from sonccert.relaxations.unknowns.solve import value_of
from sonccert.solvers.arrays import Floats

# Relative to the terms of a goal, a value below this is a failure.
_FAILURE = -1e-10
_WIDEST = 1e5
_NO_MARGIN = 1e-9
_FEW_STAGES = 8


@dataclass(frozen=True)
class LowerBound:
    """No solution has an objective below `least`, an expression in numbers."""

    other_side: OtherSide
    least: Expression


class Exchange:
    """`inside` and `best` are the latest guesses: at any solution, and at an optimal one."""

    def __init__(self, family: Family, objective: Form, deadline: Deadline) -> None:
        self.family, self.objective, self.pool = family, objective, Pool(family, deadline)
        self.inside: Floats | None = None
        self.best: Floats | None = None
        self.seems_unbounded = False
        self._minima: dict[Region, Floats] = {}

    def minima(self, region: Region) -> Floats:
        """Where the last values did worst."""
        return self._minima.get(region, np.zeros((0, len(region.clause.variables))))

    def sample(
        self, values: Floats, choice: Choice, deadline: Deadline, hold: bool = False
    ) -> bool:
        """Add the points where the values do worst. Returns whether they fail at one."""
        fails, sizes = False, np.maximum(choice.sizes, np.abs(values))
        for region in self.pool.regions:
            starts = [
                s.point for s in choice.first(5) if s.region is region and s.point is not None
            ]
            known = np.vstack([self.minima(region), *starts])
            signs = (1, -1) if region.clause.goal.comparison == "=" else (1,)
            points = np.vstack(
                [region.lowest(s * values, sizes, known, deadline, hold) for s in signs]
            )
            self._minima[region] = points
            for new in region.near(points, deadline):
                self.pool.samples.append(new)
                margin = new.row @ values / (np.abs(new.row * values).max() + 1e-300)
                fails |= bool(min(sign * margin for sign in signs) < _FAILURE)
        return fails

    def refutation(self, rounds: int, deadline: Deadline) -> OtherSide | None:
        """Evidence that no values exist. On the way it learns equations that all values meet."""
        report("looking for points at which no values will do")
        for _ in range(rounds):
            found = self._forced((CURVE_DIGITS, DIGITS[-1]), deadline)
            if not isinstance(found, Choice):
                return found
            self.pool.thin(found)
            if found.values[-1] != 1 or not self.sample(found.values, found, deadline):
                self.inside = found.values if found.values[-1] == 1 else None
                return None
        found = self._forced((DIGITS[-1],), deadline)
        return None if isinstance(found, Choice) else found

    def _forced(self, ladder: Sequence[int], deadline: Deadline) -> OtherSide | Choice | None:
        """Learn the equations that samples force. Ends in a contradiction, or the widest margin."""
        pool, choice = self.pool, None
        for digits in ladder:
            while choice := self._exact_choice(None, None, digits, deadline):
                found = choice.vertex.value < _NO_MARGIN and pool.combination(
                    choice, None, deadline
                )
                if not found:
                    break
                other_side = OtherSide(found[0], tuple(pool.forcing))
                may_refute = found[1] != ZERO or has_strict(self.family, found[0])
                if may_refute and (refutation := leanest(self.family, other_side, [])):
                    return refutation
                if found[1] != ZERO or not pool.force(found[0]):
                    break
                if pool.space.is_empty:
                    return leanest(self.family, OtherSide((), tuple(pool.forcing)), [])
        return choice

    def take_limits(self, curves: int, deadline: Deadline) -> None:
        """Finite points only come near the equations that are forced at infinity."""
        self.pool.include_curves(curves, deadline)
        self._forced((CURVE_DIGITS,), deadline)

    def bounds(
        self, centre: Sequence[Fraction] | None, enough: float, rounds: int, deadline: Deadline
    ) -> Iterator[LowerBound]:
        """Until one is within `enough` of the objective at the centre, which seems optimal."""
        report("looking for points that bound the objective")
        view = View(np.eye(len(self.objective))[-1] if self.inside is None else self.inside)
        aim = None
        if centre is not None:
            view = View(np.array([*map(to_float, centre), 1]))
            aim = to_float(value_of(self.objective, centre)) - enough
        if (found := self._exchange(view, aim, rounds, deadline)) is None:
            return
        best, view = found
        self.best = best.values
        view = replace(view, centre=best.values) if centre is None else view
        if not (yield from self._exact_bounds(view, best.vertex.value - enough, enough, deadline)):
            view = replace(view, floor=enough / max(abs(best.vertex.value), 1))
            if found := self._exchange(view, best.vertex.value - 10 * enough, 2, deadline):
                yield from self._exact_bounds(found[1], -np.inf, enough, deadline, DIGITS[-1:])

    def _exchange(
        self, view: View, aim: float | None, rounds: int, deadline: Deadline
    ) -> tuple[Choice, View] | None:
        """The last choice with a bound. With an `aim`, every other turn stays near the centre."""
        best = None
        for turn in range(rounds + 1):
            choice, own = self._widened(view, -np.inf if turn == rounds else aim, deadline)
            if choice is None:
                break
            if choice.vertex.is_free:
                best = choice, own
            if turn == rounds or (
                choice.vertex.is_free and aim is not None and choice.vertex.value >= aim
            ):
                break
            self.pool.thin(choice)
            if aim is not None and turn % 2 == 0 and not view.floor:
                share = view.radius / own.radius / 30 if turn else 0
                self.sample(
                    view.centre + share * (choice.values - view.centre), choice, deadline, True
                )
            elif not self.sample(choice.values, choice, deadline):
                self.seems_unbounded = not choice.vertex.is_free and own.radius >= _WIDEST
                if choice.vertex.is_free or self.seems_unbounded:
                    break
                view = replace(own, radius=100 * own.radius)
        return best

    def _widened(
        self, view: View, aim: float | None, deadline: Deadline
    ) -> tuple[Choice | None, View]:
        """Where the samples reach the aim only with the help of the box, in a wider one."""
        choice = self.pool.choose(self.objective, view, DIGITS[-1], deadline)
        wider = view
        while wider.radius < _WIDEST:
            if choice and (choice.vertex.is_free or aim is None or choice.vertex.value < aim):
                break
            wider = replace(wider, radius=100 * wider.radius)
            if other := self.pool.choose(self.objective, wider, DIGITS[-1], deadline):
                choice, view = other, wider
        return choice, view

    def _exact_bounds(
        self,
        view: View,
        aim: float,
        enough: float,
        deadline: Deadline,
        ladder: Sequence[int] = (0, *DIGITS),
    ) -> Generator[LowerBound, None, bool]:
        """From the simplest samples that reach the aim. Returns whether one did so exactly."""
        for digits in ladder:
            choice = self._exact_choice(self.objective, view, digits, deadline, aim)
            if choice and (found := self.pool.combination(choice, self.objective, deadline)):
                least = subtract(constant(self.pool.space.restricted(self.objective)[-1]), found[1])
                yield LowerBound(OtherSide(found[0], tuple(self.pool.forcing)), least)
                if (Evaluator({}).enclosure(least) or (-np.inf,))[0] >= aim - enough:
                    return True
        return False

    def _exact_choice(
        self,
        objective: Form | None,
        view: View | None,
        digits: int,
        deadline: Deadline,
        aim: float = -np.inf,
    ) -> Choice | None:
        """Chosen again while making its samples exact moves them. None if it misses the aim."""
        for turn in range(12):
            choice = self.pool.choose(objective, view, digits, deadline)
            if choice is None or (
                not turn and (choice.vertex.value < aim or not choice.vertex.is_free)
            ):
                return None
            has_margin = objective is None and choice.vertex.value >= _NO_MARGIN
            if has_margin or self.pool.make_exact(choice.first(), deadline):
                break
        return choice


def leanest(family: Family, other_side: OtherSide, bounds: list[Fraction]) -> OtherSide | None:
    """Without the forced equations that it does not need. None if it does not hold."""

    def holds(forcing: Sequence[Combination]) -> bool:
        try:
            check_other_side(family, OtherSide(other_side.last, tuple(forcing)), bounds)
        except (Fault, TooLarge, OverflowError):
            return False
        return True

    forcing = list(other_side.forcing)
    if not holds(forcing):
        return None
    for place in reversed(range(len(forcing) if len(forcing) <= _FEW_STAGES else 0)):
        if holds(fewer := forcing[:place] + forcing[place + 1 :]):
            forcing = fewer
    return OtherSide(other_side.last, tuple(forcing))
