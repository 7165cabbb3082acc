from dataclasses import replace

import pytest

from sonccert.api.graphs import (
    minimal_graph,
)
from sonccert.errors import InputError
from sonccert.graphs import MediatedGraph

THIRDS = MediatedGraph(
    anchors=((0,), (6,)),
    targets=((2,),),
    vertices=((0,), (6,), (2,), (4,)),
    children=(((2,), (0,), (4,)), ((4,), (2,), (6,))),
)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"children": (((2,), (0,), (6,)), ((4,), (2,), (6,)))}, "midpoint"),
        ({"children": (((2,), (2,), (2,)), ((4,), (2,), (6,)))}, "distinct"),
        ({"children": (((2,), (0,), (4,)),)}, "no children"),
        ({"children": (((2,), (1,), (3,)), ((4,), (2,), (6,)))}, "not a vertex"),
        ({"children": THIRDS.children * 2}, "one pair each"),
        ({"anchors": ((0,), (6,), (4,))}, "no anchors"),
        ({"anchors": ()}, "at least one anchor"),
        ({"targets": ((3,),)}, "not a vertex"),
        ({"vertices": (*THIRDS.vertices, (2,))}, "twice"),
        ({"vertices": (*THIRDS.vertices, (2, 2))}, "dimension"),
        ({"lower_bound": 5}, "lower bound"),
        ({"domain": "odd"}, "domain"),
    ],
)
def test_a_graph_that_breaks_a_rule_cannot_be_made(change, cause):
    with pytest.raises(InputError, match=cause):
        replace(THIRDS, **change)


@pytest.mark.parametrize(("wide", "narrow"), [("integer", "even"), ("real", "integer")])
def test_a_graph_must_stay_in_its_domain(wide, narrow):
    graph = minimal_graph("0,0 4,2 2,4" if narrow == "even" else "0,0 2,1 1,2", "1,1", domain=wide)
    with pytest.raises(InputError, match="outside the domain"):
        replace(graph, domain=narrow)


def test_a_graph_shows_itself():
    graph = minimal_graph("0,0 4,0 0,4", "1,1")
    assert "(2, 2)" in graph.to_text()
    assert r"\begin{tikzpicture}" in graph.to_tikz()


def test_a_graph_draws_itself(tmp_path):
    pytest.importorskip("matplotlib")
    graph = minimal_graph("0,0 4,0 0,4", "1,1")
    graph.save_figure(tmp_path / "graph.svg")
    assert "<svg" in (tmp_path / "graph.svg").read_text() and "<svg" in graph._repr_svg_()
