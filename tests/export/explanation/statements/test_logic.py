"""The words for connectives, total operations, leaves and isolated points."""

from fractions import Fraction

import pytest
import sympy

import sonccert
from sonccert.evidence.leaves import as_verdict, decomposition
from sonccert.export.explanation.results import explain
from sonccert.export.explanation.statements.echo import echo
from sonccert.export.symbolic import proof_sympy
from sonccert.export.text import blocks_text
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.preamble import whole_document
from sonccert.kernel.checker import check_verdict
from sonccert.kernel.expressions import variable
from sonccert.kernel.formulas import sides
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.kernel.rules import (
    Cases,
    Contradiction,
    Decomposition,
    Deduction,
    Forgetting,
    Lemma,
    Proof,
    Symmetry,
    Unfolding,
    Verdict,
)
from sonccert.kernel.spelling import read_expression as e
from sonccert.kernel.spelling import read_formula as f
from sonccert.kernel.statement import make_claim
from tests.export.rendering import as_latex, as_text
from tests.kernel.samples import by

CUBE_ROOT = "(max(x, 0)**(1/3) - max(-x, 0)**(1/3))"


def claim(goal, *given):
    formulas = list(map(f, (goal, *given)))
    names = sorted({name for side in sides(*formulas) for name in side.variables})
    return make_claim(names, formulas[:1], formulas[1:])


def proved(proof, goal, *given):
    return Verdict(claim(goal, *given), "proved", (proof,))


def refuted(point, goal, *given):
    return Verdict(claim(goal, *given), "disproved", counterexample=point)


def deduced(premise):
    return Proof((), Deduction(f(premise)))


def leaf(polynomial, *bases, **options):
    found = decomposition(sonccert.prove(polynomial, **options).certificate)
    return Proof((), Decomposition(**vars(found) | {"bases": tuple(map(e, bases))}))


def flat(text):
    return " ".join(text.split())


EITHER, QUOTIENT = "Or(x > 1, x < -1)", e("total_quotient(1, x**2)")
QUINTIC = IsolatedPoint({"x": Fraction("1.16730398")}, ("x",), (e("x**5-x-1"),), Fraction(1, 10**7))
SAMPLES = {
    "Suppose that x <= 0. We show that x <= 1.": proved(by("1 - x"), "Or(x > 0, x <= 1)"),
    "Suppose that x > 1. We show that x > 0.": proved(by("(x - 1) + 1"), "Implies(x > 1, x > 0)"),
    "By x > 1 or x < -1, we have x < -1.": proved(
        Proof(
            (),
            Cases(
                f("x > 1"),
                by("(x - 1)*((x - 1) + 2)"),
                by("(-1 - x)*((-1 - x) + 2)", "1", Lemma(f("x < -1"), deduced(EITHER))),
            ),
        ),
        "x**2 > 1",
        EITHER,
    ),
    "If x <= 1, it follows from x > 1 or x < -1. So suppose otherwise.": proved(
        Proof(
            (),
            Cases(f("x > 1"), by("(x - 1) + (0 - x) + 1", "1", Contradiction()), deduced(EITHER)),
        ),
        "x < -1",
        EITHER,
        "x <= 0",
    ),
    "Claim 1: x > 1 -> x > 0. Suppose that x > 1.": proved(
        Proof(
            (Lemma(f("Implies(x > 1, x > 0)"), by("(x - 1) + 1")),),
            Deduction(f("Implies(x > 1, x > 0)")),
        ),
        "x <= 1",
        "x <= 0",
    ),
    "(x + y)^2 - (x^2 + y^2) = 2*x*y = 0": proved(
        by("2*(x*y)"), "(x + y)**2 == x**2 + y**2", "x*y == 0"
    ),
    "x^2 + 1 != 0 Proof: This is evident.": proved(by("x**2 + 1"), "x**2 + 1 != 0"),
    "What follows does not use x > 3. Without loss of generality y >= x.": proved(
        by("x**2 + y**2", "1", Forgetting((f("x > 3"),)), Symmetry({"x": "y", "y": "x"}, "x")),
        "x**2 + y**2 >= 0",
        "x > 3",
    ),
    "Case 1: x = 0, so 1/x^2 = 0. The claim is then evident. Case 2: x != 0. The claim": proved(
        Proof(
            (),
            Cases(
                f("x == 0"),
                by("0", "1", Unfolding(QUOTIENT, 1)),
                by("1/x**2", "1", Unfolding(QUOTIENT, 0)),
            ),
        ),
        "total_quotient(1, x**2) >= 0",
    ),
    "Put u = sqrt(a), v = a - b. The left side minus the right is p = u^4 + v^4": proved(
        leaf("x^4 + y^4 + 1 - 2*x*y", "sqrt(a)", "a - b"),
        "a**2 + (a - b)**4 + 1 >= 2*sqrt(a)*(a - b)",
    ),
    "Times x, which is positive, this says that x^2 + 1 >= 2*x. Indeed, the left side": proved(
        by("x**2 + 1 - 2*x", "x", Lemma(f("x**2 + 1 >= 2*x"), leaf("x^2 + 1 - 2*x", "x"))),
        "x + 1/x >= 2",
        "x > 0",
    ),
    "There are no real x with x > 1 and x < 0 Proof": proved(
        by("(x - 1) + (0 - x) + 1", "0"), "0 > 0", "x > 1", "x < 0"
    ),
    "They hold at x = 2.": refuted((Fraction(2),), "0 > 0", EITHER),
    "It fails at x = 0, where x <= 1 and x >= -1.": refuted((Fraction(0),), EITHER),
    "There x = 0, and a quotient by 0 is 0.": refuted((Fraction(0),), "total_quotient(x, x) == 1"),
    "x ≈ 1.167304, where the left side is about 1.16730 and the right side is 1. Here x is the "
    "solution of x^5 - x - 1 = 0": refuted(QUINTIC, "x <= 1", "x**5 - x - 1 == 0"),
}


