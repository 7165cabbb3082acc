"""What is claimed about a minimum or a maximum. Data only: `checker` gives it force."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from sonccert.kernel.expressions import Expression, constant, negative
from sonccert.kernel.formulas import Formula
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.kernel.radicals import Number
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Proof, Status
from sonccert.kernel.statement import Claim, make_claim

Verb = Literal["minimize", "maximize", "bound"]
Finding = Literal["optimal", "numerical", "bounded", "infeasible", "unbounded", "unknown"]
PARAMETER = "t"


def magnitude(value: Fraction) -> Fraction:
    """What a tolerance is relative to."""
    return max(Fraction(1), abs(value))


@dataclass(frozen=True)
class Question:
    """The points in question meet `given`, and there it and the objective are defined."""

    command: Verb
    variables: tuple[str, ...]
    objective: Expression
    given: tuple[Formula, ...] = ()

    @property
    def sign(self) -> int:
        return -1 if self.command == "maximize" else 1

    @property
    def minimised(self) -> Expression:
        return self.objective if self.sign > 0 else negative(self.objective)

    def goal(self, bound: Fraction) -> Relation:
        """That the objective does not pass the bound."""
        return Relation(self.objective, ">=" if self.sign > 0 else "<=", constant(bound))

    def statement(self, bound: Fraction | None = None) -> Claim:
        """The goal under the constraints; for the bound 0 if there is none."""
        return make_claim(self.variables, [self.goal(bound or Fraction(0))], self.given)


@dataclass(frozen=True)
class Lowest:
    """The best point found. The objective there is `value`, or a little better if it is irrational.

    A point that is not `exact` meets the constraints only up to rounding, and is no evidence.
    """

    point: tuple[Number, ...] | IsolatedPoint
    value: Fraction
    exact: bool = True

    def coordinates(self, variables: Sequence[str]) -> dict[str, Number]:
        """Of an isolated point, those of its centre."""
        if isinstance(self.point, IsolatedPoint):
            return {name: self.point.centre[name] for name in variables}
        return dict(zip(variables, self.point, strict=True))


@dataclass(frozen=True)
class Optimum:
    """`proof` shows the question's statement for `bound`; with no bound, that no point is feasible.

    `curve` has an expression in t for each variable. For all large t its point is feasible, and the
    objective there passes every bound. `reason` and `notes` are no evidence.
    """

    question: Question
    tolerance: Fraction
    bound: Fraction | None = None
    proof: Proof | None = None
    lowest: Lowest | None = None
    curve: tuple[Expression, ...] | None = None
    reason: str | None = None
    notes: tuple[str, ...] = ()

    @property
    def gap(self) -> Fraction | None:
        if self.bound is None or self.lowest is None:
            return None
        return max(self.question.sign * (self.lowest.value - self.bound), Fraction(0))

    @property
    def finding(self) -> Finding:
        """Optimal is a gap within the tolerance, and numerical the same from an inexact point."""
        if self.curve is not None:
            return "unbounded"
        if self.bound is None:
            return "unknown" if self.proof is None else "infeasible"
        lowest, gap = self.lowest, self.gap
        if lowest is None or gap is None or gap > self.tolerance * magnitude(lowest.value):
            return "bounded"
        return "optimal" if lowest.exact else "numerical"

    @property
    def status(self) -> Status:
        """Disproved means that there is no optimum."""
        if self.finding in ("infeasible", "unbounded"):
            return "disproved"
        return "undecided" if self.bound is None else "proved"
