from dataclasses import replace

from sonccert.export.graphs import graphs_text, graphs_tikz
from sonccert.graphs import GraphList, maximal_graph, minimal_graph, minimal_graphs


def test_every_midpoint_of_a_minimal_graph_is_listed():
    graph = minimal_graph("0,0 4,0 0,4", "1,1")
    text = graphs_text([graph])
    assert "5 vertices (3 anchors and 2 more), proved minimal" in text
    assert "(1, 1)   (0, 0) and (2, 2)" in text
    assert "(2, 2)   (0, 4) and (4, 0)" in text


def test_a_graph_is_called_minimal_only_as_far_as_that_is_proved():
    graph = minimal_graph("0,0 4,0 0,4", "1,1")
    unproved = replace(graph, optimal=False, lower_bound=4)
    assert "not proved minimal: the lower bound is 4" in graphs_text([unproved])
    assert "proved" not in graphs_text([replace(graph, by_solver=True)])
    assert "there may be others" in graphs_text(GraphList([graph], complete=False))
    assert "There are no others" in graphs_text(GraphList([graph]))


def test_motzkin_has_an_m_simplex_and_hurwitz_an_h_simplex():
    assert "h-ratio is 0, so this is an M-simplex" in graphs_text([maximal_graph("0,0 4,2 2,4")])
    assert "h-ratio is 1, so this is an H-simplex" in graphs_text([maximal_graph("0,0 6,0 0,6")])


def test_a_long_table_says_how_much_is_left_out():
    # The triangle has 31 * 32 / 2 = 496 lattice points.
    assert "(293 more rows in the JSON" in graphs_text([maximal_graph("0,0 30,0 0,30")])


def test_pictures_of_every_shape_fit_the_page(pdflatex):
    many = [tuple(24 * (i == j) for i in range(12)) for j in range(13)]
    graphs = [
        *minimal_graphs([0, 7], [1], domain="integer"),
        minimal_graph("0,0 4,0", "0,0"),
        maximal_graph("2,2"),
        maximal_graph("0,0 2,400"),
        maximal_graph("0,0 80,30 14,90"),
        maximal_graph("0,0,0 6,0,0 0,6,0 0,0,6"),
        minimal_graph([0, 2**70], [1]),
        minimal_graph("1,0,0 0,1,0 0,0,1", "4/9,1/3,2/9", domain="real"),
        minimal_graph(many, [(1,) * 12], time_limit=0.3),
    ]
    document = graphs_tikz(graphs, standalone=True)
    assert document.count(r"\begin{tikzpicture}") == len(graphs)
    pdflatex(document)
