"""False claims with evidence that is right in all but one respect, which the checker must name."""

from fractions import Fraction

import pytest

from sonccert import InputError
from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.evidence.polynomials.checker import check
from sonccert.kernel.circuits import Circuit
from sonccert.kernel.faults import Fault
from sonccert.kernel.polynomial import Polynomial, collect
from tests.evidence.documents import result, saved, square, term, verify

X, ONE, XX = term(1, x=1), term(1), term(1, x=2)


def refused(document, cause):
    verification = verify(document)
    return not verification and cause in verification.message


def as_circuit(*terms, **keys):
    return result(*terms, circuits=[list(terms)], **keys)


def functional(values, **keys):
    return {
        "direction": [0],
        "values": [{"monomial": {"x": p}, "value": str(v)} for p, v in values.items()],
        **keys,
    }


def not_sonc(terms, values, points, value, **keys):
    points = [{"monomial": {"x": p}, "point": {"x": str(t)}} for p, t in points.items()]
    evidence = functional(values, points=points, value=str(value))
    return result(
        *terms, variables="x", status="undecided", is_sonc=False, not_sonc=evidence, **keys
    )


def not_sos(terms, evidence, **keys):
    evidence = {"direction": [0], "inequalities": [], **evidence}
    return result(*terms, variables="x", status="undecided", is_sos=False, not_sos=evidence, **keys)


def obstruction(power, **keys):
    return {"kind": "obstruction", "monomial": {"x": power}, **keys}


def moments(basis, values, value):
    return functional(values, kind="moments", basis=[{"x": p} for p in basis], value=str(value))


def test_a_verdict_with_no_evidence():
    assert refused(result(X), "status and the proof")
    assert refused(result(XX, status="disproved"), "status and the counterexample")
    assert refused(result(X, circuits=[]), "do not add up")
    assert refused(result(X, squares=[]), "do not expand")


def test_a_good_proof_does_not_excuse_a_bad_one_beside_it():
    assert refused(result(XX, circuits=[[XX]], squares=[square(2, X)]), "do not expand")
    assert refused(result(XX, circuits=[[ONE]], squares=[square(1, X)]), "do not add up")


@pytest.mark.parametrize(
    "weight", ["-1", "1 - 2**(1/2)", f"2**(1/2) - {2 * 10**80 + 1}**(1/2)/{10**40}"]
)
def test_a_negative_weight(weight):
    assert refused(result(term(-1, x=2), squares=[square(weight, X)]), "is negative")


def test_an_imaginary_coefficient():
    with pytest.raises(InputError, match="must be a number"):
        verify(result(term(-1, x=2), squares=[square(1, term("(-1)**(1/2)", x=1))]))
    assert refused(result(term(-1, x=2), squares=[square(1, term("-1**(1/2)", x=1))]), "expand")


def test_a_fractional_exponent():
    with pytest.raises(InputError, match="must be an integer"):
        verify(result(X, squares=[square(1, term(1, x=0.5))]))


def test_a_radical_that_is_nearly_rational():
    weight = f"{10**200 + 1}**(1/2)/{10**100}"
    assert refused(result(XX, squares=[square(weight, X)]), "do not expand")


def test_negative_exponents_that_cancel():
    low = term(1, x=-1)
    assert refused(result(XX, squares=[square(1, X), square(0, low)]), "negative exponent")
    with pytest.raises(InputError, match="negative exponent"):
        verify(result(low, status="disproved", counterexample={"x": "0", "y": "0"}))


@pytest.mark.parametrize(("power", "root"), [(2, X), (0, ONE), (-1, X)])
def test_a_power_that_does_not_reach_every_real(power, root):
    assert refused(result(X, power=power, squares=[square(1, root)]), "power must be")


def test_the_lift_does_not_show_sos():
    assert refused(saved("lift") | {"is_sos": True, "not_sos": None}, "SOS has no evidence")
    lifted = result(X, domain="nonnegative", power=6, squares=[square(1, term(1, x=3))])
    assert verify(lifted)
    assert refused(lifted | {"is_sos": True}, "SOS has no evidence")


