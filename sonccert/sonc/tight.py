"""Exact circuits for the part of a problem that has no room to spare.

Rounding cannot work there. But each of those circuits vanishes at some point, where its terms have
the values c_α v_α and |c_β| v_β with v the optimal prices. So guess v exactly, from the numerical
solution, and what remains is linear.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import fmpq, fmpz_mat

from sonccert.algebra.limits import MAX_DEGREE
from sonccert.algebra.polynomial import dot, monomial_values
from sonccert.algebra.rationals import height, primitive, to_fmpq, to_fraction
from sonccert.certificate.evidence import Circuit
from sonccert.sonc.covers import Covers, Simplices
from sonccert.sonc.newton import Solution
from sonccert.sonc.program import Program
from sonccert.sonc.transport import Route, distribute
from sonccert.sonc.zeros import Vector, fit_slope, lattice_coordinates, rational_points

_MAX_BENT_TERMS = 300
_MAX_PRICE_BITS = 200_000


@dataclass(frozen=True)
class Part:
    """Some outer and inner terms, by number.

    If `bent` lists circuits, the log prices are taken to be affine on each of them alone, as when
    they vanish at different points. Otherwise they are affine on the whole part.
    """

    outer: tuple[int, ...]
    inner: tuple[int, ...]
    bent: tuple[int, ...] = ()


def everything(program: Program) -> Part:
    return Part(tuple(range(len(program.outer))), tuple(range(len(program.inner))))


def tight_parts(program: Program, solution: Solution) -> Iterator[Part]:
    """Guesses at which terms are tight, the likeliest first."""
    seen = set()
    flows, top = solution.flows, solution.flows.max()
    cuts = ((solution.reserve + top) / 2, solution.reserve + 8, top - 6)
    for cut in (*cuts, None):
        parts = [everything(program)]
        if cut is not None:
            parts = []
            for part in _connected(solution.simplices, np.flatnonzero(flows >= min(cut, top))):
                parts += [_span(program, part), Part(part.outer, part.inner)]
                if len(part.bent) > 1 and len(part.outer) + len(part.inner) <= _MAX_BENT_TERMS:
                    parts.append(part)
        for part in parts:
            if part not in seen:
                seen.add(part)
                yield part


def _connected(simplices: Simplices, rows: Sequence[int] | np.ndarray) -> list[Part]:
    """The circuits in these rows, gathered by the terms that they share."""
    groups: list[tuple[set[int], list[int]]] = []
    for row in map(int, rows):
        terms = {*simplices.members(row), -1 - int(simplices.inner[row])}
        touching = [group for group in groups if not group[0].isdisjoint(terms)]
        if not touching:
            groups.append((terms, [row]))
            continue
        touching[0][0].update(terms)
        touching[0][1].append(row)
        for other in touching[1:]:
            groups.remove(other)
            touching[0][0].update(other[0])
            touching[0][1].extend(other[1])
    return [
        Part(
            tuple(sorted(i for i in terms if i >= 0)),
            tuple(sorted(-1 - i for i in terms if i < 0)),
            tuple(members),
        )
        for terms, members in groups
    ]


def _span(program: Program, part: Part) -> Part:
    """All terms in the part's affine hull: some may be tight too, but too small to be seen."""
    points = program.covers.outer[list(part.outer)]
    _, sizes, axes = np.linalg.svd(points - points[0], full_matrices=False)
    axes = axes[sizes > 1e-9 * sizes[0]]

    def inside(exponents: np.ndarray) -> tuple[int, ...]:
        steps = exponents - points[0]
        return tuple(
            np.flatnonzero(np.abs(steps - steps @ axes.T @ axes).max(axis=1) < 1e-7).tolist()
        )

    return Part(inside(program.covers.outer), inside(program.covers.inner))


def _coordinates(program: Program, solution: Solution, part: Part) -> list[Vector] | None:
    """Integer points for the part's terms, outer ones first, on which log prices are affine."""
    if not part.bent:
        points = [program.outer[i] for i in part.outer] + [program.inner[i] for i in part.inner]
        return lattice_coordinates(points)
    relations = []
    for row in part.bent:
        if (weights := program.exact_weights(solution.simplices, row)) is None:
            return None
        relation = [weights.get(i, Fraction(0)) for i in part.outer]
        relation += [Fraction(-int(i == solution.simplices.inner[row])) for i in part.inner]
        relations.append(primitive(relation))
    kernel, size = fmpz_mat(relations).nullspace()
    return lattice_coordinates([[int(x) for x in row[:size]] for row in kernel.tolist()])


def _exact_values(
    program: Program, solution: Solution, part: Part
) -> Iterator[tuple[list[Vector], list[fmpq]]]:
    """The terms' points, and their signed values at ever longer guesses at the prices.

    A free term comes first, at the origin and with the value 0.
    """
    market, problem, outer = program.market, program.problem, list(part.outer)
    if (points := _coordinates(program, solution, part)) is None:
        return
    degrees = [max(map(abs, column)) for column in zip(*points, strict=True)]
    if max(degrees) > MAX_DEGREE:
        return
    coefficients = [problem.outer[program.outer[i]] * (i != market.free) for i in outer]
    coefficients += [-problem.inner[program.inner[i]] for i in part.inner]
    if market.free is not None:
        base = points[outer.index(market.free)]
        points = [tuple(p - q for p, q in zip(point, base, strict=True)) for point in points]
    values = (market.outer + solution.prices)[outer]
    trust = np.exp(np.maximum(values - values.max(), -25) / 2)
    start = fit_slope(points[: len(outer)], solution.prices[outer], trust)
    sizes = [to_fmpq(c) for c in coefficients]
    for t in rational_points(
        points, coefficients, start, program.deadline, ratio=market.free is None
    ):
        if dot([height(x) - 2 for x in t], degrees) > _MAX_PRICE_BITS:
            return
        yield points, [c * v for c, v in zip(sizes, monomial_values(t, points), strict=True)]


def _moments(points: Sequence[Vector], values: Sequence[fmpq]) -> Iterator[fmpq]:
    for column in zip(*points, strict=True):
        yield sum((v * p for v, p in zip(values, column, strict=True) if p), fmpq())


def exact_draws(program: Program, solution: Solution, part: Part) -> Iterator[Fraction]:
    """How much of the free term the part needs, if its prices are rational."""
    for points, values in _exact_values(program, solution, part):
        if all(moment == 0 for moment in _moments(points, values)):
            yield -to_fraction(sum(values, fmpq()))
            return


def exact_circuits(program: Program, solution: Solution, part: Part) -> list[Circuit] | None:
    """Circuits, each exactly on the boundary, that pay for the part's inner terms."""
    tries = 0
    for points, values in _exact_values(program, solution, part):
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
    return None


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

    def offers(prices: Mapping[int, fmpq]) -> list[Route]:
        if part.bent:
            return []
        top = max((abs(price) for price in prices.values()), default=fmpq()) or fmpq(1)
        found = covers.cheapest(np.array([float(prices.get(i, fmpq()) / top) for i in part.outer]))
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
