import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from sonccert import shares
from sonccert.errors import InputError, SolverError
from sonccert.graphs import (
    NoGraphError,
    maximal_graph,
    minimal,
    minimal_graph,
    minimal_graphs,
)
from sonccert.graphs.programs import discrete
from sonccert.graphs.search import depth_first, enumeration
from sonccert.solvers.integer import IntegerSolution
from tests.graphs.oracles import (
    anchor_sets,
    arc_sets,
    hull_points,
    maximal_set,
    minimal_arc_sets,
    real_graphs,
)

METHODS = ["auto", "search", "mip"]
# No method comes near proving this one.
HARD = "0,0 140,10 20,130", "31,17 60,41 25,88 90,31 47,70"
REAL_SEARCHES = ["components", "uniform lattices", "sublattices"]


def search_by(way, monkeypatch):
    monkeypatch.setattr(enumeration, "PLAIN_STEPS", 0 if way == "sublattices" else 10**9)
    monkeypatch.setattr(enumeration, "LISTED_REAL_POINTS", 0 if way == "components" else 10**9)


@pytest.mark.parametrize("method", METHODS)
def test_the_papers_example_has_five_minimal_graphs_of_ten_vertices(method):
    graphs = minimal_graphs("0,0 7,0 0,7", "1,1", domain="integer", method=method, time_limit=600)
    assert [len(graph.vertices) for graph in graphs] == [10] * 5
    assert graphs.complete
    assert arc_sets(graphs) == minimal_arc_sets([(0, 0), (7, 0), (0, 7)], [(1, 1)], "integer")


@pytest.mark.parametrize("method", METHODS)
def test_the_papers_example_has_seven_vertices_in_the_real_domain(method):
    graph = minimal_graph("0,0 7,0 0,7", "1,1", domain="real", method=method, time_limit=600)
    assert (len(graph.vertices), graph.optimal) == (7, True)


def test_twelve_vertices_are_proved_optimal_where_cbc_stalls():
    graph = minimal_graph("0,0 30,4 6,26", "11,9")
    assert (len(graph.vertices), graph.optimal, graph.by_solver) == (12, True, False)


def test_one_seventh_needs_more_vertices_than_the_papers_bound():
    assert len(minimal_graph([0, 7], 1, domain="real").vertices) == 5


def test_reference_sizes_and_counts(rows):
    for row in rows("minimal-graphs.jsonl"):
        graphs = minimal_graphs(row["anchors"], row["targets"], domain=row["domain"])
        assert [len(graph.vertices) for graph in graphs] == [row["vertices"]] * row["graphs"]
        assert graphs.complete


@st.composite
def lattice_problems(draw):
    domain, step = draw(st.sampled_from([("even", 2), ("integer", 1)]))
    anchors = draw(anchor_sets(step, spare=1))
    points = sorted(maximal_set(anchors, domain).difference(anchors))
    assume(points)
    return anchors, draw(st.lists(st.sampled_from(points), min_size=1, max_size=3)), domain


@given(lattice_problems())
def test_the_search_lists_what_brute_force_lists(problem):
    anchors, targets, domain = problem
    expected = minimal_arc_sets(anchors, targets, domain)
    assert arc_sets(minimal_graphs(anchors, targets, domain=domain, method="search")) == expected
    for module, limit in ((depth_first, "POOL_SIZE"), (enumeration, "PLAIN_STEPS")):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(module, limit, 0)
            assert arc_sets(minimal_graphs(anchors, targets, domain=domain)) == expected


@pytest.mark.parametrize(
    ("anchors", "targets", "domain"),
    [
        # A path of reflections returns to the member that it started from.
        ("86 128 156", "91 107 114 138 143", "even"),
        ("0,0 14,8 38,12", "13,5 22,8 28,10 32,11 9,4", "even"),
        ("0,0 9,2 3,8", "2,2 4,3 5,5 3,4 7,3", "integer"),
        ("0,0 5,1 1,4", "1,1 2,2 3,1 1,3", "real"),
        ("0,0,0 5,0,0 0,4,0 0,0,3", "1,1,1 2,1,0 2,0,1", "integer"),
    ],
)
def test_batches_on_sublattices_list_what_the_plain_search_lists(
    anchors, targets, domain, monkeypatch
):
    found = []
    for steps in (0, 10**9):
        monkeypatch.setattr(enumeration, "PLAIN_STEPS", steps)
        found.append(minimal_graphs(anchors, targets, domain=domain, time_limit=None))
    assert found[0].complete and found[1].complete
    assert arc_sets(found[0]) == arc_sets(found[1])


