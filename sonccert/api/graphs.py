"""Mediated graphs for users: the graphs of `sonccert.graphs`, able to show and save themselves."""

import functools
import os
from collections.abc import Callable
from dataclasses import fields
from typing import Any, ParamSpec, TypeVar

from sonccert import graphs
from sonccert.export.figures.saving import graph_svg, save_graph
from sonccert.export.graphs import graphs_text, graphs_tikz
from sonccert.graphs import GraphList, MediatedGraph
from sonccert.graphs.document import graphs_json

_P = ParamSpec("_P")
_Found = TypeVar("_Found")
_Shown = TypeVar("_Shown")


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


def _all_shown(found: GraphList[MediatedGraph]) -> GraphList[Graph]:
    return GraphList(map(_shown, found), found.complete)


def _showing(find: Callable[_P, _Found], show: Callable[[_Found], _Shown]) -> Callable[_P, _Shown]:
    """The search with its own name, arguments and description, and its graphs able to show."""

    @functools.wraps(find, assigned=("__name__", "__qualname__", "__doc__"))
    def call(*arguments: _P.args, **options: _P.kwargs) -> _Shown:
        return show(find(*arguments, **options))

    return call


minimal_graph = _showing(graphs.minimal_graph, _shown)
minimal_graphs = _showing(graphs.minimal_graphs, _all_shown)
maximal_graph = _showing(graphs.maximal_graph, _shown)
