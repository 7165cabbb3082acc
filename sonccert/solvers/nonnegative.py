"""Whether a vector is in the cone of some columns, by SciPy's nonnegative least squares."""

import numpy as np
from scipy.optimize import nnls

from sonccert.solvers.arrays import Floats, Indices


def _nearest(matrix: Floats, right: Floats, steps: int) -> tuple[Floats, float] | None:
    """The x >= 0 with matrix·x nearest to `right`, and that distance. None if the method stalls."""
    try:
        x, distance = nnls(matrix, right, maxiter=steps)
    except (RuntimeError, ValueError, np.linalg.LinAlgError):
        return None
    return x, float(distance)


def basic_support(matrix: Floats, right: Floats) -> Indices | None:
    """Independent columns of which `right` seems to be a positive combination, if any are found.

    The method is greedy, so long columns are preferred.
    """
    found = _nearest(matrix, right, 20 * len(right) + 50) if matrix.size else None
    size = float(np.linalg.norm(right))
    if found is None or found[1] > 1e-10 * size:
        return None
    return np.flatnonzero(found[0] * np.linalg.norm(matrix, axis=0) > 1e-14 * size)


def farkas_vector(matrix: Floats, right: Floats) -> Floats | None:
    """An r with r·matrix <= 0 < r·right; None if matrix·x = right seems to have a solution x >= 0.

    It is the way from the cone of the columns to `right`, so it separates them by the most.
    """
    found = _nearest(matrix, right, 100 * len(right))
    return right - matrix @ found[0] if found and found[1] > 1e-9 else None


def nearest_combination(matrix: Floats, right: Floats) -> Floats | None:
    """The x >= 0 with matrix·x nearest to `right`. None if the method stalls."""
    found = _nearest(matrix, right, 20 * len(right) + 50)
    return None if found is None else found[0]
