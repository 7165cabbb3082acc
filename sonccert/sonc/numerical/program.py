"""A problem in floating point, and the engines that look for its best split."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import compress

import numpy as np

from sonccert.algebra.linear import barycentric
from sonccert.algebra.rounding import log
from sonccert.deadline import Deadline, report
from sonccert.solvers.arrays import Flags, Floats
from sonccert.sonc.numerical.interior_point import central_path
from sonccert.sonc.numerical.pricing import Covers, Simplices
from sonccert.sonc.numerical.primal_dual import (
    Iterate,
    Logs,
    assess,
    first_duals,
    group_min,
    measure,
)
from sonccert.sonc.numerical.relative_entropy import solve_entropy
from sonccert.sonc.problem import SplitProblem

_STALLED = 1e-8
_ROUNDS = 30


class SplitProgram:
    """Terms are numbered by their places in `outer` and `inner`. Both must have a term."""

    def __init__(self, problem: SplitProblem, deadline: Deadline) -> None:
        self.problem, self.deadline = problem, deadline
        self.outer, self.inner = list(problem.outer), list(problem.inner)
        self.logs = Logs(
            np.array([log(c) for c in problem.outer.values()]),
            np.array([log(c) for c in problem.inner.values()]),
            None if problem.free is None else self.outer.index(problem.free),
        )
        outer, inner = np.array(self.outer, float), np.array(self.inner, float)
        self.covers = Covers(outer, inner, deadline, first_duals(self.logs))
        self._fraction = cache(Fraction)

    @cached_property
    def free_duals(self) -> Floats:
        """Duals at which the cheapest simplex gives the free term the most weight."""
        duals: Floats = -1.0 * (np.arange(len(self.outer)) == self.logs.free)
        return duals

    @cached_property
    def _first(self) -> Simplices:
        """Simplices that are cheap at the first duals, and have the free term wherever one can."""
        first = self.covers.cheapest(self.free_duals, np.zeros(len(self.inner), dtype=bool))
        if self.logs.free is None or not (lacking := first.costs(self.free_duals) == 0).any():
            return first
        return self.covers.cheapest(self.free_duals, lacking)

    def at_infinity(self) -> Flags:
        """Which inner terms lie on a face away from the free term, and so cannot draw on it."""
        return np.asarray(self._first.costs(self.free_duals) == 0)

    def needs_free(self) -> bool:
        """Whether some inner term has no circuit without the free term."""
        return bool(self.covers.cheapest(-self.free_duals).costs(self.free_duals).any())

    def without_free(self, inner: Flags) -> SplitProblem:
        """The problem of paying for the flagged inner terms without the free term."""
        outer = [e for e in self.outer if e != self.problem.free]
        return self.problem.restricted([*outer, *compress(self.inner, inner)])

    def exact_weights(self, simplices: Simplices) -> list[dict[int, Fraction]]:
        """Barycentric coordinates by outer term; none where rounding has spoilt the simplex.

        Most are the floats over the simplex's volume, which integers below 2^53 confirm exactly.
        """
        covers, volumes = self.covers, np.abs(simplices.volumes).round()
        volumes *= volumes * covers.outer.max() < 2**53
        tops = (simplices.weights * volumes[:, None]).round()
        errors = covers.inner[simplices.inner] * volumes[:, None]
        for top, members in zip(tops.T, simplices.outer.T, strict=True):
            self.deadline.check()
            errors -= top[:, None] * covers.outer[members]
        right = (volumes > 0) & (tops.sum(axis=1) == volumes) & ~errors.any(axis=1)
        rows = (x.astype(np.int64).tolist() for x in (simplices.outer, tops, volumes * right))
        return [
            {i: self._fraction(top, volume) for i, top in sorted(zip(*row, strict=True)) if top}
            if volume
            else self._solved_weights(int(simplices.inner[k]), simplices.members(k))
            for k, (*row, volume) in enumerate(zip(*rows, strict=True))
        ]

    def _solved_weights(self, inner: int, members: list[int]) -> dict[int, Fraction]:
        self.deadline.check()
        weights = barycentric([self.outer[i] for i in members], self.inner[inner])
        if weights is None or any(w.numerator < 0 for w in weights):
            return {}
        return {i: w for i, w in zip(members, weights, strict=True) if w}

    def solutions(self) -> Iterator[Iterate]:
        """Solutions that tend to improve. If one engine stalls, the next starts from the best."""
        best = None
        for engine in (
            SplitProgram.newton_solutions,
            SplitProgram.margin_solutions,
            SplitProgram.conic_solutions,
        ):
            for solution in engine(self, best):
                if best is None or solution.gap < best.gap:
                    best = solution
                yield solution
            if best is not None and best.gap <= _STALLED:
                return

    def _path(self, logs: Logs) -> Iterator[Iterate]:
        first = self._first if logs is self.logs else self.covers.cheapest(first_duals(logs))
        for solution in central_path(logs, first, self.covers.cheapest, self.deadline):
            report(f"splitting among {len(solution.simplices)} circuits, gap {solution.gap:.0e}")
            yield solution

    def newton_solutions(self, _: Iterate | None = None) -> Iterator[Iterate]:
        return self._path(self.logs)

    def margin_solutions(self, best: Iterate | None) -> Iterator[Iterate]:
        """With a free term: find the amount of it at which the margin is 1, by Newton's method.

        Slower, but each margin is well conditioned however little the circuits draw on that term.
        """
        if (free := self.logs.free) is None or best is None:
            return
        outer = self.logs.outer.copy()
        outer[free] = best.scale
        low, high, reach = -math.inf, math.inf, 30.0
        for _ in range(_ROUNDS):
            at = min(
                self._path(Logs(outer.copy(), self.logs.inner, None)),
                key=lambda s: s.gap,
            )
            shift = at.duals[free]
            found = measure(
                self.logs, at.simplices, at.split, at.duals - shift, 0, at.barrier - shift
            )
            yield self._assessed(found)
            if abs(at.margin) < 1e-14 or outer[free] < self.logs.outer[free] - 25:
                return
            low, high = (low, outer[free]) if at.margin > 0 else (outer[free], high)
            outer[free] -= np.clip(at.margin / math.exp(outer[free] + shift), -reach, reach)
            if not low < outer[free] < high:
                outer[free] = (low + high) / 2
            if not np.isfinite(outer[free]) or high - low < 1e-11:
                return
            reach *= 2

    def _assessed(self, at: Iterate) -> Iterate:
        gap, _, ceiling = assess(self.logs, at, self.covers.cheapest(at.duals).costs(at.duals))
        return replace(at, gap=gap, ceiling=ceiling)

    def conic_solutions(self, best: Iterate | None) -> Iterator[Iterate]:
        """Each round is rescaled by the last one's duals, and adds the circuits they favour."""
        assert best is not None
        simplices, duals, best_gap, idle = best.simplices, best.duals, math.inf, 0
        for _ in range(_ROUNDS):
            report(f"solving a conic program on {len(simplices)} circuits")
            if (at := solve_entropy(self.logs, simplices, duals, self.deadline)) is None:
                return
            yield (at := self._assessed(at))
            duals, candidates = at.duals, self.covers.cheapest(at.duals)
            best_gap, idle = (at.gap, 0) if at.gap < best_gap * 0.8 else (best_gap, idle + 1)
            if idle > 3:
                return
            lowest = group_min(simplices.costs(duals), simplices.inner, len(candidates))
            simplices += candidates[candidates.costs(duals) < lowest - 1e-9]
