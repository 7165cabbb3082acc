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


STATEMENT = {"format": "sonccert", "version": 2, "command": "prove", "status": "undecided"}
STATEMENT |= {"variables": ["x"], "goal": ["x**2 >= 0"], "given": []}


def test_a_long_chain_of_quotients_is_past_a_limit():
    with pytest.raises(sonccert.InputError, match="nested too deeply"):
        sonccert.verify(json.dumps(STATEMENT | {"goal": ["x" + "/2" * 3000 + " >= 0"]}))


def test_evidence_that_its_version_does_not_have_is_named_as_not_checked():
    forged = STATEMENT | {"isolated_counterexample": {"centre": {"x": "1"}}}
    assert "isolated_counterexample" in sonccert.verify(json.dumps(forged)).unchecked[0]
    forged = saved("x^2") | {"counterexample_value": "-5"}
    assert "counterexample_value" in sonccert.verify(json.dumps(forged)).unchecked[0]


def test_a_case_of_equality_that_is_nowhere_defined_does_not_hold():
    forged = saved("x + 1/x >= 2", given="x > 0", equality=True)
    forged["equality"]["cases"] = [["1/(x - x) == 0"]]
    assert not sonccert.verify(json.dumps(forged))


@pytest.mark.parametrize("complete", [True, False])
def test_cases_of_equality_do_not_hold_beside_a_false_proof(complete):
    forged = saved("x + 1/x >= 2", given="x > 0", equality=True)
    forged["equality"]["complete"] = complete
    assert sonccert.verify(json.dumps(forged))
    forged["proof"] = [[{"rule": "identity", "total": "(x - 1)**2"}]]
    assert "two sides of an identity differ" in sonccert.verify(json.dumps(forged)).message


def test_a_condition_cannot_have_a_total_quotient():
    forged = json.loads(sonccert.conditions("a*x^2 - x + 1", "a").to_json())
    with pytest.raises(sonccert.InputError, match="total quotient"):
        sonccert.verify(json.dumps(forged | {"given": ["total_quotient(1, a) == 0"]}))


def test_no_forged_file_of_the_reference_data_crashes(data):
    outcomes = {}
    for path in (data / "forged").glob("*.json"):
        try:
            outcomes[path.stem] = bool(sonccert.verify(path.read_text("utf-8")))
        except sonccert.InputError:
            outcomes[path.stem] = False
    refused = {"v1keys", "crash_v1keys_div", "cond_undefined"}
    assert not any(outcomes[name] for name in refused) and outcomes["cond_norder"]
