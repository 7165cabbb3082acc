import itertools
import re
from fractions import Fraction
from math import prod

import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st

import sonccert
from sonccert import InputError, Polynomial, prove, verify
from sonccert.kernel.polynomial import collect, minus
from sonccert.parsing import read_statement
from sonccert.prover.polynomials import circuits as steps
from tests.families import generic, names, tight
from tests.independent import MOTZKIN, confirm, is_binomial, is_rational, saved


def test_the_first_example_has_four_squares_with_one_digit_numbers():
    document = confirm(prove("x^4 + y^4 + 1 >= 2*x*y"))
    assert len(document["squares"]) <= 4
    numbers = [s["weight"] for s in document["squares"]]
    numbers += [t["coefficient"] for s in document["squares"] for t in s["terms"]]
    assert all(re.fullmatch(r"-?\d(/\d)?", number) for number in numbers)


@pytest.mark.parametrize(
    ("text", "most"),
    [
        ("x^6 + y^6 + z^6 - 3x^2y^2z^2", 5),
        ("3x^20 + 7y^20 + 10 - 20x^3y^7", 10),
        ("x^1018 - 1018x + 1017", 60),
        ("x^2 - 0.2x + 0.01", 1),
        ("x^12 - 12*x^4 + 16", 2),
        ("x^18 - 12*x^6 + 16", 2),
    ],
)
def test_circuits_on_the_boundary_get_few_rational_squares(text, most):
    document = confirm(prove(text))
    assert is_rational(document) and is_binomial(document) and document["power"] == 1
    assert len(document["squares"]) <= most


def test_a_circuit_in_forty_variables_gets_at_most_150_squares():
    powers = [1] * 30 + [2] * 10
    outer = " + ".join(f"{p}*x{i}^60" for i, p in enumerate(powers))
    inner = "*".join(f"x{i}^{p}" for i, p in enumerate(powers))
    for size in (60, 59):
        assert len(confirm(prove(f"{outer} + 10 - {size}*{inner}"))["squares"]) <= 150


@pytest.mark.parametrize("form", ["rational", "radical"])
@pytest.mark.parametrize(
    "text",
    [
        "12 + 18x^12 + 7y^12 + 3x^3y^4",
        "12 + 18x^12 + 7y^12 - 3x^3y^4",
        "2 + 3x^6 + 5y^6 - 4x^2y^2",
        "2 + 3x^6 + 5y^6 + 400x^2y^2",
        "x^4 + 2y^4 - x^3*y + z^2",
        "1 + x^4 + y^4 - x*y - x/2 + y^3/3",
    ],
)
def test_both_forms_hold_for_each_sign_parity_and_face(text, form):
    result = prove(text, form=form)
    document = confirm(result)
    assert result.is_sos and is_binomial(document) and verify(result)
    assert form == "radical" or is_rational(document)


def test_the_radical_form_is_the_papers_formula():
    """W is 2 at 0, 4 at (2, 2) and (4, 0), Θ = √8, and the Laplacian's row is 1/2, 1/4."""
    document = saved(prove("1 + x^4 + y^4 - 2*x*y", form="radical"))
    assert document["mediated_graphs"][0]["weights"] == ["1/2", "1/4"]
    theta = sympy.sqrt(8)
    weights = [(theta + 2) / (4 * theta), (theta - 2) / (4 * theta), sympy.Rational(1, 4)]
    found = [sympy.sympify(square["weight"]) for square in document["squares"]]
    assert [sympy.simplify(a - b) for a, b in zip(found, weights, strict=True)] == [0, 0, 0]


def test_radicals_are_used_where_a_tight_circuit_has_no_rational_binomials():
    document = confirm(prove("x^6 + 2y^6 + 4z^6 - 6x^2y^2z^2"))
    assert document["is_sos"] and not is_rational(document)


def test_motzkin_is_proved_by_its_circuit_and_is_not_sos():
    result = prove(MOTZKIN)
    assert (result.status, result.is_sonc, result.is_sos) == ("proved", True, False)
    assert len(confirm(result)["circuits"]) == 1
    assert "--lift" in result.to_text()


@pytest.mark.parametrize("three", ["3.000000000001", "3." + "0" * 80 + "1"])
def test_motzkin_with_a_larger_coefficient_is_disproved(three):
    result = prove(MOTZKIN.replace("3*", f"{three}*"))
    assert confirm(result)["status"] == "disproved"


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("0", "proved"),
        ("5", "proved"),
        ("x - x", "proved"),
        ("-1", "disproved"),
        ("x", "disproved"),
    ],
)
def test_constants_and_single_terms(text, status):
    assert confirm(prove(text))["status"] == status


