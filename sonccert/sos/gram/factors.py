"""Repeated factors. They are squares already, and their zeros make every Gram matrix singular."""

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction

from sonccert.algebra.rings import Poly, Ring
from sonccert.kernel.circuits import Square
from sonccert.kernel.faults import TooLarge
from sonccert.kernel.polynomial import Exponent, Polynomial, collect, times
from sonccert.kernel.rationals import to_fraction


def square_factor(h: Polynomial) -> tuple[Polynomial, Polynomial] | None:
    """(q, r) with h = q² r and q of more than one term, if such a q is found."""

    def plain(p: Poly) -> Polynomial:
        return Polynomial(h.variables, {e: to_fraction(c) for e, c in p.terms()})

    with suppress(TooLarge):
        whole = Ring(len(h.variables), "lex").from_dict(h.terms)
        if len(root := whole.repeated_factor()) > 1:
            return plain(root), plain(whole / root**2)
    return None


def multiplied(squares: Iterable[Square], q: Polynomial) -> list[Square]:
    """Rational squares, each times q²."""

    def product(square: Square) -> dict[Exponent, Fraction]:
        rational = ((e, c) for e, c in square.terms if isinstance(c, Fraction))
        return collect((times(e, a), c * x) for e, c in rational for a, x in q.terms.items())

    return [Square(square.weight, tuple(product(square).items())) for square in squares]
