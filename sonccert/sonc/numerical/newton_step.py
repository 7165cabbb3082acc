"""One Newton step for the equations in `interior_point`, with the split eliminated."""

import math
from typing import Any

import numpy as np
import scipy  # Its subpackages load when they are first used.

from sonccert.solvers.arrays import Floats, Indices, log_sum
from sonccert.sonc.numerical.pricing import Simplices
from sonccert.sonc.numerical.primal_dual import Iterate, Logs, residuals

_DENSE_ENTRIES = 100_000
_DENSE_TERMS = 1_200
_MARGIN_STEP = 10.0


def newton_step(
    logs: Logs, at: Iterate, slack: Floats, goal: Floats, barrier: float, radius: float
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
    unknown = np.bincount(columns, None, size + 1) > 0
    used, unknown[-1] = unknown[:-1], True
    places = unknown.cumsum() - 1
    response = _response(simplices, places[columns], places[-1], parts, lean, 1 / slack)
    side, foot = np.zeros(places[-1]), np.zeros(places[-1] + 1)
    if logs.free is None:
        values = (logs.outer + at.duals)[used]
        whole = log_sum(values)
        side, foot[:-1] = -np.exp(at.demand - wanted)[used], np.exp(values - whole)
        idle = min((size - len(values)) * math.exp(barrier), 0.5)
        right[-1] = min(max(math.log1p(-idle) - whole, -radius / 4), radius / 4)
    else:
        foot[-1] = 1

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
    simplices: Simplices, columns: Indices, size: int, parts: Floats, lean: Floats, sharp: Floats
) -> Any:
    """The derivative of the log demands by the log duals, as a dense or a sparse matrix.

    It is Σ_k parts_k ⊗ (m + sharp_k (m - λ_k)), where m = Σ lean λ over k's inner term.
    """
    inner, (rows, _, weights) = simplices.inner, simplices.entries
    shape, count = (len(inner), size), inner.max() + 1
    if shape[0] * size <= _DENSE_ENTRIES and size <= _DENSE_TERMS:
        spending, circuits = np.zeros(shape), np.zeros(shape)
        spending[rows, columns], circuits[rows, columns] = parts, weights
        if count == len(inner):
            return spending.T @ circuits
        means = np.bincount(inner[rows] * size + columns, weights * lean[rows], count * size)
        mean = means.reshape(count, size)[inner]
        circuits -= mean
        circuits *= sharp[:, None]
        return spending.T @ (mean - circuits)
    # Circuits that neither draw much nor would soon do so are left out.
    felt = (lean > 1e-3) | (np.bincount(rows, parts) * (1 + sharp) > 1e-4)
    if not felt.all():
        kept = felt[rows]
        rows, columns = (felt.cumsum() - 1)[rows[kept]], columns[kept]
        parts, weights, inner, sharp = parts[kept], weights[kept], inner[felt], sharp[felt]
        lean, shape = lean[felt] / np.bincount(inner, lean[felt])[inner], (len(inner), size)
    # Each inner term's main circuit is enormously sharp, so its own row is summed without that
    # cancellation. The other circuits' rows are split into their multiples of m and of λ_k.
    order = np.lexsort((-lean, inner))
    first = np.searchsorted(inner[order], np.arange(count))
    is_main = np.zeros(len(inner), dtype=bool)
    is_main[order[first]] = True
    own = (1 + sharp[order[first]])[inner] * lean * ~is_main
    own[order[first]] = 1 - np.bincount(inner, own)
    others = (~is_main).nonzero()[0]
    members = np.concatenate([order, order, others])
    ends = np.concatenate([first, first + len(inner), np.arange(2 * len(inner), len(members) + 1)])
    starts = np.searchsorted(rows, np.arange(len(inner) + 1))

    def combined(entries: Floats, *factors: Floats) -> Any:
        sums = scipy.sparse.csr_array((np.concatenate(factors), members, ends))
        return sums @ scipy.sparse.csr_array((entries, columns, starts), shape)

    left = combined(parts, is_main[order] * 1.0, ((1 + sharp) * ~is_main)[order], -sharp[others])
    right = combined(weights, own[order], lean[order], np.ones(len(others)))
    response = left.T.tocsr() @ right
    return response.toarray() if size <= _DENSE_TERMS else response


def _solve(response: Any, diagonal: float, side: Floats, foot: Floats, right: Floats) -> Any:
    """Solve with the matrix (diagonal · I - response), bordered by a column and a row."""
    try:
        if isinstance(response, np.ndarray):
            matrix = np.empty((len(foot), len(foot)))
            matrix[:-1, :-1], matrix[:-1, -1], matrix[-1] = -response, side, foot
            matrix.flat[: -1 : len(foot) + 1] += diagonal
            return np.linalg.solve(matrix, right)

        sparse = scipy.sparse
        top = sparse.hstack([diagonal * sparse.eye_array(len(side)) - response, side[:, None]])
        return sparse.linalg.splu(sparse.vstack([top, foot[None]], format="csc")).solve(right)
    except (np.linalg.LinAlgError, RuntimeError):
        return None
