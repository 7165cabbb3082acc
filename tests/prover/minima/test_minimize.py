import json
from fractions import Fraction

import pytest
import sympy

from sonccert import InputError, lower_bound, maximize, minimize, prove, verify
from sonccert.api.commands import COMMANDS
from sonccert.deadline import Deadline, listener
from sonccert.kernel.checker import check_proofs
from sonccert.kernel.sequent import opening
from sonccert.parsing import read_problem
from sonccert.prover.minima import incumbent
from sonccert.prover.minima.statements import proof_by_bound

GOLDSTEIN_PRICE = (
    "(1 + (x + y + 1)^2*(19 - 14*x + 3*x^2 - 14*y + 6*x*y + 3*y^2))"
    "*(30 + (2*x - 3*y)^2*(18 - 32*x + 12*x^2 + 48*y - 36*x*y + 27*y^2))"
)
CAMEL = "4*x^2 - 2.1*x^4 + x^6/3 + x*y - 4*y^2 + 4*y^4"


@pytest.mark.parametrize(
    ("objective", "given", "minimum"),
    [
        (GOLDSTEIN_PRICE, (), 3),
        ("(x - 10)^4", (), 0),
        ("x^2 - 2*x*y + y^2", "x <= 7", 0),
        ("(x + y + z)^2 + 1", (), 1),
        ("x*y - x^2", "0.1 <= x <= 1.23456, 1 <= y <= 2", Fraction("-0.2895783936")),
        ("(a^2 + b^2 + c^2)/(a*b + b*c + c*a)", "a, b, c > 0", 1),
        ("5", (), 5),
    ],
)
def test_a_simple_minimum_is_exact(objective, given, minimum):
    found = minimize(objective, given=given)
    assert (found.bound, found.value, found.gap) == (minimum, minimum, 0)
    assert found.is_feasible and found.exit_status == 0 and "exactly" in found.to_text()


def test_the_camel_is_enclosed_and_the_progress_shows_the_gap():
    stages = []
    token = listener.set(stages.append)
    found = minimize(CAMEL)
    listener.reset(token)
    assert -1.0316294535 < found.bound < -1.0316284535 < found.value < -1.0316284
    assert any("between -1.1886" in stage and "gap 0.16" in stage for stage in stages)
    assert verify(found)


def test_a_maximum_lies_between_the_value_and_the_bound():
    found = maximize("x + 2*y", given="x^2 + y^2 = 1", tolerance=1e-5)
    assert found.value**2 <= 5 <= found.bound**2 and found.gap <= 3e-5
    assert sympy.simplify(found.point["x"] ** 2 + found.point["y"] ** 2) == 1
    assert "at most" in found.to_text() and r"\le" in found.to_latex()
    assert "Theorem inequality" in found.to_rocq() and found._repr_markdown_()


@pytest.mark.parametrize(
    ("objective", "given"),
    [
        ("x*y", "x + y = 1"),
        ("1/(x - 2)", "0 <= x <= 3"),
        ("-y", "y = x^2 + 1"),
        ("-sqrt(x)", ()),
        ("x", "(x + y)^3 = 1"),
        ("x", "x^2 - y^2 = 1"),
        ("x", "x^3 + y^3 = 1"),
    ],
)
def test_an_unbounded_problem_has_a_curve_along_which_sympy_finds_the_limit(objective, given):
    found = minimize(objective, given=given)
    assert (found.finding, found.status, found.exit_status) == ("unbounded", "disproved", 1)
    along = sympy.sympify(objective).subs(found.curve)
    assert sympy.limit(along, sympy.Symbol("t"), sympy.oo) == -sympy.oo
    assert verify(found) and "Unbounded" in found.to_text()


@pytest.mark.parametrize(
    "given", ["x^2 + y^2 <= 1, x + y >= 2", "x > 0, x < 0", "sqrt(-1 - x^2) >= 0"]
)
def test_an_infeasible_problem_has_a_contradiction(given):
    found = minimize("x", given=given)
    assert (found.finding, found.bound, found.point, found.exit_status) == (
        "infeasible",
        None,
        None,
        1,
    )
    assert "no point is feasible" in verify(found).message and "Infeasible" in found.to_text()


def test_a_point_that_is_feasible_only_numerically_is_labelled(monkeypatch):
    monkeypatch.setattr(incumbent, "lowest_point", lambda *_: None)
    found = minimize("x", given="x^2 = 3")
    assert (found.finding, found.is_feasible, found.exit_status) == ("numerical", False, 3)
    assert "feasible only numerically" in " ".join(found.to_text().split())
    assert verify(found).unchecked


def test_a_nearly_feasible_point_does_not_make_a_bound_optimal():
    found = minimize("x^2", given="(x - 1)*(x^2 + 1/10^30) = 0", time_limit=5)
    assert found.finding != "optimal" or found.value == 1


def test_with_no_time_nothing_is_claimed():
    found = minimize(CAMEL, time_limit=1e-6)
    assert (found.status, found.exit_status) == ("undecided", 3) and "time" in found.reason


def test_a_bound_by_circuits_takes_constraints():
    found = lower_bound("x^2 + y^2 + 3, x >= 2")
    assert (found.bound, found.point, found.reason) == (7, {"x": 2, "y": 0}, None)
    assert json.loads(found.to_json())["command"] == "bound" and verify(found)


@pytest.mark.parametrize("f", ["(x-10)^4", "(x+y+z)^2 + 1", "(x - 10)^4, x <= 20"])
def test_a_weak_bound_points_to_minimize(f):
    assert "minimize" in lower_bound(f).reason


