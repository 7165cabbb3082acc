import itertools
import math
from fractions import Fraction

import mpmath
import pytest
import sympy
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from sonccert.formats.fields import Field
from sonccert.kernel import radicals
from sonccert.kernel.rationals import to_fmpq

smooth = st.lists(st.sampled_from([2, 3, 4, 5, 6, 9, 35, 49]), max_size=5).map(math.prod)
exponents = st.fractions(-2, 2, max_denominator=6)
powers = st.lists(st.tuples(smooth, exponents), max_size=3)
sums = st.lists(st.tuples(powers, exponents), max_size=3)


def decimal(products):
    def real(x):
        return mpmath.mpf(x.numerator) / x.denominator

    return sum(real(c) * mpmath.fprod(mpmath.mpf(b) ** real(e) for b, e in p) for p, c in products)


def exact(products):
    return radicals.add(radicals.product(p, c) for p, c in products)


@given(st.lists(smooth, max_size=5))
def test_the_base_is_coprime_has_no_powers_and_gives_each_number(numbers):
    base = radicals.coprime_base(numbers)
    assert all(math.gcd(a, b) == 1 for a, b in itertools.combinations(base, 2))
    assert not any(b < 2 or sympy.perfect_power(b) for b in base)
    for n, factors in zip(numbers, radicals.valuations(list(map(Fraction, numbers))), strict=True):
        assert math.prod(b**k for b, k in factors.items()) == n


@pytest.mark.parametrize(
    ("root", "degree"), [(2, 30_011), (3, 2), (7, 3), (6, 210), (10**9 + 7, 97)]
)
def test_a_perfect_power_gives_its_least_root(root, degree):
    assert radicals.coprime_base([root**degree]) == [root]


@given(sums)
def test_the_sign_is_that_of_many_decimals(products):
    with mpmath.workdps(120):
        assert radicals.sign(exact(products)) == mpmath.sign(mpmath.chop(decimal(products), 1e-80))


@given(powers)
def test_a_product_equals_itself_over_the_primes(product):
    primes = [(p, k * e) for b, e in product for p, k in sympy.factorint(b).items()]
    difference = [(product, Fraction(1)), (primes, Fraction(-1))]
    assert radicals.sign(exact(difference)) == 0
    assert radicals.sign(exact([*difference, ([(11, Fraction(1, 2))], Fraction(1, 10**99))])) == 1


def test_a_sign_is_found_behind_thousands_of_digits():
    below = Fraction(math.isqrt(2 * 10**6000), 10**3000)
    root = radicals.product([(2, Fraction(1, 2))])
    assert radicals.sign(radicals.add([root, -below])) == 1
    assert radicals.sign(radicals.add([root, -below - Fraction(1, 10**3000)])) == -1


def test_a_difference_too_small_to_see_is_not_called_zero():
    assert radicals.compare_product([1 + fmpq(1, 10**90_000)], [fmpq(1)]) is None


@given(st.lists(st.tuples(smooth, smooth, exponents), min_size=1, max_size=3))
def test_a_product_compares_with_one_as_its_sixtieth_power_does(rows):
    power = math.prod(Fraction(a, b) ** int(60 * e) for a, b, e in rows)
    order = radicals.compare_product(
        [fmpq(a, b) for a, b, _ in rows], [to_fmpq(r[2]) for r in rows]
    )
    assert order == (power > 1) - (power < 1)


@given(sums)
def test_the_text_means_the_same_to_sympy_and_to_the_reader(products):
    text = radicals.number_text(exact(products))
    assert Field(text, "x").number() == exact(products)
    with mpmath.workdps(80):
        assert abs(mpmath.mpf(str(sympy.sympify(text).evalf(80))) - decimal(products)) < 1e-25
