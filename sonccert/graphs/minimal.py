"""Minimal mediated graphs: the fewest vertices that hold the targets."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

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
from sonccert.graphs.programs.discrete import Others
from sonccert.graphs.programs.minimal import ask_solver
from sonccert.graphs.request import check_options, read_anchors, read_targets
from sonccert.graphs.search.effort import Effort
from sonccert.graphs.search.enumeration import graphs_of_size
from sonccert.graphs.search.gap import Gap
from sonccert.solvers.memory import limited_to

FIRST_GRAPH_SECONDS = 1.0
# The search is nearly always the faster, so `auto` gives it most of the time.
SEARCH_SHARE = 0.75
SEARCH_SECONDS = 900.0
# Starting python-mip takes about this long.
LEAST_SOLVER_SECONDS = 1.0
# A solver lists graphs for this share of the time, and the exact search then finds any others.
LISTING_SHARE = 0.5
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


def _by_search(
    problem: GraphProblem, method: str, solver: str | None, deadline: Deadline
) -> _Outcome:
    gap = Gap(problem, Effort(problem.deadline))
    deadline = deadline.leaving(seconds_to_finish(gap.builder.best, len(gap.builder.best)))
    deadline.later(FIRST_GRAPH_SECONDS).check()
    claimed = 0
    if method == "auto":
        gap.run(deadline.share(SEARCH_SHARE, SEARCH_SECONDS))
        if not gap.closed and deadline.remaining > LEAST_SOLVER_SECONDS:
            try:
                answer = ask_solver(problem, solver, deadline, gap.builder.best, gap.bound)
                gap.builder.offer(answer.best or gap.builder.best)
                claimed = answer.bound
            except SolverError:
                if solver is not None:
                    raise
    if claimed != len(gap.builder.best):
        gap.run(deadline)
    best = gap.builder.best
    bound = max(gap.bound, claimed if claimed <= len(best) else 0)
    return _Outcome(best, bound, bound > gap.bound)


def _by_solver(problem: GraphProblem, solver: str | None, deadline: Deadline) -> _Outcome:
    answer = ask_solver(problem, solver, deadline, {}, 0)
    best = answer.best
    if best is None or len(best) > answer.bound:
        # That there is no graph is never taken on the solver's word, and a graph built in a
        # moment may beat the one that it holds at the time limit.
        spare = _for_first_graph(deadline)
        problem = GraphProblem(problem.anchors, problem.targets, problem.domain, spare)
        try:
            built = Gap(problem, Effort(spare)).builder.best
        except OutOfTime:
            if best is None:
                raise
        else:
            best = built if best is None else min(best, built, key=len)
    bound = max(problem.bound, answer.bound if answer.bound <= len(best) else 0)
    offered = answer.others if best is answer.best else None
    return _Outcome(best, bound, bound > problem.bound, offered)


def _solve(
    anchors: object,
    targets: object,
    domain: str,
    method: str,
    solver: str | None,
    deadline: Deadline,
    solver_share: float = 1,
) -> tuple[GraphProblem, _Outcome]:
    check_options(domain, DOMAINS, method, solver)
    points = read_anchors(anchors, domain)
    goals = read_targets(targets, points, domain)
    report("building a mediated graph")
    problem = GraphProblem(points, goals, domain, _for_first_graph(deadline))
    if not problem.wanted and not problem.outside:
        return problem, _Outcome({}, 0, False)
    if method == "mip" and not problem.outside:
        return problem, _by_solver(problem, solver, deadline.share(solver_share))
    return problem, _by_search(problem, method, solver, deadline)


def _graph(problem: GraphProblem, children: Children, bound: int, by_solver: bool) -> MediatedGraph:
    return assemble(problem.anchors, problem.targets, children, problem.domain, bound, by_solver)


def _every_graph(problem: GraphProblem, found: _Outcome, deadline: Deadline) -> Iterator[Children]:
    """All graphs as small as the best. That there are no others is never a solver's word."""
    with suppress(OutOfTime):
        yield from found.offered(deadline.share(LISTING_SHARE)) if found.offered else ()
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
        problem, found = _solve(anchors, targets, domain, method, solver, deadline, SEARCH_SHARE)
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
