import json
import math
import operator
import os
import random
import re
from fractions import Fraction
from pathlib import Path

import pytest

import sonccert
from sonccert.errors import InputError
from sonccert.kernel.counterexamples import truth_at
from sonccert.kernel.evaluation import Evaluator
from sonccert.parsing import PlacedError
from sonccert.parsing.smtlib import is_script, read_script

HEAD = "(set-logic QF_NRA) (declare-const x Real) (declare-fun y () Real) (declare-const p Bool)\n"
SAMPLE = """; a comment with ( and |
(set-info :source |two
lines ) |)
(set-option :produce-models true)
(declare-const |a b| Real) (declare-fun x () Real) (declare-const p Bool)
(define-fun square ((t Real)) Real (* t t))
(push 1)
(assert (! (let ((s (square x)) (x |a b|)) (ite p (distinct s x 2.5) (< s (/ x 3)))) :named n))
(check-sat)
(pop 1)
(assert (=> p (xor p (>= (ite p x (- 1)) (/ 1 x)))))
(check-sat) (get-model) (exit)
"""


def answered(*assertions):
    return sonccert.prove(HEAD + "".join(f"(assert {a})" for a in assertions) + "(check-sat)")


@pytest.mark.parametrize(
    "assertions",
    [
        ["(< (* x x) 0)"],
        ["p", "(not p)"],
        ["(= p (> x 0))", "p", "(<= x 0)"],
        ["(distinct x y x)"],
        ["(distinct p (not p) (> x 0))"],
        ["(< (ite (< x 0) (- x) x) 0)"],
        ["(let ((x y) (y x)) (< x y))", "(< x y)"],
        ["(< x y 1 x)"],
        ["(= (- 5 2 1) 4)"],
        ["(= (/ 8 4 2) 4)"],
        ["(not (=> p (> x 0) p))"],
        ["(xor p p p)", "(not p)"],
        # A quotient by 0 is some number, and the same for the same numerator.
        ["(= y 0)", "(distinct (/ x y) (/ x 0))"],
        ["(= x y)", "(= (/ x 0) 1)", "(= (/ y 0) 2)"],
        ["(not (= x 0))", "(not (= (/ x x) 1))"],
    ],
    ids=" ".join,
)
def test_unsat_comes_with_a_proof_that_verifies(assertions):
    result = answered(*assertions)
    assert result.status == "proved"
    assert sonccert.verify(result.to_json())


@pytest.mark.parametrize(
    ("assertions", "model"),
    [
        (["(= (* 3 x) 1)", "(= y (- 0.25))"], {"x": Fraction(1, 3), "y": Fraction(-1, 4)}),
        (["(= (ite p 1 2) x)", "p"], {"x": 1, "p": 1}),
        (["(= x 0)", "(= (/ 1 x) 7)"], {"x": 0}),
        (["(not (= (/ x x) 1))"], {"x": 0}),
        (["(= (/ 1 0) 1)", "(= (/ 2 0) 5)", "(= y 3)"], {"y": 3}),
    ],
)
def test_sat_comes_with_a_model_under_the_names_of_the_script(assertions, model):
    result = answered(*assertions)
    assert model.items() <= result.counterexample.items()
    assert sonccert.verify(result.to_json())


def test_a_model_may_be_irrational():
    assert answered("(= (* x x) 2)", "(> x 0)").counterexample["x"] ** 2 == 2


def test_each_check_sat_gets_an_answer_and_pop_forgets():
    script = f"{HEAD}(assert (> x 0)) (push) (assert (< x 0)) (check-sat) (pop) (check-sat)"
    assert [r.status for r in sonccert.prove(script).theorems] == ["proved", "disproved"]


def test_assumptions_hold_for_one_check_and_reset_forgets_all():
    script = f"{HEAD}(assert p) (check-sat-assuming ((> x 0))) (check-sat) (reset) (check-sat)"
    checks = read_script(script)
    assert [(len(check.order), len(check.given)) for check in checks] == [(3, 2), (3, 1), (0, 0)]


