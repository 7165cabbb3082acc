"""A point on equations is a counterexample only if the interval Newton test shows it to exist."""

from dataclasses import replace
from fractions import Fraction

import pytest

from sonccert.kernel.counterexamples import check_counterexample
from sonccert.kernel.faults import Fault
from sonccert.kernel.isolation import IsolatedPoint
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