def test_reference_triangles_get_their_least_size(rows):
    for row in rows("planar-graphs.jsonl"):
        if row["proved"] and row["best"] <= 17:
            question = row["anchors"], row["targets"]
            graph = minimal_graph(*question, domain=row["domain"], time_limit=None)
            assert (len(graph.vertices), graph.optimal) == (row["best"], True)


@settings(max_examples=20)
@given(lattice_problems())
def test_the_lattice_model_and_the_search_agree(problem):
    anchors, targets, domain = problem
    one, other = (minimal_graph(anchors, targets, domain=domain, method=m) for m in METHODS[1:])
    assert one.optimal and other.optimal
    assert len(one.vertices) == len(other.vertices)


@settings(max_examples=10)
@given(anchor_sets(dimensions=(1, 2), spare=1), st.data())
def test_the_continuous_model_and_the_search_list_the_same_graphs(anchors, data):
    points = sorted(set(hull_points(anchors)).difference(anchors))
    assume(points)
    target = data.draw(st.sampled_from(points))
    graphs = minimal_graphs(anchors, [target], domain="real", method="search")
    assume(len(graphs[0].children) <= 3 and len(graphs) <= 4)
    assert arc_sets(minimal_graphs(anchors, [target], domain="real", method="mip")) == arc_sets(
        graphs
    )


@pytest.mark.parametrize("way", REAL_SEARCHES)
@pytest.mark.parametrize(("corners", "most"), [(2, 4), (3, 3), (4, 3)])
def test_the_real_search_misses_no_choice_of_arcs(corners, most, way, monkeypatch):
    search_by(way, monkeypatch)
    seen = set()
    for size in range(1, most + 1):
        anchors, graphs = real_graphs(corners, size)
        # Sorted weights leave one target of each symmetric family.
        fresh = {row[0] for rows in graphs for row in rows} - seen
        for target in (t for t in fresh if sorted(t) == list(t)):
            expected = {rows for rows in graphs if any(row[0] == target for row in rows)}
            assert arc_sets(minimal_graphs(anchors, [target], domain="real")) == expected
        seen |= fresh


@pytest.mark.parametrize("weights", [(1, 1, 1), (1, 2, 4), (3, 4, 5), (1, 1, 1, 2), (2, 2, 3, 3)])
def test_listing_real_lattices_and_trying_components_give_the_same_graphs(weights, monkeypatch):
    anchors = np.eye(len(weights), dtype=int) * sum(weights)
    found = []
    for way in REAL_SEARCHES:
        search_by(way, monkeypatch)
        found.append(arc_sets(minimal_graphs(anchors, [weights], domain="real")))
    assert found[0] == found[1] == found[2]


@pytest.mark.parametrize("method", METHODS)
def test_the_targets_at_fault_are_named(method):
    with pytest.raises(NoGraphError, match=r"\(2, 2\).*maximal mediated set") as caught:
        minimal_graph("0,0 4,2 2,4", "2,1 2,2 1,1", method=method)
    assert caught.value.targets == ((2, 2), (1, 1))
    assert pickle.loads(pickle.dumps(caught.value)).targets == ((2, 2), (1, 1))
    with pytest.raises(NoGraphError, match="convex hull") as caught:
        minimal_graphs("0,0 4,4", "2,2 1,3 6,6", domain="real", method=method)
    assert caught.value.targets == ((1, 3), (6, 6))


@pytest.mark.parametrize("method", METHODS)
def test_a_target_that_is_an_anchor_needs_no_vertex(method):
    graphs = minimal_graphs("0,0 4,2", "4,2", method=method)
    assert [(g.vertices, g.optimal) for g in graphs] == [(((0, 0), (4, 2)), True)]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("domain", ["even", "real"])
def test_the_time_limit_leaves_a_graph_and_a_lower_bound(method, domain):
    graphs = minimal_graphs(*HARD, domain=domain, method=method, time_limit=0.2)
    assert not graphs.complete and not graphs[0].optimal
    assert 8 <= graphs[0].lower_bound < len(graphs[0].vertices)


def test_a_list_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(minimal, "MAX_LISTED_VERTICES", 15)
    graphs = minimal_graphs("0,0 7,0 0,7", "1,1", domain="integer")
    assert (len(graphs), graphs[0].optimal, graphs.complete) == (2, True, False)


@pytest.mark.parametrize("domain", ["integer", "real"])
def test_auto_hands_an_open_gap_to_the_solver(domain, monkeypatch):
    monkeypatch.setattr(shares, "GRAPH_SEARCH", shares.Share(0))
    expected = minimal_graph("0,0 5,0 0,5", "1,1", domain=domain, method="search")
    graph = minimal_graph("0,0 5,0 0,5", "1,1", domain=domain)
    assert (len(graph.vertices), graph.optimal) == (len(expected.vertices), True)


