from fractions import Fraction

import sympy
from hypothesis import given
from hypothesis import strategies as st

from sonccert.kernel.polynomial import Polynomial, collect, dilate, face, minus, variable_order

x, y, s = sympy.symbols("x y s")
numbers = st.fractions(-3, 3, max_denominator=4)
pairs = st.tuples(st.integers(0, 3), st.integers(0, 3))
terms = st.lists(st.tuples(pairs, numbers), max_size=6)


def expression(terms):
    return sympy.Add(*(sympy.Rational(c) * x**a * y**b for (a, b), c in terms))


@given(terms, numbers, numbers)
def test_sums_values_shifts_and_dilations_are_those_of_sympy(terms, a, b):
    f, expected = Polynomial(("x", "y"), collect(terms)), expression(terms)
    assert expression(f.terms.items()) == expected
    assert all(f.terms.values())
    assert f((a, b)) == expected.xreplace({x: sympy.Rational(a), y: sympy.Rational(b)})
    assert expression(minus(f, a).terms.items()) == expected - a
    assert expression(dilate(f, 3).terms.items()) == expected.xreplace({x: x**3, y: y**3})


@given(terms, pairs)
def test_a_face_is_the_leading_coefficient_along_its_direction(terms, direction):
    along = expression(terms).xreplace({x: x * s ** direction[0], y: y * s ** direction[1]})
    top = face(Polynomial(("x", "y"), collect(terms)), direction)
    assert expression(top.terms.items()) == sympy.expand(sympy.Poly(along, s).LC())


def test_zero_to_the_power_zero_is_one():
    assert Polynomial(("x",), {(0,): Fraction(2), (1,): Fraction(1)})((Fraction(0),)) == 2


def test_indices_sort_as_numbers():
    assert sorted(["y", "x10", "x2", "x"], key=variable_order) == ["x", "x2", "x10", "y"]
