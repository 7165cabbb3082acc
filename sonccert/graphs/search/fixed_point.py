"""The maximal mediated set as a greatest fixed point.

Points are integers here, by any linear packing under which sums of two points stay distinct.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable

from sonccert.deadline import Deadline


def mediate(
    usable: Iterable[int],
    others: Iterable[int],
    anchors: Iterable[int],
    parity: int,
    deadline: Deadline,
) -> dict[int, int]:
    """For each vertex of the maximal graph, its step: its children are vertex ± step.

    Only the `usable` points, among them the anchors, may be children. Those that are no midpoint
    are dropped, and a point is looked at again only when it loses a child. The steps that served
    last for points of the same `parity` bits are tried first, and nearly always serve again.
    """
    order = sorted(usable)
    alive = set(order)
    recent: defaultdict[int, list[int]] = defaultdict(list)

    def scan(vertex: int) -> int:
        deadline.check()
        twice = 2 * vertex
        for i in range(bisect_right(order, vertex), bisect_right(order, twice - order[0])):
            if twice - order[i] in alive and order[i] in alive:
                step = order[i] - vertex
                recent[vertex & parity] = [step, *recent[vertex & parity][:2]]
                return step
        return 0

    def settle(points: Iterable[int]) -> list[int]:
        lost = []
        for vertex in points:
            for step in recent[vertex & parity]:
                if vertex - step in alive and vertex + step in alive:
                    break
            else:
                step = scan(vertex)
            if step:
                steps[vertex] = step
            else:
                lost.append(vertex)
                alive.discard(vertex)
        return lost

    steps: dict[int, int] = {}
    fixed = set(anchors)
    pending = [point for point in order if point not in fixed]
    parents = defaultdict(list)
    while lost := settle(pending):
        for vertex in pending:
            if vertex in steps:
                parents[vertex - steps[vertex]].append(vertex)
                parents[vertex + steps[vertex]].append(vertex)
        pending = []
        for child in lost:
            for vertex in parents.pop(child, ()):
                if steps.get(vertex) == abs(vertex - child):
                    del steps[vertex]
                    pending.append(vertex)
    order = sorted(alive)
    settle(others)
    return steps
