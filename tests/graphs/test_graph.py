import json
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sonccert.api.graphs import (
    graphs_json,
    maximal_graph,
    minimal_graph,
    minimal_graphs,
    verify_graphs,
)
from sonccert.cones import cone_representation
from sonccert.errors import InputError
from sonccert.graphs import MediatedGraph, laplacian_row
from sonccert.graphs.document import read_graphs

THIRDS = MediatedGraph(
    anchors=((0,), (6,)),
    targets=((2,),),
    vertices=((0,), (6,), (2,), (4,)),
    children=(((2,), (0,), (4,)), ((4,), (2,), (6,))),
)


def documents():
    return [
        json.loads(text)
        for text in (
            minimal_graph("0,0 7,0 0,7", "1,1", domain="real").to_json(),
            graphs_json(minimal_graphs("0,0 7,0 0,7", "1,1", domain="integer")),
            maximal_graph("0,0 4,2 2,4").to_json(),
            cone_representation([4, 0, 3, 2]).to_json(),
        )
    ]


def places(value):
    """Every (container, key) in a JSON value."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places(value[key])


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


@given(st.integers(1, 9), st.integers(1, 9))
def test_the_laplacian_row_sums_the_arcs_to_the_barycentric_coordinates(x, y):
    graph = maximal_graph("0,0 20,0 0,20")
    row = laplacian_row(graph, (x, y))
    total = dict.fromkeys(graph.vertices, 0)
    for vertex, left, right in graph.children:
        for point, times in [(vertex, -2), (left, 1), (right, 1)]:
            total[point] += times * row.get(vertex, 0)
    weights = [Fraction(w, 20) for w in (20 - x - y, x, y)]
    assert min(row.values()) > 0
    assert {p: c for p, c in total.items() if c} == {(x, y): -1} | dict(
        zip(graph.anchors, weights, strict=True)
    )


def test_saved_graphs_verify_and_read_back():
    assert [verify_graphs(document) for document in documents()] == [None] * 4
    graph = minimal_graph("0,0 7,0 0,7", "1,1", domain="real")
    assert vars(read_graphs(json.loads(graph.to_json()))[0]) == vars(graph)
    assert documents()[1]["complete"] is True


def test_the_three_fixed_keys_are_enough():
    saved = {"vertices": [[0], [1], ["1/2"]], "children": [[["1/2"], [0], [1]]], "optimal": True}
    assert verify_graphs({"graphs": [saved]}) is None


def test_changing_any_number_is_noticed():
    for document in documents():
        del document["graphs"][1:]
        for holder, key in list(places(document)):
            old = holder[key]
            if type(old) is int or (type(old) is str and old[0].isdigit()):
                holder[key] = old + 1 if type(old) is int else str(Fraction(old) + 1)
                # A target that is moved to another vertex may leave the document true.
                targets = [t for graph in document["graphs"] for t in graph["targets"]]
                assert verify_graphs(document) or any(holder is t for t in targets), (holder, key)
                holder[key] = old


def test_false_claims_of_optimality_are_refuted():
    everything = maximal_graph("0,0 4,0 0,4")
    padded = replace(everything, targets=((1, 1),), lattice_size=None)
    assert "5 are enough" in verify_graphs(json.loads(padded.to_json()))
    starved = replace(minimal_graph("0,0 4,0 0,4", "1,1"), lattice_size=15)
    assert "one of 15 vertices" in verify_graphs(json.loads(starved.to_json()))


def test_cones_for_other_weights_do_not_verify():
    assert "weights" in verify_graphs(documents()[3] | {"weights": [3, 0, 4, 2]})


@pytest.mark.parametrize("junk", [None, [], [[]], {}, "x", 1.5, True, -(10**5000)], ids=range(8))
def test_a_malformed_document_gives_a_fault_and_no_traceback(junk):
    faults = []
    for document in documents()[::3] + documents()[2:3]:
        for holder, key in list(places(document)):
            old, holder[key] = holder[key], junk
            faults.append(verify_graphs(document))
            holder[key] = old
    assert sum(isinstance(fault, str) for fault in faults) > 0.9 * len(faults)


def test_a_graph_shows_itself():
    graph = minimal_graph("0,0 4,0 0,4", "1,1")
    assert "(2, 2)" in graph.to_text()
    assert r"\begin{tikzpicture}" in graph.to_tikz()


def test_a_graph_draws_itself(tmp_path):
    pytest.importorskip("matplotlib")
    graph = minimal_graph("0,0 4,0 0,4", "1,1")
    graph.save_figure(tmp_path / "graph.svg")
    assert "<svg" in (tmp_path / "graph.svg").read_text() and "<svg" in graph._repr_svg_()
