"""The revised simplex method on many small linear programs at once.

Each is min c·λ subject to A λ = b and λ >= 0. A pivot costs NumPy about the same in one program as
in a hundred, so they all pivot together. In the arrays that change, the last axis is the program.
"""

from contextlib import suppress

import numpy as np

from sonccert.deadline import Deadline
from sonccert.solvers.arrays import Flags, Floats, Indices

_PIVOT = 1e-9
_FEASIBLE = 1e-10


class Stack:
    """Programs of one shape, each with a basis in which -1 is an artificial variable.

    A program's tableau has the inverse of its basis, the basic values in a last column, and minus
    the multipliers in a last row. `volumes` are the bases' determinants, or 0 if out of range.
    """

    def __init__(self, matrix: Floats, right: Floats, usable: Flags, deadline: Deadline) -> None:
        """`matrix` is (programs, rows, columns), or (1, rows, columns) if all share it."""
        (count, rows), self.deadline = right.shape, deadline
        self.scale = np.maximum(np.maximum(matrix.max(axis=2), right.max(axis=0)), 1)
        self.matrix, self.right = matrix / self.scale[:, :, None], (right / self.scale).T.copy()
        self.barred = np.where(usable, 0, np.inf)
        self.basis = np.full((rows, count), -1)
        self.tableau = np.zeros((rows + 1, rows + 1, count))
        self.tableau[range(rows), range(rows)], self.tableau[:-1, -1] = 1, self.right
        self.feasible, self.rays = np.ones(count, dtype=bool), np.zeros((count, rows))
        # Rows are taken as divided by their common factors, which then scale the right side alone.
        factors = np.maximum(np.gcd.reduce(matrix.astype(np.int64), axis=2), 1)
        sizes = np.log(self.scale / factors).sum(axis=1)
        sizes = np.exp(np.where(sizes < 300, sizes, -np.inf)) * np.lcm.reduce(factors, axis=1)
        self.volumes = np.broadcast_to(sizes, count).copy()
        self.is_fixed = matrix.shape == (1, rows, rows) and self._take_all_columns()

    def _take_all_columns(self) -> bool:
        """A square matrix is the only basis, so that no pivot is ever needed."""
        with suppress(np.linalg.LinAlgError):
            inverse = np.linalg.inv(self.matrix[0])
            if np.abs(inverse).max() < 1e5 and (inverse @ self.right).min() > -_FEASIBLE:
                self.tableau[:-1, :-1] = inverse[:, :, None]
                self.basis[:] = np.arange(len(inverse))[:, None]
                self.volumes *= np.linalg.det(self.matrix[0])
                return True
        return False

    def values(self) -> Floats:
        values: Floats = np.einsum("ijb,jb->bi", self.tableau[:-1, :-1], self.right)
        return values

    def multipliers(self, costs: Floats) -> Floats:
        """`costs` is (programs, columns), or (1, columns) if all share them."""
        basic = costs[np.arange(len(costs)), self.basis] * (self.basis >= 0)
        multipliers: Floats = np.einsum("ib,ijb->jb", basic, self.tableau[:-1, :-1])
        return multipliers

    def start(self, costs: Floats) -> None:
        """Find feasible bases by the dual method, which also makes them cheap at these costs.

        Where there is none, `rays` has the proof: a y with y·A <= 0 < y·b.
        """
        if self.is_fixed:
            return
        # With positive costs the artificial basis is dual feasible. The noise breaks ties.
        costs = (costs - costs.min()) / (np.ptp(costs) + 1e-9) + 1
        costs += 1e-4 * np.sin(np.arange(costs.shape[1]) ** 2)
        live = _Live(self, costs, np.arange(len(self.feasible)))
        for _ in range(40 * len(self.basis) + 100):
            values = live.tableau[:-1, -1]
            faults = np.where(live.basis < 0, np.abs(values), -values)
            leaving = faults.argmax(axis=0)
            row = live.tableau[leaving, :-1, live.each]
            row *= np.sign(values[leaving, live.each])[:, None]
            gains, reduced = live.times_matrix(row), live.reduced_costs()
            ratios = np.where(gains > _PIVOT, (reduced + 1e-7) / np.maximum(gains, _PIVOT), np.inf)
            entering = ratios.argmin(axis=1)
            going = faults[leaving, live.each] > _FEASIBLE
            if (stuck := going & (ratios[live.each, entering] == np.inf)).any():
                self.feasible[live.programs[stuck]] = False
                self.rays[live.programs[stuck]] = row[stuck]
                going &= ~stuck
            if not going.any():
                break
            live.pivot(going, entering, leaving, live.column(entering, reduced))
        else:
            self.feasible[live.programs[going]] = False
        live.save()

    def minimise(self, costs: Floats, chosen: Flags) -> None:
        """The primal method in the chosen programs, each from its last basis."""
        if self.is_fixed or not len(programs := (chosen & self.feasible).nonzero()[0]):
            return
        self.tableau[-1, :-1] = -self.multipliers(costs)
        live, rows = _Live(self, costs, programs), len(self.basis)
        tolerance = -1e-12 * (1 + np.abs(costs).max()) * (1 + np.abs(self.tableau[-1, :-1]).max(0))
        has_artificials = self.basis.min() < 0
        for step in range(40 * rows + 100):
            reduced, least = live.reduced_costs(), tolerance[live.programs]
            # Late on, take the first improving column: that breaks cycles.
            entering = (reduced if step < 10 * rows else reduced >= least[:, None]).argmin(axis=1)
            going = reduced[live.each, entering] < least
            if not np.count_nonzero(going):
                break
            column = live.column(entering, reduced)
            change = column[:-1]
            ratios = (np.maximum(live.tableau[:-1, -1], 0) + 1e-14) / np.maximum(change, _PIVOT)
            ratios[change <= _PIVOT] = np.inf
            if has_artificials:
                ratios[(live.basis < 0) & (np.abs(change) > _PIVOT)] = -1
            leaving = ratios.argmin(axis=0)
            # Only rounding can leave a column with no pivot. Such a program stays as it is.
            live.pivot(going & (ratios[leaving, live.each] < np.inf), entering, leaving, column)
        live.save()