def test_an_objective_is_minimised_and_is_no_claim():
    script = f"{HEAD}(assert (>= (+ x y) 3)) (minimize (+ (* x x) (* y y))) (check-sat)"
    assert sonccert.minimize(script).bound == Fraction(9, 2)
    for verb in (sonccert.prove, sonccert.maximize):
        with pytest.raises(InputError, match="minimize"):
            verb(script)


def test_an_objective_may_range_over_a_disjunction():
    script = f"{HEAD}(assert (or (>= x 3) (<= x (- 2)))) (minimize (* x x)) (check-sat)"
    assert sonccert.minimize(script).bound == 4


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(declare-const n Int)", "only the sorts Real and Bool"),
        ("(declare-fun f (Real) Real)", "uninterpreted"),
        ("(declare-const x Real)", "has a meaning already"),
        ("(assert (forall ((z Real)) (> z 0)))", "quantifiers"),
        ("(assert (> (sin x) 0))", "transcendental"),
        ("(assert (> z 0))", "'z' is not declared"),
        ("(assert (+ x 1))", "where a Bool is needed"),
        ("(assert (> (^ x 0.5) 0))", "whole number"),
        ("(assert (> x 0)", "never closed"),
        ("(check-sat) (assert false)", "no check-sat follows"),
        ("(pop 1)", "no level to pop"),
        ("(define-fun f ((t Real)) Real (f t))", "no function"),
    ],
)
def test_a_refusal_names_its_cause_and_its_line(text, cause):
    with pytest.raises(PlacedError, match=f"{re.escape(cause)}.*line 2"):
        read_script(HEAD + text)


def nested(opening, count, inside):
    openings = "".join(opening.format(i=i, j=i + 1) for i in range(count))
    depth = openings.count("(") - openings.count(")")
    return f"{HEAD}(define-const v0 Real x) (assert {openings}{inside}{')' * depth})"


def test_chains_of_let_and_of_and_may_be_far_deeper_than_the_stack():
    (by_let,) = read_script(nested("(let ((v{j} v{i})) ", 3000, "(> v3000 0)"))
    (by_and,) = read_script(nested("(and (> x {i}) ", 1200, "p"))
    assert (len(by_let.given), len(by_and.given)) == (1, 1201)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (nested("(let ((v{j} (* (+ v{i} 1) (- v{i} 1)))) ", 40, "(> v40 0)"), "300,000 parts"),
        (nested("(or p (and p ", 200, "p"), "more than 100 deep"),
        (HEAD + "(assert " + "(" * 30_000, "more than 20,000 deep"),
        (
            nested("(let ((v{j} (* v{i} v{i}))) ", 40, "(> v40 0)").replace("Real x)", "Real 3)"),
            "digits|parts",
        ),
        (nested("(let ((v{j} (* v{i} v{i}))) ", 40, "(> v40 0)"), "degree above 100,000"),
    ],
    ids=["doubling", "alternating", "brackets", "squaring", "degree"],
)
def test_what_would_blow_up_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_script(text)


def test_functions_that_call_each_other_twice_are_refused(monkeypatch):
    monkeypatch.setattr("sonccert.parsing.smtlib.terms.MAX_WORK", 10_000)
    lines = [f"(define-fun f{i + 1} ((t Real)) Real (f{i} (f{i} t)))" for i in range(60)]
    with pytest.raises(InputError, match="steps to read"):
        read_script("(define-fun f0 ((t Real)) Real t)" + "".join(lines))


def chained(compare):
    return lambda *xs: all(map(compare, xs, xs[1:]))


