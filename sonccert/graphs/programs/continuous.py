"""Blanco and Martínez-Antón's model for the real domain, C-MinMGP, for a growing vertex count.

Two things differ from the printed model. Its big-M is too small; here coordinates lie in [0, 1]
and it is 2. And it keeps vertices apart by a tolerance ε; here each vertex must send a unit of
flow to the anchors. That rules out the same degenerate solutions, for vertices that coincide
would give a smaller graph. Only the arcs are taken from the solver: they fix the coordinates.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations, pairwise
from operator import sub

from flint import fmpz_mat

from sonccert.algebra.linear import barycentric, echelon, to_matrix
from sonccert.algebra.numerals import exact
from sonccert.deadline import Deadline, OutOfTime, report
from sonccert.graphs.geometry.points import Point, common_denominator, scaled
from sonccert.graphs.graph import Children, reachable
from sonccert.graphs.problem import GraphProblem
from sonccert.graphs.programs.discrete import SolverAnswer
from sonccert.kernel.rationals import to_fraction
from sonccert.solvers.integer import IntegerProgram, solve

Arc = tuple[int, int]


def _in_unit_cube(problem: GraphProblem, points: Sequence[Point]) -> list[list[float]]:
    """Affine coordinates in which the hull lies in the unit cube."""
    corners = problem.corners
    if problem.region.is_simplex:
        whole = scaled([*corners, *points], common_denominator([*corners, *points]))
        frame, inside = whole[: len(corners)], whole[len(corners) :]
        return [list(map(float, barycentric(frame, point) or ()))[1:] for point in inside]
    axes = echelon(to_matrix([list(map(sub, corner, corners[0])) for corner in corners]))[1]
    spans = {i: (min(c[i] for c in corners), max(c[i] for c in corners)) for i in axes}
    return [
        [float((p[i] - low) / (high - low)) for i, (low, high) in spans.items()] for p in points
    ]


def _program(
    problem: GraphProblem, size: int, deadline: Deadline
) -> tuple[IntegerProgram, dict[Arc, int]]:
    """Vertices are numbered targets first, then free ones up to `size`, then corners."""
    program = IntegerProgram()
    fixed = _in_unit_cube(problem, [*problem.wanted, *problem.corners])
    wanted = len(problem.wanted)
    boxes = [[(x, x) for x in point] for point in fixed]
    boxes[wanted:wanted] = [[(0, 1)] * len(fixed[0])] * (size - wanted)
    place = [[program.column(low, high, whole=False) for low, high in box] for box in boxes]
    others = [[w for w in range(len(place)) if w != v] for v in range(size)]
    arc = {(v, w): program.column() for v in range(size) for w in others[v]}
    flow = {pair: program.column(high=size, whole=False) for pair in arc}
    for v in range(size):
        program.row({arc[v, w]: 1 for w in others[v]}, "=", 2)
        inflow = {flow[w, v]: -1.0 for w in others[v] if w < size}
        program.row({flow[v, w]: 1.0 for w in others[v]} | inflow, "=", 1)
        for w in others[v]:
            program.row({flow[v, w]: 1, arc[v, w]: -size}, "<", 0)
        for w, u in combinations(others[v], 2):
            deadline.check()
            for x, a, b in zip(place[v], place[w], place[u], strict=True):
                for sign in (1, -1):
                    terms = {x: 2.0 * sign, a: -sign, b: -sign, arc[v, w]: 2, arc[v, u]: 2}
                    program.row(terms, "<", 4)
    # Without an order, every graph would be met once for each numbering of its free vertices.
    for v, w in pairwise(range(wanted, size)):
        program.row({place[v][0]: 1, place[w][0]: -1}, "<", 0)
    return program, arc


def _exact_graph(problem: GraphProblem, size: int, arcs: list[Arc]) -> Children | None:
    """The graph with these arcs, if it holds the targets and its vertices are distinct."""
    count = size + len(problem.corners)
    ends = [[w for v, w in arcs if v == i] for i in range(size)]
    laplacian = [[2 * (v == w) - (w in ends[v]) for w in range(count)] for v in range(size)]
    inner = [row[:size] for row in laplacian]
    if any(len(pair) != 2 for pair in ends) or fmpz_mat(inner).det() == 0:
        return None
    outer = to_matrix([row[size:] for row in laplacian]) * to_matrix(problem.corners)
    solved = to_matrix(inner).solve(-outer).tolist()
    points = [tuple(exact(to_fraction(x)) for x in row) for row in solved] + problem.corners
    if points[: len(problem.wanted)] != problem.wanted or len(set(points)) < count:
        return None
    children = {points[v]: (points[a], points[b]) for v, (a, b) in enumerate(ends)}
    return reachable(children, problem.anchors, problem.wanted)


def _arcs(problem: GraphProblem, children: Children) -> list[Arc]:
    """The graph's arcs, with its vertices numbered as the model asks."""
    free = [vertex for vertex in children if vertex not in problem.wanted]
    places = dict(zip(free, _in_unit_cube(problem, free), strict=True))
    order = [*problem.wanted, *sorted(free, key=places.__getitem__), *problem.corners]
    number = {point: v for v, point in enumerate(order)}
    return [(number[vertex], number[child]) for vertex in children for child in children[vertex]]


def _graphs(
    problem: GraphProblem, size: int, solver: str | None, start: Children, deadline: Deadline
) -> Iterator[Children]:
    program, arc = _program(problem, size, deadline)
    if len(start) == size:
        program.start = [arc[pair] for pair in _arcs(problem, start)]
    while (solution := solve(program, solver, deadline)).status != "infeasible":
        if solution.values is None:
            raise OutOfTime("the time limit was reached")
        chosen = [pair for pair, y in arc.items() if solution.values[y] > 0.5]
        if graph := _exact_graph(problem, size, chosen):
            yield graph
        program.start = []
        program.row({arc[pair]: 1 for pair in chosen}, "<", len(chosen) - 1)


def grow(
    problem: GraphProblem, solver: str | None, deadline: Deadline, start: Children, least: int
) -> SolverAnswer:
    """Try ever more vertices besides the anchors, from `least` up to those of the `start`.

    The paper's bound on their number is too small, so the start supplies one.
    """
    for size in range(least, len(start) + 1):
        report(f"solving the continuous model for {len(problem.anchors) + size} vertices")
        graphs = partial(_graphs, problem, size, solver, start)
        try:
            if first := next(graphs(deadline), None):
                return SolverAnswer(first, size, graphs)
        except OutOfTime:
            return SolverAnswer(None, size)
    return SolverAnswer()
