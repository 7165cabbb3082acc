"""The words for an answer about unknown coefficients. Each optimum is known in closed form."""

import pytest

from sonccert import find
from sonccert.export.explanation.unknowns import explain_answer
from sonccert.export.text import blocks_text


def words(claims, unknowns="a", **options):
    return " ".join(find(claims, unknowns, **options).to_text().split())


def test_an_irrational_optimum_comes_with_rational_values_near_it():
    text = words("x^2 - a*x + 2 >= 0", maximize="a")
    assert "Find the greatest a for which this claim holds." in text
    assert "The maximum is exactly 2*2^(1/2). It is taken at a = 2*2^(1/2) With rational" in text
    assert "the objective reaches 2.828" in text
    assert text.endswith("gives a <= 2*2^(1/2).")


def test_an_infimum_that_is_not_taken_lies_between_a_bound_and_a_value():
    text = words("x^2 + a > 0", minimize="a")
    assert "The minimum lies between 0 and " in text
    assert text.endswith("At x = 0, the claim says a > 0 This gives a >= 0.")


def test_an_objective_with_no_bound_has_values_for_each_parameter():
    text = words("t + x^2 >= 0", "t", minimize="1 - 2*t")
    assert "Find t with the least 1 - 2*t for which" in text
    assert "There is no bound from below. These values will do for all s >= 0" in text


def test_constraints_are_numbered_and_cited():
    text = words("x^2 + a >= 0", given=["a = 1", "a = 2"])
    assert "Infeasible: No values will do." in text
    assert "Constraint 1 says a - 1 = 0" in text and "Constraint 2 says a - 2 = 0" in text
    assert text.endswith("is a contradiction.")


def test_forced_equations_are_used_by_the_next_step():
    text = words("a*x^5 + x^3 + b >= 0", "a, b")
    assert "is 0, so each of them is an equation." in text
    assert "the first coefficient that may not be 0 in the claim gives" in text
    assert text.endswith("Given the equations above, this is a contradiction.")


@pytest.mark.parametrize(
    ("claim", "unknown", "curve"),
    [
        ("x^3 + a*x^2 >= 0", "a", "Along x = -t, as t grows"),
        ("t^3 + a*t^2 >= 0", "a", "Along t = -s, as s grows"),
        ("x^3 + t*x^2 >= 0", "t", "Along x = -s, as s grows"),
    ],
)
def test_the_parameter_of_a_curve_has_a_name_of_its_own(claim, unknown, curve):
    assert f"{curve}, the leading coefficient in the claim gives -1 >= 0" in words(claim, unknown)


@pytest.mark.parametrize(
    ("claim", "cone", "members", "least"),
    [
        # x⁴ + 4x² - 4x³ is a circuit, and so is 2x² + 2 - 4x. With squares, 1 would do.
        ("x^4 - 4*x^3 + 6*x^2 - 4*x + a >= 0", "sonc", "circuits", 2),
        ("x^4*y^2 + x^2*y^4 + 1 + a*x^2*y^2 >= 0", "sos", "squares", 0),
    ],
)
def test_a_functional_bounds_the_optimum_within_a_cone(claim, cone, members, least):
    text = words(claim, minimize="a", cone=cone)
    assert f"The minimum within {cone.upper()} is exactly {least}." in text
    assert f"A functional that is nonnegative on {members} takes the claim to" in text
    assert text.endswith(f"gives a >= {least}.")


def test_long_proofs_are_only_described():
    answer = find("x^2 - a*x + 1 >= 0", "a", maximize="a")._answer
    text = " ".join(blocks_text(explain_answer(answer, brief=False, longest=0)).split())
    assert "symbols it is too long to show" in text
    assert "The other side: It is a weighted sum of 1 linear inequality" in text
