"""One Newton step for the equations in `interior_point`, with the split eliminated."""

import math
from typing import Any

import numpy as np
import scipy  # Its subpackages load when they are first used.

from sonccert.solvers.arrays import Floats, Indices, log_sum
from sonccert.sonc.numerical.pricing import Simplices
from sonccert.sonc.numerical.primal_dual import Logs, Solution, residuals

_DENSE_ENTRIES = 150_000
_DENSE_TERMS = 1_200
_MARGIN_STEP = 10.0


def newton_step(
    logs: Logs, at: Solution, slack: Floats, goal: Floats, barrier: float, radius: float
) -> tuple[Floats, Floats, Floats] | None:
    """Newton's step toward w s = goal: for (y, log ρ), for log w and for s.

    It is damped until no dual moves by more than `radius`.
    """
    simplices, split, size = at.simplices, at.split, len(at.duals)
    inner, (rows, columns, weights) = simplices.inner, simplices.entries
    stiffness = split / slack
    total = np.bincount(inner, stiffness)[inner]
    lean = stiffness / total
    widening = (goal * np.bincount(inner, 1 / slack)[inner] - 1) / total
    drift = goal / (split * slack) - 1 - widening / slack

    wanted = np.logaddexp(at.demand, barrier)
    parts = np.exp(at.flows[rows] - wanted[columns]) * weights * (columns != logs.free)
    pull = drift + np.bincount(inner, split * slack * drift)[inner]
    residual = residuals(logs, at, barrier)
    right = residual + np.bincount(columns, parts * pull[rows], size + 1)
    # An outer term that no circuit uses has an equation of its own, solved at once.
    used = np.bincount(columns, minlength=size) > 0
    unknown = np.append(used, True)
    response = _response(simplices, np.cumsum(used)[columns] - 1, parts, lean, 1 / slack)
    if logs.free is None:
        values = (logs.outer + at.duals)[used]
        side = -np.exp(at.demand - wanted)[used]
        foot = np.append(np.exp(values - log_sum(values)), 0)
        idle = min((size - len(values)) * math.exp(barrier), 0.5)
        right[-1] = np.clip(math.log1p(-idle) - log_sum(values), -radius / 4, radius / 4)
    else:
        side, foot = np.zeros(used.sum()), np.append(np.zeros(used.sum()), 1)

    damping = 1e-15
    for _ in range(15):
        solved = _solve(response, 1 + damping, side, foot, right[unknown])
        if solved is not None and np.abs(solved[:-1]).max() <= radius:
            by_dual = residual.copy()
            by_dual[unknown] = solved
            by_cost = simplices.costs(by_dual)
            by_cost -= np.bincount(inner, lean * by_cost)[inner]
            # Damping does not restrain the margin.
            cut = _MARGIN_STEP / max(abs(by_dual[-1]), _MARGIN_STEP)
            return cut * by_dual, cut * (drift - by_cost / slack), cut * (by_cost + widening)
        damping = max(4 * damping, np.abs(residual).max() / radius / 4)
    return None


def _response(
    simplices: Simplices, columns: Indices, parts: Floats, lean: Floats, sharpness: Floats
) -> Any:
    """The derivative of the log demands by the log duals, as a dense or a sparse matrix."""
    inner, (rows, _, weights), size = simplices.inner, simplices.entries, columns.max() + 1
    shape, count = (len(inner), size), inner.max() + 1
    if shape[0] * size <= _DENSE_ENTRIES and size <= _DENSE_TERMS:
        spending, circuits = np.zeros(shape), np.zeros(shape)
        spending[rows, columns], circuits[rows, columns] = parts, weights
        means = np.bincount(inner[rows] * size + columns, weights * lean[rows], count * size)
        mean = means.reshape(count, size)[inner]
        return spending.T @ (mean - sharpness[:, None] * (circuits - mean))

    csr_array = scipy.sparse.csr_array
    # Rows are taken relative to each inner term's main circuit, whose sharpness is enormous.
    order = np.lexsort((-lean, inner))
    starts, each = np.searchsorted(rows, np.arange(len(inner) + 1)), np.arange(len(inner))
    circuits = csr_array((weights, columns, starts), shape)
    main = circuits[order[np.diff(inner[order], prepend=-1) > 0]]
    changes = circuits - main[inner]
    mean_changes = csr_array((lean, (inner, each)), (count, len(inner))) @ changes
    spending = csr_array((parts * sharpness[rows], columns, starts), shape).T.tocsr()
    places = (columns, inner[rows])
    response = (
        csr_array((parts, places), (size, count)) @ main
        + csr_array((parts * (1 + sharpness[rows]), places), (size, count)) @ mean_changes
        - spending @ changes
    )
    return response.toarray() if size <= _DENSE_TERMS else response


def _solve(response: Any, diagonal: float, side: Floats, foot: Floats, right: Floats) -> Any:
    """Solve with the matrix (diagonal · I - response), bordered by a column and a row."""
    try:
        if isinstance(response, np.ndarray):
            matrix = np.vstack([np.column_stack([-response, side]), foot])
            matrix[np.diag_indices(len(side))] += diagonal
            return np.linalg.solve(matrix, right)

        sparse = scipy.sparse
        top = sparse.hstack([diagonal * sparse.eye_array(len(side)) - response, side[:, None]])
        return sparse.linalg.splu(sparse.vstack([top, foot[None]], format="csc")).solve(right)
    except (np.linalg.LinAlgError, RuntimeError):
        return None
