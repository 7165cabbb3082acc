"""The monomials that can occur in the squares of a sum of squares.

If h is a sum of squares, twice each exponent used in them is either the exponent of a positive
term of h or the midpoint of two others. So they all lie in the greatest set with that property,
the even part of the maximal mediated set. The checker finds that set for itself, with no help from
the `graphs` package: it starts from any superset, and drops points until none can be dropped.
"""

from collections.abc import Callable, Collection, Sequence
from itertools import accumulate
from operator import mul

from sonccert.evidence.polynomials.certificate import Inequality
from sonccert.kernel.circuits import is_outer
from sonccert.kernel.faults import TooLarge, require, require_time
from sonccert.kernel.polynomial import Exponent, Polynomial, dot

_MAX_POINTS = 200_000
_MAX_STEPS = 20_000_000


def square_support(
    h: Polynomial,
    inequalities: Sequence[Inequality],
    budget: int = _MAX_STEPS,
    tick: Callable[[], None] = require_time,
) -> list[Exponent]:
    """Half of each even point in the maximal mediated set of h's positive even exponents.

    `tick` is called at each step, and may raise an error to stop the work.
    """
    anchors = [e for e, c in h.terms.items() if is_outer(e, c, "real")]
    # Long numbers cost time and memory in proportion.
    longest = max((abs(x) for normal, bound in inequalities for x in (*normal, bound)), default=0)
    words = 1 + longest.bit_length() // 256
    if len(inequalities) * len(anchors) * (len(h.variables) + 4) * words > 10 * budget:
        raise TooLarge("the Newton polytope has too many inequalities to check")
    require(
        all(dot(normal, e) <= bound for normal, bound in inequalities for e in anchors),
        "an inequality does not hold for every positive even exponent",
    )
    if not anchors:
        return []
    halves = [tuple(p // 2 for p in e) for e in anchors]
    points = _integer_points(
        halves, [(normal, bound // 2) for normal, bound in inequalities], budget // words, tick
    )
    return _drop_unmediated(points, set(halves), 5 * budget, tick)


def is_midpoint(exponent: Exponent, support: Collection[Exponent]) -> bool:
    """Whether x^exponent is the product of two different monomials of the support."""
    members = set(support)
    return any(
        (other := tuple(p - q for p, q in zip(exponent, half, strict=True))) != half
        and other in members
        for half in members
    )


def _integer_points(
    hull: Sequence[Exponent],
    inequalities: Sequence[Inequality],
    budget: int,
    tick: Callable[[], None],
) -> list[Exponent]:
    """The integer points in the bounding box of `hull` that satisfy the inequalities."""
    box = [(min(column), max(column)) for column in zip(*hull, strict=True)]
    # A partial point, with how far each inequality is from failing if the rest is at its best.
    slack = [
        bound - sum(min(a * low, a * high) for a, (low, high) in zip(normal, box, strict=True))
        for normal, bound in inequalities
    ]
    stack: list[tuple[Exponent, list[int]]] = [((), slack)]
    points, steps = [], 0
    while stack:
        tick()
        start, slack = stack.pop()
        if len(start) == len(box):
            points.append(start)
            continue
        first, last = low, high = box[len(start)]
        column = [normal[len(start)] for normal, _ in inequalities]
        for a, room in zip(column, slack, strict=True):
            if a > 0:
                last = min(last, low + room // a)
            elif a < 0:
                first = max(first, high - room // -a)
        count = max(0, last - first + 1)
        steps += count * (len(column) + len(box))
        if steps > budget or len(points) + count > _MAX_POINTS:
            raise TooLarge("the Newton polytope has too many lattice points to list")
        for x in range(last, first - 1, -1):
            used = (a * (x - (low if a > 0 else high)) for a in column)
            stack.append(((*start, x), [room - u for room, u in zip(slack, used, strict=True)]))
    return points


def _drop_unmediated(
    points: Sequence[Exponent], anchors: Collection[Exponent], budget: int, tick: Callable[[], None]
) -> list[Exponent]:
    # In these bases, different sums of two points have different codes.
    bases = [2 * (max(column) - min(column)) + 1 for column in zip(*points, strict=True)]
    *units, size = accumulate(bases, mul, initial=1)
    budget //= 1 + size.bit_length() // 256
    alive = {dot(point, units): point for point in points}
    order = sorted(alive)
    # Where each point's search for children stands. Pairs that it has passed never come back.
    place = {code: i + 1 for i, code in enumerate(order) if alive[code] not in anchors}
    parents: dict[int, list[int]] = {}
    waiting, steps = list(place), 0
    while waiting:
        code = waiting.pop()
        if code not in alive:
            continue
        tick()
        for i in range(place[code], len(order)):
            if order[i] in alive and 2 * code - order[i] in alive:
                parents.setdefault(order[i], []).append(code)
                parents.setdefault(2 * code - order[i], []).append(code)
                break
        else:
            i = len(order)
            del alive[code]
            waiting += parents.pop(code, [])
        steps += i - place[code]
        place[code] = i
        if steps > budget:
            raise TooLarge("the maximal mediated set is too large to compute")
    return list(alive.values())
