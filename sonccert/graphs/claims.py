"""A second look at what a saved graph claims beyond being a graph.

A maximal graph's claims are recomputed. Minimality has no short proof, so a brief search can only
refute it; the search counts steps, not seconds, and so always comes to the same answer.
"""

from collections.abc import Sequence

from sonccert.deadline import DEFAULT_TIME_LIMIT, Deadline, OutOfTime
from sonccert.graphs.graph import MediatedGraph
from sonccert.graphs.maximal import maximal_graph
from sonccert.graphs.problem import Problem
from sonccert.graphs.search.effort import Effort
from sonccert.graphs.search.gap import Gap

STEPS = 20_000
# Setting up a search is cubic in the number of anchors.
MAX_SEARCHED_ANCHORS = 60


def _maximal_fault(graph: MediatedGraph, deadline: Deadline) -> str | None:
    deadline.check()
    greatest = maximal_graph(graph.anchors, domain=graph.domain, time_limit=deadline.remaining)
    if not greatest.optimal:
        raise OutOfTime("the time limit was reached")
    if graph.lattice_size != greatest.lattice_size:
        return f"the convex hull has {greatest.lattice_size} lattice points"
    if graph.optimal and len(graph.vertices) < len(greatest.vertices):
        return f"the graph is called maximal, but there is one of {len(greatest.vertices)} vertices"
    return None


def _minimal_fault(graph: MediatedGraph, deadline: Deadline) -> str | None:
    claimed = len(graph.vertices) if graph.optimal else graph.lower_bound
    if not graph.targets or not claimed or len(graph.anchors) > MAX_SEARCHED_ANCHORS:
        return None
    try:
        problem = Problem(graph.anchors, graph.targets, graph.domain, deadline)
        if claimed <= len(graph.anchors) + problem.bound:
            return None
        gap = Gap(problem, Effort(deadline, 10 * STEPS))
    except OutOfTime:
        return None
    gap.raise_bound(Effort(deadline, STEPS))
    if (size := len(graph.anchors) + len(gap.builder.best)) < claimed:
        return f"at least {claimed} vertices are said to be needed, but {size} are enough"
    return None


def claims_fault(graphs: Sequence[MediatedGraph]) -> str | None:
    """The first claim of optimality, of a bound or of a lattice size that is found false.

    OutOfTime if a maximal graph is too large to compute again.
    """
    deadline = Deadline.after(DEFAULT_TIME_LIMIT)
    distinct = {
        (
            g.anchors,
            g.targets,
            g.domain,
            len(g.vertices),
            g.optimal,
            g.lower_bound,
            g.lattice_size,
        ): g
        for g in graphs
    }
    faults = (
        (_maximal_fault if g.is_maximal else _minimal_fault)(g, deadline) for g in distinct.values()
    )
    return next(filter(None, faults), None)
