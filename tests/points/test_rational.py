from fractions import Fraction

import pytest

from sonccert.deadline import Deadline
from sonccert.kernel.polynomial import Polynomial
from sonccert.parsing import read_statement
from sonccert.points.rational import least_evaluation, negative_point


@pytest.mark.parametrize(
    "text",
    [
        "x^1000 - 10^300*x^999 + 10^400",
        "x^10000 + y^2 - 3*x^5000*y + 1",
        "10^900*x^4 + y^4/10^700 + 1 - 10^51*x*y",
        "(x - 10^200)^2 - 1",
        "(x*y - 1)^2 + x^2 - 1/10^30",
        "x^2 - x^3/10^500 + 1",
    ],
)
def test_no_degree_or_coefficient_is_too_extreme(text):
    f = read_statement(text).polynomial
    assert f(negative_point(f, "real", [], Deadline()).point) < 0


def test_a_minimum_beyond_floating_point_is_met_exactly():
    f = read_statement("(x - 10^400)^2 - 1").polynomial
    assert least_evaluation(f, "real", None, [], Deadline()).value == -1


def test_a_polynomial_that_falls_slowly_still_gets_a_short_point():
    # It is negative for x > 50, and relative to its terms ever more so as x grows.
    f = Polynomial(("x",), {(1,): Fraction(-1, 50), (0,): Fraction(1)})
    (x,) = negative_point(f, "real", [], Deadline(), starts=1).point
    assert 50 < x <= 100 and x.denominator == 1
