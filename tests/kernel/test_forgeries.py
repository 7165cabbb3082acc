"""Forged proofs of false statements: one for each trap, and one for each demand of the checker."""

from fractions import Fraction

import pytest

from sonccert.kernel import checker
from sonccert.kernel.checker import check_proofs, check_verdict
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.rules import (
    Contradiction,
    Definition,
    Forgetting,
    Lemma,
    MeanInequality,
    Symmetry,
    Unfolding,
    Verdict,
)
from sonccert.kernel.statement import Statement
from tests.kernel.oracle import witness
from tests.kernel.samples import (
    CUBIC,
    CUBIC_CIRCUIT,
    SAMPLES,
    TURN,
    by,
    cases,
    deduced,
    e,
    leaf,
    r,
    square,
    statement,
)

SWAP = {"x": "y", "y": "x"}
DIFFER, SIGNS = "two sides of an identity differ", "signs in an identity do not give"
NOT_ZERO, UNDER_A_ROOT = "denominator .* may be 0", "under a root, and may be negative"
HYPOTHESES, PERMUTATION = "does not keep the hypotheses", "not a permutation"
NOT_KNOWN, NO_DEDUCTION = "a formula that is not known", "does not follow from its formula"
WEIGHTS, MEAN = "needs a positive weight", "not the weighted mean"


def circuit(outer, inner, weights, power=1):
    """A statement that is the circuit itself, and its proof."""
    step = MeanInequality(tuple(map(e, outer)), e(inner), tuple(map(Fraction, weights)), power)
    text = f"({' + '.join(outer)})**({power}) + ({inner})"
    return f"{text} >= 0", "", by(text, "1", step)


