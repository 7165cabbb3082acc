"""The words for the mediated graphs behind squares, with the coefficients c_βγ."""

from collections.abc import Iterator, Sequence

from sonccert.export.explanation.document import Block, Picture, Table, left_out, say
from sonccert.export.typesetting.formula import Formula, slashed, written
from sonccert.export.typesetting.notation import FEW_VARIABLES, Notation
from sonccert.kernel.circuits import CircuitGraph

_GRAPHS_SHOWN = 3
_VERTICES_SHOWN = 16


def from_graphs(
    notation: Notation, g: Formula, graphs: Sequence[CircuitGraph], defining: bool = True
) -> Iterator[Block]:
    """The graphs are on the exponents of `g`. If `defining`, the text explains their columns."""
    if not graphs:
        return
    source = "a mediated graph" if len(graphs) == 1 else "a mediated graph for each circuit"
    words = f"The squares come from {source}, on the exponents of {{g}}."
    if defining:
        words += (
            " Each vertex $γ$ below is the midpoint of its children $γ'$ and $γ''$, and gives the "
            "square of a binomial in $x^(γ'/2)$ and $x^(γ''/2)$. The $c_βγ$ are row $β$ of the "
            "inverse of the graph's Laplacian."
        )
    if len(notation.variables) > FEW_VARIABLES:
        words += " Exponents are written as monomials."
    yield say(words, "Graph" if len(graphs) == 1 else "Graphs", g=g)
    for graph in graphs[:_GRAPHS_SHOWN]:
        if len(graphs) > 1:
            yield say("For $β = {beta}$:", beta=notation.exponent(graph.children[0][0]))
        rows = [
            (*map(notation.exponent, row), slashed(weight))
            for row, weight in zip(graph.children[:_VERTICES_SHOWN], graph.weights, strict=False)
        ]
        yield Table(tuple(map(written, ("γ", "γ'", "γ''", "c_βγ"))), tuple(rows))
        yield from left_out(len(graph.children) - len(rows), "row")
        yield Picture(graph)
    yield from left_out(len(graphs) - _GRAPHS_SHOWN, "graph")
