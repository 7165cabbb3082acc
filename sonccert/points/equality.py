"""Equality cases: the points of {g >= 0, h = 0} at which a nonnegative polynomial vanishes.

Each point is exact and has been checked, but the list may be incomplete.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np

from sonccert import shares
from sonccert.algebra.rings import Poly, Ring
from sonccert.algebra.rounding import primitive, simplest_between
from sonccert.deadline import Deadline, OutOfTime
from sonccert.kernel.expressions import ONE, add, from_polynomial, power, variable
from sonccert.kernel.polynomial import Polynomial
from sonccert.kernel.rationals import to_fmpq
from sonccert.kernel.relations import NONNEGATIVE, Relation
from sonccert.points import descent
from sonccert.points.algebraic import AlgebraicPoint, recognise
from sonccert.points.grid import Range, simple_points
from sonccert.points.logarithmic import Landscape
from sonccert.points.pinning import pin
from sonccert.points.problem import Assessment, LocalProblem
from sonccert.solvers.arrays import Flags, Floats, first_of_each

# The most points that the grid gives, and the most that are pinned and recognised.
_MAX_SIMPLE, _MAX_ROUGH = 60, 12


def equality_cases(
    f: Polynomial,
    nonnegative: Sequence[Polynomial],
    equations: Sequence[Polynomial],
    deadline: Deadline,
    thorough: bool = False,
) -> list[AlgebraicPoint]:
    """The simplest first. All the polynomials must have the same variables.

    If all are homogeneous, a line through 0 has one point at most, and 0 is left out. The quick
    search tries simple rational points alone. The thorough one returns what it has at the deadline.

    >>> f = Polynomial(("x",), {(4,): Fraction(1), (2,): Fraction(-4), (0,): Fraction(4)})
    >>> {str(zero.modulus) for zero in equality_cases(f, [], [], Deadline(), thorough=True)}
    {'x^2 + (-2)'}
    """
    if not f.variables:
        return []
    search = _ZeroFinder(f, nonnegative, equations, deadline)
    search.on_grid(6000 if thorough else 700)
    if thorough:
        with suppress(OutOfTime), np.errstate(all="ignore"):
            search.by_descent()
    return search.found


class _ZeroFinder:
    def __init__(
        self,
        f: Polynomial,
        nonnegative: Sequence[Polynomial],
        equations: Sequence[Polynomial],
        deadline: Deadline,
    ) -> None:
        self.f, self.nonnegative, self.equations = f, nonnegative, equations
        self.deadline, self.count = deadline, len(f.variables)
        everything = [f, *equations, *nonnegative]
        self.is_homogeneous = all(len(set(map(sum, p.terms))) < 2 for p in everything)
        self.ring = Ring(self.count)
        exact = [self.ring.from_dict(p.terms) for p in everything]
        self.vanishing, self.signed = exact[: 1 + len(equations)], exact[1 + len(equations) :]
        self.found: list[AlgebraicPoint] = []
        self.seen: set[tuple[Fraction, ...]] = set()

    def accept(self, point: AlgebraicPoint) -> bool:
        if any(map(point.sign, self.vanishing)) or any(point.sign(g) < 0 for g in self.signed):
            return False
        self.found.append(point)
        return True

    def accept_rational(self, point: tuple[Fraction, ...]) -> bool:
        """Whether it is a zero, new or not."""
        if self.is_homogeneous:
            point = tuple(map(Fraction, primitive(point)))
        if point in self.seen:
            return True
        if (self.is_homogeneous and not any(point)) or not self.accept(AlgebraicPoint.at(point)):
            return False
        self.seen |= {point, tuple(-x for x in point)} if self.is_homogeneous else {point}
        return True

    def on_grid(self, most: int) -> None:
        ranges = [Range() for _ in self.f.variables]
        for g in self.nonnegative:
            if len(linear := [e for e in g.terms if any(e)]) == 1 and sum(e := linear[0]) == 1:
                end = -g.terms.get((0,) * self.count, Fraction(0)) / g.terms[e]
                ranges[e.index(1)].restrict(
                    end, NONNEGATIVE if g.terms[e] > 0 else frozenset({-1, 0})
                )
        grid = simple_points(ranges, min(most, 300 * most // (1 + len(self.f.terms))))
        rows = np.arange(len(grid.points))
        for p in (*self.equations, self.f):
            rows = rows[np.abs(self.relative(p, grid.points[rows])) < 1e-12]
        for g in self.nonnegative:
            rows = rows[self.relative(g, grid.points[rows]) > -1e-12]
        if self.is_homogeneous:
            rows = rows[first_of_each(self.normalised(grid.points[rows]), 9)]
        for row in rows[: 3 * _MAX_SIMPLE].tolist():
            if len(self.found) < _MAX_SIMPLE:
                self.accept_rational(grid.exact(row))

    def relative(self, p: Polynomial, points: Floats) -> Floats:
        """p at the points, divided by its largest term."""
        return Landscape(p, "real", self.deadline).at_floats(points)[0]

    def normalised(self, points: Floats) -> Floats:
        if not self.is_homogeneous:
            return points
        return np.asarray(points / np.abs(points).max(axis=1, keepdims=True).clip(1e-300))

    def is_known(self, x: Floats) -> bool:
        """Whether x, or a multiple if all is homogeneous, is near a zero that has been found."""
        known = self.normalised(np.reshape([p.floats for p in self.found], (-1, self.count)))
        x = self.normalised(x[None])[0]
        sides = (x, -x) if self.is_homogeneous else (x,)
        return any((np.abs(known - y) <= 1e-3 * np.abs(x).max()).all(axis=1).any() for y in sides)

    def by_descent(self) -> None:
        names, objective = self.f.variables, from_polynomial(self.f)
        given = [Relation(from_polynomial(g), ">=") for g in self.nonnegative]
        given += (Relation(from_polynomial(h), "=") for h in self.equations)
        problem = view = LocalProblem(names, objective, given)
        if self.is_homogeneous:
            sphere = Relation(add(power(variable(x), 2) for x in names), "=", ONE)
            view = LocalProblem(names, objective, [*given, sphere])
        starts = descent.starts(view, 60, self.deadline)
        *_, points = descent.descend(view, starts, shares.DESCENT.of(self.deadline), 25)
        points = self.normalised(points[_is_zero(view.assess(points))])
        points = self.rounded(points[np.abs(points).max(axis=1) < 1e5])[:_MAX_ROUGH]
        free = np.ones(points.shape, bool)
        if self.is_homogeneous:
            free[np.arange(len(points)), np.abs(points).argmax(axis=1)] = False
        points, free = pin(problem, points, free, _is_zero, self.deadline)
        failures = 0
        for x, unfixed in zip(points, free, strict=True):
            if failures < 3 and len(self.rounded(x[None])):
                failures += not self.accept_algebraic(x, unfixed)

    def rounded(self, points: Floats) -> Floats:
        """Accept the rational zeros among the points, and return one of each other cluster."""
        others: list[Floats] = []
        for x in points:
            self.deadline.check()
            if any(np.abs(x - y).max() < 1e-3 for y in others) or self.is_known(x):
                continue
            tries = (_round(x, spread) for spread in (0.02, 1e-3, 1e-5, 1e-7))
            simple = (point for point in tries if math.lcm(*(c.denominator for c in point)) < 200)
            if not any(map(self.accept_rational, dict.fromkeys(simple))):
                others.append(x)
        return np.reshape(others, (-1, self.count))

    def accept_algebraic(self, x: Floats, free: Flags) -> bool:
        for guess in self.guesses(x, free):
            if guess.rational is not None:
                return self.accept_rational(guess.rational)
            fresh = [p for p in guess.conjugates() if not self.is_known(np.array(p.floats))]
            if any(list(map(self.accept, fresh))):
                return True
        return False

    def guesses(self, x: Floats, free: Flags) -> Iterator[AlgebraicPoint]:
        """The zero is a critical point of f on the constraints that are active there."""
        rough = [to_fmpq(Fraction(c)) for c in x.tolist()]

        def gradient(p: Poly) -> Floats:
            return np.array([float(p.derivative(i)(*rough)) for i in range(self.count)])

        fixed = _round(x, 1e-12)
        active = [self.ring.gen(i) - to_fmpq(fixed[i]) for i in np.flatnonzero(~free).tolist()]
        active += self.vanishing[1:]
        active += (
            g for g in self.signed if abs(float(g(*rough))) <= 1e-6 * np.abs(gradient(g)).max()
        )
        normals = np.reshape(list(map(gradient, active)), (-1, self.count))
        rows = _independent(normals)
        multipliers = np.linalg.lstsq(normals[rows].T, gradient(self.vanishing[0]))[0]
        ring = Ring(self.count + len(rows))
        unknowns = ring.gens()
        lagrangian, *constraints = (
            p.compose(*unknowns[: self.count], ctx=ring)
            for p in (self.vanishing[0], *(active[i] for i in rows))
        )
        for multiplier, constraint in zip(unknowns[self.count :], constraints, strict=True):
            lagrangian -= multiplier * constraint
        system = [lagrangian.derivative(i) for i in range(len(unknowns))]
        return recognise(system, [*x.tolist(), *multipliers.tolist()], self.count, self.deadline)


def _is_zero(found: Assessment) -> Flags:
    return np.abs(found.values) <= 1e3 * found.errors + 1e-25


def _round(x: Floats, spread: float) -> tuple[Fraction, ...]:
    return tuple(simplest_between(Fraction(c - spread), Fraction(c + spread)) for c in x.tolist())


def _independent(vectors: Iterable[Floats]) -> list[int]:
    """The places of those that are not nearly in the span of the ones before."""
    basis: dict[int, Floats] = {}
    for i, vector in enumerate(vectors):
        rest = vector - sum(unit * (unit @ vector) for unit in basis.values())
        if (norm := np.linalg.norm(rest)) > 1e-5 * np.linalg.norm(vector) + 1e-9:
            basis[i] = rest / norm
    return list(basis)
