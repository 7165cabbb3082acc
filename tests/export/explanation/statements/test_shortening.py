"""What the text leaves out or rewrites, so that a proof reads as a person's."""

import random
from fractions import Fraction

import pytest

from sonccert.export.explanation.statements.cases import solved
from sonccert.export.explanation.statements.identities import tidied_total
from sonccert.export.explanation.statements.place import terms_of
from sonccert.export.explanation.statements.tidying import without_fractions
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import scaled, subtract
from sonccert.kernel.rules import Contradiction, Definition, Lemma, Unfolding, Verdict
from sonccert.kernel.spelling import read_expression, read_relation
from tests.export.explanation.statements.test_verdict import words
from tests.export.reading import value
from tests.kernel.samples import by, cases, proved, statement


def lemma(claim, proof):
    return Lemma(read_relation(claim), proof)


def by_roots(greater, lesser, k, *lemmas):
    """The rules' way from L^k >= R^k to L >= R."""
    growth = {2: "2*(R - L)*L + (R - L)**2", 3: "3*(R - L)*L**2 + 3*(R - L)**2*L + (R - L)**3"}
    names = [Definition(x, read_expression(e)) for x, e in (("L", greater), ("R", lesser))]
    return by(f"(L**{k} - R**{k}) + {growth[k]}", "1", *lemmas, *names, Contradiction(True))


def test_taking_roots_is_one_sentence():
    squares = lemma("2*(x**2 + y**2) >= (x + y)**2", by("(x - y)**2"))
    proof = by_roots("sqrt(2*(x**2 + y**2))", "x + y", 2, squares)
    text = words(proved("x + y <= sqrt(2*(x**2 + y**2))", "", proof), brief=False)
    assert "Proof: The right side is not negative, so it is enough to compare the squares:" in text
    assert text.endswith("f = (x - y)^2 >= 0.") and "contradiction" not in text


def test_terms_that_change_sides_are_shown_where_they_go():
    squares = lemma("x**2 + 1 >= x**2", by("1"))
    verdict = proved("sqrt(x**2 + 1) - x >= 0", "", by_roots("sqrt(x**2 + 1)", "x", 2, squares))
    assert "Write this as sqrt(x^2 + 1) >= x. The left side is not negative" in words(verdict)


@pytest.mark.parametrize("brief", [True, False])
def test_no_side_is_compared_with_itself(brief):
    whole, parts = "(a*b)**(1/3)", "a**(1/3)*b**(1/3)"
    law = by_roots(whole, parts, 3, lemma("a*b >= a*b", by("0")))
    proof = by(f"({whole} - {parts}) + 1", "1", lemma(f"{whole} >= {parts}", law))
    text = words(proved(f"{whole} + 1 > {parts}", "a >= 0; b >= 0", proof), brief)
    assert "a*b >= a*b" not in text and "(a*b)^(1/3) >= a^(1/3)*b^(1/3)" in text
    assert ("The cubes of the two sides are equal." in text) != brief


def test_lemmas_that_differ_by_a_turn_are_said_once_and_added():
    own = [lemma(f"{x}**4 + 3 >= 4*{x}", by(f"({x}**2 - 1)**2 + 2*({x} - 1)**2")) for x in "abc"]
    last = lemma("4*(a + b + c) >= 12", by("4*(a + b + c - 3)"))
    total = " + ".join(f"({x}**4 + 3 - 4*{x})" for x in "abc") + " + (4*(a + b + c) - 12)"
    verdict = proved("a**4 + b**4 + c**4 >= 3", "a + b + c >= 3", by(total, "1", *own, last))
    text = words(verdict)
    assert "a^4 + 3 >= 4*a, and likewise cyclically" in text and "4*b" not in text
    assert text.endswith("Adding these gives the result.")
    assert "Adding" not in words(verdict, brief=False)


