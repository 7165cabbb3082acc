"""Squares for a sum of circuits: a graph for each circuit."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import cast

import sonccert.graphs
from sonccert import shares
from sonccert.deadline import Deadline, OutOfTime, report
from sonccert.graphs import MediatedGraph, NoGraphError, laplacian_row
from sonccert.graphs.constructions.circuit import FINDING, find_graph
from sonccert.graphs.constructions.sublattice import sublattice_graph
from sonccert.kernel.circuits import Circuit, CircuitGraph, Square
from sonccert.kernel.decomposition import excess
from sonccert.kernel.polynomial import Exponent
from sonccert.sos.mediated.binomial import Row, radical_squares, rounded_squares, tight_squares
from sonccert.sos.squares import merge, monomial_square


@dataclass(frozen=True)
class Style:
    """The user's choices on how graphs are found and squares are written."""

    form: str = "rational"
    minimal: bool = False
    method: str = "auto"
    solver: str | None = None


@dataclass(frozen=True)
class Squares:
    """Squares that add up to the circuits with x^power for x. `caveat` is for the reader."""

    power: int
    squares: tuple[Square, ...]
    graphs: tuple[CircuitGraph, ...] = ()
    caveat: str | None = None


def dilate(circuit: Circuit, power: int) -> Circuit:
    terms = [(tuple(power * p for p in e), c) for e, c in circuit.terms.items()]
    count = len(circuit.outer)
    return replace(circuit, outer=tuple(terms[:count]), inner=circuit.inner and terms[count])


def shape(circuit: Circuit) -> tuple[list[Exponent], Exponent]:
    assert circuit.inner is not None
    return [exponent for exponent, _ in circuit.outer], circuit.inner[0]


def circuit_squares(
    circuits: Sequence[Circuit], power: int, style: Style, deadline: Deadline, steps: int = FINDING
) -> Squares | None:
    """None if it is proved that a circuit has no graph; OutOfTime if the search gives up."""
    dilated = [dilate(circuit, power) for circuit in circuits]
    graphs = find_graphs(dilated, lambda circuit: find_graph(*shape(circuit), deadline, steps))
    return None if graphs is None else with_graphs(dilated, graphs, power, style, deadline)


def find_graphs(
    circuits: Sequence[Circuit], find: Callable[[Circuit], MediatedGraph | None]
) -> dict[int, MediatedGraph] | None:
    """A graph for each circuit with an inner term, by its place; None if one has none."""
    proper = [i for i, circuit in enumerate(circuits) if circuit.inner is not None]
    graphs: dict[int, MediatedGraph] = {}
    # The circuits with the most anchors are the likeliest to have no graph.
    for i in sorted(proper, key=lambda i: -len(circuits[i].outer)):
        report(f"finding a mediated graph for circuit {len(graphs) + 1} of {len(proper)}")
        if (graph := find(circuits[i])) is None:
            return None
        graphs[i] = graph
    return graphs


def with_graphs(
    circuits: Sequence[Circuit],
    graphs: dict[int, MediatedGraph],
    power: int,
    style: Style,
    deadline: Deadline,
) -> Squares:
    """The squares of circuits that are already dilated by `power`."""
    proper, graphs = sorted(graphs), dict(graphs)
    groups, caveat = [[i] for i in proper], None
    if style.minimal or style.method != "auto":
        simplices: dict[tuple[Exponent, ...], list[int]] = {}
        for i in proper:
            simplices.setdefault(tuple(shape(circuits[i])[0]), []).append(i)
        groups = list(simplices.values())
        for done, group in enumerate(groups):
            share = shares.EACH_MINIMAL_GRAPH.of(deadline, waiting=len(groups) - done)
            shared = _minimal([circuits[i] for i in group], style, share)
            graphs |= dict.fromkeys(group, shared) if shared else {}
            if shared is None or not shared.optimal:
                caveat = "A graph was not proved minimal within the time limit."

    squares: list[Square] = []
    records: list[CircuitGraph] = []
    for group in groups:
        report(f"writing the squares of circuit {len(records) + 1} of {len(proper)}")
        joint = None
        if style.form == "rational" and len(group) > 1 and graphs[group[0]] is graphs[group[1]]:
            rows = cast(Sequence[Row], graphs[group[0]].children)
            joint = rounded_squares([circuits[i] for i in group], rows, deadline)
        squares += joint or []
        for i in group:
            record = _record(i, circuits[i], graphs[i])
            if joint is None:
                record, own = _squares(circuits[i], record, style, deadline)
                squares += own
            records.append(record)
    squares += (monomial_square(*circuit.outer[0]) for circuit in circuits if circuit.inner is None)
    merged = merge(squares) if style.form == "rational" else tuple(squares)
    return Squares(power, merged, tuple(sorted(records, key=lambda r: r.circuit)), caveat)


def _minimal(circuits: Sequence[Circuit], style: Style, deadline: Deadline) -> MediatedGraph | None:
    anchors, targets = shape(circuits[0])[0], [shape(circuit)[1] for circuit in circuits]
    limit = max(deadline.remaining, 1e-3)
    with suppress(OutOfTime, NoGraphError):
        return sonccert.graphs.minimal_graph(
            anchors, targets, method=style.method, solver=style.solver, time_limit=limit
        )
    return None


def _record(number: int, circuit: Circuit, graph: MediatedGraph) -> CircuitGraph:
    weights = laplacian_row(graph, shape(circuit)[1])
    rows = {row[0]: row for row in graph.children}
    children = cast(tuple[Row, ...], tuple(rows[vertex] for vertex in weights))
    return CircuitGraph(number, children, tuple(weights.values()))


def _squares(
    circuit: Circuit, graph: CircuitGraph, style: Style, deadline: Deadline
) -> tuple[CircuitGraph, list[Square]]:
    deadline.check()
    squares = None
    if style.form == "rational" and excess(circuit):
        squares = rounded_squares([circuit], graph.children, deadline)
    elif style.form == "rational":
        squares = tight_squares(circuit, graph.children)
        # W's ratios are rational on the lattice that a tight circuit's exponents generate.
        may_change = squares is None and not style.minimal
        share = shares.GRAPH_ON_A_SUBLATTICE.of(deadline)
        if may_change and (other := sublattice_graph(*shape(circuit), share)):
            graph = _record(graph.circuit, circuit, other)
            squares = tight_squares(circuit, graph.children)
    return graph, squares or radical_squares(circuit, graph.children, graph.weights)
