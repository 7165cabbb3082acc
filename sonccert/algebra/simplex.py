"""Exact pivoting: a nonnegative solution of linear equations, or the vector that rules one out.

FLINT's echelon form gives the first basis. From there the least-index rule, which cannot cycle,
pivots until no basic value is negative. A row is held as a polynomial, so that FLINT adds it whole.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from flint import fmpq, fmpq_mat, fmpq_poly

from sonccert.algebra.linear import echelon
from sonccert.deadline import Deadline
from sonccert.kernel.rationals import to_fmpq, to_fraction
from sonccert.kernel.size import require_size

# The entries that are not 0, by their rows.
Column = Mapping[int, Fraction]


class Tableau:
    """The equations Σ x_j·column_j = right, solved for the first columns that are independent.

    `rows` has the equation of each basic column. Its last place, `end`, holds the right side, and
    is itself basic if the equations have no solution at all.
    """

    def __init__(self, columns: Sequence[Column], right: Column) -> None:
        self.end = len(columns)
        self._matrix = _matrix([*columns, right])
        reduced, pivots = echelon(self._matrix)
        self.rows = {j: fmpq_poly(row) for j, row in zip(pivots, reduced.tolist(), strict=False)}

    def value(self, column: int) -> fmpq:
        return self.rows[column][self.end] if column in self.rows else fmpq()

    def values(self) -> list[Fraction]:
        return [to_fraction(self.value(column)) for column in range(self.end)]

    def pivot(self, leaving: int, entering: int) -> None:
        row = self.rows.pop(leaving)
        row /= row[entering]
        for column, other in self.rows.items():
            if factor := other[entering]:
                self.rows[column] = other - row * factor
        self.rows[entering] = row

    def make_nonnegative(self, free: int, deadline: Deadline) -> int | None:
        """Pivot until only the first `free` values may be negative.

        None if that succeeds, and else the basic column whose equation shows that it cannot.
        """
        if self.end in self.rows:
            return self.end
        while negative := [j for j in self.rows if j >= free and self.value(j) < 0]:
            deadline.check()
            leaving = min(negative)
            entries = self.rows[leaving].numer().coeffs()[: self.end]
            entering = next((j for j, entry in enumerate(entries) if entry < 0), None)
            if entering is None:
                return leaving
            self.pivot(leaving, entering)
        return None

    def farkas_vector(self, column: int) -> list[Fraction]:
        """For the column that `make_nonnegative` gave: u with u·column_j >= 0 > u·right.

        u is orthogonal to the free columns.
        """
        row = -self.rows[column] if column == self.end else self.rows[column]
        equations = [
            [*entries, row[j]] for j, entries in enumerate(self._matrix.transpose().tolist())
        ]
        reduced, pivots = echelon(fmpq_mat(equations))
        height = self._matrix.nrows()
        vector = [Fraction(0)] * height
        for place, pivot in enumerate(pivots):
            vector[pivot] = to_fraction(reduced[place, height])
        return vector


def _matrix(columns: Sequence[Column]) -> fmpq_mat:
    height = 1 + max((row for column in columns for row in column), default=0)
    matrix = fmpq_mat(height, len(columns))
    sizes = []
    for j, column in enumerate(columns):
        entries = {row: to_fmpq(x) for row, x in column.items()}
        for row, entry in entries.items():
            matrix[row, j] = entry
        sizes.append(_bits(entries.values()))
    # Elimination makes minors, which Hadamard's inequality bounds.
    bits = sum(sorted(sizes)[-height:])
    entries_in_all = height * len(columns)
    require_size(products=entries_in_all * min(height, 16), terms=entries_in_all, bits=bits)
    return matrix


def _bits(entries: Iterable[fmpq]) -> int:
    return max(map(fmpq.height_bits, entries), default=0)
