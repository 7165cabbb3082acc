"""Evidence that a polynomial is not SONC: the optimal prices, made exact."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

import numpy as np

from sonccert.algebra.polynomial import Exponent, Polynomial, face, monomial_values
from sonccert.algebra.rationals import exp, shorten, to_fmpq, to_fraction
from sonccert.certificate.evidence import Domain, Point, Separation
from sonccert.certificate.faults import TooLarge, limit_powers
from sonccert.deadline import Deadline, report
from sonccert.points.rational import find_counterexample, suspects
from sonccert.sonc.decompose import Survey, survey
from sonccert.sonc.numerical.primal_dual import log_sum
from sonccert.sonc.problem import Problem, as_problem


def separate(
    g: Polynomial, domain: Domain, found: Survey | None, deadline: Deadline
) -> Separation | None:
    """A functional that is nonnegative on circuits and negative on g, given g's survey if known.

    The plainest is evaluation at a point, with every inner term counted as negative.
    """
    report("looking for a functional that separates the polynomial from the circuits")
    problem = as_problem(g, domain)
    if not problem.inner:
        return None
    if separation := _at_point(problem, (Fraction(1),) * len(g.variables)):
        return separation
    found = found or survey(problem, deadline)
    worst = Polynomial(g.variables, {**problem.outer, **{e: -c for e, c in problem.inner.items()}})
    point = find_counterexample(
        worst, "nonnegative", suspects(found), deadline, starts=2, open=True
    )
    return (point and _at_point(problem, point.point)) or _from_prices(found, deadline)


def separate_face(
    g: Polynomial, domain: Domain, direction: tuple[int, ...], deadline: Deadline
) -> Separation | None:
    separation = separate(face(g, direction), domain, None, deadline)
    return separation and replace(separation, direction=direction)


def _functional(
    problem: Problem, values: Mapping[Exponent, Fraction], points: Mapping[Exponent, Point]
) -> Separation | None:
    value = sum(c * values[e] for e, c in problem.outer.items()) - sum(
        (problem.inner[e] * values[e] for e in points), Fraction(0)
    )
    return Separation((0,) * len(next(iter(values))), values, points, value) if value < 0 else None


def _at_point(problem: Problem, point: Point) -> Separation | None:
    exponents = [*problem.outer, *problem.inner]
    values = dict(zip(exponents, map(to_fraction, monomial_values(point, exponents)), strict=True))
    return _functional(problem, values, dict.fromkeys(problem.inner, point))


def _from_prices(found: Survey, deadline: Deadline) -> Separation | None:
    """Round each inner term's value and point, and then raise the outer values until all fit."""
    program, solution = found.program, found.solution
    if solution is None or not solution.ceiling < 0:
        return None
    # Spending a third of the deficit on the lowest prices keeps the numbers short.
    floor = np.log(-np.expm1(max(solution.ceiling, -1)) / 3 / len(program.outer))
    prices = np.maximum(solution.prices, floor - program.market.outer)
    prices -= prices.max()
    costs = program.covers.cheapest(prices).costs(prices)
    slopes = program.covers.slopes(prices)
    worth = program.market.inner + costs
    needed = np.flatnonzero(
        worth - log_sum(worth) > np.log(min(1, -solution.ceiling) / 10 / len(worth))
    )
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
