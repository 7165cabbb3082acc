"""Facial reduction: the subspace in which each block's squares must lie, as short integer vectors.

Known zeros give the first cut, exactly. Further cuts are read off singular Gram matrices.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Protocol

import numpy as np
from flint import fmpq_poly, fmpz_mat

from sonccert.algebra.linear import null_space
from sonccert.algebra.rounding import primitive
from sonccert.algebra.signomials import Monomial, Signomial
from sonccert.kernel.rationals import to_fmpq, to_fraction
from sonccert.solvers.arrays import Floats
from sonccert.sos.program.assembly import Block, Integers

# How much longer than the vectors that are taken the next one must be, lest they be chance.
_JUMP = 6.0


class Zero(Protocol):
    """A point whose coordinates are polynomials in a root of `modulus`."""

    @property
    def modulus(self) -> fmpq_poly: ...
    @property
    def coordinates(self) -> Sequence[fmpq_poly]: ...


class Values:
    """The values of monomials at a zero whose coordinates are permuted."""

    def __init__(self, modulus: fmpq_poly, coordinates: Sequence[fmpq_poly]) -> None:
        self.modulus, self.coordinates = modulus, coordinates
        self._known: dict[Monomial, fmpq_poly] = {(): fmpq_poly([1])}

    def monomial(self, monomial: Monomial) -> fmpq_poly:
        if monomial not in self._known:
            i, k = monomial[-1]
            half = int(k) // 2
            lower = self.monomial((*monomial[:-1], (i, half)) if half else monomial[:-1])
            self._known[monomial] = lower * self.coordinates[i] ** int(k - half) % self.modulus
        return self._known[monomial]

    def vanishes(self, p: Signomial) -> bool:
        return not sum((self.monomial(m) * to_fmpq(c) for m, c in p.items()), fmpq_poly())


def at_rational(point: Sequence[Fraction]) -> Values:
    return Values(fmpq_poly([0, 1]), [fmpq_poly([to_fmpq(x)]) for x in point])


def orbits(zeros: Sequence[Zero], group: Sequence[Sequence[int]]) -> list[Values]:
    points = {}
    for zero in zeros:
        for places in group:
            coordinates = [zero.coordinates[i] for i in places]
            points[str((zero.modulus, coordinates))] = Values(zero.modulus, coordinates)
    return list(points.values())


def conditions(block: Block, zeros: Sequence[Values]) -> list[tuple[int, ...]]:
    """Where the sum is 0, each term is: a square vanishes at a zero, unless its weight does."""
    rows = []
    for zero in zeros:
        if not zero.vanishes(block.weight):
            values = list(map(zero.monomial, block.monomials))
            for power in range(zero.modulus.degree()):
                rows.append(primitive(to_fraction(value[power]) for value in values))
    return [row for row in dict.fromkeys(rows) if any(row)]


def kernel(rows: Sequence[Sequence[int]], width: int, triangular: bool = False) -> Integers:
    """A reduced basis of the integer vectors that are orthogonal to the rows.

    A `triangular` basis has longer vectors, but each begins at a place of its own. In a large block
    that matters more, for it keeps the equations sparse and triangular too.
    """
    if not rows:
        return np.eye(width, dtype=object)
    if triangular:
        upward = null_space([row[::-1] for row in rows], width)
        found: Sequence[Sequence[int]] = [primitive(vector[::-1]) for vector in upward[::-1]]
    else:
        rank = fmpz_mat(rows).rank()
        heavy = 1 << (20 + rank * max(abs(x) for row in rows for x in row).bit_length())
        reduced = _reduced([[heavy * row[i] for row in rows] for i in range(width)])
        found = [row[:width] for row in reduced if not any(row[width:])]
    return np.array(found, object).reshape(len(found), width)


def _reduced(tails: Sequence[Sequence[int]]) -> list[list[int]]:
    """The LLL basis of the unit vectors, each with its tail."""
    size = len(tails)
    rows = [[int(i == j) for j in range(size)] + list(tail) for i, tail in enumerate(tails)]
    return [list(map(int, row)) for row in fmpz_mat(rows).lll().tolist()]


def _nearly_orthogonal(directions: Floats) -> tuple[float, list[list[int]]]:
    """Integer vectors that seem orthogonal to the columns, and how clearly they stand out."""
    size, count = directions.shape
    best: tuple[float, list[list[int]]] = (0.0, [])
    for scale in (1e3, 1e5, 1e8):
        rows = _reduced(np.rint(directions * scale).astype(np.int64).tolist())
        lengths = [math.hypot(*row) for row in rows]
        for taken in range(1, size - count + 1):
            jump = min(lengths[taken:]) / max(lengths[:taken])
            if jump > _JUMP and (taken, jump) > (len(best[1]), best[0]):
                best = jump, [row[:size] for row in rows[:taken]]
    return best


def smaller_face(gram: Floats, triangular: bool = False) -> Integers | None:
    """Integer vectors for the range of a Gram matrix whose entries are about 1, if it is singular.

    If its kernel is irrational they span less, as the rational solutions do.
    """
    values, vectors = np.linalg.eigh(gram)
    values = np.maximum(values, 1e-14)
    size = len(values)
    if values[-1] < 1e-7:
        return np.zeros((0, size), object)
    for cut in range(size - 1, 0, -1):
        if values[cut - 1] < 1e-5 and values[cut] > 100 * values[cut - 1]:
            jump, across = _nearly_orthogonal(vectors[:, cut:])
            if len(across) == cut and jump > _JUMP**2:
                return kernel(across, size, triangular)
            other, along = _nearly_orthogonal(vectors[:, :cut])
            if along and (len(across) < cut or other > jump):
                return np.array(along, object)
            if across:
                return kernel(across, size, triangular)
    return np.zeros((0, size), object) if size == 1 and values[0] < 1e-5 else None


def shortened(basis: Integers) -> Integers:
    """A reduced basis of the same lattice."""
    if len(basis) < 2:
        return basis
    rows = fmpz_mat([list(map(int, row)) for row in basis]).lll().tolist()
    return np.array([list(map(int, row)) for row in rows], object)