def test_squares_do_not_show_sonc():
    assert refused(saved("gram") | {"is_sonc": True, "not_sonc": None}, "SONC has no evidence")


def test_a_proof_on_the_orthant_is_none_on_the_reals():
    assert refused(saved("orthant") | {"domain": "real", "is_sos": None}, "power must be")
    assert verify(as_circuit(X, domain="nonnegative"))
    assert refused(as_circuit(X), "can be negative")


def test_nonnegative_is_not_positive():
    assert refused(as_circuit(XX, strict=True), "positive bound")
    assert refused(as_circuit(XX, strict=True, command="bound"), "cannot be strict")


def test_a_negative_bound_is_no_proof_of_nonnegativity():
    assert refused(result(XX, term(-1), command="prove", bound="-1", circuits=[[XX]]), "must be 0")


@pytest.mark.parametrize("side", [1, -1])
def test_a_circuit_just_past_its_circuit_number(side):
    inner = term(side * (2 + Fraction(1, 10**1000)), x=1)
    assert refused(as_circuit(XX, ONE, inner), "circuit number")


def test_a_circuit_with_two_inner_terms():
    assert refused(as_circuit(term(1, x=4), ONE, term(-1, x=1), term(-1, x=3)), "can be negative")


@pytest.mark.parametrize("inner", [term(-1, x=3), term(-1, x=1, y=1)])
def test_an_inner_term_outside_the_simplex(inner):
    assert refused(as_circuit(XX, ONE, inner), "interior")


def test_an_inner_term_on_a_face_borrows_nothing_from_the_far_vertex():
    assert refused(as_circuit(XX, ONE, term(99, y=2), term(-3, x=1)), "interior")


def test_barycentric_coordinates_are_not_taken_on_trust():
    circuit = [ONE, term(1, x=10), term("-3/2", x=1)]
    assert refused(as_circuit(*circuit, barycentric=[["1/2", "1/2"]]), "barycentric")


def test_a_graph_given_twice():
    document = saved("rational")
    assert refused(document | {"mediated_graphs": 2 * document["mediated_graphs"]}, "two graphs")


def test_a_zero_is_no_counterexample_and_refutes_neither_cone():
    zero = result(XX, status="disproved", counterexample={"x": "0", "y": "0"})
    assert refused(zero, "not negative")
    assert refused(zero | {"counterexample_value": "-1"}, "not f's value")
    assert verify(zero | {"strict": True})
    assert refused(zero | {"strict": True, "is_sos": False}, "no evidence")
    assert refused(zero | {"strict": True, "is_sonc": False}, "no evidence")


def test_a_counterexample_outside_the_orthant():
    point = {"x": "-1", "y": "0"}
    document = result(X, domain="nonnegative", status="disproved", counterexample=point)
    assert refused(document, "outside the domain")


@pytest.mark.parametrize(
    ("point", "direction"),
    [("11", [0, 0]), ("11", [-1, -1]), ("00", [1, 1]), ("11", [1, 1]), ("11", [1, 0])],
)
def test_a_curve_along_which_f_is_negative_but_bounded(point, direction):
    terms = XX, term(-2, x=1, y=1), term(1, y=2), term(-1)
    document = result(*terms, command="bound", bound=None, status="disproved")
    document["counterexample"] = {"x": "0", "y": "0"}
    assert refused(document, "only a curve")
    descent = {"point": dict(zip("xy", point, strict=True)), "direction": direction}
    assert refused(document | {"descent": descent}, "minus infinity along")


TIGHT = [XX, ONE, term(-2, x=1)]


def test_a_functional_that_is_negative_on_a_circuit():
    assert refused(not_sonc(TIGHT, {0: 1, 2: 1, 1: 2}, {1: 1}, -2), "nonnegative on circuits")


