"""Each statement here is a published inequality, or is settled in a line by hand."""

import json
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from sonccert import prove, verify
from sonccert.deadline import Deadline
from sonccert.formats.statements import verdict_json
from sonccert.kernel.expressions import ONE, variable
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.rules import Identity, Proof
from sonccert.kernel.sequent import opening
from sonccert.kernel.signs import Evidence
from sonccert.parsing import read_problem
from sonccert.prover.statements import strategy
from sonccert.prover.statements.reductions.lines import Curve
from sonccert.prover.statements.reductions.monomial_roots import monomial_roots
from sonccert.prover.statements.search import Method, finished, reduced
from sonccert.solvers.isolation import isolated

SCHUR = "a^3 + b^3 + c^3 + 3*a*b*c >= a*b*(a + b) + b*c*(b + c) + c*a*(c + a)"
NESBITT = "a/(b + c) + b/(c + a) + c/(a + b)"
TRIANGLE = "a + b > c, b + c > a, c + a > b"
ROBINSON = (
    "x^6 + y^6 + z^6 - x^4*y^2 - x^2*y^4 - x^4*z^2 - x^2*z^4 - y^4*z^2 - y^2*z^4 + 3*x^2*y^2*z^2"
)
HORN = "(a + b + c + d + e)^2 >= 4*(a*b + b*c + c*d + d*e + e*a)"
TRUE = {
    "a fraction": ("x + 1/x >= 2", "x > 0"),
    "Nesbitt": (f"{NESBITT} >= 3/2", "a, b, c > 0"),
    "Schur, with a multiplier that is 0 at the origin": (SCHUR, "a, b, c >= 0"),
    "Robinson, with squares in the multiplier": (ROBINSON, ()),
    "a common factor that is 0 at the origin": (
        "(x^2 + y^2 + z^2)*(x^4*y^2 + x^2*y^4 + z^6 - 3*x^2*y^2*z^2)/w^2 >= 0",
        (),
    ),
    "Horn": (HORN, "a, b, c, d, e >= 0"),
    "a triangle (IMO 1983)": ("a^2*b*(a - b) + b^2*c*(b - c) + c^2*a*(c - a) >= 0", TRIANGLE),
    "a linear equation (IMO 1984)": ("x*y + y*z + z*x - 2*x*y*z <= 7/27", "x,y,z >= 0, x+y+z = 1"),
    "a product of 1 (IMO 2000)": (
        "(a - 1 + 1/b)*(b - 1 + 1/c)*(c - 1 + 1/a) <= 1",
        "a, b, c > 0, a*b*c = 1",
    ),
    "an inequality to homogenise with": ("a^4 + b^4 + c^4 >= a + b + c", "a,b,c > 0, a*b*c >= 1"),
    "irrational zeros (Cîrtoaje)": ("(a^2 + b^2 + c^2)^2 >= 3*(a^3*b + b^3*c + c^3*a)", "a >= 0"),
    "an irrational zero and a fraction": ("x^2 + 4/x^2 >= 4", ()),
    "a denominator whose sign needs proof": ("1/(a^2 - a + 1) <= 4/3", ()),
    "a negative denominator": ("x + 1/x <= -2", "x < 0"),
    "a denominator of either sign": ("x/(x - 1) >= 1", "1/(x - 1) >= 0"),
    "a denominator that factors": ("(x^2 + 1)/(x^2 + x) >= 4/5", "x > 0"),
    "one root": ("sqrt(2*(a^2 + b^2)) >= a + b", ()),
    "a cube root": ("a + b + c >= 3*(a*b*c)^(1/3) + (sqrt(a) - sqrt(b))^2", "a, b, c >= 0"),
    "roots of ordered variables": ("(a^(1/5) - b^(1/5))*(b - c) >= 0", "a >= b >= c >= 0"),
    "a root in a denominator": ("3*s/(2*s + 3) <= s/sqrt(s + 6)", "s >= 3"),
    "two roots": ("sqrt(x + 1) + sqrt(3 - x) <= 2*sqrt(2)", ()),
    "three roots from above": ("sqrt(a) + sqrt(b) + sqrt(c) <= 3", "a + b + c = 3"),
    "three roots from below (IMO 2001)": (
        "a/sqrt(a^2 + 8*b*c) + b/sqrt(b^2 + 8*c*a) + c/sqrt(c^2 + 8*a*b) >= 1",
        "a, b, c > 0",
    ),
    "a root against a term of both signs": ("sqrt(a^2 + b^2) >= (a + b)/sqrt(2)", ()),
    "a root with a factor of both signs": ("x*sqrt(1 - x^2) <= 1/2", ()),
    "two such roots": ("x*sqrt(1 - y^2) + y*sqrt(1 - x^2) <= 1", ()),
    "one such root, and nothing else": ("x*sqrt(y) >= 0", "x^3 >= 0"),
    "three roots, each against its share": (
        "sqrt(a^2 + (1 - b)^2) + sqrt(b^2 + (1 - c)^2) + sqrt(c^2 + (1 - a)^2) >= 3*sqrt(2)/2",
        (),
    ),
    "three roots against one (Iran 1998)": (
        "sqrt(x + y + z) >= sqrt(x - 1) + sqrt(y - 1) + sqrt(z - 1)",
        "x, y, z > 1, 1/x + 1/y + 1/z = 2",
    ),
    "a root that occurs only cubed": ("y - y/(1 + (x^(3/2))^2) >= -1", "x <= 2, -1 <= y <= 2"),
    "a root whose slope is infinite on a bound": (
        "sqrt(3)*y*(sqrt(2)*x)^(2/3) + (y/x)^2 >= -10",
        "-1 <= x <= 2, -1 <= y <= 2",
    ),
    "three nested roots": ("sqrt(sqrt(x^2+1)) + sqrt(sqrt(y^2+1)) + sqrt(sqrt(z^2+1)) >= 3", ()),
    "three roots, by their geometric mean": (
        "((a + b)/(2*c))^(1/5) + ((b + c)/(2*a))^(1/5) + ((c + a)/(2*b))^(1/5) >= 3",
        "a, b, c > 0",
    ),
    "three roots against an irrational number": (
        "a/sqrt(5*a^2 + b*c) + b/sqrt(5*b^2 + c*a) + c/sqrt(5*c^2 + a*b) <= sqrt(6)/2",
        "a, b, c > 0",
    ),
    "the triangle inequality": (
        "sqrt(a^2 + b^2) + sqrt(c^2 + d^2) >= sqrt((a + c)^2 + (b + d)^2)",
        (),
    ),
    "a root against roots of variables": (
        "sqrt(x) + 2*sqrt(y) + sqrt(z) <= 2*sqrt(x + 2*y + z)",
        (),
    ),
    "roots of numbers": ("sqrt(6)*x*y <= sqrt(2)*x^2 + sqrt(3)*sqrt(6)*y^2/4", ()),
    "inverses": ("(a/y + x/b)^2 <= 4", "x^2 + 1/y^2 = 1, a^2 + 1/b^2 = 4"),
    "abs": ("abs(x + y) <= abs(x) + abs(y)", ()),
    "min and max": ("min(a, b, c) <= (a + b + c)/3 <= max(a, b, c)", ()),
    "hypotheses that only rounding can meet": ("a*b*c > 1 + a^3", "a < b, b <= c, c <= a"),
    "a chain": ("2*(x^2 + y^2) >= (x + y)^2 >= 4*x*y", ()),
    "strict, with the infimum 0": ("x^2 + (x*y - 1)^2 > 0", ()),
    "strict, from a strict hypothesis": ("x^3 + x > 0", "x > 0"),
    "strict, from !=": ("x^2 + y^2 > 2*x*y", "x != y"),
    "a hypothesis that is a product": ("a^2 + b^2 + c^2 + 2*a*b*c + 1 > 0", "a*b*c >= 0"),
    "the negated goal as a factor": ("x >= 0", "x^3 >= 0"),
    "a discriminant": ("b^2 >= 4*a*c", "a*x^2 + b*x + c = 0"),
    "an interval": ("x^2 <= 1.1", "-1 <= x <= 1"),
    "a hair above 0": ("x^6 - 2*x^4 - 2*x^3 + x^2 + 2*x + 1 + 1/10^12 >= 0", ()),
}


