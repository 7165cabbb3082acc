"""Theorem 3 in proofs with hypotheses, and the paper's objects in Python."""

import pytest
import sympy

from sonccert import prove, verify
from sonccert.kernel.checker import check_verdict
from sonccert.kernel.rules import Decomposition
from sonccert.kernel.sequent import opening
from sonccert.prover.circuits.strategy import circuits_in

a, b, c, x, y, z = sympy.symbols("a b c x y z", positive=True)


def leaves(result):
    verdict = result._verdict
    check_verdict(verdict)
    links = zip(opening(verdict.statement), verdict.proofs, strict=True)
    return [rule for link in links for _, rule in circuits_in(*link)]


@pytest.mark.parametrize(
    ("goal", "given", "options"),
    [
        ("x + 1/x >= 2", "x > 0", {"form": "radical"}),
        ("x^4 + y^4 + z >= 2*x*y", "z >= 1", {"method": "search"}),
        ("x + 1 >= 2*sqrt(x)", "x >= 0", {"minimal": True}),
        ("(x + y)/2 >= sqrt(x*y)", "x, y >= 0", {"form": "radical"}),
        ("a + b + c >= 3*(a*b*c)^(1/3)", "a, b, c > 0", {"lift": True}),
        ("x^2 + y^2 >= 2*|x*y|", (), {"method": "search"}),
        ("a + b + c >= 3", "a, b, c > 0, a*b*c = 1", {"lift": True}),
        ("(a + b + c)^3 >= 27*a*b*c", "a, b > 0, c >= 0", {"lift": True}),
        ("x^4 + y^4 + 1 >= 2*sqrt(2)*x*y*z", "z = 1", {"form": "radical"}),
    ],
)
def test_each_circuit_gets_a_graph_and_binomial_squares(goal, given, options):
    result = prove(goal, given=given, **options)
    found = leaves(result)
    assert found and all(isinstance(leaf, Decomposition) and leaf.graphs for leaf in found)
    assert all(len(square.terms) <= 2 for leaf in found for square in leaf.squares)
    assert "c_βγ" in result.to_text() and verify(result.to_json())


def test_a_circuit_with_no_graph_says_so_and_points_to_the_lift():
    # In square roots, a^2*b + a*b^2 + 1 - 3*a*b is Motzkin's polynomial.
    result = prove("a^2*b + a*b^2 + c >= 3*a*b", given="a, b > 0, c >= 1", form="radical")
    assert result and "no mediated graph" in result.to_text() and not result.squares


def test_an_option_that_finds_no_circuit_is_noted():
    result = prove("x + y >= 2", given="x >= 1, y >= 1", form="radical")
    assert result and "--form had no effect" in result.to_text()


def test_the_objects_of_a_statement_are_the_papers():
    result = prove(x**3 + 2 * z >= 3 * x, given=z >= 1, form="radical")
    (circuit,), (graph,) = result.circuits, result.graphs
    assert set(circuit.outer) == {x**3, 2} and circuit.inner == -3 * x and circuit.number == 3
    assert sorted(circuit.weights) == [sympy.Rational(1, 3), sympy.Rational(2, 3)]
    assert list(graph.laplacian().inv().row(0)) == [sympy.Rational(2, 3), sympy.Rational(1, 3)]
    assert sympy.expand(sum(s.to_sympy() for s in result.squares) - circuit.to_sympy()) == 0


def test_the_objects_are_found_on_first_use_where_no_option_asked():
    result = prove(a / b + b / a >= 2)
    assert "c_βγ" not in result.to_text()
    assert sympy.expand(sum(s.to_sympy() for s in result.squares)) == sympy.expand((a - b) ** 2)


def test_a_counterexample_has_no_objects():
    result = prove("x + 1/x >= 3", given="x > 0", form="radical")
    assert result.circuits == result.graphs == result.squares == ()
