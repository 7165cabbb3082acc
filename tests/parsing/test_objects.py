from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy

from sonccert.errors import InputError
from sonccert.kernel.polynomial import Polynomial
from sonccert.parsing import read_problem, read_statement

x, y = sympy.symbols("x y")
MOTZKIN = {(4, 2): 1, (2, 4): 1, (2, 2): -3, (0, 0): 1}
ROWS, COEFFICIENTS = np.array(list(MOTZKIN)), list(MOTZKIN.values())


@pytest.mark.parametrize(
    ("source", "variables"),
    [
        (x**2 * y**2 * (x**2 + y**2 - 3) + 1, None),
        (sympy.Poly(MOTZKIN, x, y), None),
        (3 * x**2 * y**2 <= x**4 * y**2 + x**2 * y**4 + 1, [x, y]),
        (Polynomial(("x", "y"), MOTZKIN | {(1, 0): 0}), None),
        (MOTZKIN, None),
        ((ROWS, COEFFICIENTS), None),
        ((ROWS.astype(float), np.array(COEFFICIENTS, float)), "x y"),
        ((ROWS.T, COEFFICIENTS), None),
        ((np.vstack([np.ones(4, int), ROWS.T]), COEFFICIENTS), "x y"),
        (([[4, 2], [2, 4], [2, 2], [2, 2], [0, 0]], ["1", 1, -1.5, Fraction(-3, 2), 1]), None),
    ],
)
def test_every_form_of_motzkins_polynomial_is_the_same(source, variables):
    assert read_statement(source, variables).polynomial.terms == MOTZKIN


@pytest.mark.parametrize(
    "tenth", [0.1, np.float64(0.1), np.float32(0.1), Decimal("0.1"), sympy.Float("0.1", 40)]
)
def test_a_float_is_the_shortest_decimal_that_gives_it(tenth):
    assert read_statement(tenth).polynomial.terms == {(): Fraction(1, 10)}
    assert read_statement(([[2]], np.array([tenth]))).polynomial.terms == {(2,): Fraction(1, 10)}


def test_no_digit_of_a_float_is_dropped():
    terms = read_statement((0.1 + 0.2) * x + sympy.Float("3.00000000000000000001")).polynomial.terms
    assert terms == {(1,): Fraction("0.30000000000000004"), (0,): 3 + Fraction(1, 10**20)}


def test_the_callers_symbols_come_back_in_the_order_of_the_variables():
    a, b = sympy.Symbol("a", real=True), sympy.IndexedBase("b")[1]
    problem = read_problem(b + a**2 > 0)
    assert (problem.symbols, problem.plain.polynomial.variables) == ((a, b), ("a", "b_1"))
    assert problem.plain.strict
    assert read_problem("a + x", variables=[x, a]).symbols == (x, a)
    assert read_problem("a + x").symbols is None


@pytest.mark.parametrize(
    ("source", "variables", "cause"),
    [
        (x - sympy.Symbol("x", positive=True), None, "two distinct"),
        (x, [sympy.Dummy("x")], "two distinct"),
        (x + y, [x], "y is not among"),
        (sympy.sqrt(2) * x, None, "whole number"),
        (sympy.pi * x, None, "pi is not part"),
        (sympy.I * x, None, "I is not part"),
        (sympy.sin(x), None, "sin"),
        (1 / x, None, "not polynomial"),
        (sympy.Eq(x, 1), None, "no equation"),
        (sympy.Symbol("r", real=True) ** 2 >= 0, None, "already evaluated"),
        (sympy.Symbol("A", commutative=False), None, "commute"),
        (sympy.Poly(x**2 + 4, modulus=5), None, "finite field"),
        ((x + y + 1) ** 100_000, None, "limit"),
        (True, None, "already True"),
        (float("nan"), None, "finite"),
        (1j, None, "complex"),
        (None, None, "NoneType"),
        (([[2, 1], [0, 0]], [1, 1]), None, "two readings"),
        (([[1, 1, 1], [0, 2, 1]], [1, 1, -2]), None, "two readings"),
        (([[2], [0]], [1, 2, 3]), None, "3 coefficients"),
        (([[2], [0, 1]], [1, 2]), None, "differ in length"),
        (([[0.5]], [1]), None, "whole numbers"),
        (([[-2]], [1]), None, "negative"),
        (([[2]], [x]), None, "real number"),
        (("x", "y"), None, "sequence"),
        (Polynomial(("x", "x"), {(1, 1): 1}), None, "twice"),
        (Polynomial(("x",), {(1, 1): 1}), None, "2 exponents for 1"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_rational_polynomial_is_refused(source, variables, cause):
    with pytest.raises(InputError, match=cause):
        read_statement(source, variables)