def test_the_domain_decides_the_verdict():
    text = "x^2*y + x*y^2 + 1 - 3*x*y"
    assert confirm(prove(text))["status"] == "disproved"
    assert confirm(prove(text, domain="nonnegative"))["status"] == "proved"


def test_a_square_that_is_not_sonc_is_proved():
    result = prove("x^2 + y^2 + 1 + 2*x*y + 2*x + 2*y")
    assert (result.is_sonc, result.is_sos) == (False, True)
    assert len(confirm(result)["squares"]) == 1


@pytest.mark.parametrize("method", ["auto", "mip"])
def test_minimal_shares_one_graph_and_its_squares_between_circuits(method):
    """The three targets and (2, 2) make a graph, so 4 binomials and 3 anchors suffice."""
    text = "3 + 3x^4 + 3y^4 - x*y - x^3*y - x*y^3"
    document = confirm(prove(text, minimal=True, method=method))
    assert len({tuple(row[0]) for g in document["mediated_graphs"] for row in g["children"]}) == 4
    assert len(document["squares"]) <= 7


@pytest.mark.parametrize(
    "text",
    [
        "(12345*x - 6789)^2 + (x*y - 7)^2",
        "(x^2 - 2)^2 + (x^2*y^2 - 3)^2 + (y^2 - 3/2)^2",
        "(x - 1)^2 + x^2*(x - 2)^2",
        "(y - x^3)^2 + (x*y - 777)^2",
        "(x^3 - 2)^2 + (y^2 - x)^2",
        "(5*x*y^2 - 7)^2 + (9*y^2 + 3*x^3*y)^2 + (12*x*y^2 + 7*x*y^3)^2",
        "(243*w - 16*x^3)^2 + (w^3*x - 15552)^2",
        "10^40*(x - y)^2 + x^4 + y^4 + 2 - 4*x*y",
        "(x^30 - 3*10^9)^2 + x^60*(y^3 - 7)^2",
        "(x - 2*y)^2 + (y - 3*z)^2 + (x - 6*z)^2 + w^4 - w + 1",
        "10^20*(x - y)^2 + (y - 1)^2 + (z^2 - 3)^2/10^20",
        "(x - y)^2 + (y - z)^2 + (z - x)^2 + x^2/10^30",
    ],
)
def test_tight_sums_of_binomial_squares_are_found_to_be_sonc(text):
    assert confirm(prove(text))["is_sonc"]


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("(a + b + c + d + e)^5 >= 3125*a*b*c*d*e", "proved"),
        ("(a + 2*b + c)^9 >= 3^9*8*a^3*b^3*c^3", "proved"),
        ("(a + b + c + d + e)^5 >= 3125.000001*a*b*c*d*e", "disproved"),
        ("(1 + a)^7*(1 + b)^7*(1 + c)^7 >= 7^7*a^4*b^4*c^4", "proved"),
        ("(a + b + c)^9 >= 3^8*(a^4*b^3*c^2 + a^2*b^4*c^3 + a^3*b^2*c^4)/2", "proved"),
    ],
)
def test_am_gm_with_many_outer_terms(text, status):
    document = confirm(prove(text, domain="nonnegative"))
    assert (document["status"], document["is_sonc"]) == (status, status == "proved")


def test_a_long_chain_is_proved_though_its_zero_has_enormous_coordinates():
    document = confirm(prove(" + ".join(f"(x{i} - 2*x{i + 1})^2" for i in range(100))))
    assert len(document["squares"]) == 100


@pytest.mark.parametrize("spread", [0, 40])
@pytest.mark.parametrize("seed", range(4))
def test_a_tight_polynomial_is_proved_and_a_hair_below_it_disproved(seed, spread):
    f = tight(seed, 3, 10, 10, degree=8, spread=spread)
    assert confirm(prove(f, domain="nonnegative", time_limit=20))["is_sonc"]
    assert confirm(prove(minus(f, Fraction(1, 10**9))))["status"] == "disproved"


