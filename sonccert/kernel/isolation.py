"""A point that no radical spells, and the interval Newton test which shows that it exists.

Let F be the equations, X the box around the centre c, and Y any matrix. If
K = c - Y·F(c) + (I - Y·F'(X))·(X - c) lies in the interior of X, then F has exactly one zero in X
(Krawczyk and Moore). At that zero each equation is 0, and anything else is known by its interval.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, assert_never

from flint import arb, arb_mat

from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import Expression, subexpressions
from sonccert.kernel.faults import Budget, Fault, require
from sonccert.kernel.precision import working_precision
from sonccert.kernel.rationals import from_ball, height, to_fmpq


@dataclass(frozen=True)
class IsolatedPoint:
    """The one point near `centre` at which each of the `equations` is 0.

    There each of the `unknowns`, one for each equation, is within `radius` of its value in the
    centre. The other variables have that value exactly.
    """

    centre: Mapping[str, Fraction]
    unknowns: tuple[str, ...]
    equations: tuple[Expression, ...]
    radius: Fraction


class _Jet(NamedTuple):
    """Intervals around an expression's values in a box, and around its partial derivatives."""

    value: arb
    slopes: dict[str, arb]


class IntervalEvaluator:
    """Expressions at an isolated point. Making one repeats the test, and raises Fault if it fails.

    An answer is None where the intervals do not show that the expression is defined, or its sign.

    >>> from sonccert.kernel.spelling import read_expression as e
    >>> root = IsolatedPoint({"x": Fraction("1.1673")}, ("x",), (e("x**5-x-1"),), Fraction(1, 999))
    >>> at = IntervalEvaluator(root)
    >>> at.sign(e("x**5-x-1")), at.sign(e("x - 1")), at.sign(e("x - 11673/10000"))
    (0, 1, None)
    """

    def __init__(self, point: IsolatedPoint) -> None:
        self._point, self._budget = point, Budget("the interval Newton test", 30_000_000)
        self._unknowns = set(point.unknowns)
        require(
            len(self._unknowns) == len(point.unknowns) == len(point.equations) > 0
            and self._unknowns <= point.centre.keys()
            and all(e.variables <= point.centre.keys() for e in point.equations)
            and point.radius > 0,
            "an isolated point needs one unknown for each equation, and a positive radius",
        )
        self._exact = Evaluator(point.centre)
        self._bits = 128 + 2 * max(map(height, (point.radius, *point.centre.values())))
        self._budget.spend(len(point.unknowns) ** 3, self._bits)
        with working_precision(self._bits):
            self._centre = {name: arb(to_fmpq(x)) for name, x in point.centre.items()}
            self._spread = arb(0, 1) * to_fmpq(point.radius)
            self._box = self._centre | {x: self._centre[x] + self._spread for x in point.unknowns}
            self._require_one_zero()

    def sign(self, e: Expression) -> int | None:
        if e in self._point.equations:
            return 0
        if self._unknowns.isdisjoint(e.variables):
            return self._exact.sign(e)
        if (bounds := self.enclosure(e)) is None:
            return None
        low, high = bounds
        return 1 if low > 0 else -1 if high < 0 else 0 if low == high else None

    def enclosure(self, e: Expression) -> tuple[Fraction, Fraction] | None:
        """Rationals below and above the value."""
        with working_precision(self._bits):
            jet = self._jet(e, self._box)
            if jet is None:
                return None
            for part in (jet.value.mid(), jet.value.rad()):
                self._budget.spend(1, abs(int(part.man_exp()[1])))
            middle, radius = from_ball(jet.value), from_ball(jet.value.rad())
        return middle - radius, middle + radius

    def _require_one_zero(self) -> None:
        unknowns, equations = self._point.unknowns, self._point.equations
        residuals, slopes = [], []
        for equation in equations:
            at_centre, in_box = self._jet(equation, self._centre), self._jet(equation, self._box)
            if at_centre is None or in_box is None:
                raise Fault("an equation is not smooth around the isolated point")
            residuals.append([at_centre.value])
            slopes.append([in_box.slopes.get(x, arb(0)) for x in unknowns])
        jacobian, size = arb_mat(slopes), len(unknowns)
        try:
            inverse = jacobian.mid().inv().mid()
        except ZeroDivisionError:
            raise Fault("the equations are singular at the isolated point") from None
        identity = arb_mat([[int(i == j) for j in range(size)] for i in range(size)])
        spread = arb_mat([[self._spread]] * size)
        step = (identity - inverse * jacobian) * spread - inverse * arb_mat(residuals)
        radius = arb(to_fmpq(self._point.radius))
        require(
            all(abs(step[i, 0]) < radius for i in range(size)),
            "the interval Newton test does not show that the point exists",
        )

    def _jet(self, e: Expression, box: Mapping[str, arb]) -> _Jet | None:
        """None unless the expression is defined and smooth in all of the box."""
        jets: dict[Expression, _Jet] = {}
        for part in subexpressions(e):
            operands = [jets[operand] for operand in part.operands]
            work = (1 + len(operands)) * (1 + len(part.variables)) + height(part.number)
            self._budget.spend(work, self._bits)
            if part.kind == "variable":
                moves = part.name in self._unknowns
                jet: _Jet | None = _Jet(box[part.name], {part.name: arb(1)} if moves else {})
            else:
                jet = _applied(part, operands)
            if jet is None or not all(x.is_finite() for x in (jet.value, *jet.slopes.values())):
                return None
            jets[part] = jet
        return jets[e]


