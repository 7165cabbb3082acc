import re
from dataclasses import replace
from fractions import Fraction

import pytest

import sonccert
from sonccert.errors import SonccertError
from sonccert.export.formal.answers import Answer
from sonccert.export.rocq.files import library, rocq_file, theorems
from sonccert.kernel.rules import Verdict
from tests.export.formal.samples import answers, statement
from tests.export.samples import MOTZKIN
from tests.kernel.random_proofs import accepted


def source(name):
    return rocq_file([answers()[name]])


def theorem(text):
    return " ".join(re.search(r"\nTheorem (.*?)\.\nProof", text, re.DOTALL)[1].split())


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("fraction", "forall x : R, x > 0 -> x <> 0 -> x + 1/x >= 2"),
        ("roots", "forall a b : R, a > 0 -> b > 0 -> a*b >= 0 -> (a + b)/2 >= sqrt (a*b)"),
        ("cube root", "forall x : R, x >= 0 -> x + 2 >= 3*rpow x (1/3)"),
        ("chain", r"forall x y : R, Rmax x y >= x /\ x >= Rmin x y"),
        ("total_quotient(x, x) <= 1", "forall x : R, x/x <= 1"),
        ("Or(x >= 1, y >= 1)", r"forall x y : R, x + y >= 2 -> x >= 1 \/ y >= 1"),
        ("polynomial lift", "forall x y : R, x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1 >= 0"),
        ("polynomial strict lift", "forall x y : R, 0 <= x -> 0 <= y -> x^3 + y^3 - 3*x*y + 2 > 0"),
    ],
)
def test_the_theorem_is_the_claim_with_its_conditions(name, expected):
    assert theorem(source(name)) == f"inequality : {expected}"


def test_a_counterexample_gives_the_negation_and_a_bound_its_inequality():
    assert theorem(source("not rational")) == (
        "counterexample : ~ (forall x : R, x <> 1 -> x <> 0 -> x + 1/x >= 2)"
    )
    bound = sonccert.lower_bound("x^2 - x").to_rocq()
    assert theorem(bound) == "inequality : forall x : R, x^2 - x >= -(1/4)"
    assert "vast_power" not in theorem(source("vast circuit"))


def test_names_stay_text():
    code = re.sub(r"\(\*.*?\*\)", "", theorems([answers()["odd names"]]))
    assert "*)" not in code
    assert code.isascii()
    names = theorem(source("odd names")).partition("forall ")[2].partition(" : R")[0]
    assert names == "Qed_ H1 K at_ either_way_ fun_ rpow_ sqrt_ tt_ alpha"


def test_a_file_has_only_the_lemmas_that_it_uses():
    assert not re.search(r"\b(rpow|sqrt|am_gm|Rmin|negated)\b", source("fraction"))
    assert "am_gm" not in source("roots") + source("polynomial lift with circuits")
    assert "am_gm" in source("motzkin")
    assert "min_sign" not in source("motzkin")


def test_rocq_accepts_every_rule_with_no_new_axiom_and_refuses_an_altered_proof(coqc):
    """In one run: a whole file, the rest of the theory, and then all other theorems."""
    others = [
        *answers().values(),
        *map(Answer, accepted(1, 40)),
        Answer(Verdict(statement("x > 0")), name="*) open"),
    ]
    whole = source("signomial")
    parts = [whole, "Print Assumptions inequality."]
    parts += [paragraph for paragraph in library().paragraphs if paragraph not in whole]
    parts.append(f"Module Others.\n{theorems(others)}End Others.")
    code = re.sub(r"\(\*.*?\*\)", "", "\n".join(parts))
    assert not re.search(r"\b(Admitted|admit|Axiom|Parameter|Hypothesis)\b", code)
    right = theorems([answers()["fraction"]]).replace("Qed.", "Fail Qed. Abort.")
    for wrong in (right.replace(">= 2", ">= 3"), right.replace("(x - 1)", "(x - 2)")):
        parts.append(wrong.replace("inequality", "altered"))
    run = coqc("\n".join(parts))
    assert (run.returncode, run.stderr) == (0, "")
    axioms = set(re.findall(r"^(\w+)(?:\.\w+)*\s+:", run.stdout, re.MULTILINE))
    assert axioms
    assert axioms <= {"ClassicalDedekindReals", "FunctionalExtensionality", "Classical_Prop"}


def test_the_sonc_rows_are_accepted(small_sonc_rows, coqc):
    run = coqc(rocq_file(list(map(Answer, small_sonc_rows))))
    assert (run.returncode, run.stderr) == (0, "")


def test_without_evidence_the_error_says_why():
    with pytest.raises(SonccertError, match=r"no proof or counterexample .*out of time"):
        rocq_file([Answer(Verdict(statement("x > 0"), reason="out of time"))])


def test_a_wrong_certificate_is_not_written():
    certificate = sonccert.prove(MOTZKIN).certificate
    with pytest.raises(SonccertError, match="do not add up"):
        rocq_file([Answer(replace(certificate, bound=Fraction(1, 10**9)))])
