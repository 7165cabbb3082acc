"""Pairs of children for one vertex, found without listing the lattice."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from operator import add, mul, sub

from flint import fmpq, fmpz_mat

from sonccert.graphs.geometry.points import LatticePoint
from sonccert.graphs.geometry.polytope import integer_rows
from sonccert.graphs.geometry.region import Region
from sonccert.graphs.search.effort import Effort


def axis_lengths(region: Region) -> list[int] | None:
    """For a simplex whose anchors lie on separate axes, the lattice steps out to each of them.

    The axes may start from an anchor, which gets 0, or from the corner of the bounding box, as
    they do for the homogeneous standard simplex.
    """
    if not region.is_simplex:
        return None
    corner = tuple(map(min, zip(*region.corners, strict=True)))
    offsets = [tuple(map(sub, anchor, corner)) for anchor in region.corners]
    if any(len(column) - column.count(0) > 1 for column in zip(*offsets, strict=True)):
        return None
    return [math.gcd(*offset) // region.step for offset in offsets]


def axis_split(region: Region, lengths: Sequence[int], vertex: int) -> int | None:
    """A child that shares few anchors with its sibling: deal the vertex's mass out to two piles."""
    whole = math.lcm(*filter(None, lengths))
    slacks = region.slacks(vertex)
    # The two children together take `units[i]` lattice steps along axis i.
    units = {
        i: 2 * slack * lengths[i] // region.heights[i]
        for i, slack in enumerate(slacks)
        if slack and lengths[i]
    }
    mass = {i: units[i] * (whole // lengths[i]) for i in units}
    least = sum(mass.values()) - whole
    taken, room = {}, whole
    heavy_first = sorted(units, key=lambda i: -mass[i])
    for i in heavy_first:
        if mass[i] <= room or mass[i] >= whole == room:
            taken[i] = min(units[i], lengths[i])
            room -= taken[i] * (whole // lengths[i])
    for i in reversed(heavy_first):
        if i not in taken and whole - room < least:
            taken[i] = min(units[i], room // (whole // lengths[i]))
            room -= taken[i] * (whole // lengths[i])
    if whole - room < least or (room and 0 not in lengths):
        return None
    total = sum(region.anchors[i] * n * (whole // lengths[i]) for i, n in taken.items())
    if room:
        total += room * region.anchors[lengths.index(0)]
    child = total // whole
    return None if child == vertex else child


class StepBox:
    """The steps δ for which vertex ± δ may both be children.

    They are the points of a shifted lattice in the box |δ's slack| <= the vertex's slack. Scaled
    to a near-cube and reduced by LLL, the box is searched from its centre outward, with Fincke
    and Pohst's ball and Hölder's inequality as exact bounds.
    """

    def __init__(self, region: Region, vertex: int, effort: Effort) -> None:
        self.effort = effort
        frame = region.chart(region.face(vertex))
        slacks = region.slacks(vertex)
        rows = [face.row[1:] for face, slack in zip(region.facets, slacks, strict=True) if slack]
        limits = [slack for slack in slacks if slack]
        self.radius = 64 * max(limits)
        scales = [self.radius // limit for limit in limits]
        self.limits = list(map(mul, limits, scales))
        forms = fmpz_mat([[s * x for x in row] for s, row in zip(scales, rows, strict=True)])
        basis = fmpz_mat(frame.basis) * region.step
        effort.spend(len(frame.basis) ** 3 // 4 + 50)
        reduced, change = (basis * forms.transpose()).lll(True)
        self.vectors = integer_rows(reduced)
        self.packed = [region.pack_vector(row) for row in integer_rows(change * basis)]
        offset = [
            region.step * x - y for x, y in zip(frame.origin, region.unpack(vertex), strict=True)
        ]
        self.start = integer_rows(fmpz_mat([offset]) * forms.transpose())[0]
        self.packed_start = region.pack_vector(offset)

    def _orthogonal(self) -> list[tuple[list[fmpq], fmpq]]:
        """The Gram-Schmidt vectors, each with its squared length."""
        basis = fmpz_mat(self.vectors)
        size = len(self.vectors)
        gram = basis * basis.transpose()
        joined = [a + b for a, b in zip(gram.tolist(), basis.tolist(), strict=True)]
        upper = fmpz_mat(joined).fflu()[3].tolist()
        minors = [1] + [upper[k][k] for k in range(size)]
        return [
            ([fmpq(x, minors[k]) for x in upper[k][size:]], fmpq(minors[k + 1], minors[k]))
            for k in range(size)
        ]

    def steps(self) -> Iterator[tuple[int, LatticePoint]]:
        """Every step, packed and as scaled slacks."""
        axes = self._orthogonal()
        ball = sum(x * x for x in self.limits)

        def descend(
            k: int, point: LatticePoint, packed: int, shadow: list[fmpq], length: fmpq
        ) -> Iterator[tuple[int, LatticePoint]]:
            vector = self.vectors[k]
            if k == 0:
                low, high = self._span(point, vector)
                middle = (low + high) // 2
                for y in (
                    y for n in range(high - middle + 1) for y in (middle - n, middle + n + 1)
                ):
                    self.effort.spend()
                    if low <= y <= high and (step := packed + y * self.packed[0]):
                        yield step, _moved(point, vector, y)
                return
            axis, norm = axes[k]
            centre = -sum(map(mul, axis, point)) / norm
            nearest = int((centre + fmpq(1, 2)).floor())
            sides = {1: nearest, -1: nearest - 1}
            while sides:
                for side, y in list(sides.items()):
                    self.effort.spend(len(point))
                    gap = y - centre
                    longer = length + gap * gap * norm
                    if longer > ball:
                        del sides[side]
                        continue
                    sides[side] += side
                    cast = [s + gap * x for s, x in zip(shadow, axis, strict=True)]
                    if longer <= sum(map(mul, map(abs, cast), self.limits)):
                        moved = _moved(point, vector, y)
                        yield from descend(k - 1, moved, packed + y * self.packed[k], cast, longer)

        zero = [fmpq()] * len(self.start)
        return descend(len(self.vectors) - 1, self.start, self.packed_start, zero, fmpq())

    def _span(self, point: LatticePoint, vector: LatticePoint) -> tuple[int, int]:
        """The integers y for which point + y * vector is in the box."""
        lows, highs = [], []
        for x, slope, limit in zip(point, vector, self.limits, strict=True):
            if slope:
                x, slope = (x, slope) if slope > 0 else (-x, -slope)
                lows.append(-((limit + x) // slope))
                highs.append((limit - x) // slope)
            elif abs(x) > limit:
                return 1, 0
        return max(lows), min(highs)

    def stretched(self, step: int, point: LatticePoint) -> int:
        """A longer step, by climbing along short lattice vectors toward a corner of the box."""
        moves = list(zip(self.vectors, self.packed, strict=True))
        for (a, p), (b, q) in combinations(moves[:12], 2):
            moves += [(tuple(map(add, a, b)), p + q), (tuple(map(sub, a, b)), p - q)]
        length = sum(map(mul, point, point))
        for _ in range(3):
            before = length
            self.effort.spend(len(moves))
            for vector, packed in moves:
                for y in self._span(point, vector):
                    moved = _moved(point, vector, y)
                    if (longer := sum(map(mul, moved, moved))) > length:
                        length, best = longer, (moved, step + y * packed)
                if length > sum(map(mul, point, point)):
                    point, step = best
            if length == before:
                break
        return step


def _moved(point: LatticePoint, vector: LatticePoint, times: int) -> LatticePoint:
    return tuple([x + times * v for x, v in zip(point, vector, strict=True)])
