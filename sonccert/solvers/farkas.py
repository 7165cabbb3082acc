"""Farkas' lemma in floating point, by SciPy's nonnegative least squares."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import nnls


def farkas_vector(
    matrix: NDArray[np.float64], right: NDArray[np.float64]
) -> NDArray[np.float64] | None:
    """An r with r·matrix <= 0 < r·right; None if matrix·x = right seems to have a solution x >= 0.

    It is the way from the cone of the columns to `right`, so it separates them by the most.
    """
    try:
        x, distance = nnls(matrix, right, maxiter=100 * len(right))
    except RuntimeError:
        return None
    return np.asarray(right - matrix @ x) if distance > 1e-9 else None
