"""An exact vertex of a linear program, by iterative refinement (Gleixner, Steffy and Wolter)."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np

from sonccert.algebra.linear import nonnegative_solution
from sonccert.algebra.rounding import power_of_two
from sonccert.deadline import Deadline
from sonccert.solvers.linear import find_vertex

_Column = Mapping[int, Fraction]
_MAX_SUPPORT = 250


def exact_vertex(
    cost: Sequence[float], columns: Sequence[_Column], right: Sequence[Fraction], deadline: Deadline
) -> dict[int, Fraction] | None:
    """The positive entries of an x >= 0 with Σ x_j·column_j = right, and about the least cost.

    Each column's largest entry should have about the size 1.
    """
    entries = [(i, j, float(c)) for j, column in enumerate(columns) for i, c in column.items()]
    wanted = {i: c for i, c in enumerate(right) if c}
    x: dict[int, Fraction] = {}
    for _ in range(3):
        rest = list(right)
        for j, amount in x.items():
            for i, c in columns[j].items():
                rest[i] -= amount * c
        error = max(*map(abs, rest), *(-amount for amount in x.values()), Fraction(1, 2**30))
        unit = power_of_two(error) if x else Fraction(1)
        # A step may take from an entry, but no more than floating point can resolve.
        taken = {j: min(amount, unit * 2**12) for j, amount in x.items()}
        for j, amount in taken.items():
            for i, c in columns[j].items():
                rest[i] += amount * c
        step = find_vertex(cost, entries, [float(r / unit) for r in rest], deadline)
        if step is None:
            return None
        x = {j: amount - taken[j] for j, amount in x.items() if amount != taken[j]}
        for j in np.flatnonzero(step).tolist():
            x[j] = x.get(j, 0) + unit * Fraction(step[j])
        support = sorted(x, key=x.__getitem__, reverse=True)
        if len(support) > _MAX_SUPPORT:
            return None
        exact = nonnegative_solution([columns[j] for j in support], wanted)
        if exact is not None:
            return {j: amount for j, amount in zip(support, exact, strict=True) if amount}
    return None
