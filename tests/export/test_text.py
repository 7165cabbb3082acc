import re
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import sonccert
from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.export.text import polynomial_text
from sonccert.kernel.circuits import Square
from sonccert.kernel.polynomial import Polynomial
from tests.export.rendering import as_text
from tests.export.samples import MOTZKIN, ROBINSON, random_squares


def text_of(result):
    """The text with its line breaks taken out."""
    return " ".join(as_text(result.certificate).split())


def displays(certificate):
    """Both sides of each displayed equation for f."""
    blocks = as_text(certificate).split("\n\n")
    return [" ".join(b.split()).split(" = ") for b in blocks if re.match(r"  f\b", b)]


def assert_identities_hold(certificate):
    """SymPy alone reads the text, and finds each equation true of the polynomial echoed first."""
    kind = {"positive": True} if certificate.domain == "nonnegative" else {"real": True}
    symbols = {name: sympy.Symbol(name, **kind) for name in certificate.polynomial.variables}
    (_, echo), *identities = displays(certificate)
    f = sympy.sympify(echo, symbols)
    point = [Fraction(i + 2, 7) for i in range(len(symbols))]
    assert f.subs(dict(zip(symbols.values(), point, strict=True))) == certificate.polynomial(point)
    assert identities
    for left, right in identities:
        name = sympy.Lambda(tuple(symbols.values()), f) if "(" in left else f
        difference = sympy.sympify(left, symbols | {"f": name}) - sympy.sympify(right, symbols)
        assert sympy.expand(difference) == 0


@given(st.integers(1, 5), st.integers(1, 30), st.integers(1, 3), st.sampled_from([1, 2, 3, 6]))
def test_printed_squares_expand_to_the_printed_polynomial(count, digits, terms, power):
    domain = "real" if power % 2 else "nonnegative"
    assert_identities_hold(random_squares("xy", count, digits, terms, power=power, domain=domain))


def test_square_roots_are_announced_where_a_square_mixes_parities():
    f = Polynomial(("x",), {(0,): Fraction(1), (1,): Fraction(2)})
    one = Fraction(1)
    halves = [Square(one / 2, (((0,), one), ((1,), sign * one))) for sign in (1, -1)]
    squares = (*halves, Square(one, (((1,), one),)))
    certificate = Certificate(f, domain="nonnegative", status="proved", power=2, squares=squares)
    assert "(1 - x^(1/2))^2" in as_text(certificate)
    assert "square roots" in " ".join(as_text(certificate).split())
    assert_identities_hold(certificate)


@pytest.mark.parametrize(
    ("polynomial", "options"),
    [
        ("x^4 + y^4 + 1 >= 2*x*y", {}),
        ("x^2 + 2 - 2*x", {"form": "radical"}),
        ("x^2 + 1 > x", {}),
        ("(x + y + 1)^2", {}),
        (MOTZKIN, {}),
        (MOTZKIN, {"lift": True}),
        ("x^2*y + x*y^2 + 1 - 3*x*y", {"domain": "nonnegative", "lift": True}),
    ],
)
def test_proofs_paste_back_into_sympy(polynomial, options):
    assert_identities_hold(sonccert.prove(polynomial, **options).certificate)


def test_the_echo_and_the_proof_paste_back_into_the_parser():
    certificate = random_squares(("x_1", "I", "E"), 4, digits=9)
    for _, right in displays(certificate):
        again = sonccert.lower_bound(right, vars="x_1,I,E", time_limit=0.01).certificate
        assert again.polynomial == certificate.polynomial


def test_numbers_past_pythons_limit_on_digits_are_printed():
    f = Polynomial(("x",), {(1,): Fraction(-1, 10**5000)})
    assert polynomial_text(f) == "-1/1" + "0" * 5000 + "*x"


def test_the_polynomial_is_not_named_like_a_variable():
    assert "\n  p = " in as_text(random_squares("fg", 1))


def test_a_proof_is_never_abridged():
    certificate = random_squares("xyz", 400, degree=20)
    assert displays(certificate)[1][1].count(")^2") >= sum(
        len(square.terms) == 2 for square in certificate.squares
    )


def test_squares_on_the_orthant_read_in_the_original_variables():
    text = text_of(sonccert.prove("a*b^2 + a*c^2 >= 2*a*b*c", domain="nonnegative"))
    assert re.search(r"f = a\*\((b - c|c - b)\)\^2", text)


