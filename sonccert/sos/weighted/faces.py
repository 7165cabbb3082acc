"""Facial reduction: the subspace in which each block's squares must lie, as short integer vectors.

Known zeros give the first cut, exactly. Further cuts are read off singular Gram matrices.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Protocol

import numpy as np
from flint import fmpq_mpoly, fmpq_poly, fmpz_mat

from sonccert.algebra.rounding import primitive
from sonccert.kernel.polynomial import Exponent
from sonccert.kernel.rationals import to_fraction
from sonccert.solvers.arrays import Floats
from sonccert.sos.weighted.program import Block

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
        self._known: dict[Exponent, fmpq_poly] = {(0,) * len(coordinates): fmpq_poly([1])}

    def monomial(self, exponent: Exponent) -> fmpq_poly:
        if exponent not in self._known:
            i = max(range(len(exponent)), key=exponent.__getitem__)
            half = (exponent[i] + 1) // 2
            lower = self.monomial((*exponent[:i], exponent[i] - half, *exponent[i + 1 :]))
            self._known[exponent] = lower * self.coordinates[i] ** half % self.modulus
        return self._known[exponent]

    def vanishes(self, p: fmpq_mpoly) -> bool:
        return not sum((self.monomial(tuple(map(int, e))) * c for e, c in p.terms()), fmpq_poly())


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


def kernel(rows: Sequence[Sequence[int]], width: int) -> Floats:
    """A reduced basis of the integer vectors that are orthogonal to the rows."""
    if not rows:
        return np.eye(width)
    rank = fmpz_mat(rows).rank()
    heavy = 1 << (20 + rank * max(abs(x) for row in rows for x in row).bit_length())
    reduced = _reduced([[heavy * row[i] for row in rows] for i in range(width)])
    found = [row[:width] for row in reduced if not any(row[width:])]
    # Longer ones would not be exact as floats.
    short = [row for row in found if max(map(abs, row)) < 2**40]
    return np.array(short, float).reshape(len(short), width)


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


def smaller_face(gram: Floats) -> Floats | None:
    """Integer vectors for the range of a Gram matrix whose entries are about 1, if it is singular.

    If its kernel is irrational they span less, as the rational solutions do.
    """
    values, vectors = np.linalg.eigh(gram)
    values = np.maximum(values, 1e-14)
    size = len(values)
    if values[-1] < 1e-7:
        return np.zeros((0, size))
    for cut in range(size - 1, 0, -1):
        if values[cut - 1] < 1e-5 and values[cut] > 100 * values[cut - 1]:
            jump, across = _nearly_orthogonal(vectors[:, cut:])
            if len(across) == cut and jump > _JUMP**2:
                return kernel(across, size)
            other, along = _nearly_orthogonal(vectors[:, :cut])
            if along and (len(across) < cut or other > jump):
                return np.array(along, float)
            if across:
                return kernel(across, size)
    return np.zeros((0, size)) if size == 1 and values[0] < 1e-5 else None


def shortened(basis: Floats) -> Floats:
    """A reduced basis of the same lattice."""
    if len(basis) < 2:
        return basis
    rows = fmpz_mat([list(map(int, row)) for row in basis]).lll().tolist()
    return np.array([list(map(int, row)) for row in rows], float)


def binomials(rows: Sequence[Sequence[int]], width: int) -> Floats:
    """The monomials and binomials that are orthogonal to the rows, with both signs if both are."""
    classes: dict[tuple[int, ...], list[tuple[int, Fraction]]] = {}
    for i in range(width):
        column = [row[i] for row in rows]
        size = math.gcd(*column) * (1 if next(filter(None, column), 1) > 0 else -1) or 1
        classes.setdefault(tuple(x // size for x in column), []).append((i, Fraction(size)))
    found: list[dict[int, int]] = []
    for direction, members in classes.items():
        for k, (i, own) in enumerate(members):
            ratios = [(j, own / other) for j, other in members[:k]]
            found += [{i: r.denominator, j: -r.numerator} for j, r in ratios]
            if not any(direction):
                found += [{i: 1}, *({i: 1, j: 1} for j, _ in ratios)]
    vectors = np.zeros((len(found), width))
    for row, entries in zip(vectors, found, strict=True):
        if max(map(abs, entries.values())) < 2**40:
            row[list(entries)] = list(entries.values())
    return vectors
