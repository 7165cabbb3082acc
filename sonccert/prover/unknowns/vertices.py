"""Linear programs over rows of floats: a·x + b >= 0, where each row lists a and then b.

Powers of one point make nearly dependent columns, so each program is solved in coordinates in which
the rows point evenly in all directions.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import qr

from sonccert.deadline import Deadline
from sonccert.solvers.arrays import Floats, Indices
from sonccert.solvers.linear import lowest_vertex

# The solver's tolerances are absolute, and the distances from the centre are small.
_ZOOM = 1e3
# Beside the greatest singular value, one below this is rounding error.
_NOISE = 1e-11
_PASSES = 4
# The solver passes over entries below 1e-9, so its weights miss the cost by some of those.
_RESIDUAL = 1e-8


@dataclass(frozen=True)
class View:
    """Steps from the `centre` that change the cost by up to about `radius` times its size.

    Rows that span all directions get at least the weight `floor`. That costs about as much of the
    bound, and leaves room to make the weights exact.
    """

    centre: Floats
    radius: float = 10.0
    floor: float = 0.0


@dataclass(frozen=True)
class Vertex:
    """`x` ends with 1, and `sizes` are typical of its entries.

    `order` lists the rows: first those of the `support`, and then the tightest. The weights of the
    support add up to the cost if the vertex `is_free` of the solver's box. In the coordinates whose
    `axes` are these columns, each row has its length in `lengths` and its slack in `slacks`.
    """

    x: Floats
    sizes: Floats
    value: float
    is_free: bool
    order: Indices
    support: int
    axes: Floats
    lengths: Floats
    slacks: Floats


def lowest(rows: Floats, cost: Floats, view: View, deadline: Deadline) -> Vertex | None:
    """None if no point in view meets the rows."""
    centre, units = view.centre, _units(rows)
    axes = _even_axes(rows[:, :-1], units[:-1])
    slopes = cost[:-1] @ axes
    if steepest := np.linalg.norm(slopes):
        axes, slopes = axes * max(abs(float(cost @ centre)), 1) / steepest, slopes / steepest
    matrix, slacks = rows[:, :-1] @ axes, rows @ centre
    lengths = np.maximum(np.linalg.norm(matrix, axis=1), np.abs(slacks) / _ZOOM**2) + 1e-300
    matrix, offsets = matrix / lengths[:, None], _ZOOM * slacks / lengths
    step, weights = np.zeros(len(slopes)), np.zeros(len(rows))
    if matrix.size:
        if view.floor:
            shares = 1 / (1 + np.abs(offsets) / _ZOOM)
            spanning = qr(matrix.T * shares, mode="r", pivoting=True)[1][: len(slopes)]
            weights[spanning] = np.maximum(view.floor * shares[spanning], 5 * _RESIDUAL)
        radii = np.full(len(slopes), _ZOOM * view.radius)
        if (
            found := lowest_vertex(slopes - weights @ matrix, matrix, offsets, radii, deadline)
        ) is None:
            return None
        step, weights = found[0], weights + found[1]
    x = centre + np.append(axes @ step / _ZOOM, 0)
    return Vertex(
        x=x,
        sizes=units * np.median(np.abs(centre / units)[centre != 0]),
        value=float(cost @ x),
        is_free=bool(np.abs(weights @ matrix - slopes).max(initial=0) < _RESIDUAL),
        order=np.lexsort((matrix @ step + offsets, -weights.clip(0))),
        support=int((weights > 0).sum()),
        axes=axes,
        lengths=lengths,
        slacks=slacks,
    )


def widest(rows: Floats, deadline: Deadline) -> Vertex | None:
    """The point at which the least slack, which is the `value`, is greatest.

    The 1 of `x` is a coordinate like the others, and must be positive. So the value is never below
    0, and where it is 0 the support adds up to 0 or to a contradiction.
    """
    units = _units(rows)
    every = np.vstack([rows, np.eye(len(units))[-1]])
    axes = _even_axes(every, units)
    lengths = np.linalg.norm(every @ axes, axis=1)
    matrix = np.column_stack([every @ axes / lengths[:, None], -np.ones(len(every))])
    cost = -np.eye(matrix.shape[1])[-1]
    found = lowest_vertex(cost, matrix, 0 * lengths, np.full(len(cost), _ZOOM), deadline)
    if found is None:
        return None
    x, weights = axes @ found[0][:-1], found[1][:-1]
    x = x / (x[-1] or 1)
    return Vertex(
        x=x,
        sizes=np.maximum(units, np.abs(x)),
        value=float(found[0][-1] / _ZOOM),
        is_free=True,
        order=np.lexsort((matrix[:-1] @ found[0], -weights.clip(0))),
        support=int((weights > 0).sum()),
        axes=_even_axes(rows[:, :-1] / lengths[:-1, None], units[:-1], is_scaled=True),
        lengths=lengths[:-1],
        slacks=rows[:, -1],
    )


def _units(rows: Floats) -> Floats:
    """Sizes of the coordinates with which they weigh alike in a typical row, by median polish."""
    present = rows[(rows != 0).sum(axis=1) > 1] != 0
    units = np.zeros(rows.shape[1])
    if (used := present.any(axis=0)).any():
        sizes = np.abs(rows[(rows != 0).sum(axis=1) > 1])[:: 1 + len(present) // 2_000]
        logs = np.log(np.where(sizes > 0, sizes, np.nan))
        used &= (sizes > 0).any(axis=0)
        for _ in range(2):
            levels = np.nanmean(logs + units, axis=1, keepdims=True)
            units[used] = np.nanmedian((levels - logs)[:, used], axis=0)
    return np.asarray(np.exp(units - units[-1]))


def _even_axes(rows: Floats, units: Floats, is_scaled: bool = False) -> Floats:
    """Columns, in whose coordinates the rows, at the length 1, have even singular values.

    New coordinates change the lengths, so this is repeated, as for Tyler's estimator of scatter.
    """
    axes, unseen = np.diag(units), np.zeros((len(units), 0))
    for _ in range(1 if is_scaled else _PASSES):
        matrix = rows @ axes
        if not matrix.any():
            break
        if not is_scaled:
            matrix /= np.linalg.norm(matrix, axis=1, keepdims=True) + 1e-300
        padded = np.vstack([matrix, np.zeros((axes.shape[1],) * 2)])
        _, values, directions = np.linalg.svd(padded, full_matrices=False)
        is_seen, turned = values > _NOISE * values[0], axes @ directions.T
        unseen = np.hstack([unseen, turned[:, ~is_seen] / values[0]])
        axes = turned[:, is_seen] / values[is_seen]
    return np.hstack([axes, unseen])
