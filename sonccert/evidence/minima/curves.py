"""How expressions behave along a curve, as its parameter grows.

Quotients of polynomials are kept exactly. Past a root only the leading term is kept, with an
interval for its coefficient, and a sum in which leading terms may cancel is refused.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import assert_never

from flint import arb, fmpq_poly

from sonccert.evidence.minima.evidence import PARAMETER, Question
from sonccert.kernel.expansion import atoms, expander
from sonccert.kernel.expressions import Expression, rewriter, subexpressions, variable
from sonccert.kernel.faults import Budget, require
from sonccert.kernel.formulas import Formula, relations, truth
from sonccert.kernel.precision import working_precision
from sonccert.kernel.rationals import to_fmpq
from sonccert.kernel.relations import NULL, Relation

_WORK = 20_000_000


@dataclass(frozen=True)
class _Germ:
    """coefficient·t^order plus less, or 0. `exact` is its numerator and denominator, if known."""

    order: Fraction
    coefficient: arb
    exact: tuple[fmpq_poly, fmpq_poly] | None = None

    @property
    def sign(self) -> int:
        if self.exact and self.exact[0].is_zero():
            return 0
        positive, negative = self.coefficient > 0, self.coefficient < 0
        require(positive or negative, "the sign of an expression along the curve is not evident")
        return 1 if positive else -1


def check_curve(question: Question, curve: tuple[Expression, ...]) -> None:
    """Return if the curve is feasible in the end, and the objective passes every bound."""
    require(
        len(curve) == len(question.variables), "the curve needs an expression for each variable"
    )
    with working_precision(128):
        along = _Along()
        parameter = {PARAMETER: along.quotient(fmpq_poly([0, 1]), fmpq_poly([1]))}
        point = {
            x: along.germ(e, parameter) for x, e in zip(question.variables, curve, strict=True)
        }
        # Each relation is followed, wherever it stands, so that all is seen to be defined.
        values: dict[Formula, bool] = {}
        for relation in relations(*question.given):
            is_identity = relation.signs == NULL and _vanishes(relation, question.variables, curve)
            sign = 0 if is_identity else along.germ(relation.difference, point).sign
            values[relation] = sign in relation.signs
        require(
            all(truth(constraint, values.get) for constraint in question.given),
            "a constraint fails along the curve",
        )
        f = along.germ(question.minimised, point)
        require(f.sign < 0 < f.order, "the objective stays bounded along the curve")


def _vanishes(equation: Relation, variables: Sequence[str], curve: Sequence[Expression]) -> bool:
    """Whether a polynomial expands to 0 on a curve with roots, where leading terms cannot tell."""
    parts = subexpressions(equation.difference)
    if all(e.is_rational for e in curve) or any(e.is_atom or e.divides for e in parts):
        return False
    e = rewriter(dict(zip(map(variable, variables), curve, strict=True)))(equation.difference)
    budget = Budget("following the curve", _WORK)
    return expander([PARAMETER], atoms([e]), budget.spend).is_zero(e)


class _Along:
    def __init__(self) -> None:
        self.budget = Budget("following the curve", _WORK)

    def quotient(self, top: fmpq_poly, bottom: fmpq_poly) -> _Germ:
        size = len(top) + len(bottom)
        bits = max(p.numer().height_bits() + p.denom().bit_length() for p in (top, bottom))
        self.budget.spend(size, size * bits // 16)
        common = top.gcd(bottom) * bottom[bottom.degree()]
        top, bottom = top // common, bottom // common
        lead = arb(top[max(top.degree(), 0)] / bottom[bottom.degree()])
        return _Germ(Fraction(top.degree() - bottom.degree()), lead, (top, bottom))

    def number(self, x: Fraction | int) -> _Germ:
        return self.quotient(fmpq_poly([to_fmpq(x)]), fmpq_poly([1]))

    def germ(self, e: Expression, point: Mapping[str, _Germ]) -> _Germ:
        require(e.variables <= point.keys(), "the curve or the problem has an unlisted variable")
        germs: dict[Expression, _Germ] = {}
        for part in subexpressions(e):
            operands = [germs[operand] for operand in part.operands]
            germs[part] = (
                point[part.name] if part.kind == "variable" else self._apply(part, operands)
            )
        return germs[e]

    def _apply(self, e: Expression, operands: list[_Germ]) -> _Germ:
        match e.kind:
            case "constant":
                return self.number(e.number)
            case "variable":
                raise AssertionError("a variable has its germ from the curve")
            case "sum":
                return reduce(self._plus, sorted(operands, key=lambda germ: germ.exact is None))
            case "negative":
                return self._times(self.number(-1), operands[0])
            case "product":
                return reduce(self._times, operands)
            case "total_quotient" if not operands[1].sign:
                return self.number(0)
            case "quotient" | "total_quotient":
                return self._times(operands[0], self._power(operands[1], Fraction(-1)))
            case "power":
                return self._power(operands[0], e.number)
            case "abs":
                return self._times(self.number(operands[0].sign), operands[0])
            case "min":
                return self._extreme(operands, better=-1)
            case "max":
                return self._extreme(operands, better=1)
        assert_never(e.kind)

    def _extreme(self, operands: list[_Germ], better: int) -> _Germ:
        best = operands[0]
        for other in operands[1:]:
            if self._plus(other, self._times(self.number(-1), best)).sign == better:
                best = other
        return best

    def _plus(self, x: _Germ, y: _Germ) -> _Germ:
        if x.exact and y.exact:
            (a, b), (c, d) = x.exact, y.exact
            return self.quotient(a * d + c * b, b * d)
        if not x.sign or not y.sign:
            return x if x.sign else y
        order = max(x.order, y.order)
        return _Germ(order, sum((g.coefficient for g in (x, y) if g.order == order), arb(0)))

    def _times(self, x: _Germ, y: _Germ) -> _Germ:
        if x.exact and y.exact:
            return self.quotient(x.exact[0] * y.exact[0], x.exact[1] * y.exact[1])
        if not x.sign or not y.sign:
            return self.number(0)
        return _Germ(x.order + y.order, x.coefficient * y.coefficient)

    def _power(self, x: _Germ, k: Fraction) -> _Germ:
        defined = (x.sign or k >= 0) and (x.sign >= 0 or k.denominator == 1)
        require(defined, "an expression is not defined along the curve")
        if not k or not x.sign:
            return self.number(0 if k else 1)
        if x.exact is None or k.denominator > 1 or abs(k) > 10**6:
            sign = x.sign if k.numerator % 2 else 1
            return _Germ(x.order * k, sign * abs(x.coefficient) ** to_fmpq(k))
        if k < 0:
            return self._power(self.quotient(*x.exact[::-1]), -k)
        half = self._power(x, Fraction(k // 2))
        return self._times(self._times(half, half), x if k % 2 else self.number(1))
