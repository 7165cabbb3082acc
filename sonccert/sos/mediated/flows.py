"""Rational squares for many circuits with room to spare, whose graphs are large and overlap.

A row (γ, γ', γ'') with the ratio ρ and the flow C is the square C/2ρ (x^(γ'/2) - ρ x^(γ''/2))². It
pays for C x^γ, and needs C/2ρ of x^γ' and Cρ/2 of x^γ''. Theorem 3 gives each circuit's flows. A
row that several circuits share takes one square, since positive semidefinite matrices add up.

Solving for exact flows, as `binomial` does, would give every number the digits of all the graphs.
Here floating point sets each row a budget, a little above its need. The exact flows are then passed
down from the inner terms. Where that would close a cycle, or make a number long, the row takes its
budget instead, and what is over stays as a monomial square.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from sonccert.algebra.rounding import exp, log, shorten
from sonccert.deadline import Deadline, report
from sonccert.kernel.circuits import Circuit, Square
from sonccert.kernel.polynomial import Exponent, collect, is_even
from sonccert.kernel.rationals import height
from sonccert.solvers.arrays import Floats, Indices
from sonccert.sos.mediated.binomial import Row
from sonccert.sos.squares import half, monomial_square

# A circuit with less room than this is left to exact arithmetic.
LEAST_ROOM = 1e-7
_LONGEST_BITS = 120
_COARSEST = 0.25
MAX_SWEEPS = 20_000


def room(circuit: Circuit) -> float:
    """The logarithm of Θ / |c|."""
    assert circuit.inner is not None
    logs = (float(w) * log(x) for w, x in zip(circuit.weights, circuit.factors, strict=True))
    return math.fsum(logs) - log(circuit.inner[1])


@dataclass(frozen=True)
class Plan:
    """The distinct rows, by the numbers of their points, and what Theorem 3 makes of each.

    `strain` is how much an error in the row's ratio counts against a circuit's room. `walk` is
    about how many rows a flow passes on its way to an anchor, each of which takes some of the room.
    """

    points: list[Exponent]
    rows: Indices
    flows: Floats
    log_ratios: Floats
    strain: Floats
    walk: float = 50


def joint_squares(
    circuits: Sequence[Circuit], graphs: Sequence[Sequence[Row]], deadline: Deadline
) -> list[Square] | None:
    """Each graph's rows start at its circuit's β. None if floating point is not up to it."""
    report(f"writing the squares of {len(circuits)} circuits")
    terms = collect(term for circuit in circuits for term in circuit.terms.items())
    if not all(abs(log(c)) < 300 for circuit in circuits for c in circuit.terms.values()):
        return None
    plan = _plan(circuits, graphs, deadline)
    return flow_squares(terms, plan, min(map(room, circuits)), deadline)


def flow_squares(
    terms: Mapping[Exponent, Fraction], plan: Plan, room: float, deadline: Deadline
) -> list[Square] | None:
    """Squares that add up to the terms, if the plan has all inner ones and leaves this room."""
    if not (np.isfinite(plan.log_ratios).all() and plan.flows.min() > 1e-290):
        return None
    given = np.array([float(terms.get(point, 0)) for point in plan.points])
    is_anchor = (given > 0) & list(map(is_even, plan.points))
    wanted, supply = abs(given) * ~is_anchor, given * is_anchor
    spare = min(room, 1) / (4 * plan.walk)
    for care in 4.0 ** np.arange(1, 8):
        tolerances = np.minimum(_COARSEST, 1 / (care * plan.strain))
        levels = np.floor(np.log2(tolerances))
        steps = np.rint(plan.log_ratios / 2**levels)
        ratios = list(map(_ratio, steps.tolist(), levels.tolist()))
        budgets = _budgets(plan, np.array(ratios, float), wanted, supply, spare, deadline)
        if budgets is not None:
            return _exact(plan, terms, ratios, budgets, spare, deadline)
    return None


@lru_cache(maxsize=4096)
def _ratio(step: float, level: float) -> Fraction:
    return shorten(exp(step * 2**level), 2**level / 2)


def settled(
    start: Floats, rows: Indices, left: Floats, right: Floats, deadline: Deadline
) -> Floats:
    """What reaches each point, if each row passes these parts of its vertex's on to its children.

    Only positive numbers are added, so the tiny flows deep in a graph keep all their digits.
    """
    sources, ends = np.tile(rows[:, 0], 2), rows[:, 1:].T.ravel()
    parts, total = np.r_[left, right], start
    for _ in range(MAX_SWEEPS):
        deadline.check()
        last, total = total, start + np.bincount(ends, parts * total[sources], len(start))
        if (total <= last * (1 + 1e-14)).all():
            break
    return total


def _plan(circuits: Sequence[Circuit], graphs: Sequence[Sequence[Row]], deadline: Deadline) -> Plan:
    numbers: dict[Exponent, int] = {}
    parts = []
    for circuit, graph in zip(circuits, graphs, strict=True):
        assert circuit.inner is not None
        local: dict[Exponent, int] = {}
        rows = np.array([[local.setdefault(p, len(local)) for p in row] for row in graph])
        halves = np.full(len(rows), 0.5)
        visits = settled(np.eye(1, len(local))[0], rows, halves, halves, deadline)[rows[:, 0]]
        # log W is affine, and is taken to be 0 at β.
        offsets = np.array(list(local), float) - circuit.inner[0]
        corners = np.array([exponent for exponent, _ in circuit.outer], float) - circuit.inner[0]
        logs = np.array([log(x) for x in circuit.factors])
        logs -= logs @ np.array(circuit.weights, float)
        w = np.exp(offsets @ np.linalg.lstsq(corners, logs)[0])
        flows = abs(float(circuit.inner[1])) * visits[:, None] * w[rows]
        named = np.array([numbers.setdefault(point, len(numbers)) for point in local])
        parts.append((named[rows], flows, visits / min(room(circuit), 1)))
    every, flows, strains = map(np.concatenate, zip(*parts, strict=True))
    rows, places = np.unique(every, axis=0, return_inverse=True)
    paid, left, right = (np.bincount(places.ravel(), column).astype(float) for column in flows.T)
    strain = np.zeros(len(rows))
    np.maximum.at(strain, places.ravel(), strains)
    return Plan(list(numbers), rows, paid, (np.log(right) - np.log(left)) / 2, strain)


def _budgets(
    plan: Plan, ratios: Floats, wanted: Floats, supply: Floats, spare: float, deadline: Deadline
) -> Floats | None:
    """A flow for each row that is `spare` more than it needs; None if the anchors cannot pay."""
    vertices = plan.rows[:, 0]
    planned = np.bincount(vertices, plan.flows, len(wanted))
    # An anchor of one circuit may be a vertex of another, and then its rows pay for only a part.
    ideal = np.exp(plan.log_ratios)
    asked = wanted + np.bincount(
        plan.rows[:, 1:].T.ravel(), np.r_[plan.flows / ideal, plan.flows * ideal] / 2, len(wanted)
    )
    planned = np.where(supply > 0, np.maximum(planned, asked), planned)
    shares = (1 + spare) * plan.flows / planned[vertices]
    needs = settled(wanted, plan.rows, shares / ratios / 2, shares * ratios / 2, deadline)
    budgets = shares * needs[vertices]
    paid = supply + np.bincount(vertices, budgets, len(wanted))
    return budgets if np.isfinite(needs).all() and (needs <= paid).all() else None


def _top_down(rows: list[list[int]], count: int) -> list[int]:
    """The rows' numbers with parents before children, but for the arcs that close cycles."""
    own: list[list[int]] = [[] for _ in range(count)]
    for number, (vertex, _, _) in enumerate(rows):
        own[vertex].append(number)
    finished: list[int] = []
    seen, stack = set(), [(vertex, False) for vertex in reversed(range(count))]
    while stack:
        vertex, is_done = stack.pop()
        if is_done:
            finished += own[vertex]
        elif vertex not in seen:
            seen.add(vertex)
            stack.append((vertex, True))
            stack += ((child, False) for number in own[vertex] for child in rows[number][1:])
    return finished[::-1]


