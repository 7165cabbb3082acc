"""A polynomial made ready for a Gram matrix: rescaled, and its monomials split by symmetry."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from sonccert.algebra.rounding import log
from sonccert.algebra.signomials import UNIT
from sonccert.deadline import Deadline
from sonccert.kernel.circuits import Square
from sonccert.kernel.polynomial import Exponent, Polynomial, dot, term_order
from sonccert.solvers.arrays import fit_slope
from sonccert.sos.program.assembly import Block, SquaresProgram, sparse_monomial
from sonccert.sos.program.signs import SignSymmetry
from sonccert.sos.squares import rational_square


@dataclass(frozen=True)
class Scaling:
    """h(2^shifts · x) / 2^level, with coefficients as near 1 as such a change can bring them."""

    shifts: tuple[int, ...]
    level: int

    def factor(self, exponent: Exponent) -> Fraction:
        """What the change of variables multiplies a monomial by."""
        return Fraction(2) ** dot(self.shifts, exponent)

    @property
    def size(self) -> Fraction:
        return Fraction(2) ** self.level

    def apply(self, h: Polynomial) -> Polynomial:
        return Polynomial(
            h.variables, {e: c * self.factor(e) / self.size for e, c in h.terms.items()}
        )

    def restored(self, weight: Fraction, terms: Mapping[Exponent, Fraction | int]) -> Square:
        """The square in h that answers to one in the rescaled polynomial."""
        return rational_square(
            weight * self.size, {e: c / self.factor(e) for e, c in terms.items()}
        )


def balance(h: Polynomial) -> Scaling:
    exponents = list(h.terms)
    logs = np.array([log(c) for c in h.terms.values()]) / math.log(2)
    centred = np.array(exponents, float) - np.mean(exponents, axis=0)
    slope = fit_slope(centred.tolist(), -logs, np.ones(len(logs)))
    shifts = tuple(round(x) for x in slope.tolist())
    # A change that gains little only makes the numbers longer.
    if np.ptp(logs + centred @ shifts) > np.ptp(logs) - 3:
        shifts = (0,) * len(shifts)
    return Scaling(shifts, round(float((logs + np.array(exponents) @ shifts).max())))


def sign_blocks(h: Polynomial, basis: Sequence[Exponent]) -> list[list[Exponent]]:
    """The monomials in groups that no square for h need mix."""
    exponents = {sparse_monomial(e): e for e in sorted(basis, key=term_order, reverse=True)}
    groups = SignSymmetry(map(sparse_monomial, h.terms)).split(exponents)
    return [[exponents[m] for m in group] for group in groups]


def gram_program(h: Polynomial, basis: Sequence[Exponent], deadline: Deadline) -> SquaresProgram:
    """The equations of h = bᵀ X b, with a block of X for each of those groups."""
    blocks = [Block(UNIT, tuple(map(sparse_monomial, group))) for group in sign_blocks(h, basis)]
    target = {sparse_monomial(e): c for e, c in h.terms.items()}
    return SquaresProgram(blocks, deadline, target=target, prune=False)
