import itertools
import random
import re
import runpy
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy

from sonccert import InputError, conditions, prove, verify
from sonccert.evidence.conditions.checker import check_conditions
from tests.export.reading import value

POSITIVE = "a, b, c, d > 0"


@pytest.mark.parametrize(
    ("f", "options", "expected"),
    [
        ("a*x^4 + b*y^4 + c - d*x*y", {"given": POSITIVE}, "d**4 <= 64*a*b*c**2"),
        ("a*x^2 + b*x + c", {}, "And(a >= 0, c >= 0, b**2 <= 4*a*c)"),
        ("a*x^4 + b*x^2 + 1", {}, "And(a >= 0, Or(b >= 0, b**2 <= 4*a))"),
        ("a*x^3 + x^2 + b*x + 1", {}, "And(Eq(a, 0), abs(b) <= 2)"),
        ("x^3 + b >= a*x", {"domain": "positive"}, "And(b >= 0, 4*a**3 <= 27*b**2)"),
        ("x^4*y^2 + x^2*y^4 + 1 - a*x^2*y^2", {}, "a <= 3"),
        ("x^2/a - 2*b*x + a*c^2", {"given": "a > 0"}, "b**2 <= c**2"),
        ("(a - b)*x^2 - 2*x + c", {"given": "a > b + 1, c > 0"}, "1 <= c*(a - b)"),
        ("x^2 + a*x + 1 + y^4 + b*y^2*z^2 + z^4", {}, "And(b >= -2, abs(a) <= 2)"),
        ("a*x^2 + a*x + a", {"given": "a > 0"}, "true"),
        ("(x - a)^2 + b", {"given": "a^2 + b > 0"}, "b >= 0"),
        ("a*x^2 - 1", {}, "false"),
    ],
)
def test_known_conditions_are_found_and_shown_to_be_necessary(f, options, expected):
    found = conditions(f, [name for name in "abcd" if name in f], **options)
    assert (found.condition, found.is_necessary) == (expected, True)
    assert found.to_sympy() == sympy.sympify(expected) and verify(found)


def test_faces_give_necessary_conditions():
    found = conditions("x^2 + y^2 + z^2 + a*x*y + b*y*z", "a, b")
    assert not found.is_necessary
    assert sympy.sympify(found.necessary) == sympy.sympify("And(abs(a) <= 2, abs(b) <= 2)")


def random_family(generator):
    coefficients = [
        "a",
        "b",
        "-a",
        "a*b",
        "(a - b)",
        "1",
        "2",
        "-1",
        "b^2",
        "a/(1 + b^2)",
        "(2 - a)",
    ]
    exponents = [
        (0, 0),
        (4, 0),
        (0, 4),
        *generator.sample([(1, 1), (2, 2), (2, 0), (1, 2), (0, 1)], 2),
    ]
    chosen = [
        *generator.choices(["1", "3", "a", "b^2", "(1 + a)"], k=3),
        *generator.choices(coefficients, k=2),
    ]
    return " + ".join(f"({c})*x^{i}*y^{j}" for c, (i, j) in zip(chosen, exponents, strict=True))


@pytest.mark.parametrize("seed", range(6))
def test_prove_and_sympy_agree_at_random_parameters(seed):
    generator = random.Random(seed)
    f, domain = random_family(generator), generator.choice(["real", "nonnegative"])
    found = conditions(f, "a, b", domain=domain, vars="x, y")
    points = np.array(list(itertools.product(np.arange(-12, 13) / 4, repeat=2)))
    holds = found.holds(points).reshape(25, 25)
    # Mistakes would show at the edge of the region.
    edge = (holds != np.roll(holds, 1, 0)) | (holds != np.roll(holds, -1, 1))
    rows = np.flatnonzero(edge).tolist() or [0]
    assert verify(found)
    for row in generator.sample(rows, min(5, len(rows))):
        values = dict(zip("ab", (sympy.Rational(x) for x in points[row]), strict=True))
        assert bool(sympy.sympify(found.condition).subs(values)) == holds.flat[row]
        is_possible = sympy.sympify(found.necessary).subs(values)
        if holds.flat[row] or not is_possible or found.is_necessary:
            status = prove(sympy.sympify(f).subs(values), domain=domain, vars="x, y").status
            assert status == ("proved" if holds.flat[row] else "disproved")


