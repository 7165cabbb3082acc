"""A mediated graph on a simplex dilated by a known factor, built without any search.

Call the points whose barycentric coordinates are multiples of 1/k the k-grid. Dilated by k they are
even, and they are mediated just as on the standard simplex of degree 2k. A point p whose largest
coordinates are not too small is the midpoint of a grid point u and of 2p - u, which has lost a
factor 2 from its denominator. So a point with the denominator 2^L reaches the grid in L steps. Any
even point can be given such a denominator, by counting it as one more corner of the simplex with
the weight that pads the others' sum to 2^L. An odd target is first made even by one such step, on
a grid of its own. The graphs are far from minimal, but their size is polynomial in the input's.
"""

from collections.abc import Sequence
from fractions import Fraction

from sonccert.algebra.linear import barycentric
from sonccert.algebra.polynomial import is_even
from sonccert.algebra.rationals import primitive
from sonccert.deadline import Deadline
from sonccert.graphs.constructions.circuit import find_graph
from sonccert.graphs.geometry.points import LatticePoint
from sonccert.graphs.graph import Children, MediatedGraph, assemble

_Mix = tuple[Fraction, ...]


def dilated_graph(
    anchors: Sequence[LatticePoint],
    target: LatticePoint,
    first: int,
    second: int,
    deadline: Deadline,
) -> MediatedGraph | None:
    """A graph in the even domain for the anchors and the target, all multiplied by first * second.

    None if a grid is too coarse, which it is not if it has more steps than there are anchors.

    >>> dilated_graph([(0, 0), (4, 2), (2, 4)], (1, 1), 1, 5, Deadline()).targets
    ((5, 5),)
    """
    weights = tuple(barycentric(anchors, target) or ())
    corners = [tuple(first * second * x for x in anchor) for anchor in anchors]
    goal = tuple(first * second * x for x in target)
    arcs: list[tuple[Sequence[LatticePoint], _Mix, _Mix, _Mix]] = []
    grid_points: list[tuple[Sequence[LatticePoint], _Mix, int]] = []
    if not is_even(target):
        if (step := _step(weights, first)) is None:
            return None
        arcs.append((corners, weights, *step))
        grid_points.append((corners, step[0], first))
        weights = step[1]
    more_corners = [*corners, _position(corners, weights)]
    counts = primitive(weights)
    total = 1 << (sum(counts) - 1).bit_length()
    mix = tuple(Fraction(count, total) for count in (*counts, total - sum(counts)))
    while any(second % x.denominator for x in mix):
        if (step := _step(mix, second)) is None:
            return None
        arcs.append((more_corners, mix, *step))
        grid_points.append((more_corners, step[0], second))
        mix = step[1]
    grid_points.append((more_corners, mix, second))
    for frame, point, steps in grid_points:
        arcs += ((frame, *row) for row in _grid_rows(point, steps, deadline))

    children: Children = {}
    for frame, *row in arcs:
        vertex, left, right = (_position(frame, point) for point in row)
        # With the extra corner, different mixes can be one point. Any proper pair will do for it.
        if left != right:
            children.setdefault(vertex, (left, right))
    return assemble(tuple(corners), (goal,), children, "even", 1)


def _position(corners: Sequence[LatticePoint], mix: _Mix) -> LatticePoint:
    used = [(weight, corner) for weight, corner in zip(mix, corners, strict=True) if weight]
    return tuple(int(sum(w * corner[i] for w, corner in used)) for i in range(len(corners[0])))


def _step(mix: _Mix, steps: int) -> tuple[_Mix, _Mix] | None:
    """A grid point with few corners, and its mirror image in `mix`."""
    counts, missing = [0] * len(mix), steps
    for i in sorted(range(len(mix)), key=lambda i: -mix[i]):
        counts[i] = min(missing, int(2 * steps * mix[i]))
        missing -= counts[i]
    point = tuple(Fraction(count, steps) for count in counts)
    return None if missing else (point, tuple(2 * x - u for x, u in zip(mix, point, strict=True)))


def _grid_rows(point: _Mix, steps: int, deadline: Deadline) -> list[tuple[_Mix, _Mix, _Mix]]:
    if max(point) == 1:
        return []
    size, degree = len(point), 2 * steps
    face = [tuple(degree * (i == j) for j in range(size)) for i in range(size) if point[i]]
    graph = find_graph(face, tuple(int(degree * x) for x in point), deadline)
    assert graph is not None, "every lattice point of a standard simplex is mediated"
    rows = ([tuple(Fraction(x, degree) for x in p) for p in row] for row in graph.children)
    return [(vertex, left, right) for vertex, left, right in rows]
