"""Evidence that a polynomial is not SONC: the optimal duals, made exact."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

import numpy as np

from sonccert.algebra.rounding import exp, shorten
from sonccert.deadline import Deadline, report
from sonccert.evidence.polynomials.certificate import Point, Separation
from sonccert.kernel.circuits import Domain
from sonccert.kernel.faults import TooLarge, limit_powers
from sonccert.kernel.polynomial import Exponent, Polynomial, face, monomial_values
from sonccert.kernel.rationals import to_fmpq, to_fraction
from sonccert.points.rational import negative_point
from sonccert.solvers.arrays import log_sum
from sonccert.sonc.estimate import Estimate, estimate, suspects
from sonccert.sonc.problem import SplitProblem, as_problem


def separate(
    g: Polynomial, domain: Domain, found: Estimate | None, deadline: Deadline
) -> Separation | None:
    """A functional that is nonnegative on circuits and negative on g, given g's estimate if known.

    The plainest is evaluation at a point, with every inner term counted as negative.
    """
    report("looking for a functional that separates the polynomial from the circuits")
    problem = as_problem(g, domain)
    if not problem.inner:
        return None
    if separation := _at_point(problem, (Fraction(1),) * len(g.variables)):
        return separation
    found = found or estimate(problem, deadline)
    worst = Polynomial(g.variables, {**problem.outer, **{e: -c for e, c in problem.inner.items()}})
    point = negative_point(worst, "nonnegative", suspects(found), deadline, starts=2, allowed=all)
    return (point and _at_point(problem, point.point)) or _from_duals(found, deadline)


def separate_face(
    g: Polynomial, domain: Domain, direction: tuple[int, ...], deadline: Deadline
) -> Separation | None:
    separation = separate(face(g, direction), domain, None, deadline)
    return separation and replace(separation, direction=direction)


def _functional(
    problem: SplitProblem, values: Mapping[Exponent, Fraction], points: Mapping[Exponent, Point]
) -> Separation | None:
    value = sum(c * values[e] for e, c in problem.outer.items()) - sum(
        (problem.inner[e] * values[e] for e in points), Fraction(0)
    )
    return Separation((0,) * len(next(iter(values))), values, points, value) if value < 0 else None


def _at_point(problem: SplitProblem, point: Point) -> Separation | None:
    exponents = [*problem.outer, *problem.inner]
    values = dict(zip(exponents, map(to_fraction, monomial_values(point, exponents)), strict=True))
    return _functional(problem, values, dict.fromkeys(problem.inner, point))


def _from_duals(found: Estimate, deadline: Deadline) -> Separation | None:
    """Round each inner term's value and point, and then raise the outer values until all fit."""
    program, solution = found.program, found.solution
    if solution is None or not solution.ceiling < 0:
        return None
    # Spending a third of the deficit on the lowest duals keeps the numbers short.
    floor = np.log(-np.expm1(max(solution.ceiling, -1)) / 3 / len(program.outer))
    duals = np.maximum(solution.duals, floor - program.logs.outer)
    duals -= duals.max()
    costs = program.covers.cheapest(duals).costs(duals)
    slopes = program.covers.slopes(duals)
    sizes = program.logs.inner + costs
    least_size = log_sum(sizes) + np.log(min(1, -solution.ceiling) / 10 / len(sizes))
    needed = np.flatnonzero(sizes > least_size)
    for tolerance in (0.3, 0.1, 0.03, 1e-2, 1e-3, 1e-4, 1e-6, 1e-8, 1e-11, 1e-14):
        values = {program.inner[i]: shorten(exp(costs[i]), tolerance) for i in needed}
        points = {
            program.inner[i]: tuple(shorten(exp(x), tolerance) for x in slopes[i].tolist())
            for i in needed
        }
        try:
            limit_powers(set(points.values()), program.outer)
        except TooLarge:
            return None
        least = dict.fromkeys(program.outer, to_fmpq(0))
        for exponent, point in points.items():
            deadline.check()
            own, *powers = monomial_values(point, [exponent, *program.outer])
            for outer, power in zip(program.outer, powers, strict=True):
                least[outer] = max(least[outer], to_fmpq(values[exponent]) * power / own)
        for outer, value in least.items():
            raised = to_fraction(value) / (1 - Fraction(tolerance))
            values[outer] = shorten(raised, tolerance)
        if separation := _functional(program.problem, values, points):
            return separation
    return None
