"""The cones as CVXPY constraints, ready to add to a model."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from sonccert.cones.power import PowerCone, norm_representation
from sonccert.cones.representation import ConeRepresentation, cone_representation, read_weights
from sonccert.errors import InputError, SolverError

# Building a model should not stall on proving that its last cone is needed.
MODEL_TIME_LIMIT = 1.0

# By the weights 1/p and 1 - 1/p: the norms that are linear, or one second-order cone already.
_NATIVE_NORMS: dict[tuple[int, ...], int | str] = {(1, 0): 1, (1, 1): 2, (0, 1): "inf"}


def _cvxpy() -> Any:
    try:
        import cvxpy
    except ImportError as error:
        raise SolverError(f"constraints need CVXPY ({error}): install sonccert[cvxpy]") from None
    return cvxpy


def _vector(value: Any, name: str) -> Any:
    """An expression, a constant or a list of either, as one flat expression."""
    cp = _cvxpy()
    try:
        parts = value if isinstance(value, list | tuple) else [value]
        vector = cp.hstack([cp.vec(part, order="F") for part in parts])
    except (TypeError, ValueError, IndexError) as error:
        raise InputError(f"{name} is not a CVXPY expression or constant: {error}") from None
    if vector.is_complex():
        raise InputError(f"{name} must be real")
    return vector


def _scalar(value: Any, name: str) -> Any:
    if (vector := _vector(value, name)).size != 1:
        raise InputError(f"{name} must be a scalar, but has {vector.size} entries")
    return vector[0]


@lru_cache(maxsize=64)
def _remembered(weights: tuple[int, ...], time_limit: float | None) -> ConeRepresentation:
    """A model often holds the same mean many times."""
    return cone_representation(weights, time_limit=time_limit)


def _mean(vector: Any, name: str, weights: object, time_limit: float | None) -> ConeRepresentation:
    whole = read_weights([1] * vector.size if weights is None else weights)
    if len(whole) != vector.size:
        raise InputError(f"{name} has {vector.size} entries, but there are {len(whole)} weights")
    return _remembered(whole, time_limit)


def _lift(
    base: Any, weights: Sequence[int], variables: int, cones: Sequence[tuple[int, int, int]]
) -> tuple[Any, list[Any]]:
    """A vector w that begins with the entries of `base`, and the rotated cones on it."""
    cp = _cvxpy()
    constraints = []
    used = [i for i, weight in enumerate(weights) if weight]
    if not base.is_affine():
        if not base.is_concave():
            raise InputError("the entries of a geometric mean, or a norm's bound, must be concave")
        # The mean grows with each entry, so a concave entry may be replaced by one below it.
        below = cp.Variable(base.size)
        constraints.append(below[used] <= base[used])
        base = below
    if len(used) == 1:
        constraints.append(base[used] >= 0)
    w = cp.hstack([base, cp.Variable(variables - base.size)]) if variables > base.size else base
    if cones:
        v, a, b = (w[list(column)] for column in zip(*cones, strict=True))
        constraints.append(cp.SOC(a + b, cp.vstack([2 * v, a - b]), axis=0))
    return w, constraints


def geo_mean_constraints(
    x: Any, t: Any, weights: object = None, *, time_limit: float | None = MODEL_TIME_LIMIT
) -> list[Any]:
    """Constraints that say `t <= cvxpy.geo_mean(x, weights)`, for concave x and convex t.

    The weights are used exactly, and are equal if left out. An entry of weight zero is left free;
    the others are made nonnegative.
    """
    x, t = _vector(x, "x"), _scalar(t, "t")
    mean = _mean(x, "x", weights, time_limit)
    w, constraints = _lift(x, mean.weights, mean.variables, mean.cones)
    return [*constraints, t <= w[mean.mean]]


def power_cone_constraints(
    x: Any,
    z: Any,
    p: object,
    weights: object = None,
    *,
    time_limit: float | None = MODEL_TIME_LIMIT,
) -> list[Any]:
    """Constraints that say `cvxpy.pnorm(x, p) <= cvxpy.geo_mean(z, weights)`, for p >= 1."""
    cp = _cvxpy()
    x, z = _vector(x, "x"), _vector(z, "z")
    cone = PowerCone(x.size, norm_representation(p), mean := _mean(z, "z", weights, time_limit))
    native = _NATIVE_NORMS.get(cone.norm.weights)
    if native or x.size == 1:
        w, constraints = _lift(z, mean.weights, mean.variables, mean.cones)
        return [*constraints, cp.norm(x, native if x.size > 1 else 1) <= w[mean.mean]]
    w, constraints = _lift(z, mean.weights, cone.variables, cone.cones)
    return [*constraints, cp.abs(x) <= w[cone.magnitudes], cp.sum(w[cone.shares]) <= w[cone.radius]]


def pnorm_constraints(x: Any, t: Any, p: object) -> list[Any]:
    """Constraints that say `cvxpy.pnorm(x, p) <= t`, for p >= 1 and concave t."""
    return power_cone_constraints(x, _scalar(t, "t"), p)
