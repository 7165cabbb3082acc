import re
from dataclasses import replace

import pytest

import sonccert
from sonccert.errors import SonccertError
from sonccert.export.rocq.polynomials import certificate_rocq
from sonccert.export.rocq.statements import library
from sonccert.export.rocq.statements.theorems import verdict_rocq
from sonccert.kernel.checker import check_verdict
from sonccert.kernel.rules import Verdict
from tests.export.rocq.samples import COUNTEREXAMPLES, PROOFS
from tests.kernel.random_proofs import accepted
from tests.kernel.samples import SAMPLES, by, proved, statement


def theorem(verdict):
    return " ".join(
        re.search(r"\nTheorem (.*?)\.\nProof", verdict_rocq(verdict), re.DOTALL)[1].split()
    )


def own_part(source):
    """The file without the theory, which takes longer to compile than most proofs."""
    for paragraph in (library.HEADER, *library.paragraphs()):
        source = source.replace(paragraph + "\n\n", "", 1)
    return source


def test_the_theorem_is_the_statement_as_typed_with_its_conditions():
    assert theorem(SAMPLES["fraction"]) == (
        "inequality : forall x : R, x > 0 -> x <> 0 -> x + 1/x >= 2"
    )
    assert theorem(SAMPLES["roots"]) == (
        "inequality : forall a b : R, a > 0 -> b > 0 -> a*b >= 0 -> (a + b)/2 >= sqrt (a*b)"
    )
    assert theorem(SAMPLES["cube root"]) == (
        "inequality : forall x : R, x >= 0 -> x + 2 >= 3*rpow x (1/3)"
    )
    assert theorem(SAMPLES["chain"]) == (
        r"inequality : forall x y : R, Rmax x y >= x /\ x >= Rmin x y"
    )
    assert theorem(COUNTEREXAMPLES["rational"]) == (
        "counterexample : ~ (forall x : R, x <> 1 -> x <> 0 -> x + 1/x >= 2)"
    )
    assert "vast_power" not in theorem(PROOFS["vast circuit"])


def test_names_stay_text():
    code = re.sub(r"\(\*.*?\*\)", "", own_part(verdict_rocq(PROOFS["odd names"])))
    assert "*)" not in code
    assert code.isascii()
    names = theorem(PROOFS["odd names"]).partition("forall ")[2].partition(" : R")[0]
    assert names == "Qed_ H1 either_1 fun_ rpow_ sqrt_ tt_ alpha"


def test_a_file_has_only_the_lemmas_that_it_uses():
    assert not re.search(r"\b(rpow|sqrt|am_gm|min_cases)\b", verdict_rocq(SAMPLES["fraction"]))
    assert "am_gm" not in verdict_rocq(SAMPLES["roots"])
    assert "min_cases" not in verdict_rocq(SAMPLES["motzkin"])


def test_rocq_accepts_every_rule_with_no_new_axiom_and_refuses_a_wrong_proof(coqc):
    """In one run: a whole file, the rest of the theory, and each other proof as a module."""
    verdicts = [*SAMPLES.values(), *PROOFS.values(), *COUNTEREXAMPLES.values(), *accepted(1, 40)]
    for verdict in verdicts:
        check_verdict(verdict)
    strict = sonccert.prove("x^3 + y^3 + 2 > 3*x*y", domain="nonnegative").certificate
    sources = [*map(verdict_rocq, verdicts), certificate_rocq(replace(strict, squares=None))]
    whole = verdict_rocq(SAMPLES["signomial"])
    parts = [whole, "Print Assumptions inequality."]
    parts += [paragraph for paragraph in library.paragraphs() if paragraph not in whole]
    parts += [f"Module M{i}.\n{own_part(source)}End M{i}." for i, source in enumerate(sources)]
    assert not re.search(r"\b(Admitted|admit|Axiom|Parameter|Hypothesis)\b", "\n".join(parts))
    wrong = own_part(verdict_rocq(proved("x + 1/x >= 3", "x > 0", by("(x - 1)**2", "x"))))
    parts.append(f"Module Wrong.\n{wrong.replace('Qed.', 'Fail Qed. Abort.')}End Wrong.")
    run = coqc("\n".join(parts))
    assert (run.returncode, run.stderr) == (0, "")
    axioms = set(re.findall(r"^(\w+)(?:\.\w+)*\s+:", run.stdout, re.MULTILINE))
    assert axioms
    assert axioms <= {"ClassicalDedekindReals", "FunctionalExtensionality", "Classical_Prop"}


def test_an_undecided_verdict_has_no_file():
    verdict = Verdict(statement("x > 0"), reason="out of time")
    with pytest.raises(SonccertError, match=r"no proof or counterexample .*out of time"):
        verdict_rocq(verdict)
