"""Minimal mediated graphs: the fewest vertices that hold the targets."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from sonccert import shares
from sonccert.deadline import DEFAULT_TIME_LIMIT, Deadline, OutOfTime, report
from sonccert.errors import SolverError
from sonccert.graphs.graph import (
    DOMAINS,
    Children,
    GraphList,
    MediatedGraph,
    assemble,
    reachable,
    seconds_to_finish,
)
from sonccert.graphs.problem import GraphProblem
from sonccert.graphs.programs.discrete import Others, SolverAnswer
from sonccert.graphs.programs.minimal import ask_solver
from sonccert.graphs.request import check_options, read_anchors, read_targets
from sonccert.graphs.search.effort import Effort
from sonccert.graphs.search.enumeration import graphs_of_size
from sonccert.graphs.search.gap import Gap
from sonccert.solvers.memory import limited_to

FIRST_GRAPH_SECONDS = 1.0
# Starting python-mip takes about this long.
LEAST_SOLVER_SECONDS = 1.0
# For the method mip, the start is improved for at most so many steps and this share of the time.
START_STEPS = 2_000
MAX_LISTED_VERTICES = 1_000_000


@dataclass(frozen=True)
class _Outcome:
    """`bound` leaves the anchors out. `offered` are a solver's other graphs, if it has any."""

    best: Children
    bound: int
    by_solver: bool
    offered: Others | None = None


def _for_first_graph(deadline: Deadline) -> Deadline:
    """A first graph gets a moment however short the time limit, so that there is an answer."""
    return Deadline(max(deadline.end, time.monotonic() + FIRST_GRAPH_SECONDS))


def _closed_gap(
    problem: GraphProblem, method: str, solver: str | None, deadline: Deadline
) -> _Outcome:
    """Build a graph, and bring it and the lower bound together by the method asked for.

    That there is no graph is thus never taken on a solver's word.
    """
    gap = Gap(problem, Effort(problem.deadline))
    builder = gap.builder
    deadline = deadline.leaving(seconds_to_finish(builder.best, len(builder.best)))
    deadline.later(FIRST_GRAPH_SECONDS).check()
    answer, search = SolverAnswer(), shares.GRAPH_SEARCH.of(deadline)
    if method == "mip":
        with suppress(OutOfTime):
            builder.improve(Effort(shares.START_FOR_SOLVER.of(deadline), START_STEPS), gap.bound)
        answer = ask_solver(problem, solver, deadline, builder.best, gap.bound)
    elif method == "auto" and deadline.end - search.end > LEAST_SOLVER_SECONDS:
        gap.run(search)
        try:
            if not gap.closed:
                answer = ask_solver(problem, solver, deadline, builder.best, gap.bound)
        except SolverError:
            if solver is not None:
                raise
    builder.best = answer.best or builder.best
    if method != "mip" and answer.bound != len(builder.best):
        gap.run(deadline)
    # A solver's bound above the size of a known graph is false.
    bound = max(gap.bound, answer.bound if answer.bound <= len(builder.best) else 0)
    offered = answer.others if method == "mip" else None
    return _Outcome(builder.best, bound, by_solver=bound > gap.bound, offered=offered)


def _solve(
    anchors: object,
    targets: object,
    domain: str,
    method: str,
    solver: str | None,
    deadline: Deadline,
    solver_share: shares.Share = shares.ALL,
) -> tuple[GraphProblem, _Outcome]:
    check_options(domain, DOMAINS, method, solver)
    points = read_anchors(anchors, domain)
    goals = read_targets(targets, points, domain)
    report("building a mediated graph")
    problem = GraphProblem(points, goals, domain, _for_first_graph(deadline))
    if not problem.wanted and not problem.outside:
        return problem, _Outcome({}, 0, False)
    if method == "mip":
        deadline = solver_share.of(deadline)
    return problem, _closed_gap(problem, method, solver, deadline)


def _graph(problem: GraphProblem, children: Children, bound: int, by_solver: bool) -> MediatedGraph:
    return assemble(problem.anchors, problem.targets, children, problem.domain, bound, by_solver)


def _every_graph(problem: GraphProblem, found: _Outcome, deadline: Deadline) -> Iterator[Children]:
    """All graphs as small as the best. That there are no others is never a solver's word."""
    with suppress(OutOfTime):
        yield from found.offered(shares.LISTING_BY_SOLVER.of(deadline)) if found.offered else ()
    if found.best:
        yield from graphs_of_size(problem, len(found.best), Effort(deadline))


def minimal_graph(
    anchors: object,
    targets: object,
    *,
    domain: str = "even",
    method: str = "auto",
    solver: str | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: str | float | None = None,
) -> MediatedGraph:
    """A mediated graph on the anchors that holds the targets and has the fewest vertices.

    Points are sequences of integers, fractions or strings "p/q", or text like "0,0 7,0 0,7".
    `method` is "search" (exact), "mip" (Blanco and Martínez-Antón's models, by python-mip's
    `solver`) or "auto" (the search, then python-mip for what is left). `memory_limit` is the
    solver's: megabytes, or text like "4GB". Without it the solver may take most of what is free.

    At the time limit the best graph is returned, with `optimal` false and a `lower_bound`; if
    there is none yet, OutOfTime is raised. NoGraphError names the targets that no graph holds.

    >>> graph = minimal_graph("0,0 7,0 0,7", "1,1", domain="real")
    >>> len(graph.vertices), graph.optimal
    (7, True)
    """
    with limited_to(memory_limit):
        problem, found = _solve(
            anchors, targets, domain, method, solver, Deadline.after(time_limit)
        )
    return _graph(problem, found.best, found.bound, found.by_solver)


def minimal_graphs(
    anchors: object,
    targets: object,
    *,
    domain: str = "even",
    method: str = "auto",
    solver: str | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: str | float | None = None,
) -> GraphList[MediatedGraph]:
    """Every minimal graph, as `minimal_graph` finds one. Graphs differ if their arcs do.

    If time or room runs out, the list holds what was found and its `complete` is false.

    >>> graphs = minimal_graphs("0,0 7,0 0,7", "1,1", domain="integer")
    >>> [len(graph.vertices) for graph in graphs], graphs.complete
    ([10, 10, 10, 10, 10], True)
    """
    deadline = Deadline.after(time_limit)
    # A solver may take all its time to confirm a size that the lower bound gives at once.
    with limited_to(memory_limit):
        problem, found = _solve(
            anchors, targets, domain, method, solver, deadline, shares.SOLVER_BEFORE_LISTING
        )
    first = _graph(problem, found.best, found.bound, found.by_solver)
    listed = {first.children: first}
    complete, each = False, seconds_to_finish(first.vertices, len(first.vertices))
    with limited_to(memory_limit), suppress(OutOfTime):
        for children in _every_graph(problem, found, deadline) if first.optimal else ():
            kept = reachable(children, problem.anchors, problem.targets)
            if len(kept) < found.bound:
                # The solver's bound was false, so nothing that rests on it is kept.
                left = max(deadline.remaining, FIRST_GRAPH_SECONDS / 2)
                question = problem.anchors, problem.targets
                return minimal_graphs(*question, domain=domain, method="search", time_limit=left)
            if len(kept) == found.bound:
                graph = _graph(problem, kept, found.bound, found.by_solver)
                listed[graph.children] = graph
            deadline.leaving(len(listed) * each).check()
            report(f"listing minimal graphs: {len(listed):,} so far")
            if len(listed) * len(first.vertices) > MAX_LISTED_VERTICES:
                break
        else:
            complete = first.optimal
    return GraphList([listed[key] for key in sorted(listed)], complete)
