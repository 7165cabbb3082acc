"""Squares for a sum of circuits: a graph for each circuit, and the lift where there is none."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import cast

from sonccert.algebra.polynomial import Exponent
from sonccert.certificate.evidence import Circuit, CircuitGraph, Square
from sonccert.certificate.proofs import excess
from sonccert.deadline import Deadline, OutOfTime, report
from sonccert.graphs import MediatedGraph, NoGraphError, laplacian_row, minimal_graph
from sonccert.graphs.constructions.circuit import find_graph
from sonccert.graphs.constructions.dilation import dilated_graph
from sonccert.graphs.constructions.sublattice import sublattice_graph
from sonccert.sos.mediated.binomial import Row, radical_squares, rounded_squares, tight_squares
from sonccert.sos.squares import merge, monomial_square

# Seconds that one circuit may spend looking for a graph that it can do without.
_PATIENCE = 2.0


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


def _dilate(circuit: Circuit, power: int) -> Circuit:
    terms = [(tuple(power * p for p in e), c) for e, c in circuit.terms.items()]
    count = len(circuit.outer)
    return replace(circuit, outer=tuple(terms[:count]), inner=circuit.inner and terms[count])


def _shape(circuit: Circuit) -> tuple[list[Exponent], Exponent]:
    assert circuit.inner is not None
    return [exponent for exponent, _ in circuit.outer], circuit.inner[0]


def circuit_squares(
    circuits: Sequence[Circuit], power: int, style: Style, deadline: Deadline
) -> Squares | None:
    """None if it is proved that a circuit has no graph; OutOfTime if the search gives up."""
    return _with_graphs(
        circuits, power, style, deadline, lambda k: find_graph(*_shape(k), deadline)
    )


def lifted_squares(
    circuits: Sequence[Circuit], base: int, style: Style, deadline: Deadline
) -> Squares:
    """Squares for a small multiple of the power `base`: odd multiples, unless `base` is even."""

    def search(circuit: Circuit) -> MediatedGraph | None:
        return find_graph(*_shape(circuit), deadline.share(0.1, _PATIENCE))

    factors = (3, 5, 7) if base % 2 else (2, 3, 4, 6)
    # A search that gives up on one power would give up on the larger ones too.
    with suppress(OutOfTime):
        for factor in factors:
            if found := _with_graphs(circuits, base * factor, style, deadline, search):
                return found
    for first, second in _grids():

        def build(
            circuit: Circuit, first: int = first, second: int = second
        ) -> MediatedGraph | None:
            anchors, target = _shape(circuit)
            *anchors, target = (tuple(p // (first * second) for p in e) for e in (*anchors, target))
            return dilated_graph(anchors, target, first, second, deadline)

        plain = Style(style.form)
        if found := _with_graphs(circuits, base * first * second, plain, deadline, build):
            return found
    raise AssertionError("a grid with more steps than there are anchors is fine enough")


def _grids() -> Iterator[tuple[int, int]]:
    """Pairs of odd numbers, by their product."""
    for product in itertools.count(3, 2):
        yield from ((a, product // a) for a in range(1, product, 2) if product % a == 0)


def _with_graphs(
    circuits: Sequence[Circuit],
    power: int,
    style: Style,
    deadline: Deadline,
    find: Callable[[Circuit], MediatedGraph | None],
) -> Squares | None:
    circuits = [_dilate(circuit, power) for circuit in circuits]
    proper = [i for i, circuit in enumerate(circuits) if circuit.inner is not None]
    graphs: dict[int, MediatedGraph] = {}
    # The circuits with the most anchors are the likeliest to have no graph.
    for i in sorted(proper, key=lambda i: -len(circuits[i].outer)):
        report(f"finding a mediated graph for circuit {len(graphs) + 1} of {len(proper)}")
        if (graph := find(circuits[i])) is None:
            return None
        graphs[i] = graph

    groups, caveat = [[i] for i in proper], None
    if style.minimal or style.method != "auto":
        simplices: dict[tuple[Exponent, ...], list[int]] = {}
        for i in proper:
            simplices.setdefault(tuple(_shape(circuits[i])[0]), []).append(i)
        groups = list(simplices.values())
        for done, group in enumerate(groups):
            share = deadline.share(0.8 / (len(groups) - done))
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
    anchors, targets = _shape(circuits[0])[0], [_shape(circuit)[1] for circuit in circuits]
    limit = max(deadline.remaining, 1e-3)
    with suppress(OutOfTime, NoGraphError):
        return minimal_graph(
            anchors, targets, method=style.method, solver=style.solver, time_limit=limit
        )
    return None


def _record(number: int, circuit: Circuit, graph: MediatedGraph) -> CircuitGraph:
    weights = laplacian_row(graph, _shape(circuit)[1])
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
        if (
            squares is None
            and not style.minimal
            and (other := sublattice_graph(*_shape(circuit), deadline.share(0.1, _PATIENCE)))
        ):
            graph = _record(graph.circuit, circuit, other)
            squares = tight_squares(circuit, graph.children)
    return graph, squares or radical_squares(circuit, graph.children, graph.weights)
