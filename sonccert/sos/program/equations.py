"""A program as sparse equations on the entries of its Gram matrices, in floats and exactly."""

import heapq
import itertools
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from flint import fmpq
from scipy import sparse

from sonccert.algebra.signomials import Signomial, graded
from sonccert.deadline import Deadline
from sonccert.solvers.arrays import Floats, Indices
from sonccert.solvers.semidefinite import packed, triangle
from sonccert.sos.program.assembly import (
    Column,
    Integers,
    Placement,
    SquaresProgram,
    polynomial_column,
)

# The order in which columns are taken as pivots: see `_cost`.
_PLAIN, _FREE, _TIMES_MONOMIAL, _TIMES_SUM = 0, 2, 4, 6
_NO_ENTRIES = np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0)


class GramEquations:
    """`matrix` has a column for each free polynomial, and for each of the triangles' `entries`.

    The squares of a block are made of *forms*: its monomials, or the rows of its face in `bases`.
    In floating point each form has the length 1, and each weight and the target the size 1.
    """

    def __init__(
        self, program: SquaresProgram, deadline: Deadline, bases: Sequence[Integers] | None = None
    ) -> None:
        self.program, self.deadline, self.bases = program, deadline, bases
        self.right = program.floats(program.target)
        self.lengths: list[Floats] = []
        parts = [_triangle_entries(place) for place in program.free]
        for b, place in enumerate(program.squares):
            deadline.check()
            if bases is None:
                self.lengths.append(np.ones(len(place.block.monomials)))
                parts.append(_triangle_entries(place))
            else:
                forms = bases[b].astype(float)
                self.lengths.append(np.linalg.norm(forms, axis=1))
                parts.append(_face_entries(place, forms / self.lengths[b][:, None]))
        self.orders = list(map(len, self.lengths))
        self.entries = [
            (b, i, j) for b, n in enumerate(self.orders) for j in range(n) for i in range(j + 1)
        ]
        widths = [1] * len(program.free) + [n * (n + 1) // 2 for n in self.orders]
        starts = np.cumsum([0, *widths])
        rows, columns, values = map(np.concatenate, zip(_NO_ENTRIES, *parts, strict=True))
        columns += np.repeat(starts[:-1], np.array([len(p[0]) for p in parts], np.intp))
        self.matrix = sparse.csc_array((values, (rows, columns)), (program.count, sum(widths)))

    def diagonal(self, amounts: Sequence[Floats] | None = None) -> Floats:
        """What diagonal matrices add to each equation; by default, the identity."""
        matrices = list(map(np.diag, amounts or map(np.ones, self.orders)))
        return np.asarray(self.matrix @ packed(np.zeros(len(self.program.free)), matrices))

    def plain(self, matrices: Sequence[Floats]) -> list[Floats]:
        """The Gram matrices for the forms as they are."""
        return [m / np.outer(s, s) for m, s in zip(matrices, self.lengths, strict=True)]

    def vector(self, b: int, combination: Sequence[int]) -> tuple[int, ...]:
        """A combination of a block's forms, as one of its monomials."""
        if self.bases is None:
            return tuple(combination)
        used = np.flatnonzero(combination)
        return tuple(np.array(combination, object)[used] @ self.bases[b][used])

    def column(self, c: int) -> Column:
        """The exact column, for the forms and weights as they are."""
        if c < len(self.program.free):
            return polynomial_column(self.program.free[c])
        b, i, j = self.entries[c - len(self.program.free)]
        pairs = itertools.product(self._forms[b][i], self._forms[b][j])
        products = ((p, q, x * y) for (p, x), (q, y) in pairs)
        return self.program.squares[b].exact(products, 1 if i == j else 2)

    @cached_property
    def _forms(self) -> list[list[list[tuple[int, int]]]]:
        if self.bases is None:
            return [[[(i, 1)] for i in range(n)] for n in self.orders]
        return [[[(i, x) for i, x in enumerate(row) if x] for row in b] for b in self.bases]


def _triangle_entries(place: Placement) -> tuple[Indices, Indices, Floats]:
    i, j = triangle(place.rows.shape[1])
    values = np.outer(place.values, np.where(i == j, 1, 2)).ravel()
    return place.rows[:, i, j].ravel(), np.tile(np.arange(len(i)), len(place.values)), values


def _face_entries(place: Placement, forms: Floats) -> tuple[Indices, Indices, Floats]:
    terms, n, _ = place.rows.shape
    entries = np.repeat(place.values, n * n), (place.rows.ravel(), np.tile(np.arange(n * n), terms))
    i, j = triangle(len(forms))
    basis = sparse.csr_array(forms)
    products = sparse.csr_array(sparse.kron(basis, basis))[i * len(forms) + j]
    found = (sparse.csr_array(entries, (place.rows.max() + 1, n * n)) @ products.T).tocoo()
    return found.row, found.col.astype(np.intp), found.data * np.where(i == j, 1, 2)[found.col]


def _cost(weight: Signomial) -> int:
    """The rank of a block's diagonal entries as pivots. Its other entries come next."""
    if not any(weight):
        return _PLAIN
    return _TIMES_MONOMIAL if len(weight) == 1 else _TIMES_SUM


class Elimination:
    """Sparse exact elimination by leading monomials, which goes only as far as it has to.

    The first `fixed` free numbers are never changed. Unless it is `complete`, products of monomials
    are taken to leave nothing to eliminate, as is so where a plain square reaches every equation.
    """

    def __init__(self, equations: GramEquations, fixed: int = 0, complete: bool = False) -> None:
        self.equations, program = equations, equations.program
        rows = sorted(range(program.count), key=lambda row: graded(program.monomials[row]))
        self._rank = np.argsort(rows).tolist()
        # The best columns change no other term, and among those the diagonal ones are best.
        of_blocks = [_cost(block.weight) for block in program.blocks]
        costs = [_FREE] * len(program.free)
        costs += [of_blocks[b] + (i != j) for b, i, j in equations.entries]
        ranks = equations.matrix.copy()
        ranks.data = np.array(self._rank)[ranks.indices] + 1
        leads = ranks.max(axis=0).toarray().ravel().tolist() if ranks.nnz else [0] * len(costs)
        worst_first = [c for c in np.argsort(costs, kind="stable")[::-1].tolist() if c >= fixed]
        # By leading row: the number of a column; and once it is needed, that column reduced.
        self.pivots = {rows[leads[c] - 1]: c for c in worst_first if leads[c]}
        self._reduced: dict[int, tuple[Column, Column]] = {}
        self._waiting = worst_first if complete or equations.bases is not None else []
        self._reached = len(np.unique(equations.matrix[:, fixed:].indices))

    def correction(self, error: Column) -> dict[int, fmpq] | None:
        """What to add to a few of the unknowns, by their columns, to make up for the error."""
        amounts = self._reduce(rest := dict(error))
        while rest and self.find_pivot():
            for row, x in self._reduce(rest).items():
                amounts[row] = amounts.get(row, fmpq()) + x
        changes = {}
        for row, (_, taken) in reversed(self._reduced.items()):
            if amount := amounts.get(row):
                changes[self.pivots[row]] = amount
                for other, x in taken.items():
                    amounts[other] = amounts.get(other, fmpq()) - amount * x
        return None if rest else changes

    def remainder(self, column: Column) -> Column:
        """What no correction can make up for. It is linear in the column."""
        while self.find_pivot():
            pass
        rest, remainder = dict(column), {}
        while rest and len(self.pivots) < self.equations.program.count:
            self._reduce(rest)
            if rest:
                lead = max(rest, key=self._rank.__getitem__)
                remainder[lead] = rest.pop(lead)
        return remainder

    def find_pivot(self) -> bool:
        """Find one more, if there is one."""
        while self._waiting and len(self.pivots) < self._reached:
            self.equations.deadline.check()
            taken = self._reduce(column := self.equations.column(c := self._waiting.pop()))
            if column:
                lead = max(column, key=self._rank.__getitem__)
                self.pivots[lead], self._reduced[lead] = c, (column, taken)
                return True
        return False

    def _reduce(self, column: Column) -> Column:
        """Take multiples of the pivots off the column until its leading row has none."""
        taken = {}
        queue = sorted((-self._rank[row], row) for row in column)
        while queue:
            if (lead := heapq.heappop(queue)[1]) not in column:
                continue
            if lead not in self.pivots:
                break
            if lead not in self._reduced:
                self._reduced[lead] = self.equations.column(self.pivots[lead]), {}
            pivot = self._reduced[lead][0]
            taken[lead] = factor = column[lead] / pivot[lead]
            for row, x in pivot.items():
                if row not in column:
                    heapq.heappush(queue, (-self._rank[row], row))
                if left := column.pop(row, 0) - factor * x:
                    column[row] = left
        return taken
