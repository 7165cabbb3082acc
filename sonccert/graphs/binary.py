"""Graphs from binary digits, which list no lattice.

Let the target have integer weights of sum q on some points. Giving the target itself the weight
2^k - q makes the sum a power of two. Taking an amount from two weights and giving twice that to
their midpoint keeps the mean; once all weight is on one point, that point is the target.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise

from sonccert.graphs.effort import Effort
from sonccert.graphs.graph import Children, reachable
from sonccert.graphs.points import Point, exact

Merge = tuple[int, int]
# Pairs (weight, number of its point), sorted.
Weights = tuple[tuple[int, int], ...]


def _twos(weight: int) -> int:
    return (weight & -weight).bit_length()


def _disagreement(a: int, b: int) -> float:
    return -_twos(a ^ b) if a != b else -math.inf


def _merged(weights: Weights, i: int, j: int, amount: int, new: int) -> Weights:
    rest = [(w - amount if k in (i, j) else w, point) for k, (w, point) in enumerate(weights)]
    return tuple(sorted([entry for entry in rest if entry[0]] + [(2 * amount, new)]))


def _moves(weights: Weights) -> Iterator[tuple[int, int, int]]:
    """Ways to clear the lowest binary digit of two weights."""
    lowest = min(w & -w for w, _ in weights)
    odd = [k for k, (w, _) in enumerate(weights) if w & lowest]
    # In this order, neighbours agree in the longest runs of low digits.
    odd.sort(key=lambda k: f"{weights[k][0]:b}"[::-1])
    pairs = list(combinations(odd, 2) if len(odd) <= 6 else pairwise(odd))
    if len(odd) > 6:
        pairs.sort(key=lambda pair: _disagreement(weights[pair[0]][0], weights[pair[1]][0]))
        del pairs[4 if len(weights) < 100 else 1 :]
    for i, j in pairs:
        a, b = weights[i][0], weights[j][0]
        yield i, j, min(a, b)
        if len(weights) > 3 and a & b != min(a, b):
            yield i, j, a & b


def _promise(weights: Weights) -> int:
    """A guess at the work left, the less the better: the binary places still in use."""
    return sum([w.bit_length() - _twos(w) + 2 + w.bit_count() for w, _ in weights])


def merges(weights: Sequence[int], breadth: int, effort: Effort) -> list[Merge]:
    """Pairs of points whose midpoints, taken in order, end in the target.

    The weighted points are numbered from 0, the target comes next, and then each new midpoint.
    A beam search keeps `breadth` ways open. Two weights always take ⌈log₂ q⌉ merges, the fewest
    possible (Morenko, Vinel, Yu and Krokhmal's construction).

    >>> from sonccert.deadline import Deadline
    >>> merges([1, 2], 1, Effort(Deadline()))
    [(0, 2), (1, 3)]
    """
    divisor = math.gcd(*weights)
    start = [w // divisor for w in weights]
    top = (sum(start) - 1).bit_length()
    start.append((1 << top) - sum(start))
    beam: list[tuple[Weights, tuple[Merge, ...]]] = [
        (tuple(sorted((w, i) for i, w in enumerate(start) if w)), ())
    ]
    while len(beam[0][0]) > 1:
        following = {}
        for state, done in beam:
            for i, j, amount in _moves(state):
                effort.spend(len(state))
                after = _merged(state, i, j, amount, len(start) + len(done))
                following[tuple([w for w, _ in after])] = after, (*done, (state[i][1], state[j][1]))
        beam = sorted(following.values(), key=lambda entry: _promise(entry[0]))[:breadth]
    return list(beam[0][1])


def binary_graph(
    corners: Sequence[Point], weights: Sequence[int], target: Point, breadth: int, effort: Effort
) -> Children:
    """A graph in the real domain for the weighted mean of affinely independent points."""
    points = [*corners, target]
    children: Children = {}
    for i, j in merges(weights, breadth, effort):
        effort.spend(len(target))
        sums = zip(points[i], points[j], strict=True)
        points.append(tuple([a if a == b else exact(Fraction(a + b, 2)) for a, b in sums]))
        if points[i] != points[j]:
            children.setdefault(points[-1], (points[i], points[j]))
    return reachable(children, corners, [target])
