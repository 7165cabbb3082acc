import itertools
import math
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sonccert.algebra import rounding
from sonccert.kernel import rationals

numbers = st.fractions(-50, 50, max_denominator=200)
scales = st.integers(-2_000, 2_000).map(lambda k: Fraction(10) ** k)


@given(numbers, scales)
def test_a_fraction_of_any_length_survives_flint(x, scale):
    back = rationals.to_fraction(rationals.to_fmpq(x * scale))
    assert type(back) is Fraction
    assert back.as_integer_ratio() == (x * scale).as_integer_ratio()


@given(st.lists(numbers, max_size=8), st.integers(0, 60))
def test_adding_up_is_summing(summands, count):
    summands += [Fraction(1, k + 1) for k in range(count)]
    assert rationals.add_up(summands) == sum(summands)


def test_text_has_no_limit_on_digits():
    assert rationals.read_integer("1" + "0" * 9_000) == 10**9_000
    assert rationals.rational_text(Fraction(-1, 10**9_000)) == "-1/1" + "0" * 9_000


@given(numbers, numbers)
def test_no_fraction_in_the_interval_is_simpler(a, b):
    low, high = sorted((a, b))
    least = next(q for q in itertools.count(1) if math.ceil(low * q) <= high * q)
    simplest = rounding.simplest_between(low, high)
    assert low <= simplest <= high
    assert simplest.denominator == least


@given(numbers, scales, st.sampled_from([0.3, 1e-3, 1e-12]))
def test_a_shortened_number_is_within_its_tolerance(x, scale, tolerance):
    x *= scale
    assert abs(rounding.shorten(x, tolerance) - x) <= abs(x) * Fraction(tolerance)


@given(numbers.filter(bool), scales)
def test_logarithms_reach_past_the_floats(x, scale):
    x = abs(x * scale)
    expected = float(mpmath.log(mpmath.mpf(x.numerator) / x.denominator))
    assert rounding.log(x) == pytest.approx(expected, abs=1e-10)
    assert float(rounding.exp(expected) / x) == pytest.approx(1)


@given(st.lists(numbers, min_size=1, max_size=4).filter(any))
def test_a_primitive_vector_is_coprime_and_points_the_same_way(vector):
    whole = rounding.primitive(vector)
    scale = next(a / x for a, x in zip(whole, vector, strict=True) if x)
    assert scale > 0
    assert math.gcd(*whole) == 1
    assert list(whole) == [scale * x for x in vector]
