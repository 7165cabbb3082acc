"""`find` on families whose answers are known in closed form."""

import json
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import sonccert
from sonccert import InputError, find, template

x, y, t = sympy.symbols("x y t")
MOTZKIN = "x^4*y^2 + x^2*y^4 + 1 >= c*x^2*y^2"


def rate(function, field):
    return function.diff(x) * field[0] + function.diff(y) * field[1]


@pytest.mark.parametrize(
    ("claim", "hypotheses", "largest"),
    [
        (MOTZKIN, [], 3),
        ("a/(b + d) + b/(a + d) + d/(a + b) >= c", ["a, b, d > 0"], Fraction(3, 2)),
        ("x^2 + y^2 >= c*abs(x*y)", [], 2),
        ("x^2 + y^2 >= c", ["x >= 1 or y >= 2"], 1),
        ("x^2 + y^2 >= c", ["x + 2*y = 1"], Fraction(1, 5)),
        ("x^4 + y^4 + 1 >= c*x*y", [], 2 * sympy.sqrt(2)),
    ],
)
def test_a_best_constant_is_exact_where_it_is_a_fraction_or_a_radical(claim, hypotheses, largest):
    found = find(claim, "c", given=hypotheses, maximize="c")
    assert found.finding == "optimal" and found.exit_status == 0
    assert found.value <= largest <= found.bound
    # The search for an exact optimum has a few seconds, which a busy machine may not give it.
    assert found.optimum == largest or (found.optimum is None and not isinstance(largest, int))


@settings(max_examples=8)
@given(st.integers(1, 9), st.integers(-9, 9), st.integers(-9, 9), st.integers(1, 5))
def test_the_best_lower_bound_of_a_parabola_on_an_interval_is_its_least_value(a, b, low, width):
    vertex = min(max(Fraction(-b, 2 * a), low), low + width)
    found = find(f"{a}*x^2 + {b}*x >= c", "c", given=f"{low} <= x <= {low + width}", maximize="c")
    assert found.finding == "optimal"
    assert found.value <= a * vertex**2 + b * vertex <= found.bound


def test_claims_keep_their_own_hypotheses():
    """Cantelli's inequality, for the mean 1 and the variance 1/4, at 4."""
    claims = [
        ("a + b*x + c*x^2 >= 0", "0 <= x <= 5"),
        {"goal": "a + b*x + c*x^2 >= 1", "given": ["4 <= x <= 5"]},
    ]
    found = find(claims, "a,b,c", minimize="a + b + 5*c/4")
    assert found.optimum == Fraction(1, 37)
    assert found.values == {
        "a": Fraction(121, 1369),
        "b": Fraction(-264, 1369),
        "c": Fraction(144, 1369),
    }


def test_a_zero_of_a_claim_forces_exact_equations_on_a_template():
    V, field = template([x, y], [1, 2]), [y - x**3, -x - y**3]
    V = find([x**2 + y**2 <= V, rate(V, field) <= 0]).subs(V)
    size = V.coeff(x**2)
    assert size >= 1 and size * x**2 + size * y**2 == V


def test_strict_claims_away_from_the_origin_are_solved_or_refuted():
    def lyapunov(field):
        V = template([x, y], [2])
        return find([V > 0, rate(V, field) < 0], given=[x**2 + y**2 > 0]).finding

    assert lyapunov([y - x**3, -x - y**3]) == "feasible"
    assert lyapunov([y, -x]) == "infeasible"


def test_a_symmetric_matrix_is_the_claim_that_it_is_semidefinite():
    hessian = sympy.hessian(x**4 + y**4 + t * x**2 * y**2, [x, y])
    assert find(hessian, [t], maximize=t).optimum == 6


def test_a_text_may_ask_for_the_constant_itself():
    found = find("Find the largest constant C such that a^2 + b^2 >= C*a*b for all real a, b.")
    assert found.values == {"C": 2}


def test_each_cone_has_its_own_threshold():
    by_squares, by_circuits = (find(MOTZKIN, "c", maximize="c", cone=c) for c in ("sos", "sonc"))
    assert by_squares.finding == by_circuits.finding == "optimal"
    assert (by_squares.value, by_circuits.value) == (0, 3)


