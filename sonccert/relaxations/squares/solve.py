"""A layout's semidefinite program: the greatest γ for which it gives objective - γ·denominator."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from sonccert.algebra import signomials
from sonccert.algebra.rounding import power_of_two
from sonccert.algebra.signomials import UNIT, Monomial, Signomial, graded, times
from sonccert.deadline import Deadline
from sonccert.relaxations.program import TRIVIAL, Constraint, Program
from sonccert.relaxations.squares.blocks import Block, Layout
from sonccert.solvers.arrays import Floats
from sonccert.solvers.semidefinite import Unknowns, solve_semidefinite, triangle


@dataclass(frozen=True)
class Solution:
    """Each block has a unit, a matrix, and the places on its diagonal that get `margin` more.

    `error` is the largest amount by which a coefficient of the identity is off, on that scale.
    `loss` is what the margin takes from `value`, to first order.
    """

    value: Fraction
    margin: float
    error: float
    loss: float
    blocks: Sequence[tuple[Block, Fraction, Floats, Sequence[int]]]
    multiples: Sequence[tuple[Constraint, Monomial, Fraction]]
    moments: dict[Monomial, float]


def _size(p: Signomial) -> Fraction:
    return power_of_two(max(map(abs, p.values()), default=Fraction(1)))


def _semidefinite_part(matrix: Floats) -> Floats:
    values, axes = np.linalg.eigh(matrix)
    return np.asarray(matrix - (axes * values.clip(max=0)) @ axes.T)


class Equations:
    """One equation for each monomial. Unknowns that they force to be 0 are left out.

    All is scaled to the size 1, and γ is measured from `origin`.
    """

    def __init__(
        self, program: Program, layout: Layout, origin: Fraction, deadline: Deadline
    ) -> None:
        self.origin, self.denominator = origin, program.denominator
        self.target = signomials.combination([(1, program.objective), (-origin, self.denominator)])
        self.scale, self.multiples = _size(self.target), layout.multiples
        self._assemble(layout.blocks, deadline)
        if (smaller := self._pruned(deadline)) is not None:
            self._assemble(smaller, deadline)

    def _assemble(self, blocks: Sequence[Block], deadline: Deadline) -> None:
        """The unknowns are γ, the multiples, the slack under γ's ceiling, and the blocks."""
        self.blocks = sorted(blocks, key=lambda block: len(block.basis) > 1)
        self.places = {m: i for i, m in enumerate({**self.target, **self.denominator})}
        self.fixed = len(self.places)
        entries: list[tuple[int, int, float]] = []
        # For each unknown, the numbers of the two monomials of a basis that it joins.
        self.joins: list[tuple[int, int]] = []

        def column(terms: list[tuple[Monomial, float]], m: Monomial, i: int, j: int) -> None:
            factor = 1 if i == j or j < 0 else 2
            for term, c in terms:
                row = self.places.setdefault(times(term, m), len(self.places))
                entries.append((row, len(self.joins), factor * c))
            self.joins.append((i, j))

        def floats(p: Signomial) -> list[tuple[Monomial, float]]:
            size = _size(p)
            return [(m, float(c / size)) for m, c in p.items()]

        column(floats(self.denominator), (), -2, -1)
        for equation, m in self.multiples:
            column(floats(equation.terms), m, -2, -1)
        column([], (), -2, -1)
        start = 0
        for block in self.blocks:
            deadline.check()
            terms = floats(block.constraint.terms)
            for i, j, m in block.pairs():
                column(terms, m, start + i, start + j)
            start += len(block.basis)
        table = np.array(entries)
        self.rows, self.columns = table[:, :2].astype(np.intp).T
        self.values = table[:, 2]

    def _pruned(self, deadline: Deadline) -> list[Block] | None:
        """Diagonal entries that add up to 0 are 0, and so are their rows and columns."""
        left, right = np.array(self.joins)[self.columns].T
        alive = np.ones(sum(len(block.basis) for block in self.blocks) + 2, bool)
        while True:
            deadline.check()
            live = alive[left] & alive[right]
            can = np.zeros((2, len(self.places)), bool)
            for side, sign in zip(can, (1, -1), strict=True):
                side[self.rows[live & ((left != right) | (sign * self.values > 0))]] = True
            dead = live & ~(can[0] & can[1])[self.rows] & (self.rows >= self.fixed)
            if not dead.any():
                break
            alive[left[dead]] = False
        if alive.all():
            return None
        flags = iter(alive.tolist())
        kept = [tuple(m for m in block.basis if next(flags)) for block in self.blocks]
        return [
            Block(b.constraint, basis) for b, basis in zip(self.blocks, kept, strict=True) if basis
        ]

    @property
    def unit(self) -> Fraction:
        """What the solver's 1 is worth in γ."""
        return self.scale / _size(self.denominator)

    @cached_property
    def _padded(self) -> list[Sequence[int]]:
        """Errors are charged to the plain squares where they can be, and a constant's to γ."""
        plain = (block for block in self.blocks if block.constraint is TRIVIAL)
        covered = {m for block in plain for _, _, m in block.pairs()}
        covered.update(times(max(c.terms, key=graded), m) for c, m in self.multiples)
        padded: list[Sequence[int]] = []
        for block in self.blocks:
            lead = max(block.constraint.terms, key=graded)
            if block.constraint is TRIVIAL:
                padded.append(
                    [i for i, m in enumerate(block.basis) if m or self.denominator != UNIT]
                )
            else:
                spared = all(times(lead, m) in covered for _, _, m in block.pairs())
                padded.append(range(0 if spared else len(block.basis)))
        return padded

    @cached_property
    def _diagonal(self) -> Floats:
        """What a margin of 1 adds to each coefficient."""
        pairs = zip(self.blocks, self._padded, strict=True)
        flags = [i in padded for block, padded in pairs for i in range(len(block.basis))]
        left, right = np.array(self.joins)[self.columns].T
        values = self.values * (left == right) * np.array([*flags, False, False])[left]
        return np.asarray(np.bincount(self.rows, values, len(self.places)), float)

    def cost_of_margin(self, values: Sequence[float] | None) -> float:
        """How fast γ falls as the margin grows, if the bases have these values at the minimum."""
        if values is None:
            return float(self.unit) * sum(len(block.basis) for block in self.blocks)
        at = np.array([signomials.monomial_at(m, values) for m in self.places])
        bottom = abs(signomials.value_at(self.denominator, values))
        return float(self.scale) * max(float(self._diagonal @ at), 1) / max(bottom, 1e-300)

    def solve(self, margin: float, deadline: Deadline) -> Solution | None:
        count = len(self.places)
        right = np.append(-margin * self._diagonal, 1)
        right[: len(self.target)] += [float(c / self.scale) for c in self.target.values()]
        if len(set(self.rows.tolist())) < count:
            return None
        free = 1 + len(self.multiples)
        orders = [len(block.basis) for block in self.blocks]
        unknowns = Unknowns(free, 1 + orders.count(1), [n for n in orders if n > 1])
        # The ceiling keeps the program bounded where the constraints contradict each other.
        rows, columns = np.append(self.rows, [count, count]), np.append(self.columns, [0, free])
        values, cost = np.append(self.values, [1, 1]), np.zeros(len(self.joins))
        cost[0] = -1
        found = solve_semidefinite(cost, (rows, columns, values), right, unknowns, deadline, 1e-11)
        if found is None:
            return None
        scalars = found.numbers[free + 1 :].clip(0)
        blocks = list(map(_semidefinite_part, found.matrices))
        matrices = [*scalars.reshape(-1, 1, 1), *blocks]
        triangles = (block[triangle(len(block))] for block in blocks)
        x = np.concatenate([found.numbers[: free + 1], scalars, *triangles])
        error = float(np.abs(np.bincount(rows, values * x[columns]) - right)[:count].max())
        numbers = (Fraction(y) * self.scale for y in found.numbers[1:free].tolist())
        return Solution(
            self.origin + Fraction(found.numbers[0]) * self.unit,
            margin,
            error,
            margin * float(self.unit) * abs(float(self._diagonal @ found.dual[:count])),
            [
                (block, self.scale / _size(block.constraint.terms), matrix, padded)
                for block, matrix, padded in zip(self.blocks, matrices, self._padded, strict=True)
            ],
            [(c, m, y / _size(c.terms)) for (c, m), y in zip(self.multiples, numbers, strict=True)],
            dict(zip(self.places, itertools.islice((-found.dual).tolist(), count), strict=True)),
        )
