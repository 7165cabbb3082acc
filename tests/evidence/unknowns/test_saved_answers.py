"""Saved answers of `find` hold as they are, and no tampering makes a false one hold."""

import copy
import json
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sonccert
from sonccert.deadline import Deadline
from sonccert.errors import InputError
from sonccert.evidence.unknowns.checker import check_answer
from sonccert.evidence.unknowns.evidence import (
    AlongCurve,
    AtPoint,
    FamilyAnswer,
    Functional,
    OtherSide,
)
from sonccert.evidence.unknowns.family import Family
from sonccert.formats.unknowns import read_answer
from sonccert.kernel.checker import check_verdict
from sonccert.kernel.faults import Fault
from sonccert.kernel.spelling import read_expression, read_formula
from sonccert.kernel.statement import make_claim
from sonccert.prover.unknowns.theorems import kernel_theorems
from tests.evidence.documents import SAVED

KINDS = ("points", "radical", "curves", "escape", "sos", "sonc")
# For each kind of evidence: keys that make the saved answer false, and where that evidence is.
FALSEHOODS = {
    "point": ("points", {"bound": "1/36"}, "other_side"),
    "radical point": ("radical", {"bound": "2828/1000"}, "other_side"),
    "curves": ("curves", {"given": ["a <= 1"]}, "other_side"),
    "moments": ("sos", {"bound": "-1/100"}, "other_side"),
    "circuit functional": ("sonc", {"bound": "9"}, "other_side"),
    "escape": ("escape", {"given": ["b <= 100"]}, "escape"),
    "values": ("points", {"given": ["a + b + 5*c/4 < 1/37"]}, "values"),
    "proof": ("points", {"values": {"a": "0", "b": "0", "c": "1/17"}}, "proof"),
    "exact": ("radical", {"given": ["c*1000 <= 2828"], "values": None, "proof": None}, "exact"),
}
NUMBERS = st.fractions(-12, 12, max_denominator=37).map(str)


def saved(kind):
    return json.loads((SAVED / "v3" / f"find_{kind}.json").read_text("utf-8"))


def places(value):
    """Each container inside, with one of its keys."""
    keys = (
        value.keys()
        if isinstance(value, dict)
        else range(len(value))
        if isinstance(value, list)
        else ()
    )
    for key in keys:
        yield value, key
        yield from places(value[key])


def tamper(document, key, data):
    container, place = data.draw(st.sampled_from([(document, key), *places(document[key])]))
    old = container[place]
    if isinstance(old, str):
        forms = st.sampled_from(["{0}", "-({1})", "({1})*({0})", "{1} + ({0})", "({0})*t"])
        container[place] = data.draw(forms).format(data.draw(NUMBERS), old)
    elif isinstance(old, int):
        container[place] = data.draw(st.integers(-1, 4))
    elif isinstance(old, list) and old:
        container[place] = copy.deepcopy(
            data.draw(st.lists(st.sampled_from(old), max_size=len(old) + 1))
        )


@pytest.mark.parametrize("kind", KINDS)
def test_a_saved_answer_holds_and_gives_theorems_that_the_kernel_accepts(kind):
    assert sonccert.verify(json.dumps(saved(kind)))
    theorems = dict(kernel_theorems(read_answer(saved(kind)), Deadline.after(60)))
    assert ("other_side" in theorems) == (kind != "escape")
    for verdict in theorems.values():
        assert verdict.status == "proved"
        check_verdict(verdict)


@pytest.mark.parametrize("name", FALSEHOODS)
@given(st.data())
def test_no_change_to_the_evidence_supports_a_false_answer(name, data):
    kind, falsehood, key = FALSEHOODS[name]
    document = saved(kind) | copy.deepcopy(falsehood)
    if key == "other_side":
        document |= {"values": None, "proof": None, "exact": None}
    for _ in range(data.draw(st.integers(0, 3))):
        tamper(document, key, data)
    with pytest.raises((Fault, InputError)):
        check_answer(read_answer(document))


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("finding", "feasible"),
        ("status", "undecided"),
        ("value", "0"),
        ("gap", "1"),
        ("optimum", "1"),
    ],
)
def test_the_summary_must_follow_from_the_evidence(key, value):
    verification = sonccert.verify(json.dumps(saved("points") | {key: value}))
    assert not verification and f"the {key} does not follow" in verification.message


