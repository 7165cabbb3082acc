"""The cones as CVXPY constraints, ready to add to a model."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from sonccert.cones.power import PowerCone, norm_representation, read_exponent
from sonccert.cones.representation import ConeRepresentation, cone_representation, represent
from sonccert.cones.weights import read_weights
from sonccert.deadline import DEFAULT_TIME_LIMIT, Deadline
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


@dataclass(frozen=True)
class _Vectors:
    """`count` vectors of one length, a constraint each. Entry i of vector j is at i·count + j."""

    flat: Any
    count: int

    @property
    def length(self) -> int:
        return int(self.flat.size) // self.count

    def at(self, entries: Iterable[int]) -> Any:
        return self.flat[[i * self.count + j for i in entries for j in range(self.count)]]

    def columns(self, entries: Sequence[int] | None = None) -> Any:
        """A matrix with a column for each vector."""
        chosen = self.flat if entries is None else self.at(entries)
        return _cvxpy().reshape(chosen, (chosen.size // self.count, self.count), order="C")


def _vectors(value: Any, name: str, axis: int | None = None) -> _Vectors:
    """An expression, a constant or a list of either: as one vector, or its lines along an axis."""
    cp = _cvxpy()
    listed = isinstance(value, list | tuple)
    try:
        if axis is None:
            whole = cp.hstack([cp.vec(part, order="F") for part in (value if listed else [value])])
        elif listed:
            rows = [_vectors(row, name).flat for row in value]
            scalars = not any(isinstance(r, list | tuple) or getattr(r, "ndim", 0) for r in value)
            whole = cp.hstack(rows) if scalars else cp.vstack(rows)
        else:
            whole = cp.Expression.cast_to_const(value)
    except (TypeError, ValueError, IndexError) as error:
        raise InputError(f"{name} is not a CVXPY expression or constant: {error}") from None
    if whole.is_complex():
        raise InputError(f"{name} must be real")
    if axis is None:
        return _Vectors(whole, 1)
    if isinstance(axis, bool) or whole.ndim > 2 or axis not in range(-whole.ndim, whole.ndim):
        raise InputError(
            f"{name} has the shape {whole.shape}, and cannot be read along axis {axis!r}"
        )
    flat = cp.vec(whole, order="F" if axis % whole.ndim else "C")
    return _Vectors(flat, whole.size // whole.shape[axis])


def _bounds(t: Any, count: int) -> Any:
    """A bound for each of `count` constraints. One scalar serves them all."""
    flat = _vectors(t, "t").flat
    if flat.size not in (1, count):
        needed = "a scalar" if count == 1 else f"a scalar or have {count} entries"
        raise InputError(f"t must be {needed}, but has {flat.size} entries")
    return flat if flat.size == count else flat[[0] * count]


@lru_cache(maxsize=64)
def _remembered(weights: tuple[int, ...], time_limit: float | None) -> ConeRepresentation:
    """A model often holds the same mean many times. A short search must not cost it its cones."""
    deadline = Deadline.after(time_limit)
    return represent(weights, "auto", None, deadline.later(DEFAULT_TIME_LIMIT), deadline)


def _mean(x: _Vectors, name: str, weights: object, time_limit: float | None) -> ConeRepresentation:
    whole = read_weights([1] * x.length if weights is None else weights)
    if len(whole) != x.length:
        raise InputError(f"{name} has {x.length} entries, but there are {len(whole)} weights")
    return _remembered(whole, time_limit)


def _lift(
    base: _Vectors, weights: Sequence[int], variables: int, cones: Sequence[tuple[int, int, int]]
) -> tuple[_Vectors, list[Any]]:
    """Vectors w that begin with the entries of `base`, and the rotated cones on them."""
    cp = _cvxpy()
    constraints = []
    used = [i for i, weight in enumerate(weights) if weight]
    if not base.flat.is_affine():
        if not base.flat.is_concave():
            raise InputError("the entries of a mean, or a convex norm's bound, must be concave")
        # The mean grows with each entry, so a concave entry may be replaced by one below it.
        below = _Vectors(cp.Variable(base.flat.size), base.count)
        constraints.append(below.at(used) <= base.at(used))
        base = below
    if len(used) == 1:
        constraints.append(base.at(used) >= 0)
    w = base
    if more := (variables - base.length) * base.count:
        w = _Vectors(cp.hstack([base.flat, cp.Variable(more)]), base.count)
    if cones:
        v, a, b = map(w.at, zip(*cones, strict=True))
        constraints.append(cp.SOC(a + b, cp.vstack([2 * v, a - b]), axis=0))
    return w, constraints


def _below_means(x: _Vectors, t: Any, mean: ConeRepresentation) -> list[Any]:
    w, constraints = _lift(x, mean.weights, mean.variables, mean.cones)
    return [*constraints, t <= w.at([mean.mean])]


def _norms_below(x: _Vectors, z: _Vectors, p: object, mean: ConeRepresentation) -> list[Any]:
    cp = _cvxpy()
    cone = PowerCone(x.length, norm_representation(p), mean)
    if native := 1 if x.length == 1 else _NATIVE_NORMS.get(cone.norm.weights):
        return _below_means(z, cp.norm(x.columns(), native, axis=0), mean)
    w, constraints = _lift(z, mean.weights, cone.variables, cone.cones)
    shares = cp.sum(w.columns(cone.shares), axis=0)
    return [*constraints, cp.abs(x.flat) <= w.at(cone.magnitudes), shares <= w.at([cone.radius])]


def _norms_above(x: _Vectors, t: Any, p: Fraction | float) -> list[Any]:
    """For p < 1. Each share r_j stands for s (x_j / s)^p, where s >= t is at most the norm."""
    cp = _cvxpy()
    if not x.flat.is_concave():
        raise InputError("the entries of a p-norm with p < 1 must be concave")
    if p == -math.inf:
        return [x.flat >= 0, t <= cp.min(x.columns(), axis=0)]
    level = _Vectors(cp.Variable(x.count), x.count)
    shares = _Vectors(cp.Variable(x.flat.size), x.count)
    s, total = level.at([0] * x.length), cp.sum(shares.columns(), axis=0)
    if p > 0:
        lesser, factor, weights, balance = shares.flat, s, [p, 1 - p], total >= level.flat
    else:
        lesser, factor, weights, balance = s, shares.flat, [-p, 1], total <= level.flat
    pairs = _Vectors(cp.hstack([x.flat, factor]), x.flat.size)
    return [*_below_means(pairs, lesser, cone_representation(weights)), balance, t <= level.flat]


def geo_mean_constraints(
    x: Any,
    t: Any,
    weights: object = None,
    *,
    axis: int | None = None,
    time_limit: float | None = MODEL_TIME_LIMIT,
) -> list[Any]:
    """Constraints that say `t <= cvxpy.geo_mean(x, weights)`, for concave x and convex t.

    The weights are used exactly, and are equal if left out. An entry of weight zero is left free;
    the others are made nonnegative. `axis` 0 takes the mean of each column, and 1 of each row.
    """
    vectors = _vectors(x, "x", axis)
    return _below_means(
        vectors, _bounds(t, vectors.count), _mean(vectors, "x", weights, time_limit)
    )


def power_cone_constraints(
    x: Any,
    z: Any,
    p: object,
    weights: object = None,
    *,
    axis: int | None = None,
    time_limit: float | None = MODEL_TIME_LIMIT,
) -> list[Any]:
    """Constraints that say `cvxpy.pnorm(x, p) <= cvxpy.geo_mean(z, weights)`, for p >= 1.

    `axis` 0 says so of each column of x and of z, and 1 of each row.
    """
    xs, zs = _vectors(x, "x", axis), _vectors(z, "z", axis)
    if xs.count != zs.count:
        raise InputError(f"along axis {axis}, x holds {xs.count} vectors, but z holds {zs.count}")
    return _norms_below(xs, zs, p, _mean(zs, "z", weights, time_limit))


def pnorm_constraints(x: Any, t: Any, p: object, *, axis: int | None = None) -> list[Any]:
    """Constraints that say `cvxpy.pnorm(x, p) <= t` for p >= 1, and `>= t` for p < 1.

    Below 1 the norm is concave, and x is made nonnegative. `axis` 0 takes the norm of each column,
    and 1 of each row.
    """
    vectors = _vectors(x, "x", axis)
    bounds = _bounds(t, vectors.count)
    if (exponent := read_exponent(p)) < 1:
        return _norms_above(vectors, bounds, exponent)
    return _norms_below(vectors, _Vectors(bounds, vectors.count), p, cone_representation([1]))
