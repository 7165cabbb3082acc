"""What a picture shows, in the exact coordinates of the mathematics."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from sonccert.deadline import Deadline
from sonccert.errors import SonccertError
from sonccert.evidence.polynomials.certificate import Certificate, shifted, square_power
from sonccert.graphs import MediatedGraph, maximal_graph
from sonccert.graphs.geometry.lattice import lattice_points
from sonccert.graphs.geometry.points import Point
from sonccert.kernel.circuits import CircuitGraph, is_outer
from sonccert.kernel.polynomial import Exponent

# From the faintest to the most important. A point with two roles is shown in the later one.
Role = Literal["lattice", "mediated", "vertex", "anchor", "target", "excluded"]

MAX_POINTS = 40_000
_MAX_BACKDROP = 4_500
_MAX_MAXIMAL_ARCS = 80


@dataclass(frozen=True)
class Diagram:
    """`region` names the convex hull of the points; `arcs` lead from a vertex to its children."""

    roles: dict[Point, Role]
    arcs: tuple[tuple[Point, Point], ...]
    region: str


def is_flat(points: Iterable[Point]) -> bool:
    """Whether the points have true places: on a line, in a plane, or as ternary forms."""
    shapes = {(len(point), sum(point) if len(point) == 3 else 0) for point in points}
    return len(shapes) == 1 and shapes.pop()[0] <= 3


def _backdrop(corners: Sequence[Point], anchors: Sequence[Point], domain: str) -> dict[Point, Role]:
    """The hull's lattice points and the anchors' maximal mediated set, if they can be made out."""
    if domain == "real" or not corners[0] or not is_flat(corners):
        return {}
    spans = [max(column) - min(column) + 1 for column in zip(*corners, strict=True)]
    if math.prod(spans[:2]) > _MAX_BACKDROP or max(spans) > 100:
        return {}
    roles = _lattice(corners)
    if anchors:
        roles |= dict.fromkeys(maximal_graph(anchors, domain=domain).vertices, "mediated")
    return roles


def _lattice(corners: Sequence[Point]) -> dict[Point, Role]:
    whole = [tuple(map(int, corner)) for corner in corners]
    return dict.fromkeys(lattice_points(whole, Deadline()), "lattice")


def _diagram(
    backdrop: dict[Point, Role],
    anchors: Sequence[Point],
    targets: Sequence[Point],
    rows: Sequence[Sequence[Point]],
    region: str,
) -> Diagram:
    roles = dict(backdrop)
    roles |= dict.fromkeys((point for row in rows for point in row), "vertex")
    roles |= dict.fromkeys(anchors, "anchor")
    for target in targets:
        roles[target] = "excluded" if backdrop.get(target) == "lattice" else "target"
    if len(roles) > MAX_POINTS:
        raise SonccertError(f"a picture can show {MAX_POINTS:,} points, not {len(roles):,}")
    arcs = dict.fromkeys((row[0], child) for row in rows for child in row[1:])
    return Diagram(roles, tuple(arcs), region)


def graph_diagram(graph: MediatedGraph) -> Diagram:
    anchors, region = graph.anchors, "convex hull"
    if graph.lattice_size is None:
        backdrop = _backdrop(anchors, anchors, graph.domain)
        return _diagram(backdrop, anchors, graph.targets, graph.children, region)
    backdrop = _lattice(anchors) if is_flat(anchors) and graph.lattice_size <= MAX_POINTS else {}
    if is_flat(anchors) and 2 * len(graph.children) > _MAX_MAXIMAL_ARCS:
        # The set is the answer, and so many arcs would hide it.
        return _diagram(
            backdrop | dict.fromkeys(graph.vertices, "mediated"), anchors, (), (), region
        )
    return _diagram(backdrop, anchors, (), graph.children, region)


def circuit_diagram(graph: CircuitGraph) -> Diagram:
    parents = {row[0] for row in graph.children}
    anchors = sorted({child for row in graph.children for child in row[1:]} - parents)
    backdrop = _backdrop(anchors, anchors, "even")
    return _diagram(
        backdrop, anchors, graph.children[0][:1], graph.children, "the circuit's Newton polytope"
    )


def certificate_diagram(certificate: Certificate) -> Diagram:
    """The exponents of the polynomial that is, or is not, a sum of squares, with its graphs.

    Where there are no graphs and no true coordinates, arcs show the circuits.
    """
    power = certificate.power if certificate.squares else square_power(certificate.domain)
    g = shifted(certificate, power)
    if not g.terms or not g.variables:
        raise SonccertError("a constant has no Newton polytope to draw")
    anchors = [e for e, c in g.terms.items() if is_outer(e, c, "real")]
    targets = [e for e, c in g.terms.items() if not is_outer(e, c, "real")]
    rows: list[Sequence[Exponent]] = [row for graph in certificate.graphs for row in graph.children]
    if not rows and not is_flat(g.terms):
        rows = [
            [tuple(power * p for p in e) for e, _ in (circuit.inner, *circuit.outer)]
            for circuit in certificate.circuits or ()
            if circuit.inner
        ]
    region = "Newton polytope" + (f", dilated by {power}" if power > 1 else "")
    return _diagram(_backdrop(list(g.terms), anchors, "even"), anchors, targets, rows, region)
