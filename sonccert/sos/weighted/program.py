"""The linear equations of Σ weight·square + Σ number·free = 0, summed over a group.

Each term stands for the sum of its images under a group of permutations of the variables. So there
is one equation for each orbit of monomials, and one block for each orbit of weights.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat, fmpq_mpoly
from numpy.typing import NDArray

from sonccert.algebra.linear import echelon
from sonccert.deadline import Deadline
from sonccert.kernel.polynomial import Exponent
from sonccert.kernel.rationals import to_fmpq, to_fraction
from sonccert.solvers.arrays import Flags, Floats, Indices

Codes = NDArray[np.uint64]


@dataclass(frozen=True)
class Block:
    """`weight` times squares of polynomials in `monomials`.

    A solution must use at least one `required` block. `label` is the caller's.
    """

    weight: fmpq_mpoly
    monomials: tuple[Exponent, ...]
    required: bool = False
    label: Any = None


@dataclass(frozen=True)
class Term:
    """coefficient · weight · (vector · monomials)²"""

    block: Block
    coefficient: Fraction
    vector: tuple[int, ...]

    @cached_property
    def root(self) -> fmpq_mpoly:
        terms = zip(self.block.monomials, self.vector, strict=True)
        return self.block.weight.context().from_dict({e: c for e, c in terms if c})

    @property
    def polynomial(self) -> fmpq_mpoly:
        return self.block.weight * self.root**2 * to_fmpq(self.coefficient)


@dataclass(frozen=True)
class Solution:
    """The terms, and a number for each free polynomial."""

    terms: list[Term]
    numbers: list[Fraction]


class Program:
    """`group` lists each permutation as the images of the variables' places."""

    def __init__(
        self,
        blocks: Sequence[Block],
        free: Sequence[fmpq_mpoly],
        group: Sequence[Sequence[int]],
        deadline: Deadline,
    ) -> None:
        # An orbit's code is the least hash among its exponents. A collision can only lose a proof.
        generator = np.random.default_rng(0)
        self._hashes = generator.integers(2**63, size=len(group[0]), dtype=np.uint64)[
            np.array(group, np.intp).T
        ]
        self.free = free
        entries = [self._entries(block.weight, block.monomials) for block in blocks]
        frees = [self._entries(p, None) for p in free]
        codes = np.unique(np.concatenate([c.ravel() for c, _, _ in entries + frees]))
        deadline.check()
        places = [(np.searchsorted(codes, c), values) for c, values, _ in entries]
        free_matrix = np.zeros((len(codes), len(free)))
        for column, (c, values, _) in enumerate(frees):
            np.add.at(free_matrix[:, column], np.searchsorted(codes, c.ravel()), values)
        alive = _usable(places, np.count_nonzero(free_matrix, axis=1) > 0, deadline)
        kept = [b for b, flags in enumerate(alive) if flags.any()]
        self.blocks = [_restricted(blocks[b], alive[b]) for b in kept]
        # Each weight is divided by its greatest coefficient.
        self.scales = [entries[b][2] for b in kept]
        places = [(places[b][0][:, alive[b]][:, :, alive[b]], places[b][1]) for b in kept]
        used: Flags = np.count_nonzero(free_matrix, axis=1) > 0
        for rows, _ in places:
            used[rows] = True
        renumbered = np.cumsum(used) - 1
        self._places = [(renumbered[rows], values) for rows, values in places]
        self._codes, self._free_matrix = codes[used], free_matrix[used]

    @property
    def size(self) -> int:
        """About the operations that one step of a solver takes."""
        entries = sum(len(block.monomials) ** 2 for block in self.blocks) + len(self.free)
        return len(self._codes) ** 2 * entries

    @cached_property
    def _projection(self) -> Floats | None:
        """Onto the equations that the free polynomials do not touch."""
        if not self.free:
            return None
        vectors, values, _ = np.linalg.svd(self._free_matrix)
        return vectors[:, int((values > 1e-10).sum()) :].T

    def _projected(self, matrix: Floats) -> Floats:
        return matrix if self._projection is None else self._projection @ matrix

    @cached_property
    def tensors(self) -> list[Floats]:
        """For each block, the coefficient of each entry of its Gram matrix in each equation."""
        tensors = []
        for rows, values in self._places:
            n = rows.shape[1]
            flat = rows * n * n + np.arange(n * n).reshape(n, n)
            dense = np.bincount(flat.ravel(), np.repeat(values, n * n), len(self._codes) * n * n)
            projected = self._projected(dense.reshape(-1, n * n).astype(float))
            tensors.append(projected.reshape(len(projected), n, n))
        return tensors

    def _coded(self, exponents: Iterable[Sequence[int]]) -> Codes:
        matrix = np.array([list(map(int, e)) for e in exponents], np.uint64)
        coded: Codes = matrix.reshape(len(matrix), len(self._hashes)) @ self._hashes
        return coded

    def _entries(
        self, weight: fmpq_mpoly, monomials: Sequence[Exponent] | None
    ) -> tuple[Codes, Floats, Fraction]:
        """The orbit of each term of the weight times each two monomials, and those terms' sizes."""
        coefficients = weight.coeffs()
        scale = max(map(abs, coefficients), default=fmpq(1))
        coded = self._coded(weight.monoms())[:, None, None]
        if monomials is not None:
            own = self._coded(monomials)
            coded = coded + own[:, None] + own
        values = np.array([float(c / scale) for c in coefficients])
        return coded.min(axis=-1), values, to_fraction(scale)

    def _exact(self, p: fmpq_mpoly) -> dict[int, fmpq]:
        column: dict[int, fmpq] = {}
        if p:
            codes = self._coded(p.monoms()).min(axis=-1).tolist()
            for code, coefficient in zip(codes, p.coeffs(), strict=True):
                column[code] = column.get(code, fmpq()) + coefficient
        return column

    def column(self, p: fmpq_mpoly) -> Floats:
        """What p adds to each equation."""
        exact = self._exact(p)
        return self._projected(np.array([float(exact.get(c, 0)) for c in self._codes.tolist()]))

    def complete(self, terms: Sequence[Term], fixed: Sequence[Term]) -> Solution | None:
        """The exact solution with new coefficients for `terms`, if none of them is negative."""
        polynomials = [*(term.polynomial for term in terms), *self.free, -total(fixed)]
        columns = list(map(self._exact, polynomials))
        rows = {code: i for i, code in enumerate({code for c in columns for code in c})}
        matrix = fmpq_mat(len(rows), len(columns))
        for j, column in enumerate(columns):
            for code, value in column.items():
                matrix[rows[code], j] = value
        reduced, pivots = echelon(matrix)
        numbers = [Fraction(0)] * len(columns)
        for row, pivot in enumerate(pivots):
            numbers[pivot] = to_fraction(reduced[row, len(columns) - 1])
        if numbers[-1] or any(x < 0 for x in numbers[: len(terms)]):
            return None
        found = [
            replace(term, coefficient=term.coefficient * x)
            for term, x in zip(terms, numbers, strict=False)
            if x
        ]
        return Solution([*fixed, *found], numbers[len(terms) : -1])


