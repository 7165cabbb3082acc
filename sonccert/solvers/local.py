"""Local minima in a box, from L-BFGS-B in SciPy, for more variables than Newton's method suits."""

from collections.abc import Callable

import numpy as np

from sonccert.deadline import Deadline
from sonccert.solvers.arrays import Floats
from sonccert.solvers.threads import use_one_thread


def minimize_in_box(
    function: Callable[[Floats], tuple[float, Floats]],
    start: Floats,
    bounds: tuple[Floats, Floats],
    steps: int,
    deadline: Deadline,
) -> Floats:
    """`function` gives a value and its gradient. At the deadline, the point reached so far."""
    from scipy.optimize import Bounds, minimize

    def watch(_: Floats) -> None:
        if not deadline.remaining:
            raise StopIteration

    use_one_thread()
    options = {"maxiter": steps, "maxfun": 2 * steps, "ftol": 1e-15, "gtol": 1e-10, "maxcor": 15}
    found = minimize(
        function,
        start,
        jac=True,
        method="L-BFGS-B",
        bounds=Bounds(*bounds),
        callback=watch,
        options=options,
    )
    return np.asarray(found.x)