class _Live:
    """A working copy of some programs of a stack, from which finished ones go in batches."""

    def __init__(self, stack: Stack, costs: Floats, programs: Indices) -> None:
        self.stack, self.programs, self.each = stack, programs, np.arange(len(programs))
        self.tableau, self.basis, self.volumes = stack.tableau, stack.basis, stack.volumes
        self.matrix, self.costs = stack.matrix, costs + stack.barred
        if len(programs) < len(stack.feasible):
            self._keep(programs, programs)

    def _keep(self, places: Indices, programs: Indices) -> None:
        self.programs, self.each = programs, self.each[: len(places)]
        self.tableau, self.basis = self.tableau.take(places, 2), self.basis.take(places, 1)
        self.costs, self.volumes = self.costs[places], self.volumes[places]
        self.matrix = self.matrix if len(self.matrix) == 1 else self.matrix[places]

    def save(self) -> None:
        stack, programs = self.stack, self.programs
        if self.tableau is not stack.tableau:
            stack.tableau[:, :, programs], stack.basis[:, programs] = self.tableau, self.basis
            stack.volumes[programs] = self.volumes

    def times_matrix(self, rows: Floats) -> Floats:
        matrix = self.matrix
        product: Floats = rows @ matrix[0] if len(matrix) == 1 else (rows[:, None] @ matrix)[:, 0]
        return product

    def reduced_costs(self) -> Floats:
        reduced = self.times_matrix(self.tableau[-1, :-1].T)
        reduced += self.costs
        return reduced

    def column(self, entering: Indices, reduced: Floats) -> Floats:
        """The entering column in the terms of the basis, above its reduced cost."""
        if len(self.matrix) == 1:
            entries = self.matrix[0].take(entering, 1)
        else:
            entries = self.matrix[self.each, :, entering].T
        column: Floats = np.einsum("ijb,jb->ib", self.tableau[:, :-1], entries)
        column[-1] = reduced[self.each, entering]
        return column

    def pivot(self, going: Flags, entering: Indices, leaving: Indices, column: Floats) -> None:
        self.stack.deadline.check()
        places = going.nonzero()[0]
        if (len(going) - len(places)) * (len(column) ** 2 + self.costs.shape[1]) > 6000 and (
            0 < 4 * len(places) < 3 * len(going)
        ):
            self.save()
            self._keep(places, self.programs[places])
            going, entering, leaving = going[places], entering[places], leaving[places]
            column, places = column.take(places, 1), self.each
        pivots = np.where(going, column[leaving, self.each], 1)
        column[leaving, self.each] -= 1
        column = np.where(going, column, 0) / pivots
        self.tableau -= column[:, None] * self.tableau[leaving, :, self.each].T.copy()
        self.volumes *= pivots
        self.basis[leaving[places], places] = entering[places]
