"""A polynomial with nonnegative Bernstein coefficients, written in the sides of its box.

The full Bernstein form has a term for each point of a grid. Here the variables are taken one at a
time, and a part ends early, with about one term for each monomial, if Horner's rule shows its sign.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from sonccert.deadline import Deadline
from sonccert.kernel.expressions import ZERO, Expression, add, constant, power, scaled

_Terms = Mapping[tuple[int, ...], int]


@dataclass(frozen=True)
class Axis:
    """The distances from the two ends of an interval, which add up to its width."""

    near: Expression
    far: Expression
    width: Fraction
    degree: int


def nested(
    p: Mapping[tuple[int, ...], Fraction], axes: Sequence[Axis], deadline: Deadline
) -> Expression | None:
    """p, a polynomial in each near/width, as an evidently nonnegative expression."""
    common = math.lcm(*(c.denominator for c in p.values()))
    whole = {exponent: int(c * common) for exponent, c in p.items()}
    summands = _bernstein(whole, axes, Fraction(1, common), deadline)
    return None if summands is None else add(summands)


def _layers(p: _Terms) -> dict[int, dict[tuple[int, ...], int]]:
    """The coefficients of the first variable's powers."""
    layers: dict[int, dict[tuple[int, ...], int]] = {}
    for exponent, c in p.items():
        layers.setdefault(exponent[0], {})[exponent[1:]] = c
    return layers


def _least(p: _Terms) -> int:
    """Horner's bound on the unit cube: a + t·b is at least a + min(b, 0)."""
    if not p or () in p:
        return p.get((), 0)
    layers, bound = _layers(p), 0
    for k in range(max(layers), -1, -1):
        bound = _least(layers.get(k, {})) + min(bound, 0)
    return bound


def _horner(p: _Terms, axes: Sequence[Axis], unit: Fraction) -> tuple[int, list[Expression]]:
    """That bound, and summands that add up to unit·(p - bound)."""
    if not p or () in p:
        return p.get((), 0), []
    layers, axis = _layers(p), axes[0]
    bound, summands = 0, list[Expression]()
    for k in range(max(layers), -1, -1):
        inner = unit / axis.width ** (k + 1)
        times_near = _times([*_number(inner * max(bound, 0)), *summands], [axis.near])
        times_far = _times(_number(inner * max(-bound, 0)), [axis.far])
        least, own = _horner(layers.get(k, {}), axes[1:], inner * axis.width)
        bound, summands = least + min(bound, 0), own + times_near + times_far
    return bound, summands


def _bernstein(
    p: _Terms, axes: Sequence[Axis], unit: Fraction, deadline: Deadline
) -> list[Expression] | None:
    deadline.check()
    if (bound := _least(p)) >= 0:
        return _number(unit * bound) + _horner(p, axes, unit)[1]
    if not axes:
        return None
    layers, axis, summands = _layers(p), axes[0], []
    degree = axis.degree if max(layers) else 0
    for k in range(degree + 1):
        part: dict[tuple[int, ...], int] = {}
        for j in range(k + 1):
            for exponent, c in layers.get(j, {}).items():
                part[exponent] = part.get(exponent, 0) + math.comb(degree - j, k - j) * c
        if (inner := _bernstein(part, axes[1:], unit / axis.width**degree, deadline)) is None:
            return None
        sides = [power(e, n) for e, n in ((axis.near, k), (axis.far, degree - k)) if n]
        summands += _times(inner, sides)
    return summands


def _number(x: Fraction) -> list[Expression]:
    return [constant(x)] if x else []


def _times(summands: list[Expression], factors: list[Expression]) -> list[Expression]:
    if not factors or (total := add(summands)) == ZERO:
        return summands
    if total.kind == "constant":
        return [scaled(total.number, factors)]
    return [
        scaled(1, [*total.operands, *factors] if total.kind == "product" else [*factors, total])
    ]
