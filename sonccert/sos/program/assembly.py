"""The linear equations of Σ weight·σ + Σ number·polynomial = target, one for each monomial.

With a group of permutations of the variables, each term stands for the sum of its images. Then
there is one equation for each orbit of monomials, and one block for each orbit of weights.
"""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq, fmpz_mat
from numpy.typing import NDArray

from sonccert.algebra.rounding import power_of_two
from sonccert.algebra.signomials import Monomial, Signomial, times
from sonccert.deadline import Deadline
from sonccert.kernel.polynomial import Exponent
from sonccert.kernel.rationals import to_fmpq
from sonccert.solvers.arrays import Flags, Floats, Indices

# Python's integers, of any size.
Integers = NDArray[np.object_]
# A polynomial, as its coefficients by the number of their equation.
Column = dict[int, fmpq]


@dataclass(frozen=True, eq=False)
class Block:
    """`weight` times a sum of squares of polynomials in `monomials`.

    With no target, a solution must use at least one `required` block. `label` is the caller's.
    """

    weight: Signomial
    monomials: tuple[Monomial, ...] = ((),)
    required: bool = False
    label: Any = None

    def keeping(self, flags: Iterable[object]) -> "Block":
        """With only the monomials whose flags are true."""
        return replace(self, monomials=tuple(itertools.compress(self.monomials, flags)))


@dataclass(frozen=True)
class Term:
    """coefficient · weight · (vector · monomials)²"""

    block: Block
    coefficient: Fraction
    vector: tuple[int, ...]

    @property
    def root(self) -> dict[Monomial, int]:
        return {m: x for m, x in zip(self.block.monomials, self.vector, strict=True) if x}

    def dense_root(self, count: int) -> dict[Exponent, int]:
        return {dense_exponent(m, count): x for m, x in self.root.items()}


@dataclass(frozen=True)
class ExactSum:
    """The terms of a solution, and a number for each free polynomial."""

    terms: list[Term]
    numbers: list[Fraction]


