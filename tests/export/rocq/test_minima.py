from sonccert import maximize, minimize
from sonccert.export.rocq.files import HEADER, library


def test_bounds_by_boxes_circuits_and_squares_compile_in_rocq_and_latex(coqc, pdflatex):
    results = [
        minimize("x^3 - 2*x*y + y", given="0 <= x <= 2, -1 <= y <= 1"),
        maximize("x*y", given="x^2 + y^2 <= 2"),
        minimize("x^4 - 3*x^3 + x + y^2 - x*y"),
        minimize("x", given="x^2 <= -1"),
    ]
    assert [result.finding for result in results] == ["optimal"] * 3 + ["infeasible"]
    text = "".join(
        "Theorem " + result.to_rocq().partition("\nTheorem ")[2].replace(" :", f"{i} :", 1)
        for i, result in enumerate(results)
    )
    run = coqc("\n".join([HEADER, *library().used_by(text), text]))
    assert run.returncode == 0, run.stderr
    pdflatex(results[2].to_latex(standalone=True))
