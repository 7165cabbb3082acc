"""Repeated factors. They are squares already, and their zeros make every Gram matrix singular."""

from collections.abc import Iterable
from fractions import Fraction

from sonccert.algebra.rings import Poly, Ring
from sonccert.kernel.circuits import Square
from sonccert.kernel.polynomial import Exponent, Polynomial, collect, times
from sonccert.kernel.rationals import to_fraction

# FLINT cannot be interrupted, and its work can follow the degrees rather than the terms.
_MAX_DEGREE = 400
_MAX_VARIABLES = 30
_MAX_TERMS = 20_000


def square_factor(h: Polynomial) -> tuple[Polynomial, Polynomial] | None:
    """(q, r) with h = q² r and q of more than one term, if there is such a q."""
    degree = max(map(sum, h.terms), default=0)
    if (
        not 0 < degree <= _MAX_DEGREE
        or len(h.variables) > _MAX_VARIABLES
        or len(h.terms) > _MAX_TERMS
    ):
        return None
    ring = Ring(len(h.variables), "lex")
    whole = ring.from_dict(h.terms)
    root = ring.constant(1)
    for factor, multiplicity in whole.raw.factor_squarefree()[1]:
        root *= Poly(factor) ** (multiplicity // 2)

    def plain(p: Poly) -> Polynomial:
        return Polynomial(h.variables, {e: to_fraction(c) for e, c in p.terms()})

    return (plain(root), plain(whole / root**2)) if len(root) > 1 else None


def multiplied(squares: Iterable[Square], q: Polynomial) -> list[Square]:
    """Rational squares, each times q²."""

    def product(square: Square) -> dict[Exponent, Fraction]:
        rational = ((e, c) for e, c in square.terms if isinstance(c, Fraction))
        return collect((times(e, a), c * x) for e, c in rational for a, x in q.terms.items())

    return [Square(square.weight, tuple(product(square).items())) for square in squares]
