"""Mediated graphs: minimal and maximal ones, in the domains even, integer and real."""

from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from sonccert.graphs.graph import GraphList, MediatedGraph, NoGraphError
from sonccert.graphs.laplacian import laplacian_row

if TYPE_CHECKING:
    from sonccert.graphs.maximal import maximal_graph
    from sonccert.graphs.minimal import minimal_graph, minimal_graphs

__all__ = [
    "GraphList",
    "MediatedGraph",
    "NoGraphError",
    "laplacian_row",
    "maximal_graph",
    "minimal_graph",
    "minimal_graphs",
]


def __getattr__(name: str) -> Any:
    """The searches load on first use: most proofs need only a construction."""
    if name not in __all__:
        raise AttributeError(f"module 'sonccert.graphs' has no attribute {name!r}")
    return resolve_name(f"sonccert.graphs.{name.partition('_')[0]}:{name}")


def __dir__() -> list[str]:
    return __all__
