"""A mediated graph on a dilated simplex, built from binary digits without any search.

Dilate by 2^r + 1, and shrink the simplex toward an anchor until its edges are 2^r times the first
ones. Its corners are mediated on the edges, and r nested midpoints of them are still even points.
An even target is a mean of the corners with weights of sum 2^L, if its own shrunken image counts as
one more corner. Adding those weights up in binary, each carry is a midpoint. All carries are at
most r deep but for one chain, which is even because it ends in the target.

An odd target is first made even, by a dilation of its own: it is the midpoint of a point of the
grid, whose barycentric coordinates are multiples of 1/first, and of an even point.
"""

import heapq
from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import add, mul

from flint import fmpz_mat

from sonccert.algebra.linear import barycentric
from sonccert.algebra.rounding import primitive
from sonccert.deadline import Deadline
from sonccert.graphs.constructions.circuit import find_graph
from sonccert.graphs.geometry.points import LatticePoint
from sonccert.graphs.geometry.polytope import integer_rows
from sonccert.graphs.graph import Children, MediatedGraph, assemble
from sonccert.kernel.polynomial import is_even

_Row = tuple[LatticePoint, LatticePoint, LatticePoint]
# A point, after the number of nested midpoints that it took.
_Nested = tuple[int, LatticePoint]


