"""What a claim says about the unknowns at a point, along a curve, or under a functional."""

from collections.abc import Iterator
from fractions import Fraction
from typing import assert_never

from flint import fmpq_poly

from sonccert.algebra.affine import AffineSpace
from sonccert.evidence.minima.evidence import PARAMETER
from sonccert.evidence.unknowns.cones import functional_form
from sonccert.evidence.unknowns.evidence import AlongCurve, AtPoint, Consequence, Functional
from sonccert.evidence.unknowns.family import Clause, Family
from sonccert.kernel.counterexamples import truth_at
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expansion import expander
from sonccert.kernel.expressions import ZERO, Expression, constant, from_number, rewriter, variable
from sonccert.kernel.faults import Budget, Fault, require
from sonccert.kernel.formulas import Formula, truth
from sonccert.kernel.radicals import Number
from sonccert.kernel.rationals import to_fraction
from sonccert.kernel.relations import Relation

# An affine function of the unknowns: their coefficients and last the constant, all in numbers.
ExactForm = tuple[Expression, ...]
_MAX_DEGREE = 10_000


def form_of(family: Family, consequence: Consequence, known: AffineSpace) -> ExactForm:
    """It is nonnegative at each solution, if all lie in `known`; for an equation it is 0 there."""
    require(0 <= consequence.clause < len(family.clauses), "a consequence belongs to no claim")
    clause = family.clauses[consequence.clause]
    match consequence:
        case AtPoint(_, point):
            return form_at(clause, point)
        case AlongCurve(_, curve):
            return _leading_form(forms_along(clause, curve), known)
        case Functional():
            return tuple(map(constant, functional_form(clause, family.cone, consequence)))
    assert_never(consequence)


def form_at(clause: Clause, point: tuple[Number, ...]) -> ExactForm:
    require(len(point) == len(clause.variables), "a point needs one value for each variable")
    at = Evaluator(dict(zip(clause.variables, point, strict=True)))
    require(all(truth_at(at, fact) for fact in clause.given), "a hypothesis fails at a point")
    put_in = rewriter(
        dict(zip(map(variable, clause.variables), map(from_number, point), strict=True))
    )

    def exactly(e: Expression) -> Expression:
        return put_in(e) if (value := at.value(e)) is None else from_number(value)

    return tuple(map(exactly, clause.coefficients))


def _leading_form(forms: list[list[Fraction]], known: AffineSpace) -> ExactForm:
    """The first that is not known to be 0."""
    leading = next((form for form in forms if any(known.restricted(form))), None)
    return (ZERO,) * (known.size + 1) if leading is None else tuple(map(constant, leading))


def forms_along(clause: Clause, curve: tuple[Expression, ...]) -> list[list[Fraction]]:
    """The coefficient of each power of t in the goal over a common denominator, highest first."""
    require(
        len(curve) == len(clause.variables) and all(e.variables <= {PARAMETER} for e in curve),
        f"a curve needs an expression in {PARAMETER} for each variable",
    )
    along = _Curve(dict(zip(map(variable, clause.variables), curve, strict=True)))
    require(all(map(along.meets, clause.given)), "a hypothesis fails along a curve")
    quotients = list(map(along.quotient, clause.coefficients))
    common = fmpq_poly([1])
    for _, bottom in quotients:
        common *= bottom // bottom.gcd(common)
    tops = [top * (common // bottom) for top, bottom in quotients]
    return list(_by_power(tops))


def _by_power(polynomials: list[fmpq_poly]) -> Iterator[list[Fraction]]:
    for k in range(max(p.degree() for p in polynomials), -1, -1):
        if any(column := [p[k] for p in polynomials]):
            yield list(map(to_fraction, column))


class _Curve:
    """Expressions as quotients of polynomials in t."""

    def __init__(self, coordinates: dict[Expression, Expression]) -> None:
        self.put_in = rewriter(coordinates)
        self.ring = expander([PARAMETER], (), Budget("following a curve", 20_000_000).spend)
        for e in coordinates.values():
            self._in_parameter(e)

    def quotient(self, e: Expression) -> tuple[fmpq_poly, fmpq_poly]:
        """The denominator's leading coefficient is 1."""
        return self._in_parameter(self.put_in(e))

    def _in_parameter(self, e: Expression) -> tuple[fmpq_poly, fmpq_poly]:
        require(e.is_rational, "along a curve, a claim must be a quotient of polynomials")
        try:
            top, bottom = self.ring.fraction(e)
        except ZeroDivisionError:
            raise Fault("a denominator is 0 along a curve") from None
        require(
            max(top.total_degree(), bottom.total_degree()) <= _MAX_DEGREE, "a curve is too steep"
        )
        dense = [fmpq_poly([p[k,] for k in range(p.total_degree() + 1)]) for p in (top, bottom)]
        lead = dense[1][dense[1].degree()]
        return dense[0] / lead, dense[1] / lead

    def meets(self, formula: Formula) -> bool | None:
        """Whether it holds for all large t."""

        def known(part: Formula) -> bool | None:
            if not isinstance(part, Relation):
                return None
            top = self.quotient(part.difference)[0]
            return (0 if top.is_zero() else 1 if top[top.degree()] > 0 else -1) in part.signs

        return truth(formula, known)