def test_cases_of_absolute_values_make_one_list_without_the_impossible():
    first, second = read_expression("abs(x - 1)"), read_expression("abs(x - 2)")
    inner = [
        (by("2*(x - 2)", "1", Unfolding(second, 0)), by("0", "1", Unfolding(second, 1))),
        (
            by("(1 - x) + (x - 2) + 1", "1", Contradiction()),
            by("2*(1 - x)", "1", Unfolding(second, 1)),
        ),
    ]
    halves = (cases("x - 2 >= 0", *inner[i]).preceded(Unfolding(first, i)) for i in (0, 1))
    verdict = proved("abs(x - 1) + abs(x - 2) >= 1", "", cases("x - 1 >= 0", *halves))
    text = words(verdict)
    assert "cannot occur, there are 3. Case 1: x >= 2." in text
    assert "Case 2: 1 <= x < 2." in text and "Case 3: x < 1." in text
    assert "Case 2.1: x >= 2." in words(verdict, brief=False)


def test_a_long_fact_that_recurs_gets_a_letter():
    fact = "(1 - (x**2*y + 2*y**2*z + 3*z**2*x))"
    total = " + ".join(f"{m}*{fact}" for m in ("x", "2*y", "3*z", "x*y", "y**2"))
    goal = f"(x + 2*y + 3*z + x*y + y**2)*{fact} + 1 > 0"
    verdict = proved(goal, f"x > 0; y > 0; z > 0; {fact} >= 0", by(f"{total} + 1"))
    assert "+ y^2*P + 1 > 0, where P = 1 - (x^2*y + 2*y^2*z + 3*z^2*x) >= 0" in words(verdict)


def test_a_condition_that_follows_from_a_chain_of_hypotheses_is_not_listed():
    text = words(Verdict(statement("sqrt(a) + 1/b >= sqrt(c)", "a >= b; b >= 1; c <= b")))
    assert text.endswith("wherever it is defined: c >= 0.")


def random_term(generator, depth=2):
    if not depth:
        return generator.choice(["x", "y", "x**2", "3", "(2/7)", "(-1)", "sqrt(3)", "(1/y)"])
    a, b, c = (random_term(generator, generator.randrange(depth)) for _ in range(3))
    forms = ["{}*{}*{}", "(-({} - {}))*{}", "({} + {})*{}", "(-({} - {} + {}))", "{}*sqrt(3)**3*{}"]
    return "(" + generator.choice(forms).format(a, b, c) + ")"


def test_tidying_and_clearing_change_no_value():
    generator, point = random.Random(0), {"x": Fraction(5, 3), "y": Fraction(-7, 2)}
    at = Evaluator(point)
    for _ in range(150):
        total = read_expression(" + ".join(random_term(generator) for _ in range(3)))
        scale, whole = without_fractions(terms_of(tidied_total(total)))
        assert scale > 0 and at.sign(subtract(scaled(scale, [total]), whole)) == 0


@pytest.mark.parametrize("comparison", [">=", "<", "==", "!="])
@pytest.mark.parametrize(
    "left", ["x - 2", "2 - x", "-x - 1", "2*x + 1", "1 - 2*x", "x - y", "-x + y", "-x - y", "x + y"]
)
def test_a_solved_condition_says_the_same(left, comparison):
    r = read_relation(f"{left} {comparison} 0")
    for x in (Fraction(k, 2) for k in range(-5, 6)):
        at = Evaluator({"x": x, "y": Fraction(1)})
        assert at.holds(solved(r)) == at.holds(r)


def test_sums_over_the_same_names_make_one_that_reads_back():
    turns = ("xy", "yz", "zx")
    forms = ("k*({0} - {1})**2", "2/3*{0}**3*{1}", "(-5)*{0}*{1}**4")
    text = " + ".join(form.format(*turn) for form in forms for turn in turns)
    printed = Typesetter("kxyz").folding({}).expression(read_expression(text)).text
    point = dict(zip("kxyz", map(Fraction, (2, 3, 5, 7)), strict=True))
    assert printed.count("sum_cyc") == 1
    assert value(printed, point, "kxyz") == value(text, point, "kxyz")


def test_a_lemma_that_denies_a_fact_keeps_its_proof():
    denial = lemma("x**2 + 1 >= 2*x", by("(x - 1)**2"))
    proof = by("(x**2 + 1 - 2*x) + (2*x - (x**2 + 1))", "1", denial)
    text = words(proved("0 > 0", "x**2 + 1 < 2*x", proof))
    assert text.endswith("the difference is (x - 1)^2. This contradicts x^2 + 1 < 2*x.")
