"""Mediated graphs for users: the graphs of `sonccert.graphs`, able to show and save themselves."""

import os
from dataclasses import fields
from typing import Any

from sonccert import graphs
from sonccert.deadline import DEFAULT_TIME_LIMIT
from sonccert.export.figures.saving import graph_svg, save_graph
from sonccert.export.graphs import graphs_text, graphs_tikz
from sonccert.graphs import GraphList, MediatedGraph
from sonccert.graphs.document import graphs_json

__all__ = ["Graph", "graphs_json", "maximal_graph", "minimal_graph", "minimal_graphs"]


class Graph(MediatedGraph):
    """A mediated graph, checked exactly, with its text, JSON and pictures."""

    def to_json(self) -> str:
        return graphs_json([self])

    def to_text(self) -> str:
        return graphs_text([self])

    def to_tikz(self, standalone: bool = False) -> str:
        return graphs_tikz([self], standalone=standalone)

    def save_figure(self, path: str | os.PathLike[str]) -> None:
        """Draw the graph into a file of the kind that its name ends in."""
        save_graph(self, path)

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        return f"<Graph: {len(self.vertices)} vertices, {self.domain}, optimal={self.optimal}>"

    def _repr_svg_(self) -> str | None:
        """For Jupyter, which shows the text if there can be no picture."""
        return graph_svg(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(self.to_text())


def _shown(graph: MediatedGraph) -> Graph:
    # The graph has passed its check, which for a large one is half of the whole cost.
    shown = object.__new__(Graph)
    vars(shown).update({field.name: getattr(graph, field.name) for field in fields(graph)})
    return shown


def minimal_graph(
    anchors: object,
    targets: object,
    *,
    domain: str = "even",
    method: str = "auto",
    solver: str | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: str | float | None = None,
) -> Graph:
    """A mediated graph on the anchors that holds the targets and has the fewest vertices.

    At the time limit the best graph is returned, with `optimal` false and a `lower_bound`.
    NoGraphError names the targets that no graph holds.

    >>> minimal_graph("0,0 7,0 0,7", "1,1", domain="integer")
    <Graph: 10 vertices, integer, optimal=True>
    """
    return _shown(
        graphs.minimal_graph(
            anchors,
            targets,
            domain=domain,
            method=method,
            solver=solver,
            time_limit=time_limit,
            memory_limit=memory_limit,
        )
    )


def minimal_graphs(
    anchors: object,
    targets: object,
    *,
    domain: str = "even",
    method: str = "auto",
    solver: str | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: str | float | None = None,
) -> GraphList[Graph]:
    """A list of every minimal graph. Its `complete` is false if the time limit cut it short."""
    found = graphs.minimal_graphs(
        anchors,
        targets,
        domain=domain,
        method=method,
        solver=solver,
        time_limit=time_limit,
        memory_limit=memory_limit,
    )
    return GraphList(map(_shown, found), found.complete)


def maximal_graph(
    anchors: object,
    *,
    domain: str = "even",
    method: str = "auto",
    solver: str | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: str | float | None = None,
) -> Graph:
    """The graph of the maximal mediated set, with its `h_ratio` and its `kind`, "H" or "M"."""
    return _shown(
        graphs.maximal_graph(
            anchors,
            domain=domain,
            method=method,
            solver=solver,
            time_limit=time_limit,
            memory_limit=memory_limit,
        )
    )
