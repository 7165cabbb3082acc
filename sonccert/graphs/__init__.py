"""Mediated graphs: minimal and maximal ones, in the domains even, integer and real."""

from sonccert.graphs.graph import GraphList, MediatedGraph, NoGraphError
from sonccert.graphs.laplacian import laplacian_row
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
