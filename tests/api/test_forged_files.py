"""Saved statements that say more than their evidence shows, or that once stopped the checker."""

import json

import pytest

import sonccert


def saved(goal, **options):
    return json.loads(sonccert.prove(goal, **options).to_json())


def terms(**powers):
    return [{"coefficient": "1", "monomial": powers}]


VERSION_1_KEYS = {"domain": "real", "strict": False, "polynomial": terms(x=1)}


@pytest.mark.parametrize("goal", ["x + 0*sqrt(-1) >= 0", "x + 0/(x - x + 0) >= 0"])
def test_keys_of_version_1_cannot_hide_behind_a_condition_that_is_false(goal):
    absurd = [{"rule": "contradiction", "suppose": False}, {"rule": "identity", "total": "0"}]
    absurd[1]["multiplier"] = "-1" if "sqrt" in goal else "x - x + 0"
    forged = saved("x >= 0", given="x >= 1") | {"goal": [goal], "given": [], "proof": [absurd]}
    assert not sonccert.verify(json.dumps(forged | VERSION_1_KEYS))


def test_a_statement_that_is_nowhere_defined_is_not_said_to_have_no_points():
    message = sonccert.verify(sonccert.prove("sqrt(x) >= 5", given="x < 0")).message
    assert "defined at no point that meets the hypotheses" in message


def test_two_names_are_never_printed_alike():
    forged = {"format": "sonccert", "version": 2, "command": "prove", "status": "undecided"}
    forged |= {"variables": ["a**b", "a^b"], "goal": ["`a**b` >= `a^b`"], "given": []}
    assert "`a**b` >= `a^b`" in sonccert.verify(json.dumps(forged)).message


def test_no_forged_file_of_the_reference_data_crashes(data):
    outcomes = {}
    for path in (data / "forged").glob("*.json"):
        try:
            outcomes[path.stem] = bool(sonccert.verify(path.read_text("utf-8")))
        except sonccert.InputError:
            outcomes[path.stem] = False
    refused = {"v1keys", "crash_v1keys_div", "cond_undefined"}
    assert not any(outcomes[name] for name in refused) and outcomes["cond_norder"]
