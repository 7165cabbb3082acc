"""A positive definite Gram matrix as exact squares with short numbers.

The matrix is L Lᵀ + ε I, nearly. L is rounded, and the exact error is paid for from ε by squares of
binomials (Magron and Safey El Din, *On exact Polya and Putinar's representations*). No exact
elimination takes place, so no number grows.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np

from sonccert.solvers.arrays import Floats


def factor_rows(matrix: Floats, unit: float) -> list[list[int]]:
    """Whole vectors v for which Σ (unit·v)(unit·v)ᵀ is within about `unit` of the matrix.

    Cholesky's method with pivots, so that a matrix of low rank gives few vectors.
    """
    rest, rows = matrix.copy(), []
    for _ in range(len(rest)):
        i = int(rest.diagonal().argmax())
        if rest[i, i] <= unit:
            break
        column = rest[i] / np.sqrt(rest[i, i])
        rest -= np.outer(column, column)
        rest[i] = rest[:, i] = 0
        rows.append([round(x) for x in (column / unit).tolist()])
    return [row for row in rows if any(row)]


def binomials(
    diagonal: Sequence[Fraction], others: Mapping[tuple[int, int], Fraction]
) -> list[tuple[Fraction, dict[int, int]]] | None:
    """Σ d_i b_i² + Σ c_ij b_i b_j as weights times squares, if the diagonal is large enough.

    >>> binomials([Fraction(1), Fraction(2)], {(0, 1): Fraction(-2)})
    [(Fraction(1, 1), {0: 1, 1: -1}), (Fraction(1, 1), {1: 1})]
    """
    if max(short := lacks(diagonal, others), default=0) > 0:
        return None
    squares = [(abs(c) / 2, {i: 1, j: 1 if c > 0 else -1}) for (i, j), c in others.items()]
    return squares + [(-lack, {i: 1}) for i, lack in enumerate(short) if lack]


def lacks(
    diagonal: Sequence[Fraction], others: Mapping[tuple[int, int], Fraction]
) -> list[Fraction]:
    """By how much each d_i is too small for that."""
    short = [-d for d in diagonal]
    for pair, coefficient in others.items():
        for i in pair:
            short[i] += abs(coefficient) / 2
    return short
