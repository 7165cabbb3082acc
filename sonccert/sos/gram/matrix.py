"""Squares of any length from a Gram matrix, or a functional that shows that there are none.

h is a sum of squares exactly when h = bᵀ X b for a positive semidefinite X, with b the monomials
that squares can use. Rounding keeps X semidefinite only if it is definite, and it is singular at
each zero of h. So b is first cut down to the combinations that vanish at the known zeros, and then,
for as long as X is still singular, by the rational vectors in its numerical kernel.
"""

import itertools
import math
from contextlib import suppress
from fractions import Fraction
from functools import cache

import numpy as np

from sonccert.deadline import Deadline, report
from sonccert.evidence.polynomials.certificate import Moments
from sonccert.evidence.polynomials.refutations import check_moments
from sonccert.kernel.circuits import Square
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.polynomial import times
from sonccert.points.rational import find_zeros
from sonccert.solvers.arrays import Floats
from sonccert.solvers.semidefinite import expected_seconds
from sonccert.sos.gram.blocks import Scaling, balance, gram_program, sign_blocks
from sonccert.sos.gram.face import SMALL_BLOCK, GramFace
from sonccert.sos.gram.precise import precise_squares
from sonccert.sos.program import faces
from sonccert.sos.program.assembly import Integers, dense_exponent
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
    return math.isfinite(expected_seconds(1, list(map(len, blocks)), len(monomials)))


def gram_squares(support: Support, deadline: Deadline) -> list[Square] | Moments | None:
    """Rational squares that add up to h; or the evidence that there are none; or neither."""
    scaling = balance(support.h)
    g = scaling.apply(support.h)
    program = gram_program(g, support.basis, deadline)
    whole = GramFace(program, deadline)

    @cache
    def vanishing() -> GramFace:
        zeros = list(map(faces.at_rational, find_zeros(g, "real", deadline)[:400]))
        bases = [
            faces.kernel(faces.conditions(block, zeros), n, triangular=n > SMALL_BLOCK // 2)
            for block, n in zip(program.blocks, whole.orders, strict=True)
        ]
        return GramFace(program, deadline, bases) if zeros else whole

    # Where a solve is slow, none is spent on a matrix that is known to be singular.
    face = whole if whole.order <= SMALL_BLOCK else vanishing()
    terms = doubtful = None
    for reductions in range(_REDUCTIONS):
        report(f"solving for a Gram matrix on {sum(face.orders)} monomials")
        gram = face.most_definite() if face.order else None
        least = gram.numbers[0] if gram else -math.inf
        if gram and least > -_SINGULAR and (terms := face.rounded(gram)):
            break
        if not reductions and least < -_SINGULAR / 100:
            known = gram.functional if gram and face is whole else None
            if moments := _moments(support, scaling, whole, known):
                return moments
        if gram is None or least < -100 * _SINGULAR:
            break
        if face is whole and vanishing() is not whole:
            face = vanishing()
            continue
        doubtful = doubtful or (face, gram)
        bases = [_smaller(face, b, matrix) for b, matrix in enumerate(gram.matrices)]
        if list(map(len, bases)) == face.orders:
            break
        face = GramFace(program, deadline, bases)
    if terms is None and doubtful:
        terms = precise_squares(*doubtful)
    if terms is None:
        return None
    return [scaling.restored(t.coefficient, t.dense_root(len(g.variables))) for t in terms]


def _smaller(face: GramFace, b: int, matrix: Floats) -> Integers:
    """The forms of a block, without the rational vectors in its numerical kernel."""
    basis = np.eye(len(matrix), dtype=object) if face.bases is None else face.bases[b]
    if not len(basis):
        return basis
    lengths, is_large = face.lengths[b] / face.lengths[b].min(), len(basis) > SMALL_BLOCK // 2
    kept = faces.smaller_face(matrix / np.outer(lengths, lengths), triangular=is_large)
    if kept is None:
        return basis
    return kept @ basis if is_large else faces.shortened(kept @ basis)


def _moments(
    support: Support, scaling: Scaling, equations: GramFace, known: Floats | None
) -> Moments | None:
    """Round a functional that lies well inside the cone, until it checks exactly.

    Where a solve is slow, the `known` one on the boundary is first moved toward the mean on a cube.
    """
    first = []
    exponents = [dense_exponent(m, len(scaling.shifts)) for m in equations.program.monomials]
    if known is not None and equations.order > SMALL_BLOCK:
        powers, g = np.array(exponents), equations.right
        mean = ((1 - powers % 2) / (powers + 1)).prod(axis=1)
        first.append(known * 2 * abs(mean @ g) + mean * abs(known @ g))
    basis = tuple(support.basis)
    for floats in itertools.chain(first, map(GramFace.inner_functional, [equations])):
        if floats is None:
            continue
        for digits in range(1, 16):
            equations.deadline.check()
            whole = (floats / np.abs(floats).max() * 10**digits).round()
            if not _seems_semidefinite(equations, whole):
                continue
            rounded = zip(exponents, whole.tolist(), strict=True)
            values = {e: int(x) * scaling.factor(e) for e, x in rounded if x}
            value = sum((c * values.get(e, 0) for e, c in support.h.terms.items()), Fraction(0))
            found = Moments(support.direction, support.inequalities, basis, values, value)
            with suppress(Fault, TooLarge):
                check_moments(support.h, found)
                return found
    return None


def _seems_semidefinite(equations: GramFace, functional: Floats) -> bool:
    """The exact test is slow to say no."""
    matrices = [functional[place.rows[0]] for place in equations.program.squares]
    return all(np.linalg.eigvalsh(m)[0] > -1e-14 * np.abs(m).max() - 1e-9 for m in matrices)
