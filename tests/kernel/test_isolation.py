"""A point on equations is a counterexample only if the interval Newton test shows it to exist."""

from dataclasses import replace
from fractions import Fraction

import pytest

from sonccert.kernel.counterexamples import check_counterexample
from sonccert.kernel.faults import Fault
from sonccert.kernel.isolation import IntervalEvaluator, IsolatedPoint
from tests.kernel.samples import e, statement

# The real root of x^5 - x - 1, which no radical spells.
ROOT = IsolatedPoint(
    {"x": Fraction("1.1673039783")}, ("x",), (e("x**5 - x - 1"),), Fraction("1e-8")
)
ON_IT = "x**5 - x - 1 == 0"


@pytest.mark.parametrize("given", [ON_IT, "(x**5 - x - 1)**2 == 0", "x*(x**5 - x - 1) >= 0"])
def test_a_root_refutes_a_claim_that_fails_there(given):
    assert check_counterexample(statement("x <= 1", given), ROOT)


@pytest.mark.parametrize(
    ("goal", "given", "point", "cause"),
    [
        ("x <= 2", ON_IT, ROOT, "the goal holds"),
        ("x <= 11673039783/10000000000", ON_IT, ROOT, "the goal holds"),
        ("x <= 1", f"x**5 - x - 1 == 1/{10**30}", ROOT, "a hypothesis fails"),
        ("x <= 1", "x**5 - x - 1 > 0", ROOT, "a hypothesis fails"),
        ("x <= 0/(x**5 - x - 1)", ON_IT, ROOT, "not defined"),
        ("x <= 1", ON_IT, replace(ROOT, radius=Fraction("1e-14")), "does not show"),
        ("x <= 1", ON_IT, replace(ROOT, centre={"x": Fraction(2)}), "does not show"),
        ("x <= 1", ON_IT, replace(ROOT, equations=()), "one unknown for each"),
        (
            "x > 1",
            f"x**2 + 1/{10**40} == 0",
            IsolatedPoint({"x": Fraction("1e-9")}, ("x",), (e(f"x**2 + 1/{10**40}"),), Fraction(1)),
            "does not show|singular",
        ),
        (
            "x > 1",
            "1/x == 0",
            IsolatedPoint({"x": Fraction(0)}, ("x",), (e("1/x"),), Fraction(1)),
            "not smooth",
        ),
    ],
)
def test_a_point_that_is_not_shown_or_refutes_nothing_is_refused(goal, given, point, cause):
    with pytest.raises(Fault, match=cause):
        check_counterexample(statement(goal, given), point)


def near(centre, equation, radius="1e-6"):
    return IsolatedPoint({"x": Fraction(centre)}, ("x",), (e(equation),), Fraction(radius))


# Each has this value at x = 4.
AT_FOUR = {
    "-x*x*x": -64,
    "8/x": 2,
    "x/(x - 3)": 4,
    "total_quotient(x, x - 2)": 2,
    "x**(3/2)": 8,
    "x**(-1/2)": Fraction(1, 2),
    "(x - 5)**(-3)": -1,
    "x + (x - 4)**0": 5,
    "abs(x - 1)": 3,
    "abs(1 - x*x)": 15,
    "min(x*x, -3*x, 1)": -12,
    "max(-3*x, x*x, 1)": 16,
}


@pytest.mark.parametrize(("text", "value"), AT_FOUR.items())
def test_each_operation_has_a_narrow_interval_around_its_value(text, value):
    low, high = IntervalEvaluator(near("4.0000001", "x - 4")).enclosure(e(text))
    assert value - Fraction("1e-3") < low <= value <= high < value + Fraction("1e-3")


@pytest.mark.parametrize(("text", "value"), AT_FOUR.items())
def test_each_operation_has_the_slope_that_tells_whether_the_root_is_in_the_box(text, value):
    """The root is at 0.99 or at 1.01 radii, so a slope that is off by 2% fails one of these."""
    equation = f"{text} - ({value})"
    # The test does not see the sign of a slope, unless another is added to it.
    for tilted in (equation, f"{equation} + 7*(x - 4)"):
        assert check_counterexample(
            statement("x < 3", f"{tilted} == 0"), near("4.00000099", tilted)
        )
        with pytest.raises(Fault, match="does not show"):
            IntervalEvaluator(near("4.00000101", tilted))


@pytest.mark.parametrize(
    "text",
    [
        "abs(x - 4)",
        "min(x, 4)",
        "max(x, 0, 8 - x)",
        "sqrt(x - 4)",
        "(3 - x)**(1/3)",
        "(x - 4)**(-2)",
        "total_quotient(1, x - 4)",
    ],
)
def test_there_is_no_interval_at_a_corner_a_pole_or_outside_the_domain(text):
    assert IntervalEvaluator(near("4.0000001", "x - 4")).enclosure(e(text)) is None


@pytest.mark.parametrize("corner", ["abs(x)", "max(x, -x)", "-min(x, -x)"])
def test_a_root_of_one_branch_beyond_a_corner_is_no_counterexample(corner):
    equation = f"{corner} + 1/100"
    with pytest.raises(Fault, match="not smooth"):
        check_counterexample(statement("x > 5", f"{equation} == 0"), near("0.1", equation, "1"))
