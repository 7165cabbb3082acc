"""Branching trees over the lattice points of a hull that is known only by its vertices.

A hull of a hundred points in ten dimensions has about a million facets, so they are not listed.
A coordinate is branched on between two cuts, and cuts are made only where a sample of the
branches shows that they are needed. In a reduced basis few branches come to nothing.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from flint import fmpz_mat

from sonccert.deadline import Deadline
from sonccert.evidence.polynomials.certificate import Cut, Level, Vector
from sonccert.evidence.polynomials.erosion import Integers
from sonccert.kernel.circuits import is_outer
from sonccert.kernel.polynomial import Polynomial
from sonccert.solvers.arrays import Floats
from sonccert.solvers.nonnegative import farkas_vector

MAX_VARIABLES = 60
# With these bits, sums of products of a coordinate and a direction are exact in floating point.
_COORDINATE_BITS = 22
_DIRECTION_BITS = (7, 11, 16, 21)
# A level is left once no more than this share of its branches seem to lie outside.
_LOOSE = 0.2
_SAMPLE = 40


def exponents(h: Polynomial) -> tuple[Integers, Integers] | None:
    """Half the exponents of the positive even terms, and those of the others; if both exist."""
    outer = [e for e, c in h.terms.items() if is_outer(e, c, "real")]
    inner = [e for e, c in h.terms.items() if not is_outer(e, c, "real")]
    if not outer or not inner or not 0 < len(h.variables) <= MAX_VARIABLES:
        return None
    return np.array(outer) // 2, np.array(inner)


def reduced_forms(spread: Floats, anchors: Integers) -> Integers | None:
    """Unimodular forms, by LLL, of which the first vary least on the vectors `spread`."""
    size = spread.shape[1]
    rows = np.rint(np.hstack([spread.T * 1e5, np.eye(size)])).astype(np.int64).tolist()
    forms = np.array(fmpz_mat(rows).lll(True)[1].tolist(), dtype=float)
    small = (abs(forms) @ anchors.max(axis=0)).max() < 2**_COORDINATE_BITS
    return forms.astype(np.int64) if small else None


def roundings(direction: Floats) -> Iterator[Floats]:
    """Integer vectors ever closer to the direction."""
    if largest := abs(direction).max():
        for bits in _DIRECTION_BITS:
            rounded = np.rint(direction * 2**bits / largest)
            yield rounded / np.gcd.reduce(rounded.astype(np.int64))


def vector(entries: Floats | Integers) -> Vector:
    return tuple(entries.astype(np.int64).tolist())


@dataclass(frozen=True)
class Body:
    """The hull of the anchors; with `beta`, only its points y for which β - y is in it too."""

    anchors: Integers
    beta: Integers | None = None

    def cut_off(self, start: Floats) -> tuple[Cut, float] | None:
        """A cut with its limit, which no point that begins with `start` satisfies."""
        depth, (count, size) = len(start), self.anchors.shape
        matrix = np.vstack([np.ones(count), (self.anchors[:, :depth] - start).T])
        right = np.eye(1, 1 + depth)[0]
        if self.beta is not None:
            around = np.vstack([np.ones(count), (self.anchors - self.beta / 2).T])
            matrix = np.block([[matrix, 0 * matrix], [around, around]])
            right = np.r_[right, 2, np.zeros(size)]
        if (farkas := farkas_vector(matrix, right)) is None:
            return None
        for rounded in roundings(np.r_[farkas[1 : 1 + depth], farkas[2 + depth :]]):
            normal, mirror = rounded[:depth], rounded[depth:]
            normal[-1] = normal[-1] or 1
            heights = self.anchors[:, :depth] @ normal
            if self.beta is None:
                limit = heights.max()
            else:
                other = self.anchors @ mirror
                limit = (heights + other).max() + other.max() - mirror @ self.beta
            if normal @ start > limit:
                return Cut(vector(normal), vector(mirror) or None), limit
        return None


class _Ranges:
    """For each node, the range of the next coordinate and the cuts that set its two ends."""

    def __init__(self, nodes: Floats, column: Integers) -> None:
        self.nodes, zeros = nodes, (0,) * nodes.shape[1]
        self.cuts = [Cut((*zeros, -1)), Cut((*zeros, 1))]
        # The lower ends are negated, so that a cut can only lessen either row.
        self.ends = np.outer([-column.min(), column.max()], np.ones(len(nodes)))
        self.causes = np.outer([0, 1], np.ones(len(nodes), np.int64))

    def add(self, cut: Cut, limit: float) -> None:
        *start, last = cut.normal
        ends = np.floor((limit - self.nodes @ np.array(start, float)) / abs(last))
        better = np.flatnonzero(ends < self.ends[side := int(last > 0)])
        self.ends[side, better], self.causes[side, better] = ends[better], len(self.cuts)
        self.cuts.append(cut)

    def widths(self) -> Integers:
        return np.asarray(np.maximum(self.ends.sum(axis=0) + 1, 0), np.int64)

    def branches(self, numbers: Integers) -> tuple[Integers, Floats]:
        """The node and the point of each of the branches with these numbers."""
        totals = self.widths().cumsum()
        parents = np.searchsorted(totals, numbers, side="right")
        values = self.ends[1, parents] + 1 - (totals[parents] - numbers)
        return parents, np.column_stack([self.nodes[parents], values])

    def holds(self, parent: int, value: float) -> bool:
        return bool(-self.ends[0, parent] <= value <= self.ends[1, parent])

    def level(self) -> Level:
        used, causes = np.unique(self.causes, return_inverse=True)
        lower, upper = causes.reshape(2, -1)
        return Level(tuple(self.cuts[i] for i in used), vector(lower), vector(upper))


def grow(
    body: Body, most: int, deadline: Deadline, *, congruent: bool = False
) -> tuple[Sequence[Level], Floats] | None:
    """The levels of a tree and its leaves; None if a level has more than `most` branches.

    If `congruent`, only points that are congruent to an anchor modulo 2 are kept.
    """
    chance, nodes, levels = np.random.default_rng(0), np.zeros((1, 0)), []
    for depth in range(1, body.anchors.shape[1] + 1):
        ranges = _Ranges(nodes, body.anchors[:, depth - 1])
        outside = _SAMPLE
        while total := int(ranges.widths().sum()):
            deadline.check()
            # With `beta`, a single leaf spoils the proof, so every branch is tried.
            whole = total <= (_SAMPLE if body.beta is None else most)
            if not whole and outside <= _LOOSE * _SAMPLE:
                break
            numbers = chance.permutation(total) if whole else chance.integers(total, size=_SAMPLE)
            outside = 0
            for parent, point in zip(*ranges.branches(numbers), strict=True):
                deadline.check()
                if ranges.holds(parent, point[-1]) and (found := body.cut_off(point)):
                    ranges.add(*found)
                outside += not ranges.holds(parent, point[-1])
            if whole:
                break
        if (total := int(ranges.widths().sum())) > most:
            return None
        nodes = ranges.branches(np.arange(total))[1]
        if congruent:
            nodes = nodes[np.isin(parities(nodes), parities(body.anchors[:, :depth]))]
        levels.append(ranges.level())
    return levels, nodes


def parities(points: Floats | Integers) -> Integers:
    """A number for each point's class modulo 2."""
    return np.asarray((points.astype(np.int64) & 1) @ (1 << np.arange(points.shape[1])))
