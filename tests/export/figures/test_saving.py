import sys
from xml.etree import ElementTree

import pytest

import sonccert
from sonccert.errors import InputError, SolverError, SonccertError
from sonccert.export.figures.diagram import certificate_diagram, graph_diagram
from sonccert.export.figures.placement import layered_places, true_places
from sonccert.export.figures.saving import (
    certificate_svg,
    graph_svg,
    save_certificate,
    save_graph,
    save_graphs,
)
from sonccert.export.figures.scene import draw
from sonccert.graphs import minimal_graph, minimal_graphs
from tests.export.samples import MOTZKIN


@pytest.fixture(scope="module")
def graph():
    return minimal_graph("0,0 4,0 0,4", "1,1")


@pytest.mark.parametrize(
    ("ending", "start"),
    [("png", b"\x89PNG"), ("SVG", b"<svg"), ("pdf", b"%PDF"), ("tex", b"\\begin{tikzpicture}")],
)
def test_the_ending_chooses_the_format(tmp_path, graph, ending, start):
    pytest.importorskip("matplotlib")
    save_graph(graph, path := tmp_path / f"graph.{ending}")
    assert path.read_bytes().startswith(start)


def test_an_unknown_ending_is_refused(tmp_path, graph):
    with pytest.raises(InputError, match=r"\.png, \.svg, \.pdf or \.tex"):
        save_graph(graph, tmp_path / "graph.doc")


def test_a_notebook_gets_the_same_svg_each_time(graph):
    assert ElementTree.fromstring(graph_svg(graph)).tag.endswith("svg")
    assert graph_svg(graph) == graph_svg(graph)


def test_without_matplotlib_only_tikz_and_svg_are_drawn(tmp_path, graph, monkeypatch):
    for name in ("matplotlib", "matplotlib.style", "matplotlib.figure"):
        monkeypatch.setitem(sys.modules, name, None)
    assert "(2,2)" in graph_svg(graph)
    with pytest.raises(SolverError, match=r"sonccert\[plot\]"):
        save_graph(graph, tmp_path / "graph.png")
    save_graphs(graphs := minimal_graphs([0, 7], [1], domain="integer"), tmp_path / "graph.tex")
    assert (tmp_path / "graph.tex").read_text().count(r"\end{tikzpicture}") == len(graphs)


@pytest.mark.parametrize(
    ("anchors", "target"), [("0 14", "3"), ("0,0 12,6 6,12", "6,6"), ("6,0,0 0,6,0 0,0,6", "2,2,2")]
)
def test_in_true_coordinates_a_vertex_is_drawn_midway(anchors, target):
    graph = minimal_graph(anchors, target)
    places = true_places(graph.vertices)
    assert len(set(places.values())) == len(graph.vertices)
    for vertex, left, right in graph.children:
        assert places[vertex] == pytest.approx((places[left] + places[right]) / 2)


def test_a_layered_drawing_has_the_target_on_top_and_the_anchors_below():
    graph = minimal_graph("0,0,0 8,0,0 0,8,0 0,0,8", "1,2,3")
    places = layered_places(graph_diagram(graph), 1.0)
    assert len(set(places.values())) == len(graph.vertices)
    downwards = sorted(graph.vertices, key=lambda vertex: -places[vertex].imag)
    assert (downwards[0], set(downwards[-4:])) == ((1, 2, 3), set(graph.anchors))
    assert len(draw(graph_diagram(graph)).arrows) == 2 * len(graph.children)


def test_motzkins_picture_shows_its_inner_term_outside_the_mediated_set():
    roles = certificate_diagram(sonccert.prove(MOTZKIN).certificate).roles
    assert roles == {
        **dict.fromkeys([(0, 0), (4, 2), (2, 4)], "anchor"),
        **dict.fromkeys([(2, 1), (1, 2), (3, 3)], "mediated"),
        **dict.fromkeys([(1, 1), (3, 2), (2, 3)], "lattice"),
        (2, 2): "excluded",
    }


@pytest.mark.parametrize(
    "polynomial",
    ["x", "x^2", "-x*y*z*w", "x^2 + y^2 + z^2 + 1", "x^2*y^2 + x^2*z^2 + y^2*z^2 + 1 - 4*x*y*z"],
)
def test_any_polynomial_has_a_picture(tmp_path, polynomial):
    save_certificate(sonccert.prove(polynomial).certificate, tmp_path / "f.tex")
    assert r"\node at" in (tmp_path / "f.tex").read_text()


def test_a_constant_has_no_picture(tmp_path):
    with pytest.raises(SonccertError, match="constant"):
        save_certificate(sonccert.prove("5").certificate, tmp_path / "f.tex")


def test_the_page_gets_the_newton_polytope_of_all_but_a_constant():
    picture = ElementTree.fromstring(certificate_svg(sonccert.prove(MOTZKIN).certificate))
    assert picture[0].text == "The Newton polytope"
    assert certificate_svg(sonccert.prove("3").certificate) is None


def test_a_proof_under_hypotheses_is_drawn_by_the_graphs_of_its_circuits(tmp_path):
    result = sonccert.prove("x + 1/x >= 2", given="x > 0")
    result.save_figure(tmp_path / "proof.tex")
    # One vertex is the midpoint of two anchors.
    assert (tmp_path / "proof.tex").read_text().count("-stealth") == 2
    with pytest.raises(InputError, match="this result has neither"):
        sonccert.prove("x + 1 >= 2", given="x > 1").save_figure(tmp_path / "none.tex")


def test_a_circuit_with_radicals_is_drawn_with_its_graph(tmp_path):
    sonccert.classify("x^4 + y^4 + 1 - 2*sqrt(2)*x*y").save_figure(tmp_path / "circuit.tex")
    assert (tmp_path / "circuit.tex").read_text().count("-stealth") == 4
