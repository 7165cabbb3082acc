"""A polynomial objective by itself, in logarithms: there no point is too far out to be found."""

from collections.abc import Iterator
from contextlib import suppress

from sonccert.deadline import Deadline
from sonccert.evidence.polynomials.certificate import Point
from sonccert.kernel.circuits import Domain
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expansion import expander
from sonccert.kernel.expressions import Expression
from sonccert.kernel.faults import Budget, TooLarge
from sonccert.kernel.polynomial import Polynomial
from sonccert.kernel.rationals import to_fraction
from sonccert.points.problem import LocalProblem
from sonccert.points.rational import negative_point


def far_points(problem: LocalProblem, deadline: Deadline) -> Iterator[Point]:
    """A point at which the objective is negative, if one happens to meet the hypotheses."""
    if problem.equations or (f := _as_polynomial(problem.objective, problem.variables)) is None:
        return

    def is_feasible(point: Point) -> bool:
        at = Evaluator(dict(zip(problem.variables, point, strict=True)))
        with suppress(OverflowError):
            return all(map(at.holds, problem.facts))
        return False

    domain: Domain = "real" if (problem.low < 0).any() else "nonnegative"
    if found := negative_point(f, domain, None, deadline, allowed=is_feasible, polish=False):
        yield found.point


def _as_polynomial(e: Expression, variables: tuple[str, ...]) -> Polynomial | None:
    """None also if it is long to multiply out."""
    if not variables or not e.is_rational:
        return None
    with suppress(TooLarge, ZeroDivisionError):
        top, bottom = expander(variables, (), Budget("expanding the goal", 300_000).spend).fraction(
            e
        )
        if bottom.is_constant():
            terms = (top / bottom).terms()
            return Polynomial(variables, {tuple(map(int, k)): to_fraction(c) for k, c in terms})
    return None
