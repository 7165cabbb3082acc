"""Squares for any sum of circuits, with a power of x for x: searched if small, or else built."""

import itertools
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import cast

from sonccert import shares
from sonccert.algebra.rounding import primitive
from sonccert.deadline import Deadline, OutOfTime, report
from sonccert.graphs import MediatedGraph
from sonccert.graphs.constructions.circuit import find_graph
from sonccert.graphs.constructions.dilation import dilated_graph, grid_point
from sonccert.kernel.circuits import Circuit
from sonccert.kernel.polynomial import is_even
from sonccert.sos.mediated.binomial import Row
from sonccert.sos.mediated.circuits import (
    Squares,
    Style,
    dilate,
    find_graphs,
    shape,
    with_graphs,
)

# Graphs with more rows than this in all are not kept, and their squares are rounded together.
_KEPT_ROWS = 1_000


def lifted_squares(
    circuits: Sequence[Circuit], base: int, style: Style, deadline: Deadline
) -> Squares:
    """Squares for a multiple of the power `base`: an odd multiple, unless `base` is even."""
    proper = {i: circuit for i, circuit in enumerate(circuits) if circuit.inner is not None}
    whole = shares.SMALL_LIFT.of(deadline)

    def search(circuit: Circuit) -> MediatedGraph | None:
        share = shares.GRAPH_FOR_A_SMALL_LIFT.of(whole, waiting=len(proper))
        return find_graph(*shape(circuit), share)

    # A search that gives up on one power would give up on the larger ones too.
    with suppress(OutOfTime):
        for factor in (3, 5, 7) if base % 2 else (2, 3, 4, 6):
            dilated = [dilate(circuit, base * factor) for circuit in circuits]
            if (graphs := find_graphs(dilated, search)) is not None:
                return with_graphs(dilated, graphs, base * factor, style, deadline)

    factor, graphs = _built(
        {i: dilate(circuit, base) for i, circuit in proper.items()}, base, deadline
    )
    dilated, plain = [dilate(circuit, base * factor) for circuit in circuits], Style(style.form)
    if style.form == "rational" and sum(len(g.children) for g in graphs.values()) > _KEPT_ROWS:
        # NumPy is loaded only for large lifts.
        from sonccert.sos.mediated.flows import LEAST_ROOM, joint_squares, room

        roomy = [i for i in proper if room(circuits[i]) > LEAST_ROOM]
        rows = [cast(Sequence[Row], graphs[i].children) for i in roomy]
        if roomy and (joint := joint_squares([dilated[i] for i in roomy], rows, deadline)):
            others = sorted(set(range(len(circuits))).difference(roomy))
            own = {place: graphs[i] for place, i in enumerate(others) if i in graphs}
            rest = with_graphs([dilated[i] for i in others], own, base * factor, plain, deadline)
            return replace(rest, squares=(*joint, *rest.squares), graphs=())
    return with_graphs(dilated, graphs, base * factor, plain, deadline)


def _built(
    circuits: dict[int, Circuit], base: int, deadline: Deadline
) -> tuple[int, dict[int, MediatedGraph]]:
    """The least factor at which the construction works for every circuit, and its graphs."""
    odd = [primitive(k.weights) for k in circuits.values() if not is_even(shape(k)[1])]
    first = next(n for n in itertools.count(1, 2) if all(grid_point(w, n) for w in odd))
    # Those with the most anchors are the likeliest to need more.
    order = sorted(circuits, key=lambda i: -len(circuits[i].outer))
    depth = max((len(k.outer).bit_length() for k in circuits.values()), default=1)
    while True:
        second = 2**depth + base % 2
        graphs: dict[int, MediatedGraph] = {}
        for i in order:
            report(f"building a mediated graph for circuit {len(graphs) + 1} of {len(order)}")
            if (graph := dilated_graph(*shape(circuits[i]), first, second, deadline)) is None:
                break
            graphs[i] = graph
        else:
            return first * second, graphs
        depth += 1
