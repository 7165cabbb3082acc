"""The lowest points found so far, and from them the bound that would be enough."""

import math
import time
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from sonccert import shares
from sonccert.algebra.rounding import decimal_below
from sonccert.deadline import Deadline, OutOfTime, report
from sonccert.evidence.minima.evidence import Lowest, magnitude
from sonccert.kernel.counterexamples import evaluator
from sonccert.kernel.faults import TooLarge
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.kernel.radicals import Number
from sonccert.points.descent import local_minima
from sonccert.points.lowest import lowest_point
from sonccert.points.problem import LocalProblem
from sonccert.relaxations.program import Progress
from sonccert.solvers.arrays import Floats


class Incumbent(Progress):
    """`exact` is the best feasible point, and `rough` the best that is feasible up to rounding.

    `farthest` is the lowest to which descent has led, which may be one that is excluded.
    `bound` is the best lower bound so far. Values are shown multiplied by `sign`.
    """

    def __init__(
        self, problem: LocalProblem, tolerance: Fraction, end: Deadline, sign: int = 1
    ) -> None:
        super().__init__(end)
        self.problem, self.tolerance, self.sign = problem, tolerance, sign
        self.exact: Lowest | None = None
        self.rough: Lowest | None = None
        self.farthest: Lowest | None = None
        self.bound: Fraction | None = None
        # A value that is taken in another case of the problem, so that no higher bound is needed.
        self.ceiling: Fraction | None = None
        self._next_offer = 0.0

    def slack(self, value: Fraction) -> Fraction:
        return self.tolerance * magnitude(value)

    @property
    def lowest(self) -> Lowest | None:
        """The exact point, unless the rough one is clearly lower and not below the bound."""
        exact, rough = self.exact, self.rough
        if rough is None or (
            self.bound is not None and self.bound > rough.value + self.slack(rough.value)
        ):
            return exact
        return (
            exact if exact and exact.value <= rough.value + self.slack(rough.value) / 4 else rough
        )

    @property
    def depth(self) -> Fraction:
        """The lowest value that was seen at all, or 0."""
        return min((p.value for p in (self.farthest, self.exact) if p), default=Fraction(0))

    @property
    def is_closed(self) -> bool:
        """A bound may miss the target a little: to shorten it takes a tenth of the slack."""
        if self.bound is None or self.value is None:
            return False
        return self.bound >= self.target_for(self.value) - self.slack(self.value) / 10

    def raise_bound(self, bound: Fraction) -> None:
        self.bound = bound
        self._update_target()

    def set_ceiling(self, value: Fraction | None) -> None:
        self.ceiling = value
        self._update_target()

    def _update_target(self) -> None:
        if lowest := self.lowest:
            self.value, self.target = lowest.value, self.target_for(lowest.value)
            self.point = lowest.coordinates(self.problem.variables)
        if self.ceiling is not None and (self.value is None or self.value > self.ceiling):
            self.value, self.target = self.ceiling, self.target_for(self.ceiling)

    def target_for(self, value: Fraction) -> Fraction:
        """A part of the tolerance is kept for making the bound a short number."""
        return value - self.slack(value) * Fraction(3, 4)

    def wants(self, bound: float) -> bool:
        if self.bound is None or bound >= self.enough:
            return True
        gap = min(self.enough - float(self.bound), 1 + abs(bound))
        return bound > self.bound + gap / 100

    def tell(self, method: str, bound: float) -> None:
        ends = [max(bound, -math.inf if self.bound is None else float(self.bound))]
        ends.append(math.inf if self.value is None else float(self.value))
        low, high = sorted(self.sign * end for end in ends)
        report(f"between {low:.8g} and {high:.8g}, gap {high - low:.2g}: {method}")

    def offer(self, point: Mapping[str, float], deadline: Deadline) -> None:
        """Offers are taken up for at most a quarter of the time."""
        start = [point[name] for name in self.problem.variables]
        if (began := time.monotonic()) >= self._next_offer and all(map(math.isfinite, start)):
            self.search(shares.DESCENT_FROM_A_HINT.of(deadline), [start], others=0)
            self._next_offer = began + 4 * (time.monotonic() - began)

    def search(
        self, deadline: Deadline, hints: list[ArrayLike], others: int, seed: int = 0
    ) -> None:
        """Descend from the hints and from so many other points."""
        share = shares.DESCENT.of(deadline)
        points, values = local_minima(self.problem, share, hints, seed, others)
        if not len(points):
            return
        if self.farthest is None or values[0] < self.farthest.value:
            self.farthest = self._lowest(_decimals(points[0]), exact=False) or self.farthest
        if self.exact is not None:
            is_lower = values < float(self.exact.value - self.slack(self.exact.value) / 50)
            points, values = points[is_lower], values[is_lower]
        if not len(points):
            return
        for row in np.flatnonzero(self.problem.is_credible(points))[:1]:
            if self.rough is None or values[row] < self.rough.value:
                self.rough = self._lowest(_decimals(points[row]), exact=False) or self.rough
            elif self.exact and self.rough.value < values[0]:
                return
        with suppress(OutOfTime):
            closeness = min(1e-9, float(self.tolerance) / 100)
            point = lowest_point(self.problem, points, values, deadline, closeness)
            found = None if point is None else self._lowest(point, exact=True)
            if found and (self.exact is None or found.value < self.exact.value):
                self.exact = found
        self._update_target()

    def _lowest(self, point: tuple[Number, ...] | IsolatedPoint, exact: bool) -> Lowest | None:
        with suppress(OverflowError, TooLarge):
            if ends := evaluator(self.problem.variables, point).enclosure(self.problem.objective):
                low, value = ends
                if low != value or not exact or value.denominator > 10**40:
                    spread = min(self.slack(value) / 1000, abs(value) / 10**14)
                    value = -decimal_below(-value - (value - low), spread)
                return Lowest(point, value, exact)
        return None


def _decimals(point: Floats) -> tuple[Fraction, ...]:
    return tuple(Fraction(repr(x)) for x in point.tolist())