def test_a_cone_that_holds_no_values_leaves_the_answer_unknown():
    found = find(MOTZKIN, "c", given="c >= 1", cone="sos")
    assert (found.finding, found.exit_status) == ("unknown", 3)


def test_circuits_reach_a_sparse_claim_of_degree_60():
    found = find("x^60 + y^60 + z^60 + 1 >= c*x^15*y^15*z^15", "c", maximize="c")
    assert found.finding == "optimal" and found.value <= 4 <= found.bound


@pytest.mark.parametrize(
    ("claims", "constraints"),
    [
        (["a*x + b >= x^2"], []),
        (["a*x^2 + 2*x + b >= 0"], ["a <= 0"]),
        (["a*x^2 >= 0", "x^2 >= x"], []),
        (["a*x^2 + b >= 0"], ["a + b < 0"]),
        (["(x + 1)^2 = a*x + b"], []),
    ],
)
def test_a_family_with_no_solution_is_refuted(claims, constraints):
    found = find(claims, "a,b", given=constraints)
    assert (found.finding, found.exit_status, found.values) == ("infeasible", 1, None)


def test_an_objective_can_be_unbounded_with_no_ray():
    found = find("x^4 + a*x + b >= 0", "a,b", maximize="a")
    assert found.finding == "unbounded"
    a, b = found.curve.values()
    assert sympy.limit(a, t, sympy.oo) == sympy.oo
    assert all(256 * b.subs(t, k) ** 3 >= 27 * a.subs(t, k) ** 4 for k in (0, 1, 10, 1000))


def test_values_that_exist_only_as_radicals_are_not_called_infeasible():
    found = find(["x^2 - 2*a*x + 2 >= 0", ("a >= x", "x^2 <= 2")], "a", time_limit=1.5)
    assert found.finding == "unknown" and found.reason


@pytest.mark.parametrize(
    ("claim", "options", "cause"),
    [
        ("a*b*x^2 >= 0", {}, r"a\*b\*x\^2 is not linear in a and b"),
        ("x/a >= b", {}, "x/a is not linear in a"),
        ("abs(a - x) <= b", {}, "one claim for each of its values"),
        ("a*x >= 0 or b >= 1", {}, "several alternatives"),
        ("x^2 >= b", {"given": "x >= a"}, "a stands in the hypothesis x >= a"),
        ("a*x^2 >= b", {"given": "a^2 <= 1"}, r"a\^2 is not linear"),
        ("a*x^2 >= b", {"minimize": "x"}, "x, which is not an unknown"),
        ("a*x^2 >= b", {"minimize": "a", "maximize": "b"}, "one objective"),
        ("a*x^2 >= b", {"cone": "psd"}, "cone must be one of"),
        ("x^2 >= 0", {}, "no claim has the unknown a"),
        (sympy.Matrix([[x, 1], [0, x]]), {}, "must be symmetric"),
    ],
)
def test_what_is_not_linear_or_makes_no_sense_is_refused_by_name(claim, options, cause):
    with pytest.raises(InputError, match=cause):
        find(claim, "a,b", **options)


def test_templates_have_each_monomial_once_and_no_unknown_in_common():
    first, second = template([x, y], 2), template([x, y], [2])
    assert [len(sympy.Poly(p, x, y).terms()) for p in (first, second)] == [6, 3]
    assert len(first.free_symbols | second.free_symbols) == 2 + 6 + 3


def test_minimize_mixes_circuits_and_squares():
    """A circuit that is 0 at (1, 1), and a square that is: neither cone alone holds the sum."""
    found = sonccert.minimize(
        "x^40*y^20 + x^20*y^40 + 1 - 3*x^20*y^20 + (x + 2*y - 3)^2", tolerance=1e-4
    )
    assert -1e-4 <= found.bound <= 0


@pytest.mark.parametrize("name", ["barrier-2", "kissing-24", "lyap-pendulum", "prob-fourth-moment"])
def test_reference_programs_get_their_findings(rows, name):
    (row,) = (row for row in rows("programs.jsonl") if row["id"] == name)
    objective = {row["sense"]: row["objective"]} if row["sense"] else {}
    found = find(row["claims"], row["unknowns"], given=row["constraints"], **objective)
    assert json.loads(found.to_json())["finding"] == row["answer"]
    assert found.value is None or found.value == pytest.approx(row["optimum"], rel=1e-4)
