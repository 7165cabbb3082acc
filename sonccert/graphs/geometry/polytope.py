"""Facets of a convex hull and of its projections, by the double description method."""

import math
import time
from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

from flint import fmpq_mat, fmpz_mat

from sonccert.algebra.linear import echelon
from sonccert.algebra.rounding import primitive
from sonccert.deadline import Deadline, OutOfTime
from sonccert.graphs.geometry.points import LatticePoint

MAX_FACETS = 100_000
_AT_ONCE = 40
# An elimination of n³ steps takes at least so long for each.
_SECONDS_PER_STEP = 5e-10


class Facet(NamedTuple):
    """The inequality row · (1, x) >= 0. Bit i of `touches` says that point i makes it tight."""

    row: LatticePoint
    touches: int

    def slack(self, point: LatticePoint) -> int:
        return sum(map(mul, self.row, (1, *point)))


def integer_rows(matrix: fmpz_mat) -> list[LatticePoint]:
    return [tuple(map(int, row)) for row in matrix.tolist()]


def integer_inverse(rows: Sequence[Sequence[int]]) -> tuple[list[LatticePoint], int]:
    """The inverse as integer rows and a positive denominator."""
    numerators, denominator = fmpq_mat(fmpz_mat(rows)).inv().numer_denom()
    return integer_rows(numerators), int(denominator)


def _inverse_columns(rows: Sequence[Sequence[int]], deadline: Deadline) -> list[LatticePoint]:
    """The columns of the inverse, each times a positive number.

    A large inverse takes FLINT minutes that nothing interrupts, so it is found in blocks.
    """
    if (size := len(rows)) <= _AT_ONCE:
        return list(zip(*integer_inverse(rows)[0], strict=True))
    matrix, width, quickest = fmpq_mat(fmpz_mat(rows)), 1, math.inf
    columns: list[LatticePoint] = []
    while block := range(size)[len(columns) :][:width]:
        deadline.check()
        start, units = time.monotonic(), fmpq_mat(size, len(block))
        for column, row in enumerate(block):
            units[row, column] = 1
        columns += integer_rows(matrix.solve(units).transpose().numer_denom()[0])
        quickest = min(quickest, seconds := time.monotonic() - start)
        width *= 4 if seconds < 1.5 * quickest + 0.1 else 1
    return columns


def pivot_columns(matrix: fmpz_mat) -> list[int]:
    """The first columns that are independent and span the others."""
    return echelon(fmpq_mat(matrix))[1]


def combine(
    faces: Sequence[Facet], values: Sequence[int], dimension: int, deadline: Deadline
) -> list[Facet]:
    """For neighbouring facets whose values differ in sign, their combination of value zero."""
    masks = [face.touches for face in faces]
    below = [(face, value) for face, value in zip(faces, values, strict=True) if value < 0]
    combined = []
    for (upper, touches), high in zip(faces, values, strict=True):
        if high <= 0:
            continue
        for (lower, others), low in below:
            ridge = touches & others
            if ridge.bit_count() < dimension - 1:
                continue
            deadline.check()
            if [mask & ridge for mask in masks].count(ridge) == 2:
                row = [high * b - low * a for a, b in zip(upper, lower, strict=True)]
                combined.append(Facet(primitive(row), ridge))
        deadline.check()
    return combined


def facets(points: Sequence[LatticePoint], deadline: Deadline) -> list[Facet]:
    """The facets of the points' convex hull, within their affine hull.

    For a simplex, facet i is the one opposite point i.
    """
    lifted = [(1, *point) for point in points]
    if _SECONDS_PER_STEP * min(len(lifted), len(lifted[0])) ** 3 > deadline.remaining + 0.2:
        raise OutOfTime("the time limit was reached")
    matrix = fmpz_mat(lifted)
    columns = pivot_columns(matrix)
    rank = len(columns)
    short = [[row[j] for j in columns] for row in lifted]
    first = list(range(rank)) if rank == len(points) else pivot_columns(matrix.transpose())
    inverse = _inverse_columns([short[i] for i in first], deadline)
    seen = sum(1 << i for i in first)
    faces = [Facet(primitive(row), seen ^ 1 << i) for i, row in zip(first, inverse, strict=True)]
    # Far points are likely vertices, and taking them first saves facets that would not last.
    rest = set(range(len(points))).difference(first)
    totals = [sum(column) for column in zip(*short, strict=True)]

    def distance(i: int) -> int:
        return sum(
            (len(points) * x - total) ** 2 for x, total in zip(short[i], totals, strict=True)
        )

    for i in sorted(rest, key=distance, reverse=True):
        values = [sum(map(mul, face.row, short[i])) for face in faces]
        fresh = [Facet(row, on | 1 << i) for row, on in combine(faces, values, rank - 1, deadline)]
        faces = fresh + [
            Facet(face.row, face.touches | (value == 0) << i)
            for face, value in zip(faces, values, strict=True)
            if value >= 0
        ]
        if len(faces) > MAX_FACETS:
            raise OutOfTime(f"the convex hull has more than {MAX_FACETS:,} facets")
    if rank == len(lifted[0]):
        return faces
    place = {column: k for k, column in enumerate(columns)}
    width = range(len(lifted[0]))
    return [Facet(tuple([r[place[j]] if j in place else 0 for j in width]), on) for r, on in faces]


def equations(points: Sequence[LatticePoint]) -> list[LatticePoint]:
    """Rows with row · (1, x) = 0 that describe the points' affine hull."""
    kernel, count = fmpz_mat([(1, *point) for point in points]).nullspace()
    return [primitive(row) for row in integer_rows(kernel.transpose())[:count]]


def inequalities(
    points: Sequence[LatticePoint], deadline: Deadline
) -> list[tuple[LatticePoint, int]]:
    """Pairs (a, b) such that the points' convex hull is where every a · x <= b.

    >>> sorted(inequalities([(0, 0), (4, 2), (2, 4), (2, 2)], Deadline()))
    [((-2, 1), 0), ((1, -2), 0), ((1, 1), 6)]
    """
    level = equations(points)
    rows = [face.row for face in facets(points, deadline)] + level
    rows += [tuple(-x for x in row) for row in level]
    return [(tuple(-x for x in row[1:]), row[0]) for row in rows if any(row[1:])]
