"""The coefficients c_βγ: a row of the inverse of a mediated graph's Laplacian."""

from fractions import Fraction

from sonccert.algebra.linear import solve_sparse
from sonccert.graphs.geometry.points import Point
from sonccert.graphs.graph import MediatedGraph


def laplacian_row(graph: MediatedGraph, target: Point) -> dict[Point, Fraction]:
    """The nonzero entries in the target's row of (2I - adjacency)^-1, anchors left out.

    They belong to the vertices that the target reaches, the target first. Twice an entry is how
    often a random walk from the target is expected to visit that vertex.

    >>> edge = MediatedGraph(((0,), (3,)), (), ((0,), (1,), (2,), (3,)),
    ...                      (((1,), (0,), (2,)), ((2,), (1,), (3,))), "integer")
    >>> laplacian_row(edge, (1,))
    {(1,): Fraction(2, 3), (2,): Fraction(1, 3)}
    """
    children = {vertex: pair for vertex, *pair in graph.children}
    if target in graph.anchors:
        return {}
    order, index = [target], {target: 0}
    columns: list[dict[int, int]] = [{0: 2}]
    for i, vertex in enumerate(order):
        for child in children[vertex]:
            if child in children:
                if child not in index:
                    index[child] = len(order)
                    order.append(child)
                    columns.append({index[child]: 2})
                columns[index[child]][i] = -1
    row = solve_sparse(columns, [1] + [0] * (len(order) - 1))
    assert row is not None, "the Laplacian of a mediated graph is an invertible M-matrix"
    return dict(zip(order, row, strict=True))
