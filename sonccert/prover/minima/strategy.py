"""The steps towards a minimum, from cheap to costly, and their shares of the time."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from sonccert.algebra.rounding import decimal_below, simplest_between
from sonccert.deadline import Deadline, report
from sonccert.evidence.minima.checker import check_optimum
from sonccert.evidence.minima.evidence import Optimum, Question, magnitude
from sonccert.kernel.expressions import Expression
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.formulas import relations
from sonccert.kernel.relations import FALSE
from sonccert.kernel.rules import Contradiction, Proof
from sonccert.kernel.sequent import opening
from sonccert.kernel.statement import Statement
from sonccert.points.equations import approximate
from sonccert.points.problem import LocalProblem
from sonccert.prover.minima import relaxing
from sonccert.prover.minima.advice import pointer
from sonccert.prover.minima.answer import best_checked
from sonccert.prover.minima.cases import by_cases
from sonccert.prover.minima.curves import find_curve
from sonccert.prover.minima.incumbent import Incumbent
from sonccert.prover.minima.relaxing import (
    Bernstein,
    Branching,
    Circuits,
    Formulations,
    Relaxation,
    Squares,
    StrictSquares,
)
from sonccert.prover.statements.strategy import find_proof
from sonccert.prover.steps import OUT_OF_TIME, State, Step, run
from sonccert.relaxations.program import Bound, proved_bound

# A value is simple if its denominator is at most this.
_SIMPLE = 2_000


@dataclass(frozen=True)
class MinimumState(State):
    """`bounds` get ever better."""

    question: Question
    formulations: Formulations
    incumbent: Incumbent
    bounds: tuple[Bound, ...] = ()
    curve: tuple[Expression, ...] | None = None
    contradiction: Proof | None = None

    def is_open(self) -> bool:
        return not (self.curve or self.contradiction or self.incumbent.is_closed)

    def has_no_point(self) -> bool:
        return self.is_open() and self.incumbent.lowest is None

    def has_no_exact_point(self) -> bool:
        return self.curve is None and self.incumbent.exact is None

    def excludes_points(self) -> bool:
        """Whether strict constraints may take away a point at which the others are met."""
        problem = self.incumbent.problem
        return self.is_open() and problem.rows > 0 and any(0 not in r.signs for r in problem.given)

    def seems_unbounded(self) -> bool:
        return self.is_open() and self.incumbent.depth < -1e8

    def simple_value(self) -> Fraction | None:
        """A simple fraction that the minimum seems to be, if it is not yet proved."""
        value, bound = self.incumbent.value, self.incumbent.bound
        if value is None or self.curve or self.contradiction:
            return None
        spread = magnitude(value) / 10**9
        simple = simplest_between(value - spread, value + spread / 1000)
        likely = simple.denominator**2 * spread < 1e-3 or simple == value
        return (
            simple
            if likely and simple.denominator <= _SIMPLE and (bound is None or bound < simple)
            else None
        )

    def seems_simple(self) -> bool:
        return self.simple_value() is not None

    def within(self, deadline: Deadline) -> Deadline:
        """A step must leave time for the proof of the best bound."""
        seconds = self.incumbent.expected(self.bounds[-1].seconds) if self.bounds else 0
        return Deadline(min(deadline.end, self.incumbent.end.end - seconds))

    def bounded(self, bound: Bound) -> "MinimumState":
        if self.bounds and bound.value <= self.bounds[-1].value:
            return self
        self.incumbent.raise_bound(bound.value)
        return replace(self, bounds=(*self.bounds, bound))


def _points(others: int, search: MinimumState, deadline: Deadline) -> Iterator[MinimumState]:
    search.incumbent.tell("looking for low points", -math.inf)
    search.incumbent.search(search.within(deadline), [], others, seed=others)
    yield search


def _curve(search: MinimumState, deadline: Deadline) -> Iterator[MinimumState]:
    incumbent, program = search.incumbent, None
    if all(len(r.ends) == 2 for r in incumbent.problem.ranges) and incumbent.depth > -1e4:
        return
    found = filter(None, [incumbent.farthest, incumbent.exact])
    points = [
        [Fraction(approximate(x)) if not isinstance(x, Fraction) else x for x in values]
        for values in (lowest.coordinates(search.question.variables).values() for lowest in found)
    ]
    points.append([r.ends[0] if r.ends else Fraction(0) for r in incumbent.problem.ranges])
    with suppress(OverflowError, Fault, TooLarge):
        program = search.formulations.program("signomials", deadline)
    yield replace(search, curve=find_curve(search.question, points, program, deadline))


def _contradiction(effort: int, search: MinimumState, deadline: Deadline) -> Iterator[MinimumState]:
    report("no feasible point was found: looking for a contradiction")
    if proof := find_proof(
        search.formulations.sequent.showing(FALSE), search.within(deadline), effort
    ):
        yield replace(
            search, contradiction=proof if proof.is_vacuous else proof.preceded(Contradiction())
        )


def _relax(
    relaxation: Relaxation, search: MinimumState, deadline: Deadline
) -> Iterator[MinimumState]:
    incumbent = search.incumbent
    for bound in relaxing.bounds(
        relaxation, search.formulations, incumbent, search.within(deadline)
    ):
        yield (search := search.bounded(bound))
        if incumbent.is_closed and not isinstance(relaxation, Bernstein):
            return


def _statement(
    exactly: bool, effort: int, search: MinimumState, deadline: Deadline
) -> Iterator[MinimumState]:
    """The prover of statements, on the simple value itself or on a bound just below the lowest."""
    question, incumbent = search.question, search.incumbent
    value = search.simple_value()
    if not exactly and incumbent.value is not None:
        slack = incumbent.slack(incumbent.value)
        value = decimal_below(incumbent.value - slack / 2, slack / 4)
    if value is not None:
        incumbent.tell(f"trying to prove the bound {question.sign * value}", -math.inf)
        (sequent,) = opening(question.statement(question.sign * value))
        if proof := find_proof(sequent, search.within(deadline), effort):
            yield search.bounded(proved_bound(search.formulations.f, value, proof))


def _relaxing(
    name: str, relaxation: Relaxation, share: float, at_most: float = math.inf
) -> Step[MinimumState]:
    return Step(name, partial(_relax, relaxation), MinimumState.is_open, share, at_most)


_LOW_POINTS = Step("low points", partial(_points, 40), share=0.25)
_FAR_CURVE = Step("curve", _curve, MinimumState.seems_unbounded, 0.1, at_most=2)
_CURVE = Step("curve", _curve, lambda s: s.is_open() and not s.bounds, 0.1, at_most=2)
_CONTRADICTION = Step(
    "contradiction", partial(_contradiction, 2), MinimumState.has_no_exact_point, 0.1, at_most=3
)
MINIMUM: list[Step[MinimumState]] = [
    _LOW_POINTS,
    _relaxing("as written", relaxing.as_written, 0.1),
    _FAR_CURVE,
    _CONTRADICTION,
    _relaxing("few boxes", Bernstein(30), 0.1, 3),
    _relaxing("circuits", Circuits([0], 2_000), 0.1, 3),
    _relaxing("fewest squares", Squares(0, 0.2), 0.4),
    _relaxing("some boxes", Bernstein(300), 0.2),
    Step("simple value", partial(_statement, True, 2), MinimumState.seems_simple, 0.1, at_most=3),
    Step("strict facts", partial(_relax, StrictSquares(1.5)), MinimumState.excludes_points, 0.3),
    _CURVE,
    _relaxing("some branching", Branching(), 0.05, 2),
    _relaxing("few squares", Squares(0.2, 1.5), 0.4),
    Step("more points", partial(_points, 200), MinimumState.is_open, 0.05, at_most=3),
    _relaxing("more branching", Branching(all_or_nothing=True), 0.15),
    _relaxing("some squares", Squares(1.5, 8), 0.5),
    Step("contradiction", partial(_contradiction, 7), MinimumState.has_no_point, 0.5),
    Step("simple value", partial(_statement, True, 4), MinimumState.seems_simple, 0.2, at_most=5),
    _relaxing("multiples", Circuits([0, 1, 2], 20_000), 0.1),
    Step("statement", partial(_statement, False, 4), MinimumState.is_open, 0.1),
    _relaxing("many boxes", Bernstein(100_000), 0.5),
    _relaxing("many squares", Squares(8, 600), 0.7),
    _relaxing("branching", Branching(), 0.99, 600),
]
BY_CIRCUITS: list[Step[MinimumState]] = [
    _LOW_POINTS,
    _FAR_CURVE,
    _CONTRADICTION,
    _relaxing("circuits", Circuits([0, 1, 2], 50_000), 0.9),
    _CURVE,
]


def optimise(question: Question, tolerance: Fraction, deadline: Deadline) -> Optimum:
    """The best bound and point that are found in time, and that pass the checker."""
    solve = partial(_optimise_case, tolerance)
    if isinstance(question.statement(), Statement):
        return solve(question, None, deadline)
    optimum = by_cases(question, tolerance, solve, deadline)
    try:
        check_optimum(optimum)
    except (Fault, TooLarge) as fault:
        return Optimum(
            question, tolerance, reason=f"The evidence did not pass the checker: {fault}."
        )
    is_open = optimum.finding in ("bounded", "unknown")
    return replace(optimum, reason="In one of the cases a gap stays open." if is_open else None)


def _optimise_case(
    tolerance: Fraction, question: Question, ceiling: Fraction | None, deadline: Deadline
) -> Optimum:
    """The constraints are relations. No bound above the `ceiling` is needed."""
    (sequent,) = opening(question.statement())
    f = question.minimised
    problem = LocalProblem(question.variables, f, relations(*question.given))
    incumbent = Incumbent(problem, tolerance, deadline, question.sign)
    incumbent.set_ceiling(ceiling)
    first = MinimumState(question, Formulations(sequent, f), incumbent)
    steps = BY_CIRCUITS if question.command == "bound" else MINIMUM
    *_, search = first, *run(steps, first, deadline)
    report("checking the evidence")
    claim = Optimum(question, tolerance, proof=search.contradiction, curve=search.curve)
    optimum = best_checked(claim, search.incumbent, search.bounds)
    reasons = filter(None, [_advice(optimum, search), optimum.reason])
    return replace(optimum, reason=" ".join(reasons) or None)


def _advice(optimum: Optimum, search: MinimumState) -> str | None:
    if optimum.finding not in ("bounded", "unknown"):
        return None
    if optimum.question.command == "bound":
        return pointer(optimum.bound, optimum.lowest.value if optimum.lowest else None)
    if search.late or search.incumbent.end.remaining < 2:
        return OUT_OF_TIME
    if all(len(r.ends) == 2 for r in search.incumbent.problem.ranges):
        return "No method closes the gap in the time. Try a larger --time-limit or --tolerance."
    return "No method closes the gap in the time. Try bounds on all variables, or more time."
