"""The relaxations as methods for statements: a goal with room to spare follows from a bound."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from sonccert.algebra.rounding import shorten
from sonccert.deadline import Deadline, report
from sonccert.kernel.relations import NONNEGATIVE, POSITIVE
from sonccert.kernel.rules import Proof
from sonccert.kernel.sequent import Sequent
from sonccert.points.problem import LocalProblem
from sonccert.prover.minima.incumbent import Incumbent
from sonccert.prover.minima.relaxing import (
    Bernstein,
    Branching,
    Circuits,
    Formulations,
    Relaxation,
    Squares,
    bounds,
)
from sonccert.prover.statements.search import Way, finished
from sonccert.prover.steps import State, Step, run
from sonccert.relaxations.program import proved_bound


class _Margin(Incumbent):
    """A bound of 0 is enough, or any positive one if the goal is `strict`."""

    def __init__(self, problem: LocalProblem, strict: bool, end: Deadline) -> None:
        super().__init__(problem, Fraction(1, 10**6), end)
        self.strict = strict
        self.value, self.target = Fraction(2), Fraction(strict)

    def target_for(self, value: Fraction) -> Fraction:
        return shorten(value / 10, 0.5) if self.strict and value > 0 else Fraction(0)

    def wants(self, bound: float) -> bool:
        return bound >= self.enough

    def tell(self, method: str, bound: float) -> None:
        report(f"looking for a proof by {method}")


@dataclass(frozen=True)
class _GoalState(State):
    formulations: Formulations
    margin: _Margin
    proof: Proof | None = None

    def has_room(self) -> bool:
        return self.margin.value is not None and self.margin.value >= 1e-9

    def may_hold(self) -> bool:
        is_tight = self.margin.value is not None and self.margin.value >= 0
        return self.has_room() or (is_tight and not self.margin.strict)


def _low_points(state: _GoalState, deadline: Deadline) -> Iterator[_GoalState]:
    state.margin.search(deadline, [], others=20)
    yield state


def _prove(relaxation: Relaxation, state: _GoalState, deadline: Deadline) -> Iterator[_GoalState]:
    margin, f = state.margin, state.formulations.f
    for bound in bounds(relaxation, state.formulations, margin, deadline):
        if bound.value < 0 or (margin.strict and not bound.value):
            continue
        least = shorten(bound.value / 2, 0.9) if margin.strict else Fraction(0)
        if (proof := bound.prove(least, margin.end)) and least:
            proof = proved_bound(f, least, proof).prove(Fraction(0), margin.end)
        yield replace(state, proof=proof)


def _relaxing(relaxation: Relaxation, share: float, at_most: float) -> Step[_GoalState]:
    return Step("bound", partial(_prove, relaxation), _GoalState.has_room, share, at_most)


_LOW_POINTS = Step("low points", _low_points, share=0.2)
_CHEAP = [
    _LOW_POINTS,
    _relaxing(Circuits([0], 2_000), 0.2, 2),
    # Bernstein's coefficients are exact at corners, so they may prove a goal that is tight.
    replace(_relaxing(Bernstein(200), 0.3, 3), when=_GoalState.may_hold),
    _relaxing(Squares(0, 1), 0.6, 20),
    _relaxing(Branching(), 0.5, 3),
]
_DEAR = [
    _LOW_POINTS,
    _relaxing(Bernstein(100_000), 0.4, 600),
    _relaxing(Branching(all_or_nothing=True), 0.1, 600),
    _relaxing(Squares(1, 600), 0.6, 600),
    _relaxing(Circuits([1, 2], 20_000), 0.2, 60),
    _relaxing(Branching(), 0.99, 600),
]


def proof_by_bound(
    sequent: Sequent, deadline: Deadline, steps: Sequence[Step[_GoalState]] = _CHEAP
) -> Proof | None:
    if (signs := sequent.goal.signs) not in (NONNEGATIVE, POSITIVE):
        return None
    f, resolve = sequent.goal.difference, sequent.definitions.resolve
    problem = LocalProblem(
        sequent.variables, resolve(f), [r.rewritten(resolve) for r in sequent.facts]
    )
    first = _GoalState(Formulations(sequent, f), _Margin(problem, signs == POSITIVE, deadline))
    return next((state.proof for state in run(steps, first, deadline) if state.proof), None)


def cheap_bounds(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    if proof := proof_by_bound(sequent, deadline):
        yield finished(proof)


def dear_bounds(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    if proof := proof_by_bound(sequent, deadline, _DEAR):
        yield finished(proof)
