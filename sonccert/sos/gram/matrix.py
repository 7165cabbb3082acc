"""Squares of any length from a Gram matrix, or a functional that shows that there are none.

h is a sum of squares exactly when h = bᵀ X b for a positive semidefinite X, with b the monomials
that squares can use. Rounding keeps X semidefinite only if it is definite, and it is singular at
each zero of h. So b is first cut down to the combinations that vanish at the known zeros, and then,
for as long as X is still singular, by the rational vectors in its numerical kernel.
"""

import itertools
import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np
from flint import fmpq_mat, fmpz_mat

from sonccert.algebra.linear import diagonalise, echelon, null_space
from sonccert.algebra.polynomial import Exponent, Polynomial, collect, monomial_values, times
from sonccert.algebra.rationals import primitive, to_fmpq, to_fraction
from sonccert.certificate.evidence import Moments, Point, Square
from sonccert.certificate.faults import Fault, TooLarge
from sonccert.certificate.refutations import check_moments
from sonccert.deadline import Deadline, report
from sonccert.points.rational import find_zeros
from sonccert.solvers.arrays import Floats
from sonccert.solvers.conic import Cone, ConicSolution, solve_conic
from sonccert.sos.gram.blocks import Scaling, balance, sign_blocks
from sonccert.sos.refutations.obstruction import Support

MAX_BLOCK = 70
MAX_BASIS = 300
_SINGULAR = 2e-8
_REDUCTIONS = 8

# A polynomial with integer coefficients, and the polynomials of which one block's squares are made.
_Form = dict[Exponent, int]
_Block = list[_Form]
_Squares = list[tuple[Fraction, dict[Exponent, Fraction]]]


def fits(support: Support) -> bool:
    """Whether the Gram matrix is within the size limit."""
    if len(support.basis) > MAX_BASIS:
        return False
    return sum(len(block) ** 6 for block in sign_blocks(support.h, support.basis)) <= MAX_BLOCK**6


def _triangle(size: int) -> list[tuple[int, int]]:
    return [(i, j) for j in range(size) for i in range(j + 1)]


