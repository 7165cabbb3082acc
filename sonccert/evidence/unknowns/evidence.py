"""What is claimed about a family. Data only: `checker` gives it force."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal

from sonccert.evidence.minima.evidence import magnitude
from sonccert.evidence.unknowns.family import Family
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import Expression
from sonccert.kernel.polynomial import Exponent
from sonccert.kernel.radicals import Number
from sonccert.kernel.rules import Proof, Status

Finding = Literal["optimal", "feasible", "infeasible", "unbounded", "unknown"]
# For each claim, a proof of each of its goals.
Proofs = tuple[tuple[Proof, ...], ...]


@dataclass(frozen=True)
class Solution:
    """A value for each unknown, and the proofs of the claims with the values put in."""

    values: tuple[Number, ...]
    proofs: Proofs


@dataclass(frozen=True)
class Escape:
    """Values that are polynomials in a `parameter`, along which the objective passes every bound.

    The proofs show the claims and then the constraints, for every parameter that is not negative.
    """

    parameter: str
    values: tuple[Expression, ...]
    proofs: Proofs


@dataclass(frozen=True)
class AtPoint:
    """The goal of a clause, at a point that meets its hypotheses."""

    clause: int
    point: tuple[Number, ...]


@dataclass(frozen=True)
class AlongCurve:
    """The leading coefficient of a clause's goal, along a curve, as its parameter t grows.

    For all large t the curve meets the hypotheses. Coefficients known to be 0 are passed over.
    """

    clause: int
    curve: tuple[Expression, ...]


@dataclass(frozen=True)
class Functional:
    """A linear functional of a clause's polynomial that is nonnegative on the family's cone.

    `values` are those on monomials. For SONC, `points` show it for each inner term's circuits.
    """

    clause: int
    values: Mapping[Exponent, Fraction]
    points: Mapping[Exponent, tuple[Fraction, ...]] = field(default_factory=dict)


# Each is an affine function of the unknowns that is nonnegative for every solution.
Consequence = AtPoint | AlongCurve | Functional
# Consequences, each with its weight: an expression in numbers.
Combination = tuple[tuple[Consequence, Expression], ...]


@dataclass(frozen=True)
class OtherSide:
    """Why no solution is better than a bound, or why there is none.

    Each combination in `forcing` adds up to 0, so each of its consequences is 0, as is known from
    then on. The `last` adds up to the objective's distance from the bound, or less; with no bound,
    to a contradiction.
    """

    last: Combination
    forcing: tuple[Combination, ...] = ()

    @property
    def consequences(self) -> list[Consequence]:
        return [c for combination in (*self.forcing, self.last) for c, _ in combination]

    @property
    def needs_cone(self) -> bool:
        return any(isinstance(consequence, Functional) for consequence in self.consequences)


@dataclass(frozen=True)
class FamilyAnswer:
    """`solution` has rational values. `other_side` shows `bound`; with none, that none exists.

    Where the optimum is a radical, `exact` takes it, and the other side shows that too. `reason`
    and `notes` are no evidence.
    """

    family: Family
    tolerance: Fraction
    solution: Solution | None = None
    bound: Fraction | None = None
    other_side: OtherSide | None = None
    exact: Solution | None = None
    escape: Escape | None = None
    reason: str | None = None
    notes: tuple[str, ...] = ()

    @cached_property
    def value(self) -> Fraction | None:
        """The objective at the solution."""
        value = self._objective_at(self.solution)
        return value if isinstance(value, Fraction) else None

    @cached_property
    def optimum(self) -> Number | None:
        """The best value of the objective, if it is known exactly."""
        return self.value if self.gap == 0 else self._objective_at(self.exact)

    def _objective_at(self, solution: Solution | None) -> Number | None:
        if solution is None or self.family.sense is None:
            return None
        at = Evaluator(dict(zip(self.family.unknowns, solution.values, strict=True)))
        return at.value(self.family.objective)

    @property
    def gap(self) -> Fraction | None:
        if self.value is None or self.bound is None:
            return None
        return self.family.sign * (self.value - self.bound)

    @property
    def finding(self) -> Finding:
        """Optimal is a gap within the tolerance."""
        if self.escape is not None:
            return "unbounded"
        if self.solution is None:
            return "infeasible" if self.other_side and self.bound is None else "unknown"
        if self.value is None or self.gap is None:
            return "feasible"
        return "optimal" if self.gap <= self.tolerance * magnitude(self.value) else "feasible"

    @property
    def status(self) -> Status:
        """Disproved means that what was asked for does not exist."""
        if self.finding in ("infeasible", "unbounded"):
            return "disproved"
        return "undecided" if self.solution is None else "proved"
