"""Blanco and Martínez-Antón's second-order cone form of the power cone ||x||_p <= z^α.

One graph gives a variable η up to z^α. The other, for the point 1/p between 0 and 1, is used once
for each entry of x, to say |x_j| <= t_j^(1/p) η^(1 - 1/p). With Σ t_j <= η that is ||x||_p <= η.
"""

import math
import numbers
from dataclasses import dataclass
from fractions import Fraction

from sonccert.algebra.numerals import read_number
from sonccert.cones.representation import ConeRepresentation, cone_representation
from sonccert.deadline import DEFAULT_TIME_LIMIT
from sonccert.errors import InputError


def read_exponent(p: object) -> Fraction | float:
    """The p of a norm: a rational other than 0, or an infinity."""
    if isinstance(p, str | float) and str(p).lower() in ("inf", "-inf"):
        return float(p)
    if not (exponent := Fraction(read_number(p, "value of p"))):
        raise InputError("there is no p-norm for p = 0")
    return exponent


def norm_representation(p: object) -> ConeRepresentation:
    """The cones for the weights 1/p and 1 - 1/p. Two weights never need a search."""
    if (exponent := read_exponent(p)) < 1:
        raise InputError(f"a power cone is convex only for p >= 1, not {p}")
    return cone_representation([0, 1] if exponent == math.inf else [1, exponent - 1])


@dataclass(frozen=True)
class PowerCone:
    """The reformulation, over nonnegative variables w numbered from 0, of which z comes first.

    ||x||_p <= z^α holds exactly when there is such a w with w_v² <= w_a w_b for all `cones`,
    |x_j| <= w[magnitudes[j]] for all j, and Σ w[shares] <= w[radius].
    """

    size: int
    norm: ConeRepresentation
    mean: ConeRepresentation

    @property
    def count(self) -> int:
        """The number of cones: n(|V_p| - 2) + |V_α| - d."""
        return self.size * self.norm.count + self.mean.count

    @property
    def optimal(self) -> bool:
        """Whether both graphs are minimal."""
        return self.norm.optimal and self.mean.optimal

    @property
    def variables(self) -> int:
        return self.mean.variables + self.size * (self.norm.count + 1)

    @property
    def radius(self) -> int:
        return self.mean.mean

    @property
    def shares(self) -> list[int]:
        return [self._number(j, 0) for j in range(self.size)]

    @property
    def magnitudes(self) -> list[int]:
        vertex = self.norm.mean
        return [self._number(j, vertex) for j in range(self.size)]

    @property
    def cones(self) -> list[tuple[int, int, int]]:
        rows, number = self.norm.cones, self._number
        return self.mean.cones + [
            (number(j, v), number(j, a), number(j, b)) for j in range(self.size) for v, a, b in rows
        ]

    def _number(self, entry: int, vertex: int) -> int:
        """The variable for a vertex of the norm's graph. All entries share its second anchor."""
        if vertex == 1:
            return self.radius
        return self.mean.variables + entry * (self.norm.count + 1) + max(vertex - 1, 0)


def power_cone(
    size: int,
    p: object,
    weights: object,
    *,
    method: str = "auto",
    solver: str | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> PowerCone:
    """The cones for ||x||_p <= z^α, with `size` entries in x and α in proportion to `weights`.

    >>> cone = power_cone(5, "3/2", [4, 3, 2])
    >>> cone.count, cone.norm.count, cone.mean.count
    (14, 2, 4)
    """
    if isinstance(size, bool) or not isinstance(size, numbers.Integral) or size < 1:
        raise InputError(f"the size of x must be a positive integer, not {size!r}")
    norm = norm_representation(p)
    mean = cone_representation(weights, method=method, solver=solver, time_limit=time_limit)
    return PowerCone(int(size), norm, mean)
