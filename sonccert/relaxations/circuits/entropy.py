"""The relative-entropy program of a Lagrangian, and the circuits that its solution suggests.

Its unknowns are a moment v for each monomial, and for each inner term β a vector z with
|v_β|·exp((α - β)·z/|v_β|) <= v_α for its outer terms α. The dual variables split the coefficients.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from sonccert.algebra import signomials
from sonccert.algebra.linear import barycentric
from sonccert.algebra.signomials import Monomial, Signomial
from sonccert.deadline import Deadline
from sonccert.relaxations.circuits.multipliers import Lagrangian
from sonccert.relaxations.program import SignomialProgram
from sonccert.solvers.arrays import Floats
from sonccert.solvers.conic import Cone, solve_conic
from sonccert.solvers.linear import find_vertex


@dataclass(frozen=True)
class Simplex:
    """A circuit with the outer coefficients weight·ratio, up to one factor."""

    inner: Monomial
    outer: tuple[Monomial, ...]
    weights: tuple[Fraction, ...]
    ratios: tuple[float, ...]


@dataclass(frozen=True)
class Split:
    """`value` is the bound on the target."""

    value: float
    simplices: list[Simplex]


def exponents_about(inner: Monomial, outer: Sequence[Monomial]) -> tuple[list[Monomial], Floats]:
    """The outer terms less those that nothing could balance, and each one's α - β as a row."""
    places = {i: j for j, i in enumerate(signomials.indices([inner, *outer]))}
    rows = np.zeros((len(outer) + 1, len(places)))
    for row, monomial in zip(rows, [inner, *outer], strict=True):
        for i, k in monomial:
            row[places[i]] = k
    rows, kept = rows[1:] - rows[0], np.arange(len(outer))
    while (lopsided := (rows[kept] > 0).any(axis=0) != (rows[kept] < 0).any(axis=0)).any():
        kept = kept[~rows[kept][:, lopsided].any(axis=1)]
    return [outer[i] for i in kept.tolist()], rows[kept][:, rows[kept].any(axis=0)]


def optimal_split(
    program: SignomialProgram,
    target: Signomial,
    lagrangian: Lagrangian,
    sizes: Mapping[Monomial, float],
    most_cones: int,
    deadline: Deadline,
) -> Split | None:
    """The greatest γ <= the target's largest term, with each monomial scaled by its size."""
    places = {m: j for j, m in enumerate(sizes)}
    entries: list[tuple[int, int, float]] = []
    cones: list[Cone] = []
    count, height = len(places) + 1, 0

    def constrain(kind: Cone, *rows: Mapping[int, float]) -> None:
        nonlocal height
        entries.extend((height + i, j, x) for i, row in enumerate(rows) for j, x in row.items())
        cones.append(kind)
        height += len(rows)

    def scaled(p: Signomial) -> tuple[dict[int, float], float]:
        row = {places[m]: float(c) * sizes[m] for m, c in p.items()}
        largest = max(map(abs, row.values()), default=0) or 1.0
        return {j: x / largest for j, x in row.items()}, largest

    constrain(("zero", 1), {places[()]: 1, len(places): 1})
    signed = [j for m, j in places.items() if program.is_nonnegative(m)] + [len(places)]
    constrain(("nonnegative", len(signed)), *({j: 1} for j in signed))
    for c, _ in lagrangian.multiples:
        constrain(("zero" if c.equation else "nonnegative", 1), scaled(c.terms)[0])
    groups = []
    for inner, candidates in lagrangian.outer.items():
        deadline.check()
        outer, offsets = exponents_about(inner, candidates)
        if (most_cones := most_cones - len(outer)) < 0:
            return None
        if not outer:
            continue
        size = places[inner]
        if not program.is_nonnegative(inner):
            constrain(("nonnegative", 2), *({count: 1, size: sign} for sign in (1, -1)))
            size, count = count, count + 1
        groups.append((inner, outer, offsets, height))
        for monomial, offset in zip(outer, offsets / np.abs(offsets).max(axis=0), strict=True):
            along = {count + j: x for j, x in enumerate(offset.tolist()) if x}
            constrain(("exponential", 3), along, {size: 1}, {places[monomial]: 1})
        count += offsets.shape[1]
    objective, scale = scaled(target)
    cost, offset = np.zeros(count), np.zeros(height)
    cost[list(objective)], cost[len(places)], offset[0] = list(objective.values()), 1, -1
    rows, columns, values = zip(*entries, strict=True)
    if (found := solve_conic(cost, (rows, columns, values), offset, cones, deadline)) is None:
        return None
    simplices = []
    for inner, outer, offsets, start in groups:
        masses, _, shares = found.dual[start : start + 3 * len(outer)].reshape(-1, 3).T
        ratios = shares / np.maximum(-masses, 1e-300) / [sizes[m] for m in outer]
        for chosen in simplices_of(offsets, -masses, deadline):
            anchors = tuple(outer[i] for i in chosen)
            if weights := exact_weights(inner, anchors):
                simplices.append(Simplex(inner, anchors, weights, tuple(ratios[chosen].tolist())))
    return Split(float(found.dual[0]) * scale, simplices)


def simplices_of(offsets: Floats, masses: Floats, deadline: Deadline) -> Iterator[list[int]]:
    """Simplices around the origin that share out the masses (Carathéodory's theorem)."""
    least, masses = max(1e-10, 1e-7 * masses.max()), masses.copy()
    while len(support := np.flatnonzero(masses > least)) > 1:
        matrix = np.vstack([offsets[support].T, np.ones(len(support))])
        rows, columns = np.nonzero(matrix)
        entries = rows, columns, matrix[rows, columns]
        right, cost = np.eye(len(matrix))[-1], -np.log(masses[support])
        if (weights := find_vertex(cost, entries, right, deadline)) is None:
            return
        chosen, weights = support[weights > 1e-12], weights[weights > 1e-12]
        yield chosen.tolist()
        masses[chosen] -= weights * (masses[chosen] / weights).min()


def exact_weights(inner: Monomial, outer: Sequence[Monomial]) -> tuple[Fraction, ...] | None:
    order = sorted(signomials.indices([inner, *outer]))
    common = math.lcm(*(k.denominator for m in (inner, *outer) for _, k in m))
    point, *anchors = ([int(dict(m).get(i, 0) * common) for i in order] for m in (inner, *outer))
    weights = barycentric(anchors, point)
    return tuple(weights) if weights and min(weights) > 0 else None