# The textbook's proof of each takes a few lines.
SHORT = {
    "a tangent under a weight": (
        "a/(b^3 + 4) + b/(c^3 + 4) + c/(d^3 + 4) + d/(a^3 + 4) >= 2/3",
        "a, b, c, d >= 0, a + b + c + d = 4",
    ),
    "a tangent in the squares": (
        "a/(1 - a^2) + b/(1 - b^2) + c/(1 - c^2) >= 3*sqrt(3)/2",
        "a, b, c > 0, a^2 + b^2 + c^2 = 1",
    ),
    "a chord": (
        "sqrt(4*a + 1) + sqrt(4*b + 1) + sqrt(4*c + 1) > 2 + sqrt(5)",
        "a, b, c > 0, a + b + c = 1",
    ),
    "room to spare": (
        "sqrt(a*b + 3) + sqrt(b*c + 3) + sqrt(c*a + 3) >= 5",
        "a, b, c > 0, a + b + c = 3",
    ),
    "a product of two inequalities": (
        "(x + y + z + w)*(a + b + c + d)/16 >= (x*y*z*w)^(1/4)*(a*b*c*d)^(1/4)",
        "x, y, z, w, a, b, c, d > 0",
    ),
    "min as a hypothesis": ("a^2 + b^2 + c^2 >= 3", "min(a*b, b*c, c*a) >= 1"),
    "a product of roots of numbers": (
        "(sqrt(2)*x - sqrt(3)*y)^2 >= 2*x^2 + 3*y^2 - 2*sqrt(6)*x*y",
        (),
    ),
    "an order for min and max": (
        "2*(max(a, b, c) - min(a, b, c)) <= abs(a - b) + abs(b - c) + abs(c - a)",
        (),
    ),
}


