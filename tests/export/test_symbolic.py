import pytest
import sympy

import sonccert
from sonccert.errors import SonccertError
from sonccert.export.symbolic import proof_sympy
from sonccert.kernel.spelling import spell
from tests.export.samples import MOTZKIN, random_squares
from tests.kernel.samples import SAMPLES

x, y = sympy.symbols("x y", real=True)


def test_squares_are_unexpanded_and_in_the_callers_symbols():
    proof = proof_sympy(sonccert.prove("x^2 - 2*x*y + y^2").certificate, [x, y])
    assert proof in ((x - y) ** 2, (y - x) ** 2)


def test_lifted_squares_expand_to_the_lifted_polynomial():
    proof = proof_sympy(sonccert.prove(MOTZKIN, lift=True).certificate, [x, y])
    assert sympy.expand(proof) == x**12 * y**6 + x**6 * y**12 + 1 - 3 * x**6 * y**6


def test_radicals_are_exact():
    proof = proof_sympy(sonccert.prove("x^2 + 2 - 2*x", form="radical").certificate, [x])
    assert proof.has(sympy.sqrt(2))
    assert sympy.expand(proof) == x**2 + 2 - 2 * x


def test_sympy_itself_cancels_the_radicals_of_the_papers_formula():
    f = 12 + 18 * x**12 + 7 * y**12 + 3 * x**3 * y**4
    proof = proof_sympy(sonccert.prove(f, form="radical").certificate, [x, y])
    assert sympy.expand(proof) == f


def test_without_squares_the_circuits_are_kept_apart():
    certificate = sonccert.lower_bound("x^2 - 2*x + y^2 - 4*y").certificate
    proof = proof_sympy(certificate, [x, y])
    assert {part.doit() for part in proof.args} == {x**2 - 2 * x + 1, y**2 - 4 * y + 4}
    assert sympy.expand(proof) == x**2 - 2 * x + y**2 - 4 * y + 5


def test_names_are_symbols_and_never_code():
    names = ("I", "E", "gamma", "1/0")
    assert {s.name for s in proof_sympy(random_squares(names, 5)).free_symbols} == set(names)


def test_a_refutation_has_no_expression():
    with pytest.raises(SonccertError, match="no proof"):
        proof_sympy(sonccert.prove("x").certificate)


@pytest.mark.parametrize("name", ["nesbitt", "ordering", "equation", "roots", "cube root", "abs"])
def test_the_proof_of_a_statement_equals_its_difference(name):
    statement = SAMPLES[name].statement
    symbols = sympy.symbols(statement.variables, real=True)
    proof = proof_sympy(SAMPLES[name], symbols)
    f = sympy.sympify(spell(statement.goals[0].difference), {x.name: x for x in symbols})
    for point in ([8, 2, 27], [-8, -2, 1])[: 1 + (name == "abs")]:
        assert (proof - f).subs(dict(zip(symbols, point, strict=False))).simplify() == 0


def test_a_chain_gives_each_link_and_a_contradiction_nothing():
    assert proof_sympy(SAMPLES["chain"]).subs({"x": 1, "y": 3}) == (2, 0)
    with pytest.raises(SonccertError, match="contradiction"):
        proof_sympy(SAMPLES["vacuous"])
