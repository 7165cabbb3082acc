import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from sonccert.algebra.rings import Ring
from sonccert.kernel.faults import TooLarge

RING = Ring(2)
X, Y = RING.gens()
SYMBOLS = sympy.symbols("x0 x1")
exponents = st.tuples(st.integers(0, 3), st.integers(0, 3))
polynomials = st.dictionaries(exponents, st.integers(-5, 5), max_size=4).map(RING.from_dict)


def in_sympy(p):
    return sympy.Poly.from_dict({e: int(c) for e, c in p.terms()}, SYMBOLS, domain="ZZ")


@given(polynomials, polynomials)
def test_small_arithmetic_is_sympys(p, q):
    assert in_sympy(p * q - p**3) == in_sympy(p) * in_sympy(q) - in_sympy(p) ** 3
    assert p.compose(q, X)(2, 3) == p(q(2, 3), 2)


@pytest.mark.parametrize(
    "operation",
    [
        lambda: (X + Y + 1) ** 99_999,
        lambda: RING.constant(3) ** 10**11,
        lambda: (X**999_999 + Y).compose(2 - Y, Y),
        lambda: (X ** (10**10))(3, 1),
        lambda: (X ** (10**10)).subs({0: 3}),
        lambda: X**999_999 % (X + Y - 2),
        lambda: (X**999_999 + Y).resultant(X + Y - 2, 0),
    ],
)
def test_what_would_exhaust_the_memory_is_refused_before_it_starts(operation):
    with pytest.raises(TooLarge):
        operation()


def test_a_resultant_vanishes_where_a_line_meets_a_circle():
    assert (X**2 + Y**2 - 25).resultant(X - Y - 1, 0) == 2 * (Y - 3) * (Y + 4)


def test_a_polynomial_too_large_to_factor_is_its_own_factor():
    p = X ** (10**9) - Y ** (10**9)
    assert (X * p).factor() == (1, [(X, 1), (p, 1)])


def test_the_order_of_terms_is_kept():
    x, y = Ring(2, order="lex").gens()
    assert ((x + y**3).context().gen(0) + y**3).monomial(0) == (1, 0)
