"""For every inner term at once, the cheapest simplex of outer terms around it.

Given a logarithmic dual y_α for each outer term, that is the linear program
min Σ λ_α y_α subject to Σ λ_α α = β, Σ λ_α = 1, λ >= 0, whose vertices are the circuits at β.
There are thousands of these, tiny and solved many times over, so a call to a solver for each would
cost far more than the arithmetic. They are stacked, and the simplex method pivots in all together,
each starting from its last basis.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sonccert.deadline import Deadline
from sonccert.solvers.arrays import Flags, Floats, Indices
from sonccert.solvers.threads import use_one_thread
from sonccert.sonc.numerical.stacked_simplex import Stack

_ZERO = 1e-11
# A stack of this size stays in the cache.
_STACK_ENTRIES = 250_000


@dataclass(frozen=True)
class Simplices:
    """One simplex a row: the inner term it surrounds, its outer terms, and their weights λ.

    Rows are padded with the weight 0. But for rounding, each of the `volumes` is an integer, and a
    common denominator of the weights in its row.
    """

    inner: Indices
    outer: Indices
    weights: Floats
    volumes: Floats

    def __getitem__(self, rows: Indices | Flags) -> "Simplices":
        return Simplices(self.inner[rows], self.outer[rows], self.weights[rows], self.volumes[rows])

    def __len__(self) -> int:
        return len(self.inner)

    def __add__(self, other: "Simplices") -> "Simplices":
        return Simplices(
            np.concatenate([self.inner, other.inner]),
            np.concatenate([self.outer, other.outer]),
            np.concatenate([self.weights, other.weights]),
            np.concatenate([self.volumes, other.volumes]),
        )

    @cached_property
    def entries(self) -> tuple[Indices, Indices, Floats]:
        """The row, the outer term and the weight, for each weight that is not 0."""
        rows, places = (self.weights > 0).nonzero()
        return rows, self.outer[rows, places], self.weights[rows, places]

    def costs(self, duals: Floats) -> Floats:
        costs: Floats = np.vecdot(self.weights, duals[self.outer])
        return costs

    def members(self, row: int) -> list[int]:
        return sorted(self.outer[row, self.weights[row] > 0].tolist())


@dataclass(frozen=True)
class _Group:
    """Some inner terms, their programs, and the variables and outer terms that these involve."""

    inner: Indices
    axes: Indices
    outer: Indices
    stack: Stack


class Covers:
    """The programs for the inner exponents. `covered` tells which lie in the outer ones' hull."""

    def __init__(
        self, outer: Floats, inner: Floats, deadline: Deadline, duals: Floats | None = None
    ) -> None:
        """The first bases are cheap at `duals`."""
        use_one_thread()
        self.outer, self.inner = outer, inner
        self.covered = np.zeros(len(inner), dtype=bool)
        self._groups = list(_groups(outer, inner, deadline))
        for group in self._groups:
            group.stack.start((np.zeros(len(outer)) if duals is None else duals)[group.outer])
            self.covered[group.inner] = group.stack.feasible
        self._width = max((group.axes.shape[1] for group in self._groups), default=1)
        self._only: Simplices | None = None

    def cheapest(self, duals: Floats, chosen: Flags | None = None) -> Simplices:
        """The cheapest simplex for each inner term; all weights are 0 where it is not covered.

        Terms that are not `chosen` keep the simplex that they last had.
        """
        if self._only is not None:
            return self._only
        count, chosen = len(self.inner), self.covered if chosen is None else chosen
        outer = np.zeros((count, self._width), dtype=np.intp)
        weights, volumes = np.zeros((count, self._width)), np.zeros(count)
        for group in self._groups:
            stack, rows = group.stack, group.axes.shape[1]
            stack.minimise(duals[group.outer], chosen[group.inner])
            values = stack.values()
            used = (values > _ZERO) & (stack.basis.T >= 0) & stack.feasible[:, None]
            members = group.outer[np.arange(len(group.outer)), stack.basis].T
            outer[group.inner, :rows], weights[group.inner, :rows] = members * used, values * used
            volumes[group.inner] = stack.volumes
        weights /= np.maximum(weights.sum(1), 0.5)[:, None]
        found = Simplices(np.arange(count), outer, weights, volumes)
        self._only = found if all(group.stack.is_fixed for group in self._groups) else None
        return found

    def slopes(self, duals: Floats) -> Floats:
        """For each inner β, a τ with y_α >= cost(β) + τ·(α - β) for all α: the multipliers.

        Where β is not covered, a τ with τ·α < τ·β for all α.
        """
        costs = self.cheapest(duals).costs(duals)
        slopes = np.zeros((len(self.inner), self.inner.shape[1] + 1))
        for group in self._groups:
            stack = group.stack
            found = stack.multipliers(duals[group.outer]).T
            found = np.where(stack.feasible[:, None], found, stack.rays)
            slopes[group.inner[:, None], group.axes] = found / stack.scale
        # The variables that β lacks must be small enough to silence the terms that have them.
        absent = self.inner == 0
        slopes = slopes[:, :-1] * ~absent
        heights = slopes @ self.outer.T - (slopes * self.inner).sum(axis=1, keepdims=True)
        excess = heights + np.where(self.covered[:, None], costs[:, None] - duals, 1)
        degrees = absent @ self.outer.T
        drop = np.where(degrees > 0, excess / np.maximum(degrees, 1), 0).max(axis=1, initial=0)
        result: Floats = slopes - absent * drop[:, None]
        return result


