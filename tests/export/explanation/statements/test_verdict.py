import re
from dataclasses import replace
from fractions import Fraction

import pytest

import sonccert
from sonccert.export.typesetting.preamble import whole_document
from sonccert.kernel import radicals
from sonccert.kernel.checker import check_proofs
from sonccert.kernel.rules import Contradiction, Lemma, MeanInequality, Symmetry, Verdict
from sonccert.kernel.spelling import read_expression, read_relation
from tests.export.proofs import bisection, many_lemmas
from tests.export.rendering import as_latex, as_markdown, as_text
from tests.kernel.samples import SAMPLES, TURN, by, cases, proved, r, statement, thirds


def words(verdict, brief=True):
    """The text on one line. What is called proved has passed the checker."""
    if verdict.proofs:
        check_proofs(verdict.statement, verdict.proofs)
    return " ".join(as_text(verdict, brief).split())


def refuted(goal, given, *point):
    numbers = tuple(Fraction(x) if isinstance(x, int | str) else x for x in point)
    return Verdict(statement(goal, given), "disproved", counterexample=numbers)


@pytest.mark.parametrize(
    ("sample", "phrase"),
    [
        ("nesbitt", "Proved: For all a, b, c > 0, a/(b + c) + b/(c + a) + c/(a + b) >= 3/2 Proof"),
        ("nesbitt", "2*prod_cyc(a + b)*f = sum_cyc((a + b)*(a - b)^2) >= 0"),
        ("ordering", "Without loss of generality a >= b >= c. Put u = b - c >= 0, v = a - b >= 0"),
        ("vanishing multiplier", "If a + b = 0, then a = b = 0 and"),
        ("equation", "= 1/6*sum_cyc((a - b)^2) >= 0 using a + b + c = 3."),
        ("motzkin", "Proof: This is AM-GM."),
        ("tangent", "wherever it is defined: a, b, c >= 0."),
        ("tangent", "sqrt(a) <= (a + 1)/2, and likewise cyclically, since the difference is"),
        ("abs", "Case 2: x < 0. Then -x + 1 - x"),
        ("chain", "max(x, y) >= x >= min(x, y)"),
        ("chain", "Proof of link 2: We show that x >= min(x, y)."),
        ("vacuous", "The hypotheses contradict each other"),
        ("supposing", "Suppose that x < 0. Then 0 = x^3 + x^2*(-x) > 0, a contradiction."),
    ],
)
def test_each_rule_has_its_words(sample, phrase):
    assert phrase in words(SAMPLES[sample])


def test_the_full_proof_has_cofactors_weights_and_circuit_numbers():
    assert "Case 2: x < 0, so |x| = -x." in words(SAMPLES["abs"], brief=False)
    assert "- 1/3*(a + b + c + 3)*(a + b + c - 3)" in words(SAMPLES["equation"], brief=False)
    assert "1/3, 1/3, 1/3 and the circuit number 27." in words(
        SAMPLES["mean to a power"], brief=False
    )
    # 2·sqrt(2·3) is the most that the inner coefficient could be.
    outer = tuple(map(read_expression, ["2*x**2", "3"]))
    circuit = MeanInequality(outer, read_expression("-4*x"), (Fraction(1, 2),) * 2)
    verdict = proved("2*x**2 + 3 >= 4*x", "", by("2*x**2 + 3 - 4*x", "1", circuit))
    assert "circuit number 2*6^(1/2)." in words(verdict, brief=False)


def test_circuits_that_stand_in_the_total_are_not_repeated_in_brief():
    turns = ("ab", "bc", "ca")
    circuits = [thirds(f"{p}**3", f"{p}**3", f"{q}**3", inner=f"-3*{p}**2*{q}") for p, q in turns]
    total = " + ".join(f"({p}**3 + {p}**3 + {q}**3 - 3*{p}**2*{q})" for p, q in turns)
    goal = "a**3 + b**3 + c**3 >= a**2*b + b**2*c + c**2*a"
    verdict = proved(goal, "a > 0; b > 0; c > 0", by(total, "3", *circuits))
    assert words(verdict).endswith("3*f = sum_cyc(a^3 + a^3 + b^3 - 3*a^2*b) >= 0 by AM-GM.")
    assert "a^3 + a^3 + b^3 >= 3*a^2*b with the weights" in (full := words(verdict, brief=False))
    assert "circuit number 3, and likewise cyclically" in full


