import itertools
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from sonccert.algebra import linear


def rows(width, least=1, most=4):
    row = st.lists(st.integers(-2, 2), min_size=width, max_size=width)
    return st.lists(row, min_size=least, max_size=most)


@given(rows(4))
def test_pivots_and_null_space_are_those_of_sympy(matrix):
    expected, ours = sympy.Matrix(matrix), linear.to_matrix(matrix)
    assert linear.echelon(ours)[1] == linear.independent_columns(ours) == list(expected.rref()[1])
    assert linear.null_space(matrix, 4) == [list(v) for v in expected.nullspace()]


@given(st.integers(1, 3).flatmap(lambda width: rows(width, 2, 5)))
def test_barycentric_coordinates_are_the_only_solution(points):
    *anchors, point = points
    system = sympy.Matrix([[*a, 1] for a in anchors]).T
    target = sympy.Matrix([*point, 1])
    weights = linear.barycentric(anchors, point)
    if system.rank() == system.row_join(target).rank() == len(anchors):
        assert system * sympy.Matrix(weights) == target
    else:
        assert weights is None


@given(rows(4, 5, 5))
def test_a_dominant_system_is_solved(entries):
    *matrix, right = entries
    sparse = [{j: x for j, x in enumerate(row) if x} | {i: 7} for i, row in enumerate(matrix)]
    solution = linear.solve_sparse(sparse, right)
    assert [sum(x * solution[j] for j, x in row.items()) for row in sparse] == right


def test_a_singular_system_has_no_solution():
    assert linear.solve_sparse([{0: 1, 1: 1}, {0: 2, 1: 2}], [1, 0]) is None


@given(rows(3), st.integers(0, 2), st.integers(0, 2), st.integers(-1, 1))
def test_a_matrix_is_diagonalised_exactly_when_no_principal_minor_is_negative(factor, i, j, step):
    matrix = sympy.Matrix(factor).T * sympy.Matrix(factor)
    matrix[i, j] += step
    matrix[j, i] += step
    subsets = (list(s) for k in (1, 2, 3) for s in itertools.combinations(range(3), k))
    entries = [[Fraction(int(x)) for x in row] for row in matrix.tolist()]
    parts = linear.diagonalise(entries)
    assert (parts is not None) == all(matrix.extract(s, s).det() >= 0 for s in subsets)
    if parts is not None:
        assert all(weight > 0 for weight, _ in parts)
        total = [[sum(w * v[a] * v[b] for w, v in parts) for a in range(3)] for b in range(3)]
        assert total == entries


def test_weights_on_many_anchors_along_the_axes():
    size = 60
    anchors = [[200 * (i == j) for j in range(size + 1)] for i in range(-1, size)]
    anchors[2][0] = 200
    expected = [Fraction(80, 200), Fraction(2, 200), *[Fraction(2, 200)] * (size - 1)]
    assert linear.barycentric(anchors, [4, *[2] * (size - 1), 0]) == expected
    assert linear.barycentric(anchors, [4, *[2] * (size - 1), 1]) is None
    assert linear.barycentric([*anchors, anchors[5]], [4, *[2] * (size - 1), 0]) is None
    assert linear.is_simplex(anchors) and not linear.is_simplex([*anchors, [1] + [0] * size])


@pytest.mark.parametrize("size", [1, 2, 7, 12])
def test_intervals_call_only_a_definite_matrix_definite(size):
    """Hilbert's matrix is definite, and is singular with 1 / (its inverse's corner) taken off."""
    hilbert = [[Fraction(1, i + j + 1) for j in range(size)] for i in range(size)]
    assert linear.is_clearly_definite(hilbert)
    for less in (0, Fraction(1, 10**200), 1):
        lowered = [row.copy() for row in hilbert]
        lowered[0][0] -= Fraction(1, size**2) + less
        assert not linear.is_clearly_definite(lowered)