class _Equations:
    """bᵀ X b = g, with an unknown for each entry in the blocks' upper triangles."""

    def __init__(self, g: Polynomial, blocks: Sequence[_Block]) -> None:
        self.g, self.blocks = g, blocks
        self.places = [
            (k, i, j) for k, block in enumerate(blocks) for i, j in _triangle(len(block))
        ]
        self.rows: dict[Exponent, dict[int, int]] = {exponent: {} for exponent in g.terms}
        for column, (k, i, j) in enumerate(self.places):
            for (a, x), (b, y) in itertools.product(blocks[k][i].items(), blocks[k][j].items()):
                row = self.rows.setdefault(times(a, b), {})
                row[column] = row.get(column, 0) + x * y * (1 if i == j else 2)
        self.lengths = [
            np.array([math.hypot(*form.values()) for form in block]) for block in blocks
        ]

    def solve(self, deadline: Deadline, *, inside: bool = False) -> ConicSolution | None:
        """Minimise a functional on g whose moment matrix is semidefinite with the trace 1.

        The minimum is the most that X's least eigenvalue can be. If `inside`, maximise instead an
        s, the last unknown, with the functional at most -s on g and no eigenvalue below s.
        """
        count, size = len(self.rows), len(self.places)
        scales = [
            1 / (self.lengths[k][i] * self.lengths[k][j] * (1 if i == j else math.sqrt(2)))
            for k, i, j in self.places
        ]
        entries = [
            (column, i, x * scales[column])
            for i, row in enumerate(self.rows.values())
            for column, x in row.items()
        ]
        diagonal = {column for column, (_, i, j) in enumerate(self.places) if i == j}
        entries += [(size, i, x) for column, i, x in entries if column in diagonal]
        cost = [float(self.g.terms.get(exponent, 0)) for exponent in self.rows]
        cones: list[Cone] = [("semidefinite", len(block)) for block in self.blocks]
        cones.append(("zero", 1))
        offset = [0] * size + [-1]
        if inside:
            entries += [(row, count, -1.0) for row in (*diagonal, size + 1)]
            entries += [(size + 1, i, -c) for i, c in enumerate(cost)]
            cost, offset = [0.0] * count + [-1.0], [*offset, 0]
            cones.append(("nonnegative", 1))
        rows, columns, values = zip(*entries, strict=True)
        return solve_conic(cost, (rows, columns, values), offset, cones, deadline, 1e-12)

    def matrices(self, solution: ConicSolution) -> tuple[float, list[Floats]]:
        """The least eigenvalue and the blocks of X, for the forms scaled to the length 1."""
        least = float(solution.dual[len(self.places)])
        matrices = [least * np.eye(len(block)) for block in self.blocks]
        for (k, i, j), x in zip(self.places, solution.dual, strict=False):
            matrices[k][i, j] += x / (1 if i == j else math.sqrt(2))
            matrices[k][j, i] = matrices[k][i, j]
        return least, matrices

    def rounded(self, matrices: Sequence[Floats], deadline: Deadline) -> _Squares | None:
        """Round the entries that are free, solve for the others, and factor."""
        size = len(self.places)
        system = fmpq_mat(len(self.rows), size + 1)
        for i, (exponent, row) in enumerate(self.rows.items()):
            for column, x in row.items():
                system[i, column] = x
            system[i, size] = to_fmpq(self.g.terms.get(exponent, 0))
        reduced, pivots = echelon(system)
        if size in pivots:
            return None
        plain = [m / np.outer(s, s) for m, s in zip(matrices, self.lengths, strict=True)]
        for bits in (0, 1, 2, 4, 7, 10, 14, 20, 28, 40):
            deadline.check()
            units = [
                2.0 ** np.floor(np.log2(np.maximum(np.diag(m), 1e-300)) / 2 - bits / 2)
                for m in plain
            ]
            free = [
                round(plain[k][i, j] / (unit := units[k][i] * units[k][j])) * Fraction(unit)
                for k, i, j in self.places
            ]
            for column in pivots:
                free[column] = Fraction(0)
            solved = reduced * fmpq_mat(size + 1, 1, [*(to_fmpq(-x) for x in free), 1])
            for row_number, column in enumerate(pivots):
                free[column] = to_fraction(solved[row_number, 0])
            if (squares := self._factor(free)) is not None:
                return squares
        return None

    def _factor(self, entries: Sequence[Fraction]) -> _Squares | None:
        matrices = [[[Fraction(0)] * len(block) for _ in block] for block in self.blocks]
        for (k, i, j), x in zip(self.places, entries, strict=True):
            matrices[k][i][j] = matrices[k][j][i] = x
        squares = []
        for block, matrix in zip(self.blocks, matrices, strict=True):
            if (parts := diagonalise(matrix)) is None:
                return None
            squares += [(weight, _combine(block, vector)) for weight, vector in parts]
        return squares


def _combine(block: _Block, vector: Sequence[Fraction | int]) -> dict[Exponent, Fraction]:
    return collect(
        (e, Fraction(x * c))
        for form, x in zip(block, vector, strict=True)
        if x
        for e, c in form.items()
    )


def _without(block: _Block, kernel: Sequence[Sequence[Fraction | int]]) -> _Block:
    """Short combinations of the forms that span what is orthogonal to the kernel."""
    if not any(map(any, kernel)):
        return block
    vectors = [primitive(vector) for vector in null_space(kernel, len(block))]
    short = [[int(x) for x in row] for row in fmpz_mat(vectors).lll().tolist()]
    forms = (_combine(block, vector) for vector in short)
    return [dict(zip(form, primitive(form.values()), strict=True)) for form in forms]


def _vanishing(block: _Block, zeros: Sequence[Point]) -> _Block:
    values = (monomial_values(zero, itertools.chain(*block)) for zero in zeros)
    return _without(block, [list(map(to_fraction, row)) for row in values])


