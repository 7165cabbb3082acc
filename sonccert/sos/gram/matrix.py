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
from functools import cache

import numpy as np
from flint import fmpz_mat

from sonccert.algebra.linear import null_space
from sonccert.algebra.rounding import primitive
from sonccert.deadline import Deadline, report
from sonccert.evidence.polynomials.certificate import Moments, Point
from sonccert.evidence.polynomials.refutations import check_moments
from sonccert.kernel.circuits import Square
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.polynomial import monomial_values, times
from sonccert.kernel.rationals import to_fraction
from sonccert.points.rational import find_zeros
from sonccert.solvers.arrays import Floats
from sonccert.solvers.semidefinite import Unknowns, expected_seconds
from sonccert.sos.gram.blocks import Scaling, balance, sign_blocks
from sonccert.sos.gram.equations import SMALL_BLOCK, Block, Equations, combine
from sonccert.sos.gram.precise import precise_squares
from sonccert.sos.gram.rounding import rounded_squares
from sonccert.sos.refutations.obstruction import Support

MAX_BLOCK = 250
_MAX_BASIS, _SMALL_BASIS = 1_000, 300
_SINGULAR = 2e-8
_REDUCTIONS = 8


def is_small(support: Support) -> bool:
    """Whether the Gram matrix is so small that no cheaper method is worth trying first."""
    if len(support.basis) > _SMALL_BASIS:
        return False
    return sum(len(block) ** 6 for block in sign_blocks(support.h, support.basis)) <= SMALL_BLOCK**6


def fits(support: Support) -> bool:
    """Whether the Gram matrix is within the size limit."""
    if len(support.basis) > _MAX_BASIS:
        return False
    blocks = sign_blocks(support.h, support.basis)
    if max(map(len, blocks), default=0) > MAX_BLOCK:
        return False
    pairs = (itertools.combinations_with_replacement(block, 2) for block in blocks)
    monomials = set(itertools.starmap(times, itertools.chain(*pairs)))
    return math.isfinite(expected_seconds(Unknowns(1, 0, list(map(len, blocks))), len(monomials)))


def _without(block: Block, kernel: Sequence[Sequence[Fraction | int]]) -> Block:
    """Short combinations of the forms that span what is orthogonal to the kernel."""
    if not any(map(any, kernel)):
        return block
    # Taken from the lowest form up, the combinations keep different leading monomials. In a large
    # block that matters more than their length, for it makes the equations triangular.
    upward = null_space([row[::-1] for row in kernel], len(block))
    vectors: Sequence[Sequence[int]] = [primitive(vector[::-1]) for vector in upward[::-1]]
    if len(block) <= SMALL_BLOCK // 2:
        vectors = [[int(x) for x in row] for row in fmpz_mat(vectors).lll().tolist()]
    forms = (combine(block, vector) for vector in vectors)
    return [dict(zip(form, primitive(form.values()), strict=True)) for form in forms]


def _vanishing(block: Block, zeros: Sequence[Point]) -> Block:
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
    monomials = [[{e: 1} for e in block] for block in sign_blocks(g, support.basis)]
    whole = Equations(g, monomials, deadline)

    @cache
    def vanishing() -> list[Block]:
        zeros = find_zeros(g, "real", deadline)[:400]
        return [_vanishing(block, zeros) for block in monomials]

    # Where a solve is dear, none is spent on a matrix that is known to be singular.
    blocks = monomials if whole.order <= SMALL_BLOCK else vanishing()
    doubtful = None
    for reductions in range(_REDUCTIONS):
        if not (blocks := [block for block in blocks if block]):
            break
        report(f"solving for a Gram matrix on {sum(map(len, blocks))} monomials")
        equations = whole if blocks == monomials else Equations(g, blocks, deadline)
        gram = equations.solve()
        if gram and gram.least > -_SINGULAR and (squares := rounded_squares(equations, gram)):
            return [scaling.restored(weight, terms) for weight, terms in squares]
        if not reductions and (gram is None or gram.least < -_SINGULAR / 100):
            known = gram.functional if gram and equations is whole else None
            if moments := _moments(support, scaling, whole, known):
                return moments
        if gram is None or gram.least < -100 * _SINGULAR:
            break
        smaller = vanishing() if equations is whole else blocks
        if smaller == blocks:
            doubtful, cut = doubtful or (equations, gram), _cut(gram.matrices)
            smaller = [
                _without(block, _kernel(matrix, lengths, cut))
                for block, matrix, lengths in zip(
                    blocks, gram.matrices, equations.lengths, strict=True
                )
            ]
        if smaller == blocks:
            break
        blocks = smaller
    squares = precise_squares(*doubtful) if doubtful else None
    return [scaling.restored(weight, terms) for weight, terms in squares] if squares else None


def _moments(
    support: Support, scaling: Scaling, equations: Equations, known: Floats | None
) -> Moments | None:
    """Round a functional that lies well inside the cone, until it checks exactly.

    Where a solve is dear, the `known` one on the boundary is first moved toward the mean on a cube.
    """
    first = []
    if known is not None and equations.order > SMALL_BLOCK:
        powers, g = np.array(equations.monomials), np.array([float(x) for x in equations.right])
        mean = ((1 - powers % 2) / (powers + 1)).prod(axis=1)
        first.append(known * 2 * abs(mean @ g) + mean * abs(known @ g))
    basis = tuple(support.basis)
    for floats in itertools.chain(first, map(Equations.inner_functional, [equations])):
        if floats is None:
            continue
        for digits in range(1, 16):
            equations.deadline.check()
            whole = (floats / np.abs(floats).max() * 10**digits).round()
            if not _seems_semidefinite(equations, whole):
                continue
            rounded = zip(equations.monomials, whole.tolist(), strict=True)
            values = {e: int(x) * scaling.factor(e) for e, x in rounded if x}
            value = sum((c * values.get(e, 0) for e, c in support.h.terms.items()), Fraction(0))
            found = Moments(support.direction, support.inequalities, basis, values, value)
            with suppress(Fault, TooLarge):
                check_moments(support.h, found)
                return found
    return None


def _seems_semidefinite(equations: Equations, functional: Floats) -> bool:
    """The exact test is slow to say no."""
    matrices = [np.zeros((len(block), len(block))) for block in equations.blocks]
    for (k, i, j), (row,) in zip(equations.places, equations.columns, strict=True):
        matrices[k][j, i] = functional[row]
    return all(np.linalg.eigvalsh(m)[0] > -1e-14 * np.abs(m).max() - 1e-9 for m in matrices)
