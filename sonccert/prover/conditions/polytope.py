"""In the Newton polytope: the faces that give necessary conditions, circuits, and pure covers."""

import itertools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from sonccert.algebra.linear import barycentric
from sonccert.algebra.rounding import primitive
from sonccert.deadline import Deadline
from sonccert.evidence.conditions.evidence import Circuit, Face
from sonccert.evidence.conditions.formulas import Formulas
from sonccert.kernel.polynomial import Exponent, dot
from sonccert.solvers.arrays import Floats
from sonccert.solvers.linear import find_vertex

# The most sets of outer terms that are tried one by one, and the most steps towards pure covers.
_MAX_SUBSETS, _MAX_STEPS = 6_000, 100_000


def _surrounds(anchors: Sequence[Exponent], point: Exponent) -> bool:
    weights = barycentric(anchors, point)
    return weights is not None and min(weights) > 0


def _direction(points: Sequence[Exponent], point: Exponent, deadline: Deadline) -> tuple[int, ...]:
    """One that exposes the least face through the point, unless floating point fails.

    It is a w with w·(β - α) >= 0 for each α, and >= 1 for as many as possible.
    """
    if _surrounds(others := [p for p in points if p != point], point) or not others:
        return (0,) * len(point)
    gaps, unit = np.array(point, float) - np.array(others, float), np.eye(len(others))
    # gaps·(w⁺ - w⁻) + shortfall - excess = 1, with shortfall + room = 1.
    matrix = np.block(
        [[gaps, -gaps, unit, -unit, 0 * unit], [0 * gaps, 0 * gaps, unit, 0 * unit, unit]]
    )
    cost = np.repeat([0.0, 1.0, 0.0], [2 * len(point), len(others), 2 * len(others)])
    if (found := find_vertex(cost, matrix, np.ones(len(matrix)), deadline)) is None:
        return (0,) * len(point)
    w = found[: len(point)] - found[len(point) : 2 * len(point)]
    return primitive(Fraction(x).limit_denominator(10**6) for x in w.tolist())


def find_faces(formulas: Formulas, deadline: Deadline) -> Iterator[Face]:
    """For each term that can be negative, its least face, if that is a vertex or a circuit."""
    alive = {i: term.exponent for i, term in enumerate(formulas.terms)}
    settled = {i for i in alive if formulas.squares[i] and formulas.coefficients[i].is_nonnegative}
    waiting = [i for i in alive if i not in settled]
    while waiting:
        deadline.check()
        i = waiting.pop(0)
        direction = _direction(list(alive.values()), alive[i], deadline)
        heights = {j: dot(direction, exponent) for j, exponent in alive.items()}
        outer = [j for j in alive if heights[j] >= heights[i] and j != i]
        is_circuit = all(formulas.squares[j] and heights[j] == heights[i] for j in outer)
        if not outer or (is_circuit and _surrounds([alive[j] for j in outer], alive[i])):
            settled.add(i)
            yield Face(direction, i)
            if not outer and not formulas.squares[i]:
                # That term must vanish, which makes new faces.
                del alive[i]
                waiting = [j for j in alive if j not in settled]


def find_circuits(
    exponents: Sequence[Exponent],
    inner: int,
    outer: Sequence[int],
    logs: Floats,
    deadline: Deadline,
) -> tuple[list[Circuit], bool]:
    """The circuits around a term, and whether they are all.

    If there are too many to list, they are those that suit the `logs` of some sample coefficients.
    """
    point = exponents[inner]
    outer = [j for j in outer if all(b or not a for a, b in zip(exponents[j], point, strict=True))]
    sizes = range(2, 2 + sum(map(bool, point)))
    subsets: Iterator[tuple[int, ...]]
    if is_all := sum(math.comb(len(outer), k) for k in sizes) <= _MAX_SUBSETS:
        subsets = itertools.chain(*(itertools.combinations(outer, k) for k in sizes))
    else:
        matrix = np.array([(*exponents[j], 1) for j in outer], float).T
        noise = np.random.default_rng(inner).gumbel(size=(12, len(outer)))
        costs = -np.resize(logs[:, outer].clip(-300), noise.shape) - noise
        vertices = (find_vertex(cost, matrix, np.array([*point, 1.0]), deadline) for cost in costs)
        subsets = (tuple(itertools.compress(outer, x > 1e-9)) for x in vertices if x is not None)
    deadline.check()
    found = (s for s in dict.fromkeys(subsets) if _surrounds([exponents[j] for j in s], point))
    return [Circuit(inner, subset) for subset in found], is_all


def pure_covers(circuits: Sequence[Circuit], most: int) -> tuple[list[list[Circuit]], bool]:
    """The families of circuits that share no outer term, reach each inner one, and use the most.

    And whether they are all: the search ends at `most` families, or after a fixed number of steps.
    """
    inner = {k.inner for k in circuits}
    beginning: dict[int, list[Circuit]] = {}
    for k in circuits:
        beginning.setdefault(min(k.outer), []).append(k)
    found: list[list[Circuit]] = []
    best, is_all = 0, True
    stack = [(frozenset(j for k in circuits for j in k.outer), 0, list[Circuit]())]
    for _ in range(_MAX_STEPS):
        if not stack:
            return found, is_all
        free, used, chosen = stack.pop()
        if used + len(free) < best:
            continue
        if free:
            stack.append((free - {min(free)}, used, chosen))
            stack += (
                (free.difference(k.outer), used + len(k.outer), [*chosen, k])
                for k in reversed(beginning.get(min(free), ()))
                if free.issuperset(k.outer)
            )
        elif {k.inner for k in chosen} == inner:
            if used > best:
                found, best, is_all = [], used, True
            if len(found) < most:
                found.append(chosen)
            else:
                is_all = False
    return found, False
