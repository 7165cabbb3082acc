"""A convex hull whose points are packed into single integers.

A point's fields are its slacks in the facets' inequalities, then its coordinates. The packing is
affine, so reflections and midpoints are integer arithmetic, and one mask tells whether the result
lies in the hull and may be a child.
"""

from collections.abc import Sequence
from operator import mul

from flint import fmpz_mat

from sonccert.deadline import Deadline
from sonccert.graphs.geometry.lattice import Chart, chart, runs
from sonccert.graphs.geometry.points import LatticePoint
from sonccert.graphs.geometry.polytope import facets
from sonccert.graphs.search.fixed_point import mediate

# Room above each field, for sums of up to 2**(SPARE_BITS - 1) points.
SPARE_BITS = 12
# Beyond this dimension, even a hull with few lattice points is slow to list.
MAX_POOL_DIMENSION = 10


class Region:
    """The hull of integer anchors. Children have coordinates that are multiples of `step`."""

    def __init__(self, corners: Sequence[LatticePoint], step: int, deadline: Deadline) -> None:
        self.corners, self.step, self.deadline = list(corners), step, deadline
        self.facets = facets(corners, deadline)
        everyone = (1 << len(corners)) - 1
        self.is_simplex = len(self.facets) == len(corners) and all(
            face.touches == everyone ^ 1 << i for i, face in enumerate(self.facets)
        )
        self.heights = [
            face.slack(corners[i]) if self.is_simplex else max(map(face.slack, corners))
            for i, face in enumerate(self.facets)
        ]
        columns = list(zip(*corners, strict=True))
        self._low = [min(column) for column in columns]
        spans = [max(column) - min(column) for column in columns]
        self.bits = max(*self.heights, *spans).bit_length()
        self.width = self.bits + SPARE_BITS
        self._field = (1 << self.width) - 1
        self.slack_shifts = [self.width * i for i in range(len(self.facets))]
        moving = [i for i, span in enumerate(spans) if span]
        self._shifts = {i: self.width * k for k, i in enumerate(moving, len(self.facets))}
        self._units = [1 << self._shifts[i] if span else 0 for i, span in enumerate(spans)]
        self._zero = -sum(map(mul, self._units, self._low))
        for (row, _), shift in zip(self.facets, self.slack_shifts, strict=True):
            self._zero += row[0] << shift
            for i in moving:
                if row[i + 1]:
                    self._units[i] += row[i + 1] << shift
        lowest = sum(1 << shift for shift in self._shifts.values())
        every_lowest = lowest + sum(1 << shift for shift in self.slack_shifts)
        self.odd = lowest * (step - 1)
        # Two possible children that agree in these bits have a possible child as their midpoint.
        self.residue = lowest * step
        self.barred = every_lowest * (self._field >> self.bits << self.bits) | self.odd
        self.anchors = [self.pack(corner) for corner in corners]
        self._charts: dict[tuple[int, ...], Chart] = {}
        self._pool: set[int] | None = None
        self._too_many = 0

    def pack(self, point: LatticePoint) -> int:
        return self._zero + self.pack_vector(point)

    def pack_vector(self, vector: Sequence[int]) -> int:
        return sum(map(mul, self._units, vector))

    def unpack(self, point: int) -> LatticePoint:
        coordinates = self._low.copy()
        for i, shift in self._shifts.items():
            coordinates[i] += point >> shift & self._field
        return tuple(coordinates)

    def slacks(self, point: int) -> list[int]:
        """On a simplex, the barycentric coordinates times the `heights`."""
        return [point >> shift & self._field for shift in self.slack_shifts]

    def face(self, point: int) -> tuple[int, ...]:
        """The numbers of the anchors on the smallest face that holds the point."""
        slacks = self.slacks(point)
        if self.is_simplex:
            return tuple(i for i, slack in enumerate(slacks) if slack)
        common = -1
        for face, slack in zip(self.facets, slacks, strict=True):
            if not slack:
                common &= face.touches
        return tuple(i for i in range(len(self.corners)) if common >> i & 1)

    def chart(self, face: tuple[int, ...]) -> Chart:
        """The lattice of possible children on a face, in units of `step`."""
        if face not in self._charts:
            shrunk = [tuple([x // self.step for x in self.corners[i]]) for i in face]
            self._charts[face] = chart(shrunk)
        return self._charts[face]

    def pool(self, most: int) -> set[int] | None:
        """The possible children that lie in some mediated graph.

        None if that takes listing more than `most` points, and no earlier call has listed them.
        """
        if self._pool is None and most > self._too_many:
            if (points := self._listed(most)) is None:
                self._too_many = most
            else:
                self._pool = {*mediate(points, (), self.anchors, 0, self.deadline), *self.anchors}
        return self._pool

    def _listed(self, most: int) -> list[int] | None:
        if fmpz_mat([(1, *corner) for corner in self.corners]).rank() > MAX_POOL_DIMENSION + 1:
            return None
        frame = self.chart(tuple(range(len(self.corners))))
        stride = self.step * self.pack_vector(frame.basis[-1])
        points: list[int] = []
        for first, count in runs(frame, self.deadline):
            if len(points) + count > most:
                return None
            start = self._zero + self.step * self.pack_vector(first)
            points += range(start, start + count * stride, stride)
        return points
