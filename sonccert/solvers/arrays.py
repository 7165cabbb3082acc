"""Floating-point arrays: their types, sums in logarithms, and least squares."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]


def log_sum(logs: Floats) -> float:
    top = logs.max()
    return float(top + np.log(np.exp(logs - top).sum()))


def first_of_each(rows: Floats, digits: int) -> Indices:
    """The places of the rows that differ from all before them, when rounded to so many digits."""
    # Adding 0 makes -0 the same as 0.
    return np.sort(np.unique(rows.round(digits) + 0.0, axis=0, return_index=True)[1])


def fit_slope(points: Sequence[Sequence[int]] | Floats, logs: Floats, weights: Floats) -> Floats:
    """The τ for which a·τ plus a constant is nearest to the logs, in weighted least squares."""
    design = np.column_stack([np.array(points, float), np.ones(len(points))]) * weights[:, None]
    slope: Floats = np.linalg.lstsq(design, logs * weights)[0][:-1]
    return slope
