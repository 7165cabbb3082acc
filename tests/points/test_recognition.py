import math
import random
from fractions import Fraction

import pytest

from sonccert.kernel.radicals import number_text
from sonccert.points.recognition import recognised


@pytest.mark.parametrize(
    ("x", "text"),
    [
        (-22 / 7, "-22/7"),
        (math.sqrt(12), "2*3**(1/2)"),
        (-(5 ** (1 / 3)), "-5**(1/3)"),
        (3 ** (1 / 4) / 2, "1/2*3**(1/4)"),
        ((7 - math.sqrt(13)) / 18, "-1/18*13**(1/2) + 7/18"),
        (16 * math.sqrt(2) + 13, "16*2**(1/2) + 13"),
    ],
)
def test_a_short_radical_is_recognised_from_ten_digits(x, text):
    assert number_text(recognised(Fraction(f"{x:.11g}"), 1e-10)) == text


def test_random_numbers_are_seldom_recognised():
    generator = random.Random(0)
    numbers = (Fraction(generator.uniform(-3, 3)) for _ in range(300))
    assert sum(recognised(x, 1e-9, chance=1e-3) is not None for x in numbers) < 6


def test_small_numbers_are_recognised_no_more_readily():
    generator = random.Random(0)
    numbers = (Fraction(generator.uniform(1e-3, 2e-3)) for _ in range(300))
    assert sum(recognised(x, 3e-9) is not None for x in numbers) < 10
