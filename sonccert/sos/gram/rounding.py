"""From a numerical Gram matrix to exact squares.

A small one is rounded, corrected and factored exactly, which gives the fewest squares. The numbers
of an exact factor grow with the order, so a larger one is factored first, and rounded after.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from flint import fmpq, fmpz_mat

from sonccert.algebra.linear import diagonalise
from sonccert.kernel.polynomial import Exponent
from sonccert.kernel.rationals import to_fmpq, to_fraction
from sonccert.solvers.arrays import Floats
from sonccert.sos.dominance import binomials, factor_rows
from sonccert.sos.gram.equations import SMALL_BLOCK, Equations, Gram, combine

Squares = list[tuple[Fraction, dict[Exponent, Fraction]]]

_SHORT_FACTOR = 24


def rounded_squares(equations: Equations, gram: Gram) -> Squares | None:
    matrices = equations.plain(gram)
    squares = _by_dominance(equations, matrices) if equations.order > _SHORT_FACTOR else None
    # Only an exact factor can serve where X is singular, and the rounding happens to hit it.
    for bits in (0, 1, 2, 4, 7, 10, 14, 20, 28, 40) if equations.order <= SMALL_BLOCK else ():
        squares = squares or factored(equations, _rounded(equations, matrices, bits))
    return squares


def _rounded(equations: Equations, matrices: Sequence[Floats], bits: int) -> list[fmpq]:
    sizes = (np.log2(np.maximum(np.abs(np.diag(m)), 1e-100)) for m in matrices)
    units = [2.0 ** np.floor((size - bits) / 2) for size in sizes]
    return [
        to_fmpq(round(matrices[k][i, j] / (unit := units[k][i] * units[k][j])) * Fraction(unit))
        for k, i, j in equations.places
    ]


def factored(equations: Equations, entries: Sequence[fmpq]) -> Squares | None:
    """The squares of the matrix that is nearly these entries, if it is semidefinite."""
    if (changes := equations.correction(entries)) is None:
        return None
    matrices = [[[Fraction(0)] * len(block) for _ in block] for block in equations.blocks]
    for c, (k, i, j) in enumerate(equations.places):
        matrices[k][i][j] = matrices[k][j][i] = to_fraction(entries[c] + changes.get(c, 0))
    squares = []
    for block, matrix in zip(equations.blocks, matrices, strict=True):
        if (parts := diagonalise(matrix, lambda *_: equations.deadline.check())) is None:
            return None
        squares += [(weight, combine(block, vector)) for weight, vector in parts]
    return squares


def _by_dominance(equations: Equations, matrices: Sequence[Floats]) -> Squares | None:
    """A rounded factor of X - εI, with ever more digits until ε pays for the error."""
    matrices = equations.projected(matrices)
    least = min(np.linalg.eigvalsh(matrix)[0] for matrix in matrices)
    if least < 1e-11:
        return None
    first = math.floor(math.log10(least / equations.order))
    room, blocks = Fraction(10) ** math.floor(math.log10(0.9 * least)), equations.blocks
    room *= math.floor(0.9 * least / room)
    for unit in (Fraction(10) ** tens for tens in range(first, max(first - 8, -16), -1)):
        equations.deadline.check()
        factors = [factor_rows(m - float(room) * np.eye(len(m)), float(unit)) for m in matrices]
        whole = (fmpz_mat(f or [[0] * len(b)]) for f, b in zip(factors, blocks, strict=True))
        products, scale = [f.transpose() * f for f in whole], to_fmpq(unit**2)
        entries = [
            products[k][i, j] * scale + (to_fmpq(room) if i == j else 0)
            for k, i, j in equations.places
        ]
        if (changes := equations.correction(entries)) is None:
            return None
        if (squares := _remainder(equations, room, changes)) is not None:
            rows = ((b, row) for b, f in zip(blocks, factors, strict=True) for row in f)
            return [(unit**2, combine(block, row)) for block, row in rows] + squares
    return None


def _remainder(equations: Equations, room: Fraction, changes: dict[int, fmpq]) -> Squares | None:
    """The squares of room · I plus the changes, if that is diagonally dominant."""
    forms = [form for block in equations.blocks for form in block]
    starts = np.cumsum([0, *map(len, equations.blocks)]).tolist()
    diagonal, others = [room] * len(forms), {}
    for c, change in changes.items():
        k, i, j = equations.places[c]
        if i == j:
            diagonal[starts[k] + i] += to_fraction(change)
        else:
            others[starts[k] + i, starts[k] + j] = 2 * to_fraction(change)
    if (parts := binomials(diagonal, others)) is None:
        return None
    return [(w, combine([forms[i] for i in signs], [*signs.values()])) for w, signs in parts]