def test_a_functional_that_leaves_out_an_outer_term_or_a_point():
    assert refused(not_sonc(TIGHT, {0: 1, 1: 1}, {1: 1}, -1), "a value for each outer")
    assert refused(not_sonc(TIGHT, {0: 1, 2: 1, 1: 2}, {}, -2), "a point for each")


def test_a_functional_that_counts_an_outer_term_as_inner():
    assert refused(not_sonc([XX], {2: 1}, {2: 1}, -1), "a value for each outer")
    assert refused(not_sonc([X], {1: 1}, {1: 1}, -1, domain="nonnegative"), "each outer")


@pytest.mark.parametrize("t", [0, -1])
def test_a_functional_at_a_point_that_is_not_positive(t):
    assert refused(not_sonc(TIGHT, {0: 1, 2: 1, 1: 2}, {1: t}, -2), "not positive")


def test_a_functional_that_is_only_zero():
    assert refused(not_sonc(TIGHT, {0: 1, 2: 1, 1: 1}, {1: 1}, 0), "negative value")


def test_a_refutation_of_f_is_none_of_f_minus_a_bound():
    document = not_sonc([XX, term(-1)], {0: 1, 2: "1/4"}, {0: "1/2"}, "-3/4")
    assert verify(document)
    proof = {"status": "proved", "bound": "-1", "circuits": [[XX]]}
    assert refused(document | proof, "functional")


QUARTIC = [term(1, x=4), ONE, term(-1, x=1)]


def test_an_obstruction_at_a_mediated_or_harmless_term():
    assert refused(not_sos(QUARTIC, obstruction(1)), "in the maximal mediated set")
    assert refused(not_sos(QUARTIC, obstruction(4)), "can be negative")
    assert refused(not_sos(QUARTIC, obstruction(7)), "can be negative")
    assert refused(not_sos([X], obstruction(2), domain="nonnegative"), "can be negative")


def test_an_inequality_that_cuts_off_lattice_points():
    cut = obstruction(1, inequalities=[{"normal": [1], "bound": 1}])
    assert refused(not_sos(QUARTIC, cut), "inequality does not hold")


def test_a_positive_square_inside_the_simplex_mediates():
    """xy is outside the maximal mediated set of the vertices, and yet this is a sum of squares."""
    terms = ONE, term(1, x=4, y=2), term(1, x=2, y=4), term(1, x=2, y=2), term(-1, x=1, y=1)
    evidence = saved("obstruction")["not_sos"] | {"monomial": {"x": 1, "y": 1}}
    document = result(*terms, status="undecided", is_sos=False, not_sos=evidence)
    assert refused(document, "in the maximal mediated set")


def test_moments_on_too_small_a_basis():
    assert refused(not_sos(QUARTIC, moments([0, 2], {0: 1, 4: 1, 1: 3}, -1)), "basis")


@pytest.mark.parametrize(
    ("values", "value"), [({0: 1, 2: 1, 1: 2}, -2), ({1: 1}, -2), ({2: -1}, -1)]
)
def test_a_moment_matrix_that_is_not_semidefinite(values, value):
    assert refused(not_sos(TIGHT, moments([0, 1], values, value)), "not positive semidefinite")


@pytest.mark.parametrize(("last", "eighths"), [(0, (3, 2, 3)), (2, (5, 1, 2))])
def test_outer_terms_that_are_no_simplex_are_refused_though_their_weights_fit(last, eighths):
    """Once with an exponent repeated, and once with three on a line."""
    outer = tuple(((power,), Fraction(1)) for power in (0, 4, last))
    circuit = Circuit(outer, ((1,), Fraction(-1)), tuple(Fraction(n, 8) for n in eighths))
    f = Polynomial(("x",), collect([*outer, circuit.inner]))
    with pytest.raises(Fault, match="simplex"):
        check(Certificate(f, status="proved", circuits=(circuit,)))
