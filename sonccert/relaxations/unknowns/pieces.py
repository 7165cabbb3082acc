"""A polynomial with unknown coefficients under constraints, and the coordinates to solve it in."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from sonccert.algebra import signomials
from sonccert.algebra.linear import null_space
from sonccert.algebra.rounding import log, power_of_two
from sonccert.algebra.signomials import Monomial, Signomial
from sonccert.kernel.expressions import Expression
from sonccert.relaxations.frames import Frame
from sonccert.relaxations.program import Constraint, SignomialProgram

# From this degree on, the monomials on an interval that is not centred are too much alike.
_ILL_CONDITIONED = 5
# The constraints say where the points are, so they count for more than the parts.
_WEIGHT_OF_CONSTRAINTS = 30


@dataclass(frozen=True, eq=False)
class Piece:
    """Σ unknown·part + the last part >= 0, under the constraints of a polynomial program.

    For an `equation` it is 0. The constraints that are evidently `positive` are listed again.
    """

    program: SignomialProgram
    parts: tuple[Signomial, ...]
    positive: tuple[Constraint, ...] = ()
    equation: bool = False

    @cached_property
    def support(self) -> list[Monomial]:
        return list(dict.fromkeys(monomial for part in self.parts for monomial in part))

    @cached_property
    def used(self) -> list[int]:
        return sorted(signomials.indices(m for p in self.polynomials for m in p))

    @property
    def polynomials(self) -> list[Collection[Monomial]]:
        """The monomials of all parts together, and of each constraint."""
        return [self.support, *(c.terms for c in self.program.constraints)]

    @cached_property
    def degree(self) -> int:
        return max(map(signomials.total_degree, self.parts))

    @property
    def is_sparse(self) -> bool:
        free = max(len(self.used) - self.is_homogeneous, 0)
        return 5 * len(self.support) < math.comb(free + self.degree, free)

    @cached_property
    def is_homogeneous(self) -> bool:
        degrees = (set(map(signomials.degree, p)) for p in self.polynomials)
        return self.degree > 0 and all(len(own) <= 1 for own in degrees)


def gradings(
    polynomials: Iterable[Collection[Monomial]], used: Sequence[int]
) -> list[dict[int, Fraction]]:
    """A basis of the weights of the bases for which each polynomial is homogeneous.

    >>> one, x, y, z = (), ((0, 1),), ((1, 2),), ((2, 1),)
    >>> gradings([[x, one], [y, z]], used=[0, 1, 2])
    [{0: Fraction(0, 1), 1: Fraction(1, 2), 2: Fraction(1, 1)}]
    """
    ratios: list[dict[int, signomials.Power]] = []
    for p in filter(None, polynomials):
        simplest = min(p, key=len)
        ratios += (dict(signomials.over(m, simplest)) for m in p)
    # Most weights are 0 by one equation alone. Dense elimination on them all would take seconds.
    weightless = {i for ratio in ratios if len(ratio) == 1 for i in ratio}
    others = [i for i in used if i not in weightless]
    rows = [[0] * len(others), *([int(ratio.get(i, 0)) for i in others] for ratio in ratios)]
    zero = dict.fromkeys(used, Fraction(0))
    return [zero | dict(zip(others, w, strict=True)) for w in null_space(rows, len(others))]


def frames(pieces: Sequence[Piece], may_shift: bool) -> list[Frame]:
    """Coordinates in which the points that matter have about the size 1.

    The origin stays where it can, since a zero there is seen in the monomials alone.
    """
    units, found = _fitted_units(pieces), []
    for piece in pieces:
        lower, upper = piece.program.sides
        axes = {i: (Fraction(0), units[piece.program.bases[i]]) for i in piece.used}
        for i in lower.keys() & upper.keys():
            low, high = lower[i].value, upper[i].value
            is_steep = len(piece.used) == 1 and piece.degree >= _ILL_CONDITIONED
            if may_shift and low < high and (is_steep or not low <= 0 <= high):
                axes[i] = (low + high) / 2, (high - low) / 2
            elif low or high:
                axes[i] = Fraction(0), power_of_two(max(-low, high))
        found.append(Frame(axes))
    return found


def _fitted_units(pieces: Sequence[Piece]) -> dict[Expression, Fraction]:
    """Powers of two that bring the terms of each polynomial to one size, by least squares."""
    bases = dict.fromkeys(piece.program.bases[i] for piece in pieces for i in piece.used)
    places = {base: place for place, base in enumerate(bases)}
    normal, right = np.eye(len(places)) / 10, np.zeros(len(places))
    for piece in pieces:
        weighted = [(part, 1) for part in piece.parts]
        weighted += [(c.terms, _WEIGHT_OF_CONSTRAINTS) for c in piece.program.constraints]
        for p, weight in weighted:
            if len(p) > 1:
                own = sorted(signomials.indices(p))
                columns = [places[piece.program.bases[i]] for i in own]
                rows = [[powers.get(i, 0) for i in own] for powers in map(dict, p)]
                exponents = np.array(rows, float)
                exponents -= exponents.mean(axis=0)
                normal[np.ix_(columns, columns)] += weight * exponents.T @ exponents
                right[columns] -= weight * exponents.T @ [log(c) / math.log(2) for c in p.values()]
    shifts = np.linalg.solve(normal, right).tolist()
    return {
        base: Fraction(2) ** int(shift + math.copysign(0.3, shift))
        for base, shift in zip(bases, shifts, strict=True)
    }
