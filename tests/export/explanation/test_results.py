"""The words for mixtures, and for a proof of a minimum that is too long to show."""

from dataclasses import replace

from sonccert import classify, conditions, minimize
from sonccert.export.explanation.minima import explain_optimum
from sonccert.export.text import blocks_text
from sonccert.kernel.expressions import ONE, variable
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Cases, Identity, Lemma, Proof


def test_a_mixture_names_both_parts_apart_from_the_variables():
    result = classify("c^4*s^2 + c^2*s^4 + 1 - 3*c^2*s^2 + (w + z + 1)^2")
    text = " ".join(result.to_text().split())
    assert "Why SOS + SONC: f is C + S, with both parts nonnegative." in text
    assert "C = c^4*s^2 + c^2*s^4 + 1 - 3*c^2*s^2" in text and "S = (w + z + 1)^2" in text


def test_a_condition_by_a_mixture_proves_its_pieces():
    found = conditions("a*(x + y - z)^2 + (b - a)*(x - y + 1)^2", "a, b")
    text = " ".join(found.to_text().split())
    assert "where s1, s2 are nonnegative, as is shown below." in text
    assert "= (x + y - z)^2 >= 0" in text and "= (x - y + 1)^2 >= 0" in text


def test_a_long_proof_of_a_minimum_is_counted():
    x, leaf = Relation(variable("x"), ">="), Proof((), Identity(ONE))
    proof = Proof((Lemma(x, leaf),), Cases(x, leaf, Proof((), Cases(x, leaf, leaf))))
    optimum = replace(minimize("x^2")._optimum, proof=proof)
    text = " ".join(blocks_text(explain_optimum(optimum, brief=False, longest=3)).split())
    assert "too long to show: 3 cases, 1 lemma, 4 symbols." in text
