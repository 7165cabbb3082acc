"""The other side within a cone: the solver's dual functionals, moved inside and rounded."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

import numpy as np

from sonccert.algebra.affine import AffineSpace, Form
from sonccert.algebra.rounding import exp, log, shorten
from sonccert.algebra.signomials import Monomial
from sonccert.deadline import Deadline
from sonccert.evidence.polynomials.certificate import square_power
from sonccert.evidence.unknowns.cones import PolynomialClause, as_polynomials
from sonccert.evidence.unknowns.evidence import Functional
from sonccert.evidence.unknowns.family import Family
from sonccert.kernel.polynomial import Exponent, times
from sonccert.prover.unknowns.cases import Cut
from sonccert.relaxations.frames import Frame
from sonccert.relaxations.unknowns.circuits import with_circuits
from sonccert.relaxations.unknowns.shapes import Level, Shape
from sonccert.relaxations.unknowns.solve import shapes_at
from sonccert.solvers.arrays import Floats
from sonccert.solvers.linear import lowest_vertex
from sonccert.sos.program.assembly import sparse_monomial
from sonccert.sos.program.joint import JointProgram
from sonccert.sos.program.sections import Section

# How much of an inner functional is added to the optimal one. With none, it may be simple.
_SHARES = (0, 1e-10, 1e-8, 1e-7, 1e-6, 1e-5, 1e-3)
# The margins are far below the absolute tolerances of a linear program.
_ZOOM = 1e4


def functionals(
    family: Family, cuts: Sequence[Cut], objective: Form, deadline: Deadline
) -> Iterator[Functional]:
    """Several for each polynomial clause. The checker tells which are nonnegative on the cone."""
    level = Level(circuits=family.cone == "sonc", squares=family.cone == "sos")
    owners = [cut.clause for cut in cuts for _ in cut.pieces]
    shapes = shapes_at(
        [piece for cut in cuts for piece in cut.pieces], level, deadline.remaining, deadline
    )
    moments = shapes and _optimal_moments(shapes, level, objective, deadline)
    for clause, shape, own in zip(owners, shapes or (), moments or (), strict=False):
        if (plain := as_polynomials(clause)) and (top := max(map(abs, own.values()), default=0)):
            number, own = family.clauses.index(clause), {m: x / top for m, x in own.items()}
            for share in _SHARES:
                if family.cone == "sos":
                    yield Functional(number, _on_squares(plain, shape.frame, own, share))
                else:
                    yield Functional(
                        number, *_on_circuits(plain, shape.frame, own, share, deadline)
                    )


def _optimal_moments(
    shapes: Sequence[Shape], level: Level, objective: Form, deadline: Deadline
) -> list[dict[Monomial, float]] | None:
    """With no facial reduction, since they must be nonnegative on the whole cone."""
    space = AffineSpace(len(objective) - 1)
    if level.circuits:
        mixed = with_circuits(shapes, space, objective, deadline)
        return mixed.moments if mixed else None
    sections = [Section(shape.membership, space, deadline) for shape in shapes]
    if (
        point := JointProgram(space, sections, deadline, is_presolved=False).lowest(objective)
    ) is None:
        return None
    pairs = zip(sections, point.sections, strict=True)
    return [
        dict(zip(s.program.monomials, own.functional.tolist(), strict=True)) for s, own in pairs
    ]


def _rounded(x: float, share: float, frame: Frame, exponent: Exponent) -> Fraction:
    if not share:
        return Fraction(x).limit_denominator(200) * frame.size(sparse_monomial(exponent))
    unit = Fraction(10) ** math.floor(math.log10(share / 1000))
    return round(Fraction(x) / unit) * unit * frame.size(sparse_monomial(exponent))


def _on_squares(
    plain: PolynomialClause, frame: Frame, moments: Mapping[Monomial, float], share: float
) -> dict[Exponent, Fraction]:
    """The inner functional is the mean under a normal distribution, which is definite."""
    power, basis = square_power(plain.domain), plain.square_basis
    products = {times(a, b) for a in basis for b in basis}
    exponents = {tuple(k // power for k in e) for e in products if not any(k % power for k in e)}
    variance = 2 / (1 + max(map(max, products), default=0)) ** 0.5
    values = {}
    for e in sorted(exponents.union(plain.support)):
        mean = math.prod(_normal_moment(power * k, variance) for k in e)
        values[e] = _rounded(moments.get(sparse_monomial(e), 0) + share * mean, share, frame, e)
    return {e: x for e, x in values.items() if x}


def _normal_moment(order: int, variance: float) -> float:
    return 0 if order % 2 else math.prod(k * variance for k in range(1, order, 2))


def _on_circuits(
    plain: PolynomialClause,
    frame: Frame,
    moments: Mapping[Monomial, float],
    share: float,
    deadline: Deadline,
) -> tuple[dict[Exponent, Fraction], dict[Exponent, tuple[Fraction, ...]]]:
    """The inner functional has a strictly convex logarithm on outer terms, and is 0 on others."""
    farthest = max(sum(k * k for k in e) for e in plain.support) or 1
    values = {e: moments.get(sparse_monomial(e), 0) for e in plain.support}
    for e in plain.outer:
        values[e] = max(values[e], 0) + share * math.exp(sum(k * k for k in e) / farthest)
    exact = {e: x for e in plain.support if (x := _rounded(values[e], share, frame, e))}
    points = {}
    for inner, size in exact.items():
        outer = [e for e in plain.outer if e != inner]
        offsets = np.array(outer, float).reshape(len(outer), len(inner)) - inner
        rooms = np.array([log(exact[e]) - log(size) if e in exact else -1e3 for e in outer])
        logs, margin = _slopes(offsets, rooms, deadline)
        error = max(margin, 1e-14 if share else 1e-8) / (
            4 * np.abs(offsets).sum(axis=1).max(initial=1)
        )
        points[inner] = tuple(shorten(exp(x), float(error)) for x in logs)
    return exact, points


def _slopes(offsets: Floats, rooms: Floats, deadline: Deadline) -> tuple[list[float], float]:
    """A small z with offsets·z <= rooms, and by how much."""
    matrix = -np.column_stack([offsets, np.ones(len(offsets))])
    solution = [0.0] * (offsets.shape[1] + 1)
    for radius in (1, 6, 60):
        radii = np.append(np.full(offsets.shape[1], radius), 0.01) * _ZOOM
        if found := lowest_vertex(-np.eye(len(radii))[-1], matrix, _ZOOM * rooms, radii, deadline):
            solution = (found[0] / _ZOOM).tolist()
            if solution[-1] >= 0:
                break
    return solution[:-1], solution[-1]
