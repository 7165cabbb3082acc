import numpy as np
import pytest

from sonccert import InputError, conditions
from sonccert.export.latex import blocks_latex
from sonccert.export.typesetting.preamble import whole_document
from sonccert.prover.conditions.chart import Region, chart


@pytest.fixture(scope="module")
def quartic():
    return conditions(
        "x^4 + a*x^2 + b*x + 1", "a, b", given="-3 <= a <= 3, -4 <= b <= 4, a + b < 5"
    )


def test_the_chart_agrees_with_the_least_values(quartic):
    window, cells = chart(quartic._formulas, 40)
    assert window == ((-3, 3), (-4, 4)) and set(cells.flat) == set(Region)
    a, b = np.meshgrid(*(np.linspace(*span, 81)[1::2] for span in window))
    x = np.linspace(-3, 3, 1201)[:, None, None]
    least = (x**4 + a * x**2 + b * x + 1).min(axis=0)
    assert (least[cells == Region.HOLDS] >= 0).all() and (least[cells == Region.REFUTED] < 0).all()
    assert (least[cells == Region.OPEN] > -0.01).all()
    assert ((cells == Region.EXCLUDED) == (a + b >= 5)).all()


def test_pdflatex_sets_conditions_and_their_charts(quartic, pdflatex, tmp_path):
    quartic.save_figure(tmp_path / "chart.tex")
    exact = conditions("a_1*x^4 + beta*y^4 + c + d*x^2*y^2", "a_1, beta, c, d")
    body = "\n\n".join([quartic.to_latex(), exact.to_latex(), r"\input{chart}\end{document}"])
    frame = blocks_latex([], standalone=True).replace(
        r"\begin{document}", r"\usepackage{tikz}\begin{document}"
    )
    pdflatex(frame.replace(r"\end{document}", body))


def test_a_figure_needs_two_parameters(tmp_path):
    with pytest.raises(InputError, match="two parameters"):
        conditions("a*x^2", "a").save_figure(tmp_path / "chart.tex")


def test_the_question_keeps_its_decimals():
    text = conditions("0.25*x^2 - a*x + 1", "a", given="a > 0.10").to_text(brief=True)
    assert "a > 0.10, let" in text and "f = 0.25*x^2 - a*x + 1" in text


def test_a_mixture_and_theorem_3_fit_the_page(pdflatex):
    mixed = conditions("a*x^4 + b - c*x + (x + y - 1)^2", "a, b, c", given="a, b > 0")
    circuit = conditions("a*x^10 + b*y^10 + c - d*x*y^3", "a, b, c, d", given="a, b, c > 0")
    assert "s_{1}" in mixed.to_latex() and r"\begin{tikzpicture}" in circuit.to_latex()
    pdflatex(whole_document(mixed.to_latex() + circuit.to_latex()))
