"""A file of several theorems gets an answer for each, and the worst status."""

import json

import pytest

import sonccert

TRUE = "theorem fine (t : ℝ) : 2*t ≤ t^2 + 1 := by sorry\n\n"
FALSE = "theorem wrong (t : ℝ) (h : 0 ≤ t) : t^2 ≤ t := by sorry\n\n"
UNREADABLE = "theorem other (f : ℝ → ℝ) : Continuous f := by sorry\n\n"


@pytest.mark.parametrize(
    ("text", "status", "exit_statuses", "worst"),
    [
        (TRUE + TRUE, "proved", [0, 0], 0),
        (TRUE + FALSE + TRUE, "disproved", [0, 1, 0], 1),
        (UNREADABLE + TRUE, "undecided", [2, 0], 2),
        (FALSE + UNREADABLE, "disproved", [1, 2], 2),
    ],
)
def test_each_theorem_is_answered_and_the_worst_counts(text, status, exit_statuses, worst):
    result = sonccert.prove(text)
    assert (result.status, result.exit_status) == (status, worst)
    assert [one.exit_status for one in result.theorems] == exit_statuses
    assert all(one.name in result.to_text() for one in result.theorems)
    assert json.loads(result.to_json())["status"] == status
    assert sonccert.verify(result)


def test_the_counterexample_is_that_of_the_false_theorem():
    t = sonccert.prove(TRUE + FALSE).counterexample["t"]
    assert t**2 > t >= 0


def test_a_saved_file_cannot_hide_a_theorem_that_fails():
    saved = json.loads(sonccert.prove(TRUE + FALSE).to_json())
    assert not sonccert.verify(json.dumps(saved | {"status": "proved"}))
    saved["results"][1] |= {"status": "proved", "counterexample": None}
    assert not sonccert.verify(json.dumps(saved | {"status": "proved"}))


def test_a_counterexample_on_the_rationals_must_be_rational():
    result = sonccert.prove("theorem t (q : ℚ) : q^2 ≠ 2 := by sorry", time_limit=20)
    assert result.status == "undecided" and "sqrt(2)" in result.reason
    assert sonccert.prove("theorem t (q : ℚ) : q^2 ≠ 4 := by sorry").status == "disproved"
