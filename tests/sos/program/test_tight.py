from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq_mpoly_ctx

from sonccert.deadline import Deadline
from sonccert.prover.statements.engines.ansatz import as_signomial
from sonccert.solvers.least_trace import least_trace
from sonccert.sos.program.assembly import Block, SquaresProgram, dense_exponent, sparse_monomial
from sonccert.sos.program.faces import kernel, smaller_face
from sonccert.sos.program.tight import TightSolver

RING = fmpq_mpoly_ctx.get(("x", 2), "deglex")
X, Y = RING.gens()


def squares_of(f, degree):
    exponents = [(i, j) for i in range(degree + 1) for j in range(degree + 1 - i)]
    blocks = [Block({(): Fraction(1)}, tuple(map(sparse_monomial, exponents)))]
    blocks.append(Block(as_signomial(-f), required=True))
    return TightSolver(SquaresProgram(blocks, Deadline())).by_gram_matrices(Deadline())


def expanded(term, f):
    root = RING.from_dict({dense_exponent(m, 2): x for m, x in term.root.items()})
    top, bottom = term.coefficient.as_integer_ratio()
    return root**2 * top / bottom * (-f if term.block.required else 1)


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
    assert not sum((expanded(term, f) for term in terms), f * 0)
    assert all(term.coefficient > 0 for term in terms)
    assert any(term.block.required for term in terms)


def test_motzkin_has_no_squares():
    assert squares_of(X**4 * Y**2 + X**2 * Y**4 + 1 - 3 * X**2 * Y**2, 3) is None


def test_the_range_of_a_noisy_singular_matrix_is_recognised():
    basis = kernel([[1, 2, 4, 8]], 4).astype(float)
    noise = 1e-10 * np.random.default_rng(0).normal(size=(4, 4))
    face = smaller_face(basis.T @ basis + noise @ noise.T + noise + noise.T)
    assert len(face) == 3
    assert not (face @ [1, 2, 4, 8]).any()


def test_the_least_trace_with_a_given_corner_is_twice_that_corner():
    corner = np.array([[[0, 1], [1, 0]]]) / np.sqrt(2)
    (found,) = least_trace([corner], np.array([np.sqrt(2)]), 2.0, Deadline())
    assert found == pytest.approx(np.ones((2, 2)), abs=1e-9)
    assert least_trace([corner], np.array([np.sqrt(2)]), 1.9, Deadline()) is None
