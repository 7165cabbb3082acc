import subprocess
import sys

import pytest

from sonccert.deadline import Deadline, OutOfTime
from sonccert.kernel.counterexamples import check_counterexample
from sonccert.kernel.radicals import number_text
from sonccert.points.counterexamples import find_counterexample
from tests.kernel.samples import NONNEGATIVE, POSITIVE, statement


@pytest.mark.parametrize(
    ("goals", "given", "point"),
    [
        ("1 > 2", "", ""),
        ("x + 1/x > 2", "x > 0", "1"),
        ("x >= 0; x >= x**2", "x >= 0", "2"),
        ("x**2 == x", "x >= 1", "2"),
        ("a*b*c < 1/27", NONNEGATIVE + "; a + b + c == 1", "1/3, 1/3, 1/3"),
        ("x < 314159/100000", "x <= 314159/100000", "314159/100000"),
    ],
)
def test_the_quick_search_finds_the_simplest_point(goals, given, point):
    found = find_counterexample(statement(goals, given), Deadline())
    assert ", ".join(map(number_text, found)) == point


@pytest.mark.parametrize(
    ("goal", "given", "point"),
    [
        ("x**2 != 2", "x > 0", "2**(1/2)"),
        ("x + 2*y < sqrt(5)", "x**2 + y**2 <= 1", "1/5*5**(1/2), 2/5*5**(1/2)"),
        ("(x**2 - x - 1)**2 > 0", "x > 0", "1/2*5**(1/2) + 1/2"),
        ("x < 1", "x**3 == 5", "5**(1/3)"),
        ("abs(7*x - 3) + max(11*y - 2, 2 - 11*y) > 0", "", "3/7, 2/11"),
    ],
)
def test_the_only_counterexample_is_found(goal, given, point):
    found = find_counterexample(statement(goal, given), Deadline(), thorough=True)
    assert ", ".join(map(number_text, found)) == point


@pytest.mark.parametrize(
    ("goal", "given"),
    [
        # At infinity, beside an open end, beside a pole, and in a narrow cone.
        ("(x*y - 1)**2 + x**2 > 1/10**9", ""),
        ("x > 1 + 1/10**9", "x > 1"),
        ("1/(7*x - 3) < 10**9", ""),
        ("(a**2 + b**2 + c**2)**2 >= 3*(a**3*b + b**3*c + c**3*a) + (a - b)**4/10**7", ""),
        ("(x**3 - x - 1)**2 >= 1/10**12", ""),
        # Elimination without plain rational solutions.
        ("a <= b + c", POSITIVE + "; a**2 + b**2 + c**2 == 7"),
        ("a <= 2*b", POSITIVE + "; a**3 + b**3 + c**3 + a*b*c/7 == 11"),
        ("a <= 2*b", "sqrt(a) + sqrt(b + 1) + sqrt(c) == sqrt(17)"),
        ("a*b*c >= 2", "a + b + c == 5; a**2 + b**2 + c**2 == 12"),
    ],
)
def test_a_near_miss_is_refuted(goal, given):
    claim = statement(goal, given)
    point = find_counterexample(claim, Deadline(), thorough=True)
    assert check_counterexample(claim, point) == claim.goals[0]


@pytest.mark.parametrize(
    ("goal", "given"),
    [("x**3 > 0", "x > 0"), ("x > 5", "x**2 + 1 < 0"), ("1/(x - x) > 0", ""), ("2 > 1", "")],
)
def test_a_true_statement_has_none(goal, given):
    assert find_counterexample(statement(goal, given), Deadline(), thorough=True) is None


def test_numbers_beyond_floating_point_do_no_harm():
    for goal, given in [("10**400*x**2 >= 0", ""), ("x > 0", f"x >= {10**400}")]:
        assert find_counterexample(statement(goal, given), Deadline(), thorough=True) is None


def test_the_search_keeps_to_the_deadline():
    with pytest.raises(OutOfTime):
        find_counterexample(statement("x**2 >= 0"), Deadline(0), thorough=True)


def test_the_quick_search_loads_neither_scipy_nor_mpmath():
    program = (
        "import sys; from tests.points.test_counterexamples import *\n"
        "find_counterexample(statement('x*y <= 1', 'x + y == 2'), Deadline())\n"
        "sys.exit('scipy' in sys.modules or 'mpmath' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


@pytest.mark.parametrize(
    ("goal", "given", "x"),
    [
        # The real root of x^5 - x - 1, which no radical spells.
        ("x < 1", "x**5 - x == 1", 1.1673039782614187),
        ("x**5 - x != 1", "", 1.1673039782614187),
        ("0 > 0", "z**2 == 0; x**5 - x + z == 1; y**5 - y == x; w*y > x + 5", 1.1673039782614187),
        ("0 > 0", "x**5 - x == 10**20; y**5 + x*y == 1/10**9", 1e4),
    ],
)
def test_a_point_that_no_radical_spells_is_isolated(goal, given, x):
    claim = statement(goal, given)
    found = find_counterexample(claim, Deadline(), thorough=True)
    assert float(found.centre["x"]) == pytest.approx(x, rel=1e-14)
    check_counterexample(claim, found)


def test_a_hypothesis_does_not_hide_a_term_that_wins_only_far_out():
    # The vertex x³y³ of the Newton polytope outweighs the rest only past y = 10^12.
    f = "x**6 + x**4*y**2 + x**3*y**3/10**6 + y**4 + 5*x**2 + 2*y**2"
    claim = statement(f"{f} > 0", "x**2 + y**2 > 0")
    check_counterexample(claim, find_counterexample(claim, Deadline(), thorough=True))