def test_auto_gives_its_best_graph_as_a_start_and_does_without_a_broken_solver(monkeypatch):
    starts = []

    def broken(program, solver, deadline):
        starts.append(program.start)
        raise SolverError("no solver")

    monkeypatch.setattr(shares, "GRAPH_SEARCH", shares.Share(0))
    monkeypatch.setattr(discrete, "solve", broken)
    graph = minimal_graph("0,0 7,0 0,7", "1,1", domain="integer")
    assert (len(graph.vertices), graph.optimal, graph.by_solver) == (10, True, False)
    assert len(starts[0]) >= 2 * 7
    with pytest.raises(SolverError):
        minimal_graph("0,0 7,0 0,7", "1,1", domain="integer", solver="cbc")


@pytest.mark.parametrize("habit", ["silent", "infeasible", "wasteful", "wasteful and sure"])
def test_a_list_of_all_graphs_does_not_rest_on_the_solver(habit, monkeypatch):
    solve = discrete.solve

    def poor(program, solver, deadline):
        if not habit.startswith("wasteful") or len(calls) > 2:
            return IntegerSolution("stopped" if habit == "silent" else "infeasible")
        calls.append(program.row({x: 1 for x, cost in enumerate(program.costs) if cost}, ">", 5))
        found = solve(program, solver, deadline)
        return found if "sure" in habit else IntegerSolution("stopped", found.values)

    calls = []
    monkeypatch.setattr(discrete, "solve", poor)
    graphs = minimal_graphs("0 11", "3", domain="integer", method="mip")
    assert graphs.complete
    assert arc_sets(graphs) == minimal_arc_sets([(0,), (11,)], [(3,)], "integer")


def test_highs_can_stand_in_for_cbc():
    pytest.importorskip("highsbox")
    assert len(minimal_graph("0,0 4,0 0,4", "1,1", method="mip", solver="HiGHS").vertices) == 5
    assert len(maximal_graph("0,0 4,2 2,4", method="mip", solver="highs").vertices) == 6


@pytest.mark.parametrize(
    ("anchors", "targets"),
    [
        ("0,0 1,0 0,1", "1/4,0.25"),
        ("(0, 0), (1, 0), (0, 1)", "(1/4, 1/4)"),
        ("[[0,0],[1,0],[0,1],[0,0]]", (0.25, Fraction(1, 4))),
        (np.array([[0, 0], [1, 0], [0, 1]]), [["1/4", "1/4"]]),
        (["0,0", "1,0", "0,1"], ["1/4,1/4"]),
    ],
)
def test_points_may_be_written_in_many_ways(anchors, targets):
    graph = minimal_graph(anchors, targets, domain="real")
    assert graph.anchors == ((0, 0), (1, 0), (0, 1))
    assert graph.targets == ((Fraction(1, 4), Fraction(1, 4)),)


@pytest.mark.parametrize(
    ("anchors", "targets", "options", "cause"),
    [
        ("", "1", {}, "at least one anchor"),
        ("0 2", [], {}, "at least one target"),
        ("0,0 2", "1,1", {}, "dimension"),
        ("0,0 2,2", "1,1,1", {}, "dimension"),
        ("0,0 2,x", "1,1", {}, "'x' is not"),
        ("0,0 2,", "1,1", {}, "'' is not"),
        ("(0,0) 2,2", "1,1", {}, "brackets"),
        ("0 2/0", "1", {}, "divides by zero"),
        ("0 " + "2" * 5000, "1", {}, "digits"),
        ([0, None], "1", {}, "NoneType"),
        ([0, True], "1", {}, "True"),
        ([0, float("nan")], "1", {}, "nan"),
        ([[]], "1", {}, "coordinate"),
        ("0,0 7,0 0,7", "1,1", {}, "domain integer"),
        ("0 2", "1/2", {"domain": "integer"}, "domain real"),
        ("0 2", "1", {"domain": "odd"}, "even, integer or real"),
        ("0 2", "1", {"method": "guess"}, "auto, mip or search"),
        ("0 2", "1", {"solver": "glpk"}, "cbc, highs or gurobi"),
        ("0 2", "1", {"time_limit": 0}, "time limit"),
    ],
)
def test_bad_input_is_refused_with_its_cause(anchors, targets, options, cause):
    with pytest.raises(InputError, match=cause):
        minimal_graph(anchors, targets, **options)
