"""The exact search of `depth_first` on a listed lattice, for thousands of vertex sets at a time.

A vertex is open while it is not the midpoint of two others. Each set branches on its open vertex
with the fewest pairs of children: on the reflections of its members, and on pairs of new points.
A set with more open vertices than points to spare branches on its `coincidences` alone. The sets
of a batch have one size, and are the columns of arrays.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from sonccert.graphs.search.coincidences import MAX_SPARE, coincidences, comparisons
from sonccert.graphs.search.effort import Effort
from sonccert.graphs.search.table import PointTable
from sonccert.solvers.arrays import Flags, Indices

Found = Iterator[frozenset[int]]

# What a set knows of a point. A point is banned once all sets that hold it have been tried.
MEMBER, BANNED, MIDPOINT = 1, 2, 4
# The marks of one batch take about so many bytes, and so stay in the processor's cache.
BATCH_BYTES = 400_000
MAX_BATCH = 1_000
# So many branches are made at once, and so many comparisons.
MAX_BRANCHES = 16_000
MAX_COMPARISONS = 4_000_000
# What fits in one step of `Effort`.
SETS_PER_STEP = 15
COMPARISONS_PER_STEP = 20_000


@dataclass(frozen=True)
class _Sets:
    """Set i is column `parent[i]` of `members`, with column i of `new`.

    `marks` has a row for each column of `members`. Many sets share one, since most are dropped
    before they need their own. `open` lists each set's open vertices, padded with `none`.
    Set i need not take the first `tried[i]` of its parent's `images`: earlier branches did.
    """

    members: Indices
    marks: NDArray[np.uint8]
    images: Indices
    parent: Indices
    tried: Indices
    new: Indices
    open: Indices

    def __len__(self) -> int:
        return len(self.parent)

    def select(self, chosen: Indices) -> "_Sets":
        return _Sets(
            self.members,
            self.marks,
            self.images,
            parent=self.parent.take(chosen),
            tried=self.tried.take(chosen),
            new=self.new.take(chosen, axis=1),
            open=self.open.take(chosen, axis=1),
        )

    def parts(self, is_chosen: Flags, size: int) -> Iterator["_Sets"]:
        chosen = np.flatnonzero(is_chosen)
        return (self.select(chosen[i : i + size]) for i in range(0, len(chosen), size))

    def marked(self, points: Indices, marks: int) -> Flags:
        cells = self.marks.take(self.parent * self.marks.shape[1] + points)
        return np.asarray(cells & marks, bool)

    def holds(self, points: Indices) -> Flags:
        held = self.marked(points, MEMBER)
        for point in self.new:
            held |= points == point
        return held

    def vertices(self) -> Indices:
        return np.concatenate([self.members.take(self.parent, axis=1), self.new])


def _unshared(members: Indices, marks: NDArray[np.uint8], still_open: Indices) -> _Sets:
    """Sets that are their own parents."""
    own, nothing = np.arange(len(marks)), members[:0]
    return _Sets(members, marks, nothing, parent=own, tried=0 * own, new=nothing, open=still_open)


class BatchSearch:
    def __init__(self, table: PointTable, effort: Effort) -> None:
        self.table, self.effort = table, effort
        self.batch = min(MAX_BATCH, 1 + BATCH_BYTES // table.none)

    def sets(self, anchors: Sequence[int], targets: Sequence[int], spare: int) -> Found:
        """Mediated sets of the anchors, the targets and `spare` more points at most.

        Every such set contains one that is yielded. Odd targets are left out of what is yielded.
        """
        table = self.table
        given = {*anchors, *table.pool.intersection(targets)}
        still_open = [t for t in targets if not any(2 * t - u in given for u in given - {t})]
        members = np.array([[table.number[point]] for point in given])
        marks = np.zeros((1, table.none + 1), np.uint8)
        marks[0, table.midpoints(members, members.T)] = MIDPOINT
        marks[0, members] = MEMBER
        marks[0, table.none] = BANNED
        numbers = np.array([[table.none], *([table.number[t]] for t in still_open)])
        return self._complete(_unshared(members, marks, numbers), spare)

    def _complete(self, sets: _Sets, spare: int) -> Found:
        """Add at most `spare` points."""
        self.effort.spend(20 + len(sets) // SETS_PER_STEP)
        open_count = (sets.open < self.table.none).sum(axis=0)
        for closed in sets.parts(open_count == 0, self.batch):
            for numbers in closed.vertices().T.tolist():
                yield frozenset(self.table.packed[i] for i in numbers)
        if not spare:
            return
        is_crowded = (open_count > spare) & (spare <= MAX_SPARE)
        for batch in sets.parts((open_count > 0) & ~is_crowded, self.batch):
            yield from self._branch(self._with_own_marks(batch), spare)
        if is_crowded.any():
            yield from self._follow_coincidences(sets.select(np.flatnonzero(is_crowded)), spare)

    def _follow_coincidences(self, sets: _Sets, spare: int) -> Found:
        table = self.table
        vertices, centres = sets.vertices(), np.sort(sets.open, axis=0)[: spare + 1]
        work = comparisons(spare, len(vertices))
        size = 1 + MAX_COMPARISONS // work
        is_unknown, branches = np.zeros(len(sets), bool), []
        for start in range(0, len(sets), size):
            part = slice(start, start + size)
            self.effort.spend(20 + len(is_unknown[part]) * work // COMPARISONS_PER_STEP)
            found = coincidences(table.hashes(vertices[:, part]), table.hashes(centres[:, part]))
            is_unknown[part], chosen = found.unknown, start + found.sets
            point = table.reflect(vertices[found.members, chosen], centres[found.centres, chosen])
            is_possible = (point < table.none) & ~found.unknown[found.sets]
            branches.append((chosen * table.none + point)[is_possible])
        chosen, point = np.divmod(np.unique(np.concatenate(branches)), table.none)
        for start in range(0, len(chosen), MAX_BRANCHES):
            part = slice(start, start + MAX_BRANCHES)
            parents = sets.select(chosen[part])
            is_new = ~parents.holds(point[part]) & ~parents.marked(point[part], BANNED)
            children = self._adding(parents.select(np.flatnonzero(is_new)), point[part][is_new])
            yield from self._complete(children, spare - 1)
        for batch in sets.parts(is_unknown, self.batch):
            yield from self._branch(self._with_own_marks(batch), spare)

    def _with_own_marks(self, sets: _Sets) -> _Sets:
        """The same sets with nothing `new`, and with their open vertices in order."""
        table = self.table
        members, marks = sets.vertices(), sets.marks.take(sets.parent, axis=0)
        cells, rows = marks.reshape(-1), np.arange(len(sets)) * marks.shape[1]
        is_tried = np.arange(len(sets.images))[:, None] < sets.tried
        cells[rows + np.where(is_tried, sets.images.take(sets.parent, axis=1), table.none)] = BANNED
        for point in sets.new:
            cells[rows + table.midpoints(members, point)] |= MIDPOINT
        cells[rows + sets.new] = MEMBER
        still_open = np.sort(sets.open, axis=0)
        return _unshared(members, marks, still_open[still_open.min(axis=1) < table.none])

    def _branch(self, sets: _Sets, spare: int) -> Found:
        table, vertex = self.table, sets.open[0]
        images = table.reflect(sets.members, vertex)
        is_free = ~sets.marked(images, MEMBER | BANNED)
        images = np.where(is_free, images, table.none)
        others = replace(sets, open=sets.open[1:], images=images, tried=sets.tried + len(images))
        mirror, parent = np.nonzero(is_free)
        branches = replace(others.select(parent), tried=mirror)
        yield from self._complete(self._adding(branches, images[is_free]), spare - 1)
        if spare < 2:
            return
        parents, lefts = table.pairs(vertex)
        for start in range(0, len(parents), MAX_BRANCHES):
            parent, left = (x[start : start + MAX_BRANCHES] for x in (parents, lefts))
            pair = np.array([left, table.reflect(left, vertex.take(parent))])
            marks = sets.marks.take(parent * sets.marks.shape[1] + pair)
            marks = marks[0] | marks[1]
            if spare == 2:
                # If each were the other's child, their own midpoint would not be open.
                chosen = np.flatnonzero(marks == MIDPOINT)
            else:
                chosen = np.flatnonzero((marks & (MEMBER | BANNED)) == 0)
            branches = others.select(parent[chosen])
            for child in pair:
                branches = self._adding(branches, child[chosen])
            yield from self._complete(branches, spare - 2)

    def _adding(self, sets: _Sets, point: Indices) -> _Sets:
        """Each set with one more point, which may close vertices and may be open itself."""
        table = self.table
        is_closed = sets.holds(table.reflect(point, sets.open))
        is_midpoint = sets.marked(point, MIDPOINT)
        for other in sets.new:
            is_midpoint |= sets.holds(table.reflect(other, point))
        still_open = np.vstack([sets.open, point])
        still_open[np.vstack([is_closed, is_midpoint])] = table.none
        return replace(sets, new=np.vstack([sets.new, point]), open=still_open)
