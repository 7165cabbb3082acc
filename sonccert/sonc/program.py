"""A problem in floating point, and the two engines that look for its best split."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from sonccert.algebra.linear import barycentric
from sonccert.algebra.rationals import log
from sonccert.deadline import Deadline, report
from sonccert.solvers.conic import Cone, solve_conic
from sonccert.sonc.covers import Covers, Flags, Floats, Simplices
from sonccert.sonc.newton import (
    Market,
    Solution,
    assess,
    central_path,
    first_prices,
    group_min,
    log_sum,
    measure,
)
from sonccert.sonc.problem import Problem

STALLED = 1e-8
_CONIC_ROUNDS = 30


class Program:
    """Terms are numbered by their places in `outer` and `inner`. Both must have a term."""

    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        self.problem, self.deadline = problem, deadline
        self.outer, self.inner = list(problem.outer), list(problem.inner)
        self.market = Market(
            np.array([log(c) for c in problem.outer.values()]),
            np.array([log(c) for c in problem.inner.values()]),
            None if problem.free is None else self.outer.index(problem.free),
        )
        self.covers = Covers(np.array(self.outer, float), np.array(self.inner, float), deadline)
        self._weights: dict[tuple[int, ...], list[Fraction] | None] = {}

    @property
    def free_prices(self) -> Floats:
        """Prices at which the cheapest simplex gives the free term the most weight."""
        prices: Floats = -1.0 * (np.arange(len(self.outer)) == self.market.free)
        return prices

    def at_infinity(self) -> Flags:
        """Which inner terms lie on a face away from the free term, and so cannot draw on it."""
        return np.asarray(self.covers.cheapest(self.free_prices).costs(self.free_prices) == 0)

    def exact_weights(self, simplices: Simplices, row: int) -> dict[int, Fraction] | None:
        """The barycentric coordinates by outer term; None if rounding has spoilt the simplex."""
        inner, members = int(simplices.inner[row]), simplices.members(row)
        if (key := (inner, *members)) not in self._weights:
            axes = np.flatnonzero(self.covers.inner[inner])
            corners = self.covers.outer[members][:, axes].astype(int).tolist()
            self._weights[key] = barycentric(corners, [self.inner[inner][i] for i in axes])
        weights = self._weights[key]
        if weights is None or any(w.numerator < 0 for w in weights):
            return None
        return {i: w for i, w in zip(members, weights, strict=True) if w}

    def solutions(self) -> Iterator[Solution]:
        """Ever better solutions. If Newton's method stalls, Clarabel tries from its best prices."""
        best = None
        for solution in self.newton_solutions():
            if best is None or solution.gap < best.gap:
                best = solution
            yield solution
        if best is not None and best.gap > STALLED:
            yield from self.conic_solutions(best.simplices, best.prices)

    def newton_solutions(self) -> Iterator[Solution]:
        start = first_prices(self.market) if self.market.free is None else self.free_prices
        first = self.covers.cheapest(start)
        for solution in central_path(self.market, first, self.covers.cheapest, self.deadline):
            report(f"splitting among {len(solution.simplices)} circuits, gap {solution.gap:.0e}")
            yield solution

    def conic_solutions(self, simplices: Simplices, prices: Floats) -> Iterator[Solution]:
        """Each round is rescaled by the last one's prices, and adds the circuits they favour."""
        best_gap, idle = math.inf, 0
        for _ in range(_CONIC_ROUNDS):
            report(f"solving a conic program on {len(simplices)} circuits")
            if (at := self._conic_round(simplices, prices)) is None:
                return
            prices = at.prices
            offers = self.covers.cheapest(prices)
            gap, _, ceiling = assess(self.market, at, offers.costs(prices))
            yield replace(at, gap=gap, ceiling=ceiling)
            best_gap, idle = (gap, 0) if gap < best_gap * 0.8 else (best_gap, idle + 1)
            if idle > 3:
                return
            lowest = group_min(simplices.costs(prices), simplices.inner, len(offers))
            simplices += offers[offers.costs(prices) < lowest - 1e-9]

    def _conic_round(self, simplices: Simplices, prices: Floats) -> Solution | None:
        """Minimise Σ c v - Σ |c_β| u (or Σ c v, with Σ |c_β| u = 1) where u_β <= Π v^λ.

        The unknowns are the factors by which v and u change.
        """
        market, size = self.market, len(prices)
        costs = simplices.costs(prices)
        least = group_min(costs, simplices.inner, len(market.inner))
        values, worth = market.outer + prices, market.inner + least
        top = max(values.max(), worth.max())
        spend, earn = np.exp(values - top) + 1e-13, np.exp(worth - top)
        columns: list[int] = []
        factors: list[float] = []
        cones: list[Cone] = []
        ends = []
        for k, (outer, weights) in enumerate(zip(simplices.outer, simplices.weights, strict=True)):
            used, inner = weights[weights > 0].tolist(), simplices.inner[k]
            columns += [*outer[weights > 0], size + inner]
            factors += [1.0] * len(used) + [math.exp(max(least[inner] - costs[k], -30))]
            cones.append(("power", [*used[:-1], 1 - sum(used[:-1])]))
            ends.append(len(columns) - 1)
        rows = list(range(len(columns)))
        if market.free is None:
            cost = np.concatenate([spend / spend.sum(), 0 * earn])
            last = (list(range(size, len(cost))), list(earn / earn.sum()))
        else:
            cost, last = np.concatenate([spend, -earn]), ([market.free], [1.0])
        entries = (rows + [len(rows)] * len(last[0]), columns + last[0], factors + last[1])
        offset = np.append(np.zeros(len(rows)), -1)
        found = solve_conic(cost, entries, offset, [*cones, ("zero", 1)], self.deadline)
        if found is None:
            return None
        prices = prices + np.log(np.maximum(found.primal[:size], 1e-8))
        split = np.maximum(-found.dual[ends] * np.array(factors)[ends], 1e-300)
        split /= np.bincount(simplices.inner, split)[simplices.inner]
        if market.free is None:
            prices -= log_sum(market.outer + prices)
        at = measure(market, simplices, split, prices, 0, -math.inf)
        margin = -at.scale if market.free is None else 0
        return measure(market, simplices, split, prices, margin, at.scale + margin - 30)
