"""The lattice points of a convex hull, at a cost that follows their number.

The hull is first given coordinates in which it has full dimension and is as round as the lattice
allows (Hermite form, then LLL). Each coordinate then runs between the bounds that the hull's
projection sets, so neither a thin nor a tilted hull costs more than a plump one.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat
from operator import add, mul, sub

from flint import fmpq_mat, fmpz_mat

from sonccert.deadline import Deadline, OutOfTime
from sonccert.graphs.geometry.points import LatticePoint
from sonccert.graphs.geometry.polytope import (
    Facet,
    combine,
    facets,
    integer_rows,
    pivot_columns,
)

# A listed point takes about 50 words, and 2 a coordinate, once it is a vertex of a graph.
MAX_LISTED_WORDS = 70_000_000
# Projections in many dimensions have very many facets. Leaving some out loses time, not points.
MAX_PROJECTED_FACETS = 150


@dataclass(frozen=True)
class Chart:
    """The lattice points of an affine hull are origin + y · basis, for all integer vectors y."""

    origin: LatticePoint
    basis: list[LatticePoint]
    points: list[LatticePoint]


def chart(points: Sequence[LatticePoint]) -> Chart:
    """Coordinates y for the points, ordered from the hull's thinnest direction to its widest."""
    offsets = [tuple(map(sub, point, points[0])) for point in points]
    forms = [column for column in zip(*offsets, strict=True) if any(column)]
    if not forms:
        return Chart(points[0], [], [()] * len(points))
    if (matrix := fmpz_mat(forms)).rank() < len(forms):
        forms = [row for row in integer_rows(matrix.hnf()) if any(row)]
    count = len(points)
    centred = [[count * x - total for x in row] for row in forms for total in [sum(row)]]
    reduced = integer_rows(fmpz_mat(centred).lll())
    forms = [tuple([(x - row[0]) // count for x in row]) for row in reduced]
    local = list(zip(*forms, strict=True))
    chosen = pivot_columns(fmpz_mat(forms))
    basis = fmpq_mat([local[i] for i in chosen]).solve(fmpq_mat([offsets[i] for i in chosen]))
    return Chart(points[0], integer_rows(basis.numer_denom()[0]), local)


def _projections(frame: Chart, deadline: Deadline) -> list[list[LatticePoint]]:
    """For each k, the inequalities that bound coordinate k given those before it."""
    faces = facets(frame.points, deadline)
    levels = []
    for k in range(len(frame.basis), 0, -1):
        values = [face.row[k] for face in faces]
        levels.append([face.row for face in faces if face.row[k]])
        if k > 1:
            level = [face for face in faces if not face.row[k]]
            fresh = combine(faces, values, k, deadline)[:MAX_PROJECTED_FACETS]
            faces = [Facet(row[:k], touches) for row, touches in level + fresh]
    return levels[::-1]


def runs(frame: Chart, deadline: Deadline) -> Iterator[tuple[LatticePoint, int]]:
    """The hull's lattice points as (first, count): `count` points a last basis vector apart."""
    if not frame.basis:
        yield frame.origin, 1
        return
    levels = _projections(frame, deadline)
    spans = [(min(column), max(column)) for column in zip(*frame.points, strict=True)]

    def lift(prefix: LatticePoint, base: LatticePoint) -> Iterator[tuple[LatticePoint, int]]:
        deadline.check()
        k = len(prefix) - 1
        low, high = spans[k]
        for row in levels[k]:
            slack, slope = sum(map(mul, row, prefix)), row[-1]
            if slope > 0:
                low = max(low, -(slack // slope))
            else:
                high = min(high, slack // -slope)
            if low > high:
                return
        step = frame.basis[k]
        point = tuple([x + low * s for x, s in zip(base, step, strict=True)])
        if k + 1 == len(levels):
            yield point, high - low + 1
            return
        for y in range(low, high + 1):
            yield from lift((*prefix, y), point)
            point = tuple(map(add, point, step))

    yield from lift((1,), frame.origin)


@dataclass(frozen=True)
class NumberedPoints:
    """Lattice points by number. The numbering is affine and keeps their order.

    The bits `parity` of a number are its coordinates' lowest; a point with one of the bits `odd`
    may be no child, and the others are `usable`.
    """

    points: dict[int, LatticePoint]
    anchors: list[int]
    usable: list[int]
    parity: int
    odd: int


def numbered_points(
    anchors: Sequence[LatticePoint], step: int, deadline: Deadline
) -> NumberedPoints:
    """The hull's lattice points; children's coordinates must be multiples of `step`, 1 or 2."""
    frame = chart(anchors)
    most = MAX_LISTED_WORDS // (50 + 2 * len(frame.origin))
    found, total = [], 0
    for run in runs(frame, deadline):
        found.append(run)
        total += run[1]
        if total > most:
            raise OutOfTime(f"the convex hull has more than {most:,} lattice points to list")
    low = [min(column) for column in zip(*anchors, strict=True)]
    width = max(x - y for a in anchors for x, y in zip(a, low, strict=True)).bit_length() + 2
    units = [1 << width * i for i in reversed(range(len(low)))]
    zero = sum(map(mul, units, low))
    stride = sum(map(mul, units, frame.basis[-1])) if frame.basis else 0
    points: dict[int, LatticePoint] = {}
    for first, count in found:
        deadline.check()
        start = sum(map(mul, units, first)) - zero
        if count == 1:
            points[start] = first
            continue
        columns = [
            range(x, x + count * slope, slope) if slope else repeat(x, count)
            for x, slope in zip(first, frame.basis[-1], strict=True)
        ]
        numbers = range(start, start + count * stride, stride)
        points.update(zip(numbers, zip(*columns, strict=True), strict=True))
    odd = sum(units) * (step - 1)
    corners = [sum(map(mul, units, anchor)) - zero for anchor in anchors]
    return NumberedPoints(points, corners, [p for p in points if not p & odd], sum(units), odd)


def lattice_points(anchors: Sequence[LatticePoint], deadline: Deadline) -> list[LatticePoint]:
    """The lattice points of the anchors' convex hull, sorted.

    >>> lattice_points([(0, 0), (10**9, 10**9 + 1), (2, 2)], Deadline())
    [(0, 0), (1, 1), (2, 2), (1000000000, 1000000001)]
    """
    return sorted(numbered_points(anchors, 1, deadline).points.values())
