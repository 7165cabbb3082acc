"""Mediated graphs as plain text and as TikZ."""

from collections.abc import Iterator, Sequence

from sonccert.export.explanation.document import counted
from sonccert.export.figures.diagram import graph_diagram
from sonccert.export.figures.scene import draw
from sonccert.export.figures.tikz import scene_tikz
from sonccert.export.typesetting.preamble import whole_document
from sonccert.graphs import MediatedGraph
from sonccert.graphs.geometry.points import Point, point_text
from sonccert.kernel.rationals import rational_text

__all__ = ["graph_findings", "graphs_text", "graphs_tikz"]

_MAXIMAL_ROWS_SHOWN = 200
_KINDS = {
    "H": "an H-simplex: every lattice point is mediated",
    "M": "an M-simplex: only the anchors and their midpoints are mediated",
}


def _points(points: Sequence[Point]) -> str:
    return ", ".join(map(point_text, points))


def _size(graph: MediatedGraph) -> str:
    vertices = counted(len(graph.vertices), "vertex", "vertices")
    size = f"{vertices} ({counted(len(graph.anchors), 'anchor')} and {len(graph.children):,} more)"
    extreme = "maximal" if graph.is_maximal else "minimal"
    if graph.optimal and graph.by_solver:
        return f"{size}, {extreme} by the solver's floating-point search"
    if graph.optimal:
        return f"{size}, proved {extreme}"
    if graph.is_maximal or graph.lower_bound is None:
        return f"{size}, not proved {extreme}"
    source = ", by the solver's floating-point search" if graph.by_solver else ""
    return f"{size}, not proved minimal: the lower bound is {graph.lower_bound:,}{source}"


def _summary(graphs: Sequence[MediatedGraph]) -> Iterator[str]:
    """The question and its answer. The graphs are for the same anchors and targets."""
    graph = graphs[0]
    yield f"Anchors: {_points(graph.anchors)}"
    if graph.targets:
        yield f"Targets: {_points(graph.targets)}"
    yield f"Domain: {graph.domain}"
    yield ""
    yield from graph_findings(graphs)


def graph_findings(graphs: Sequence[MediatedGraph]) -> Iterator[str]:
    """Sentences on their size, and what is proved of it; and then on the anchors' convex hull."""
    graph = graphs[0]
    which = "A mediated graph with" if len(graphs) == 1 else f"{len(graphs):,} graphs, each with"
    yield f"{which} {_size(graph)}."
    if (complete := getattr(graphs, "complete", None)) is not None:
        yield (
            "There are no others." if complete else "The search was cut short: there may be others."
        )
    if graph.lattice_size is not None:
        yield f"The convex hull has {counted(graph.lattice_size, 'lattice point')}."
    if graph.h_ratio is not None:
        kind = f", so this is {_KINDS[graph.kind]}" if graph.kind else ""
        yield f"The h-ratio is {rational_text(graph.h_ratio)}{kind}."


def _midpoints(graph: MediatedGraph) -> Iterator[str]:
    shown = graph.children[:_MAXIMAL_ROWS_SHOWN] if graph.is_maximal else graph.children
    rows = [("vertex", "is the midpoint of")]
    rows += [(point_text(row[0]), " and ".join(map(point_text, row[1:]))) for row in shown]
    width = max(len(vertex) for vertex, _ in rows)
    yield from (f"  {vertex:{width}}   {children}" for vertex, children in rows)
    if hidden := len(graph.children) - len(shown):
        yield f"  ({counted(hidden, 'more row')} in the JSON output.)"


def graphs_text(graphs: Sequence[MediatedGraph]) -> str:
    """The graphs that answer one question: their size, what is proved of it, and their arcs."""
    if not graphs:
        return "No graph."
    lines = list(_summary(graphs))
    for number, graph in enumerate(graphs, 1):
        if len(graphs) > 1:
            lines += ["", f"Graph {number}:"]
        if graph.children:
            lines += ["", *_midpoints(graph)]
    return "\n".join(lines)


def graphs_tikz(graphs: Sequence[MediatedGraph], standalone: bool = False) -> str:
    """A tikzpicture for each graph; if `standalone`, in a whole document."""
    pictures = [scene_tikz(draw(graph_diagram(graph))) for graph in graphs]
    if not standalone:
        return "\n\n".join(pictures)
    centred = (f"\\begin{{center}}\n{picture}\n\\end{{center}}" for picture in pictures)
    return whole_document("\n".join(centred) or "No graph.")