@pytest.mark.parametrize("tolerance", [0, -1, 2, float("nan"), "small", True])
def test_a_bad_tolerance_is_refused(tolerance):
    with pytest.raises(InputError, match="tolerance"):
        minimize("x^2", tolerance=tolerance)


def test_a_problem_of_the_other_sense_is_refused():
    with pytest.raises(InputError, match="maximize"):
        minimize("max x s.t. x <= 1")


def test_the_table_of_commands_passes_constraints_and_the_tolerance():
    job = {"polynomial": "x - x^3", "given": ["0 <= x <= 1"], "tolerance": 1e-2}
    saved = json.loads(COMMANDS["maximize"].run(job).writers["json"]())
    assert saved["tolerance"] == "1/100" and 0.3849 < Fraction(saved["bound"]) < 0.395


@pytest.mark.parametrize(
    ("goal", "holds"), [("> 1.87", True), (">= 1.87", True), (">= 1.9", False)]
)
def test_a_goal_with_room_to_spare_follows_from_a_bound(goal, holds):
    # The least value is 1.8739..., at x = 1/2.
    statement = read_problem(f"x^(17/20) + x^(-2/5) {goal}", given="1/2 <= x <= 3").statement
    proof = proof_by_bound(opening(statement)[0], Deadline())
    assert (proof is not None) == holds
    if proof:
        check_proofs(statement, (proof,))


def test_prove_has_the_relaxations():
    assert prove("x^(671/1000) - x/3 > 0.666", given="1 <= x <= 4").status == "proved"


@pytest.mark.parametrize(
    ("objective", "given", "minimum"),
    [
        ("x^2", ["x^4 >= x^2", "x != 0"], 1),
        ("(x - 1)^2", ["(x - 1)^4 >= 4*(x - 1)^2", "x != 1"], 4),
        # The reversed Van der Pol oscillator, whose level 2.3045 is in Tedrake's Underactuated.
        ("1.5*x^2 - x*y + y^2", ["2*x^2*y^2 - x^3*y >= x^2 + y^2", "x^2 + y^2 > 0"], 2.3044776),
        # Problem A3 of the IMO shortlist of 2020.
        ("a/b + b/c + c/d + d/a", ["a, b, c, d > 0", "(a + c)*(b + d) = a*c + b*d"], 8),
    ],
)
def test_a_point_that_is_excluded_or_only_tiny_does_not_count(objective, given, minimum):
    found = minimize(objective, given=given)
    assert found.finding == "optimal" and float(found.bound) == pytest.approx(minimum, rel=2e-6)


def test_a_minimiser_that_no_radical_spells_is_shown_to_exist():
    found = minimize("x", given="x^5 - x = 1")
    root = sympy.CRootOf(sympy.sympify("x**5 - x - 1"), 0)
    assert found.finding == "optimal" and found.bound <= root <= found.value
    assert abs(found.point["x"] - root.n(30)) < 1e-18
    assert "interval Newton test" in " ".join(found.to_text().split())
    assert verify(found) and not verify(found).unchecked


@pytest.mark.parametrize(
    ("objective", "given", "finding", "bound"),
    [
        ("x^2 + y^2", "x >= 2 or y <= -1", "optimal", 1),
        ("x", ["x >= -5", "x < 3 -> x^2 <= 1", "not (x < 0 and x > -2)"], "optimal", 0),
        ("x", ["x > 1 or x < -1", "x^2 <= 1"], "infeasible", None),
        ("x", "x >= 0 or x <= -3", "unbounded", None),
        (
            "(declare-const x Real)(assert (or (>= x 3) (= x 2)))(minimize x)(check-sat)",
            (),
            "optimal",
            2,
        ),
    ],
)
def test_constraints_may_have_connectives(objective, given, finding, bound):
    found = minimize(objective, given=given)
    assert (found.finding, found.bound) == (finding, bound)
    assert verify(found) and json.loads(found.to_json())["version"] == 3 and found.to_latex()


def test_a_best_constant_that_was_meant_for_all_points_is_sent_to_find():
    assert "--unknowns t --maximize t" in " ".join(str(maximize("t", given="x^2 - x >= t")).split())
    assert "find" not in str(maximize("t", given="t + x <= 1, x >= 0"))


def test_words_that_may_be_a_constraint_are_not_passed_over():
    with pytest.raises(InputError, match="prime"):
        minimize("Let $x$ be a prime with $x > 1$. Find the minimum of $x^2$.")


def test_an_irrational_point_does_not_count_for_rational_variables():
    found = minimize("theorem t (x : ℚ) (h : x^2 = 2) : x ≥ 0 := by sorry")
    assert (found.finding, found.point) == ("bounded", None) and "rational" in found.reason


def test_a_squared_equation_is_as_good_as_the_plain_one():
    given = ["u^2 + v^2 + w^2 + z = 3", "u*w + v*z + v = 1"]
    plain, squared = (minimize("u*v + w + z", given=[z, *given]) for z in ("z = 0", "z^2 = 0"))
    assert plain.finding == squared.finding == "optimal" and verify(squared)
    assert squared.value == pytest.approx(plain.value, rel=1e-9)


@pytest.mark.parametrize("count", [7, 12, 300])
def test_too_many_cases_are_refused(count):
    with pytest.raises(InputError, match="more than 64 cases"):
        minimize("x0", given=[f"x{i} >= 1 or x{i} <= -1" for i in range(count)])
