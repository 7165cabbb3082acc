"""Verdicts come back from JSON as they went in, and an error names the place in a bad file."""

import json

import pytest

import sonccert
from sonccert.errors import InputError
from sonccert.formats.statements import read_verdict, verdict_json
from tests.evidence.documents import SAVED, changed, places
from tests.kernel.samples import SAMPLES

FROZEN = sorted((SAVED / "v2").glob("statement_*.json"))
STEP = ("proof", 0, 0)


def document(name):
    return json.loads(verdict_json(SAMPLES[name]))


@pytest.mark.parametrize("name", SAMPLES)
def test_a_verdict_is_read_back_and_verifies(name):
    assert read_verdict(document(name)) == SAMPLES[name]
    assert sonccert.verify(verdict_json(SAMPLES[name]))


def test_the_frozen_files_have_every_rule_and_status():
    """That each of them verifies is tested with the files of version 1."""
    found = {
        value
        for path in FROZEN
        for place, value in places(json.loads(path.read_text("utf-8")))
        if place[-1:] in (("rule",), ("status",))
    }
    assert found == {
        *("lemma", "definition", "circuit", "symmetry", "unfolding", "contradiction"),
        *("identity", "cases", "proved", "disproved", "undecided"),
    }


@pytest.mark.parametrize(
    ("name", "path", "value", "cause"),
    [
        ("fraction", ("version",), 4, "needs a later sonccert"),
        ("fraction", ("command",), "bound", "command must be one of"),
        ("fraction", ("variables",), ["x", "x"], "different names"),
        ("fraction", ("goal",), [], "goal is empty"),
        ("fraction", ("goal",), "x > 0", "goal must be a list"),
        ("fraction", ("goal", 0), "x + 1", r"goal\[0\] has nothing where one of >="),
        ("fraction", ("given", 0), "x > 0 > y", r"given\[0\] has '>' where its end"),
        ("fraction", ("bound",), "1", "bound must be 0"),
        ("fraction", ("status",), "true", "status must be one of"),
        ("fraction", ("counterexample",), {"y": "1"}, "one value for each variable"),
        ("fraction", ("proof", 0), [], r"proof\[0\] is empty"),
        ("fraction", (*STEP, "rule"), "lemma", "must be one of identity, cases"),
        ("fraction", (*STEP, "total"), "x**y", "a rational exponent"),
        ("fraction", (*STEP, "total"), "0.5", r"has '\.' where"),
        ("fraction", (*STEP, "total"), "__import__('os')", r"has '\(' where"),
        ("fraction", (*STEP, "total"), "(" * 500 + "x" + ")" * 500, "deep"),
        ("fraction", (*STEP, "total"), "9" * 100_001, "more than 100,000 digits"),
        ("motzkin", (*STEP, "rule"), "identity", "must be one of lemma"),
        ("motzkin", (*STEP, "weights", 0), "1/0", "denominator 0"),
        ("motzkin", (*STEP, "power"), True, "must be an integer"),
        ("ordering", (*STEP, "permutation"), ["a"], "must be an object"),
    ],
    ids=lambda x: str(x)[:20],
)
def test_a_bad_file_is_refused_with_its_cause(name, path, value, cause):
    with pytest.raises(InputError, match=cause):
        sonccert.verify(json.dumps(changed(document(name), path, value)))


@pytest.mark.parametrize("name", ["ordering", "motzkin", "tangent", "abs", "supposing"])
def test_no_value_of_the_wrong_type_gives_a_traceback(name):
    saved = document(name)
    for path, value in places(saved):
        for other in ([], {"x": []}, 1.5, "") if path else ():
            if type(other) is not type(value) and value is not None:
                with pytest.raises(InputError):
                    read_verdict(changed(saved, path, other))


def test_verify_says_what_it_checked_and_what_is_wrong():
    message = sonccert.verify(verdict_json(SAMPLES["fraction"])).message
    assert message.splitlines()[:3] == ["Goal: x + 1/x >= 2", "Given: x > 0", "Defined if: x != 0"]
    assert "vacuously" in sonccert.verify(verdict_json(SAMPLES["vacuous"])).message
    refused = sonccert.verify(json.dumps(changed(document("fraction"), ("given",), [])))
    assert not refused
    assert "signs in an identity" in refused.message
