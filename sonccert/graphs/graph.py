"""Mediated graphs as data, and the exact check that each passes when it is made."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain, islice
from operator import add, eq, ne
from typing import TYPE_CHECKING, TypeVar

from sonccert.algebra.linear import to_matrix
from sonccert.errors import InputError, SonccertError
from sonccert.graphs.geometry.points import Point, point_text
from sonccert.kernel.rationals import height

if TYPE_CHECKING:
    import sympy

DOMAINS = ("even", "integer", "real")

_flat = chain.from_iterable

Triple = tuple[Point, Point, Point]
# The two children of every vertex that is no anchor.
Children = dict[Point, tuple[Point, Point]]


class NoGraphError(SonccertError):
    """It is proved that no mediated graph contains the `targets`."""

    def __init__(self, message: str, targets: Iterable[Point] = ()) -> None:
        super().__init__(message)
        self.targets = tuple(targets)


@dataclass(frozen=True)
class MediatedGraph:
    """Points of which each is an anchor or the midpoint of two others, its children.

    In the domain `integer` all vertices are lattice points; in `even` the anchors and children
    have even coordinates too. A graph that breaks a rule cannot be made: InputError names it.

    `optimal` says that no graph for these targets has fewer vertices or, for a maximal graph,
    more. `lower_bound` counts vertices, anchors included. `lattice_size`, the number of lattice
    points in the anchors' convex hull, is known for maximal graphs only. `by_solver` says that
    `optimal` rests on a floating-point solver's word; the graph itself never does.
    """

    anchors: tuple[Point, ...]
    targets: tuple[Point, ...]
    vertices: tuple[Point, ...]
    children: tuple[Triple, ...]
    domain: str = "even"
    optimal: bool = False
    lower_bound: int | None = None
    lattice_size: int | None = None
    by_solver: bool = False

    def __post_init__(self) -> None:
        if fault := _fault(self):
            raise InputError(fault)

    @property
    def is_maximal(self) -> bool:
        """Whether the graph answers the question for the most vertices, not the fewest."""
        return self.lattice_size is not None

    @cached_property
    def h_ratio(self) -> Fraction | None:
        """The share of lattice points that are vertices, anchors and their midpoints aside.

        It is 1 if there are no others, and None unless the graph is maximal and optimal.
        """
        if self.lattice_size is None or not self.optimal:
            return None
        least = _count_with_midpoints(self.anchors)
        if self.lattice_size <= least:
            return Fraction(1)
        return Fraction(len(self.vertices) - least, self.lattice_size - least)

    @property
    def is_simplex(self) -> bool:
        few = len(self.anchors) <= len(self.anchors[0]) + 1
        return few and to_matrix([(1, *a) for a in self.anchors]).rank() == len(self.anchors)

    @property
    def kind(self) -> str | None:
        """Reznick's "H" for a simplex of h-ratio 1 and "M" for one of h-ratio 0; else None."""
        if self.h_ratio not in (0, 1) or not self.is_simplex:
            return None
        return "H" if self.h_ratio else "M"

    def laplacian(self) -> "sympy.Matrix":
        """2I less the adjacency matrix, on the `vertices` that are no anchors, in their order.

        The row of a target β in its inverse holds the paper's coefficients c_βγ.

        >>> edge = MediatedGraph(((0,), (3,)), (), ((0,), (3,), (1,), (2,)),
        ...                      (((1,), (0,), (2,)), ((2,), (1,), (3,))), "integer")
        >>> edge.laplacian()
        Matrix([
        [ 2, -1],
        [-1,  2]])
        """
        import sympy

        children = {vertex: pair for vertex, *pair in self.children}
        order = [vertex for vertex in self.vertices if vertex in children]
        place = {vertex: i for i, vertex in enumerate(order)}
        matrix = 2 * sympy.eye(len(order))
        for vertex in order:
            for child in children[vertex]:
                if child in place:
                    matrix[place[vertex], place[child]] = -1
        return matrix


def _count_with_midpoints(anchors: Sequence[Point]) -> int:
    """How many lattice points are anchors or their midpoints. Points are packed into integers."""
    width = max(int(x).bit_length() for x in _flat(anchors)) + 3
    alike = defaultdict(list)
    for anchor in anchors:
        packed = sum(int(x) << width * i for i, x in enumerate(anchor))
        alike[tuple(x % 2 for x in anchor)].append(packed)
    sums: set[int] = set()
    for group in alike.values():
        for i, packed in enumerate(group):
            sums.update(map(packed.__add__, group[i:]))
    return len(sums)