class Placement:
    """Where a block stands: term t of its weight, times monomials i and j, is in `rows[t, i, j]`.

    `values` are the weight's coefficients over `size`, a power of two near the greatest of them.
    """

    def __init__(self, block: Block, rows: Indices) -> None:
        self.block, self.rows = block, rows
        ratios = [c.as_integer_ratio() for c in block.weight.values()]
        self._denominator = math.lcm(*(bottom for _, bottom in ratios))
        self._whole = [top * (self._denominator // bottom) for top, bottom in ratios]
        greatest = max(map(abs, self._whole), default=self._denominator)
        self.size = power_of_two(Fraction(greatest, self._denominator))
        top, bottom = (self.size * self._denominator).as_integer_ratio()
        self.values: Floats = np.array([x * bottom / top for x in self._whole])

    def exact(self, entries: Iterable[tuple[int, int, int]], factor: Fraction | int = 1) -> Column:
        """factor · weight · Σ x·m_i·m_j, for the entries (i, j, x)."""
        sums: dict[int, int] = {}
        for i, j, x in entries:
            for row, c in zip(self.rows[:, i, j].tolist(), self._whole, strict=True):
                sums[row] = sums.get(row, 0) + c * x
        scale = to_fmpq(factor) / self._denominator
        return {row: scale * x for row, x in sums.items() if x}

    def squares(self, vectors: Sequence[Sequence[int]], coefficient: Fraction | int) -> Column:
        """coefficient · weight · Σ (vector · monomials)²"""
        used = [i for i, entries in enumerate(zip(*vectors, strict=True)) if any(entries)]
        factor = fmpz_mat([[vector[i] for i in used] for vector in vectors])
        gram = (factor.transpose() * factor).tolist()
        pairs = itertools.combinations_with_replacement(enumerate(used), 2)
        entries = ((i, j, int(gram[a][b]) * (1 + (i != j))) for (a, i), (b, j) in pairs)
        return self.exact(entries, coefficient)

    def keep(self, monomials: Flags) -> None:
        if not monomials.all():
            self.block = self.block.keeping(monomials)
            self.rows = self.rows[:, monomials][:, :, monomials]


class SquaresProgram:
    """The `free` polynomials may be multiplied by any numbers: unknowns, or multiples of equations.

    `group` lists each permutation as the images of the variables' places. With `prune`, monomials
    that no square can use are left out of the blocks.
    """

    def __init__(
        self,
        blocks: Sequence[Block],
        deadline: Deadline,
        *,
        free: Sequence[Signomial] = (),
        target: Signomial | None = None,
        group: Sequence[Sequence[int]] | None = None,
        prune: bool = True,
    ) -> None:
        everything = [*blocks, *map(Block, free), Block(target or {})]
        placements, count = _placed(everything, group, deadline)
        self.squares = placements[: len(blocks)]
        *self.free, self.target = others = placements[len(blocks) :]
        if prune and blocks:
            _prune(self.squares, _reached(others, count), deadline)
            self.squares = [place for place in self.squares if place.block.monomials]
        used = _reached(self.squares + others, count)
        renumbered = np.cumsum(used) - 1
        for place in self.squares + others:
            place.rows = renumbered[place.rows]
        self.count = int(used.sum())
        self.blocks = [place.block for place in self.squares]
        self._places = dict(zip(self.blocks, self.squares, strict=True))

    @cached_property
    def monomials(self) -> list[Monomial]:
        """The monomial of each equation, or one from its orbit."""
        found: dict[int, Monomial] = {}
        for place in (self.target, *self.free, *self.squares):
            terms, basis = list(place.block.weight), place.block.monomials
            rows, firsts = np.unique(place.rows, return_index=True)
            for row, first in zip(rows.tolist(), firsts.tolist(), strict=True):
                if row not in found:
                    term, entry = divmod(first, len(basis) ** 2)
                    i, j = divmod(entry, len(basis))
                    found[row] = times(terms[term], times(basis[i], basis[j]))
        return [found[row] for row in range(self.count)]

    def floats(self, place: Placement) -> Floats:
        """What a free polynomial, or the target, adds to each equation, over its size."""
        return np.asarray(np.bincount(place.rows.ravel(), place.values, self.count), float)

    def total(self, terms: Iterable[Term], numbers: Sequence[Fraction] = ()) -> Column:
        """The exact sum of the terms, and of the free polynomials times the numbers."""
        alike: dict[tuple[Block, Fraction], list[tuple[int, ...]]] = {}
        for term in terms:
            alike.setdefault((term.block, term.coefficient), []).append(term.vector)
        parts = [self._places[block].squares(vectors, c) for (block, c), vectors in alike.items()]
        parts += [polynomial_column(p, x) for p, x in zip(self.free, numbers, strict=False) if x]
        return parts[0] if len(parts) == 1 else column_sum(parts)


def sparse_monomial(exponent: Iterable[int]) -> Monomial:
    return tuple((i, k) for i, k in enumerate(exponent) if k)


def dense_exponent(monomial: Monomial, count: int) -> Exponent:
    powers = dict(monomial)
    return tuple(int(powers.get(i, 0)) for i in range(count))


def polynomial_column(place: Placement, factor: Fraction | int = 1) -> Column:
    """A multiple of a free polynomial, or of the target."""
    return place.exact([(0, 0, 1)], factor)


def column_sum(columns: Iterable[Mapping[int, fmpq]]) -> Column:
    total: Column = {}
    for column in columns:
        for row, x in column.items():
            total[row] = total[row] + x if row in total else x
    return {row: x for row, x in total.items() if x}


def _placed(
    blocks: Sequence[Block], group: Sequence[Sequence[int]] | None, deadline: Deadline
) -> tuple[list[Placement], int]:
    """The blocks' places, and the number of equations.

    A monomial's hash is linear in its exponents, so that products need not be formed. An orbit's is
    the least among its members. A collision can only lose a proof.
    """
    numbers: dict[Monomial, int] = {}
    numbered = [
        [[numbers.setdefault(m, len(numbers)) for m in part] for part in (b.weight, b.monomials)]
        for b in blocks
    ]
    factors = [(number, i, k) for m, number in numbers.items() for i, k in m]
    owners, variables, powers = np.array(factors, np.int64).reshape(-1, 3).T
    images = np.array(group or [range(variables.max(initial=0) + 1)], np.intp).T
    of_variables = np.random.default_rng(0).integers(2**63, size=len(images))[images]
    hashes = np.zeros((len(numbers), images.shape[1]), np.uint64)
    np.add.at(hashes, owners, (of_variables[variables] * powers[:, None]).astype(np.uint64))
    codes = []
    for weight, monomials in numbered:
        deadline.check()
        own = hashes[monomials]
        codes.append((hashes[weight][:, None, None] + own[:, None] + own).min(axis=-1))
    known = np.unique(np.concatenate([code.ravel() for code in codes]))
    rows = (np.searchsorted(known, code) for code in codes)
    return list(map(Placement, blocks, rows)), len(known)


def _reached(places: Iterable[Placement], count: int) -> Flags:
    reached = np.zeros(count, bool)
    for place in places:
        reached[place.rows] = True
    return reached


def _prune(places: Sequence[Placement], free: Flags, deadline: Deadline) -> None:
    """Keep the monomials that squares can use: Newton's polytope, for any weights.

    If only diagonal entries of one sign reach an equation, and nothing `free`, they are all 0.
    """
    starts = np.cumsum([0] + [len(place.block.monomials) for place in places])
    parts = []
    for start, place in zip(starts, places, strict=False):
        term, i, j = np.indices(place.rows.shape).reshape(3, -1)
        parts.append(np.stack([place.rows.ravel(), start + i, start + j, place.values[term] > 0]))
    row, left, right, positive = np.concatenate(parts, axis=1)
    alive = np.ones(starts[-1], bool)
    raises, lowers = (left != right) | (positive == 1), (left != right) | (positive == 0)
    while True:
        deadline.check()
        up, down = free.copy(), free.copy()
        up[row[raises]] = down[row[lowers]] = True
        lost = left[~(up & down)[row]]
        if not lost.size:
            break
        alive[lost] = False
        present = alive[left] & alive[right]
        row, left, right, raises, lowers = (x[present] for x in (row, left, right, raises, lowers))
    for place, kept in zip(places, np.split(alive, starts[1:-1]), strict=True):
        place.keep(kept)
