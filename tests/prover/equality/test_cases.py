"""The cases of equality are the known ones, and a file cannot claim others."""

import itertools
import json
import pickle
from fractions import Fraction

import pytest

import sonccert
from sonccert.kernel.spelling import read_relation
from tests.kernel.oracle import NoValue, holds, value

GRID = [Fraction(x) for x in ("0", "1", "-1", "2", "1/2", "4", "64", "1/64")]
NESBITT = "a/(b + c) + b/(c + a) + c/(a + b) >= 3/2"
SCHUR = "a*(a - b)*(a - c) + b*(b - c)*(b - a) + c*(c - a)*(c - b) >= 0"
MOTZKIN = "x^4*y^2 + x^2*y^4 + 1 >= 3*x^2*y^2"


@pytest.mark.parametrize(
    ("goal", "given", "count"),
    [
        (NESBITT, "a, b, c > 0", 1),
        (SCHUR, "a, b, c >= 0", 4),
        (MOTZKIN, [], 4),
        ("x^(1/3)*y^(2/3) <= x/3 + 2*y/3", "x, y >= 0", 1),
        ("a + b + c >= 3", "a, b, c > 0, a*b*c = 1", 1),
        ("(a^2 + b^2)*(c^2 + 1) >= (a*c + b)^2", [], 1),
        ("|x + y| <= |x| + |y|", [], None),
        ("x^2 + 4*y^2 >= 4*x*y", [], 1),
        ("(x + y)^2 >= x^2 + 2*x*y + y^2", [], 1),
        ("x^2 + 1 >= x", [], 0),
        ("x^2 + 1 > x", [], 0),
        ("x + 1/x > 1", "x > 0", 0),
    ],
)
def test_the_cases_are_exactly_the_points_of_equality_on_a_grid(goal, given, count):
    result = sonccert.prove(goal, given=given, equality=True)
    saved = json.loads(result.to_json())
    assert result.equality.complete and saved["equality"]["complete"] and sonccert.verify(result)
    assert count in (None, len(result.equality.cases))
    cases = [list(map(read_relation, case)) for case in saved["equality"]["cases"]]
    difference = read_relation(saved["goal"][0]).difference
    for values in itertools.product(GRID, repeat=len(saved["variables"])):
        point = dict(zip(saved["variables"], values, strict=True))
        try:
            if all(holds(read_relation(fact), point) for fact in saved["given"]):
                listed = any(all(holds(r, point) for r in case) for case in cases)
                assert listed == (value(difference, point) == 0), point
        except NoValue:
            continue


def test_a_quadratic_is_solved_by_its_root():
    result = sonccert.prove("a + b <= 2/sqrt(3)", given="a^2 + b^2 = 2/3", equality=True)
    assert result.equality == ((("a == b", "b == 1/3*sqrt(3)"),), True)


def test_a_case_can_be_given_back_as_a_hypothesis():
    (case,) = sonccert.prove(NESBITT, given="a, b, c > 0", equality=True).equality.cases
    assert sonccert.prove(NESBITT.replace(">=", "<="), given=["a, b, c > 0", *case])


def test_the_text_says_whether_the_list_is_complete():
    result = sonccert.prove(NESBITT, given="a, b, c > 0", equality=True)
    assert result.to_text(brief=True).endswith("It holds if and only if a = b = c.")
    assert pickle.loads(pickle.dumps(result)).equality == result.equality


def test_a_goal_that_is_no_single_inequality_gets_a_note_and_no_cases():
    result = sonccert.prove("0 <= x^2 <= x^2 + y^2", equality=True)
    assert result and result.equality is None
    assert "one inequality at a time" in " ".join(result.to_text().split())


@pytest.fixture(scope="module")
def schur():
    return json.loads(sonccert.prove(SCHUR, given="a, b, c >= 0", equality=True).to_json())


def verify(saved, **changes):
    return sonccert.verify(json.dumps(saved | {"equality": saved["equality"] | changes}))


def test_no_case_can_be_left_out_of_a_complete_list(schur):
    for place in range(4):
        kept = {
            key: schur["equality"][key][:place] + schur["equality"][key][place + 1 :]
            for key in ("cases", "evidence")
        }
        assert not verify(schur, **kept)
        partial = verify(schur, **kept, complete=False)
        assert partial and "no other case" not in partial.message


@pytest.mark.parametrize("case", [["a == b"], ["a == 0"], [], ["a == b", "b == c", "c == -1"]])
def test_a_case_that_is_too_wide_or_empty_does_not_verify(schur, case):
    for evidence in schur["equality"]["evidence"]:
        assert not verify(schur, cases=[case], evidence=[evidence], complete=False)


def test_a_list_cannot_be_called_complete_without_its_proof(schur):
    with pytest.raises(sonccert.InputError, match="completeness"):
        verify(schur, completeness=None)
    assert not verify(schur, cases=[], evidence=[], completeness=schur["proof"][0])
