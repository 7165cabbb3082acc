"""Blanco and Martínez-Antón's integer programs on a lattice: D-MaxMGP and D-MinMGP.

Their variable x_v says that v is a vertex. Their arcs y_vw and y_v(2v-w) are equal, so one
variable stands for the pair, and it exists only if both children are in the domain. The printed
maximal model has x_v where x_w belongs, and both leave parity out.

Most of those variables are never written. A minimal graph has no use for a point that is neither
a target nor a possible child, and for a maximal graph the pairs are generated as they are needed.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from sonccert.deadline import Deadline, OutOfTime, report
from sonccert.graphs.geometry.lattice import NumberedPoints, numbered_points
from sonccert.graphs.geometry.points import Point
from sonccert.graphs.graph import Children, reachable
from sonccert.graphs.problem import GraphProblem
from sonccert.solvers.integer import Program, Solution, solve

# Pairs of children for each vertex in the first round, and their growth from round to round.
FIRST_PAIRS, GROWTH = 8, 4

Others = Callable[[Deadline], Iterator[Children]]


@dataclass(frozen=True)
class SolverAnswer:
    """The solver's best graph and its claimed bound, anchors aside. Nothing here is trusted yet.

    `others` yields graphs that are no larger than `best`, until the solver finds no more.
    """

    best: Children | None = None
    bound: int = 0
    others: Others | None = None


def _lesser_children(
    lattice: NumberedPoints, vertices: Iterable[int], deadline: Deadline
) -> Iterator[tuple[int, list[int]]]:
    """Each vertex, with the lesser child of each pair that it may have."""
    order, usable = sorted(lattice.usable), set(lattice.usable)
    for v in vertices:
        deadline.check()
        below = order[bisect_left(order, 2 * v - order[-1]) : bisect_left(order, v)]
        yield v, [u for u in below if 2 * v - u in usable]


class _Model:
    """A variable for each of the `vertices`. Other children are in the graph already."""

    def __init__(self, vertices: Iterable[int], targets: Collection[int], cost: int) -> None:
        self.program = Program()
        self.vertex = {v: self.program.column(low=int(v in targets), cost=cost) for v in vertices}
        # For each vertex the lesser children of its pairs, and the pairs' variables.
        self.pairs: dict[int, tuple[list[int], range]] = {}

    def allow(self, v: int, lefts: list[int]) -> None:
        first = len(self.program.costs)
        self.program.row({self.program.column(): 1.0 for _ in lefts} | {self.vertex[v]: -1}, "=", 0)
        self.pairs[v] = lefts, range(first, first + len(lefts))

    def entering(self, v: int) -> Iterator[tuple[int, int]]:
        """The variable of each pair of v, with that of each child that it needs."""
        for left, y in zip(*self.pairs[v], strict=True):
            yield from ((y, self.vertex[u]) for u in (left, 2 * v - left) if u in self.vertex)

    def pair(self, v: int, left: int) -> int:
        lefts, ys = self.pairs[v]
        return ys[lefts.index(left)]

    def arcs(self, solution: Solution) -> dict[int, int] | None:
        """Each chosen vertex with its lesser child; None unless all children are there too."""
        if (values := solution.values) is None:
            return None
        arcs = {
            v: left
            for v, x in self.vertex.items()
            if values[x] > 0.5
            for left, y in zip(*self.pairs[v], strict=True)
            if values[y] > 0.5
        }
        children = (child for v, left in arcs.items() for child in (left, 2 * v - left))
        return None if any(c in self.vertex and c not in arcs for c in children) else arcs


def maximise(lattice: NumberedPoints, solver: str | None, deadline: Deadline) -> dict[int, int]:
    """Each vertex with the step to its children, in the largest graph that the solver finds.

    A union of graphs is a graph, so what one round finds is kept, and the next gives more pairs to
    the points that are left. The last round gives them all, and so solves the whole model.
    """
    steps: dict[int, int] = {}
    most, whole = FIRST_PAIRS, False
    while not whole and (rest := lattice.points.keys() - steps.keys() - set(lattice.anchors)):
        model, whole = _Model(sorted(rest), (), -1), True
        entering = defaultdict(list)
        for v, lefts in _lesser_children(lattice, model.vertex, deadline):
            settled = next(([u] for u in lefts if u not in rest and 2 * v - u not in rest), None)
            whole = whole and (settled is not None or len(lefts) <= most)
            model.allow(v, settled or lefts[:: 1 + (len(lefts) - 1) // most or 1])
            for y, x in model.entering(v):
                entering[x].append(y)
        for x, ys in entering.items():
            deadline.check()
            model.program.row(dict.fromkeys(ys, 1.0) | {x: -len(ys)}, "<", 0)
        report(f"solving an integer program of {len(model.program.costs):,} variables")
        arcs = model.arcs(solution := solve(model.program, solver, deadline))
        if arcs is None and not steps:
            raise OutOfTime("the solver found no maximal graph in time; use the method search")
        steps |= {v: v - left for v, left in (arcs or {}).items()}
        if solution.status != "optimal":
            break
        most *= GROWTH
    return steps


def minimise(
    problem: GraphProblem, solver: str | None, deadline: Deadline, start: Children, least: int
) -> SolverAnswer:
    """The lattice model, given a graph to `start` from, perhaps empty, and a proved bound."""
    region = problem.region
    lattice = numbered_points(region.corners, region.step, deadline)
    points = lattice.points
    number: dict[Point, int] = {point: v for v, point in points.items()}
    targets = {number[target] for target in problem.wanted}
    model = _Model(sorted(targets.union(lattice.usable) - set(lattice.anchors)), targets, 1)
    program = model.program
    for v, lefts in _lesser_children(lattice, model.vertex, deadline):
        model.allow(v, lefts)
    for v in model.vertex:
        deadline.check()
        for y, x in model.entering(v):
            program.row({y: 1, x: -1}, "<", 0)
    size = dict.fromkeys(model.vertex.values(), 1.0)
    if least:
        program.row(size, ">", least)
    for vertex, pair in start.items():
        v = number[vertex]
        program.start += model.vertex[v], model.pair(v, number[min(pair)])

    def graph(arcs: dict[int, int]) -> Children:
        children: Children = {points[v]: (points[u], points[2 * v - u]) for v, u in arcs.items()}
        return reachable(children, problem.anchors, problem.wanted)

    def others(arcs: dict[int, int] | None, count: int, deadline: Deadline) -> Iterator[Children]:
        program.start = []
        program.row(size, "<", count)
        while arcs:
            program.row({model.pair(*pair): 1 for pair in arcs.items()}, "<", len(arcs) - 1)
            if arcs := model.arcs(solve(program, solver, deadline)):
                yield graph(arcs)

    report(f"solving an integer program of {len(program.costs):,} variables")
    solution = solve(program, solver, deadline)
    arcs = model.arcs(solution)
    if not arcs or not targets <= arcs.keys():
        return SolverAnswer()
    bound = math.ceil(min(max(solution.bound, 0), len(arcs)) - 1e-4)
    return SolverAnswer(graph(arcs), bound, partial(others, arcs, len(arcs)))
