"""`classify` on circuits with radicals. SymPy, by itself, expands the squares."""

import json

import pytest
import sympy

from sonccert import InputError, classify, verify
from tests.evidence.documents import SAVED

EXTREMAL = "x^4 + y^4 + 1 - 2*sqrt(2)*x*y"
# Motzkin's polynomial with the constant 2, for which Θ = 3·2^(1/3).
MOTZKIN = "x^4*y^2 + x^2*y^4 + 2 - 3*2^(1/3)*x^2*y^2"


def expression(text):
    return sympy.sympify(text.replace("^", "**"))


def saved(name):
    return json.loads((SAVED / "v3" / f"{name}.json").read_text("utf-8"))


@pytest.mark.parametrize(
    "text",
    [
        EXTREMAL,
        "x^4 + y^4 + 1 + sqrt(8)*x*y",
        "x^4 + 1/2 - sqrt(2)*x^2",
        "sqrt(3)*x^6 + y^6/2^(1/3) + 1 - (sqrt(2) - 1)*x*y^2",
        "(1 + sqrt(2))*x^4 + y^4 + z^2 + 1 + sqrt(3)*x*y",
        "(x - sqrt(6))^2",
        "sqrt(2)*x^2 + 1",
    ],
)
def test_theorem_3_gives_squares_that_expand_to_the_circuit(text):
    result = classify(text)
    assert (result.status, result.is_sonc, result.is_sos) == ("proved", True, True)
    assert sympy.expand(result.to_sympy() - expression(text)) == 0
    assert all(square.weight > 0 for square in result.squares) and verify(result)


def test_the_extremal_circuit_has_the_papers_objects():
    result = classify(EXTREMAL, method="search", minimal=True)
    (circuit,), (graph,) = result.circuits, result.graphs
    assert circuit.number == 2 * sympy.sqrt(2) and len(graph.vertices) == 5
    assert list(graph.laplacian().inv().row(0)) == [sympy.Rational(1, 2), sympy.Rational(1, 4)]
    assert "= Θ" in result.to_text() and result.exit_status == 0


def test_an_unmediated_circuit_is_sonc_alone_until_it_is_lifted():
    result, lifted = classify(MOTZKIN), classify(MOTZKIN, lift=True)
    assert (result.is_sonc, result.is_sos, result.exit_status) == (True, False, 1)
    assert lifted.is_sos is False and verify(result) and verify(lifted)
    x, y = sympy.symbols("x y")
    power = json.loads(lifted.to_json())["power"]
    dilated = expression(MOTZKIN).subs({x: x**power, y: y**power})
    assert sympy.expand(lifted.to_sympy() - dilated) == 0


def test_on_the_orthant_odd_terms_may_be_outer():
    result = classify("x^3 + y^3 + 2 >= 3*2^(1/3)*x*y", domain="nonnegative")
    assert result.is_sonc and result.is_sos and verify(result)


@pytest.mark.parametrize(
    "text", ["x^4 + y^4 + 1 - sqrt(9)*x*y", "x^4 + y^4 + z^2 + 1 + (2*sqrt(2) + 1/10^40)*x*y"]
)
def test_a_hair_above_the_circuit_number_there_is_a_counterexample(text):
    result = classify(text)
    assert (result.status, result.is_sonc, result.is_sos) == ("disproved", False, False)
    assert expression(text).subs(result.counterexample).evalf(100) < 0 and verify(result)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x^4 + y^4 + 1 - sqrt(2)*x*y - x", "2 terms that can be negative"),
        ("x^2 + 1 - sqrt(2)*x^3", "outside the others' simplex"),
        ("x^4 + x^2 + 1 - sqrt(2)*x", "not the vertices of a simplex"),
        ("x^2 + 1 - sqrt(2 + sqrt(2))*x", "sum of roots under a root"),
        ("x^2 + 1 > sqrt(2)*x", "only prove"),
        ("sqrt(x) + sqrt(2)", "not polynomial"),
    ],
)
def test_what_is_no_circuit_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        classify(text)


def with_inner(document, coefficient):
    terms = [
        term | {"coefficient": coefficient} if term["coefficient"].startswith("-") else term
        for term in document["polynomial"]
    ]
    return document | {"polynomial": terms}


def test_no_forged_claim_holds():
    squares, unmediated = saved("radical_squares"), saved("radical_not_sos")
    bare = squares | {"squares": None, "mediated_graphs": None, "is_sos": None}
    assert verify(json.dumps(bare))
    origin = {"x": "0", "y": "0"}
    for forged in [
        with_inner(bare, "-2*2**(1/2) - 1/1000000000000"),
        with_inner(squares, "-2"),
        bare | {"is_sos": True},
        bare | {"is_sos": False},
        bare | {"is_sonc": False},
        bare | {"status": "disproved", "is_sonc": False, "counterexample": origin},
        bare | {"is_sos": False, "not_sos": unmediated["not_sos"]},
        unmediated | {"is_sos": True},
        squares | {"squares": squares["squares"][1:]},
    ]:
        assert not verify(json.dumps(forged))
