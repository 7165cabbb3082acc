"""The linear equations bᵀ X b = g on a Gram matrix X, and the semidefinite programs on them."""

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import scipy  # Its subpackages load when they are first used.
from flint import fmpq
from numpy.typing import ArrayLike

from sonccert.deadline import Deadline
from sonccert.kernel.polynomial import Exponent, Polynomial, collect, term_order, times
from sonccert.kernel.rationals import to_fmpq
from sonccert.solvers.arrays import Floats, Indices
from sonccert.solvers.semidefinite import Unknowns, solve_semidefinite, triangle

# A polynomial with integer coefficients, and the polynomials of which one block's squares are made.
Form = dict[Exponent, int]
Block = list[Form]
# A polynomial, as its coefficients by the number of their equation.
_Column = dict[int, fmpq]

# Up to this order a solver is quick, and can be asked for all the digits that it has.
SMALL_BLOCK = 70


class Gram(NamedTuple):
    """X's least eigenvalue and blocks, for forms of the length 1, and the dual functional."""

    least: float
    matrices: list[Floats]
    functional: Floats


def combine(block: Block, vector: Sequence[Fraction | int]) -> dict[Exponent, Fraction]:
    return collect(
        (e, Fraction(x * c))
        for form, x in zip(block, vector, strict=True)
        if x
        for e, c in form.items()
    )


