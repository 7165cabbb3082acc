"""Statements that are simple for a person are settled, whatever their size or their units."""

import itertools
import re
from fractions import Fraction

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from sonccert import prove, verify


def joined(pattern, count, glue=" + "):
    return glue.join(pattern.format(i=i, j=i + 1) for i in range(1, count + 1))


SUM, SQUARES = joined("x{i}", 60), joined("x{i}^2", 60)
PRODUCT, SIGNS = joined("x{i}", 12, "*"), joined("x{i} >= 0", 12, ", ")
TRUE = {
    "a chain": ("x1 <= x61", joined("x{i} <= x{j}", 60, ", ")),
    "a chain with one strict link": ("x1 < x4", "x1 <= x2, x2 < x3, x3 = x4"),
    "a line that avoids a value": ("x + 1 > y", "x + 1 >= z, z >= y, x + 1 != y"),
    "the means of 60 numbers": (f"{SQUARES} >= 60", f"{SUM} = 60"),
    "Cauchy's inequality": (f"40*({joined('x{i}^2', 40)}) >= ({joined('x{i}', 40)})^2", ()),
    "a ball": (f"{SUM} <= 60", f"{SQUARES} <= 60"),
    "a sphere": (f"{joined('x{i}', 36)} <= 6", f"{joined('x{i}^2', 36)} = 1"),
    "a spring": (f"{joined('(x{i} - x{j})^2', 50)} >= 1/50", "x1 = 0, x51 >= 1"),
    "the distance to an orthant": (f"{joined('(x{i} + {i})^2', 12)} >= 650", SIGNS),
    "a box of bars": (f"{joined('x{i}', 12)} <= 12", joined("abs(x{i}) <= 1", 12, ", ")),
    "a product above 1": (f"{joined('x{i}^2', 12)} >= 1", f"{PRODUCT} > 1"),
    "a product below 1": (f"{PRODUCT} <= 1", f"{SIGNS}, {joined('x{i}', 12)} = 12"),
    "six digits": ("x^2 + y^2 >= 777777^2/2", "x + y >= 777777"),
    "six digits in degree 4": ("x^4 + y^4 >= 777777^4/8", "x + y >= 777777"),
    "six digits, rounded": ("x^4 + y^4 >= 457*10^20", "x + y >= 777777"),
    "a square that is 0": ("x*z + z^3 >= 0", "z^2 = 0"),
    "squares that add up to 0": ("x*y + z >= 2", "(x - 1)^2 + (y - 2)^2 + z^4 <= 0"),
    "min as a hypothesis": (
        "(a^2 + 1)*(b^2 + 1)*(c^2 + 1) <= (((a + b + c)/3)^2 + 1)^3",
        "a, b, c > 0, min(a*b, b*c, c*a) >= 1",
    ),
    "independent groups": (f"{joined('x{i}^4 - 4*x{i}', 32)} >= -96", "x1 >= 0"),
    "many unrelated hypotheses": (
        "a/(b + c) + b/(c + a) + c/(a + b) >= 3/2",
        f"a, b, c > 0, {joined('x{i}*x{j} >= 1', 32, ', ')}",
    ),
    "roots of a high order": (
        "x^0.37 + x^0.11*y^0.21 <= 3",
        "x, y >= 0, x <= 2, y <= 2, x + y <= 2",
    ),
    "products of three roots of numbers": (
        "(sqrt(2) + sqrt(3) + sqrt(5))^2*x >= (10 + 2*sqrt(6) + 2*sqrt(10) + 2*sqrt(15))*x",
        (),
    ),
    "the inverse of a large power": ("1/(a + b + c)^(-101) >= 0", "a + b + c > 0"),
}


@pytest.mark.parametrize("name", TRUE)
def test_a_simple_statement_is_proved(name):
    goal, hypotheses = TRUE[name]
    result = prove(goal, given=hypotheses)
    assert result.status == "proved"
    assert verify(result.to_json())