def _applied(e: Expression, operands: list[_Jet]) -> _Jet | None:
    values = [operand.value for operand in operands]
    match e.kind:
        case "constant":
            return _Jet(arb(to_fmpq(e.number)), {})
        case "variable":
            raise AssertionError("a variable has its value from the box")
        case "sum":
            return _chained(sum(values, arb(0)), operands, [arb(1)] * len(values))
        case "negative":
            return _chained(-values[0], operands, [arb(-1)])
        case "product":
            jet = operands[0]
            for other in operands[1:]:
                jet = _chained(jet.value * other.value, [jet, other], [other.value, jet.value])
            return jet
        case "quotient" | "total_quotient":
            # A denominator that may be 0 gives an interval that is not finite.
            top, bottom = values
            return _chained(top / bottom, operands, [1 / bottom, -top / (bottom * bottom)])
        case "power":
            if e.is_root and not values[0] > 0:
                return None
            slope = to_fmpq(e.number) * _power(values[0], e.number - 1) if e.number else arb(0)
            return _chained(_power(values[0], e.number), operands, [slope])
        case "abs":
            sign = (values[0] > 0) - (values[0] < 0)
            return _chained(sign * values[0], operands, [arb(sign)]) if sign else None
        case "min":
            return _greatest(operands, [-value for value in values])
        case "max":
            return _greatest(operands, values)
    assert_never(e.kind)


def _chained(value: arb, operands: list[_Jet], partials: list[arb]) -> _Jet:
    """The chain rule, from the derivatives of the operation by its operands."""
    slopes: dict[str, arb] = {}
    for operand, partial in zip(operands, partials, strict=True):
        for name, slope in operand.slopes.items():
            slopes[name] = slopes.get(name, arb(0)) + partial * slope
    return _Jet(value, slopes)


def _power(x: arb, exponent: Fraction) -> arb:
    """Arb's own power gives up on an interval around 0."""
    if exponent.denominator > 1:
        return x ** to_fmpq(exponent)
    result = arb(1)
    for digit in f"{abs(exponent.numerator):b}":
        result = math.prod([result, result, x] if digit == "1" else [result, result], start=arb(1))
    return 1 / result if exponent < 0 else result


def _greatest(operands: list[_Jet], keys: list[arb]) -> _Jet | None:
    """The operand whose key is the greatest in all of the box."""
    best = max(range(len(keys)), key=lambda i: keys[i].mid())
    is_clear = all(keys[best] > key for i, key in enumerate(keys) if i != best)
    return operands[best] if is_clear else None
