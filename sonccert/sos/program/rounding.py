"""From numerical Gram matrices to exact squares.

A small one is rounded, corrected and factored exactly, which gives the fewest squares. The numbers
of an exact factor grow with the order, so a larger one is factored first, and rounded after. That
matrix is L Lᵀ + ε I, nearly, and the exact error is paid for from ε by squares of binomials (Magron
and Safey El Din, *On exact Polya and Putinar's representations*).
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import fmpq

from sonccert.algebra.linear import diagonalise
from sonccert.algebra.rounding import primitive
from sonccert.kernel.rationals import to_fraction
from sonccert.solvers.arrays import Floats
from sonccert.sos.program.assembly import ExactSum, Term, column_sum, polynomial_column
from sonccert.sos.program.equations import Elimination


def by_exact_factor(elimination: Elimination, entries: Sequence[fmpq]) -> list[Term] | None:
    """The squares of the matrices that are nearly these entries, if they are semidefinite."""
    equations = elimination.equations
    parts = (
        {r: -x * c for r, c in equations.column(k).items()} for k, x in enumerate(entries) if x
    )
    error = column_sum([polynomial_column(equations.program.target), *parts])
    if (changes := elimination.correction(error)) is None:
        return None
    matrices = [[[Fraction(0)] * n for _ in range(n)] for n in equations.orders]
    for c, (b, i, j) in enumerate(equations.entries):
        matrices[b][i][j] = matrices[b][j][i] = to_fraction(entries[c] + changes.get(c, 0))
    terms = []
    for b, matrix in enumerate(matrices):
        if (factor := diagonalise(matrix, lambda *_: equations.deadline.check())) is None:
            return None
        for weight, row in factor:
            whole = primitive(row)
            size, vector = next(filter(None, whole)), equations.vector(b, whole)
            terms.append(Term(equations.program.blocks[b], weight / size**2, vector))
    return terms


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


@dataclass(frozen=True)
class RoundedFactor:
    """A Gram matrix as coefficient · Σ row·rowᵀ, and a `margin` on each place of its diagonal."""

    coefficient: Fraction
    rows: Sequence[Sequence[int]]
    margin: Sequence[Fraction]


def by_dominance(
    elimination: Elimination, factors: Sequence[RoundedFactor], numbers: Sequence[Fraction] = ()
) -> ExactSum | None:
    """The factors' squares, and squares of binomials for the margins and the exact error.

    Where a margin is too small for the error, the square of that form has a negative coefficient.
    """
    equations, program = elimination.equations, elimination.equations.program

    def term(b: int, coefficient: Fraction, combination: Mapping[int, int]) -> Term:
        row = [combination.get(i, 0) for i in range(equations.orders[b])]
        return Term(program.blocks[b], coefficient, equations.vector(b, row))

    terms, margins = [], []
    for b, factor in enumerate(factors):
        equations.deadline.check()
        terms += [term(b, factor.coefficient, dict(enumerate(row))) for row in factor.rows]
        margins += [term(b, x, {i: 1}) for i, x in enumerate(factor.margin) if x]
    excess = [program.total(terms, numbers), program.total(margins)]
    excess.append(polynomial_column(program.target, -1))
    if (changes := elimination.correction(column_sum(excess))) is None:
        return None
    numbers = [x - to_fraction(changes.pop(c, fmpq())) for c, x in enumerate(numbers)]
    diagonals = [list(factor.margin) for factor in factors]
    for c, change in changes.items():
        b, i, j = equations.entries[c - len(numbers)]
        amount = -to_fraction(change)
        if i == j:
            diagonals[b][i] += amount
        else:
            terms.append(term(b, abs(amount), {i: 1, j: 1 if amount > 0 else -1}))
            diagonals[b][i] -= abs(amount)
            diagonals[b][j] -= abs(amount)
    for b, diagonal in enumerate(diagonals):
        terms += [term(b, x, {i: 1}) for i, x in enumerate(diagonal) if x]
    return ExactSum(terms, numbers)


def by_definite_factor(
    elimination: Elimination,
    matrices: Sequence[Floats],
    scale: Fraction,
    fixed: Sequence[Fraction] = (),
    numbers: Sequence[float] = (),
) -> ExactSum | None:
    """Rounded factors of X - εI, with ever more digits until ε pays for the error.

    The first free polynomials have the `fixed` numbers. With those, the other `numbers` and the
    definite `matrices` meet the equations, in floats whose unit is `scale`.
    """
    equations, program = elimination.equations, elimination.equations.program
    matrices = equations.plain(matrices)
    least = [float(np.linalg.eigvalsh(matrix).min(initial=1e9)) for matrix in matrices]
    if min(least, default=1) <= 0:
        return None
    rooms = [_first_digit(0.9 * x) for x in least]
    coarsest = _power_of_ten(min(least, default=1) / max(equations.orders, default=1))
    for unit in (coarsest / 10**k for k in (0, 1, 2, 3, 5, 7)):
        factors = []
        for place, matrix, room in zip(program.squares, matrices, rooms, strict=True):
            size, order = scale / place.size, len(matrix)
            if order == 1:
                margin = round(Fraction(matrix[0, 0]) / unit) * unit
                factors.append(RoundedFactor(size, [], [size * margin]))
                continue
            step = unit / _power_of_ten(10 * math.sqrt(matrix.max(initial=1e-2)))
            rows = factor_rows(matrix - float(room) * np.eye(order), float(step))
            factors.append(RoundedFactor(size * step**2, rows, [size * room] * order))
        short = [
            round(Fraction(x) / unit) * unit * scale / place.size
            for x, place in zip(numbers, program.free[len(fixed) :], strict=True)
        ]
        if (found := by_dominance(elimination, factors, [*fixed, *short])) is None:
            return None
        if all(term.coefficient > 0 for term in found.terms):
            return ExactSum(found.terms, found.numbers[len(fixed) :])
    return None


def _power_of_ten(x: float) -> Fraction:
    return Fraction(10) ** math.floor(math.log10(x))


def _first_digit(x: float) -> Fraction:
    """x rounded down to one digit."""
    return Fraction(x) // _power_of_ten(x) * _power_of_ten(x)
