"""Handing a minimal graph to python-mip, in the model that its domain needs."""

from sonccert.deadline import Deadline, OutOfTime
from sonccert.graphs.constructions.improve import binary_graphs
from sonccert.graphs.graph import Children
from sonccert.graphs.problem import GraphProblem
from sonccert.graphs.programs.continuous import grow
from sonccert.graphs.programs.discrete import SolverAnswer, minimise
from sonccert.graphs.search.effort import Effort


def ask_solver(
    problem: GraphProblem, solver: str | None, deadline: Deadline, start: Children, least: int
) -> SolverAnswer:
    """`start` is a graph to beat, or empty; `least` is a proved bound, or 0."""
    try:
        if problem.domain != "real":
            return minimise(problem, solver, deadline, start, least)
        # The paper's bound on the vertex count is too small, so a built graph supplies one.
        most = len(start) - 1 if start else len(binary_graphs(problem, 1, Effort(deadline)))
        return grow(problem, solver, deadline, least, most)
    except OutOfTime:
        return SolverAnswer()