# The goals, the hypotheses, the proof, and why it is refused.
FORGERIES = {
    "a wrong identity": ("x**2 >= 1", "", by("x**2"), DIFFER),
    "an identity that is off by very little": (f"x**2 >= 1/{10**60}", "", by("x**2"), DIFFER),
    "a total of either sign": ("x >= 0", "", by("x"), SIGNS),
    "a square taken for positive": ("x**2 > 0", "", by("x**2"), SIGNS),
    "an inequality taken for an equation": ("x == 0", "x >= 0", by("x"), SIGNS),
    "nonzero taken for positive": ("x > 0", "x != 0", by("x"), SIGNS),
    "a sum of nonzero terms": ("x + y != 0", "x != 0; y != 0", by("x + y"), SIGNS),
    "a fact with its sign turned": ("-2*x >= 0", "x >= 0", by("-2*x"), SIGNS),
    "a multiplier that vanishes": ("-1 >= 0", "x**2 <= 0", by("-x**2", "x**2"), SIGNS),
    "a multiplier that vanishes, strictly": ("x**2 > 0", "", by("x**4", "x**2"), SIGNS),
    "the multiplier 0": ("x >= 0", "", by("0", "0"), SIGNS),
    "a negative multiplier": ("-x**2 >= 0", "", by("x**2", "-1"), SIGNS),
    "a denominator of either sign": ("x + 1/x >= 2", "", by("(x - 1)**2", "x"), SIGNS),
    "squaring without a sign": ("x >= y", "x**2 >= y**2", by("x**2 - y**2", "x + y"), SIGNS),
    "homogenising without a sign": (
        "x >= 0",
        "x*y >= 0; y != 0",
        by("t", "1/y", Definition("t", e("x/y"))),
        SIGNS,
    ),
    "the root of a square taken for its base": ("x >= 0", "", by("sqrt(x**2)"), DIFFER),
    "abs taken for its operand": ("x >= 0", "", by("abs(x)"), DIFFER),
    "roots of proportional bases": ("sqrt(x) >= sqrt(4*x)", "", by("0"), DIFFER),
    "roots of different degrees": ("x**(1/3) >= sqrt(x)", "", by("0"), DIFFER),
    "min taken for max": ("min(x, y) >= max(x, y)", "", by("0"), DIFFER),
    "a root that is not defined": ("x >= 0", "", by("sqrt(x)**2"), UNDER_A_ROOT),
    "a quotient that is not defined": ("x**2 > 0", "", by("1", "1/x**2"), NOT_ZERO),
    "a negative power that is not defined": ("x**2 > 0", "", by("1", "x**(-2)"), NOT_ZERO),
    "a denominator that is 0": ("x > 0", "", by("x + 0/(x - x)"), NOT_ZERO),
    "a condition taken for more": ("1/x > 0", "", by("1/x"), SIGNS),
    "a base with a denominator from another case": (
        "abs(x) + x <= 0",
        "y >= 0",
        cases(
            "abs(x) - x != 0",
            by("0*sqrt(y*(abs(x) - x)/(abs(x) - x)) + 0*sqrt(y)", "(abs(x) - x)**2"),
            by("-(abs(x) + x) + sqrt(y)**2 - y", "1", Lemma(r("sqrt(y)**2 - y == 0"), by("0"))),
        ),
        SIGNS,
    ),
    "a case left out": ("x >= 0", "", cases("x >= 0", by("x"), by("x")), SIGNS),
    "a boundary left out": ("x**2 > 0", "", cases("x > 0", by("x**2"), by("x**2")), SIGNS),
    "cases that are not defined": (
        "x >= 0",
        "",
        cases("sqrt(x) >= 1", by("sqrt(x)**2"), by("sqrt(x)**2")),
        UNDER_A_ROOT,
    ),
    "a lemma that uses itself": ("x >= 0", "", by("x", "1", Lemma(r("x >= 0"), by("x"))), SIGNS),
    "a lemma that is not defined": (
        "x**2 > 0",
        "",
        by("1", "1/x**2", Lemma(r("1/x**2 > 0"), by("1/x**2"))),
        NOT_ZERO,
    ),
    "a lemma's supposition used after it": (
        "x < 0",
        "",
        by("-x", "1", Lemma(r("x**2 >= 0"), by("x**2 - x**2", "1", Contradiction(suppose=True)))),
        SIGNS,
    ),
    "an image that the hypotheses do not have": (
        "y >= 0",
        "x >= 0",
        by("y", "1", Lemma(r("x >= 0"), by("x"), (SWAP,))),
        HYPOTHESES,
    ),
    "an image that a case does not have": (
        "x*y >= 0",
        "",
        cases(
            "x >= 0",
            *(
                by("x*y", "1", Lemma(r(c), by(t), (SWAP,)))
                for c, t in [("x >= 0", "x"), ("x <= 0", "-x")]
            ),
        ),
        HYPOTHESES,
    ),
    "an image under a map that is not onto": (
        "x == y",
        "",
        by("0", "1", Lemma(r("0 == 0"), by("0"), ({"x": "y"},))),
        PERMUTATION,
    ),
    "a substitution that is not onto": (
        "x >= 0",
        "",
        by("t**2", "1", Definition("t", e("sqrt(x)"))),
        UNDER_A_ROOT,
    ),
    "a variable defined again": ("x > 0", "", by("1", "1", Definition("x", e("1"))), "is taken"),
    "a name defined again": (
        "x >= 0",
        "",
        by("t", "1", Definition("t", e("1")), Lemma(r("t >= 0"), by("1")), Definition("t", e("x"))),
        "is taken",
    ),
    "a name defined by itself": ("x > 0", "", by("t", "1", Definition("t", e("t + 1"))), "neither"),
    "a name from inside a lemma": (
        "x >= 0",
        "",
        by("t", "1", Lemma(r("1 > 0"), by("t", "1", Definition("t", e("1"))))),
        "neither a variable nor defined",
    ),
    "a symmetry of the hypotheses alone": (
        "y >= x",
        "",
        by("y - x", "1", Symmetry(SWAP, "x")),
        "does not keep the goal",
    ),
    "a symmetry of the goal alone": (
        "x*y >= 0",
        "x >= 0",
        by("x*(y - x) + x**2", "1", Symmetry(SWAP, "x")),
        HYPOTHESES,
    ),
    "a symmetry that weakens a hypothesis": (
        "x*y > 0",
        "x > 0; y >= 0",
        by("x*(y - x) + x**2", "1", Symmetry(SWAP, "x")),
        HYPOTHESES,
    ),
    "a cyclic symmetry used for a whole order": (
        "(b - a)*(c - b)*(c - a) >= 0",
        "",
        by("(b - a)*(c - b)*(c - a)", "1", Symmetry(TURN, "a"), Symmetry(TURN, "c", True)),
        HYPOTHESES,
    ),
    "a symmetry that moves a definition's value": (
        "y >= 0",
        "x >= 0; y**2 >= 0",
        by("y", "1", Definition("t", e("x")), Lemma(r("t >= 0"), by("x"), (SWAP,))),
        "does not keep the definitions",
    ),
    "a symmetry of names with different values": (
        "x >= 0",
        "",
        by(
            "t - s",
            "1",
            Definition("s", e("0")),
            Definition("t", e("x")),
            Symmetry({"s": "t", "t": "s"}, "s"),
        ),
        "does not keep the definitions",
    ),
    "a symmetry between a variable and a name": (
        "x >= 0",
        "",
        by("x - t", "1", Definition("t", e("0")), Symmetry({"x": "t", "t": "x"}, "t")),
        PERMUTATION,
    ),
    "a symmetry with an unknown name": (
        "x >= 0",
        "",
        by("x", "1", Symmetry({"x": "z", "z": "x"}, "z")),
        PERMUTATION,
    ),
    "a symmetry of other variables": (
        "a >= x*y",
        "",
        by("a - x*y", "1", Symmetry(SWAP, "a")),
        "does not move its variable",
    ),
    "abs unfolded without a sign": (
        "abs(x) <= x",
        "",
        by("0", "1", Unfolding(e("abs(x)"), 0)),
        "not evident which value",
    ),
    "max unfolded to the lesser": (
        "max(x, y) <= y",
        "x >= y",
        by("0", "1", Unfolding(e("max(x, y)"), 1)),
        "not evident which value",
    ),
    "min unfolded past a third operand": (
        "min(a, b, c) >= a",
        "a <= b",
        by("0", "1", Unfolding(e("min(a, b, c)"), 0)),
        "not evident which value",
    ),
    "a root unfolded": ("sqrt(x) >= x", "", by("0", "1", Unfolding(e("sqrt(x)"), 0)), "only abs"),
    "a choice counted from the end": (
        "abs(x) <= -x",
        "",
        by("0", "1", Unfolding(e("abs(x)"), -1)),
        "only abs",
    ),
    "a contradiction that is none": (
        "x > 0",
        "x**2 == 0",
        by("x**2 - x**2", "1", Contradiction()),
        SIGNS,
    ),
    "a negation that was not supposed": (
        "x > 0",
        "x >= 0",
        by("x + (-x)", "1", Contradiction()),
        SIGNS,
    ),
    "one side of an or": ("x > 0", "Or(x > 0, y > 0)", deduced("Or(x > 0, y > 0)"), NO_DEDUCTION),
    "an or taken for a fact": ("x > 0", "Or(x > 0, y > 0)", by("x"), SIGNS),
    "a formula that is not known": ("x > 0", "", deduced("And(x > 0, x > 0)"), NOT_KNOWN),
    "the converse of an arrow": (
        "x > 0",
        "Implies(x > 0, y > 0); y > 0",
        deduced("Implies(x > 0, y > 0)"),
        NO_DEDUCTION,
    ),
    "one direction of an iff": ("Equivalent(x > 1, x > 0)", "", by("(x - 1) + 1"), DIFFER),
    "one part of an and": ("And(x**2 >= 0, x >= 0)", "", by("x**2"), DIFFER),
    "the last part of an or supposed": ("Or(x > 0, y > 0)", "", by("y"), SIGNS),
    "a negated and taken apart": ("x <= 0", "Not(And(x > 0, y > 0))", by("-x"), SIGNS),
    "a formula from the other case": (
        "y > 0",
        "",
        cases(
            "y > 0",
            by("y", "1", Lemma(r("Or(y > 0, y > 0)"), by("y"))),
            deduced("Or(y > 0, y > 0)"),
        ),
        NOT_KNOWN,
    ),
    "the premise of a lemma used after it": (
        "x > 0",
        "",
        by("x", "1", Lemma(r("Implies(x > 0, x > 0)"), by("x"))),
        SIGNS,
    ),
    "a formula kept past a symmetry": (
        "x*y >= 0",
        "Implies(x >= y, x*y >= 0)",
        deduced("Implies(x >= y, x*y >= 0)", Symmetry(SWAP, "x", greatest=True)),
        NOT_KNOWN,
    ),
    "an image of a lemma that used a formula": (
        "y > 0",
        "Or(x > 0, x > 0)",
        by("y", "1", Lemma(r("x > 0"), deduced("Or(x > 0, x > 0)"), (SWAP,))),
        NOT_KNOWN,
    ),
    "a fact used after it is forgotten": (
        "x*y >= 0",
        "x >= 0",
        by("x*(y - x) + x**2", "1", Forgetting((r("x >= 0"),)), Symmetry(SWAP, "x")),
        SIGNS,
    ),
    "a total quotient cancelled": ("total_quotient(x, x) >= 1", "", by("0"), DIFFER),
    "a total quotient taken for nonzero": (
        "total_quotient(1, x) != 0",
        "",
        by("total_quotient(1, x)"),
        SIGNS,
    ),
    "a total quotient unfolded at 0": (
        "total_quotient(x, x) >= 1",
        "x >= 0",
        by("0", "1", Unfolding(e("total_quotient(x, x)"), 0)),
        NOT_ZERO,
    ),
    "a total quotient taken for 0": (
        "total_quotient(1, x) <= 0",
        "",
        by("0", "1", Unfolding(e("total_quotient(1, x)"), 1)),
        "not evident which value",
    ),
    "a decomposition with no evidence": ("x >= 0", "", leaf({1: 1}, "x"), "is empty"),
    "a decomposition of another polynomial": (
        "x**2 >= 1",
        "",
        leaf({2: 1}, "x", squares=(square({1: 1}),)),
        DIFFER,
    ),
    "a decomposition with a base of either sign": (
        "x**3 + 2 >= 3*x",
        "",
        leaf(CUBIC, "x", domain="nonnegative", circuits=(CUBIC_CIRCUIT,)),
        "a base can be negative",
    ),
    "a circuit of the orthant on all reals": (
        "x**3 + 2 >= 3*x",
        "",
        leaf(CUBIC, "x", circuits=(CUBIC_CIRCUIT,)),
        "outer term that can be negative",
    ),
    "an even lift on all reals": (
        "x >= 0",
        "",
        leaf({1: 1}, "x", squares=(square({1: 1}),), power=2),
        "odd over the reals",
    ),
    "a decomposition taken for positive": (
        "x**2 > 0",
        "",
        leaf({2: 1}, "x", squares=(square({1: 1}),)),
        "sign of a decomposition",
    ),
    "a negative margin": (
        "x**2 >= 1",
        "",
        leaf({2: 1}, "x", squares=(square({1: 1}),), margin=Fraction(-1)),
        "sign of a decomposition",
    ),
    "a square with a negative weight": (
        "-x**2 >= 0",
        "",
        leaf({2: -1}, "x", squares=(square({1: 1}, weight=-1),)),
        "weight of square 1 is negative",
    ),
    "weights that add up to less": (*circuit(["x**2", "1"], "-3*x", ["1/2", "1/3"]), WEIGHTS),
    "a negative weight": (*circuit(["x**2", "1"], "-x**4", ["2", "-1"]), WEIGHTS),
    "a weight too few": (*circuit(["x**2", "(-1)"], "-x**2", ["1"]), WEIGHTS),
    "a circuit to a negative power": (
        *circuit(["x**2", "1"], "-1/2/abs(x)", ["1/2", "1/2"], -1),
        "power of a circuit",
    ),
    "an outer term of either sign": (
        *circuit(["x", "y**2/2"], "y*sqrt(abs(x))", ["1/2", "1/2"]),
        "outer term that can be negative",
    ),
    "an inner term off the mean": (*circuit(["x**2", "1"], "-x**3", ["1/2", "1/2"]), MEAN),
    "an outer term that is 0": (*circuit(["0*x**2", "1"], "-x", ["1/2", "1/2"]), MEAN),
    "a circuit past its number": (
        *circuit(["x**2", "1"], f"-{2 * 10**50 + 1}/{10**50}*x", ["1/2", "1/2"]),
        "not within its circuit number",
    ),
    "a circuit with a factor that cancels": (
        *circuit(["x**2*y**2", "1/y**2"], "-3*x", ["1/2", "1/2"]),
        "not within its circuit number",
    ),
}


