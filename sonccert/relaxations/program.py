"""What every relaxation is given, a program and the progress so far, and its result, a bound."""

import math
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from sonccert.algebra import signomials
from sonccert.algebra.signomials import UNIT, Monomial, Power, Signomial
from sonccert.deadline import Deadline
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import ONE, ZERO, Expression, add, constant, power, scaled
from sonccert.kernel.radicals import Number
from sonccert.kernel.relations import NONNEGATIVE, Relation, Signs
from sonccert.kernel.rules import Identity, Lemma, Proof, Step


@dataclass(frozen=True)
class Bound:
    """`prove` gives a proof of f >= γ for a γ that is at most `value`, or None if rounding failed.

    To write that proof and check it takes about `seconds`.
    """

    value: Fraction
    prove: Callable[[Fraction, Deadline], Proof | None]
    seconds: float = 0.0


def proved_bound(f: Expression, value: Fraction, proof: Proof, seconds: float = 0.0) -> Bound:
    """From a proof of f >= value."""

    def prove(gamma: Fraction, deadline: Deadline) -> Proof:
        if gamma == value:
            return proof
        claim = Relation(f, ">=", constant(value))
        total = add([claim.difference, constant(value - gamma)])
        return Proof((Lemma(claim, proof),), Identity(total))

    return Bound(value, prove, seconds)


class Progress:
    """What a relaxation works towards. `offer` may lower all of it while the work goes on.

    A bound of `target` is enough. `value` is the least known value of f, taken at `point`. By `end`
    the proof must be written and checked.
    """

    def __init__(self, end: Deadline, target: Fraction | None = None) -> None:
        self.end, self.target = end, target
        self.value: Fraction | None = target
        self.point: Mapping[str, Number] | None = None
        self._began = time.monotonic(), time.process_time()

    def expected(self, seconds: float) -> float:
        """How long so much work will take, if the machine stays as busy as it has been."""
        wall, work = time.monotonic() - self._began[0], time.process_time() - self._began[1]
        return seconds * max(1, (wall + 0.5) / (work + 0.5))

    def offer(self, point: Mapping[str, float], deadline: Deadline) -> None:
        """A relaxation suggests that f is low near this point."""

    def tell(self, method: str, bound: float) -> None:
        """A relaxation expects to prove this bound."""

    def wants(self, bound: float) -> bool:
        """Whether such a bound would be worth its proof."""
        return bound >= self.enough

    @property
    def enough(self) -> float:
        return math.inf if self.target is None else float(self.target)


@dataclass(frozen=True)
class Constraint:
    """`expression` expands to `terms`, and is evidently nonnegative, or 0 if it is an `equation`.

    An equation that only says what a base stands for has the expression 0. A `strict` constraint
    is evidently positive.
    """

    terms: Signomial
    expression: Expression
    equation: bool = False
    strict: bool = False

    def times(self, other: "Constraint") -> "Constraint":
        factors = [self.expression, other.expression]
        terms = signomials.product(self.terms, other.terms)
        expression = ZERO if ZERO in factors else scaled(1, factors)
        is_equation = self.equation or other.equation
        return Constraint(terms, expression, is_equation, strict=self.strict and other.strict)

    def scaled(self, factor: Fraction) -> "Constraint":
        if factor == 1:
            return self
        expression = ZERO if self.expression == ZERO else scaled(factor, [self.expression])
        return Constraint(signomials.combination([(factor, self.terms)]), expression, self.equation)

    def as_inequalities(self) -> list["Constraint"]:
        """Itself; and for an equation, its negative too."""
        return [self, self.scaled(Fraction(-1))] if self.equation else [self]


TRIVIAL = Constraint(UNIT, ONE, strict=True)


@dataclass(frozen=True)
class Side:
    """A bound on one base. `expression` is the distance from it, and evidently nonnegative."""

    value: Fraction
    expression: Expression


