"""Nonnegative solutions of small dense linear systems, by Lawson and Hanson's method in SciPy."""

import numpy as np
from scipy.optimize import nnls

from sonccert.solvers.arrays import Floats, Indices


def basic_support(matrix: Floats, right: Floats) -> Indices | None:
    """Independent columns of which `right` seems to be a positive combination, if any are found.

    The method is greedy, so long columns are preferred.
    """
    if not matrix.size:
        return None
    try:
        solution, residual = nnls(matrix, right, maxiter=20 * len(right) + 50)
    except (RuntimeError, ValueError, np.linalg.LinAlgError):
        return None
    size = float(np.linalg.norm(right))
    if residual > 1e-10 * size:
        return None
    return np.flatnonzero(solution * np.linalg.norm(matrix, axis=0) > 1e-14 * size)
