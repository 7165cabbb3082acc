"""Why a polynomial has no finite SONC bound: it is unbounded below, or a face is not SONC.

A constant cannot help the terms on a face of the Newton polytope that misses the origin, so both
kinds of evidence are sought on those faces.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from sonccert.algebra.rounding import log, primitive
from sonccert.deadline import Deadline
from sonccert.evidence.polynomials.certificate import Descent, Evaluation, Separation
from sonccert.evidence.polynomials.refutations import descends
from sonccert.kernel.circuits import Domain
from sonccert.kernel.polynomial import Polynomial, dot, face
from sonccert.kernel.rationals import height
from sonccert.limits import MAX_PROOF_DIGITS
from sonccert.points.logarithmic import Landscape
from sonccert.points.rational import evaluate, negative_point
from sonccert.solvers.arrays import Floats
from sonccert.sonc.estimate import estimate, suspects
from sonccert.sonc.numerical.pricing import Covers
from sonccert.sonc.numerical.program import SplitProgram
from sonccert.sonc.problem import as_problem, with_free_constant
from sonccert.sonc.refutations.separation import separate_face

_MAX_FACES = 12


def faces_at_infinity(f: Polynomial, domain: Domain, deadline: Deadline) -> list[tuple[int, ...]]:
    """Directions of faces that miss the origin and hold inner terms, the most suspect first."""
    directions = {
        direction: None
        for direction in _directions(f, domain, deadline)
        if max(dot(exponent, direction) for exponent in f.terms) > 0
    }
    return list(directions)[:_MAX_FACES]


def _directions(f: Polynomial, domain: Domain, deadline: Deadline) -> Iterator[tuple[int, ...]]:
    yield (1,) * len(f.variables)
    program = SplitProgram(with_free_constant(f, domain, Fraction(1)), deadline)
    covers = program.covers
    targets = covers.inner[~covers.covered][:_MAX_FACES]
    if not len(targets):
        targets = covers.inner[far := program.at_infinity()]
        if not far.any():
            return
        if (solution := estimate(program.without_free(far), deadline).solution) is not None:
            targets = targets[np.argsort(-solution.inner_values)]
            heavy = targets[: (solution.inner_values > solution.inner_values.max() - 5).sum()]
            targets = np.vstack([heavy.mean(axis=0), targets[:_MAX_FACES]])
    for slope in Covers(covers.outer, targets, deadline).slopes(program.free_duals):
        if slope.any():
            yield _short_direction(f, domain, slope / np.abs(slope).max())


def _short_direction(f: Polynomial, domain: Domain, slope: Floats) -> tuple[int, ...]:
    """Small integers that pick out the slope's face, or a face of inner terms alone."""
    exact = primitive(Fraction(x).limit_denominator(10**6) for x in slope.tolist())
    wanted = face(f, exact).terms
    for size in (1, 2, 3, 4, 6, 10, 30, 100, 1000, 10**4, 10**5):
        direction = tuple(round(x * size) for x in slope.tolist())
        top = face(f, direction)
        if dot(next(iter(top.terms)), direction) > 0 and (
            top.terms == wanted or not as_problem(top, domain).outer
        ):
            return direction
    return exact


def find_descent(
    f: Polynomial, domain: Domain, directions: list[tuple[int, ...]], deadline: Deadline
) -> Descent | None:
    """A curve on which a face is negative; or on which it vanishes and the next layer is."""
    for direction in directions:
        top = face(f, direction)
        problem = as_problem(top, domain)
        if not problem.inner:
            continue
        hints = suspects(estimate(problem, deadline)) if problem.outer else []
        if found := negative_point(top, domain, hints, deadline):
            return Descent(found.point, direction)
    count = len(f.variables)
    axes = [tuple(int(i == j) for j in range(count)) for i in range(min(count, _MAX_FACES))]
    points = Landscape(f, domain, deadline).simple_points(300)
    for direction in directions + axes:
        levels, _ = Landscape(face(f, direction), domain, deadline).estimate(points)
        for i in np.flatnonzero(levels < 1e-9).tolist():
            deadline.check()
            if descends(f, descent := Descent(points[i], direction)):
                return descent
    return None


def point_near(
    f: Polynomial, domain: Domain, descent: Descent, deadline: Deadline
) -> Evaluation | None:
    """A point at which f is negative: a simple one if that is found, or else one on the curve."""
    direction = np.array(descent.direction) / max(map(abs, descent.direction))
    start = np.array([log(x) if x else -50 for x in descent.point])
    hints = [start + size * direction for size in (1, 30, 1000)]
    found = negative_point(f, domain, hints, deadline, starts=5)
    for s in (Fraction(2) ** 2**k for k in range(12)):
        if found is not None and found.value < 0:
            return found
        deadline.check()
        if height(s) * max(map(abs, descent.direction)) < MAX_PROOF_DIGITS:
            steps = zip(descent.point, descent.direction, strict=True)
            found = evaluate(f, tuple(x * s**power for x, power in steps))
    return None


def find_bad_face(
    f: Polynomial, domain: Domain, directions: list[tuple[int, ...]], deadline: Deadline
) -> Separation | None:
    separations = (separate_face(f, domain, direction, deadline) for direction in directions)
    return next(filter(None, separations), None)
