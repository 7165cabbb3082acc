"""Newton's method in a trust region, from many points at once. Every local search descends by it.

It sees a function only as a `Model`: `tangent` gives one for an objective under constraints, and
`logarithmic` one for a polynomial in the logarithms of its variables.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from sonccert.deadline import Deadline
from sonccert.solvers.arrays import Floats, Indices

# The steps that are tried side by side: a share of the trust radius, and a multiple of Newton's
# step. Three times that step is right for a minimum as flat as x⁴.
_SHARES = np.array([1, 1, 1 / 4, 1 / 30])[:, None, None]
_MULTIPLES = np.array([1, 3, 1, 1 / 4])[:, None, None]


class Model(NamedTuple):
    """A function around each of some points, in coordinates in which a step of 1 is a long one.

    A gain below the `noise` is not worth another step. `moved` takes several steps from each point,
    and gives the points that they reach and the values there, infinite if they are not allowed.
    """

    values: Floats
    noise: Floats
    gradients: Floats
    hessians: Floats
    moved: Callable[[Floats], tuple[Floats, Floats]]
    widest_radius: float


def descend(
    model_at: Callable[[Floats, Indices], Model],
    points: Floats,
    deadline: Deadline,
    steps: int,
    enough: float = -np.inf,
) -> Iterator[Floats]:
    """The points after each step, until none moves. One stops where its value is low `enough`.

    `model_at` gets those that still move, and their rows.
    """
    radii = np.full(len(points), 0.5)
    moving = np.arange(len(points))
    for _ in range(steps):
        if not len(moving):
            return
        deadline.check()
        here, points = points[moving], points.copy()
        with np.errstate(all="ignore"):
            model = model_at(here, moving)
            points[moving], radii[moving] = _step(model, here, radii[moving], enough)
        moving = moving[radii[moving] > 1e-10]
        yield points


def _step(model: Model, points: Floats, radii: Floats, enough: float) -> tuple[Floats, Floats]:
    """The next points and trust radii. A radius of 0 means that there is nothing left to gain."""
    values, noise, gradients, hessians, moved, widest_radius = model
    idle = ~np.isfinite(hessians.sum(axis=(1, 2)) + gradients.sum(axis=1)) | (values <= enough)
    if idle.all():
        return points, np.zeros(len(points))
    gradients[idle], hessians[idle] = 0, 0

    curvatures, axes = np.linalg.eigh(hessians)
    slopes = (gradients[:, None] @ axes)[:, 0]
    # Below this a curvature is rounding error.
    flat = np.abs(curvatures).max(axis=1, keepdims=True) + np.abs(slopes).max(axis=1, keepdims=True)
    flat = 1e-13 * flat + 1e-300
    limits = _SHARES * radii[:, None]
    lengths = np.clip(-_MULTIPLES * slopes / np.maximum(np.abs(curvatures), flat), -limits, limits)
    # A saddle, such as a bound that should be left, has no slope to follow.
    lengths[::2] = np.where(curvatures < -1e7 * flat, -np.copysign(limits, slopes), lengths)[::2]
    gain = -(slopes * lengths + curvatures * lengths**2 / 2).sum(axis=2).min(axis=0)
    trials, levels = moved((axes @ lengths[..., None])[..., 0])

    # The last step gains too little to be seen, and still doubles the digits of the point.
    last = (gain <= noise) & (levels[0] <= values + noise)
    # Of steps that are equally good, or all low enough, a later one is shorter.
    lowest = len(levels) - 1 - np.maximum(levels, enough)[::-1].argmin(axis=0)
    chosen = np.where(last, 0, lowest), np.arange(len(points))
    better = last | (levels[chosen] < values)
    taken = np.abs(lengths).max(axis=2)
    radii = np.where(better, np.clip(3 * taken[chosen], radii / 8, widest_radius), taken[0] / 100)
    points = np.where(better[:, None], trials[chosen], points)
    return points, np.where((gain > noise) & (levels[chosen] > enough), radii, 0)
