import json
from dataclasses import replace
from fractions import Fraction

import pytest

from sonccert import InputError, prove, verify
from sonccert.api.commands import COMMANDS
from sonccert.api.graphs import maximal_graph, minimal_graph, minimal_graphs
from sonccert.cones import cone_representation
from sonccert.graphs import claims
from sonccert.graphs.document import graphs_json, read_graphs


def fault(document):
    verification = verify(json.dumps(document))
    return None if verification else verification.message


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
    assert [fault(document) for document in documents()] == [None] * 4
    graph = minimal_graph("0,0 7,0 0,7", "1,1", domain="real")
    assert vars(read_graphs(json.loads(graph.to_json()))[0]) == vars(graph)
    assert documents()[1]["complete"] is True


def test_the_three_fixed_keys_are_enough():
    saved = {"vertices": [[0], [1], ["1/2"]], "children": [[["1/2"], [0], [1]]], "optimal": True}
    assert fault({"graphs": [saved]}) is None


def test_changing_any_number_is_noticed():
    for document in documents():
        del document["graphs"][1:]
        for holder, key in list(places(document)):
            old = holder[key]
            if type(old) is int or (type(old) is str and old[0].isdigit()):
                holder[key] = old + 1 if type(old) is int else str(Fraction(old) + 1)
                # A target that is moved to another vertex may leave the document true.
                targets = [t for graph in document["graphs"] for t in graph["targets"]]
                assert fault(document) or any(holder is t for t in targets), (holder, key)
                holder[key] = old


def test_false_claims_of_optimality_are_refuted():
    everything = maximal_graph("0,0 4,0 0,4")
    padded = replace(everything, targets=((1, 1),), lattice_size=None)
    assert "are enough" in fault(json.loads(padded.to_json()))
    starved = replace(minimal_graph("0,0 4,0 0,4", "1,1"), lattice_size=15)
    assert "one of 15 vertices" in fault(json.loads(starved.to_json()))


def test_cones_for_other_weights_do_not_verify():
    assert "weights" in fault(documents()[3] | {"weights": [3, 0, 4, 2]})


@pytest.mark.parametrize("junk", [None, [], [[]], {}, "x", 1.5, True, -(10**4000)], ids=range(8))
def test_a_malformed_document_gives_a_fault_and_no_traceback(junk):
    faults = []
    for document in documents()[::3] + documents()[2:3]:
        for holder, key in list(places(document)):
            old, holder[key] = holder[key], junk
            faults.append(fault(document))
            holder[key] = old
    assert sum(isinstance(fault, str) for fault in faults) > 0.9 * len(faults)


def test_what_was_searched_to_the_end_is_confirmed():
    assert [verify(json.dumps(document)).unchecked for document in documents()] == [()] * 4


BARE = {"vertices": [[0, 0], [4, 0], [0, 4]], "children": [], "domain": "even"}


@pytest.mark.parametrize(
    "claim",
    [
        {"optimal": True, "h_ratio": "0", "kind": "M"},
        {"optimal": True, "targets": []},
        {"h_ratio": "0"},
        {"kind": "M"},
        {"lattice_size": 3},
        {"lattice_size": 15, "optimal": True},
    ],
)
def test_a_bare_triangle_passes_for_no_maximal_graph(claim):
    assert fault({"graphs": [BARE]}) is None
    assert fault({"graphs": [BARE | claim]})


def test_a_complete_list_holds_each_graph_once():
    document = documents()[1]
    graphs = document["graphs"]
    for i in range(len(graphs)):
        fewer = document | {"graphs": graphs[:i] + graphs[i + 1 :]}
        assert "missing" in fault(fewer)
        assert fault(fewer | {"complete": False}) is None
    assert "twice" in fault(document | {"graphs": [*graphs, graphs[0]]})
    assert "differ" in fault(document | {"graphs": graphs + documents()[0]["graphs"]})
    assert fault(documents()[2] | {"complete": True})


def test_what_was_left_unchecked_is_named(monkeypatch):
    monkeypatch.setattr(claims, "STEPS", 0)
    document = documents()[1]
    verification = verify(json.dumps(document | {"graphs": document["graphs"][1:], "text": "..."}))
    assert verification and verification.message.splitlines() == [
        "Verified: each graph is mediated.",
        "Not checked: no graph for the targets has fewer than 10 vertices.",
        "Not checked: there is no other minimal graph.",
        "Not checked: what stands under 'text'.",
    ]


def test_that_no_graph_exists_is_decided_again():
    outcome = COMMANDS["graph min"].run({"anchors": "0,0 4,2 2,4", "targets": "2,2 2,1 9,9"})
    document = json.loads(outcome.writers["json"]())
    assert fault(document) is None
    assert "contains (2, 2)" in fault(document | {"domain": "integer"})
    assert "contains (2, 1)" in fault(document | {"targets": [[2, 2], [2, 1]]})
    assert "no graph" in fault(document | {"status": "found"})
    assert "status" in fault(documents()[0] | {"status": "none"})
    with pytest.raises(InputError, match="not on which anchors"):
        fault({"graphs": [], "targets": [[2, 2]], "reason": "as release 0.1.0 wrote it"})


def test_an_undecided_result_claims_nothing():
    assert "claims nothing" in verify('{"graphs": [], "status": "undecided"}').message


def test_the_text_beside_a_proof_is_named_as_unchecked():
    document = json.loads(prove("x^2").to_json()) | {"latex": "anything"}
    assert verify(json.dumps(document)).unchecked == ("what stands under 'latex'",)