class Equations:
    """One equation a monomial, and an unknown for each of the `places` in the upper triangles."""

    def __init__(self, g: Polynomial, blocks: Sequence[Block], deadline: Deadline) -> None:
        self.blocks, self.deadline = blocks, deadline
        self.order = max(map(len, blocks), default=0)
        self.lengths = [np.array([math.hypot(*b.values()) for b in block]) for block in blocks]
        self.places = [
            (k, i, j)
            for k, block in enumerate(blocks)
            for j in range(len(block))
            for i in range(j + 1)
        ]
        products: list[Form] = []
        for k, i, j in self.places:
            deadline.check()
            product: Form = {}
            products.append(product)
            for (a, x), (b, y) in itertools.product(blocks[k][i].items(), blocks[k][j].items()):
                e = times(a, b)
                product[e] = product.get(e, 0) + x * y * (1 if i == j else 2)
        self.monomials = sorted({*g.terms, *itertools.chain(*products)}, key=term_order)
        number = {exponent: i for i, exponent in enumerate(self.monomials)}
        self.columns = [{number[e]: x for e, x in product.items() if x} for product in products]
        self.right = [to_fmpq(g.terms.get(exponent, 0)) for exponent in self.monomials]
        # Elimination so far: by leading row, a reduced column, its number, and what was taken off.
        self._pivots: dict[int, tuple[_Column, int, _Column]] = {}
        diagonal_first = sorted(range(len(products)), key=lambda c: len({*self.places[c][1:]}))
        for c in diagonal_first:
            column = {row: fmpq(x) for row, x in self.columns[c].items()}
            self._pivots.setdefault(max(column), (column, c, {}))
        # A product of two monomials has one term, so that nothing is left to eliminate.
        plain = all(len(column) == 1 for column in self.columns)
        self._waiting = [] if plain else diagonal_first[::-1]

    def _entries(self) -> tuple[Indices, Indices, Floats, Floats, Indices]:
        """The program's matrix, what the identity contributes to each row, and the diagonal."""
        entries = (
            (row, c, x / (self.lengths[k][i] * self.lengths[k][j]))
            for c, (k, i, j) in enumerate(self.places)
            for row, x in self.columns[c].items()
        )
        rows, columns, values = map(np.array, zip(*entries, strict=True))
        diagonal = np.array([i == j for _, i, j in self.places])
        identity = np.bincount(rows, values * diagonal[columns], len(self.monomials))
        return rows, columns, values, identity.astype(float), diagonal.nonzero()[0]

    def solve(self) -> Gram | None:
        """The X whose least eigenvalue is greatest."""
        rows, columns, values, identity, _ = self._entries()
        right = np.array([float(x) for x in self.right])
        if self._waiting:
            # The solvers need independent equations.
            matrix = scipy.sparse.csr_array(
                (values, (rows, columns)), (len(right), columns[-1] + 1)
            )
            _, pivots, rank, _ = scipy.linalg.lapack.dpstrf(
                (matrix @ matrix.T).toarray(), tol=1e-10
            )
            kept = pivots[:rank] - 1
            found = matrix[kept].tocoo()
            rows, columns, values = found.row, found.col, found.data
            right, identity = right[kept], identity[kept]
        blocks: list[tuple[ArrayLike, ...]] = [
            (rows, columns + 1, values),
            (np.arange(len(right)), 0, identity),
        ]
        tolerance = 1e-12 if self.order <= SMALL_BLOCK // 2 else 1e-9
        return self._run(blocks, right, 0, tolerance)

    def inner_functional(self) -> Floats | None:
        """One of trace 1 that is at most -s on g and has no eigenvalue below s, for a large s."""
        rows, columns, values, identity, diagonal = self._entries()
        each = np.arange(count := len(self.monomials))
        blocks: list[tuple[ArrayLike, ...]] = [(rows, columns + 2, values), (each, 0, identity)]
        blocks += [(each, 1, -np.array([float(x) for x in self.right]))]
        blocks += [(count, np.append(diagonal + 2, 1), 1.0)]
        found = self._run(blocks, np.append(np.zeros(count), 1), 1, 1e-9)
        return found.functional[:-1] if found and found.functional[-1] < 0 else None

    def _run(
        self, blocks: Sequence[tuple[ArrayLike, ...]], right: Floats, signed: int, tolerance: float
    ) -> Gram | None:
        """Maximise a first unknown. After it come `signed` nonnegative ones, and then X."""
        parts = (np.broadcast_arrays(*block) for block in blocks)
        rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
        cost = np.append(-1.0, np.zeros(signed + len(self.places)))
        unknowns = Unknowns(1, signed, list(map(len, self.blocks)))
        entries = rows, columns, values
        found = solve_semidefinite(cost, entries, right, unknowns, self.deadline, tolerance)
        if found is None:
            return None
        least = float(found.numbers[0])
        return Gram(least, [m + least * np.eye(len(m)) for m in found.matrices], -found.dual)

    def plain(self, gram: Gram) -> list[Floats]:
        """The blocks of X for the forms as they are."""
        return [m / np.outer(s, s) for m, s in zip(gram.matrices, self.lengths, strict=True)]

    def projected(self, matrices: Sequence[Floats]) -> list[Floats]:
        """The nearest plain blocks that meet the equations to the last digit of a float."""
        entries = [
            (row, c, x) for c, column in enumerate(self.columns) for row, x in column.items()
        ]
        rows, columns, values = zip(*entries, strict=True)
        shape = len(self.right), len(self.places)
        system = scipy.sparse.csr_array((np.array(values, float), (rows, columns)), shape)
        triangles = [triangle(len(matrix)) for matrix in matrices]
        flat = np.concatenate([m[places] for m, places in zip(matrices, triangles, strict=True)])
        error = np.array([float(x) for x in self.right]) - system @ flat
        flat += scipy.sparse.linalg.lsqr(system, error, atol=1e-7, btol=1e-7, iter_lim=2_000)[0]
        moved = [np.empty_like(matrix) for matrix in matrices]
        for matrix, (i, j) in zip(moved, triangles, strict=True):
            matrix[i, j] = matrix[j, i] = flat[: len(i)]
            flat = flat[len(i) :]
        return moved

    def correction(self, entries: Sequence[fmpq]) -> dict[int, fmpq] | None:
        """What to add to a few of the unknowns for the equations to hold exactly, if they can.

        Sparse elimination by leading monomials, which goes only as far as it has to.
        """
        error = list(self.right)
        for entry, column in zip(entries, self.columns, strict=True):
            for row, factor in column.items():
                error[row] -= entry * factor
        rest = {row: x for row, x in enumerate(error) if x}
        amounts = self._reduce(rest)
        while rest and self._eliminate():
            for row, x in self._reduce(rest).items() if max(rest) in self._pivots else ():
                amounts[row] = amounts.get(row, fmpq()) + x
        changes = {}
        for row, (_, c, taken) in reversed(self._pivots.items()):
            if amount := amounts.get(row):
                changes[c] = amount
                for other, x in taken.items():
                    amounts[other] = amounts.get(other, fmpq()) - amount * x
        return None if rest else changes

    def independent_rows(self) -> list[int]:
        while self._eliminate():
            pass
        return list(self._pivots)

    def _eliminate(self) -> bool:
        """Find one more pivot, if there is one."""
        while self._waiting:
            self.deadline.check()
            c = self._waiting.pop()
            column = {row: fmpq(x) for row, x in self.columns[c].items()}
            taken = self._reduce(column)
            if column:
                self._pivots[max(column)] = column, c, taken
                return True
        return False

    def _reduce(self, column: _Column) -> _Column:
        """Take multiples of the pivots off the column until its leading row has none."""
        taken = {}
        while column and (lead := max(column)) in self._pivots:
            pivot = self._pivots[lead][0]
            taken[lead] = factor = column[lead] / pivot[lead]
            for row, x in pivot.items():
                if left := column.pop(row, 0) - factor * x:
                    column[row] = left
        return taken
