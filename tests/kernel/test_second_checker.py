"""What the prover finds and the kernel accepts, a checker that shares no code accepts too."""

import json

import pytest

import sonccert
from tests.independent_rules import confirm_rules


@pytest.mark.parametrize(
    ("goal", "given"),
    [
        ("a/(b + c) + b/(c + a) + c/(a + b) >= 3/2", "a, b, c > 0"),
        ("a*(a - b)*(a - c) + b*(b - c)*(b - a) + c*(c - a)*(c - b) >= 0", "a, b, c > 0"),
        ("a + b + c >= 3", "a, b, c > 0, a*b*c = 1"),
        ("sqrt(a) + sqrt(b) <= 2", "a + b = 2"),
        ("sqrt(a^2 + b^2) >= (a + b)/sqrt(2)", "a, b > 0"),
        ("|x + y| <= |x| + |y|", []),
        ("min(x, y) <= (x + y)/2 <= max(x, y)", []),
        ("x^2 + y^2 >= 1/2", "x + y = 1"),
        ("x > 5", "x^2 + 1 <= 0"),
    ],
)
def test_a_proof_by_rules_passes_the_second_checker(goal, given):
    saved = json.loads(sonccert.prove(goal, given=given).to_json())
    assert saved["status"] == "proved"
    confirm_rules(saved)