def test_a_negative_multiplier_turns_the_sign():
    text = words(proved("x + 1/x <= -2", "x < 0", by("-(x + 1)**2", "x")))
    assert "= -(x + 1)^2 <= 0, and the multiplier is negative" in text


def test_a_cyclic_symmetry_claims_no_full_order():
    proof = by("a**2 + b**2 + c**2", "1", Symmetry(TURN, "a", greatest=True))
    text = words(proved("a**2 + b**2 + c**2 >= 0", "", proof))
    assert "Without loss of generality a = max(a, b, c)." in text


def test_images_that_are_no_whole_orbit_are_listed():
    claim = read_relation("a**4 + 1 >= 2*a**2")
    lemma = Lemma(claim, by("(a**2 - 1)**2"), (TURN,))
    text = words(proved("a**2 + b**2 + c**2 >= 0", "", by("a**2 + b**2 + c**2", "1", lemma)))
    assert "b^4 + 1 >= 2*b^2" in text
    assert "cyclically" not in text


def test_conditions_are_echoed_unless_the_hypotheses_give_them():
    text = words(Verdict(statement("1/a + 1/b + sqrt(a - b) >= 1/(a + 1)", "a > 0; b >= 0")))
    assert text.startswith("Undecided: It is not known whether for all real a, b")
    assert text.endswith("wherever it is defined: b != 0 and a - b >= 0.")


def test_a_statement_that_is_nowhere_defined_says_so():
    proof = by("(-1 - x**2) + x**2 + 1", "1", Contradiction())
    assert "It is nowhere defined" in words(proved("sqrt(-1 - x**2) < 0", "", proof))


def test_the_difference_is_not_named_like_a_variable():
    goal = "f**4 + g**4 + 100 >= 2*f**2*g**2"
    assert "Let h be" in words(proved(goal, "", by("(f**2 - g**2)**2 + 100")))


def test_a_counterexample_shows_the_point_and_both_sides():
    text = words(refuted("x + 1/x >= 3", "x > 0", 2))
    assert text.endswith("at x = 2, where the left side is 5/2 and the right side is 3.")
    root = radicals.product([(2, Fraction(1, 2))])
    text = words(refuted("0 < x; sqrt(1 + x) < x", "x**2 == 2", root))
    assert "left side of part 2 is about 1.55377 and the right side is 2^(1/2) ≈ 1.41421" in text
    text = words(refuted("sqrt(1 + x) > sqrt(1 + x) + 1/10**20", "", root))
    assert "they differ by about 1e-20" in text


def test_notes_stay_in_brief_and_stay_text():
    verdict = replace(SAMPLES["fraction"], notes=(r"Read xy as x*y \input{z} <b>",))
    assert r"Note: Read xy as x*y \input{z} <b>." in words(verdict)
    assert r"\input" not in as_latex(verdict, brief=True)
    assert "<b>" not in as_markdown(verdict)


def test_a_bisection_is_a_flat_list_of_boxes():
    text = words(bisection(6))
    assert "There are 64 cases." in text
    boxes = re.findall(r"Case \d+: (\S+) <= x < (\S+) and (\S+) <= y < (\S+)\.", text)
    inner = {(Fraction(i, 8), Fraction(i + 1, 8)) for i in range(1, 7)}
    assert {tuple(map(Fraction, box)) for box in boxes} == {x + y for x in inner for y in inner}