def rules(proof):
    for rule in proof:
        yield rule["rule"]
        for key in ("proof", "holds", "fails"):
            yield from rules(rule.get(key, ()))


def holds_at(text, point):
    """By SymPy alone."""
    relation = sympy.sympify(text.replace("^", "**").replace("abs", "Abs"), evaluate=False)
    return bool(sympy.simplify(relation.subs({sympy.Symbol(x): v for x, v in point.items()})))


@pytest.mark.parametrize("name", TRUE)
def test_a_true_statement_is_proved_and_its_saved_proof_holds(name):
    goal, hypotheses = TRUE[name]
    result = prove(goal, given=hypotheses)
    assert result.status == "proved"
    assert verify(result.to_json())
    assert result.to_text(brief=True).startswith(("Proved", "For"))


@pytest.mark.parametrize("name", SHORT)
def test_a_proof_is_about_as_short_as_the_textbooks(name):
    goal, hypotheses = SHORT[name]
    result = prove(goal, given=hypotheses)
    assert result.status == "proved" and verify(result.to_json())
    assert len(result.to_text(brief=True)) < 1_000


@pytest.mark.parametrize(
    ("goal", "hypotheses"),
    [
        (f"{NESBITT} > 3/2", ["a > 0", "b > 0", "c > 0"]),
        (f"{NESBITT} >= 3/2", ["a > 0", "b > 0"]),
        ("x + 1/x >= 2", []),
        ("y - x >= 1/1000000", ["x < y"]),
        ("sqrt(a^2 + b^2) >= abs(a) + b", []),
        ("x + y < sqrt(2)", ["Eq(x^2 + y^2, 1)"]),
        ("x^2 + 4/x^2 > 4", []),
        # Times x^2, the goal follows from the hypothesis.
        ("x - 1 >= 0", ["x^2 <= 0"]),
    ],
)
def test_a_counterexample_meets_every_hypothesis_and_fails_the_goal(goal, hypotheses):
    typed = [h.replace("Eq(x^2 + y^2, 1)", "x^2 + y^2 = 1") for h in hypotheses]
    result = prove(goal, given=typed)
    assert result.status == "disproved"
    assert all(holds_at(h, result.counterexample) for h in hypotheses)
    assert not holds_at(goal, result.counterexample)
    assert verify(result.to_json())


