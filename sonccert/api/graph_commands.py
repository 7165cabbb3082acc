"""The commands on graphs and cones."""

from collections.abc import Callable
from functools import partial
from typing import Any

from sonccert.api.graphs import Graph, maximal_graph, minimal_graph, minimal_graphs
from sonccert.api.outcome import NO, UNDECIDED, YES, Outcome, brief
from sonccert.cones import cone_representation
from sonccert.deadline import OutOfTime
from sonccert.export.cones import cone_latex, cone_text
from sonccert.export.figures.saving import save_graphs
from sonccert.export.graphs import graphs_text, graphs_tikz
from sonccert.graphs import GraphList, NoGraphError
from sonccert.graphs.document import graphs_json, question_data


def _out_of_time(error: OutOfTime) -> Outcome:
    fields = {"graphs": [], "status": "undecided", "reason": str(error)}
    return brief(UNDECIDED, f"Undecided: {error}. Try a larger --time-limit.", fields)


def _graphs(
    find: Callable[..., Graph | GraphList[Graph]], standalone: bool, **options: Any
) -> Outcome:
    try:
        found = find(**options)
    except NoGraphError as error:
        fields = question_data(options["anchors"], error.targets, options["domain"])
        fields["reason"] = str(error)
        return brief(NO, str(error)[:1].upper() + str(error)[1:] + ".", fields)
    except OutOfTime as error:
        return _out_of_time(error)
    graphs = [found] if isinstance(found, Graph) else found
    writers: dict[str, Callable[[], str]] = {
        "text": partial(graphs_text, graphs),
        "json": partial(graphs_json, graphs),
        "tikz": partial(graphs_tikz, graphs, standalone=standalone),
    }
    return Outcome(YES, writers, partial(save_graphs, graphs))


def minimal(all: bool, **options: Any) -> Outcome:
    return _graphs(minimal_graphs if all else minimal_graph, **options)


def maximal(**options: Any) -> Outcome:
    return _graphs(maximal_graph, **options)


def cone(weights: Any, standalone: bool, **options: Any) -> Outcome:
    try:
        representation = cone_representation(weights, **options)
    except OutOfTime as error:
        return _out_of_time(error)
    writers: dict[str, Callable[[], str]] = {
        "text": partial(cone_text, representation),
        "json": representation.to_json,
        "latex": partial(cone_latex, representation, standalone=standalone),
    }
    return Outcome(YES, writers)