@dataclass(frozen=True)
class SignomialProgram:
    """To minimise f = objective/denominator, in signomials of `bases`: variables, or expressions.

    `multiplier` is evidently positive. But for the two of `excess`, which are evidently 0, it
    expands to the denominator, and f times it to the objective. The `steps` begin every proof.
    `signs` are evident for each base, after its step in `sign_steps` if it has one. `coordinates`
    gives the statement's variables.
    """

    f: Expression
    bases: tuple[Expression, ...]
    signs: tuple[Signs, ...]
    objective: Signomial
    constraints: tuple[Constraint, ...]
    coordinates: Mapping[str, Signomial]
    steps: tuple[Step, ...] = ()
    sign_steps: Mapping[int, Step] = field(default_factory=dict)
    denominator: Signomial = field(default_factory=lambda: UNIT)
    multiplier: Expression = ONE
    excess: tuple[Expression, Expression] = (ZERO, ZERO)

    @cached_property
    def monomials(self) -> list[Monomial]:
        parts = (self.objective, self.denominator, *(c.terms for c in self.constraints))
        return list(dict.fromkeys(monomial for part in parts for monomial in part))

    @cached_property
    def used(self) -> list[int]:
        return sorted(signomials.indices(self.monomials))

    @cached_property
    def sides(self) -> tuple[dict[int, Side], dict[int, Side]]:
        """The best lower and upper bounds that constraints put on single bases."""
        lower: dict[int, Side] = {}
        upper: dict[int, Side] = {}
        for c in self.constraints:
            if (i := bounded_base(c)) is not None:
                slope = c.terms[signomials.single(i)]
                value = -c.terms.get((), Fraction(0)) / slope
                for sign, sides in ((1, lower), (-1, upper)):
                    better = i not in sides or sign * value > sign * sides[i].value
                    if better and (c.equation or sign * slope > 0):
                        sides[i] = Side(value, c.scaled(sign / slope).expression)
        return lower, upper

    def distance(self, index: int, end: int) -> Constraint:
        """The lower side of a base as a constraint, or for the end 1 its upper side."""
        side, sign = self.sides[end][index], -1 if end else 1
        terms = signomials.shifted(signomials.single(index), side.value, sign)
        return Constraint(terms, side.expression)

    def is_nonnegative(self, monomial: Monomial) -> bool:
        return all(self.signs[i] <= NONNEGATIVE or k % 2 == 0 for i, k in monomial)

    def signed(self, monomials: Iterable[Monomial]) -> list[Step]:
        """The steps after which these monomials have the signs that `signs` gives them."""
        needed = {i for monomial in monomials for i, k in monomial if k % 2 or k < 0}
        return [self.sign_steps[i] for i in sorted(needed & self.sign_steps.keys())]

    @cached_property
    def _powers(self) -> dict[tuple[int, Power], Expression]:
        return {}

    def term(self, coefficient: Fraction | int, monomial: Monomial) -> Expression:
        for factor in monomial:
            if factor not in self._powers:
                self._powers[factor] = power(self.bases[factor[0]], factor[1])
        return scaled(coefficient, map(self._powers.__getitem__, monomial))

    def expression(self, p: Mapping[Monomial, Fraction | int]) -> Expression:
        return add(self.term(p[m], m) for m in sorted(p, key=signomials.graded, reverse=True))

    def constraint(self, p: Signomial) -> Constraint:
        """For a p whose terms are evidently nonnegative."""
        return Constraint(p, self.expression(p))

    def monomial(self, monomial: Monomial) -> Constraint:
        return Constraint({monomial: Fraction(1)}, self.term(1, monomial))

    def identity(self, gamma: Fraction, summands: Iterable[Expression]) -> Identity:
        """The ending for f >= γ, from summands that add up to objective - γ·denominator."""
        top, bottom = self.excess
        rest = [top, scaled(-gamma, [bottom]) if gamma and bottom != ZERO else ZERO]
        return Identity(add(e for e in (*summands, *rest) if e != ZERO), self.multiplier)

    def bound(
        self,
        value: Fraction,
        summands: Sequence[Expression],
        steps: Sequence[Step] = (),
        seconds: float = 0.0,
    ) -> Bound:
        """The bound from summands that add up to objective - value·denominator."""

        def prove(gamma: Fraction, deadline: Deadline) -> Proof:
            spare = value - gamma
            ending = self.identity(value, [*summands, self._spare(spare) if spare else ZERO])
            return Proof(tuple(dict.fromkeys((*self.steps, *steps))), ending)

        return Bound(value, prove, seconds)

    def _spare(self, amount: Fraction) -> Expression:
        return constant(amount) if self.multiplier == ONE else scaled(amount, [self.multiplier])

    def values_at(self, point: Mapping[str, Number] | None) -> list[float] | None:
        """The bases at a point of the statement's variables."""
        if point is None:
            return None
        at = Evaluator(point)
        return [float((at.enclosure(base) or (0,))[0]) for base in self.bases]

    def point_from(self, values: Sequence[float]) -> dict[str, float]:
        return {name: signomials.value_at(p, values) for name, p in self.coordinates.items()}


def bounded_base(constraint: Constraint) -> int | None:
    """The base, if the constraint is linear and has no other."""
    match [monomial for monomial in constraint.terms if monomial]:
        case [((i, 1),)]:
            return i
    return None
