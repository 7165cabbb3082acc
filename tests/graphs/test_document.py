import json
from dataclasses import replace
from fractions import Fraction

import pytest

from sonccert.api.graphs import (
    graphs_json,
    maximal_graph,
    minimal_graph,
    minimal_graphs,
    verify_graphs,
)
from sonccert.cones import cone_representation
from sonccert.graphs.document import read_graphs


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