@pytest.mark.parametrize(
    ("f", "given"),
    [
        ("a*x^4 + b*y^4 + c - d*x*y", []),
        ("a*x^6 + (b - 1)*y^2 + c*x*y + d", ["y >= 0"]),
        ("a*x^3 + b - c*x + d*y^2", ["x >= 0"]),
        ("(a*b + b*c + c*a)*x^6 + b - d*x^2", []),
    ],
)
def test_theorem_3_is_an_identity_as_it_is_printed(f, given):
    text = conditions(f, "a, b, c, d", given=[POSITIVE, "b > 1", *given]).to_text()
    point = dict(zip("abcdxy", map(Fraction, (2, 3, 5, 7, 11, 13)), strict=True))
    for name, weight in re.findall(r"(λ\d) = (\S+)", text):
        point[name] = Fraction(weight)
    for name, coefficient in re.findall(r"\b(c\d) = ([^,\n]+)", text):
        point[name] = value(coefficient, point, "")
    theta, squares = re.findall(r"\n  [Θf] = (.*?)\n\n", text, re.DOTALL)[1:]
    point["Θ"] = value(theta, point, "")
    assert "λ1" in squares and "c_βγ" in text
    assert value(squares, point, "") == pytest.approx(value(f, point, ""), rel=1e-12)


def test_a_brief_text_has_the_covers_that_matter_and_says_what_the_others_add():
    f = "a*x^6 + b*x^5 + c*x^4 - d*x^3 + e*x^2 + g*x + 1"
    found = conditions(f, "a,b,c,d,e,g", given="a,b,c,d,e,g > 0", domain="positive", covers="pure")
    assert found.to_text().count("Cover ") == len(found.covers) == 6
    text = " ".join(found.to_text(brief=True).split())
    shown = text.count("Cover ") or 1
    own, others, union = re.search(r"at (\S+)% .* (\d+) more covers.* to (\S+)%", text).groups()
    assert (
        shown <= 3 and shown + int(others) == 6 and 0.9 * float(union) < float(own) < float(union)
    )


def test_long_factors_are_named_with_the_sign_of_their_coefficients():
    long = "(a*b*c - a^2*d - b^2*d - c^2*d)"
    f = f"a*x^4 - {long}*x^3 + c*x + 1 - d*x^2"
    text = conditions(f, "a, b, c, d", given=POSITIVE, domain="positive").to_text()
    assert "+ A1*x^3" in text and "A1 = a^2*d + b^2*d + c^2*d - a*b*c" in text
    assert text.count("a*b*c") == 1


def test_the_hexagon_has_the_published_covers_and_we_lose_to_none():
    script = Path(__file__).parents[3] / "examples" / "phosphorylation_covers.py"
    example = runpy.run_path(str(script))
    question, samples = (example["HEXAGON"], example["PARAMS"]), example["draw"](400_000)
    pure = conditions(*question, **example["QUESTION"], covers="pure")
    sizes = sorted(len(cover) for cover in pure._formulas.evidence.covers)
    assert sizes == [4] * 14 + [5] * 2
    assert pure.rank(samples)[0][1] == pytest.approx(0.983, abs=0.002)
    assert pure.holds(samples).mean() == pytest.approx(0.985, abs=0.002)
    assert (
        conditions(*question, **example["QUESTION"]).holds(samples) >= pure.holds(samples)
    ).all()


def test_arrays_are_broadcast_and_decided_exactly_at_the_edge():
    found = conditions("a*x^2 + b*x + c", "a, b, c", given="c != 7")
    b = np.array([0.2, np.nextafter(0.2, 1), 0, np.nan])
    assert found.holds(a=[[0.1], [0]], b=b, c=0.1).tolist() == [[1, 0, 1, 0], [0, 0, 1, 0]]
    rows = [[1e-200, 3e-200, 1e-200], [1e200, 2e200, 1e200], [1, 0, 7], [-1, 0, -1]]
    assert found(rows).tolist() == [False, True, False, False]


