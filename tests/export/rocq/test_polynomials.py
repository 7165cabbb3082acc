import re
from dataclasses import replace
from fractions import Fraction

import pytest

import sonccert
from sonccert.errors import SonccertError
from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.export.rocq.polynomials import certificate_rocq
from sonccert.kernel.polynomial import minus
from tests.export.samples import MOTZKIN, ODD_NAMES, random_squares


def assert_accepted(coqc, certificates):
    sources = [certificate_rocq(certificate) for certificate in certificates]
    for source in sources:
        code = re.sub(r"\(\*.*\*\)", "", source)
        assert not re.search(r"\b(Admitted|admit|Axiom|Parameter|Hypothesis)\b", code)
    run = coqc(*sources)
    assert (run.returncode, run.stderr) == (0, "")


def statement(result):
    source = certificate_rocq(result.certificate)
    return " ".join(re.search(r"Theorem \w+ :(.*?)\.\nProof", source, re.DOTALL)[1].split())


def test_the_theorem_is_about_the_users_own_polynomial():
    lifted = sonccert.prove(MOTZKIN, lift=True)
    assert statement(lifted) == "forall x y : R, x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1 >= 0"
    orthant = sonccert.prove("x^3 + 2 >= 3*x", domain="nonnegative", lift=True)
    assert statement(orthant) == "forall x : R, 0 <= x -> x^3 - 3*x + 2 >= 0"
    assert statement(sonccert.prove("x^2 + 1 > x")) == "forall x : R, x^2 - x + 1 > 0"
    assert statement(sonccert.prove("x^2 > 0")) == "~ (forall x : R, x^2 > 0)"
    bound = sonccert.lower_bound("x^2 - x", squares=True)
    assert statement(bound) == "forall x : R, x^2 - x >= -1/4"


def test_the_lift_needs_only_the_standard_librarys_axioms(coqc):
    source = certificate_rocq(sonccert.prove(MOTZKIN, lift=True).certificate)
    run = coqc(source + "Print Assumptions inequality.\n")
    assert run.returncode == 0
    axioms = set(re.findall(r"^(\w+)(?:\.\w+)*\s+:", run.stdout, re.MULTILINE))
    assert axioms
    assert axioms <= {"ClassicalDedekindReals", "FunctionalExtensionality", "Classical_Prop"}


def test_the_sonc_rows_are_accepted(small_sonc_rows, coqc):
    assert_accepted(coqc, small_sonc_rows)


def test_every_kind_of_theorem_is_accepted(coqc):
    plain = ["0", "5", "5 > 0", "-1", "x - x", "x", "x^2 + 1 > x", "x^2 > 0", "(x + y + 1)^2"]
    results = [
        *map(sonccert.prove, plain),
        sonccert.prove(MOTZKIN + " - 1/10^9"),
        sonccert.prove("x^6000 - 2*x^3000 + 1"),
        sonccert.prove("x^6001 + 1"),
        sonccert.prove("x*y + 1 > 0", domain="nonnegative"),
        sonccert.prove("x^2 - x", domain="nonnegative"),
        sonccert.prove("x^4 + y^4 + 1 - 2*x*y", form="radical"),
        sonccert.prove("12 + 18*x^12 + 7*y^12 + 3*x^3*y^4", form="radical"),
        sonccert.lower_bound("x^2 - x", squares=True),
        sonccert.lower_bound("x^3 + y^2"),
    ]
    assert_accepted(coqc, [result.certificate for result in results])


def test_odd_names_high_powers_and_long_fractions_are_accepted(coqc):
    assert_accepted(
        coqc,
        [
            random_squares(ODD_NAMES, 2, degree=1, power=3),
            random_squares(ODD_NAMES, 2, degree=1, power=2, domain="nonnegative"),
            random_squares("xy", 14, digits=12, degree=20, power=301),
        ],
    )


@pytest.mark.parametrize("digits", [1, 30])
def test_a_wrong_identity_is_refused(coqc, digits):
    certificate = random_squares("xy", 2, digits)
    wrong = replace(certificate, polynomial=minus(certificate.polynomial, Fraction(1, 10**9)))
    assert "not a valid" in coqc(certificate_rocq(wrong)).stderr


def test_circuits_need_no_squares():
    strict = sonccert.prove("x^3 + y^3 + 2 > 3*x*y", domain="nonnegative").certificate
    source = certificate_rocq(replace(strict, squares=None))
    assert "forall x y : R, 0 <= x -> 0 <= y -> x^3 + y^3 - 3*x*y + 2 > 0." in source
    assert "by_am_gm" in source


def test_without_evidence_the_error_says_why():
    certificate = sonccert.prove(MOTZKIN).certificate
    with pytest.raises(SonccertError, match=r"no proof or counterexample .*out of time"):
        certificate_rocq(Certificate(certificate.polynomial, reason="out of time"))
