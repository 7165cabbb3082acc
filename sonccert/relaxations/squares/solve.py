"""A layout's semidefinite program: the greatest γ for which it gives objective - γ·denominator."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from scipy import sparse

from sonccert.algebra import signomials
from sonccert.algebra.rounding import power_of_two
from sonccert.algebra.signomials import UNIT, Monomial, graded
from sonccert.deadline import Deadline
from sonccert.relaxations.program import TRIVIAL, SignomialProgram
from sonccert.relaxations.squares.layout import Layout
from sonccert.solvers.arrays import Floats, Indices
from sonccert.solvers.semidefinite import SemidefiniteProgram, packed
from sonccert.sos.program.assembly import ExactSum, Placement, SquaresProgram
from sonccert.sos.program.equations import Elimination, GramEquations
from sonccert.sos.program.rounding import RoundedFactor, by_dominance, factor_rows


@dataclass(frozen=True)
class NumericalBound:
    """The free numbers and the matrices, some of whose diagonal entries get `margin` more.

    `error` is the largest amount by which a coefficient of the identity is off, on that scale.
    `loss` is what the margin takes from `value`, to first order.
    """

    value: Fraction
    margin: float
    error: float
    loss: float
    numbers: list[Fraction]
    matrices: list[Floats]
    moments: dict[Monomial, float]


def _semidefinite_part(matrix: Floats) -> Floats:
    values, axes = np.linalg.eigh(matrix)
    return np.asarray(matrix - (axes * values.clip(max=0)) @ axes.T)


def _leading_rows(place: Placement) -> Indices:
    terms = list(place.block.weight)
    return np.asarray(place.rows[terms.index(max(terms, key=graded))])


class BoundProgram:
    """The first free number is γ - `origin`, and the others are the multiples of equations."""

    def __init__(
        self, program: SignomialProgram, layout: Layout, origin: Fraction, deadline: Deadline
    ) -> None:
        self.origin, self.denominator, self.layout = origin, program.denominator, layout
        target = signomials.combination([(1, program.objective), (-origin, self.denominator)])
        free = [signomials.product(c.terms, {m: Fraction(1)}) for c, m in layout.multiples]
        self.squares = SquaresProgram(
            layout.blocks, deadline, free=[self.denominator, *free], target=target
        )
        self.equations, self.scale = GramEquations(self.squares, deadline), self.squares.target.size
        # What the solver's 1 is worth in γ.
        self.unit = self.scale / self.squares.free[0].size

    @cached_property
    def _padded(self) -> list[Floats]:
        """Errors are charged to the plain squares where they can be, and a constant's to γ."""
        covered = np.zeros(self.squares.count, bool)
        plain = [place for place in self.squares.squares if place.block.label is TRIVIAL]
        for place in plain + self.squares.free[1:]:
            covered[_leading_rows(place)] = True
        padded = []
        for place in self.squares.squares:
            if place.block.label is TRIVIAL:
                flags = [bool(m) or self.denominator != UNIT for m in place.block.monomials]
            else:
                flags = [not covered[_leading_rows(place)].all()] * len(place.block.monomials)
            padded.append(np.array(flags, float))
        return padded

    @cached_property
    def _diagonal(self) -> Floats:
        """What a margin of 1 adds to each coefficient."""
        return self.equations.diagonal(self._padded)

    def cost_of_margin(self, values: Sequence[float] | None) -> float:
        """How fast γ falls as the margin grows, if the bases have these values at the minimum."""
        if values is None:
            return float(self.unit) * sum(self.equations.orders)
        at = np.array([signomials.monomial_at(m, values) for m in self.squares.monomials])
        bottom = abs(signomials.value_at(self.denominator, values))
        return float(self.scale) * max(float(self._diagonal @ at), 1) / max(bottom, 1e-300)

    def solve(self, margin: float, deadline: Deadline) -> NumericalBound | None:
        equations, free = self.equations, self.squares.free
        if len(np.unique(equations.matrix.indices)) < self.squares.count:
            return None
        right, gain = equations.right - margin * self._diagonal, [1] + [0] * (len(free) - 1)
        # A ceiling on γ keeps the program bounded where the constraints contradict each other.
        first = sparse.eye_array(1, equations.matrix.shape[1])
        matrix = sparse.block_array([[equations.matrix, None], [first, sparse.eye_array(1)]])
        program = SemidefiniteProgram(
            gain, matrix, np.append(right, 1), [*equations.orders, 1], 1e-11
        )
        if (found := program.solve(deadline)) is None:
            return None
        matrices = list(map(_semidefinite_part, found.matrices[:-1]))
        error = equations.matrix @ packed(found.numbers, matrices) - right
        sizes = (self.scale / place.size for place in free)
        numbers = [Fraction(x) * size for x, size in zip(found.numbers, sizes, strict=True)]
        moments = found.functional[:-1]
        return NumericalBound(
            value=self.origin + numbers[0],
            margin=margin,
            error=float(np.abs(error).max()),
            loss=margin * float(self.unit) * abs(float(self._diagonal @ moments)),
            numbers=numbers,
            matrices=matrices,
            moments=dict(zip(self.squares.monomials, moments.tolist(), strict=True)),
        )

    def rounded(self, found: NumericalBound) -> ExactSum | None:
        factors = []
        for place, matrix, padded in zip(
            self.squares.squares, found.matrices, self._padded, strict=True
        ):
            unit, accuracy = self.scale / place.size, 8 * len(matrix) * max(1, matrix.max()) ** 0.5
            step, margin = power_of_two(Fraction(found.margin / accuracy)), Fraction(found.margin)
            margins = [unit * margin if flag else Fraction(0) for flag in padded]
            factors.append(RoundedFactor(unit * step**2, factor_rows(matrix, float(step)), margins))
        return by_dominance(Elimination(self.equations, fixed=1), factors, found.numbers)
