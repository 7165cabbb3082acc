from fractions import Fraction

import pytest

from sonccert import InputError, lower_bound, verify
from sonccert.kernel.polynomial import minus
from sonccert.sonc import bound
from sonccert.sonc.numerical.program import SplitProgram
from tests.families import generic, tight
from tests.independent import confirm, is_binomial, saved

# Dressler, Iliman and de Wolff's Example 5.5. Their fixed triangulations give 0.5732 and 0.6583.
INTERIOR_SQUARE = "1 + 3*x^2*y^6 + 2*x^6*y^2 + 6*x^2*y^2 - x*y^2 - 2*x^2*y - 3*x^3*y^3"


@pytest.mark.parametrize(
    ("text", "minimum"),
    [
        ("1 + x^4 + y^4 - x*y", Fraction(7, 8)),
        ("28*a^2 + 1 - 10*a", Fraction(3, 28)),
        ("x^8 + x^7 + 1", 1 - Fraction(7**7, 8**8)),
        ("(1 - x)^2 + 100*(y - x^2)^2 - 5", -5),
        ("(1 + x*y)^2 - x*y + (1 - y)^2", Fraction(3, 4)),
        ("1 + 3*x*y + x^2*y^2 + 4*y^2 + 4*x^2", 1),
        ("x^2 - x*y + y^2", 0),
        ("10^30*(x - 7)^2 + 1/3", Fraction(1, 3)),
        ("-4", -4),
    ],
)
def test_a_rational_minimum_is_found_exactly_and_attained(text, minimum):
    result = lower_bound(text)
    assert confirm(result)["squares"] is None
    assert result.bound == result.lowest_value == minimum and result.reason is None


def test_an_irrational_minimum_lies_between_the_bound_and_the_lowest_value():
    result = lower_bound("x^4 - x")
    confirm(result)
    minimum = -3 / 4 ** (4 / 3)
    assert minimum - 1e-6 < result.bound < minimum < result.lowest_value < minimum + 1e-6


def test_the_best_split_uses_a_square_inside_the_polytope():
    result = lower_bound(INTERIOR_SQUARE)
    confirm(result)
    assert abs(result.bound - 0.693158) < 1e-5 and abs(result.lowest_value - 0.8383) < 1e-4


def test_circuits_that_vanish_at_different_points_give_an_exact_bound():
    """4/3 of the constant goes to x and 1/2 to y; the true minimum is higher."""
    result = lower_bound("3*x^2 + 2*y^2 + x^2*y^2 - 4*x - 2*y", domain="nonnegative")
    assert result.bound == Fraction(-11, 6) < result.lowest_value


@pytest.mark.parametrize("spread", [0, 12])
@pytest.mark.parametrize("seed", range(3))
def test_tight_families_get_their_exact_minimum(seed, spread):
    result = lower_bound(minus(tight(seed, 4, 20, 40, spread=spread), Fraction(-3, 7)))
    confirm(result)
    assert result.bound == Fraction(3, 7)


def test_a_bound_far_beyond_the_range_of_floats():
    """The minimum is at x = 99 * 10^8."""
    x = 99 * 10**8
    result = lower_bound("x^100 - 10^10*x^99")
    assert 0 <= result.bound / (x**100 - 10**10 * x**99) - 1 < 1e-6


def test_squares_come_on_request():
    assert is_binomial(confirm(lower_bound(INTERIOR_SQUARE, squares=True)))


@pytest.mark.parametrize(
    "text", ["x", "x + x*y + x*y^2", "1 + x^4 + y^4 - 3*x^2*y^2", "(x - y)^2 + x", "x^2 - x*y^3"]
)
def test_unbounded_below_is_shown_by_a_curve(text):
    result = lower_bound(text)
    assert (result.status, result.bound) == ("disproved", None)
    assert "descent" in confirm(result) and "unbounded below" in result.to_text()


def test_no_finite_sonc_bound_is_not_called_unbounded():
    result = lower_bound("(x + y + z)^2")
    assert (result.status, result.bound, result.is_sonc) == ("undecided", None, False)
    assert "descent" not in saved(result) and "No finite SONC bound exists" in result.to_text()


def test_clarabel_takes_over_when_newtons_method_stalls(monkeypatch):
    f = generic(2, 3, 10, 12, degree=8)
    expected = lower_bound(f).bound
    newton = SplitProgram.newton_solutions
    monkeypatch.setattr(
        SplitProgram, "newton_solutions", lambda self, _: iter([next(newton(self))])
    )
    monkeypatch.setattr(SplitProgram, "margin_solutions", lambda self, _: iter([]))
    assert abs(lower_bound(f).bound - expected) < 1e-5 * max(1, abs(expected))


def test_a_stalled_solver_gives_a_valid_bound_that_is_labelled_weaker(monkeypatch):
    monkeypatch.setattr(
        SplitProgram, "solutions", lambda self: iter([next(self.newton_solutions())])
    )
    monkeypatch.setattr(bound, "_by_guessing", lambda *_: None)
    result = lower_bound(INTERIOR_SQUARE)
    assert verify(result) and result.bound < 0.69 and "weaker" in result.reason


def test_a_strict_inequality_has_no_bound():
    with pytest.raises(InputError, match="strict"):
        lower_bound("x^2 > 0")
