"""A bound by circuits and squares together: the greatest γ is the one unknown of f - γ >= 0."""

import math
from collections.abc import Iterator
from fractions import Fraction

from sonccert.algebra.signomials import combination
from sonccert.deadline import Deadline
from sonccert.relaxations.program import Bound, Progress, SignomialProgram, proved_bound
from sonccert.relaxations.unknowns.pieces import Piece
from sonccert.relaxations.unknowns.shapes import Level
from sonccert.relaxations.unknowns.solve import relaxed, shapes_at
from sonccert.relaxations.unknowns.writing import written

_LEVEL = Level(circuits=True)
_MINUS_GAMMA = (Fraction(-1), Fraction(0))


def bounds_by_mixture(
    program: SignomialProgram, progress: Progress, deadline: Deadline, seconds: float
) -> Iterator[Bound]:
    """For a program in polynomials. The squares get the degree that so many seconds allow."""
    piece = Piece(program, (combination([(-1, program.denominator)]), program.objective))
    progress.tell("circuits and squares", -math.inf)
    shapes = shapes_at([piece], _LEVEL, seconds, deadline)
    relaxation = relaxed(shapes, _LEVEL, _MINUS_GAMMA, deadline) if shapes else None
    if relaxation is None or (optimum := relaxation.optimum(_MINUS_GAMMA)) is None:
        return
    (best,) = optimum
    size = max(abs(best), Fraction(1))
    room = best - progress.target if progress.target is not None else Fraction(0)
    for loss in (max(room / 2, size / 10**8), size / 10**6, size / 10**4):
        if not progress.wants(float(best - loss)):
            return
        if point := relaxation.point_below(_MINUS_GAMMA, loss - best):
            (gamma,), (exact,) = point.values, point.sums
            total = combination(zip((gamma, 1), piece.parts, strict=True))
            proof = written(relaxation.shapes[0], exact, total, gamma)
            yield proved_bound(program.f, gamma, proof)
            return