@pytest.mark.parametrize(
    "text",
    [
        "1 + x^4 + y^4 - 3*x^2*y^2",
        "1 + 2*x^2*y^4 + x^3*y^2/10^30",
        "(x^2 - 2)^2 + (y^3 - 5)^2 + 1 - (1 + 10^-20)",
        "+".join(f"(x{i + 1} - 3*x{i})^2" for i in range(30)) + "+ (x0 - 1)^2 - 10^-9",
        "(x + y - 1000)^2 + (x - 3*y)^2 - 10^-9",
        "(x - 7/3)^2*(y + 5)^2 + (x - 7/3)^2 + y^2 - 10^-9",
    ],
)
def test_a_counterexample_is_found_wherever_it_hides(text):
    assert confirm(prove(text))["status"] == "disproved"


def test_renaming_and_reordering_change_nothing_but_the_names():
    f = generic(3, 3, 8, 8, degree=6)
    f = minus(f, Fraction(-50))
    shapes = set()
    for order in itertools.permutations(range(3)):
        terms = {tuple(e[i] for i in order): c for e, c in reversed(f.terms.items())}
        document = confirm(prove(Polynomial(f.variables, terms)))
        assert document["status"] == "proved"
        shapes.add(tuple(sorted(t["coefficient"] for k in document["circuits"] for t in k)))
    assert len(shapes) == 1


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("x^2 + 1 > x", "proved"),
        ("(x + y + 1)^2 + 1/100 > 0", "proved"),
        ("x^2 + 1 > 2*x", "disproved"),
        ("0 > 0", "disproved"),
        ("(x^2 - 2)^2 > 0", "disproved"),
        ("(x*y - 1)^2 + x^2 > 0", "proved"),
    ],
)
def test_a_strict_inequality_fails_at_any_zero(text, status):
    result = prove(text)
    assert result.status == status and verify(result)
    assert (result.bound > 0) == (status == "proved" and "x*y" not in text)


def test_no_time_gives_undecided_with_the_reason():
    result = prove(generic(1, 6, 30, 100), time_limit=1e-9)
    assert result.status == "undecided" and "time" in result.reason


def test_evidence_that_fails_the_checker_never_becomes_a_verdict(monkeypatch):
    other = read_statement("x^2 + 1").polynomial
    real = steps.assemble
    monkeypatch.setattr(steps, "assemble", lambda g, circuits: real(other, circuits))
    result = sonccert.classify("x^2 + 2")
    assert result.status == "undecided" and "checker" in result.reason


@pytest.mark.parametrize(
    "options", [{"domain": "complex"}, {"form": "short"}, {"method": "x"}, {"time_limit": -1}]
)
def test_a_bad_option_is_refused(options):
    with pytest.raises(InputError):
        prove("x^2", **options)


@st.composite
def circuits(draw):
    """A circuit that vanishes at a known point when its inner coefficient is scaled by 1."""
    count = draw(st.integers(1, 3))
    points = st.tuples(*[st.integers(0, 3)] * count)
    corners = draw(st.lists(points, min_size=2, max_size=count + 1, unique=True))
    weights = [draw(st.integers(1, 2)) for _ in corners]
    assume(sympy.Matrix([(1, *corner) for corner in corners]).rank() == len(corners))
    total = sum(weights)
    step = total if total % 2 == 0 else 2 * total
    outer = [tuple(step * x for x in corner) for corner in corners]
    inner = tuple(
        sum(w * e[i] for w, e in zip(weights, outer, strict=True)) // total for i in range(count)
    )
    zero = [
        draw(st.sampled_from([-1, 1])) * draw(st.fractions(Fraction(1, 3), 3, max_denominator=4))
        for _ in range(count)
    ]
    scale = draw(
        st.sampled_from([Fraction(1, 2), 1, 1 - Fraction(1, 10**20), 1 + Fraction(1, 10**20), 2])
    )
    terms = zip([*outer, inner], [*weights, -total * scale], strict=True)
    values = ((e, c / prod(t**p for t, p in zip(zero, e, strict=True))) for e, c in terms)
    return Polynomial(names(count), collect(values)), scale <= 1


@given(circuits())
def test_random_circuits_get_the_verdict_that_am_gm_gives(case):
    f, nonnegative = case
    document = confirm(prove(f, lift=True))
    assert document["status"] == ("proved" if nonnegative else "disproved")
    assert not nonnegative or is_binomial(document)


def test_a_name_that_looks_like_a_formula_is_quoted():
    assert 'f = "-x"^2 + 1' in verify(prove(sympy.Symbol("-x") ** 2 + 1)).message
