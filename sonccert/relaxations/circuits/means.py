"""A polynomial's circuits as the steps of a proof."""

from collections.abc import Callable, Iterable
from fractions import Fraction

from sonccert.kernel.circuits import Circuit
from sonccert.kernel.expressions import Expression
from sonccert.kernel.polynomial import Exponent
from sonccert.kernel.rules import MeanInequality


def as_means(
    circuits: Iterable[Circuit], term: Callable[[Exponent, Fraction], Expression]
) -> tuple[list[MeanInequality], list[Expression]]:
    """The steps, and summands that are evidently nonnegative after them. `term` writes a term."""
    means, rest = [], list[Expression]()
    for circuit in circuits:
        outer = tuple(term(*pair) for pair in circuit.outer)
        if circuit.inner is None:
            rest += outer
        else:
            means.append(MeanInequality(outer, term(*circuit.inner), circuit.weights))
    return means, [*(mean.expression for mean in means), *rest]
