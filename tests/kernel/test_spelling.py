import random
from fractions import Fraction

import pytest
import sympy

from sonccert.errors import InputError
from sonccert.kernel import expressions as ex
from sonccert.kernel.relations import Relation
from sonccert.kernel.spelling import read_expression, read_relation, spell, spell_relation
from tests.kernel.oracle import NoValue, value
from tests.kernel.random_proofs import COMPARISONS, expression

NAMES = ["x", "x_1", "α", "sqrt", "min", "a b", "`", "``x`", "1", "x\ny", "-", "**"]


def test_reading_what_was_written_gives_the_same_tree():
    rng, leaves = random.Random(0), list(map(ex.variable, NAMES))
    for _ in range(400):
        left, right = expression(rng, 3, leaves), expression(rng, 1, leaves)
        relation = Relation(left, rng.choice(COMPARISONS), right)
        assert read_relation(spell_relation(relation)) == relation


def test_sympy_reads_a_spelling_as_the_same_number():
    rng, point, compared = random.Random(1), {"x": Fraction(64), "y": Fraction(-1, 2)}, 0
    for _ in range(120):
        e = expression(rng, 3)
        try:
            expected = value(e, point)
        except NoValue:
            continue
        meanings = {x: sympy.Rational(v) for x, v in point.items()}
        meanings["total_quotient"] = lambda top, bottom: top / bottom if bottom else sympy.S.Zero
        assert sympy.sympify(spell(e), meanings) == expected
        compared += 1
    assert compared > 60


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2**2", -4),
        ("8/4/2", 1),
        ("8/4*2", 4),
        ("1 - 2 - 3", -4),
        ("-1 + 2", 1),
        ("4**(-1/2)", 0.5),
    ],
)
def test_operators_bind_as_in_python(text, expected):
    assert value(read_expression(text), {}) == expected


@pytest.mark.parametrize(
    "text",
    [
        "",
        "x +",
        "2x",
        "x y",
        "x^2",
        "x**-1",
        "x**2**3",
        "--x",
        "+x",
        "1.5",
        "٣",
        "``",
        "`x",
        "(x",
        "sqrt(x, y)",
        "min()",
        "exp(x)",
        "x\n",
    ],
)
def test_any_other_spelling_is_refused(text):
    with pytest.raises(InputError, match="should be"):
        read_expression(text)
