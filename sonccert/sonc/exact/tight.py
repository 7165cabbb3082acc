"""Exact circuits for the part of a problem that has no room to spare.

Rounding cannot work there. But each of those circuits vanishes at some point, where its terms have
the values c_α v_α and |c_β| v_β with v the optimal prices. So guess v exactly, from the numerical
solution, and what remains is linear.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

import numpy as np
from flint import fmpq

from sonccert.algebra.rationals import to_fmpq, to_fraction
from sonccert.certificate.evidence import Circuit
from sonccert.sonc.exact.common_zero import Vector
from sonccert.sonc.exact.linear_split import Route, distribute
from sonccert.sonc.exact.rational_split import simple_shares
from sonccert.sonc.exact.tight_terms import Part, exact_values
from sonccert.sonc.numerical.pricing import Covers, Simplices
from sonccert.sonc.numerical.primal_dual import Solution
from sonccert.sonc.numerical.program import Program


def _moments(points: Sequence[Vector], values: Sequence[fmpq]) -> Iterator[fmpq]:
    for column in zip(*points, strict=True):
        yield sum((v * p for v, p in zip(values, column, strict=True) if p), fmpq())


def exact_draws(program: Program, solution: Solution, part: Part) -> Iterator[Fraction]:
    """How much of the free term the part needs, if its prices are rational."""
    for points, values in exact_values(program, solution, part):
        if all(moment == 0 for moment in _moments(points, values)):
            yield -to_fraction(sum(values, fmpq()))
            return


def exact_circuits(program: Program, solution: Solution, part: Part) -> list[Circuit] | None:
    """Exact circuits that pay for the part's inner terms."""
    tries = 0
    for points, values in exact_values(program, solution, part):
        # What is left over lies on the outer terms, so its centre of mass lies among them.
        spare = sum(values, fmpq())
        columns = zip(*points[: len(part.outer)], strict=True)
        if spare < 0 or not all(
            spare * min(column) <= moment <= spare * max(column)
            for column, moment in zip(columns, _moments(points, values), strict=True)
        ):
            continue
        if len(part.inner) < len(program.inner) and spare * 10**5 > max(values):
            return None
        supply = dict(zip(part.outer, values, strict=False))
        demand = {i: -v for i, v in zip(part.inner, values[len(supply) :], strict=True)}
        if (carried := _distribute(program, solution, part, supply, demand)) is not None:
            return [
                _circuit(program, route, value, supply, demand) for route, value in carried.items()
            ]
        if spare == 0 or (tries := tries + 1) == 3:
            break
    return simple_shares(program, solution, part.bent) if part.bent else None


def _distribute(
    program: Program,
    solution: Solution,
    part: Part,
    supply: Mapping[int, fmpq],
    demand: Mapping[int, fmpq],
) -> dict[Route, fmpq] | None:
    def routes(simplices: Simplices, rows: Sequence[int]) -> list[Route]:
        return [
            Route(int(simplices.inner[row]), {i: to_fmpq(w) for i, w in weights.items()})
            for row in rows
            if simplices.inner[row] in demand
            and (weights := program.exact_weights(simplices, row))
            and weights.keys() <= supply.keys()
        ]

    outer, inner = np.array(part.outer), np.array(part.inner)
    covers = program.covers
    if len(outer) < len(program.outer) or len(inner) < len(program.inner):
        covers = Covers(covers.outer[outer], covers.inner[inner], program.deadline)

    def offers(prices: Mapping[int, float]) -> list[Route]:
        if part.bent:
            return []
        costs = np.zeros(len(program.outer))
        costs[list(prices)] = list(prices.values())
        found = covers.cheapest(costs[outer])
        return routes(Simplices(inner, outer[found.outer], found.weights), range(len(inner)))

    likely = part.bent or np.flatnonzero(solution.split > 1e-6).tolist()
    rows = sorted(likely, key=lambda row: -solution.split[row])
    pool = routes(solution.simplices, rows)
    if len({route.inner for route in pool}) < len(demand):
        pool += offers({})
    if len({route.inner for route in pool}) < len(demand):
        return None
    return distribute(supply, demand, pool, offers, program.deadline)


def _circuit(
    program: Program,
    route: Route,
    value: fmpq,
    supply: Mapping[int, fmpq],
    demand: Mapping[int, fmpq],
) -> Circuit:
    problem, inner = program.problem, program.inner[route.inner]
    outer = tuple(
        (
            program.outer[i],
            problem.outer[program.outer[i]] * to_fraction(value * weight / supply[i]),
        )
        for i, weight in route.weights.items()
    )
    size = problem.inner[inner] * to_fraction(value / demand[route.inner])
    return Circuit(outer, (inner, -size), tuple(map(to_fraction, route.weights.values())))
