import pytest
import sympy

from sonccert import classify, prove, verify
from tests.independent import MOTZKIN, confirm, is_binomial, is_rational

ROBINSON = "x^6 + y^6 + z^6 + 3*x^2*y^2*z^2 - x^4*(y^2+z^2) - y^4*(x^2+z^2) - z^4*(x^2+y^2)"
SCHICK = f"{MOTZKIN} + (x^2 - 1)^2 + (y^2 - 1)^2"


def test_a_square_inside_the_motzkin_triangle_puts_it_in_both_cones():
    result = classify("1 + x^4y^2 + x^2y^4 + x^2y^2 - xy")
    assert (result.is_sonc, result.is_sos, result.exit_status) == (True, True, 0)
    assert is_binomial(confirm(result))


@pytest.mark.parametrize("text", [SCHICK, f"(x^2 + y^2 + 1)*({MOTZKIN})"])
def test_a_circuit_that_is_not_sos_does_not_make_the_sum_not_sos(text):
    result = classify(text)
    assert result.is_sonc and result.is_sos and is_rational(confirm(result))


def test_motzkin_is_refuted_by_its_mediated_set():
    result = classify(MOTZKIN)
    evidence = confirm(result)["not_sos"]
    assert (evidence["kind"], evidence["monomial"]) == ("obstruction", {"x": 2, "y": 2})
    assert result.exit_status == 1


def test_motzkin_on_a_face_refutes_a_polynomial_too_large_to_list():
    rest = " + ".join(f"z{i}^40" for i in range(12))
    assert classify(f"{MOTZKIN} + {rest}").is_sos is False


@pytest.mark.parametrize("x", ["x", "(3000*x/7)"])
def test_robinson_is_in_neither_cone_and_the_moment_matrix_shows_it(x):
    result = classify(ROBINSON.replace("x", x))
    assert (result.status, result.is_sonc, result.is_sos) == ("undecided", False, False)
    document = confirm(result)

    def key(*monomials):
        return tuple(sum(m.get(name, 0) for m in monomials) for name in "xyz")

    evidence = document["not_sos"]
    values = {key(v["monomial"]): sympy.Rational(v["value"]) for v in evidence["values"]}
    basis = evidence["basis"]
    assert len(basis) == 10
    matrix = sympy.Matrix([[values.get(key(a, b), 0) for b in basis] for a in basis])
    assert matrix.is_positive_semidefinite
    terms = document["polynomial"]
    assert sum(sympy.Rational(t["coefficient"]) * values[key(t["monomial"])] for t in terms) < 0


@pytest.mark.parametrize(
    "text",
    [
        "(x + y + 1)^2",
        "(x^3 - x - 1)^2",
        "(x^3 - 2*x - 5)^2*(x^2 + x + 1)",
        "(x + 2*y - 3)^2 + (x^2 - y)^2",
        "(x - 7/3)^2*(x + 1)^2*(x^2 + x + 1)",
        "(x^3 - x - 1)^2 + (y - x^2 + x)^2",
        "(x^3 - x - 1)^2 + 1/10^12",
        "(1000*x + y/1000 + 1)^2",
        "(a^2 + b^2 + c^2)^2 - 3*(a^3*b + b^3*c + c^3*a)",
    ],
)
def test_sums_of_squares_on_the_boundary_get_rational_squares(text):
    result = classify(text)
    assert result.is_sos and is_rational(confirm(result))


def test_missing_sonc_by_a_hair_is_shown():
    """With every sign made minus it is negative at (1, 1, 1); as it stands it is definite."""
    result = classify("x^2 + y^2 + z^2 + (1 + 10^-25)*(x*y + y*z + z*x)")
    assert (result.is_sonc, result.is_sos) == (False, True)


def test_past_the_size_limit_sos_is_not_known(monkeypatch):
    monkeypatch.setattr("sonccert.sos.gram.matrix._MAX_BASIS", 9)
    monkeypatch.setattr("sonccert.sos.gram.matrix._SMALL_BASIS", 9)
    result = classify("(a + b + c + 1)^4 + 1")
    assert (result.is_sonc, result.is_sos) == (False, None) and "size limit" in result.reason


def test_a_negative_polynomial_is_in_neither_cone():
    result = classify("x^2 - 3*x + 1")
    assert (result.status, result.is_sonc, result.is_sos) == ("disproved", False, False)


def test_motzkin_lifts_with_the_power_three():
    result = prove(MOTZKIN, lift=True)
    document = confirm(result)
    assert document["power"] == 3 and is_binomial(document) and result.is_sos is False
    x, y = sympy.symbols("x y")
    assert sympy.expand(result.to_sympy()) == x**12 * y**6 + x**6 * y**12 + 1 - 3 * x**6 * y**6


def test_the_lift_gives_binomials_where_only_longer_squares_exist():
    assert is_binomial(confirm(prove(SCHICK, lift=True)))
    assert classify(SCHICK, lift=True).is_sos


def test_the_lift_changes_nothing_that_has_binomial_squares():
    assert confirm(prove("x^4 + 1 - x", lift=True))["power"] == 1


def test_on_the_orthant_the_squares_read_naturally():
    result = prove("a*b^2 + a*c^2 >= 2*a*b*c", domain="nonnegative")
    assert verify(result) and "a*(b - c)^2" in result.to_text()
