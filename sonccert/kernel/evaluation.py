"""The exact value and sign of an expression at a point.

A value is a `Number` where it can be. Else, as with nested roots, it stays an expression in
constants, whose sign comes from intervals. It is 0 once an interval is below the separation bound
of Burnikel, Funke, Mehlhorn, Schirra and Schmitt (*A separation bound for real algebraic
expressions*). Too much work raises OverflowError; work is counted, and timed only in a search.
"""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from typing import assert_never

from flint import arb

from sonccert.kernel import radicals
from sonccert.kernel.expressions import Expression, from_number, subexpressions
from sonccert.kernel.faults import require_time
from sonccert.kernel.precision import working_precision
from sonccert.kernel.radicals import Number, Radical
from sonccert.kernel.rationals import add_up, from_ball, height, to_fmpq
from sonccert.kernel.relations import Relation

# A number, or an expression in constants with no abs, min or max, in which each denominator is
# not 0 and each root is that of a positive number.
_Value = Number | Expression
_MINUS_ONE = Fraction(-1)
# In bits. To tell whether a longer number is a power would take too long.
_LONGEST_RADICAND = 10_000
# A product of sums of roots that has more terms than this is not multiplied out.
_MAX_TERMS = 256


class _Undefined(Exception):
    pass


class Evaluator:
    """Expressions at one point. Each answer is None where the expression is not defined.

    >>> from sonccert.kernel.spelling import read_expression
    >>> at = Evaluator({"x": Fraction(2)})
    >>> at.sign(read_expression("sqrt(3 + 2*sqrt(x)) - 1 - sqrt(x)"))
    0
    >>> at.value(read_expression("sqrt(x)*sqrt(8)")), at.sign(read_expression("1/(x - 2)"))
    (Fraction(4, 1), None)
    """

    def __init__(self, point: Mapping[str, Number], work: int = 10_000_000) -> None:
        self._point, self._work = point, work
        self._known: dict[Expression, _Value] = {}

    def sign(self, e: Expression) -> int | None:
        with suppress(_Undefined):
            return self._sign(self._value(e))
        return None

    def holds(self, relation: Relation) -> bool:
        """Whether both sides are defined, and compare as it says."""
        return self.sign(relation.difference) in relation.signs

    def value(self, e: Expression) -> Number | None:
        """None also if it is not found to be a sum of plain roots."""
        with suppress(_Undefined):
            return None if isinstance(value := self._value(e), Expression) else value
        return None

    def enclosure(self, e: Expression, bits: int = 64) -> tuple[Fraction, Fraction] | None:
        """Rationals below and above the value, which agree to so many bits."""
        if not (sign := self.sign(e)):
            return None if sign is None else (Fraction(0), Fraction(0))
        if isinstance(value := self._value(e), Fraction):
            return value, value
        balls = self._balls(_as_expression(value))
        ball = next(ball for ball in balls if ball.rel_accuracy_bits() > bits)
        self._spend(1, abs(int(ball.mid().man_exp()[1])))
        middle, radius = from_ball(ball), from_ball(ball.rad())
        return middle - radius, middle + radius

    def _spend(self, operations: int, bits: int) -> None:
        self._work -= operations * (1 + (bits // 2_000) ** 2)
        if self._work < 0:
            raise OverflowError("it takes too many digits to evaluate an expression at the point")
        if bits > 2_000:
            require_time()

    def _value(self, e: Expression) -> _Value:
        if (value := self._known.get(e)) is None:
            value = self._known[e] = self._apply(e, list(map(self._value, e.operands)))
        return value

    def _apply(self, e: Expression, operands: list[_Value]) -> _Value:
        match e.kind:
            case "constant":
                return e.number
            case "variable":
                return self._sum([self._point[e.name]])
            case "sum":
                return self._sum(operands)
            case "negative":
                return self._times(_MINUS_ONE, operands[0])
            case "product":
                return reduce(self._times, operands)
            case "quotient":
                return self._times(operands[0], self._power(operands[1], _MINUS_ONE))
            case "power":
                return self._power(operands[0], e.number)
            case "abs":
                return self._times(Fraction(self._sign(operands[0])), operands[0])
            case "min":
                return self._extremum(operands, better=-1)
            case "max":
                return self._extremum(operands, better=1)
            case "total_quotient":
                if not self._sign(operands[1]):
                    return Fraction(0)
                return self._times(operands[0], self._power(operands[1], _MINUS_ONE))
        assert_never(e.kind)

    def _extremum(self, operands: list[_Value], better: int) -> _Value:
        best = operands[0]
        for other in operands[1:]:
            if self._sign(self._sum([other, self._times(_MINUS_ONE, best)])) == better:
                best = other
        return best

    def _sum(self, values: list[_Value]) -> _Value:
        """Roots are written over one coprime base, so that those which cancel do."""
        numbers = [x for x in values if not isinstance(x, Expression)]
        if len(numbers) < len(values):
            return Expression("sum", tuple(map(_as_expression, values)))
        terms = [term for x in numbers for term in radicals.parts(x)]
        self._spend(len(terms), max(map(_bits, numbers)))
        self._spend(1, sum(map(int.bit_length, {c.denominator for c, _ in terms})))
        if not (bases := {base for _, root in terms for base, _ in root}):
            return add_up(c for c, _ in terms)
        self._spend(len(bases) ** 2 + 20 * len(terms), max(bases).bit_length())
        forms = radicals.common_forms(root for _, root in terms)
        return radicals.add(Radical(((c * forms[root][0], forms[root][1]),)) for c, root in terms)

    def _times(self, x: _Value, y: _Value) -> _Value:
        if not isinstance(x, Expression) and not isinstance(y, Expression):
            left, right = radicals.parts(x), radicals.parts(y)
            if (count := len(left) * len(right)) <= _MAX_TERMS:
                self._spend(count, _bits(x) + _bits(y))
                if isinstance(x, Fraction) and isinstance(y, Fraction):
                    return x * y
                return self._sum(
                    [radicals.product(r + s, c * d) for c, r in left for d, s in right]
                )
        return Expression("product", (_as_expression(x), _as_expression(y)))

    def _power(self, x: _Value, k: Fraction) -> _Value:
        if k < 0 or k.denominator > 1:
            if (sign := self._sign(x)) == 0 and k > 0:
                return Fraction(0)
            if sign == 0 or (sign < 0 and k.denominator > 1):
                raise _Undefined
        if isinstance(x, Expression):
            return Expression("power", (x,), k) if k else Fraction(1)
        self._spend(1, 0 if x in (0, 1, -1) else _bits(x) * math.ceil(abs(k)))
        if isinstance(x, Fraction) and k.denominator == 1:
            return x**k.numerator
        if k.denominator > 1 and _bits(x) > _LONGEST_RADICAND:
            return Expression("power", (from_number(x),), k)
        (c, root), *others = radicals.parts(x)
        if not others:
            powers = [(abs(c.numerator), k), (c.denominator, -k), *((b, j * k) for b, j in root)]
            return self._sum([radicals.product(powers, _MINUS_ONE ** (c < 0 and k.numerator % 2))])
        if k.denominator == 1 and k >= 0:
            half = self._power(x, Fraction(k // 2)) if k > 1 else Fraction(1)
            return self._times(self._times(half, half), x if k % 2 else Fraction(1))
        if k.denominator == 1:
            # 1/(s + t) = (t - s)/(t² - s²), which ends if s and t are square roots.
            conjugate = Radical(((-c, root), *others))
            if isinstance(norm := self._times(x, conjugate), Fraction) and norm:
                return self._power(self._times(conjugate, 1 / norm), -k)
        return Expression("power", (from_number(x),), k)

    def _sign(self, x: _Value) -> int:
        if isinstance(x, Fraction):
            return (x.numerator > 0) - (x.numerator < 0)
        # `_sum` has left no Radical that is 0.
        least = arb(2) ** -_separation(x) if isinstance(x, Expression) else arb(0)
        balls = self._balls(_as_expression(x))
        ball = next(ball for ball in balls if ball > 0 or ball < 0 or abs(ball) < least)
        return (ball > 0) - (ball < 0)

    def _balls(self, e: Expression) -> Iterator[arb]:
        """Ever narrower intervals around an expression in constants."""
        parts, bits = list(subexpressions(e)), 128
        while True:
            self._spend(sum(1 + len(part.operands) for part in parts), bits // 4)
            balls: dict[Expression, arb] = {}
            with working_precision(bits):
                for part in parts:
                    balls[part] = _ball(part, [balls[operand] for operand in part.operands])
            yield balls[e]
            bits *= 2


def holds(relation: Relation, point: Mapping[str, Number]) -> bool:
    return Evaluator(point).holds(relation)


def _as_expression(x: _Value) -> Expression:
    return x if isinstance(x, Expression) else from_number(x)


def _bits(x: Number) -> int:
    if isinstance(x, Fraction):
        return height(x)
    return max((height(c) + sum(b.bit_length() for b, _ in root) for c, root in x.terms), default=0)


def _ball(e: Expression, operands: list[arb]) -> arb:
    match e.kind:
        case "constant":
            return arb(to_fmpq(e.number))
        case "sum":
            return sum(operands, arb(0))
        case "negative":
            return -operands[0]
        case "product":
            return math.prod(operands, start=arb(1))
        case "power":
            return operands[0] ** to_fmpq(e.number)
        case "variable" | "quotient" | "abs" | "min" | "max" | "total_quotient":
            raise AssertionError(f"a value has no {e.kind}")
    assert_never(e.kind)


def _separation(e: Expression) -> int:
    """An s such that the expression in constants is 0, or at least 2^-s in size.

    Each part is U/L for algebraic integers whose conjugates are at most 2^top and 2^bottom in size,
    in a field of degree at most D. U has a whole norm, so U = 0 or |U| >= 2^-(top·(D - 1)).
    """
    sizes: dict[Expression, tuple[int, int]] = {}
    indices: dict[Expression, int] = {}
    for part in subexpressions(e):
        inner, (p, q) = (
            [sizes[operand] for operand in part.operands],
            part.number.as_integer_ratio(),
        )
        top, bottom = sum(u for u, _ in inner), sum(v for _, v in inner)
        if part.kind == "constant":
            top, bottom = p.bit_length(), (q - 1).bit_length()
        elif part.kind == "sum":
            top = bottom + max(u - v for u, v in inner) + len(inner).bit_length()
        elif part.kind == "power":
            # (U/L)^(1/q) = (U·L^(q - 1))^(1/q) / L
            top = -(-(top + (q - 1) * bottom) // q)
            top, bottom = (p * top, p * bottom) if p > 0 else (-p * bottom, -p * top)
            indices[part.operands[0]] = math.lcm(q, indices.get(part.operands[0], 1))
        sizes[part] = top, bottom
    return sizes[e][0] * (math.prod(indices.values()) - 1) + sizes[e][1]
