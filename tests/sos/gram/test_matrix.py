"""Gram matrices of polynomials that are, or are not, sums of squares by construction."""

import pytest

from sonccert.deadline import Deadline
from sonccert.evidence.polynomials.certificate import Moments
from sonccert.evidence.polynomials.refutations import check_on_face
from sonccert.kernel.decomposition import check_squares
from sonccert.kernel.polynomial import origin
from sonccert.kernel.rationals import height
from sonccert.parsing import read_statement
from sonccert.sos.gram import face, matrix
from sonccert.sos.refutations.obstruction import find_support

MOTZKIN = "x^4*y^2 + x^2*y^4 + 1 - 3*x^2*y^2"


def solved(text):
    f = read_statement(text).polynomial
    return f, matrix.gram_squares(find_support(f, origin(f), Deadline()), Deadline())


@pytest.fixture
def as_if_large(monkeypatch):
    for module in (matrix, face):
        monkeypatch.setattr(module, "SMALL_BLOCK", 0)
    monkeypatch.setattr(face, "_SHORT_FACTOR", 0)


@pytest.mark.parametrize(
    "text",
    [
        "(x + y + z + 1)^6 + x^6 + y^6 + z^6 + 1",
        "(x + y + z - 3)^6 + (x^2 + y^2 + z^2 + 1)^2*((x - 1)^2 + (y - 1)^2 + (z - 1)^2)",
    ],
)
def test_a_rounded_factor_gives_exact_squares_with_short_numbers(as_if_large, text):
    f, squares = solved(text)
    check_squares(f, squares)
    assert max(height(c) for square in squares for _, c in square.terms) < 40


def test_the_first_solve_alone_can_show_that_there_are_no_squares(as_if_large, monkeypatch):
    monkeypatch.setattr(matrix.GramFace, "inner_functional", lambda self: None)
    f, moments = solved(f"{MOTZKIN} + (x + y + 1)^6/10^6 + (x^6 + y^6)/1000")
    assert isinstance(moments, Moments)
    check_on_face(f, moments)


@pytest.mark.parametrize("squares", ["(x^3 - x - 1)^2", "(x^2 + y^2 - 3)^2 + (x^3 - y - 1)^2"])
@pytest.mark.parametrize("digits", [12, 40])
def test_a_margin_too_thin_for_floating_point_at_an_irrational_zero(squares, digits):
    check_squares(*solved(f"{squares} + 1/10^{digits}"))
    assert not isinstance(solved(f"{squares} - 1/10^{digits}")[1], list)
