"""Blanco and Martínez-Antón's integer programs on a lattice: D-MaxMGP and D-MinMGP.

Their variable x_v says that v is a vertex. Their arcs y_vw and y_v(2v-w) are equal, so one
variable stands for the pair, and it exists only if both children are in the domain. The printed
maximal model has x_v where x_w belongs, and both leave parity out.

Most of those variables are never written. A minimal graph has no use for a point that is neither
a target nor a possible child, and lies on one of a few `sublattices`, which get a model each. For a
maximal graph the pairs are generated as they are needed.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain

from sonccert.deadline import Deadline, OutOfTime, report
from sonccert.graphs.geometry.lattice import NumberedPoints, numbered_points
from sonccert.graphs.graph import Children, reachable
from sonccert.graphs.problem import GraphProblem, Grid
from sonccert.graphs.search.effort import Effort
from sonccert.graphs.search.lattices import sublattices
from sonccert.solvers.integer import IntegerProgram, IntegerSolution, solve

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
        self.program = IntegerProgram()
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

    def arcs(self, solution: IntegerSolution) -> dict[int, int] | None:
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
            stride = max(1, math.ceil(len(lefts) / most))
            model.allow(v, settled or lefts[::stride])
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


class _MinimalModel:
    """D-MinMGP on one lattice, for graphs of `least` to `most` vertices besides the anchors."""

    def __init__(
        self, problem: GraphProblem, grid: Grid, least: int, most: int, deadline: Deadline
    ) -> None:
        self.problem = problem
        lattice = numbered_points(grid.region.corners, grid.region.step, deadline)
        wanted = set(map(grid.region.unpack, grid.targets))
        self.targets = {v for v, point in lattice.points.items() if point in wanted}
        vertices = self.targets.union(lattice.usable)
        self.points = {v: grid.locate(lattice.points[v]) for v in vertices}
        self.model = model = _Model(sorted(vertices - set(lattice.anchors)), self.targets, cost=1)
        for v, lefts in _lesser_children(lattice, model.vertex, deadline):
            model.allow(v, lefts)
        for v in model.vertex:
            deadline.check()
            for y, x in model.entering(v):
                model.program.row({y: 1, x: -1}, "<", 0)
        size = dict.fromkeys(model.vertex.values(), 1.0)
        model.program.row(size, ">", least)
        model.program.row(size, "<", most)

    def start_from(self, children: Children) -> None:
        number = {point: v for v, point in self.points.items()}
        for vertex, (left, right) in children.items():
            v, lesser = number[vertex], min(number[left], number[right])
            self.model.program.start += self.model.vertex[v], self.model.pair(v, lesser)

    def solve(self, solver: str | None, deadline: Deadline) -> tuple[Children | None, float]:
        """A graph that no earlier call gave, and the solver's bound on the size of all such."""
        program, points = self.model.program, self.points
        report(f"solving an integer program of {len(program.costs):,} variables")
        solution = solve(program, solver, deadline)
        arcs = self.model.arcs(solution)
        if not arcs or not self.targets <= arcs.keys():
            return None, math.inf if solution.status == "infeasible" else 0
        program.row({self.model.pair(*pair): 1 for pair in arcs.items()}, "<", len(arcs) - 1)
        children: Children = {points[v]: (points[u], points[2 * v - u]) for v, u in arcs.items()}
        return reachable(children, self.problem.anchors, self.problem.wanted), solution.bound


def _grids(problem: GraphProblem, size: int, deadline: Deadline) -> list[Grid]:
    """Lattices, one of which holds any graph of at most this size."""
    try:
        lattices = sublattices(problem, size, Effort(deadline))
    except OutOfTime:
        deadline.check()
        return [problem.given]
    return [problem.grid(forms) for forms in lattices]


def _graphs(
    problem: GraphProblem, size: int, solver: str | None, deadline: Deadline
) -> Iterator[Children]:
    for grid in _grids(problem, size, deadline):
        model = _MinimalModel(problem, grid, size, size, deadline)
        while graph := model.solve(solver, deadline)[0]:
            yield graph


def minimise(
    problem: GraphProblem, solver: str | None, deadline: Deadline, start: Children, least: int
) -> SolverAnswer:
    """The lattice model, given a graph to `start` from and a proved bound.

    The start's own lattice is solved first. The others are asked only for a smaller graph.
    """
    grids = _grids(problem, len(start), deadline)
    children = set(chain.from_iterable(start.values()))
    own = next(grid for grid in grids if grid.holds(children))
    model = _MinimalModel(problem, own, least, len(start), deadline)
    model.start_from(start)
    best, bound = model.solve(solver, deadline)
    if best is None:
        return SolverAnswer()
    try:
        for grid in grids:
            if grid is not own and len(best) > least:
                model = _MinimalModel(problem, grid, least, len(best) - 1, deadline)
                smaller, its_bound = model.solve(solver, deadline)
                best, bound = smaller or best, min(bound, its_bound)
    except OutOfTime:
        bound = 0
    whole_bound = math.ceil(min(max(bound, 0), len(best)) - 1e-4)
    return SolverAnswer(best, whole_bound, partial(_graphs, problem, len(best), solver))
