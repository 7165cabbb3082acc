"""One identity with unknown coefficients, on one face of its cone: Σ weight·σ + Σ q·h = Σ y·part.

The unknowns y range over an affine space. Its basis stands in for them, so the last y is 1.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np
from scipy.linalg import cho_solve
from scipy.linalg.lapack import dpstrf

from sonccert.algebra.affine import AffineSpace, Form
from sonccert.algebra.signomials import Signomial, combination
from sonccert.deadline import Deadline
from sonccert.kernel.rationals import to_fraction
from sonccert.solvers.arrays import Floats, Indices
from sonccert.solvers.semidefinite import triangle
from sonccert.sos.program import faces
from sonccert.sos.program.assembly import (
    Block,
    ExactSum,
    Integers,
    SquaresProgram,
    polynomial_column,
)
from sonccert.sos.program.equations import Elimination, GramEquations
from sonccert.sos.program.rounding import RoundedFactor, by_dominance, factor_rows

_LARGE_BLOCK = 35


@dataclass(frozen=True, eq=False)
class Membership:
    """Σ unknown·part + the last part is a sum of the blocks' squares and of `multiples`.

    If there are `bases`, each block's squares are made of its rows.
    """

    parts: Sequence[Signomial]
    blocks: Sequence[Block]
    multiples: Sequence[Signomial] = ()
    bases: Sequence[Integers] | None = None


@dataclass(frozen=True)
class SectionPoint:
    """The numbers for the multiples, the Gram matrices and the dual functional, in floats."""

    multiples: Floats
    matrices: list[Floats]
    functional: Floats


class Section:
    """`columns` are the vectors of the space's basis on which the polynomial is not 0.

    In floating point, each of them has been divided by its `sizes`.
    """

    def __init__(
        self, membership: Membership, space: AffineSpace, deadline: Deadline, prune: bool = True
    ) -> None:
        self.space, self.deadline = space, deadline
        parts = membership.parts
        images = [
            combination((-x, parts[i]) for i, x in vector if parts[i]) for vector in space.entries
        ]
        self.columns = [j for j, image in enumerate(images) if image]
        self.program = SquaresProgram(
            membership.blocks,
            deadline,
            free=[*filter(None, images), *membership.multiples],
            prune=prune and membership.bases is None,
        )
        self.membership = replace(membership, blocks=self.program.blocks)
        self.equations = GramEquations(self.program, deadline, membership.bases)
        self.sizes = [place.size for place in self.program.free[: len(self.columns)]]
        self.of_unknowns = self.equations.matrix[:, : len(self.columns)]
        self.of_rest = self.equations.matrix[:, len(self.columns) :]
        self.orders = self.equations.orders

    @cached_property
    def elimination(self) -> Elimination:
        return Elimination(self.equations, fixed=len(self.columns), complete=True)

    @cached_property
    def forced(self) -> list[Form]:
        """Equations on the unknowns, without which the identity has no solution of any sign."""
        if self.program.count == 1 and self.of_rest.nnz:
            return []
        owners = [self.space.free[j] for j in self.columns]
        forms: dict[int, list[Fraction]] = {}
        for owner, place in zip(owners, self.program.free, strict=False):
            for row, x in self.elimination.remainder(polynomial_column(place)).items():
                forms.setdefault(row, [Fraction(0)] * (self.space.size + 1))[owner] = to_fraction(x)
        return list(forms.values())

    @cached_property
    def _normal_factor(self) -> tuple[Indices, Floats]:
        """Independent equations, and the Cholesky factor of their products."""
        if not self.of_rest.nnz:
            return np.arange(0), np.eye(0)
        factor, pivots, rank, _ = dpstrf((self.of_rest @ self.of_rest.T).toarray(), tol=1e-13)
        return np.asarray(pivots[:rank] - 1), np.triu(factor[:rank, :rank])

    @property
    def rows(self) -> Indices:
        """Independent equations. With no equations left to force, they imply the others."""
        return self._normal_factor[0]

    def projected(self, numbers: Floats, point: SectionPoint) -> SectionPoint:
        """The nearest point that meets the equations for these values of the columns."""
        rows, factor = self._normal_factor
        flat = self.equations.flat(point.multiples, point.matrices)
        for _ in range(3 if len(rows) else 0):
            error, weights = (
                self.of_unknowns @ numbers + self.of_rest @ flat,
                np.zeros(self.program.count),
            )
            weights[rows] = cho_solve((factor, False), error[rows], check_finite=False)
            flat = flat - self.of_rest.T @ weights
        count = len(point.multiples)
        return SectionPoint(flat[:count], self._matrices(flat[count:]), point.functional)

    def _matrices(self, entries: Floats, off_diagonal: float = 1) -> list[Floats]:
        matrices, start = [], 0
        for order in self.orders:
            i, j = triangle(order)
            matrix = np.zeros((order, order))
            matrix[i, j] = matrix[j, i] = entries[start : start + len(i)] * np.where(
                i == j, 1, off_diagonal
            )
            matrices.append(matrix)
            start += len(i)
        return matrices

    def smaller(self, point: SectionPoint, by_kernels: bool) -> Membership | None:
        """The face that a singular point lies in. Its functional says which directions are lost.

        Whole rows that are 0 are the surest sign, so that is all that counts unless `by_kernels`.
        """
        entries = (self.of_rest.T @ point.functional)[len(point.multiples) :]
        kept: list[Integers] = []
        for matrix, dual, lengths in zip(
            point.matrices, self._matrices(entries, 0.5), self.equations.lengths, strict=True
        ):
            own, pressure = matrix.diagonal(), np.abs(dual.diagonal())
            rows = np.eye(len(own), dtype=object)[(own > 1e-6) | (pressure < 30 * own)]
            if by_kernels and pressure.sum() > 1e-4:
                plain = matrix / np.outer(lengths, lengths) * lengths.min() ** 2
                face = faces.smaller_face(plain / max(own.max(), 1e-2), len(own) > _LARGE_BLOCK)
                rows = rows if face is None else face
            kept.append(rows)
        return None if list(map(len, kept)) == self.orders else self._within(kept, by_kernels)

    def _within(self, kept: Sequence[Integers], is_dense: bool) -> Membership:
        membership = self.membership
        live = [b for b, rows in enumerate(kept) if len(rows)]
        if membership.bases is None and not is_dense:
            blocks = [
                replace(
                    block, monomials=tuple(itertools.compress(block.monomials, kept[b].sum(axis=0)))
                )
                for b in live
                for block in [membership.blocks[b]]
            ]
            return replace(membership, blocks=blocks)
        bases = [
            kept[b] if membership.bases is None else kept[b] @ membership.bases[b] for b in live
        ]
        bases = [basis if len(basis) > _LARGE_BLOCK else faces.shortened(basis) for basis in bases]
        return replace(membership, blocks=[membership.blocks[b] for b in live], bases=bases)

    def rounded(
        self, amounts: Sequence[Fraction], point: SectionPoint, scale: Fraction
    ) -> ExactSum | None:
        """Exact squares, and the numbers of the multiples, for so much of each vector of the basis.

        The point is definite and meets the equations, and its unit is `scale`.
        """
        lengths = self.equations.lengths
        matrices = [m / np.outer(s, s) for m, s in zip(point.matrices, lengths, strict=True)]
        least = [float(np.linalg.eigvalsh(matrix)[0]) for matrix in matrices]
        if min(least, default=1) <= 0:
            return None
        rooms = [_power_of_ten(0.9 * x) for x in least]
        own = [amounts[j] for j in self.columns]
        multiples = self.program.free[len(own) :]
        coarsest = _power_of_ten(min(least, default=1) / max(self.orders, default=1))
        for unit in (coarsest / 10**k for k in (0, 1, 2, 4, 7)):
            factors = []
            for place, matrix, room in zip(self.program.squares, matrices, rooms, strict=True):
                size, order = scale / place.size, len(matrix)
                if order == 1:
                    margin = round(Fraction(matrix[0, 0]) / unit) * unit
                    factors.append(RoundedFactor(size, [], [size * margin]))
                    continue
                step = unit / _power_of_ten(10 * math.sqrt(max(matrix.max(), 1e-2)))
                rows = factor_rows(matrix - float(room) * np.eye(order), float(step))
                factors.append(RoundedFactor(size * step**2, rows, [size * room] * order))
            numbers = [
                round(Fraction(x) / unit) * unit * scale / place.size
                for x, place in zip(point.multiples.tolist(), multiples, strict=True)
            ]
            if (found := by_dominance(self.elimination, factors, [*own, *numbers])) is None:
                return None
            if all(term.coefficient > 0 for term in found.terms):
                return ExactSum(found.terms, found.numbers[len(own) :])
        return None


def _power_of_ten(x: float) -> Fraction:
    return Fraction(10) ** math.floor(math.log10(x))
