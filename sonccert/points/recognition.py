"""The fraction or radical that an approximate number seems to be. A guess proves nothing.

Some formula lies within any error of any number, so only one that is too short to be chance counts.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from flint import fmpz, fmpz_mat

from sonccert.algebra.rounding import simplest_between
from sonccert.evidence.minima.evidence import magnitude
from sonccert.kernel import radicals
from sonccert.kernel.radicals import Number

# How likely it may be, unless a caller says, that a formula as short fits a random number.
_CHANCE = 0.02


def simple_fraction(x: Fraction, error: float) -> Fraction | None:
    """The error is relative to the `magnitude` of x."""
    spread = Fraction(error) * magnitude(x)
    simple = simplest_between(x - spread, x + spread)
    return simple if simple.denominator**2 * spread < _CHANCE else None


def recognised(x: Fraction, error: float, chance: float = _CHANCE) -> Number | None:
    """A fraction, or a root of a binomial or a quadratic.

    >>> radicals.number_text(recognised(Fraction("1.618033989"), 1e-9))
    '1/2*5**(1/2) + 1/2'
    """
    simple = simple_fraction(x, error)
    if simple is not None and simple.denominator**2 * error < 1e-4:
        return simple
    if not 1e-6 < abs(x) < 1e6:
        return None
    guesses = [guess for guess in _radicals_near(x, error) if guess[0] < chance]
    return min(guesses, key=lambda guess: guess[0])[1] if guesses else None


def all_recognised(
    values: Sequence[Fraction], error: float, chance: float = _CHANCE
) -> list[Number] | None:
    known = [x for x in (recognised(value, error, chance) for value in values) if x is not None]
    return known if len(known) == len(values) else None


def _radicals_near(x: Fraction, error: float) -> Iterator[tuple[float, Number]]:
    """Some short ones, each with the chance that one as short is as near."""
    spread = Fraction(error) * magnitude(x)
    for degree in (2, 3, 4, 6):
        power = abs(x) ** degree
        reach = degree * power * spread / abs(x)
        simple = simplest_between(power - reach, power + reach)
        if (chance := simple.denominator**2 * reach) < _CHANCE and 0 < simple.numerator < 1e6:
            yield float(chance), _root(simple, degree, Fraction(1 if x > 0 else -1))
    # A short vector of this lattice holds small a, b and c for which a·x² + b·x + c is nearly 0.
    rows = [[*(int(j == k) for j in (2, 1, 0)), round(x**k / spread)] for k in (2, 1, 0)]
    a, b, c, _ = map(int, fmpz_mat(rows).lll().tolist()[0])
    is_near = abs(a * x * x + b * x + c) <= abs(2 * a * x + b) * spread
    chance = 2 * math.prod(abs(k) + 1 for k in (a, b, c)) * spread / abs(x)
    if a and is_near and chance < _CHANCE and (discriminant := b * b - 4 * a * c) > 0:
        middle = Fraction(-b, 2 * a)
        root = _root(Fraction(discriminant), 2, Fraction(1 if x > middle else -1, 2 * abs(a)))
        yield float(chance), radicals.add([middle, root])


def _root(x: Fraction, degree: int, factor: Fraction) -> Number:
    """With all that can be taken out of the root."""
    sides = ((x.numerator, 1), (x.denominator, -1))
    powers = [
        (int(p), Fraction(sign * k, degree)) for n, sign in sides for p, k in fmpz(n).factor()
    ]
    return radicals.product(powers, factor)