def seconds_to_finish(sample: Collection[Point], count: int) -> float:
    """About how long it takes to check and write a graph of `count` vertices like these."""
    points = list(islice(sample, 0, None, 1 + len(sample) // 50))
    fractions = [height(x) for x in _flat(points) if isinstance(x, Fraction)]
    micros = sum(3 + len(point) for point in points) + sum(30 + bits / 10 for bits in fractions)
    return 1e-6 * count * micros / max(len(points), 1)


G = TypeVar("G", bound=MediatedGraph)


def reachable(children: Children, anchors: Iterable[Point], targets: Iterable[Point]) -> Children:
    """The part of a graph that the targets reach, breadth first."""
    kept: Children = {}
    order, ends = list(targets), set(anchors)
    for vertex in order:
        if vertex not in kept and vertex not in ends:
            left, right = sorted(children[vertex])
            kept[vertex] = left, right
            order += left, right
    return kept


def assemble(
    anchors: tuple[Point, ...],
    targets: tuple[Point, ...],
    children: Children,
    domain: str,
    lower_bound: int,
    by_solver: bool = False,
) -> MediatedGraph:
    """The checked graph that the targets reach. `lower_bound` leaves the anchors out."""
    rows = [(vertex, *pair) for vertex, pair in reachable(children, anchors, targets).items()]
    vertices = (*anchors, *(row[0] for row in rows))
    bound = len(anchors) + lower_bound
    optimal = bound == len(vertices)
    return MediatedGraph(
        anchors, targets, vertices, tuple(rows), domain, optimal, bound, by_solver=by_solver
    )


class GraphList(list[G]):
    """Minimal graphs. `complete` is false if time ran out, so that others may exist."""

    def __init__(self, graphs: Iterable[G] = (), complete: bool = True) -> None:
        super().__init__(graphs)
        self.complete = complete


def _fault(graph: MediatedGraph) -> str | None:
    """The first rule that the graph breaks. Whole columns are compared at once, for speed."""
    vertices = set(graph.vertices)
    parents, lefts, rights = zip(*graph.children, strict=True) if graph.children else ((), (), ())
    children = {*lefts, *rights}
    if graph.domain not in DOMAINS:
        return "the domain must be even, integer or real"
    if not graph.anchors:
        return "a graph needs at least one anchor"
    if len(set(map(len, vertices))) > 1:
        return "the vertices differ in dimension"
    if len(vertices) != len(graph.vertices) or len(set(graph.anchors)) != len(graph.anchors):
        return "a vertex is listed twice"
    if strangers := children.union(graph.anchors, graph.targets) - vertices:
        return f"{point_text(min(strangers))} is an anchor, target or child, but not a vertex"
    if bare := vertices.difference(graph.anchors, parents):
        return f"the vertex {point_text(min(bare))} has no children"
    if len(graph.anchors) + len(parents) != len(vertices):
        return "only vertices that are no anchors may have children, and one pair each"
    if graph.lower_bound is not None and graph.lower_bound > len(vertices):
        return "the lower bound is above the number of vertices"
    if not _are_midpoints(parents, lefts, rights):
        wrong = next(v for v, a, b in graph.children if not _are_midpoints([v], [a], [b]))
        return f"{point_text(wrong)} is not the midpoint of two distinct children"
    if graph.domain == "real":
        return None
    # The midpoint of two even points is a lattice point, so parents need no look of their own.
    points, step = (children.union(graph.anchors), 2) if graph.domain == "even" else (vertices, 1)
    if any(x % step for x in set(_flat(points))):
        stray = min(point for point in points if any(x % step for x in point))
        return f"{point_text(stray)} is outside the domain {graph.domain}"
    return None


def _are_midpoints(
    points: Sequence[Point], lefts: Sequence[Point], rights: Sequence[Point]
) -> bool:
    sums, doubles = map(add, _flat(lefts), _flat(rights)), map(add, _flat(points), _flat(points))
    return all(map(ne, lefts, rights)) and all(map(eq, sums, doubles))
