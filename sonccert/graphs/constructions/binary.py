"""Graphs from binary digits, which list no lattice.

Let the target have integer weights of sum q on some points. Giving the target itself the weight
2^k - q makes the sum a power of two. Taking an amount from two weights and giving twice that to
their midpoint keeps the mean; once all weight is on one point, that point is the target.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, count, pairwise

from sonccert.algebra.numerals import exact
from sonccert.graphs.geometry.points import Point
from sonccert.graphs.graph import Children, reachable
from sonccert.graphs.search.effort import Effort

# Points are named by integers. A join names the midpoint of two, or refuses it.
Join = Callable[[int, int], int | None]
# A midpoint and its two children.
Merge = tuple[int, int, int]
# Two places in a list of weights, and the amount taken from each.
Move = tuple[int, int, int]
# Pairs (weight, point), sorted.
Weights = tuple[tuple[int, int], ...]

# With more weights than this, many pairs are merged at a step and no choice is kept open.
MANY_WEIGHTS = 100


def _twos(weight: int) -> int:
    return (weight & -weight).bit_length()


def _merged(weights: Weights, step: Sequence[Move], new: Sequence[int]) -> Weights:
    taken = {k: amount for i, j, amount in step for k in (i, j)}
    rest = [(w - taken.get(k, 0), point) for k, (w, point) in enumerate(weights)]
    rest += [(2 * amount, point) for point, (_, _, amount) in zip(new, step, strict=True)]
    return tuple(sorted([entry for entry in rest if entry[0]]))


def _pairs(weights: Sequence[int]) -> list[tuple[int, int]]:
    """Pairs that have the lowest binary digit in use, those with most low digits alike first."""
    lowest = min(w & -w for w in weights)
    odd = [k for k, w in enumerate(weights) if w & lowest]
    odd.sort(key=lambda k: f"{weights[k]:b}"[::-1])
    pairs = combinations(odd, 2) if len(odd) <= 6 else pairwise(odd)
    return sorted(pairs, key=lambda p: -(_twos(weights[p[0]] ^ weights[p[1]]) or math.inf))


def _steps(weights: Sequence[int]) -> Iterator[list[Move]]:
    """Ways to go on, each of which clears the lowest binary digit of some weights."""
    pairs = _pairs(weights)
    if len(weights) > MANY_WEIGHTS:
        step, used = [], set[int]()
        for i, j in pairs[: 1 + len(pairs) // 2]:
            if used.isdisjoint((i, j)):
                used.update((i, j))
                step.append((i, j, min(weights[i], weights[j])))
        yield step
        return
    for i, j in pairs[: 15 if len(weights) < 16 else 4]:
        a, b = weights[i], weights[j]
        yield [(i, j, min(a, b))]
        if len(weights) > 3 and a & b != min(a, b):
            yield [(i, j, a & b)]


def _promise(weights: Weights) -> int:
    """A guess at the work left, the less the better: the binary places still in use."""
    return sum([w.bit_length() - _twos(w) + 2 + w.bit_count() for w, _ in weights])


def merges(
    weights: Sequence[int], points: Sequence[int], join: Join, breadth: int, effort: Effort
) -> list[Merge] | None:
    """Midpoints that end in the target, the last of `points`; None if `join` bars the way.

    A beam search keeps `breadth` ways open. Two weights always take ⌈log₂ q⌉ merges, the fewest
    possible, and so stay on the target's lattice.

    >>> from sonccert.deadline import Deadline
    >>> merges([1, 2], [0, 3, 2], lambda a, b: (a + b) // 2, 1, Effort(Deadline()))
    [(1, 0, 2), (2, 1, 3)]
    """
    divisor = math.gcd(*weights)
    start = [w // divisor for w in weights]
    start.append((1 << (sum(start) - 1).bit_length()) - sum(start))
    first = tuple(sorted(entry for entry in zip(start, points, strict=True) if entry[0]))
    beam: list[tuple[Weights, list[Merge]]] = [(first, [])]
    while beam and len(beam[0][0]) > 1:
        following = {}
        for state, done in beam:
            for step in _steps([w for w, _ in state]):
                effort.spend(len(state))
                pairs = [(state[i][1], state[j][1]) for i, j, _ in step]
                made = [(new, *pair) for pair in pairs if (new := join(*pair)) is not None]
                if len(made) == len(step):
                    after = _merged(state, step, [new for new, _, _ in made])
                    following[tuple([w for w, _ in after])] = after, done + made
        beam = sorted(following.values(), key=lambda entry: _promise(entry[0]))[:breadth]
    return beam[0][1] if beam else None


def binary_graph(
    corners: Sequence[Point], weights: Sequence[int], target: Point, breadth: int, effort: Effort
) -> Children:
    """A graph in the real domain for the weighted mean of affinely independent points."""
    points = dict(enumerate([*corners, target]))
    names = count(len(points))
    children: Children = {}
    for new, i, j in merges(weights, list(points), lambda *_: next(names), breadth, effort) or ():
        effort.spend(len(target))
        sums = zip(points[i], points[j], strict=True)
        points[new] = tuple([a if a == b else exact(Fraction(a + b, 2)) for a, b in sums])
        if points[i] != points[j]:
            children.setdefault(points[new], (points[i], points[j]))
    return reachable(children, corners, [target])
