"""For every inner term at once, the cheapest simplex of outer terms around it.

Given a logarithmic dual y_α for each outer term, that is the linear program
min Σ λ_α y_α subject to Σ λ_α α = β, Σ λ_α = 1, λ >= 0, whose vertices are the circuits at β.
There are thousands of these, tiny and solved many times over, so a call to a solver for each would
cost far more than the arithmetic. They are stacked, and the simplex method pivots in all together,
each starting from its last basis.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sonccert.deadline import Deadline
from sonccert.solvers.arrays import Flags, Floats, Indices
from sonccert.solvers.threads import use_one_thread

_PIVOT = 1e-9
_ZERO = 1e-11
_STACK_ENTRIES = 4_000_000


@dataclass(frozen=True)
class Simplices:
    """One simplex a row: the inner term it surrounds, its outer terms, and their weights λ.

    Rows are padded with the weight 0.
    """

    inner: Indices
    outer: Indices
    weights: Floats

    def __getitem__(self, rows: Indices | Flags) -> "Simplices":
        return Simplices(self.inner[rows], self.outer[rows], self.weights[rows])

    def __len__(self) -> int:
        return len(self.inner)

    def __add__(self, other: "Simplices") -> "Simplices":
        return Simplices(
            np.concatenate([self.inner, other.inner]),
            np.concatenate([self.outer, other.outer]),
            np.concatenate([self.weights, other.weights]),
        )

    @cached_property
    def entries(self) -> tuple[Indices, Indices, Floats]:
        """The row, the outer term and the weight, for each weight that is not 0."""
        rows, places = np.nonzero(self.weights)
        return rows, self.outer[rows, places], self.weights[rows, places]

    def costs(self, duals: Floats) -> Floats:
        costs: Floats = np.einsum("ij,ij->i", self.weights, duals[self.outer])
        return costs

    def members(self, row: int) -> list[int]:
        return sorted(self.outer[row, self.weights[row] > 0].tolist())


class _Stack:
    """Programs of one shape. A negative entry of `basis` is an artificial variable."""

    def __init__(self, terms: Indices, axes: Indices, matrix: Floats, right: Floats) -> None:
        """`matrix` is (programs, rows, columns), or (1, rows, columns) if all share it."""
        self.terms, self.axes = terms, axes
        self.scale = np.maximum(matrix.max(axis=2), right.max(axis=0))
        self.matrix = matrix / self.scale[:, :, None]
        self.right = right / self.scale
        count, rows = right.shape
        self.basis = np.full((count, rows), -1)
        self.inverse = np.tile(np.eye(rows), (count, 1, 1))

    def values(self) -> Floats:
        values: Floats = np.einsum("bij,bj->bi", self.inverse, self.right)
        return values

    def multipliers(self, costs: Floats, artificial: float, live: Indices) -> Floats:
        basis = self.basis[live]
        basic = np.where(basis < 0, artificial, costs[live[:, None], basis])
        multipliers: Floats = (basic[:, None, :] @ self.inverse[live])[:, 0]
        return multipliers

    def minimise(self, costs: Floats, artificial: float, live: Indices, deadline: Deadline) -> None:
        rows = self.basis.shape[1]
        shared = len(self.matrix) == 1
        tolerance = 1e-12 * (1 + np.abs(costs[np.isfinite(costs)]).max(initial=0))
        values = self.values()
        for step in range(40 * rows + 100):
            deadline.check()
            row = self.multipliers(costs, artificial, live)
            paid = row @ self.matrix[0] if shared else (row[:, None] @ self.matrix[live])[:, 0]
            reduced = costs[live] - paid
            improving = reduced < -tolerance * (1 + np.abs(row).max(axis=1, keepdims=True))
            # Late on, take the first improving column: that breaks cycles.
            entering = reduced.argmin(axis=1) if step < 10 * rows else improving.argmax(axis=1)
            unfinished = improving.any(axis=1)
            live, entering = live[unfinished], entering[unfinished]
            if not len(live):
                return
            each = np.arange(len(live))
            inverse = self.inverse[live]
            column = self.matrix[0 if shared else live, :, entering]
            change = (inverse @ column[:, :, None])[:, :, 0]
            ratios = (np.maximum(values[live], 0) + 1e-14) / np.maximum(change, _PIVOT)
            ratios[change <= _PIVOT] = np.inf
            if not artificial:
                ratios[(self.basis[live] < 0) & (np.abs(change) > _PIVOT)] = -1
            leaving = ratios.argmin(axis=1)
            pivot = change[each, leaving]
            # Only rounding can leave a column with no pivot. Such a program stays as it is.
            if not (sound := np.abs(pivot) > _PIVOT).all():
                live, entering, leaving = live[sound], entering[sound], leaving[sound]
                inverse, change, pivot = inverse[sound], change[sound], pivot[sound]
                each = np.arange(len(live))
            change[each, leaving] -= 1
            change /= pivot[:, None]
            inverse -= change[:, :, None] * inverse[each, leaving][:, None, :]
            self.inverse[live] = inverse
            values[live] -= change * values[live, leaving][:, None]
            self.basis[live, leaving] = entering


class Covers:
    """The programs for the inner exponents. `covered` tells which lie in the outer ones' hull."""

    def __init__(self, outer: Floats, inner: Floats, deadline: Deadline) -> None:
        use_one_thread()
        self.outer, self.inner, self.deadline = outer, inner, deadline
        self._stacks: list[tuple[Indices, _Stack]] = []
        self.covered = np.zeros(len(inner), dtype=bool)
        self._width = 1
        for programs, stack in self._stack_up():
            stack.minimise(
                np.where(stack.terms < 0, np.inf, 0), 1, np.arange(len(programs)), deadline
            )
            self.covered[programs] = (stack.values() * (stack.basis < 0)).sum(axis=1) < 1e-10
            self._stacks.append((programs, stack))
            self._width = max(self._width, stack.basis.shape[1])

    def _stack_up(self) -> list[tuple[Indices, _Stack]]:
        """An inner term can use only the outer terms that have no variable which it lacks."""
        outer, inner = self.outer, self.inner
        usable = (inner == 0).astype(np.float32) @ (outer.T > 0).astype(np.float32) == 0
        sizes = (inner > 0).sum(axis=1)
        axes = np.flatnonzero(inner.any(axis=0))
        shared = len(axes) <= 6 + 1.5 * sizes.mean()
        # The last coordinate is the 1 of the equation Σ λ = 1.
        outer = np.column_stack([outer, np.ones(len(outer))])
        inner = np.column_stack([inner, np.ones(len(inner))])
        stacks = []
        for size in [len(axes)] if shared else np.unique(sizes).tolist():
            group = np.flatnonzero(shared | (sizes == size))
            width = len(outer) if shared else max(1, usable[group].sum(axis=1).max())
            entries = len(group) * (size + 1) * (size + 1 + width)
            for programs in np.array_split(group, min(len(group), 1 + entries // _STACK_ENTRIES)):
                if shared:
                    rows = np.tile(np.append(axes, -1), (len(programs), 1))
                    terms = np.tile(np.arange(len(outer)), (len(programs), 1))
                    matrix = outer.T[rows[0]][None]
                else:
                    rows = np.nonzero(inner[programs])[1].reshape(len(programs), -1)
                    terms = np.argsort(~usable[programs], axis=1, kind="stable")[:, :width]
                    matrix = outer[terms[:, None, :], rows[:, :, None]]
                terms = np.where(usable[programs[:, None], terms], terms, -1)
                stacks.append(
                    (programs, _Stack(terms, rows, matrix, inner[programs[:, None], rows]))
                )
        return stacks

    def cheapest(self, duals: Floats) -> Simplices:
        """The cheapest simplex for each inner term; all weights are 0 where it is not covered."""
        count = len(self.inner)
        outer = np.zeros((count, self._width), dtype=np.intp)
        weights = np.zeros((count, self._width))
        for programs, stack in self._stacks:
            covered = self.covered[programs]
            costs = np.where(stack.terms < 0, np.inf, duals[stack.terms])
            stack.minimise(costs, 0, np.flatnonzero(covered), self.deadline)
            values = stack.values()
            used = (values > _ZERO) & (stack.basis >= 0) & covered[:, None]
            rows = values.shape[1]
            outer[programs, :rows] = np.take_along_axis(stack.terms, stack.basis, axis=1) * used
            weights[programs, :rows] = values * used
        return Simplices(
            np.arange(count), outer, weights / np.maximum(weights.sum(1), 0.5)[:, None]
        )

    def slopes(self, duals: Floats) -> Floats:
        """For each inner β, a τ with y_α >= cost(β) + τ·(α - β) for all α: the multipliers.

        Where β is not covered, a τ with τ·α < τ·β for all α.
        """
        costs = self.cheapest(duals).costs(duals)
        slopes = np.zeros((len(self.inner), self.inner.shape[1] + 1))
        for programs, stack in self._stacks:
            each = np.arange(len(programs))
            multipliers = np.where(
                self.covered[programs, None],
                stack.multipliers(duals[stack.terms], 0, each),
                stack.multipliers(np.zeros(stack.terms.shape), 1, each),
            )
            slopes[programs[:, None], stack.axes] = multipliers / stack.scale
        # The variables that β lacks must be small enough to silence the terms that have them.
        absent = self.inner == 0
        slopes = slopes[:, :-1] * ~absent
        heights = slopes @ self.outer.T - (slopes * self.inner).sum(axis=1, keepdims=True)
        excess = heights + np.where(self.covered[:, None], costs[:, None] - duals, 1)
        degrees = absent @ self.outer.T
        drop = np.where(degrees > 0, excess / np.maximum(degrees, 1), 0).max(axis=1, initial=0)
        result: Floats = slopes - absent * drop[:, None]
        return result
