"""Minimal mediated graphs: the fewest vertices that hold the targets."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from sonccert.deadline import DEFAULT_TIME_LIMIT, Deadline, OutOfTime, report
from sonccert.errors import SolverError
from sonccert.graphs.geometry.points import read_points
from sonccert.graphs.graph import DOMAINS, Children, GraphList, MediatedGraph, assemble
from sonccert.graphs.problem import Problem
from sonccert.graphs.programs.minimal import ask_solver
from sonccert.graphs.request import check_options, read_anchors, require_lattice
from sonccert.graphs.search.effort import Effort
from sonccert.graphs.search.enumeration import graphs_of_size
from sonccert.graphs.search.gap import Gap

FIRST_GRAPH_SECONDS = 1.0
# The search is nearly always the faster, so `auto` gives it most of the time.
SEARCH_SHARE = 0.75
SEARCH_SECONDS = 900.0
# Starting python-mip takes about this long.
LEAST_SOLVER_SECONDS = 1.0
MAX_LISTED_VERTICES = 1_000_000


@dataclass(frozen=True)
class _Outcome:
    """`bound` leaves the anchors out. `others` yields every minimal graph, if `best` is one."""

    best: Children
    bound: int
    by_solver: bool
    others: Iterator[Children]


def _for_first_graph(deadline: Deadline) -> Deadline:
    """A first graph gets a moment however short the time limit, so that there is an answer."""
    return Deadline(max(deadline.end, time.monotonic() + FIRST_GRAPH_SECONDS))


def _by_search(problem: Problem, method: str, solver: str | None, deadline: Deadline) -> _Outcome:
    gap = Gap(problem, Effort(problem.deadline))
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
    others = graphs_of_size(problem, len(best), Effort(deadline))
    return _Outcome(best, bound, bound > gap.bound, others)


def _by_solver(problem: Problem, solver: str | None, deadline: Deadline) -> _Outcome:
    answer = ask_solver(problem, solver, deadline, {}, 0)
    best = answer.best
    if best is None or len(best) > answer.bound:
        # That there is no graph is never taken on the solver's word, and a graph built in a
        # moment may beat the one that it holds at the time limit.
        spare = _for_first_graph(deadline)
        problem = Problem(problem.anchors, problem.targets, problem.domain, spare)
        try:
            built = Gap(problem, Effort(spare)).builder.best
        except OutOfTime:
            if best is None:
                raise
        else:
            best = built if best is None else min(best, built, key=len)
    bound = max(problem.bound, answer.bound if answer.bound <= len(best) else 0)
    return _Outcome(best, bound, bound > problem.bound, answer.others)


def _solve(
    anchors: object,
    targets: object,
    domain: str,
    method: str,
    solver: str | None,
    time_limit: float | None,
) -> tuple[MediatedGraph, Iterator[Children]]:
    deadline = Deadline.after(time_limit)
    check_options(domain, DOMAINS, method, solver)
    points = read_anchors(anchors, domain)
    goals = read_points(targets, "target", len(points[0]))
    if domain != "real":
        require_lattice(goals, "target", domain)
    report("building a mediated graph")
    first = _for_first_graph(deadline)
    problem = Problem(points, goals, domain, first)
    if not problem.wanted and not problem.outside:
        return assemble(points, goals, {}, domain, 0), iter(())
    if method == "mip" and not problem.outside:
        found = _by_solver(problem, solver, deadline)
    else:
        found = _by_search(problem, method, solver, deadline)
    return assemble(points, goals, found.best, domain, found.bound, found.by_solver), found.others


def minimal_graph(
    anchors: object,
    targets: object,
    *,
    domain: str = "even",
    method: str = "auto",
    solver: str | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> MediatedGraph:
    """A mediated graph on the anchors that holds the targets and has the fewest vertices.

    Points are sequences of integers, fractions or strings "p/q", or text like "0,0 7,0 0,7".
    `method` is "search" (exact), "mip" (Blanco and Martínez-Antón's models, by python-mip's
    `solver`) or "auto" (the search, then python-mip for what is left).

    At the time limit the best graph is returned, with `optimal` false and a `lower_bound`; if
    there is none yet, OutOfTime is raised. NoGraphError names the targets that no graph holds.

    >>> graph = minimal_graph("0,0 7,0 0,7", "1,1", domain="real")
    >>> len(graph.vertices), graph.optimal
    (7, True)
    """
    return _solve(anchors, targets, domain, method, solver, time_limit)[0]


def minimal_graphs(
    anchors: object,
    targets: object,
    *,
    domain: str = "even",
    method: str = "auto",
    solver: str | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> GraphList[MediatedGraph]:
    """Every minimal graph, as `minimal_graph` finds one. Graphs differ if their arcs do.

    If time or room runs out, the list holds what was found and its `complete` is false.

    >>> graphs = minimal_graphs("0,0 7,0 0,7", "1,1", domain="integer")
    >>> [len(graph.vertices) for graph in graphs], graphs.complete
    ([10, 10, 10, 10, 10], True)
    """
    first, others = _solve(anchors, targets, domain, method, solver, time_limit)
    found = {first.children: first}
    size, complete = len(first.children), False
    with suppress(OutOfTime):
        for children in others if first.optimal else ():
            graph = assemble(first.anchors, first.targets, children, domain, size, first.by_solver)
            found[graph.children] = graph
            report(f"listing minimal graphs: {len(found):,} so far")
            if len(found) * len(first.vertices) > MAX_LISTED_VERTICES:
                break
        else:
            complete = first.optimal
    return GraphList([found[key] for key in sorted(found)], complete)