@settings(max_examples=15)
@given(st.integers(1, 5), st.integers(1, 5), st.integers(-3, 3))
def test_the_verdict_turns_exactly_at_the_best_constant(p, q, nudge):
    """By Cauchy's inequality p²/x + q²/y >= (p + q)² where x + y = 1, with equality."""
    constant = (p + q) ** 2 + Fraction(nudge, 10**6)
    result = prove(f"{p * p}/x + {q * q}/y >= {constant}", given="x, y > 0, x + y = 1")
    assert result.status == ("disproved" if nudge > 0 else "proved")


@pytest.mark.parametrize("goal", ["x >= 5", "x^2 >= 0"])
def test_contradictory_hypotheses_are_said_to_be_so(goal):
    result = prove(goal, given=["x > 1", "x^2 + y^2 <= 1"])
    assert result
    assert "contradict" in result.to_text(brief=True)
    assert "no point meets the hypotheses" in verify(result).message


def test_circuits_and_squares_share_one_identity():
    goal = "x^400*y^200 + x^200*y^400 + 2 - 3*x^200*y^200 + 4*x^2 + 4*y^2 + 8*x*y - 4*x - 4*y"
    saved = json.loads(verdict_json(strategy.settle(read_problem(goal).statement, Deadline())))
    assert set(rules(saved["proof"][0])) == {"circuit", "identity"}


def test_what_version_1_can_hold_is_written_in_it():
    for result in (prove("x^3 + 2 >= 3*x", given="x >= 0"), prove("x^2 >= 1")):
        assert json.loads(result.to_json())["version"] == 1


def test_a_polynomial_that_needs_a_multiplier_keeps_its_answers_on_the_two_cones():
    result = prove(ROBINSON)
    saved = json.loads(result.to_json())
    assert (result.is_sonc, result.is_sos) == (saved["is_sonc"], saved["is_sos"]) == (False, False)
    assert "not SONC and not SOS" in verify(result).message
    assert not verify(json.dumps(saved | {"is_sos": True}))
    other = json.loads(prove("x + y + z >= 0", given="x, y, z > 0").to_json())
    assert not verify(json.dumps(saved | {key: other[key] for key in ("goal", "given", "proof")}))
    assert not verify(json.dumps(other | {"is_sos": True}))


@pytest.mark.parametrize("count", [3, 7, 40])
def test_am_gm_is_short_in_any_number_of_variables(count):
    names = [f"x{i}" for i in range(count)]
    total, product = " + ".join(names), "*".join(names)
    weighted = " + ".join(f"{i + 1}*{x}" for i, x in enumerate(names))
    powers = "*".join(f"{x}^{i + 1}" for i, x in enumerate(names))
    weight = count * (count + 1) // 2
    for goal in (
        f"({total})^{count} >= {count}^{count}*{product}",
        f"({total})/{count} >= ({product})^(1/{count})",
        f"(({weighted})/{weight})^{weight} >= {powers}",
    ):
        result = prove(goal, domain="nonnegative")
        assert result
        assert len(result.to_text()) < 5_000


def test_a_short_proof_leaves_the_circuits_in_the_saved_result():
    result = prove("(a + b + c)^15 >= 3^15*(a*b*c)^5", domain="nonnegative", time_limit=5)
    assert len(result.to_text()) < 500
    saved = json.loads(pickle.loads(pickle.dumps(result)).to_json())
    assert saved["version"] == 1
    assert saved["circuits"]