@pytest.mark.parametrize(
    ("goal", "hypotheses"),
    [
        ("x1 + 61 <= x61", joined("x{i} + 1 <= x{j}", 60, ", ")),
        (f"{SQUARES} >= 1/59", f"{SUM} = 1"),
        (
            "0.95*x^6 + 0.44*x^4*y^2 + 0.000001*x^3*y^3 + 1.2*x^3*y^2 + 0.36*y^4 + 1.5*y^3"
            " + 4.7*x^2 + 2*y^2 > 0",
            "x^2 + y^2 > 0",
        ),
    ],
)
def test_a_simple_false_statement_is_refuted(goal, hypotheses):
    result = prove(goal, given=hypotheses)
    assert result.status == "disproved"
    assert verify(result.to_json())


small = st.integers(-4, 4)


@settings(max_examples=20)
@given(small, small, st.lists(st.tuples(small, small, st.integers(1, 6)), max_size=3), small)
def test_a_linear_bound_holds_exactly_up_to_its_best_vertex(p, q, cuts, nudge):
    rows = [*cuts, (1, 0, 5), (-1, 0, 5), (0, 1, 5), (0, -1, 5)]
    corners = [
        (Fraction(c * e - b * f, det), Fraction(a * f - c * d, det))
        for (a, b, c), (d, e, f) in itertools.combinations(rows, 2)
        if (det := a * e - b * d)
    ]
    best = max(p * x + q * y for x, y in corners if all(a * x + b * y <= c for a, b, c in rows))
    result = prove(
        f"({p})*x + ({q})*y <= {best + Fraction(nudge, 10**30)}",
        given=[f"({a})*x + ({b})*y <= {c}" for a, b, c in rows],
    )
    assert result.status == ("disproved" if nudge < 0 else "proved")


KNOWN = [
    ("a^2 + b^2 + c^2 >= 3", "a + b + c >= 3", "proved"),
    ("a*b*c <= 1", "a >= 0, b >= 0, c >= 0, a + b + c = 3", "proved"),
    ("a/(b + c) + b/(c + a) + c/(a + b) >= 3/2", "a > 0, b > 0, c > 0", "proved"),
    ("a^4 + b^4 >= 2*c^4", "a + b >= 2*c, c >= 0", "proved"),
    ("1/a + 4/b + 9/c >= 6", "a > 0, b > 0, c > 0, a + b + c = 6", "proved"),
    ("a*b + b*c + c*a <= 2", "a > 0, b > 0, c > 0, a + b + c = 3", "disproved"),
]
units = st.sampled_from(["1", "7", "1000", "777777", "1/12345", "10^12", "355/113"])
WEAK_FACTS = ["a^2 + b^2 >= 2*a*b", "abs(a*b - c) + 1 > 0", "u^3 > v", "sqrt(a^2 + c^4) >= a"]


@settings(max_examples=12, phases=[Phase.generate])
@given(st.sampled_from(KNOWN), st.fixed_dictionaries(dict.fromkeys("abc", units)))
def test_other_units_lose_no_verdict(known, scales):
    goal, facts = (re.sub("[abc]", lambda x: f"({scales[x[0]]}*{x[0]})", t) for t in known[:2])
    assert prove(goal, given=facts).status == known[2]


@settings(max_examples=12, phases=[Phase.generate])
@given(st.sampled_from(KNOWN), st.sets(st.sampled_from(WEAK_FACTS), min_size=1, max_size=2))
def test_a_true_hypothesis_loses_no_verdict(known, more):
    assert prove(known[0], given=[known[1], *sorted(more)]).status == known[2]


@settings(max_examples=8, phases=[Phase.generate])
@given(st.sampled_from(KNOWN), st.sampled_from([100, 10**4, 10**9, None]))
def test_more_time_loses_no_verdict(known, time_limit):
    assert prove(known[0], given=known[1], time_limit=time_limit).status == known[2]
