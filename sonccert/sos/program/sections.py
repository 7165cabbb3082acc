"""One identity with unknown coefficients, on one face of its cone: Σ weight·σ + Σ q·h = Σ y·part.

The unknowns y range over an affine space. Its basis stands in for them, so the last y is 1.
"""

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
from sonccert.solvers.semidefinite import GramSolution, off_diagonal, packed, unpacked
from sonccert.sos.program import faces
from sonccert.sos.program.assembly import (
    Block,
    Integers,
    SquaresProgram,
    polynomial_column,
)
from sonccert.sos.program.equations import Elimination, GramEquations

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


class Section:
    """`columns` are the vectors of the space's basis on which the polynomial is not 0.

    In floating point, each of them has been divided by its `sizes`. The numbers of a point are
    those of the multiples.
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

    def projected(self, numbers: Floats, point: GramSolution) -> GramSolution:
        """The nearest point that meets the equations for these values of the columns."""
        rows, factor = self._normal_factor
        flat = packed(point.numbers, point.matrices)
        for _ in range(3 if len(rows) else 0):
            error = self.of_unknowns @ numbers + self.of_rest @ flat
            weights = np.zeros(self.program.count)
            weights[rows] = cho_solve((factor, False), error[rows], check_finite=False)
            flat = flat - self.of_rest.T @ weights
        count = len(point.numbers)
        return GramSolution(flat[:count], unpacked(flat[count:], self.orders), point.functional)

    def smaller(self, point: GramSolution, by_kernels: bool) -> Membership | None:
        """The face that a singular point lies in. Its functional says which directions are lost.

        Whole rows that are 0 are the surest sign, so that is all that counts unless `by_kernels`.
        """
        entries = (self.of_rest.T @ point.functional)[len(point.numbers) :]
        duals = unpacked(entries * off_diagonal(0.5, self.orders), self.orders)
        kept: list[Integers] = []
        for matrix, dual, lengths in zip(
            point.matrices, duals, self.equations.lengths, strict=True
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
        blocks, bases = [membership.blocks[b] for b in live], [kept[b] for b in live]
        if membership.bases is not None:
            bases = [kept[b] @ membership.bases[b] for b in live]
        elif not is_dense:
            pairs = zip(blocks, bases, strict=True)
            return replace(membership, blocks=[b.keeping(rows.sum(axis=0)) for b, rows in pairs])
        bases = [basis if len(basis) > _LARGE_BLOCK else faces.shortened(basis) for basis in bases]
        return replace(membership, blocks=blocks, bases=bases)
