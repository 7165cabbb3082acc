"""Blanco and Martínez-Antón's integer programs on a lattice: D-MaxMGP and D-MinMGP.

Their variable x_v says that v is a vertex. Their arcs y_vw and y_v(2v-w) are equal, so one
variable stands for the pair, and it exists only if both children are in the domain. The printed
maximal model has x_v where x_w belongs, and both leave parity out.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from sonccert.deadline import Deadline, OutOfTime, report
from sonccert.graphs.geometry.lattice import NumberedPoints, numbered_points
from sonccert.graphs.geometry.points import Point
from sonccert.graphs.graph import Children
from sonccert.graphs.problem import Problem
from sonccert.solvers.integer import Program, Solution, solve


@dataclass(frozen=True)
class Answer:
    """The solver's best graph and its claimed bound, anchors aside. Nothing here is trusted yet.

    If `best` meets the bound, `others` yields the other minimal graphs, or raises OutOfTime.
    """

    best: Children | None = None
    bound: int = 0
    others: Iterator[Children] = field(default_factory=lambda: iter(()))


class _Model:
    def __init__(
        self, lattice: NumberedPoints, targets: Collection[int], cost: int, deadline: Deadline
    ) -> None:
        self.program = program = Program()
        anchors, usable = set(lattice.anchors), sorted(lattice.usable)
        program.reserve(len(lattice.points))
        self.vertex = {
            v: program.column(low=int(v in targets), cost=cost)
            for v in lattice.points
            if v not in anchors
        }
        self.pair: dict[tuple[int, int], int] = {}
        leaving = {v: {x: -1.0} for v, x in self.vertex.items()}
        self.entering = defaultdict(list)
        for i, left in enumerate(usable):
            deadline.check()
            program.reserve(4 * len(self.pair))
            for right in usable[i + 1 :]:
                if not (left + right) & 1 and (v := left + right >> 1) in leaving:
                    self.pair[v, left] = y = program.column()
                    leaving[v][y] = 1
                    for child in {left, right} - anchors:
                        self.entering[self.vertex[child]].append(y)
        for terms in leaving.values():
            program.row(terms, "=", 0)

    def arcs(self, solution: Solution) -> dict[int, int] | None:
        """Each chosen vertex with its lesser child; None unless all children are there too."""
        if solution.values is None:
            return None
        arcs = {v: left for (v, left), y in self.pair.items() if solution.values[y] > 0.5}
        children = (child for v, left in arcs.items() for child in (left, 2 * v - left))
        return None if any(c in self.vertex and c not in arcs for c in children) else arcs


def maximise(
    lattice: NumberedPoints, solver: str | None, deadline: Deadline
) -> tuple[dict[int, int], bool]:
    """Each vertex with the step to its children, and whether the solver calls that optimal."""
    model = _Model(lattice, (), -1, deadline)
    if not model.vertex:
        return {}, True
    for x, ys in model.entering.items():
        model.program.row(dict.fromkeys(ys, 1.0) | {x: -len(ys)}, "<", 0)
    report(f"solving an integer program of {len(model.program.columns):,} variables")
    solution = solve(model.program, solver, deadline)
    if (arcs := model.arcs(solution)) is None:
        raise OutOfTime("the solver found no maximal graph in time; use the method search")
    return {v: v - left for v, left in arcs.items()}, solution.status == "optimal"


def minimise(
    problem: Problem, solver: str | None, deadline: Deadline, start: Children, least: int
) -> Answer:
    """The lattice model, given a graph to `start` from, perhaps empty, and a proved bound."""
    region = problem.region
    lattice = numbered_points(region.corners, region.step, deadline)
    points = lattice.points
    number: dict[Point, int] = {point: v for v, point in points.items()}
    targets = {number[target] for target in problem.wanted}
    model = _Model(lattice, targets, 1, deadline)
    program = model.program
    for x, ys in model.entering.items():
        deadline.check()
        for y in ys:
            program.row({y: 1, x: -1}, "<", 0)
    size = dict.fromkeys(model.vertex.values(), 1.0)
    if least:
        program.row(size, ">", least)
    for vertex, pair in start.items():
        v = number[vertex]
        program.start += model.vertex[v], model.pair[v, number[min(pair)]]

    def graph(arcs: dict[int, int]) -> Children:
        return {points[v]: (points[u], points[2 * v - u]) for v, u in arcs.items()}

    def others(arcs: dict[int, int] | None, count: int) -> Iterator[Children]:
        program.start = []
        program.row(size, "<", count)
        while arcs:
            program.row({model.pair[pair]: 1 for pair in arcs.items()}, "<", count - 1)
            solution = solve(program, solver, deadline)
            if arcs := model.arcs(solution):
                yield graph(arcs)
            elif solution.status != "infeasible":
                raise OutOfTime("the time limit was reached")

    report(f"solving an integer program of {len(program.columns):,} variables")
    solution = solve(program, solver, deadline)
    arcs = model.arcs(solution)
    if not arcs or not targets <= arcs.keys():
        return Answer()
    bound = math.ceil(min(max(solution.bound, 0), len(arcs)) - 1e-4)
    return Answer(graph(arcs), bound, others(arcs, len(arcs)))
