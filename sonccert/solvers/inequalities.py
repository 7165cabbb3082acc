"""A linear program in a box, with its dual variables, by the simplex method of HiGHS."""

import numpy as np

from sonccert.deadline import Deadline
from sonccert.solvers.arrays import Floats


def lowest_vertex(
    cost: Floats, matrix: Floats, offsets: Floats, radii: Floats, deadline: Deadline
) -> tuple[Floats, Floats] | None:
    """An x with |x| <= radii and matrix·x + offsets >= 0 that minimises cost·x; and the duals.

    None if the solver found none.
    """
    from scipy.optimize import linprog

    deadline.check()
    options = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-10}
    bounds = np.column_stack([-radii, radii])
    # Presolving takes longer than it saves, but may get round a numerical breakdown.
    for presolve in (False, True):
        own = options | {"presolve": presolve, "time_limit": min(deadline.remaining, 1e6)}
        result = linprog(cost, -matrix, offsets, bounds=bounds, method="highs-ds", options=own)
        deadline.check()
        if result.success:
            return np.asarray(result.x), -np.asarray(result.ineqlin.marginals)
    return None