# By the sort of the value: each function, the sorts of its operands, and its meaning.
FUNCTIONS = {
    "R": [
        ("+", "RRR", lambda *xs: sum(xs)),
        ("*", "RR", lambda *xs: math.prod(xs)),
        ("-", "R", operator.neg),
        ("-", "RRR", lambda a, b, c: a - b - c),
        ("abs", "R", abs),
    ],
    "B": [
        ("<", "RRR", chained(operator.lt)),
        (">=", "RR", operator.ge),
        ("=", "RR", operator.eq),
        ("=", "BBB", chained(operator.eq)),
        ("distinct", "RRR", lambda *xs: len(set(xs)) == 3),
        ("not", "B", operator.not_),
        ("and", "BB", operator.and_),
        ("or", "BBB", lambda *xs: any(xs)),
        ("=>", "BBB", lambda a, b, c: not a or not b or c),
        ("xor", "BBB", lambda *xs: sum(xs) % 2 == 1),
        ("ite", "BBB", lambda a, b, c: b if a else c),
    ],
}


def random_term(rng, sort, depth, values):
    """Its text, and its value."""
    if not depth:
        leaves = {"R": ["x", "y", "2", "0.5"], "B": ["p", "p", "true"]}
        name = rng.choice(leaves[sort])
        return name, {"2": 2, "0.5": Fraction(1, 2), "true": True, **values}[name]
    if rng.random() < 0.25:
        (a, x), (b, y), (c, p) = (random_term(rng, s, depth - 1, values) for s in "RRB")
        body, value = random_term(rng, sort, depth - 1, {"x": x, "y": y, "p": p})
        return f"(let ((x {a}) (y {b}) (p {c})) {body})", value
    name, sorts, meaning = rng.choice(FUNCTIONS[sort])
    texts, operands = zip(*(random_term(rng, s, depth - 1, values) for s in sorts), strict=True)
    return f"({name} {' '.join(texts)})", meaning(*operands)


def test_random_terms_have_the_value_that_the_standard_gives_them():
    rng = random.Random(1)
    for _ in range(200):
        values = {"x": rng.randint(-2, 2), "y": rng.randint(-2, 2), "p": rng.random() < 0.5}
        text, expected = random_term(rng, "B", 3, values)
        (check,) = read_script(f"{HEAD}(assert {text})")
        at = Evaluator({name: Fraction(value) for name, value in values.items()})
        assert all(truth_at(at, f) for f in check.given) == expected, (text, values)


def test_a_damaged_script_is_read_or_refused_and_nothing_else():
    rng, tokens, refused = random.Random(2), re.findall(r"[()]|\s+|[^\s()]+", SAMPLE), 0
    words = [token for token in tokens if token.strip("() \n")] + ["0", "()", '"', "-1", "1e9", "^"]
    for _ in range(600):
        damaged = list(tokens)
        for _ in range(rng.randint(1, 2)):
            damaged[rng.randrange(len(tokens))] = rng.choice(["", *words])
        try:
            assert read_script("".join(damaged))
        except InputError:
            refused += 1
    assert 100 < refused < 600


@pytest.mark.parametrize("saved", ["\ufeff" + SAMPLE, SAMPLE.replace("\n", "\r\n"), SAMPLE])
def test_a_script_is_told_by_its_content_however_it_was_saved(saved):
    assert is_script(saved)
    assert read_script(saved) == read_script(SAMPLE)


@pytest.mark.parametrize("text", ["(x + 1)^2 >= 0", "(assert + 1)^2 >= 0", "; x >= 0", ""])
def test_a_formula_is_no_script(text):
    assert not is_script(text)


@pytest.mark.skipif("SONCCERT_DATA" not in os.environ, reason="needs the reference data")
def test_reference_scripts_get_no_verdict_against_their_status():
    lines = (Path(os.environ["SONCCERT_DATA"]) / "smtlib.jsonl").read_text("utf-8").splitlines()
    rows = [row for row in map(json.loads, lines) if row["set"] in ("meti-tarski", "hong")]
    for row in rows[::16]:
        wrong = "proved" if row["status"] == "sat" else "disproved"
        assert sonccert.prove(row["text"], time_limit=1).status != wrong