def test_each_nested_case_has_a_short_label_of_its_own():
    labels = re.findall(r"Case (\S+?)[:,] ", words(bisection(6, with_lemmas=True)))
    assert len(set(labels)) == len(labels) == 2**7 - 2
    assert max(map(len, labels)) == len("1.1.1.1")


def test_the_cases_of_a_claim_are_numbered_within_the_case_that_holds_it():
    square = by("(x*y - 1)**2")
    claim = Lemma(r("x**2*y**2 + 1 >= 2*x*y"), cases("y > 0", square, square))
    inside = by("(x**2*y**2 + 1 - 2*x*y) + 1", "1", claim)
    verdict = proved("x**2*y**2 + 2 > 2*x*y", "", cases("x > 0", inside, inside, claim))
    labels = re.findall(r"Case (\S+):", words(verdict, brief=False))
    assert labels == ["1", "2", "1", "1.1", "1.2", "2", "2.1", "2.2"]


def test_every_rule_fits_the_page(pdflatex):
    verdicts = [*SAMPLES.values(), bisection(5), bisection(5, with_lemmas=True), many_lemmas(40)]
    verdicts += [refuted("x**2 >= y", "", f"1/{7**200}", 3**200), Verdict(statement("1 > 2"))]
    fragments = (as_latex(v, brief=brief) for v in verdicts for brief in (False, True))
    pdflatex(whole_document("\n".join(fragments)))


def test_a_sample_of_the_reference_problems_fits_the_page(rows, pdflatex):
    chosen = [row for row in rows("inequalities.jsonl") if row["z3"] and row["given"]][::22]
    results = [sonccert.prove(row["goal"], given=row["given"]) for row in chosen]
    assert sum(map(bool, results)) >= 3
    fragments = (result.to_latex(brief=brief) for result in results for brief in (False, True))
    pdflatex(whole_document("\n".join(fragments)))


def test_markdown_uses_only_commands_that_mathjax_and_katex_know():
    known = "begin end frac sqrt left right quad cdot sum prod mathrm lvert rvert le ge ne min max"
    for verdict in SAMPLES.values():
        markdown = as_markdown(verdict)
        assert set(re.findall(r"\\([a-zA-Z]+)", markdown)) <= set(
            f"{known} text Rightarrow Leftrightarrow".split()
        )
        assert all(block.count("$") % 2 == 0 for block in markdown.split("\n\n"))


def test_brief_cites_the_hypotheses_for_an_equation_that_only_combines_them():
    lemma = Lemma(read_relation("x**2 - y**2 == 0"), by("(x + y)*(x - y)"))
    verdict = proved("x**2 + 1 > y**2", "x == y", by("1 + (x**2 - y**2)", "1", lemma))
    assert words(verdict).endswith("Proof: We have x^2 + 1 - y^2 = 1 > 0, using x = y.")
    assert "x^2 - y^2 = (x + y)*(x - y) = 0, using x = y" in words(verdict, brief=False)


def test_a_sum_of_squares_that_vanishes_is_one_sentence():
    total = "x**2 + y**2 - (x**2 + y**2)"
    zeros = [Lemma(read_relation(f"{v} == 0"), by(total, "1", Contradiction(True))) for v in "xy"]
    main = by("x**6 + y**6", "x**2 + y**2")
    proof = cases("x**2 + y**2 == 0", by("x*(x**3 - x*y**2) + y*y**3", "1", *zeros), main)
    text = words(proved("x**4 - x**2*y**2 + y**4 >= 0", "", proof))
    assert "If x^2 + y^2 = 0, then x = y = 0 and f = 0." in text


def test_a_restated_goal_is_not_a_premise():
    text = " ".join(sonccert.prove("2*(x^2 + y^2) >= (x + y)^2 >= 4*x*y").to_text().split())
    assert "We show that (x + y)^2 >= 4*x*y. Indeed, " in text


def test_squares_with_long_weights_give_way_to_an_evident_proof():
    assert "Proof: This is evident." in sonccert.prove("(x^3 - x - 1)^2 + 1/10^12").to_text()