@pytest.mark.parametrize("name", FORGERIES)
@pytest.mark.parametrize("sympy_work", [checker._SYMPY_WORK, -1], ids=["with SymPy", "alone"])
def test_a_forged_proof_is_refused(name, sympy_work, monkeypatch):
    """Also without SymPy's second opinion, which a long proof can use up."""
    monkeypatch.setattr(checker, "_SYMPY_WORK", sympy_work)
    goals, given, proof, cause = FORGERIES[name]
    assert witness(statement(goals, given)), "the statement must be false"
    with pytest.raises(Fault, match=cause):
        check_proofs(statement(goals, given), (proof,))


def test_a_definition_cannot_capture_a_variable_that_is_not_listed():
    with pytest.raises(Fault, match="does not list"):
        check_proofs(Statement((), (r("t > 0"),)), (by("1", "1", Definition("t", e("1"))),))


def test_a_vast_power_keeps_the_sign_and_the_size_of_its_base():
    total = " + ".join(f"x{i}" for i in range(12))
    for goal in (f"({total})**13 >= (-({total}))**13", f"({total})**12 >= (2*({total}))**12"):
        assert r(goal).left.is_vast
        with pytest.raises(Fault, match=DIFFER):
            check_proofs(statement(goal), (by("0"),))


def test_each_link_of_a_chain_needs_its_own_proof():
    chain = statement("x**2 >= 0; 0 >= x**2")
    with pytest.raises(Fault, match="each goal needs one proof"):
        check_proofs(chain, (by("x**2"),))
    with pytest.raises(Fault, match=DIFFER):
        check_proofs(chain, (by("x**2"), by("x**2")))
    with pytest.raises(Fault, match="each goal needs one proof"):
        check_proofs(Statement((), ()), ())


