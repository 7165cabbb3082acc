import math
from fractions import Fraction

import numpy as np
import pytest

from sonccert.deadline import Deadline
from sonccert.kernel.counterexamples import evaluator, truth_at
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.spelling import read_expression
from sonccert.points.descent import local_minima
from sonccert.points.lowest import lowest_point
from sonccert.points.problem import LocalProblem
from sonccert.points.tape import Tape
from tests.kernel.samples import statement


def lowest_value(objective, given):
    claim = statement(f"{objective} >= 0", given)
    f = claim.goals[0].left
    problem = LocalProblem(claim.variables, f, claim.given)
    point = lowest_point(problem, *local_minima(problem, Deadline()), Deadline(), 1e-9)
    if point is None:
        return None
    at = evaluator(claim.variables, point)
    assert all(truth_at(at, fact) for fact in claim.facts)
    return at.enclosure(f)[1]


def test_gradients_agree_with_differences_of_exact_values():
    f = read_expression("max(x, -y, 1)*abs(x - 3*y)**(2/3)/(x**5 + 2) - min(x*y, 2)**(-3)")
    tape, x, y, h = Tape("xy", [f]), Fraction(3, 2), Fraction(-1, 5), Fraction(1, 10**9)
    here, *near = (
        Evaluator({"x": a, "y": b}).enclosure(f, 200)[0]
        for a, b in [(x, y), (x + h, y), (x, y + h)]
    )
    state = tape.run(np.array([[x, y]], float))
    assert abs(Fraction(tape.values(state)[0, 0]) - here) <= tape.errors(state)[0, 0] < 1e-12
    assert tape.jacobians(state)[0, 0] == pytest.approx([float((v - here) / h) for v in near])


def test_a_total_quotient_is_zero_where_its_denominator_is():
    tape = Tape("xy", [read_expression("total_quotient(x, 2*y)")])
    state = tape.run(np.array([[6.0, 0.0], [6.0, 1.0]]))
    assert tape.values(state).tolist() == [[0], [3]]
    assert tape.jacobians(state)[1].tolist() == [[0.5, -3]]


@pytest.mark.parametrize(
    ("objective", "given", "minimum"),
    [
        ("2", "", 2),
        ("-x - 3*y", "x >= 0; y >= 0; 3*x + 7*y <= 5; x - y >= 1/9", Fraction(-89, 45)),
        ("x*y*z", "x + y + z == 6; x*y + y*z + z*x == 9", 0),
        ("sqrt(x) + abs(y - 1/3)", "", 0),
    ],
)
def test_a_rational_minimum_is_met_exactly(objective, given, minimum):
    assert lowest_value(objective, given) == minimum


@pytest.mark.parametrize(
    ("objective", "given", "infimum"),
    [
        ("x + 2*y", "x**2 + y**2 == 3", -math.sqrt(15)),
        ("x + 2*y", "x**2 + y**2 < 3", -math.sqrt(15)),
        ("1 + 1/x + y", "x > 0; y > 0", 1),
        ("10**6*x + 1/(10**6*x)", "x > 0", 2),
    ],
)
def test_an_infimum_is_approached(objective, given, infimum):
    assert lowest_value(objective, given) == pytest.approx(infimum, rel=1e-8)


def test_an_empty_set_has_no_point():
    assert lowest_value("x", "x**2 + y**2 <= 1; x + y >= 2") is None


def test_many_variables_on_many_balls():
    objective = " + ".join(f"x{i}" for i in range(160))
    balls = (" + ".join(f"x{i + j}**2" for j in range(16)) + " <= 1" for i in range(0, 160, 16))
    assert lowest_value(objective, ";".join(balls)) == pytest.approx(-40, rel=1e-7)


def test_descent_from_a_hint_alone_stays_in_its_valley():
    problem = LocalProblem(["x"], read_expression("3*x**4 + 4*x**3 - 12*x**2"))
    points, values = local_minima(problem, Deadline(), [[1.1]], others=0)
    assert (points.tolist(), values.tolist()) == ([[pytest.approx(1)]], [pytest.approx(-5)])
