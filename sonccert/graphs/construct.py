"""A small graph for one circuit, quickly and the same every time."""

from collections.abc import Sequence

from sonccert.deadline import Deadline
from sonccert.graphs.descent import Descent
from sonccert.graphs.effort import Effort
from sonccert.graphs.graph import MediatedGraph, NoGraphError, assemble
from sonccert.graphs.points import LatticePoint
from sonccert.graphs.problem import Problem

# In steps of `Effort`: a few seconds to find a graph, a few milliseconds to shrink it.
FINDING = 1_000_000
SHRINKING = 1_000
# In so few steps nothing is gained on more anchors, and the exact search gains nothing on graphs
# of more vertices.
SHRUNK_ANCHORS = 6
SEARCHED_SIZE = 10


def find_graph(
    anchors: Sequence[LatticePoint], target: LatticePoint, deadline: Deadline
) -> MediatedGraph | None:
    """A small graph in the even domain; minimal where that is cheap to reach.

    None if it is proved that there is none. OutOfTime if the search is given up.

    >>> find_graph([(0, 0), (4, 0), (0, 4)], (1, 1), Deadline()).children
    (((1, 1), (0, 0), (2, 2)), ((2, 2), (0, 4), (4, 0)))
    >>> find_graph([(0, 0), (4, 2), (2, 4)], (2, 2), Deadline()) is None
    True
    """
    problem = Problem(tuple(anchors), (target,), "even", deadline)
    try:
        descent = Descent(problem, Effort(deadline, FINDING))
    except NoGraphError:
        return None
    if len(problem.corners) <= SHRUNK_ANCHORS:
        if descent.bound <= SEARCHED_SIZE:
            descent.raise_bound(Effort(deadline, SHRINKING))
        descent.builder.improve(Effort(deadline, SHRINKING), descent.bound)
    return assemble(problem.anchors, (target,), descent.builder.best, "even", descent.bound)