def test_motzkin_is_told_why_it_has_no_squares_and_how_to_get_some():
    text = text_of(sonccert.prove(MOTZKIN))
    assert "1/3, 1/3, 1/3 3 = Θ" in text
    assert "are (0, 0), (2, 4), (4, 2) and (2, 2), the exponent of -3*x^2*y^2, is not" in text
    assert "--lift" in text
    assert "--lift" not in text_of(sonccert.prove(MOTZKIN, lift=True))


def test_the_circuit_number_and_the_laplacians_row_are_shown():
    # Θ = 2^(1/2) 4^(1/4) 4^(1/4), and the inverse of [[2, -1], [0, 2]] begins with 1/2, 1/4.
    text = text_of(sonccert.prove("x^4 + y^4 + 1 - 2*x*y", minimal=True))
    assert "2 < Θ = 2*2^(1/2) ≈ 2.82843" in text
    assert re.search(r"c_βγ \(1, 1\) .* 1/2 \(2, 2\) .* 1/4", text)


def test_a_strict_inequality_rests_on_a_positive_bound():
    assert re.search(r"Proved: f >= [1-9].* > 0 for all", text_of(sonccert.prove("x^2 + 1 > x")))
    assert "It is false that f > 0" in text_of(sonccert.prove("x^2 > 0"))


def test_a_counterexample_gives_the_point_and_the_value():
    result = sonccert.prove("x^2 - 3*x*y + y^2")
    value, x, y = re.search(
        r"Counterexample: f = (\S+) .* x = (\S+), y = (\S+)", text_of(result)
    ).groups()
    x, y = Fraction(x), Fraction(y)
    assert x**2 - 3 * x * y + y**2 == Fraction(value) < 0


def test_a_bound_is_exact_and_decimal_beside_the_lowest_value():
    certificate = sonccert.lower_bound("1 + x^4 + y^4 - x*y").certificate
    assert "f >= 7/8 = 0.875 for all real x, y" in as_text(certificate)
    above = replace(certificate, lowest=replace(certificate.lowest, value=Fraction(1)))
    assert "found is 1, which leaves a gap of 0.125" in as_text(above)


def test_no_finite_bound_is_told_apart_from_unbounded_below():
    unbounded = text_of(sonccert.lower_bound("x^3 + y^2"))
    assert "unbounded below" in unbounded
    assert "f → -∞" in unbounded
    robinson = sonccert.lower_bound(ROBINSON)
    assert "No finite SONC bound exists" in text_of(robinson)
    assert "unbounded" not in text_of(robinson)
    without_evidence = replace(robinson.certificate, not_sonc=None, is_sonc=None, reason=None)
    assert "No finite SONC bound was found" in as_text(without_evidence)


@pytest.mark.parametrize(
    ("polynomial", "answers"),
    [
        (MOTZKIN, "SONC: yes. SOS: no."),
        ("(x + y + 1)^2", "SONC: no. SOS: yes."),
        ("x", "SONC: no. SOS: no. Nonnegative: no."),
    ],
)
def test_classify_answers_both_questions(polynomial, answers):
    assert answers in text_of(sonccert.classify(polynomial))


def test_sos_on_the_orthant_is_defined():
    text = text_of(sonccert.classify("x*y", domain="nonnegative"))
    assert "SOS means that f(x^2, y^2) is a sum of squares" in text


@pytest.mark.parametrize("command", ["prove", "bound", "classify"])
def test_an_undecided_result_claims_nothing_and_gives_its_reason(command):
    f = Polynomial(("x",), {(2,): Fraction(1)})
    bound = None if command == "bound" else Fraction(0)
    text = as_text(Certificate(f, command, bound=bound, reason="x_1 {took} $ too long"))
    assert "x_1 {took} $ too long" in text
    assert "Undecided" in text or "SONC: not known. SOS: not known." in text
    assert "Pro" not in text


def test_text_loads_nothing_heavy():
    script = "import sys, sonccert.export.text; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "sonccert.export.text" in loaded.split()
    assert not {"sympy", "numpy", "matplotlib", "sonccert.graphs"} & set(loaded.split())


def test_brief_keeps_the_statement_the_notes_and_the_proof_alone():
    certificate = sonccert.prove("x^4 + y^4 + 1 >= 2*x*y").certificate
    text = as_text(certificate, brief=True, notes=["xy was read as x*y"])
    assert "Note: xy was read as x*y." in text
    assert text.split("Proof")[1] in as_text(certificate)
    assert not re.search("Circuit|Graph", text)
    motzkin = as_text(sonccert.prove(MOTZKIN).certificate, brief=True)
    assert motzkin.endswith("The circuit is nonnegative by AM-GM.")
    assert "Why not SOS" in as_text(sonccert.classify(MOTZKIN).certificate, brief=True)
