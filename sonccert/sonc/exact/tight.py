"""Exact circuits for the part of a problem that has no room to spare.

Rounding cannot work there. But each of those circuits vanishes at some point, where its terms have
the values c_α v_α and |c_β| v_β with v the optimal duals. So guess v exactly, from the numerical
solution, and what remains is linear.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np
from flint import fmpq

from sonccert.kernel.circuits import Circuit
from sonccert.kernel.rationals import to_fmpq, to_fraction
from sonccert.sonc.exact.linear_split import Column, distribute
from sonccert.sonc.exact.rational_split import simple_shares
from sonccert.sonc.exact.tight_terms import Part, Vector, exact_values
from sonccert.sonc.numerical.pricing import Covers, Simplices
from sonccert.sonc.numerical.primal_dual import Iterate
from sonccert.sonc.numerical.program import SplitProgram
from sonccert.sonc.numerical.thinning import thinned


def _moments(points: Sequence[Vector], values: Sequence[fmpq]) -> Iterator[fmpq]:
    for column in zip(*points, strict=True):
        yield sum((v * p for v, p in zip(values, column, strict=True) if p), fmpq())


def exact_draws(program: SplitProgram, solution: Iterate, part: Part) -> Iterator[Fraction]:
    """How much of the free term the part needs, if its duals are rational."""
    for points, values in exact_values(program, solution, part):
        if all(moment == 0 for moment in _moments(points, values)):
            yield -to_fraction(sum(values, fmpq()))
            return


def exact_circuits(program: SplitProgram, solution: Iterate, part: Part) -> list[Circuit] | None:
    """Exact circuits that pay for the part's inner terms."""
    tries = 0
    for points, values in exact_values(program, solution, part):
        # What is left over lies on the outer terms, so its centre of mass lies among them.
        spare = sum(values, fmpq())
        axes = zip(*points[: len(part.outer)], strict=True)
        if spare < 0 or not all(
            spare * min(axis) <= moment <= spare * max(axis)
            for axis, moment in zip(axes, _moments(points, values), strict=True)
        ):
            continue
        if len(part.inner) < len(program.inner) and spare * 10**5 > max(values):
            return None
        supply = dict(zip(part.outer, values, strict=False))
        demand = {i: -v for i, v in zip(part.inner, values[len(supply) :], strict=True)}
        if (carried := _distribute(program, solution, part, supply, demand)) is not None:
            return [_circuit(program, k, value, supply, demand) for k, value in carried.items()]
        if spare == 0 or (tries := tries + 1) == 3:
            break
    return simple_shares(program, solution, part.piecewise) if part.piecewise else None


def _distribute(
    program: SplitProgram,
    solution: Iterate,
    part: Part,
    supply: Mapping[int, fmpq],
    demand: Mapping[int, fmpq],
) -> dict[Column, fmpq] | None:
    def columns(simplices: Simplices) -> list[Column]:
        return [
            Column(term, {i: to_fmpq(w) for i, w in weights.items()})
            for term, weights in zip(
                simplices.inner.tolist(), program.exact_weights(simplices), strict=True
            )
            if weights and weights.keys() <= supply.keys()
        ]

    outer, inner = np.array(part.outer), np.array(part.inner)
    covers = program.covers
    if len(outer) < len(program.outer) or len(inner) < len(program.inner):
        covers = Covers(covers.outer[outer], covers.inner[inner], program.deadline)

    def pricing(duals: Mapping[int, float]) -> list[Column]:
        if part.piecewise:
            return []
        costs = np.zeros(len(program.outer))
        costs[list(duals)] = list(duals.values())
        found = covers.cheapest(costs[outer])
        return columns(replace(found, inner=inner, outer=outer[found.outer]))

    if part.piecewise:
        rows = np.array(sorted(part.piecewise, key=lambda row: -solution.split[row]))
    else:
        likely = (solution.split > 1e-6) & np.isin(solution.simplices.inner, inner)
        rows = thinned(solution, likely.nonzero()[0], program.deadline)
    pool = columns(solution.simplices[rows])
    if len({column.inner for column in pool}) < len(demand):
        pool += pricing({})
    if len({column.inner for column in pool}) < len(demand):
        return None
    return distribute(supply, demand, pool, pricing, program.deadline)


def _circuit(
    program: SplitProgram,
    column: Column,
    value: fmpq,
    supply: Mapping[int, fmpq],
    demand: Mapping[int, fmpq],
) -> Circuit:
    problem, inner = program.problem, program.inner[column.inner]
    parts = ((program.outer[i], value * w / supply[i]) for i, w in column.weights.items())
    outer = tuple((e, problem.outer[e] * to_fraction(part)) for e, part in parts)
    size = problem.inner[inner] * to_fraction(value / demand[column.inner])
    return Circuit(outer, (inner, -size), tuple(map(to_fraction, column.weights.values())))
