import re
from dataclasses import replace
from fractions import Fraction

import pytest

import sonccert
from sonccert.evidence.polynomials.certificate import Certificate, Evaluation
from sonccert.export.typesetting.notation import Notation
from sonccert.export.typesetting.preamble import whole_document
from sonccert.kernel.polynomial import Polynomial
from tests.export.rendering import as_latex, as_markdown
from tests.export.samples import MOTZKIN, ODD_NAMES, ROBINSON, random_squares


def document(certificates):
    return whole_document("\n".join(map(as_latex, certificates)))


@pytest.fixture(scope="module")
def every_kind():
    results = [
        *map(sonccert.prove, ["0", "5", "-1", "x", "x^2 + 1 > x", "x^2 > 0", "(x + y + 1)^2"]),
        sonccert.prove("12 + 18*x^12 + 7*y^12 + 3*x^3*y^4", form="radical"),
        sonccert.prove(MOTZKIN),
        sonccert.prove(MOTZKIN, lift=True),
        sonccert.prove(MOTZKIN + " - 1/10^40"),
        *map(sonccert.lower_bound, ["x^8 + x^7 + 1", "x^3 + y^2", ROBINSON]),
        *map(sonccert.classify, [ROBINSON, "(x + y + 1)^2", "x*y"]),
        sonccert.classify("x^2*y + x*y^2 + 1 - 3*x*y", domain="nonnegative"),
    ]
    certificates = [result.certificate for result in results]
    evidence = [e for c in certificates for e in (c.descent, c.not_sonc, c.not_sos) if e]
    assert {type(e).__name__ for e in evidence} == {
        "Descent",
        "Separation",
        "Obstruction",
        "Moments",
    }
    return certificates


def test_every_kind_of_result_fits_the_page(every_kind, pdflatex):
    pdflatex(document(every_kind))


def test_the_sonc_rows_fit_the_page(small_sonc_rows, pdflatex):
    pdflatex(document(small_sonc_rows))


def test_long_numbers_monomials_and_sums_fit_the_page(pdflatex):
    wide = [f"W{i}" for i in range(40)]
    point = Evaluation((Fraction(7**90, 3**150),) * 40, Fraction(-1, 7**6000))
    pdflatex(
        document(
            [
                *(random_squares("mw", 2, digits) for digits in (7, 14, 15, 30, 60, 100)),
                random_squares(wide, 2, digits=8, degree=999, power=301),
                random_squares("xy", 300, degree=30),
                random_squares("abc", 3, terms=12, power=6, domain="nonnegative"),
                replace(
                    random_squares(wide, 1), squares=None, status="disproved", counterexample=point
                ),
            ]
        )
    )


def test_names_and_reasons_stay_text(pdflatex):
    reason = r"\input{missing} 100% & #1 $ ^ _ ~ <β> 变 --lift" + "9" * 300 + "\n\n}"
    certificate = replace(random_squares(ODD_NAMES, 2), reason=reason)
    assert r"\input" not in as_latex(certificate)
    pdflatex(as_latex(certificate, standalone=True))


def test_a_fragment_compiles_without_tikz(pdflatex):
    latex = as_latex(sonccert.prove("x^4 + y^4 + 1 - 2*x*y").certificate, standalone=True)
    assert r"c_{\beta \gamma}" in latex
    assert r"\begin{tikzpicture}" in latex
    pdflatex(latex.replace(",tikz}", "}").replace("{article}", "[12pt]{article}"))


def test_greek_and_indexed_names_are_typeset_and_never_look_alike():
    names = ["gamma", "θ_1", "x12", "y_i_j"]
    expected = [r"\gamma", r"\theta_{1}", "x_{12}", "y_{i,j}"]
    assert [x.latex for x in Notation.of(names).variables] == expected
    assert len({x.latex for x in Notation.of(ODD_NAMES).variables}) == len(ODD_NAMES)


def test_markdown_uses_only_commands_that_mathjax_knows(every_kind):
    known = (
        "begin end frac tfrac sqrt left right Bigl Bigr quad cdot sum prod vert le ge approx to "
        "text infty hookrightarrow alpha beta gamma lambda Theta"
    )
    for certificate in every_kind:
        markdown = as_markdown(certificate)
        assert set(re.findall(r"\\([a-zA-Z]+)", markdown)) <= set(known.split())
        assert all(block.count("$") % 2 == 0 for block in markdown.split("\n\n"))


def test_markdown_carries_no_html_of_the_users():
    f = Polynomial(("<img>",), {(2,): Fraction(1)})
    markdown = as_markdown(Certificate(f, reason="<script>$x$</script>"))
    assert "<" not in markdown
    assert "$x$" not in markdown