def _usable(outer: Floats, inner: Floats, deadline: Deadline) -> Flags:
    """An inner term can use only the outer terms that have no variable which it lacks."""
    has = (outer.T > 0).astype(np.float32)
    usable = np.empty((len(inner), len(outer)), dtype=bool)
    rows = 1 + _STACK_ENTRIES // max(len(outer), 1)
    for first in range(0, len(inner), rows):
        deadline.check()
        lacks = (inner[first : first + rows] == 0).astype(np.float32)
        usable[first : first + rows] = lacks @ has == 0
    return usable


def _groups(outer: Floats, inner: Floats, deadline: Deadline) -> Iterator[_Group]:
    """The stacks of programs, each on the outer terms that its inner ones can use.

    Where inner terms have most of the variables, those that lack the same ones share a matrix.
    Otherwise each has a small one of its own, and those of one size go together.
    """
    usable = _usable(outer, inner, deadline)
    sizes = (inner > 0).sum(axis=1)
    shared = inner.any(axis=0).sum() <= 6 + 1.5 * sizes.mean()
    # The last coordinate is the 1 of the equation Σ λ = 1.
    outer = np.column_stack([outer, np.ones(len(outer))])
    inner = np.column_stack([inner, np.ones(len(inner))])
    alike = [np.lexsort(inner.T > 0)] if shared else [(sizes == s).nonzero()[0] for s in set(sizes)]
    for terms in alike:
        rows = inner[terms].any(axis=0).sum() if shared else sizes[terms[0]] + 1
        width = len(outer) if shared else max(1, usable[terms].sum(axis=1).max())
        entries = len(terms) * (rows**2 + width * (1 if shared else rows))
        for part in np.array_split(terms, min(len(terms), 1 + entries // _STACK_ENTRIES)):
            deadline.check()
            if shared:
                axes = np.flatnonzero(inner[part].any(axis=0))[None]
                # The first outer term is always taken, so that there is one.
                columns = (usable[part].any(axis=0) | (np.arange(width) == 0)).nonzero()[0][None]
            else:
                axes = inner[part].nonzero()[1].reshape(len(part), -1)
                columns = np.argsort(~usable[part], axis=1, kind="stable")[:, :width]
            matrix, right = outer[columns[:, None], axes[:, :, None]], inner[part[:, None], axes]
            stack = Stack(matrix, right, usable[part[:, None], columns], deadline)
            yield _Group(part, axes, columns, stack)