def test_samples_rank_the_covers():
    f, samples = "a*x^4 + x^3 + x + a - b*x^2", {"a": [100, 100, 1, -1], "b": [150, 201, 1, 1]}
    found = conditions(
        f, "a, b", given="a, b > 0", domain="positive", covers="pure", samples=samples
    )
    assert found.covers[0] == "b <= 2*a + 2"
    assert found.rank(samples) == [(0, 0.75), (1, 0.25)]
    assert "100.00% of the 3 samples" in found.to_text()


def test_names_mean_nothing_to_sympy_and_its_symbols_are_kept():
    beta, n, x = sympy.Symbol("beta", positive=True), sympy.Symbol("N"), sympy.Symbol("x")
    found = conditions(beta * x**2 + 2 * n * x + 1, [beta, n])
    assert found.to_sympy() == (n**2 <= beta)
    assert sympy.sympify(found.condition) == (n**2 <= sympy.Symbol("beta"))


def test_no_time_gives_a_weaker_answer_that_says_so():
    found = conditions("x^4 + a*x^2 + b*x + 1", "a, b", time_limit=1e-9)
    assert "time limit" in found.reason and not found.is_necessary and verify(found)


@pytest.mark.parametrize(
    ("f", "params", "options", "cause"),
    [
        ("a*x^2 + 1", "b", {}, "b does not occur"),
        ("a*x^2 + 1", "", {}, "at least one parameter"),
        ("a/x + 1", "a", {}, "x is in a denominator"),
        ("sqrt(a)*x^2", "a", {}, "no roots"),
        ("x^2/(a - a)", "a", {}, "denominator|zero"),
        ("a*x^2 > 0", "a", {}, "with >= or <="),
        ("a*x + 1", "a", {"given": "x <= a"}, "may say only"),
        ("a*x + 1", "a", {"covers": "all"}, "one of best, pure"),
        ("a*x + 1", "a", {"samples": {"b": [1]}}, "no values for the parameter a"),
        ("a*x + b", "a, b", {"samples": [[1, 2, 3]]}, "needs 2"),
        ("a*x + 1", "a", {"samples": {"a": [1j]}}, "real numbers"),
    ],
)
def test_bad_input_is_refused_with_its_cause(f, params, options, cause):
    with pytest.raises(InputError, match=cause):
        conditions(f, params, **options)


@pytest.mark.parametrize(
    ("coefficient", "values"),
    [
        ("c - (a + b - 1)^2", {"a": 1, "b": 1e-20, "c": 1e-50}),
        ("a + b/10^400", {"a": 0, "b": -1}),
    ],
)
def test_a_negative_coefficient_that_rounding_hides_does_not_hold(coefficient, values):
    assert not conditions(f"({coefficient})*x^2 + 1", list(values)).holds(values)


def test_if_and_only_if_is_said_of_the_cover_that_is_necessary():
    found = conditions("a*x^4 + 1 - b*x", "a, b", given="a > 0")
    evidence = found._formulas.evidence
    weaker = replace(evidence, covers=((), *evidence.covers), graph=None)
    both = replace(found, _formulas=check_conditions(weaker))
    assert "if and only if" in found.to_text(brief=True)
    assert both.to_text(brief=True) == found.to_text(brief=True)


def test_a_domain_overrides_the_signs_of_variables_but_not_of_parameters():
    (x, k), a = sympy.symbols("x k", positive=True), sympy.Symbol("a")
    f = k * x**2 + a * x + 1
    assert conditions(f, [k, a]).holds(k=1, a=3)
    assert conditions(f, [k, a], domain="real").condition == "a**2 <= 4*k"
    assert conditions(f, [k, a], given=k > 0, domain="real").condition == "a**2 <= 4*k"
    assert not conditions(f, [k, a], given="x > 0", domain="real").holds(k=1, a=-3)
    assert conditions(f, [k, a], given="x > 0", domain="real").holds(k=1, a=3)


@pytest.mark.parametrize(("given", "is_vacuous"), [("a > 1, a < 0", True), ("0 < a < 1", False)])
def test_contradictory_hypotheses_get_a_note(given, is_vacuous):
    found = conditions("x^2 + a*x + 1", "a", given=given)
    assert ("contradict each other" in found.to_text(brief=True)) == is_vacuous
    assert verify(found)
