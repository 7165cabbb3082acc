"""The view "Graphs": points and arcs for the page to draw, and the words that go with them."""

from collections.abc import Iterator, Sequence
from functools import partial

from sonccert.api.agiforms import explain_agiform
from sonccert.api.graphs import maximal_graph, minimal_graph
from sonccert.errors import InputError
from sonccert.export.explanation.document import Block, Paragraph
from sonccert.export.figures.placement import hull
from sonccert.export.graphs import graph_findings
from sonccert.export.latex import blocks_latex
from sonccert.graphs import NoGraphError
from sonccert.graphs.geometry.points import Point, point_text, read_points
from sonccert.web import replies
from sonccert.web.questions import Event, PageQuestion

MAX_COORDINATE = 40
_TARGETS_EXPLAINED = 4


def maximal(asked: PageQuestion) -> Iterator[Event]:
    anchors = _on_the_lattice(asked.anchors, "anchor")
    graph = maximal_graph(anchors, domain=asked.domain, time_limit=asked.seconds)
    corners = [(z.real, z.imag) for z in hull(complex(*anchor) for anchor in anchors)]
    words = Paragraph((" ".join(graph_findings([graph])),), "The maximal mediated set")
    yield {"html": replies.shown([words]), "mediated": graph.vertices, "hull": corners}


def minimal(asked: PageQuestion) -> Iterator[Event]:
    anchors = _on_the_lattice(asked.anchors, "anchor")
    targets = _on_the_lattice(asked.targets, "target")
    try:
        graph = minimal_graph(anchors, targets, domain=asked.domain, time_limit=asked.seconds)
    except NoGraphError as error:
        yield {"html": replies.shown([_no_graph(error.targets or targets, asked.domain)])}
        return
    blocks: list[Block] = [Paragraph((" ".join(graph_findings([graph])),), "The minimal graph")]
    for target in [target for target in targets if target not in anchors][:_TARGETS_EXPLAINED]:
        blocks += explain_agiform(graph, target)
    yield {"html": replies.shown(blocks), "children": graph.children}
    latex = partial(blocks_latex, blocks, standalone=True)
    yield from replies.saved({"latex": latex, "tikz": graph.to_tikz, "json": graph.to_json})


def _no_graph(targets: Sequence[Point], domain: str) -> Paragraph:
    words = f"The maximal mediated set lacks {', '.join(map(point_text, targets))}."
    if domain == "even":
        words += (
            " So a polynomial with positive terms at the anchors, and one negative term there, is"
            " no sum of squares, even if it is nonnegative."
        )
    return Paragraph((words,), "No graph")


def _on_the_lattice(text: str, role: str) -> Sequence[Point]:
    points = read_points(text, role)
    if any(
        len(point) != 2 or any(x not in range(MAX_COORDINATE + 1) for x in point)
        for point in points
    ):
        raise InputError(
            f"here each {role} is two whole numbers from 0 to {MAX_COORDINATE}; "
            "the command `sonccert graph` takes any points"
        )
    return points
