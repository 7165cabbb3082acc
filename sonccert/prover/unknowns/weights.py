"""Exact weights for consequences that a linear program has chosen in floating point."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from sonccert.algebra.affine import AffineSpace
from sonccert.algebra.linear import to_matrix
from sonccert.algebra.rounding import power_of_two, primitive
from sonccert.deadline import Deadline
from sonccert.evidence.unknowns.consequences import ExactForm
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import (
    Expression,
    add,
    constant,
    divide,
    from_number,
    multiply,
    subtract,
)
from sonccert.kernel.rationals import to_fraction
from sonccert.relaxations.circuits.vertex import exact_vertex
from sonccert.solvers.arrays import Floats

# Elimination with roots is done for at most so many consequences.
_FEW = 6


@dataclass(frozen=True)
class Weighing:
    """The weights by the places of their forms, and the constant of the weighted sum."""

    weights: dict[int, Expression]
    total: Expression

    def in_whole_numbers(self) -> "Weighing":
        """A positive multiple, for when only the sign of the total matters."""
        numbers = [e.number for e in self.weights.values() if e.kind == "constant"]
        if not numbers or len(numbers) < len(self.weights):
            return self
        whole = primitive(numbers)
        total = _plain(multiply([constant(whole[0] / numbers[0]), self.total]))
        return Weighing(dict(zip(self.weights, map(constant, whole), strict=True)), total)


def restricted(space: AffineSpace, form: ExactForm) -> list[Expression]:
    """The form on each vector of the space's basis."""
    if all(e.kind == "constant" for e in form):
        return list(map(constant, space.restricted([e.number for e in form])))
    return [
        _plain(add(multiply([constant(x), form[i]]) for i, x in vector)) for vector in space.entries
    ]


def weighed(
    forms: Sequence[Sequence[Expression]],
    slopes: Sequence[Fraction],
    axes: Floats,
    costs: Sequence[float],
    deadline: Deadline,
) -> Weighing | None:
    """Positive weights with which the forms add up to these slopes, at about the least cost.

    Each form ends with its constant. The slopes are well conditioned along these columns of `axes`.
    """
    if all(e.kind == "constant" for form in forms for e in form[:-1]):
        weights = _rational(
            [[e.number for e in form[:-1]] for form in forms], slopes, axes, costs, deadline
        )
    else:
        weights = _with_roots(forms[: min(_FEW, len(slopes))], slopes)
    if weights is None:
        return None
    return Weighing(weights, _plain(add(multiply([w, forms[j][-1]]) for j, w in weights.items())))


def _rational(
    columns: Sequence[Sequence[Fraction]],
    slopes: Sequence[Fraction],
    axes: Floats,
    costs: Sequence[float],
    deadline: Deadline,
) -> dict[int, Expression] | None:
    if not any(slopes):
        return {}
    turned = to_matrix([*columns, slopes]) * to_matrix(
        [list(map(Fraction, row)) for row in axes.tolist()]
    )
    scaled = [list(map(to_fraction, column)) for column in turned.tolist()]
    sizes = [power_of_two(max(map(abs, column)) or Fraction(1)) for column in scaled]
    *matrix, right = (
        [x / size for x in column] for column, size in zip(scaled, sizes, strict=True)
    )
    prices = [cost / float(size) for cost, size in zip(costs, sizes, strict=False)]
    dearest = max(map(abs, prices), default=0) or 1
    sparse = [{i: x for i, x in enumerate(column) if x} for column in matrix]
    if (
        not any(sparse)
        or (found := exact_vertex([p / dearest for p in prices], sparse, right, deadline)) is None
    ):
        return None
    return {j: constant(x * sizes[-1] / sizes[j]) for j, x in sorted(found.items())}


def _with_roots(
    forms: Sequence[Sequence[Expression]], slopes: Sequence[Fraction]
) -> dict[int, Expression] | None:
    """Gauss-Jordan elimination, with the signs of the entries found exactly."""
    sign = Evaluator({}).sign
    rows = [[*(form[i] for form in forms), constant(slope)] for i, slope in enumerate(slopes)]
    pivots: dict[int, int] = {}
    for j in range(len(forms)):
        free = (i for i in range(len(rows)) if i not in pivots.values())
        if (pivot := next((i for i in free if sign(rows[i][j])), None)) is not None:
            pivots[j] = pivot
            unit = [_plain(divide(e, rows[pivot][j])) for e in rows[pivot]]
            rows = [
                [_plain(subtract(e, multiply([row[j], u]))) for e, u in zip(row, unit, strict=True)]
                for row in rows
            ]
            rows[pivot] = unit
    if any(sign(row[-1]) for i, row in enumerate(rows) if i not in pivots.values()):
        return None
    weights = {j: rows[i][-1] for j, i in pivots.items() if sign(rows[i][-1])}
    return weights if all(sign(weight) == 1 for weight in weights.values()) else None


def _plain(e: Expression) -> Expression:
    """As a sum of roots, where it is one."""
    return e if (value := Evaluator({}).value(e)) is None else from_number(value)
