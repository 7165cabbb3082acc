"""Handing a minimal graph to python-mip, in the model that its domain needs."""

from sonccert.deadline import Deadline, OutOfTime
from sonccert.graphs.graph import Children
from sonccert.graphs.problem import GraphProblem
from sonccert.graphs.programs.continuous import grow
from sonccert.graphs.programs.discrete import SolverAnswer, minimise


def ask_solver(
    problem: GraphProblem, solver: str | None, deadline: Deadline, start: Children, least: int
) -> SolverAnswer:
    """`start` is a graph to start from, and `least` a proved bound."""
    model = grow if problem.domain == "real" else minimise
    try:
        return model(problem, solver, deadline, start, least)
    except OutOfTime:
        return SolverAnswer()
