"""The choice of covers, guided by sample parameters: the user's, or else random ones.

Samples are sorted into cases by the signs of the coefficients. For each case the candidates are its
pure covers, and weighted ones that are fitted to clusters of its samples. The aim is to lose little
of the margin that each sample would have under a cover of its own.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from sonccert.deadline import Deadline, OutOfTime, report
from sonccert.evidence.conditions.evidence import Circuit, Cover, Part
from sonccert.evidence.conditions.formulas import Formulas
from sonccert.kernel.expressions import ZERO
from sonccert.points.grid import random_points
from sonccert.points.problem import LocalProblem
from sonccert.points.projection import project
from sonccert.prover.conditions.arrays import Arrays, Sample
from sonccert.prover.conditions.polytope import find_circuits, pure_covers
from sonccert.prover.conditions.shares import Sharing
from sonccert.solvers.arrays import Floats

_DRAWN, _KEPT = 20_000, 600
_MAX_CASES, _MAX_CIRCUITS, _MAX_PURE, _FEW_PURE = 12, 200, 200, 24
# How many covers are added to the pure ones, and what part of the margin one more must gain.
_FEW, _GAIN = 4, 0.002
# A margin beyond this is as good as any.
_AMPLE = 1e100


@dataclass
class CoverSearch:
    """`is_complete` stays true while no list of cases, circuits or pure covers is cut short."""

    formulas: Formulas
    deadline: Deadline
    is_complete: bool = True
    is_late: bool = False
    arrays: Arrays = field(init=False)

    def __post_init__(self) -> None:
        self.arrays = Arrays(self.formulas)

    def pure(self) -> list[Cover]:
        covers: list[Cover] = []
        with self._until_late():
            for circuits, _ in self._cases(self._drawn()):
                if len(covers := covers + self._pure(circuits)) > _MAX_PURE:
                    covers, self.is_complete = covers[:_MAX_PURE], False
                    break
        return _undominated(covers)

    def best(self, points: Floats | None) -> list[Cover]:
        """A few covers that do well together. Where pure covers are few, they lose to none."""
        candidates: list[Cover] = []
        winners: list[Cover] = []
        fitted: list[tuple[Sample, Floats]] = []
        with self._until_late():
            cases = [] if points is None else list(self._cases(self._usable(points[: 10 * _DRAWN])))
            cases += self._cases(self._drawn())
            for circuits, sample in cases:
                report("fitting covers to samples")
                pure = self._pure(circuits)
                if 0 < len(pure) <= _FEW_PURE:
                    margins = self._margins(sample, pure)
                    wins = margins >= margins.max(axis=0) * (1 - 1e-9)
                    winners += (pure[i] for i in _greedy(1.0 * wins, len(pure), 0))
                weighted, sample, target = self._weighted(circuits, sample, len(cases))
                candidates += pure + weighted
                fitted.append((sample, target))
                candidates += self._proportional(circuits, sample)
        if not fitted:
            return _undominated(winners)
        winners = _undominated(winners) if len(winners) <= _FEW_PURE else []
        candidates = list(dict.fromkeys(winners + candidates))
        # Each case counts alike.
        scores = np.hstack([_scores(self._margins(s, candidates), t) / len(t) for s, t in fitted])
        chosen = _greedy(scores, _FEW + len(fitted) - 1, _GAIN * len(fitted), len(winners))
        return sorted(_undominated([candidates[i] for i in chosen]), key=_order)

    def _margins(self, sample: Sample, covers: Sequence[Cover]) -> Floats:
        return self.arrays.margins(sample, list(map(self.formulas.demands, covers)))

    @contextmanager
    def _until_late(self) -> Iterator[None]:
        try:
            with np.errstate(all="ignore"):
                yield
        except OutOfTime:
            self.is_late = True

    def _usable(self, points: Floats) -> Sample:
        pieces = map(self.arrays.sample, np.array_split(points, 1 + len(points) // 4096))
        sample = Sample(*(np.concatenate(x, axis=-1) for x in zip(*pieces, strict=True)))
        return sample.at(sample.allowed & np.isfinite(sample.logs).all(axis=0))

    def _drawn(self) -> Sample:
        """Random parameters that meet the hypotheses."""
        family = self.formulas.family
        problem = LocalProblem(family.parameters, ZERO, family.sequent.facts)
        count = min(_DRAWN, 10**7 // (problem.size + len(self.formulas.terms)))
        points = random_points(problem.low, problem.high, count, seed=0)
        if len((sample := self._usable(points)).allowed) >= _KEPT:
            return sample
        # The set is thin. If even projection misses it, any sizes are better than none.
        moved, arrived = project(problem, points[:_KEPT], self.deadline, margin=0.01)
        sample = self.arrays.sample(moved[arrived] if arrived.any() else points[:_KEPT])
        for i, c in enumerate(self.formulas.coefficients):
            sample.signs[i] = sample.signs[i] if c.unknown.powers else c.sign
        return sample._replace(allowed=np.ones_like(sample.allowed))

    def _cases(self, sample: Sample) -> Iterator[tuple[list[Circuit], Sample]]:
        """For the commonest patterns of signs: the circuits, and the samples."""
        squares = np.array(self.formulas.squares, bool)
        exponents = [term.exponent for term in self.formulas.terms]
        possible = [
            i
            for i, c in enumerate(self.formulas.coefficients)
            if squares[i] and (c.sign > 0 or c.unknown.powers)
        ]
        around: dict[int, list[Circuit]] = {}
        signs = sample.signs.copy()
        for i, c in enumerate(self.formulas.coefficients):
            if signs.shape[1] and not (squares[i] and c.is_nonnegative):
                others = [j for j in possible if j != i]
                around[i], is_all = find_circuits(
                    exponents, i, others, sample.logs.T[:12], self.deadline
                )
                self.is_complete &= is_all
                if not around[i]:
                    # Every cover has the same demand on this term, so suppose it met.
                    signs[i] = squares[i]
        patterns, members, counts = np.unique(
            np.packbits(self.arrays.are_inner(signs), axis=0),
            axis=1,
            return_inverse=True,
            return_counts=True,
        )
        found = 0
        for case in np.argsort(-counts, kind="stable")[: 50 * _MAX_CASES]:
            inner = set(np.flatnonzero(np.unpackbits(patterns[:, case])).tolist())
            circuits = [[k for k in around[i] if inner.isdisjoint(k.outer)] for i in sorted(inner)]
            if all(circuits):
                if (found := found + 1) > _MAX_CASES:
                    self.is_complete = False
                    return
                own = sample._replace(signs=signs).at(members.ravel() == case)
                yield self._fewer(circuits, own), own

    def _fewer(self, circuits: list[list[Circuit]], sample: Sample) -> list[Circuit]:
        """Of too many circuits around a term, those with the greatest numbers stay."""
        kept, most = [], max(2, _MAX_CIRCUITS // max(len(circuits), 1))
        for own in circuits:
            if len(own) > most:
                self.is_complete = False
                ratios = self.arrays.ratios(sample.at(slice(200)), own)
                sizes = (ratios / ratios.max(axis=0)).mean(axis=1) / [len(k.outer) for k in own]
                own = [own[i] for i in np.sort(np.argsort(-sizes)[:most])]
            kept += own
        return kept

    def _pure(self, circuits: Sequence[Circuit]) -> list[Cover]:
        self.deadline.check()
        families, is_all = pure_covers(circuits, _MAX_PURE)
        self.is_complete &= is_all
        return [tuple(map(Part.whole, family)) for family in families]

    def _proportional(self, circuits: Sequence[Circuit], sample: Sample) -> list[Cover]:
        """A cover in which each inner term has the circuits that would suit it if it were alone."""
        parts: list[Part] = []
        if len(inner := sorted({k.inner for k in circuits})) < 2:
            return []
        for own in ([k for k in circuits if k.inner == i] for i in inner):
            sharing = Sharing(self.formulas, own, self.deadline)
            ratios = self.arrays.ratios(sample, own)
            together = np.zeros(ratios.shape[1], np.intp)
            parts += sharing.cover(
                sharing.improve(sharing.even(1), ratios, together, prune=True)[:, 0]
            )
        users = Counter(j for j, _ in {(j, k.inner) for k, *_ in parts for j in k.outer})
        rivals = {k.inner for k, *_ in parts if any(users[j] > 1 for j in k.outer)}
        return [tuple(part._replace(proportional=part.circuit.inner in rivals) for part in parts)]

    def _weighted(
        self, circuits: Sequence[Circuit], sample: Sample, cases: int
    ) -> tuple[list[Cover], Sample, Floats]:
        """Covers, the samples nearest the edge of the region, and the best margin of each."""
        if not circuits:
            sample = sample.at(slice(_KEPT))
            return [], sample, np.full(len(sample.allowed), _AMPLE)
        sharing = Sharing(self.formulas, circuits, self.deadline)
        ratios = self.arrays.ratios(sample, circuits)
        distances = np.abs(np.log(sharing.margins(sharing.even(1), ratios)[0]) + 0.3)
        near = np.argsort(distances)[
            : max(100, min(_KEPT // cases, 200_000 // len(sharing.owners)))
        ]
        sample, ratios = sample.at(near), ratios[:, near]
        own = sharing.improve(sharing.even(len(near)), ratios)
        target = sharing.own_margins(own, ratios)
        shares = own[:, _greedy(_scores(sharing.margins(own, ratios), target), _FEW, 0)]
        # Lloyd's method. A share that has gone to 0 could not come back without the even part.
        for last in (False, False, True):
            groups = sharing.margins(shares, ratios).argmax(axis=0)
            shares = 0.9 * shares + 0.1 * sharing.even(shares.shape[1])
            shares = sharing.improve(shares, ratios, groups, prune=last)
        return [sharing.cover(column) for column in shares.T if column.any()], sample, target


def _order(cover: Cover) -> tuple[list[int], bool, list[Fraction]]:
    """By case, with the pure covers first."""
    weights = [-part.weight for part in cover]
    return sorted({part.circuit.inner for part in cover}), set(weights) != {-1}, weights


def _scores(margins: Floats, target: Floats) -> Floats:
    """The part of each sample's best margin that each cover has."""
    return np.asarray(np.nan_to_num(np.minimum(margins / target, 1)))


def _greedy(scores: Floats, most: int, gain: float, first: int = 0) -> list[int]:
    """The `first` rows, and up to `most` that raise the sum of the greatest entries.

    Each must raise it by more than the last had to, and by `gain` on average.
    """
    chosen = list(range(first))
    best = scores[:first].max(axis=0, initial=0)
    for least in np.linspace(gain / 100, 2 * gain, most):
        gains = np.maximum(scores - best, 0).sum(axis=1)
        if chosen and gains.max() <= least:
            break
        chosen.append(int(np.argmax(gains >= gains.max() - least / 3)))
        best = np.maximum(best, scores[chosen[-1]])
    return chosen


def _undominated(covers: Sequence[Cover]) -> list[Cover]:
    """Without those for which another has each circuit, with no less weight."""
    weights = {cover: {part.circuit: part.weight for part in cover} for cover in covers}

    def dominates(one: Cover, other: Cover) -> bool:
        if any(part.proportional for part in one):
            return False
        return all(weights[one].get(k, 0) >= weight for k, weight in weights[other].items())

    kept: list[Cover] = []
    for cover in weights:
        if not any(dominates(other, cover) for other in kept):
            kept = [*(other for other in kept if not dominates(cover, other)), cover]
    return kept