def _kernel(matrix: Floats, lengths: Floats, cut: float) -> list[list[int]]:
    """Short integer vectors u on which the block's quadratic form is no more than noise."""
    values, axes = np.linalg.eigh(matrix)
    size, nullity = len(values), int((values < cut).sum())
    if nullity in (0, size):
        return [[int(i == j) for j in range(size)] for i in range(nullity)]
    noise = max(np.abs(values[:nullity]).max(), 1e-14)
    # In this lattice the vector for u has the squared length |u|² + uᵀ X u / noise.
    root = axes[:, nullity:] * np.sqrt(values[nullity:] / noise)
    lattice = np.hstack([np.eye(size), root * (lengths.min() / lengths)[:, None]])
    whole = fmpz_mat((1000 * lattice).round().astype(int).tolist())
    short = np.array(whole.lll().tolist(), dtype=float) / 1000
    norms = np.linalg.norm(short, axis=1)
    # Chance alone gives vectors of about the geometric mean of the lengths.
    chance = np.exp(np.log(norms).mean())
    best = np.argsort(norms)[:nullity]
    best = best[norms[best] < max(chance / 4, 2)]
    return [[round(x) for x in row] for row in short[best, :size].tolist()]


def _cut(matrices: Sequence[Floats]) -> float:
    """The place of the widest gap between the small eigenvalues and the rest."""
    values = np.sort(np.abs(np.concatenate([np.linalg.eigvalsh(m) for m in matrices])))
    values = np.maximum(np.append(values, 1), 1e-11)
    gaps = np.where(values[:-1] < 1e-4, values[1:] / values[:-1], 0)
    return float(values[gaps.argmax()] * math.sqrt(max(gaps.max(), 1)))


def gram_squares(support: Support, deadline: Deadline) -> list[Square] | Moments | None:
    """Rational squares that add up to h; or the evidence that there are none; or neither."""
    scaling = balance(support.h)
    g = scaling.apply(support.h)
    blocks = [[{e: 1} for e in block] for block in sign_blocks(g, support.basis)]
    for reductions in range(_REDUCTIONS):
        report(f"solving for a Gram matrix on {sum(map(len, blocks))} monomials")
        equations = _Equations(g, blocks)
        if (solution := equations.solve(deadline)) is None:
            return None
        least, matrices = equations.matrices(solution)
        if least > -_SINGULAR and (squares := equations.rounded(matrices, deadline)) is not None:
            return [scaling.restored(weight, terms) for weight, terms in squares]
        outside = least < -_SINGULAR / 100 and not reductions
        if outside and (moments := _moments(support, scaling, equations, deadline)):
            return moments
        if least < -100 * _SINGULAR:
            return None
        smaller = blocks
        if not reductions:
            zeros = find_zeros(g, "real", deadline)[:400]
            smaller = [_vanishing(block, zeros) for block in blocks]
        if smaller == blocks:
            cut = _cut(matrices)
            smaller = [
                _without(block, _kernel(matrix, lengths, cut))
                for block, matrix, lengths in zip(blocks, matrices, equations.lengths, strict=True)
            ]
        if smaller == blocks or not any(smaller):
            return None
        blocks = [block for block in smaller if block]
    return None


def _moments(
    support: Support, scaling: Scaling, equations: _Equations, deadline: Deadline
) -> Moments | None:
    """Round a functional that lies well inside the cone, until it checks exactly."""
    solution = equations.solve(deadline, inside=True)
    if solution is None or solution.primal[-1] <= 0:
        return None
    floats = solution.primal[:-1] / np.abs(solution.primal[:-1]).max()
    basis = tuple(support.basis)
    for digits in range(1, 15):
        deadline.check()
        rounded = zip(equations.rows, (floats * 10**digits).round().tolist(), strict=True)
        values = {e: int(x) * scaling.factor(e) for e, x in rounded if x}
        value = sum((c * values.get(e, 0) for e, c in support.h.terms.items()), Fraction(0))
        found = Moments(support.direction, support.inequalities, basis, values, value)
        with suppress(Fault, TooLarge):
            check_moments(support.h, found)
            return found
    return None
