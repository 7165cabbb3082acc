from fractions import Fraction

import sympy
from hypothesis import given
from hypothesis import strategies as st

from sonccert.api.graphs import (
    maximal_graph,
)
from sonccert.graphs import laplacian_row


@given(st.integers(1, 9), st.integers(1, 9))
def test_the_laplacian_row_sums_the_arcs_to_the_barycentric_coordinates(x, y):
    graph = maximal_graph("0,0 20,0 0,20")
    row = laplacian_row(graph, (x, y))
    total = dict.fromkeys(graph.vertices, 0)
    for vertex, left, right in graph.children:
        for point, times in [(vertex, -2), (left, 1), (right, 1)]:
            total[point] += times * row.get(vertex, 0)
    weights = [Fraction(w, 20) for w in (20 - x - y, x, y)]
    assert min(row.values()) > 0
    assert {p: c for p, c in total.items() if c} == {(x, y): -1} | dict(
        zip(graph.anchors, weights, strict=True)
    )


def test_the_inverse_of_the_laplacian_takes_the_anchors_to_every_vertex():
    graph = maximal_graph("0,0 6,0 0,4")
    inner = [vertex for vertex in graph.vertices if vertex not in graph.anchors]
    children = {vertex: pair for vertex, *pair in graph.children}
    arcs_to_anchors = sympy.Matrix([[int(a in children[v]) for a in graph.anchors] for v in inner])
    inverse = graph.laplacian().inv()
    assert inverse * arcs_to_anchors * sympy.Matrix(graph.anchors) == sympy.Matrix(inner)
    row = laplacian_row(graph, (1, 1))
    assert list(inverse.row(inner.index((1, 1)))) == [row.get(vertex, 0) for vertex in inner]
