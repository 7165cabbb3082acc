"""A weighted geometric mean as the fewest rotated second-order cones.

Take the unit vectors as anchors and the normalised weights as target, and give each vertex of a
mediated graph a variable w >= 0. The cones w_v² <= w_a w_b, one for each vertex v with children a
and b, allow the target's variable exactly the values up to the mean of the anchors' variables.
They allow it, since w_v = x^v satisfies them all. They allow no more, since the product of the
cones, each to the power of its entry in the Laplacian's inverse, is the mean's inequality.
"""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from sonccert.algebra.numerals import exact
from sonccert.algebra.rounding import primitive
from sonccert.cones.weights import read_weights
from sonccert.deadline import DEFAULT_TIME_LIMIT, Deadline, OutOfTime
from sonccert.errors import InputError
from sonccert.graphs.constructions.binary import MANY_WEIGHTS, binary_graph
from sonccert.graphs.document import graphs_json, read_coordinates, read_graphs
from sonccert.graphs.geometry.points import Point
from sonccert.graphs.graph import DOMAINS, MediatedGraph, assemble, seconds_to_finish
from sonccert.graphs.minimal import FIRST_GRAPH_SECONDS, minimal_graph
from sonccert.graphs.request import check_options
from sonccert.graphs.search.effort import Effort
from sonccert.graphs.search.lower_bounds import fewest_parents
from sonccert.kernel.rationals import rational_text
from sonccert.solvers.memory import limited_to

# With more weights than this the search gains nothing on the binary construction.
MAX_SEARCHED_WEIGHTS = 24


def _setting(weights: tuple[int, ...]) -> tuple[tuple[Point, ...], Point]:
    count, total = len(weights), sum(weights)
    anchors = tuple((0,) * i + (1,) + (0,) * (count - 1 - i) for i in range(count))
    return anchors, tuple(exact(Fraction(weight, total)) for weight in weights)


def simple_bound(weights: tuple[int, ...]) -> int:
    """max(⌈log₂ q⌉, m - 1) for m > 1 positive coprime weights of sum q."""
    positive = sum(map(bool, weights))
    return fewest_parents(sum(weights), positive, 1) if positive > 1 else 0


@dataclass(frozen=True)
class ConeRepresentation:
    """Cones for the geometric mean with these coprime `weights`, checked exactly when made."""

    weights: tuple[int, ...]
    graph: MediatedGraph

    def __post_init__(self) -> None:
        square = len(self.graph.anchors[0]) == len(self.weights)
        if not square or (self.graph.anchors, *self.graph.targets) != _setting(self.weights):
            raise InputError("the graph is not one for the unit vectors and the normalised weights")

    @property
    def count(self) -> int:
        return len(self.graph.children)

    @property
    def lower_bound(self) -> int:
        """No mediated graph gives fewer cones."""
        return max(0, (self.graph.lower_bound or 0) - len(self.weights))

    @property
    def optimal(self) -> bool:
        return self.graph.optimal

    @property
    def cones(self) -> list[tuple[int, int, int]]:
        """(v, a, b) for each cone w_v² <= w_a w_b. The mean's own variables are numbered first."""
        number = {point: i for i, point in enumerate(self._points)}
        return [(number[v], number[a], number[b]) for v, a, b in self.graph.children]

    @property
    def variables(self) -> int:
        return len(self.weights) + self.count

    @cached_property
    def mean(self) -> int:
        """The number of the variable that reaches the mean."""
        return self._points.index(self.graph.targets[0])

    @property
    def _points(self) -> list[Point]:
        return [*self.graph.anchors, *(row[0] for row in self.graph.children)]

    def to_json(self) -> str:
        return graphs_json([self.graph], **self._summary())

    def _summary(self) -> dict[str, object]:
        return {
            "weights": [w if w.bit_length() < 10_000 else rational_text(w) for w in self.weights],
            "cones": self.count,
            "lower_bound": self.lower_bound,
            "optimal": self.optimal,
        }


def read_representation(document: dict[str, Any]) -> ConeRepresentation:
    """A saved representation, checked exactly. InputError names the first fault."""
    graph, *others = read_graphs(document)
    weights = read_coordinates(document.get("weights"), "weights")
    if len(weights) != len(graph.anchors):
        raise InputError("the graph does not have one anchor for each weight")
    if others or min(weights) < 0 or not any(weights):
        raise InputError("cones need one graph, and nonnegative weights that are not all zero")
    representation = ConeRepresentation(primitive(map(Fraction, weights)), graph)
    for key, value in representation._summary().items():
        if key != "weights" and document.get(key, value) != value:
            raise InputError(f"{key} does not match the graph")
    return representation


def cone_representation(
    weights: object,
    *,
    method: str = "auto",
    solver: str | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: str | float | None = None,
) -> ConeRepresentation:
    """The fewest cones found within the time limit for a geometric mean with these weights.

    Weights are nonnegative integers, fractions, or strings such as "1/3" and "0.25".

    >>> cones = cone_representation([4, 3, 2])
    >>> cones.count, cones.optimal
    (4, True)
    """
    deadline = Deadline.after(time_limit)
    check_options("real", DOMAINS, method, solver)
    with limited_to(memory_limit):
        first = deadline.later(FIRST_GRAPH_SECONDS)
        return represent(read_weights(weights), method, solver, first, deadline)


def represent(
    whole: tuple[int, ...], method: str, solver: str | None, first: Deadline, deadline: Deadline
) -> ConeRepresentation:
    """Cones that are built by the `first` deadline, and then made fewer until the second."""
    anchors, target = _setting(whole)
    corners = [anchor for anchor, weight in zip(anchors, whole, strict=True) if weight]
    positive = [weight for weight in whole if weight]
    if len(positive) == 1:
        return ConeRepresentation(whole, assemble(anchors, (target,), {}, "real", 0))
    bound = simple_bound(whole)
    best = binary_graph(corners, positive, target, 1, Effort(first))
    finishing = seconds_to_finish(best, len(best))
    first.leaving(finishing + FIRST_GRAPH_SECONDS / 2).check()
    deadline = deadline.leaving(finishing)
    by_solver = False
    with suppress(OutOfTime):
        if len(positive) > MAX_SEARCHED_WEIGHTS and method != "mip":
            for breadth in (4, 32, 256) if len(positive) <= MANY_WEIGHTS else ():
                if len(best) > bound:
                    wider = binary_graph(corners, positive, target, breadth, Effort(deadline))
                    best = min(best, wider, key=len)
        elif (len(best) > bound or method == "mip") and (left := deadline.remaining):
            graph = minimal_graph(
                corners, [target], domain="real", method=method, solver=solver, time_limit=left
            )
            best = {vertex: (a, b) for vertex, a, b in graph.children}
            bound, by_solver = (graph.lower_bound or 0) - len(corners), graph.by_solver
    return ConeRepresentation(whole, assemble(anchors, (target,), best, "real", bound, by_solver))
