"""The possible children on one lattice, in arrays that reflect and halve many points at once."""

import math
from collections.abc import Sequence

import numpy as np

from sonccert.graphs.geometry.region import Region
from sonccert.graphs.search.coincidences import Hashes
from sonccert.solvers.arrays import Indices

MAX_POINTS = 30_000
MAX_CODES = 2_000_000


class PointTable:
    """Points by number, those with the fewest pairs of children first. `none` is no point.

    A point's code is a linear form in its coordinates under which sums of two points stay apart.
    Odd targets have numbers too, but no reflection or midpoint ever leads to one.
    """

    def __init__(self, region: Region, pool: set[int], targets: Sequence[int]) -> None:
        packed = [*pool, *(target for target in targets if target not in pool)]
        coordinates = np.array([region.unpack(point) for point in packed], dtype=object)
        offsets = (coordinates - coordinates.min(axis=0)).astype(np.intp)
        units = np.cumprod([1, *_radices(region)[:-1]])
        twice = 2 * offsets @ units // region.step
        order = np.argsort(_pair_counts(twice[: len(pool)] // 2)[twice], kind="stable")
        self.pool = pool
        self.packed = [packed[i] for i in order]
        self.number = {point: i for i, point in enumerate(self.packed)}
        self.none = len(packed)
        self._usable = np.flatnonzero(order < len(pool))
        top = int(twice.max())
        self._code = np.append(twice[order] // 2, 0)
        # Reflections are shifted by `top`, to be indices. Those in `none` come out negative.
        self._twice = np.append(twice[order] + top, -1)
        self._at_reflection = np.full(2 * top + 1, self.none)
        self._at_reflection[self._code[self._usable] + top] = self._usable
        self._at_sum = np.full(top + 1, self.none)
        self._at_sum[2 * self._code[self._usable]] = self._usable
        self._hashes: Hashes = twice[order].astype(np.int16)
        self._pairs = np.zeros(0, np.int16)
        self._listed = 0
        self._first_pair = np.full(self.none, -1)
        self._pair_count = np.zeros(self.none, np.intp)

    def reflect(self, points: Indices, centres: Indices) -> Indices:
        places = self._twice.take(centres) - self._code.take(points)
        return np.asarray(self._at_reflection.take(places, mode="clip"))

    def midpoints(self, points: Indices, others: Indices) -> Indices:
        return np.asarray(self._at_sum.take(self._code.take(points) + self._code.take(others)))

    def hashes(self, points: Indices) -> Hashes:
        """Linear in the points, modulo 2**16."""
        return self._hashes[points]

    def pairs(self, vertices: Indices) -> tuple[Indices, Indices]:
        """For every pair of children of each vertex, the vertex's place and one of the two."""
        for vertex in set(vertices[self._first_pair[vertices] < 0].tolist()):
            self._list_pairs(vertex)
        counts = self._pair_count[vertices]
        places = np.repeat(np.arange(len(vertices)), counts)
        shifts = self._first_pair[vertices] - (counts.cumsum() - counts)
        return places, self._pairs[shifts[places] + np.arange(len(places))].astype(np.intp)

    def _list_pairs(self, vertex: int) -> None:
        others = self.reflect(self._usable, np.array(vertex))
        children = self._usable[others < self._usable]
        start, self._listed = self._listed, self._listed + len(children)
        if self._listed > len(self._pairs):
            self._pairs = np.resize(self._pairs, 2 * self._listed)
        self._pairs[start : self._listed] = children
        self._first_pair[vertex], self._pair_count[vertex] = start, len(children)


def point_table(region: Region, targets: Sequence[int]) -> PointTable | None:
    """None if the lattice has too many points, or its bounding box too many cells."""
    if math.prod(_radices(region)) > MAX_CODES or (pool := region.pool(MAX_POINTS)) is None:
        return None
    return PointTable(region, pool, targets)


def _radices(region: Region) -> list[int]:
    spans = (max(column) - min(column) for column in zip(*region.corners, strict=True))
    return [2 * span // region.step + 1 for span in spans]


def _pair_counts(codes: Indices) -> Indices:
    """For each sum, how many pairs of codes have it. This only orders the search."""
    length = 1 << int(2 * codes.max()).bit_length()
    spectrum = np.fft.rfft(np.bincount(codes), length)
    return np.rint(np.fft.irfft(spectrum * spectrum, length)).astype(np.intp)