def total(terms: Sequence[Term]) -> fmpq_mpoly:
    return sum((term.polynomial for term in terms[1:]), terms[0].polynomial)


def _restricted(block: Block, alive: Flags) -> Block:
    kept = tuple(e for e, flag in zip(block.monomials, alive, strict=True) if flag)
    return replace(block, monomials=kept)


def _usable(
    places: Sequence[tuple[Indices, Floats]], free: Flags, deadline: Deadline
) -> list[Flags]:
    """The monomials that squares can use: Newton's polytope, for any weights.

    If only diagonal entries of one sign reach an equation, they are all 0.
    """
    starts = np.cumsum([0] + [rows.shape[1] for rows, _ in places])
    parts = []
    for start, (rows, values) in zip(starts, places, strict=False):
        term, i, j = np.indices(rows.shape).reshape(3, -1)
        parts.append(np.stack([rows.ravel(), start + i, start + j, values[term] > 0]))
    row, left, right, positive = np.concatenate(parts, axis=1)
    alive = np.ones(starts[-1], bool)
    raises, lowers = (left != right) | (positive == 1), (left != right) | (positive == 0)
    while True:
        deadline.check()
        up, down = free.copy(), free.copy()
        up[row[raises]] = down[row[lowers]] = True
        lost = left[~(up & down)[row]]
        if not lost.size:
            return np.split(alive, starts[1:-1])
        alive[lost] = False
        present = alive[left] & alive[right]
        row, left, right, raises, lowers = (x[present] for x in (row, left, right, raises, lowers))