def grid_point(weights: Sequence[int], steps: int) -> list[int] | None:
    """Counts of sum `steps`, on few anchors, whose mirror image in the weights' mean is inside.

    None if the grid is too coarse, which it is not if it has as many steps as there are anchors.
    """
    counts, missing, total = [0] * len(weights), steps, sum(weights)
    for i in sorted(range(len(weights)), key=lambda i: -weights[i]):
        counts[i] = min(missing, 2 * steps * weights[i] // total)
        missing -= counts[i]
    return None if missing else counts


def dilated_graph(
    anchors: Sequence[LatticePoint],
    target: LatticePoint,
    first: int,
    second: int,
    deadline: Deadline,
) -> MediatedGraph | None:
    """A graph in the even domain for the anchors and the target, all multiplied by first * second.

    `second` is 2^r or 2^r + 1. None if either factor is too small; r need be little more than the
    logarithm of the number of anchors.

    >>> dilated_graph([(0, 0), (4, 2), (2, 4)], (1, 1), 1, 9, Deadline()).targets
    ((9, 9),)
    """
    deadline.check()
    weights = primitive(barycentric(anchors, target) or ())
    corners = [_mix([first], [anchor]) for anchor in anchors]
    goal = even = _mix([first], [target])
    rows: list[_Row] = []
    if not is_even(goal):
        if (counts := grid_point(weights, first)) is None:
            return None
        even = _mix([2, *(-count for count in counts)], [goal, *anchors])
        frame = [_mix([second], [anchor]) for anchor in anchors]
        rows.append((_mix([second], [goal]), _mix(counts, frame), _mix([second], [even])))
        rows += _on_grid(counts, frame, deadline)
        total = sum(weights)
        weights = primitive(2 * first * w - total * n for w, n in zip(weights, counts, strict=True))
    if (more := _from_digits(corners, even, weights, second, deadline)) is None:
        return None
    children: Children = {}
    for vertex, left, right in (*rows, *more):
        # With the extra corner, different means can be one point. Any proper pair will do for it.
        if left != right:
            children.setdefault(vertex, (left, right))
    ends = tuple(_mix([second], [corner]) for corner in corners)
    return assemble(ends, (_mix([second], [goal]),), children, "even", 1)


def _mix(counts: Sequence[int], points: Sequence[LatticePoint]) -> LatticePoint:
    return tuple([sum(map(mul, counts, column)) for column in zip(*points, strict=True)])


def _on_grid(
    counts: Sequence[int], frame: Sequence[LatticePoint], deadline: Deadline
) -> Iterator[_Row]:
    """Rows for Σ counts·frame, on anchors that are the even points `frame` times Σ counts."""
    used = sorted((n, point) for n, point in zip(counts, frame, strict=True) if n)
    deadline.check()
    points, rows = _standard_rows(tuple(n for n, _ in used), deadline)
    placed = integer_rows(fmpz_mat(points) * fmpz_mat([c for _, c in used])) if points else []
    return ((placed[vertex], placed[left], placed[right]) for vertex, left, right in rows)


@lru_cache(maxsize=1024)
def _standard_rows(
    counts: LatticePoint, deadline: Deadline
) -> tuple[list[LatticePoint], list[tuple[int, ...]]]:
    """The vertices of a graph for a point of the standard simplex, and its rows by their places."""
    if (size := len(counts)) == 1:
        return [], []
    face = [tuple(2 * sum(counts) * (i == j) for j in range(size)) for i in range(size)]
    graph = find_graph(face, _mix([2], [counts]), deadline)
    assert graph is not None, "every lattice point of a standard simplex is mediated"
    halves = [tuple(int(x) // 2 for x in vertex) for vertex in graph.vertices]
    places = {vertex: place for place, vertex in enumerate(graph.vertices)}
    return halves, [tuple(map(places.__getitem__, row)) for row in graph.children]


def _from_digits(
    corners: Sequence[LatticePoint],
    target: LatticePoint,
    weights: Sequence[int],
    factor: int,
    deadline: Deadline,
) -> list[_Row] | None:
    """Rows for an even target with these weights on the corners, all multiplied by `factor`."""
    if (total := sum(weights)) == 1:
        return []
    depth = factor.bit_length() - 1
    rest = factor - 2**depth
    scale = 1 << ((total - 1) // factor).bit_length()
    # The least corner that will do, so that circuits share their shrunken edges.
    heavy = [i for i, weight in enumerate(weights) if weight >= scale * rest]
    if not heavy:
        return None
    centre = corners[base := min(heavy, key=corners.__getitem__)]
    amounts = [*weights, scale * factor - total]
    amounts[base] -= scale * rest
    rows: list[_Row] = []
    nested = []
    for point in (*corners, target):
        rows += _on_grid([rest, 2**depth], [centre, point], deadline)
        nested.append((0, _mix([rest, 2**depth], [centre, point])))
    _share_digits(amounts, nested, depth - 2, rows, deadline)
    carries: list[_Nested] = []
    for place in range(scale.bit_length() - 1 + depth):
        deadline.check()
        digits = (point for point, n in zip(nested, amounts, strict=True) if n >> place & 1)
        column = sorted([*carries, *digits], reverse=True)
        carries = [_midpoint(a, b, rows) for a, b in zip(column[::2], column[1::2], strict=True)]
        if len(carries) > 1 and carries[1][0] > depth:
            return None
    return rows


def _midpoint(left: _Nested, right: _Nested, rows: list[_Row]) -> _Nested:
    point = tuple([x >> 1 for x in map(add, left[1], right[1])])
    rows.append((point, left[1], right[1]))
    return max(left[0], right[0]) + 1, point


def _share_digits(
    amounts: list[int], nested: list[_Nested], depth: int, rows: list[_Row], deadline: Deadline
) -> None:
    """One midpoint takes all the digits that two amounts have in common, the most first."""

    def common(i: int, j: int) -> int:
        return (amounts[i] & amounts[j]).bit_count()

    queue = sorted((-common(i, j), i, j) for j in range(len(amounts)) for i in range(j))
    while queue and depth > 0:
        deadline.check()
        promised, i, j = heapq.heappop(queue)
        if (count := common(i, j)) < 2:
            continue
        if count < -promised:
            heapq.heappush(queue, (-count, i, j))
            continue
        shared, new = amounts[i] & amounts[j], len(amounts)
        amounts[i] -= shared
        amounts[j] -= shared
        amounts.append(2 * shared)
        nested.append(_midpoint(nested[i], nested[j], rows))
        for k in range(new) if nested[new][0] < depth else ():
            if nested[k][0] < depth and (count := common(k, new)) > 1:
                heapq.heappush(queue, (-count, k, new))
