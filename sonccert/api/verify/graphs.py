"""`verify` for saved graphs and cones: every key is either checked, or named as not checked."""

from typing import Any

from sonccert.cones.representation import read_representation, simple_bound
from sonccert.deadline import DEFAULT_TIME_LIMIT, Deadline, OutOfTime
from sonccert.errors import InputError
from sonccert.graphs import MediatedGraph
from sonccert.graphs.claims import Findings, Judge
from sonccert.graphs.document import read_graphs, read_question
from sonccert.kernel.rationals import rational_text

_GRAPH_KEYS = {"domain", "anchors", "targets", "vertices", "children", "optimal", "lower_bound"}
_MAXIMAL_KEYS = {"lattice_size", "h_ratio", "kind"}
_CONE_KEYS = {"weights", "cones", "lower_bound", "optimal"}
# These say where a result came from, and nothing about graphs.
_LABELS = {"job", "id", "fingerprint", "by_solver", "reason"}


def verify_graphs(document: dict[str, Any]) -> Findings:
    """InputError names a fault. OutOfTime says that nothing could be checked, and why."""
    judge = Judge(Deadline.after(DEFAULT_TIME_LIMIT))
    if document["graphs"] == []:
        checked = _without_graphs(document, judge)
    else:
        checked = _with_graphs(document, judge)
    for key in sorted(document.keys() - checked - _LABELS - {"graphs", "status"}):
        judge.findings.note(f"what stands under {key[:40]!r}", confirmed=False)
    return judge.findings


def _without_graphs(document: dict[str, Any], judge: Judge) -> set[str]:
    status = document.get("status", "none")
    if status == "undecided":
        judge.findings.note("the result is undecided, and claims nothing")
        return set()
    if status != "none" or "targets" not in document:
        raise InputError("the document holds no graph")
    if "anchors" not in document:
        raise OutOfTime("it says that no graph exists, but not on which anchors; compute it again")
    judge.no_graph(*read_question(document))
    return {"anchors", "targets", "domain"}


def _with_graphs(document: dict[str, Any], judge: Judge) -> set[str]:
    if document.get("status", "found") != "found":
        raise InputError("the document holds a graph, but its status is not 'found'")
    checked, proved = {"complete"}, 0
    if "weights" in document or "cones" in document:
        cones = read_representation(document)
        graphs, checked, proved = [cones.graph], checked | _CONE_KEYS, simple_bound(cones.weights)
        judge.findings.note("the cones represent the geometric mean with these weights")
    else:
        graphs = read_graphs(document)
        judge.findings.note(f"{'each' if len(graphs) > 1 else 'the'} graph is mediated")
    for graph, entry in zip(graphs, document["graphs"], strict=True):
        _judge_graph(graph, entry, judge, proved)
    if not isinstance(complete := document.get("complete", False), bool):
        raise InputError("complete must be true or false")
    if complete:
        judge.complete(graphs)
    return checked


def _judge_graph(graph: MediatedGraph, entry: dict[str, Any], judge: Judge, proved: int) -> None:
    stated = {key: entry[key] for key in sorted(_MAXIMAL_KEYS) if entry.get(key) is not None}
    # With no targets, only a lower bound shows that the fewest vertices were asked for.
    aimless = not graph.targets and graph.lower_bound is None
    maximal = bool(stated) or (aimless and "targets" in entry and graph.domain != "real")
    if graph.optimal and maximal:
        judge.maximal(graph)
    elif graph.optimal and not graph.targets and "targets" not in entry:
        judge.findings.note("that it is optimal, for it names no targets", confirmed=False)
    elif graph.optimal:
        judge.fewest(graph, len(graph.vertices), proved)
    if graph.lower_bound and "targets" in entry:
        judge.fewest(graph, graph.lower_bound, proved)
    elif graph.lower_bound:
        judge.findings.note("the lower bound, for it names no targets", confirmed=False)
    for key, value in stated.items():
        true = getattr(judge.greatest(graph), key)
        true = rational_text(true) if key == "h_ratio" else true
        if value != true:
            raise InputError(f"{key} does not match the anchors, for which it is {true}")
        judge.findings.note(f"{key} is {true}")
    for key in sorted(entry.keys() - _GRAPH_KEYS - _MAXIMAL_KEYS - _LABELS):
        judge.findings.note(f"what stands under {key[:40]!r}", confirmed=False)
