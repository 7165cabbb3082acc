import random
from contextlib import suppress
from fractions import Fraction

import pytest
import sympy

from sonccert.kernel import expressions as ex
from sonccert.kernel.expansion import SympyExpander, atoms, expander
from sonccert.kernel.spelling import read_expression, spell
from tests.kernel.oracle import VALUES, NoValue, value
from tests.kernel.random_proofs import expression, respelt


def made_for(*expressions):
    return expander(["x", "y"], atoms(expressions))


def is_zero(e):
    first = made_for(e)
    answer = first.is_zero(e)
    assert SympyExpander(first, lambda *_: None).is_zero(e) == answer
    return answer


def test_a_rational_function_is_sympys_in_lowest_terms():
    rng, compared = random.Random(0), 0
    field = sympy.field("x, y", sympy.QQ)[0]
    while compared < 80:
        if (e := expression(rng, 3)).is_rational:
            with suppress(ZeroDivisionError):
                top, bottom = (
                    field.ring({m: sympy.QQ(int(c.p), int(c.q)) for m, c in p.terms()})
                    for p in made_for(e).fraction(e)
                )
                assert field(top) / field(bottom) == field.from_expr(sympy.sympify(spell(e)))
                assert top.gcd(bottom).is_ground
                compared += 1


def test_another_spelling_has_the_same_expansion():
    rng, compared = random.Random(1), 0
    for _ in range(150):
        e = expression(rng, 3)
        with suppress(ZeroDivisionError):
            assert is_zero(ex.subtract(e, respelt(rng, e))), spell(e)
            compared += 1
    assert compared > 120


def test_expressions_of_one_shape_are_proportional_wherever_both_are_defined():
    """One expander serves them all, as it does all the cases of a proof."""
    rng = random.Random(2)
    leaves = list(map(read_expression, ("x", "y", "abs(x) - x", "abs(x) + x", "sqrt(y)")))
    trees = [expression(rng, 2, leaves) for _ in range(400)]
    shared, firsts, compared = made_for(*trees), {}, 0
    for e in trees:
        with suppress(ZeroDivisionError):
            shape, scale = shared.shape(e)
            first, first_scale = firsts.setdefault(shape, (e, scale))
            for x in VALUES[:5] if e != first else ():
                point = {"x": x, "y": rng.choice((Fraction(0), Fraction(64)))}
                with suppress(NoValue):
                    assert value(e, point) * first_scale == value(first, point) * scale
                    compared += 1
    assert compared > 200


@pytest.mark.parametrize(
    ("text", "zero"),
    [
        ("sqrt(x)**2 - x", True),
        ("x**(1/2)*x**(1/3) - x**(5/6)", True),
        ("x**(-3/2) - 1/(x*sqrt(x))", True),
        ("sqrt(1 + sqrt(x/y))**4 - 1 - 2*sqrt(x*x/(y*x)) - x/y", True),
        ("abs(x - y) - sqrt(y**2 - 2*x*y + x**2)", True),
        ("min(x, y) - min(y, 2*x - x, y)", True),
        ("sqrt(x**2) - x", False),
        ("sqrt(x*y) - sqrt(x)*sqrt(y)", False),
        ("(x**2)**(1/6) - x**(1/3)", False),
        ("min(x, y) - max(x, y)", False),
    ],
)
def test_roots_are_reduced_and_no_more(text, zero):
    assert is_zero(read_expression(text)) == zero
