"""Graphs as JSON, and back. The reader trusts nothing that it reads."""

import json
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from sonccert.algebra.numerals import MAX_NUMBER_LENGTH, read_number
from sonccert.errors import InputError
from sonccert.graphs.geometry.points import Point
from sonccert.graphs.graph import DOMAINS, MediatedGraph
from sonccert.graphs.request import check_options, read_anchors, read_targets
from sonccert.kernel.rationals import rational_text


def _coordinate(x: Fraction) -> int | str:
    return x.numerator if x.denominator == 1 else rational_text(x)


def _point_data(point: Point) -> list[int | str]:
    return [_coordinate(Fraction(x)) for x in point]


def _graph_data(graph: MediatedGraph) -> dict[str, object]:
    data: dict[str, object] = {
        "domain": graph.domain,
        "anchors": graph.anchors,
        "targets": graph.targets,
        "vertices": graph.vertices,
        "children": graph.children,
        "optimal": graph.optimal,
        "by_solver": graph.by_solver,
    }
    if not graph.is_maximal:
        return data | {"lower_bound": graph.lower_bound}
    ratio = None if graph.h_ratio is None else rational_text(graph.h_ratio)
    return data | {"lattice_size": graph.lattice_size, "h_ratio": ratio, "kind": graph.kind}


def graphs_json(graphs: Sequence[MediatedGraph], **more: object) -> str:
    """One JSON document. A list of all minimal graphs also says whether it is `complete`."""
    if (complete := getattr(graphs, "complete", None)) is not None:
        more["complete"] = complete
    return json.dumps(
        {"graphs": [_graph_data(graph) for graph in graphs], **more},
        default=_coordinate,
        check_circular=False,
    )


def _entries(value: object, name: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{name} must be a list")
    return value


def read_coordinates(value: object, name: str) -> Point:
    entries = _entries(value, name)
    if not entries or any(type(x) not in (int, str) for x in entries):
        raise InputError(f'{name} must hold integers or strings "p/q"')
    return tuple(read_number(x, "coordinate", 100 * MAX_NUMBER_LENGTH) for x in entries)


def _points(value: object, name: str) -> tuple[Point, ...]:
    return tuple(read_coordinates(p, f"a point of {name}") for p in _entries(value, name))


def _field(data: dict[str, Any], key: str, kind: type, default: object = None) -> Any:
    value = data.get(key)
    if value is not None and type(value) is not kind:
        raise InputError(f"{key} must be of type {kind.__name__}")
    return default if value is None else value


def _read_graph(data: object) -> MediatedGraph:
    if not isinstance(data, dict):
        raise InputError("a graph must be a JSON object")
    vertices = _points(data.get("vertices"), "vertices")
    rows = [_points(row, "children") for row in _entries(data.get("children"), "children")]
    if any(len(row) != 3 for row in rows):
        raise InputError("each row of children must be a vertex and its two children")
    parents = {row[0] for row in rows}
    childless = tuple(v for v in vertices if v not in parents)
    graph = MediatedGraph(
        _points(data["anchors"], "anchors") if "anchors" in data else childless,
        _points(data.get("targets", []), "targets"),
        vertices,
        tuple((vertex, left, right) for vertex, left, right in rows),
        _field(data, "domain", str, "real"),
        _field(data, "optimal", bool, False),
        _field(data, "lower_bound", int),
        _field(data, "lattice_size", int),
        _field(data, "by_solver", bool, False),
    )
    if graph.optimal and graph.lower_bound not in (None, len(vertices)):
        raise InputError("the graph is called optimal, but does not meet its lower bound")
    if graph.lattice_size is not None and graph.lattice_size < len(vertices):
        raise InputError("there are more vertices than lattice points")
    return graph


def question_data(anchors: object, targets: Sequence[Point], domain: str) -> dict[str, object]:
    """The keys that let a reader check that there is no graph for these targets."""
    return {
        "graphs": [],
        "anchors": [_point_data(p) for p in read_anchors(anchors, domain)],
        "targets": [_point_data(p) for p in targets],
        "domain": domain,
    }


def read_question(document: dict[str, Any]) -> tuple[tuple[Point, ...], tuple[Point, ...], str]:
    """The anchors, targets and domain of `question_data`."""
    check_options(domain := _field(document, "domain", str), DOMAINS, "auto", None)
    anchors = read_anchors(_points(document.get("anchors"), "anchors"), domain)
    targets = read_targets(_points(document.get("targets"), "targets"), anchors, domain)
    return anchors, targets, domain


def read_graphs(document: dict[str, Any]) -> list[MediatedGraph]:
    """The graphs of a saved document, each checked exactly. InputError names the first fault."""
    entries = _entries(document.get("graphs"), "graphs")
    if not entries:
        raise InputError("the document holds no graph")
    graphs = []
    for number, entry in enumerate(entries, 1):
        try:
            graphs.append(_read_graph(entry))
        except InputError as error:
            raise InputError(f"graph {number}: {error}") from None
    return graphs
