import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st

from sonccert.deadline import Deadline
from sonccert.graphs.constructions.dilation import dilated_graph


@pytest.mark.parametrize("second", [16, 17])
@given(st.lists(st.tuples(*[st.integers(0, 12)] * 3), min_size=4, max_size=4))
def test_large_enough_factors_give_a_graph_for_any_inner_point(second, halves):
    anchors = [tuple(2 * x for x in half) for half in halves]
    matrix = sympy.Matrix([(1, *anchor) for anchor in anchors]).T
    target = tuple(sum(column) // 4 for column in zip(*anchors, strict=True))
    assume(matrix.det() and min(matrix.solve(sympy.Matrix([1, *target]))) > 0)
    graph = dilated_graph(anchors, target, 5, second, Deadline())
    points = {tuple(5 * second * x for x in a) for a in anchors} | {
        row[0] for row in graph.children
    }
    assert tuple(5 * second * x for x in target) in points
    for vertex, left, right in graph.children:
        assert left != right and {left, right} <= points
        assert all(
            2 * v == a + b and a % 2 == 0 for v, a, b in zip(vertex, left, right, strict=True)
        )
