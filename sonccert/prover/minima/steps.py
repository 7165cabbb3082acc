"""What is known of a minimum so far, and the steps that add to it."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from sonccert.algebra.rounding import decimal_below, simplest_between
from sonccert.deadline import Deadline, report
from sonccert.evidence.minima.evidence import Question, magnitude
from sonccert.kernel.expressions import Expression
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.formulas import relations
from sonccert.kernel.relations import FALSE
from sonccert.kernel.rules import Proof
from sonccert.points.equations import approximate
from sonccert.prover.minima import relaxing
from sonccert.prover.minima.curves import find_curve
from sonccert.prover.minima.incumbent import Incumbent
from sonccert.prover.minima.relaxing import Bernstein, Formulations, Relaxation
from sonccert.prover.statements.strategy import find_proof
from sonccert.prover.steps import State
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

    def has_rough_point(self) -> bool:
        lowest = self.incumbent.lowest
        return self.incumbent.is_closed and lowest is not None and not lowest.exact

    def excludes_points(self) -> bool:
        """Whether strict constraints may take away a point at which the others are met."""
        is_strict = any(0 not in r.signs for r in relations(*self.question.given))
        return self.is_open() and is_strict and self.incumbent.problem.rows > 0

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


def low_points(others: int, state: MinimumState, deadline: Deadline) -> Iterator[MinimumState]:
    state.incumbent.tell("looking for low points", -math.inf)
    state.incumbent.search(state.within(deadline), [], others, seed=others)
    yield state


def feasible_point(state: MinimumState, deadline: Deadline) -> Iterator[MinimumState]:
    """The time for low points may have run out before the lowest was shown to be feasible."""
    incumbent = state.incumbent
    start = [approximate(x) for x in (incumbent.point or {}).values()]
    incumbent.search(state.within(deadline), [start], others=0)
    yield state


def falling_curve(state: MinimumState, deadline: Deadline) -> Iterator[MinimumState]:
    incumbent, program = state.incumbent, None
    if all(len(r.ends) == 2 for r in incumbent.problem.ranges) and incumbent.depth > -1e4:
        return
    found = filter(None, [incumbent.farthest, incumbent.exact])
    points = [
        [Fraction(approximate(x)) if not isinstance(x, Fraction) else x for x in values]
        for values in (lowest.coordinates(state.question.variables).values() for lowest in found)
    ]
    points.append([r.ends[0] if r.ends else Fraction(0) for r in incumbent.problem.ranges])
    with suppress(OverflowError, Fault, TooLarge):
        program = state.formulations.program("signomials", deadline)
    yield replace(state, curve=find_curve(state.question, points, program, deadline))


def contradiction(effort: int, state: MinimumState, deadline: Deadline) -> Iterator[MinimumState]:
    report("no feasible point was found: looking for a contradiction")
    sequent = state.formulations.sequent.showing(FALSE)
    if proof := find_proof(sequent, state.within(deadline), effort):
        yield replace(state, contradiction=proof)


def relax(
    relaxation: Relaxation, state: MinimumState, deadline: Deadline
) -> Iterator[MinimumState]:
    incumbent = state.incumbent
    for bound in relaxing.bounds(relaxation, state.formulations, incumbent, state.within(deadline)):
        yield (state := state.bounded(bound))
        if incumbent.is_closed and not isinstance(relaxation, Bernstein):
            return


def bound_as_statement(
    state: MinimumState, deadline: Deadline, *, exactly: bool, effort: int
) -> Iterator[MinimumState]:
    """The prover of statements, on the simple value itself or on a bound just below the lowest."""
    question, incumbent = state.question, state.incumbent
    value = state.simple_value()
    if not exactly and incumbent.value is not None:
        slack = incumbent.slack(incumbent.value)
        value = decimal_below(incumbent.value - slack / 2, slack / 4)
    if value is not None:
        incumbent.tell(f"trying to prove the bound {question.sign * value}", -math.inf)
        sequent = state.formulations.sequent.showing(question.goal(question.sign * value))
        if proof := find_proof(sequent, state.within(deadline), effort):
            yield state.bounded(proved_bound(state.formulations.f, value, proof))
