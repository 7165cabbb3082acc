import numpy as np
import pytest
from flint import fmpq_mpoly_ctx

from sonccert.deadline import Deadline
from sonccert.solvers.least_trace import least_trace
from sonccert.sos.weighted.faces import kernel, smaller_face
from sonccert.sos.weighted.program import Block, Program, total
from sonccert.sos.weighted.solve import Solver

RING = fmpq_mpoly_ctx.get(("x", 2), "deglex")
X, Y = RING.gens()


def squares_of(f, degree):
    monomials = tuple((i, j) for i in range(degree + 1) for j in range(degree + 1 - i))
    blocks = [Block(RING.constant(1), monomials), Block(-f, ((0, 0),), required=True)]
    return Solver(Program(blocks, [], [(0, 1)], Deadline()), []).by_gram_matrices(Deadline())


@pytest.mark.parametrize(
    "f",
    [
        (X**2 + 3 * X * Y - 2) ** 2 + (X - Y + 1) ** 2 + X**2 * Y**2 + Y**4 + 1,
        (X**2 - 2) ** 2 + (X * Y - 3) ** 2,
        (X**2 + Y**2 - 1) ** 2,
    ],
)
def test_squares_are_exact_though_no_zero_is_known(f):
    terms = squares_of(f, 2).terms
    assert total(terms) == 0
    assert all(term.coefficient > 0 for term in terms)
    assert any(term.block.required for term in terms)


def test_motzkin_has_no_squares():
    assert squares_of(X**4 * Y**2 + X**2 * Y**4 + 1 - 3 * X**2 * Y**2, 3) is None


def test_the_range_of_a_noisy_singular_matrix_is_recognised():
    basis = kernel([[1, 2, 4, 8]], 4)
    noise = 1e-10 * np.random.default_rng(0).normal(size=(4, 4))
    face = smaller_face(basis.T @ basis + noise @ noise.T + noise + noise.T)
    assert len(face) == 3
    assert not (face @ [1, 2, 4, 8]).any()


def test_the_least_trace_with_a_given_corner_is_twice_that_corner():
    corner = np.array([[[0, 1], [1, 0]]]) / np.sqrt(2)
    (found,) = least_trace([corner], np.array([np.sqrt(2)]), 2.0, Deadline())
    assert found == pytest.approx(np.ones((2, 2)), abs=1e-9)
    assert least_trace([corner], np.array([np.sqrt(2)]), 1.9, Deadline()) is None
