"""Whether a vector is in the cone of some columns, by nonnegative least squares."""

import numpy as np

from sonccert.solvers.arrays import Floats, Indices

# SciPy's solver takes longer to load than all else in a small proof, so it gets the larger systems.
_FEW_ROWS = 8


def _nearest(matrix: Floats, right: Floats, steps: int) -> tuple[Floats, float] | None:
    """The x >= 0 with matrix·x nearest to `right`, and that distance. None if the method stalls."""
    try:
        if len(right) <= _FEW_ROWS and (x := _lawson_hanson(matrix, right)) is not None:
            return x, float(np.linalg.norm(right - matrix @ x))
        from scipy.optimize import nnls

        solution, distance = nnls(matrix, right, maxiter=steps)
    except (RuntimeError, ValueError, np.linalg.LinAlgError):
        return None
    return solution, float(distance)


def _lawson_hanson(matrix: Floats, right: Floats) -> Floats | None:
    """SciPy's method: take in the column that helps most, and drop those that would go negative."""
    support: list[int] = []
    weights: Floats = np.zeros(0)
    residual = right
    floor = 1e-13 * np.linalg.norm(right) * np.linalg.norm(matrix, axis=0)
    for _ in range(6 * _FEW_ROWS):
        gains = residual @ matrix
        gains[support] = 0
        gains[gains <= floor] = 0
        if not gains.any():
            x = np.zeros(matrix.shape[1])
            x[support] = weights
            return x
        support.append(int(gains.argmax()))
        weights = np.append(weights, 0)
        while (target := np.linalg.lstsq(matrix[:, support], right)[0]).min(initial=0) < 0:
            shares = np.where(target < 0, weights / np.maximum(weights - target, 1e-300), np.inf)
            first = int(shares.argmin())
            weights = np.delete(weights + shares[first] * (target - weights), first)
            del support[first]
        weights, residual = np.asarray(target, float), right - matrix[:, support] @ target
    return None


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
