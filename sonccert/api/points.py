"""A checked point or curve as the values that a caller gets."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from sonccert.kernel.expressions import Expression
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.kernel.radicals import Number


def point_values(
    variables: Sequence[str], point: Sequence[Number] | IsolatedPoint
) -> dict[str, Any]:
    """For each variable a Fraction, a SymPy radical, or a Float for an unknown of an equation."""
    if isinstance(point, IsolatedPoint):
        centre = point.centre
        return {
            name: _decimal(centre[name], point.radius) if name in point.unknowns else centre[name]
            for name in variables
        }
    return {name: number_value(x) for name, x in zip(variables, point, strict=True)}


def curve_values(
    variables: Sequence[str], curve: Sequence[Expression], parameter: str
) -> dict[str, Any]:
    """For each variable a SymPy expression in the parameter."""
    from sympy import Symbol

    from sonccert.export.symbolic import expression_sympy

    values = (expression_sympy(e, {parameter: Symbol(parameter)}) for e in curve)
    return dict(zip(variables, values, strict=True))


def number_value(x: Number) -> Any:
    if isinstance(x, Fraction):
        return x
    from sonccert.export.symbolic import number_sympy

    return number_sympy(x)


def _decimal(centre: Fraction, radius: Fraction) -> Any:
    """With as many digits as the radius leaves."""
    from sympy import Float, Rational

    digits = int(math.log10(max(abs(centre) // radius, 10)))
    return Float(Rational(centre.numerator, centre.denominator), digits)
