"""A small graph for one circuit, quickly and the same every time."""

from collections.abc import Sequence
from fractions import Fraction

from sonccert.deadline import Deadline
from sonccert.graphs.geometry.points import LatticePoint, Point
from sonccert.graphs.graph import MediatedGraph, NoGraphError, assemble
from sonccert.graphs.problem import GraphProblem
from sonccert.graphs.search.effort import Effort
from sonccert.graphs.search.gap import Gap

# In steps of `Effort`: a few seconds to find a graph, a few milliseconds to shrink it.
FINDING = 1_000_000
SHRINKING = 1_000
# In so few steps nothing is gained on more anchors, and the exact search gains nothing on graphs
# of more vertices.
SHRUNK_ANCHORS = 6
SEARCHED_SIZE = 10


def find_graph(
    anchors: Sequence[LatticePoint], target: LatticePoint, deadline: Deadline, steps: int = FINDING
) -> MediatedGraph | None:
    """A small graph in the even domain; minimal where that is cheap to reach.

    None if it is proved that there is none. OutOfTime if none is found in so many steps.

    >>> find_graph([(0, 0), (4, 0), (0, 4)], (1, 1), Deadline()).children
    (((1, 1), (0, 0), (2, 2)), ((2, 2), (0, 4), (4, 0)))
    >>> find_graph([(0, 0), (4, 2), (2, 4)], (2, 2), Deadline()) is None
    True
    """
    deadline.check()
    axes = [i for i, column in enumerate(zip(*anchors, target, strict=True)) if any(column)]
    *corners, goal = (tuple(point[i] for i in axes) for point in (*anchors, target))

    def widened(point: Point) -> Point:
        entries: list[int | Fraction] = [0] * len(target)
        for axis, x in zip(axes, point, strict=True):
            entries[axis] = x
        return tuple(entries)

    problem = GraphProblem(tuple(corners), (goal,), "even", deadline)
    try:
        gap = Gap(problem, Effort(deadline, steps))
    except NoGraphError:
        return None
    if len(problem.corners) <= SHRUNK_ANCHORS:
        if gap.bound <= SEARCHED_SIZE:
            gap.raise_bound(Effort(deadline, SHRINKING))
        gap.builder.improve(Effort(deadline, SHRINKING), gap.bound)
    children = {widened(v): (widened(a), widened(b)) for v, (a, b) in gap.builder.best.items()}
    return assemble(tuple(anchors), (target,), children, "even", gap.bound)
