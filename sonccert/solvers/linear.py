"""Vertices of linear programs, from HiGHS in SciPy: Clarabel ends inside an optimal face."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sonccert.deadline import Deadline


def find_vertex(
    cost: ArrayLike,
    entries: tuple[ArrayLike, ArrayLike, ArrayLike],
    right: ArrayLike,
    deadline: Deadline,
) -> NDArray[np.float64] | None:
    """A vertex that minimises cost·x with A x = right and x >= 0, in floating point.

    `entries` are A's rows, columns and values. None if the solver found none.
    """
    from scipy.optimize import linprog
    from scipy.sparse import csr_array

    deadline.check()
    cost, right = np.asarray(cost, float), np.asarray(right, float)
    rows, columns, values = entries
    options = {"primal_feasibility_tolerance": 1e-10}
    if math.isfinite(deadline.remaining):
        options["time_limit"] = deadline.remaining
    matrix = csr_array((values, (rows, columns)), (len(right), len(cost)))
    result = linprog(cost, A_eq=matrix, b_eq=right, method="highs-ipm", options=options)
    deadline.check()
    return np.asarray(result.x) if result.success else None
