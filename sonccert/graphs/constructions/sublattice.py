"""Mediated graphs that stay in the lattice which the anchors and the target generate."""

from collections.abc import Sequence
from contextlib import suppress

from flint import fmpz_mat

from sonccert.algebra.linear import barycentric
from sonccert.deadline import Deadline, OutOfTime
from sonccert.graphs.constructions.circuit import find_graph
from sonccert.graphs.geometry.points import LatticePoint, Point
from sonccert.graphs.graph import MediatedGraph
from sonccert.kernel.polynomial import is_even


def sublattice_graph(
    anchors: Sequence[LatticePoint], target: LatticePoint, deadline: Deadline
) -> MediatedGraph | None:
    """A graph whose children are even points of that lattice; None if none is found in time.

    It is sought in coordinates in which those points are all the even ones.
    """
    base = anchors[0]
    double = 1 if is_even(target) else 2
    steps = [[p - q for p, q in zip(point, base, strict=True)] for point in anchors[1:]]
    steps.append([double * (p - q) for p, q in zip(target, base, strict=True)])
    basis = [[int(x) for x in row] for row in fmpz_mat(steps).hnf().tolist() if any(row)]
    frame = [base, *(tuple(p + x for p, x in zip(base, row, strict=True)) for row in basis)]

    def inward(point: LatticePoint) -> LatticePoint:
        return tuple(int(2 * x) for x in (barycentric(frame, point) or [])[1:])

    def outward(point: Point) -> LatticePoint:
        moves = (
            sum(c * x for c, x in zip(point, axis, strict=True))
            for axis in zip(*basis, strict=True)
        )
        return tuple(p + move // 2 for p, move in zip(base, moves, strict=True))

    graph = None
    with suppress(OutOfTime):
        graph = find_graph([inward(a) for a in anchors], inward(target), deadline)
    if graph is None:
        return None
    rows = tuple((outward(v), outward(a), outward(b)) for v, a, b in graph.children)
    return MediatedGraph(tuple(anchors), (target,), (*anchors, *(row[0] for row in rows)), rows)
