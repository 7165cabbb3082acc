import random
from fractions import Fraction

import mpmath
import pytest

from sonccert.kernel import expressions, radicals
from sonccert.kernel.evaluation import Evaluator, holds
from sonccert.kernel.radicals import number_text
from sonccert.kernel.spelling import read_expression as e
from sonccert.kernel.spelling import read_relation

ROOT_2 = radicals.product([(2, Fraction(1, 2))])
POINT = {"x": Fraction(2), "y": Fraction(-3), "r": ROOT_2, "o": Fraction(0)}
ZEROS = [
    "sqrt(2)*sqrt(3) - sqrt(6)",
    "1/(1 + r) - r + 1",
    "(-r)**(-3) + r/4",
    "sqrt(5 + 2*sqrt(6)) - r - sqrt(3)",
    "1/(r + sqrt(3) + sqrt(5)) - (3*r + 2*sqrt(3) - sqrt(30))/12",
    # Ramanujan's.
    "(x**(1/3) - 1)**(1/3) - (1/9)**(1/3) + (2/9)**(1/3) - (4/9)**(1/3)",
    "sqrt(sqrt(3 + 2*r) - 1 - r)",
    "(1 - sqrt(3 + 2*r) + r)**2",
    "x**(67/100)*3**(71/100)*x**(4/100) - 6**(71/100)",
    "max(sqrt(3 + 2*r), 1 + r, y) - abs(-1 - r) + min(o, x)",
    "o**0 - 1",
]


@pytest.mark.parametrize("text", ZEROS)
def test_a_zero_is_told_from_its_closest_neighbours(text):
    signs = [Evaluator(POINT).sign(e(f"{text} + ({k})/10**300")) for k in (-1, 0, 1)]
    assert signs == [-1, 0, 1]


@pytest.mark.parametrize(
    "text",
    ["1/o", "o*(1/o)", "(1/o)**0", "y**(1/3)", "o**(-1/2)", "1/(sqrt(3 + 2*r) - 1 - r)"],
)
def test_nothing_holds_where_it_is_undefined(text):
    at = Evaluator(POINT)
    assert at.sign(e(text)) is at.value(e(text)) is at.enclosure(e(text)) is None
    assert not any(holds(read_relation(f"{text} {sign} 0"), POINT) for sign in ("==", "!="))


def test_a_coordinate_may_be_zero_in_disguise():
    zero = radicals.add([radicals.product([(4, Fraction(1, 2))]), Fraction(-2)])
    assert Evaluator({"x": zero}).sign(e("1/x")) is None


def test_values_are_plain_roots_where_they_can_be():
    at = Evaluator(POINT)
    assert number_text(at.value(e("(1 + r)**(-2)"))) == "-2*2**(1/2) + 3"
    assert at.value(e("sqrt(1 + r)")) is None


@pytest.mark.parametrize("text", ["x**1000000000000", "(1 + r)**1000000000", "x**(100000000/3)"])
def test_work_is_limited(text):
    with pytest.raises(OverflowError):
        Evaluator(POINT).sign(e(text))


def test_enclosures_hold_the_value_that_mpmath_computes():
    mp, generator = mpmath.MPContext(), random.Random(1)
    mp.dps = 80

    def tree(depth):
        if not depth:
            p, q = generator.randint(-9, 9) or 1, generator.randint(1, 5)
            return expressions.constant(Fraction(p, q)), mp.mpf(p) / q
        (a, x), (b, y), k = tree(depth - 1), tree(depth - 1), generator.choice([-3, -1, 1, 2, 4])
        k = k if x else abs(k)
        root = expressions.power(expressions.absolute(a), Fraction(k, 6))
        return generator.choice(
            [
                (expressions.add([a, b]), x + y),
                (expressions.multiply([a, b]), x * y),
                (expressions.minimum([a, b]), min(x, y)),
                (expressions.power(a, k), x**k),
                (root, abs(x) ** (mp.mpf(k) / 6)),
            ]
        )

    for _ in range(150):
        expression, value = tree(4)
        low, high = (
            mp.mpf(x.numerator) / x.denominator for x in Evaluator({}).enclosure(expression)
        )
        assert low - abs(low) * 1e-60 <= value <= high + abs(high) * 1e-60
        assert high - low <= abs(value) * 2.0**-62