@pytest.mark.parametrize("phrase", SAMPLES)
def test_each_rule_has_its_words(phrase):
    check_verdict(SAMPLES[phrase])
    assert phrase in flat(as_text(SAMPLES[phrase]))


def test_they_fit_the_page_in_amsart(pdflatex):
    long = claim("Or(" + ", ".join(f"And(x > {k}, y**2 < {k}*x)" for k in range(30)) + ")")
    roots = claim(f"{CUBE_ROOT}**2 > total_quotient(`x'`**2, y)")
    verdicts = [*SAMPLES.values(), Verdict(long), Verdict(roots)]
    pdflatex(whole_document("\n".join(map(as_latex, verdicts))).replace("{article}", "{amsart}"))


@pytest.mark.parametrize(
    ("spelling", "text"),
    [
        ("And(Or(x > 0, y > 0), Not(x == y))", "(x > 0 or y > 0) and (not (x = y))"),
        ("Implies(Implies(x > 0, y > 0), Or(x > 1, Or()))", "(x > 0 -> y > 0) -> x > 1 or false"),
        (
            "Equivalent(And(x > 0, y > 0), Implies(x > 0, And()))",
            "x > 0 and y > 0 iff (x > 0 -> true)",
        ),
        (f"2*{CUBE_ROOT}**2 - {CUBE_ROOT} > 0", "2*(real_root(x, 3))^2 - real_root(x, 3) > 0"),
        (f"{CUBE_ROOT.replace('1/3', '1/5')} > y", "real_root(x, 5) > y"),
        (f"{CUBE_ROOT.replace('1/3', '1/2')} > y", "sqrt(max(x, 0)) - sqrt(max(-x, 0)) > y"),
    ],
)
def test_brackets_leave_no_doubt(spelling, text):
    assert Typesetter("xy").formula(f(spelling)).text == text


def test_the_echo_states_each_convention_and_assumes_nothing_for_it():
    text = flat(blocks_text(echo(claim(f"total_quotient(1, x) >= sqrt(max(x, 0)) + {CUBE_ROOT}"))))
    assert text.startswith(
        "For all real x, 1/x >= sqrt(max(x, 0)) + real_root(x, 3) where a quotient by"
    )
    assert "by 0 is 0" in text and "defined" not in text
    mixed = flat(blocks_text(echo(claim("total_quotient(1, x) >= 1/y"))))
    assert "wherever it is defined: y != 0. Elsewhere a quotient by 0" in mixed


def test_the_echo_keeps_decimals_as_they_were_typed():
    decimals = {Fraction(1, 8): "0.125", Fraction(1, 1000): "1e-3", Fraction(2): "3.0"}
    assert "x^2 + 0.125 > -1e-3 + 2" in blocks_text(
        echo(claim("x**2 + 1/8 > -1/1000 + 2"), decimals)
    )
    certificate = sonccert.prove("x^2 - 0.125*x + 2").certificate
    assert "f = x^2 - 0.125*x + 2" in blocks_text(explain(certificate, decimals=decimals))


@pytest.mark.parametrize("options", [{}, {"lift": True}, {"domain": "nonnegative"}])
def test_a_leaf_gives_sympy_the_difference_of_its_goal(options):
    motzkin = "x**4*y**2 + x**2*y**4 + 2 - 3*x**2*y**2"
    verdict = as_verdict(sonccert.prove(f"{motzkin} > 0", **options).certificate)
    assert sympy.expand(proof_sympy(verdict) - sympy.sympify(motzkin)) == 0
    assert verdict.proofs[0].ending.bases == (variable("x"), variable("y"))


def test_a_case_that_defines_a_name_before_its_lemmas_is_put_in_words():
    result = sonccert.prove(
        "theorem t (x y : ℝ) (h : √(x+2) ≠ 2 ∧ (1 : ℝ) = x) (g : y ≥ 1-y ↔ max 2 y/(x+y) > y/x)"
        " : y^2 = 1/x → y/1+x/y > 2"
    )
    assert "Proof" in result.to_text() and "Proof" in result.to_text(brief=True)