def test_the_signs_of_symbols_count_unless_a_domain_is_passed():
    p = sympy.Symbol("p", positive=True)
    assert prove(p**3 + 2 >= 3 * p)
    assert prove(p**3 + 2 >= 3 * p, domain="real").status == "disproved"
    x, y = sympy.symbols("x y")
    assert prove(x / y + y / x >= 2, given=[x * y > 0])


def test_a_statement_has_no_polynomial():
    result = prove("x + 1/x >= 2", domain="positive")
    assert (result.polynomial, result.is_sonc, result.exit_status) == (None, None, 0)


def test_a_wrong_proof_gives_way_to_a_right_one(monkeypatch):
    wrong = Method("wrong", lambda sequent, deadline: [finished(Proof((), Identity(ONE)))])
    monkeypatch.setattr(strategy, "FOR_SEQUENTS", [wrong, *strategy.FOR_SEQUENTS])
    assert verify(result := prove("x + 1/x >= 2", given="x > 0")) and result
    monkeypatch.setattr(strategy, "FOR_SEQUENTS", [wrong])
    assert prove("x + 1/x >= 2", given="x > 0").status == "undecided"


def test_with_no_time_a_statement_is_undecided_and_says_why():
    result = prove(f"{NESBITT} >= 3/2", domain="positive", time_limit=1e-9)
    assert result.status == "undecided"
    assert "time" in result.reason


def test_a_sample_of_the_reference_statements_is_settled_rightly(rows):
    for row in rows("inequalities.jsonl")[4::12]:
        if row["triples"]:
            result = prove(row["goal"], given=row["given"])
            assert result.status == ("proved" if row["holds"] else "disproved"), row["id"]
    for row in rows("false-inequalities.jsonl")[::12]:
        assert prove(row["goal"], given=row["given"]).status == "disproved", row["id"]


def test_a_common_denominator_too_large_to_form_is_not_formed():
    total = " + ".join(f"1/(x{i} + x{(i + 1) % 100} + 1)^2" for i in range(100))
    (sequent,) = opening(read_problem(f"{total} >= 1/9").statement)
    with pytest.raises(TooLarge):
        Evidence(sequent, [sequent.goal.difference]).shows(sequent.goal)


def test_a_reduction_that_leads_round_in_a_circle_ends_undecided(monkeypatch):
    circle = Method("the same again", lambda sequent, deadline: [reduced([], sequent)])
    monkeypatch.setattr(strategy, "FOR_SEQUENTS", [circle])
    assert prove("x + 1/x >= 2", given="x > 0", time_limit=2).status == "undecided"


@pytest.mark.parametrize(
    ("goal", "hypotheses"),
    [("0 >= 3", "1 = 0"), ("a^2*b^2 >= 0", "a = 0, a*b != 0, 3*c + 1 > 0, max(a, 2*c + b) > 0")],
)
def test_a_hypothesis_that_comes_down_to_a_false_relation_of_numbers(goal, hypotheses):
    result = prove(goal, given=hypotheses)
    assert result.status == "proved" and verify(result.to_json())


@pytest.mark.parametrize("fact", ["x*y != 2", "x*y > 2", "x*y < 2"])
def test_hypotheses_that_come_down_to_two_signs_of_one_polynomial_contradict_each_other(fact):
    result = prove("x^3*y*z >= 7", given=["x = 1", "y = 2", fact])
    assert "no point meets the hypotheses" in verify(result).message


def test_a_root_of_a_vast_index_is_not_split_by_expanding_its_power():
    (sequent,) = opening(read_problem("(a*b)^(1/1000003) >= a for a, b > 0").statement)
    with pytest.raises(Fault, match="too high to expand"):
        list(monomial_roots(sequent, Deadline()))


def test_no_line_is_sought_in_a_power_that_overflows():
    z, seen = variable("z"), np.array([1.0, 1e200])
    curve = Curve(z, z, touching=seen[:1], weights=np.ones(1), seen=seen, room=1.0)
    with isolated():
        assert not list(curve.lines(exponent=2))
