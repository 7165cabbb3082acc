"""Correct results that another program, or a person, might write."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sonccert.evidence.polynomials.support import square_support
from sonccert.kernel.polynomial import Polynomial
from tests.evidence.documents import result, square, term, verify
from tests.evidence.oracle import mediated_halves

X, Y, ONE = term(1, x=1), term(1, y=1), term(1)
XX, YY = term(1, x=2), term(1, y=2)


def test_the_example_that_defines_the_format():
    assert verify(
        result(
            XX,
            term(-1, x=1, y=1),
            YY,
            is_sonc=True,
            is_sos=True,
            circuits=[[XX, YY, term(-1, x=1, y=1)]],
            squares=[square("1/2", X, term(-1, y=1)), square("1/2", X), square("1/2", Y)],
        )
    )


def test_a_bound_needs_no_command():
    assert verify(result(XX, term(-3), bound="-3", squares=[square(1, X)]))


def test_a_strict_inequality_needs_no_command():
    assert "f > 0" in verify(result(XX, ONE, strict=True, bound="1", circuits=[[XX]])).message


@pytest.mark.parametrize("bound", ["0", None])
def test_a_counterexample_needs_no_value_and_no_bound(bound):
    assert verify(result(X, status="disproved", bound=bound, counterexample={"x": "-1", "y": "0"}))


def test_a_square_may_have_weight_zero():
    assert verify(result(XX, squares=[square(1, X), square(0, Y)]))


def test_like_terms_and_zero_terms_are_collected():
    half = term("1/2", x=2, y=0)
    circuit = [half, half, ONE, term(-2, x=1), term(0, y=3)]
    assert verify(result(*circuit, circuits=[circuit]))


@pytest.mark.parametrize("place", range(4))
def test_a_positive_inner_term_may_stand_anywhere(place):
    circuit = [ONE, term(1, x=6), term(1, y=6)]
    circuit.insert(place, term(100, x=2, y=2))
    assert verify(result(*circuit, circuits=[circuit]))


def test_constants_and_zero_are_polynomials():
    assert verify(result(term(2), variables="", circuits=[[term(2)]], squares=[square(2, ONE)]))
    assert verify(result(circuits=[], squares=[]))


@pytest.mark.parametrize(
    "half_root_two",
    [
        "1/2*2**(1/2)",
        "2**(1/2)/2",
        "1/2**(1/2)",
        "2**(-1/2)",
        " 8 ** (1/2) / 4 ",
        "1/6*6**(1/2)*3**(1/2)",
        "4**(1/4) + -1/2*2**(1/2)",
    ],
)
def test_equal_radicals_may_be_written_in_any_way(half_root_two):
    assert verify(result(XX, squares=[square(half_root_two, term("2**(1/4)", x=1))]))


def test_a_tight_circuit_with_irrational_factors():
    """Θ = (2 / (1/2))^(1/2) (18 / (1/2))^(1/2) = 12, and (1 * 3/2)^(2/3) (4 * 3)^(1/3) = 3."""
    for circuit in [term(2, x=2), term(18), term(-12, x=1)], [ONE, term(4, x=6), term(-3, x=2)]:
        assert verify(result(*circuit, circuits=[circuit]))


@given(st.sets(st.tuples(st.integers(0, 5), st.integers(2, 6)), max_size=4))
def test_the_support_of_squares_is_the_greatest_fixed_point(halves):
    anchors = [(2 * a, 2 * b) for a, b in halves]
    h = Polynomial(("x", "y"), dict.fromkeys(anchors, 1))
    for inequalities in [], [((1, 1), max(map(sum, anchors), default=0) + 1), ((0, -1), -3)]:
        assert set(square_support(h, inequalities)) == mediated_halves(anchors)
