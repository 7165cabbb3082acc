"""A polynomial as a sum of nonnegative circuits: peel off what is tight, and round the rest."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from sonccert.deadline import Deadline
from sonccert.kernel.circuits import Circuit
from sonccert.kernel.decomposition import excess
from sonccert.kernel.polynomial import Polynomial, collect, term_order
from sonccert.sonc.exact.forced_circuits import leaf_circuits, single_circuit
from sonccert.sonc.problem import SplitProblem

if TYPE_CHECKING:
    from sonccert.sonc.estimate import Estimate

# How often a peel may be taken back because the rest then failed.
_RETREATS = 6


def decompose(
    problem: SplitProblem, deadline: Deadline
) -> tuple[list[Circuit] | None, "Estimate | None"]:
    """Circuits that pay for every inner term, if any are found; and the first estimate made."""
    first: Estimate | None = None
    stack: list[tuple[SplitProblem, list[Circuit], Iterator[list[Circuit]]]]
    stack, retreats = [(problem, [], iter([[]]))], 0
    while stack and retreats <= _RETREATS:
        before, earlier, ways = stack[-1]
        if (peel := next(ways, None)) is None:
            stack.pop()
            retreats += 1
            continue
        rest, taken = before.after(peel), earlier + peel
        if not rest.inner:
            return taken, first
        if (circuit := single_circuit(rest)) is not None:
            if excess(circuit) in (0, 1):
                return [*taken, circuit], first
        elif rest.outer:
            # Not at the top, since one circuit needs no NumPy.
            from sonccert.sonc.estimate import estimate, peels

            found = estimate(rest, deadline)
            first = first or found
            if found.circuits is not None:
                return taken + found.circuits, first
            leaves = [] if found.is_short else leaf_circuits(rest, deadline)
            stack.append((rest, taken, iter([leaves]) if leaves else peels(found)))
    return None, first


def assemble(g: Polynomial, circuits: Iterable[Circuit]) -> tuple[Circuit, ...]:
    """The circuits with g's own signs, in order, and then the terms of g that they leave."""
    signed = []
    for circuit in circuits:
        assert circuit.inner is not None
        exponent, size = circuit.inner
        positive = g.terms[exponent] > 0
        signed.append(
            Circuit(circuit.outer, (exponent, -size), circuit.weights) if positive else circuit
        )
    signed.sort(key=lambda k: term_order(k.inner[0] if k.inner else ()), reverse=True)
    used = collect([term for circuit in signed for term in circuit.terms.items()])
    left = {e: c - used.get(e, 0) for e, c in g.terms.items() if c != used.get(e)}
    rest = sorted(left, key=term_order, reverse=True)
    return (*signed, *(Circuit(((e, left[e]),)) for e in rest))