def family(goal, *given, constraints=(), cone="any"):
    claim = make_claim(["x"], [read_formula(goal)], map(read_formula, given))
    return Family(
        ("c",),
        (claim,),
        tuple(map(read_formula, constraints)),
        "minimize",
        read_expression("c"),
        cone,
    )


def at(x, weight="1"):
    return AtPoint(0, (Fraction(x),)), read_expression(weight)


def along(curve):
    return AlongCurve(0, (read_expression(curve),)), read_expression("1")


def functional(*values):
    ones = {(k,): (Fraction(1),) for k in range(len(values))}
    return Functional(0, {(k,): Fraction(v) for k, v in enumerate(values)}, ones), read_expression(
        "1"
    )


CONSTRAINT = AtPoint(1, ()), read_expression("1")


@pytest.mark.parametrize(
    ("question", "other_side", "bound", "fault"),
    [
        (family("c >= x", "x <= 1"), OtherSide((at(2),)), 2, "hypothesis fails at a point"),
        (family("c >= x/x"), OtherSide((at(0),)), 1, "hypothesis fails at a point"),
        (family("Or(c >= 1, x > 0)"), OtherSide((at(1),)), 1, "hypothesis fails at a point"),
        (family("c <= x**2"), OtherSide((at(0, "-1"),)), 0, "not a positive number"),
        (family("2*c >= x", "x <= 2"), OtherSide((at(2),)), 2, "do not cancel"),
        (family("c >= x", "x <= 1"), OtherSide((along("t"),)), None, "fails along a curve"),
        (
            family("c*x**2 + 1 > 0", constraints=["c <= 0"]),
            OtherSide((along("t"), CONSTRAINT)),
            None,
            "do not contradict",
        ),
        (family("c >= x**2", "x**2 <= 1"), OtherSide((), ((at(1),),)), 1, "do not cancel"),
        (
            family("c >= 0", constraints=["c <= 1"]),
            OtherSide((), ((at(0), CONSTRAINT),)),
            None,
            "add up to 0",
        ),
        (
            family("x**2 - 2*x + c >= 0", cone="sos"),
            OtherSide((functional(1, 2, 1),)),
            3,
            "not positive semidefinite",
        ),
        (
            family("x**2 - 2*x + c >= 0", cone="sonc"),
            OtherSide((functional(1, 2, 1),)),
            3,
            "nonnegative on circuits",
        ),
        (family("x**2 - 2*x + c >= 0"), OtherSide((functional(1, 1, 1),)), 1, "needs a cone"),
        (
            family("x**2 - 2*x + c >= 0", "x <= 0", cone="sos"),
            OtherSide((functional(1, 1, 1),)),
            1,
            "no hypotheses",
        ),
        (
            family("x**2 - 2*x + 0*c >= 0", cone="sos"),
            OtherSide((functional(1, 1, 1),)),
            None,
            "nothing solves it",
        ),
    ],
)
def test_each_way_to_forge_the_other_side_is_named(question, other_side, bound, fault):
    bound = None if bound is None else Fraction(bound)
    with pytest.raises(Fault, match=fault):
        check_answer(FamilyAnswer(question, Fraction(0), bound=bound, other_side=other_side))


def test_a_proof_by_circuits_does_not_put_a_claim_in_the_cone_of_squares():
    answer = replace(read_answer(saved("sonc")), bound=None, other_side=None)
    with pytest.raises(Fault, match="does not show that it is SOS"):
        check_answer(replace(answer, family=replace(answer.family, cone="sos")))


def test_an_escape_must_take_the_objective_the_right_way():
    answer = read_answer(saved("escape"))
    with pytest.raises(Fault, match="stays bounded"):
        check_answer(replace(answer, family=replace(answer.family, sense="minimize")))


def test_an_escape_needs_constraints_that_are_defined():
    answer = read_answer(saved("escape"))
    undefined = replace(answer.family, constraints=(read_formula("a >= 1/0"),))
    with pytest.raises(Fault, match="a constraint is not defined"):
        check_answer(replace(answer, family=undefined))


def test_a_goal_that_no_cone_can_hold_is_named_as_such():
    found = sonccert.find(["x^2 + c >= 0", "x^2 + c > 1"], "c", cone="sos")
    assert "only proved to hold: x^2 + c > 1" in " ".join(found.to_text().split())
    message = sonccert.verify(found).message
    assert "x^2 + c >= 0 is SOS" in message and "Not held to the cone: x^2 + c > 1" in message
