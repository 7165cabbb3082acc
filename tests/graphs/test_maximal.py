from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sonccert.errors import InputError
from sonccert.graphs import maximal_graph
from sonccert.graphs.programs import discrete
from sonccert.solvers.integer import IntegerSolution
from tests.graphs.oracles import anchor_sets, maximal_set


@pytest.mark.parametrize("method", ["auto", "search", "mip"])
def test_motzkins_triangle_is_an_m_simplex_only_because_of_parity(method):
    even = maximal_graph("0,0 4,2 2,4", method=method)
    assert set(even.vertices) == {(0, 0), (4, 2), (2, 4), (2, 1), (1, 2), (3, 3)}
    assert (even.h_ratio, even.kind, even.optimal) == (0, "M", True)
    whole = maximal_graph("0,0 4,2 2,4", domain="integer", method=method)
    assert (len(whole.vertices), whole.h_ratio, whole.kind) == (10, 1, "H")


def test_only_a_simplex_has_a_kind():
    square = maximal_graph("0,0 4,0 0,4 4,4")
    assert (len(square.vertices), square.h_ratio, square.kind) == (25, 1, None)


def test_one_anchor_is_its_own_graph():
    assert maximal_graph([(2, 4)], method="mip").vertices == ((2, 4),)


@settings(max_examples=40)
@given(st.sampled_from([("even", 2), ("integer", 1)]), st.data())
def test_both_methods_give_the_greatest_fixed_point(setting, data):
    domain, step = setting
    anchors = data.draw(anchor_sets(step, spare=1))
    expected = maximal_set(anchors, domain)
    for method in ("search", "mip"):
        assert set(maximal_graph(anchors, domain=domain, method=method).vertices) == expected


@pytest.mark.parametrize("name", ["dim2_deg30", "dim3_deg10"])
def test_hartzers_maximal_mediated_sets(rows, name):
    for row in rows(f"mediated-sets/{name}.jsonl"):
        graph = maximal_graph(row["vertices"])
        assert sorted(map(list, graph.vertices)) == sorted(row["mms"])
        assert graph.lattice_size == row["lattice_points"]
        if others := row["lattice_points"] - row["min_size"]:
            assert graph.h_ratio == Fraction(row["mms_size"] - row["min_size"], others)


def test_the_real_domain_has_no_maximal_graph():
    with pytest.raises(InputError, match="even or integer"):
        maximal_graph("0 2", domain="real")


def test_the_model_fits_a_triangle_of_degree_60_in_little_memory():
    anchors = [(0, 0), (58, 6), (10, 52)]
    graph = maximal_graph(anchors, method="mip", memory_limit="400MB")
    assert graph.optimal and graph.vertices == maximal_graph(anchors).vertices


def test_a_solver_that_stops_short_is_not_believed(monkeypatch):
    def lazy(program, solver, deadline):
        return IntegerSolution("optimal", [0.0] * len(program.costs))

    monkeypatch.setattr(discrete, "solve", lazy)
    graph = maximal_graph("0,0 4,0 0,4", method="mip")
    assert (len(graph.vertices), graph.optimal, graph.kind) == (3, False, None)