def test_a_statement_that_is_nowhere_defined_proves_nothing():
    with pytest.raises(Fault, match="0 everywhere"):
        check_proofs(statement("1/(x - x) > 0"), (by("1/(x - x)"),))


@pytest.mark.parametrize(
    ("status", "proved", "point"),
    [
        ("proved", False, None),
        ("undecided", True, None),
        ("disproved", False, None),
        ("disproved", True, (Fraction(1),)),
        ("proved", True, (Fraction(1),)),
    ],
)
def test_the_status_must_be_that_of_the_evidence(status, proved, point):
    true = SAMPLES["fraction"]
    with pytest.raises(Fault, match="do not agree"):
        check_verdict(Verdict(true.statement, status, true.proofs if proved else (), point))


def doubling(name, levels):
    yield Definition(f"{name}0", e("x"))
    for i in range(levels):
        yield Definition(f"{name}{i + 1}", e(f"{name}{i} + {name}{i}"))


def nested(levels):
    proof = by("x**2")
    for _ in range(levels):
        proof = by("x**2", "1", Lemma(r("x**2 >= 0"), proof))
    return proof


@pytest.mark.parametrize(
    ("given", "proof"),
    [
        ("", by("x**2 + a60 - b60", "1", *doubling("a", 60), *doubling("b", 60))),
        (f"(x**{10**12} - 1)/(x - 1) > 0", by("x**2")),
        ("", by(f"x**2 + 0*3**{10**12}")),
        ("", nested(1000)),
    ],
    ids=["doubling definitions", "a dense quotient", "a long number", "nested lemmas"],
)
def test_a_short_proof_that_would_take_for_ever_is_past_a_limit(given, proof):
    with pytest.raises(TooLarge):
        check_proofs(statement("x**2 >= 0", given), (proof,))
