"""The exchange method: solve for the samples so far, and sample again where those values fail.

Its linear programs bound the objective from the other side, or show that no values exist. Where no
more failures are found, its values are a guess at a solution.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from sonccert.algebra.affine import Form
from sonccert.deadline import Deadline, report
from sonccert.evidence.unknowns.checker import check_other_side
from sonccert.evidence.unknowns.evidence import Combination, OtherSide
from sonccert.evidence.unknowns.family import Family
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import Expression, constant, subtract
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.points.tape import to_float
from sonccert.prover.unknowns.pool import LIMITS, Pool, Vertex
from sonccert.prover.unknowns.samples import DIGITS, Region
from sonccert.solvers.arrays import Floats

# Relative to the terms of a goal, a value below this is a failure.
_FAILURE = -1e-10
_WIDEST = 1e6
_CURVES = 260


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
        self, values: Floats, sizes: Floats, vertex: Vertex | None, deadline: Deadline
    ) -> bool:
        """Add the points where the values do worst. Returns whether they fail at one."""
        fails = False
        tight = [sample for sample, _ in vertex.signed[: vertex.support + 5]] if vertex else []
        for region in self.pool.regions:
            starts = [s.point for s in tight if s.region is region and s.point is not None]
            known = np.vstack([self.minima(region), *starts])
            signs = (1, -1) if region.clause.goal.comparison == "=" else (1,)
            points = np.vstack([region.lowest(s * values, sizes, known, deadline) for s in signs])
            self._minima[region] = points = points[: len(values) + 4]
            for new in region.near(points, deadline):
                self.pool.samples.append(new)
                margin = new.row @ values / (np.abs(new.row * sizes).max() + 1e-300)
                fails |= bool(min(sign * margin for sign in signs) < _FAILURE)
        return fails

    def refutation(self, rounds: int, curves: bool, deadline: Deadline) -> OtherSide | None:
        """Evidence that no values exist. On the way it learns equations that all values meet."""
        report("looking for points at which no values will do")
        if curves:
            self.pool.include_curves(_CURVES, deadline)
        radius = 4.0
        while rounds > 0:
            for digits in (0, DIGITS[-1], *([LIMITS] * curves)):
                vertex = self._exact_vertex(None, None, radius, digits, deadline, below=1e-9)
                if vertex and vertex.is_free and vertex.value < 1e-9:
                    last, total = self.pool.combination(vertex, None, deadline) or ((), None)
                    if last and (other_side := self._checked(last, [])):
                        return other_side
                    if last and total == constant(0) and self.pool.force(last):
                        if self.pool.space.is_empty:
                            return self._checked((), [])
                        break
            else:
                if vertex is None or (vertex.value < 1e-9 and not vertex.is_free):
                    if (radius := radius * 30) < _WIDEST:
                        continue
                    radius /= 30
                rounds -= 1
                if vertex is None:
                    return None
                sizes = np.maximum(vertex.sizes, np.abs(vertex.values))
                if not self.sample(vertex.values, sizes, vertex, deadline):
                    self.inside = vertex.values
                    return None
        return None

    def bounds(
        self, centre: Sequence[Fraction] | None, enough: float, rounds: int, deadline: Deadline
    ) -> Iterator[LowerBound]:
        """Until one is within `enough` of the objective at the centre, which seems optimal."""
        report("looking for points that bound the objective")
        middle = None if centre is None else np.array([*map(to_float, centre), 1])
        aim = np.inf if middle is None else middle @ list(map(to_float, self.objective)) - enough
        radius, vertex = 10.0, None
        for turn in range(rounds + 1):
            vertex = self.pool.vertex(self.objective, middle, radius, LIMITS, deadline)
            if vertex is None or not vertex.is_free:
                radius = min(radius * 10, _WIDEST)
            if vertex is None:
                continue
            if vertex.is_free and vertex.value >= aim:
                break
            if turn == 0 and middle is not None:
                self.sample(middle, vertex.sizes, None, deadline)
                continue
            sizes = np.maximum(vertex.sizes, np.abs(vertex.values) * (middle is None))
            query = (
                vertex.values
                if middle is None or turn % 2 == 0
                else (9 * middle + vertex.values) / 10
            )
            if (
                turn < rounds
                and not self.sample(query, sizes, vertex, deadline)
                and query is vertex.values
            ):
                self.seems_unbounded = not vertex.is_free and radius == _WIDEST
                if vertex.is_free or self.seems_unbounded:
                    break
        if vertex is not None and vertex.is_free:
            self.best = vertex.values
            yield from self._exact_bounds(vertex, middle, radius, enough, deadline)

    def _exact_bounds(
        self, best: Vertex, middle: Floats | None, radius: float, enough: float, deadline: Deadline
    ) -> Iterator[LowerBound]:
        """From the simplest samples that do about as well as all of them."""
        middle = best.values if middle is None else middle
        for digits in (0, *DIGITS, LIMITS):
            vertex = self.pool.vertex(self.objective, middle, radius, digits, deadline)
            if vertex is None or not vertex.is_free or vertex.value < best.value - enough:
                continue
            vertex = self._exact_vertex(
                self.objective, middle, radius, digits, deadline, first=vertex
            )
            if vertex and (found := self.pool.combination(vertex, self.objective, deadline)):
                least = subtract(constant(self.pool.space.restricted(self.objective)[-1]), found[1])
                yield LowerBound(OtherSide(found[0], tuple(self.pool.forcing)), least)
                low = (Evaluator({}).enclosure(least) or (-np.inf,))[0]
                if low >= best.value - 2 * enough:
                    return

    def _exact_vertex(
        self,
        objective: Form | None,
        middle: Floats | None,
        radius: float,
        digits: int,
        deadline: Deadline,
        below: float = np.inf,
        first: Vertex | None = None,
    ) -> Vertex | None:
        """Solved again while making its samples exact moves them, if its value is `below`."""
        vertex = first or self.pool.vertex(objective, middle, radius, digits, deadline)
        for _ in range(12):
            if vertex is None or not vertex.is_free or vertex.value >= below:
                break
            if self.pool.make_exact(
                [sample for sample, _ in vertex.signed[: vertex.support]], deadline
            ):
                break
            vertex = self.pool.vertex(objective, middle, radius, digits, deadline)
        return vertex

    def _checked(self, last: Combination, bounds: list[Fraction]) -> OtherSide | None:
        other_side = OtherSide(last, tuple(self.pool.forcing))
        return leanest(self.family, other_side, bounds)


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
    for place in reversed(range(len(forcing))):
        if holds(fewer := forcing[:place] + forcing[place + 1 :]):
            forcing = fewer
    return OtherSide(other_side.last, tuple(forcing))
