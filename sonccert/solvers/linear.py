"""Vertices of linear programs, from HiGHS in SciPy: Clarabel ends inside an optimal face."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sonccert.deadline import Deadline
from sonccert.solvers.arrays import Floats

# The row, the column and the value of each entry of a sparse matrix.
Entries = list[tuple[int, int, float]]


def find_vertex(
    cost: ArrayLike, matrix: Floats | Entries, right: ArrayLike, deadline: Deadline
) -> Floats | None:
    """A vertex that minimises cost·x with matrix·x = right and x >= 0. None if none is found."""
    from scipy.sparse import csr_array

    if isinstance(matrix, list):
        rows, columns, values = zip(*matrix, strict=True)
        matrix = csr_array((values, (rows, columns)), (np.size(right), np.size(cost)))
    options = {"primal_feasibility_tolerance": 1e-10}
    result = _linprog(cost, options, deadline, A_eq=matrix, b_eq=right, method="highs-ipm")
    return np.asarray(result.x) if result.success else None


def lowest_vertex(
    cost: Floats, matrix: Floats, offsets: Floats, radii: Floats, deadline: Deadline
) -> tuple[Floats, Floats] | None:
    """An x with |x| <= radii and matrix·x + offsets >= 0 that minimises cost·x; and the duals."""
    options = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-10}
    program = {"A_ub": -matrix, "b_ub": offsets, "bounds": np.column_stack([-radii, radii])}
    # Presolving takes longer than it saves, but may get round a numerical breakdown.
    for presolve in (False, True):
        options["presolve"] = presolve
        if (result := _linprog(cost, options, deadline, **program, method="highs-ds")).success:
            return np.asarray(result.x), -np.asarray(result.ineqlin.marginals)
    return None


def _linprog(cost: ArrayLike, options: dict[str, float], deadline: Deadline, **program: Any) -> Any:
    from scipy.optimize import linprog

    deadline.check()
    result = linprog(
        cost, **program, options=options | {"time_limit": min(deadline.remaining, 1e6)}
    )
    deadline.check()
    return result
