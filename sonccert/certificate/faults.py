"""The two ways in which a check can end badly: the evidence is wrong, or too large to check."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from sonccert.algebra.polynomial import Exponent
from sonccert.algebra.rationals import height
from sonccert.errors import InputError, SonccertError

_MAX_POWER_BITS = 400_000_000


class Fault(SonccertError):
    """The evidence does not show what is claimed."""


class TooLarge(InputError):
    """Checking would take unreasonable time or memory, so nothing is concluded."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise Fault(fault)


def limit_powers(points: Iterable[Sequence[Fraction]], exponents: Iterable[Exponent]) -> None:
    """Refuse to raise the points to the exponents if the results would be enormous."""
    degrees = [sum(column) for column in zip(*exponents, strict=True)]
    bits = sum(
        (height(x) - 2) * degree
        for point in points
        for x, degree in zip(point, degrees, strict=False)
        if x
    )
    if bits > _MAX_POWER_BITS:
        raise TooLarge(f"evaluating at the given points takes more than {_MAX_POWER_BITS:,} bits")