def _exact(
    plan: Plan,
    terms: Mapping[Exponent, Fraction],
    ratios: Sequence[Fraction],
    budgets: Floats,
    spare: float,
    deadline: Deadline,
) -> list[Square] | None:
    rows, points = plan.rows.tolist(), plan.points
    coefficients = [terms.get(point, Fraction(0)) for point in points]
    odd = [not is_even(point) for point in points]
    left_over = [-abs(c) if is_odd else c for c, is_odd in zip(coefficients, odd, strict=True)]
    # For each point, the rows that are still to pay for it or to draw on it.
    waiting = Counter(point for row in rows for point in row)
    squares, halves, one = [], list(map(half, points)), Fraction(1)
    for number in _top_down(rows, len(points)):
        deadline.check()
        vertex, left, right = rows[number]
        waiting.subtract(rows[number])
        flow, ratio = -left_over[vertex], ratios[number]
        if waiting[vertex] or (height(flow) > _LONGEST_BITS and not odd[vertex]):
            flow = shorten(Fraction(budgets[number] * (1 - spare / 3)), spare / 3)
        if odd[vertex]:
            flow = min(flow, -left_over[vertex])
        if flow > 0:
            weight = flow / (2 * ratio)
            left_over[vertex] += flow
            left_over[left] -= weight
            left_over[right] -= flow * ratio / 2
            signed = ratio if odd[vertex] and coefficients[vertex] > 0 else -ratio
            squares.append(Square(weight, ((halves[left], one), (halves[right], signed))))
    if min(left_over) < 0:
        return None
    rest = {**terms, **dict(zip(points, left_over, strict=True))}
    return squares + [monomial_square(e, c) for e, c in rest.items() if c]
