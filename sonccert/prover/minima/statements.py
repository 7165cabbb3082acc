"""The relaxations as methods for statements: a goal with room to spare follows from a bound."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from sonccert import shares
from sonccert.algebra.rounding import shorten
from sonccert.deadline import Deadline, OutOfTime, report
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
from sonccert.relaxations.program import proved_bound

# Each with its share of the time left, and the most seconds.
_Plan = Sequence[tuple[Relaxation, float, float]]
_CHEAP: _Plan = [
    (Circuits([0], 2_000), 0.2, 2),
    (Bernstein(200), 0.3, 3),
    (Squares(0, 1), 0.6, 20),
    (Branching(), 0.5, 3),
]
_DEAR: _Plan = [
    (Bernstein(100_000), 0.4, 600),
    (Branching(all_or_nothing=True), 0.1, 600),
    (Squares(1, 600), 0.6, 600),
    (Circuits([1, 2], 20_000), 0.2, 60),
    (Branching(), 0.99, 600),
]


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


def proof_by_bound(sequent: Sequent, deadline: Deadline, plan: _Plan = _CHEAP) -> Proof | None:
    """A goal that seems tight is left to Bernstein's coefficients, which are exact at corners."""
    if (signs := sequent.goal.signs) not in (NONNEGATIVE, POSITIVE):
        return None
    f, resolve = sequent.goal.difference, sequent.definitions.resolve
    problem = LocalProblem(
        sequent.variables, resolve(f), [r.rewritten(resolve) for r in sequent.facts]
    )
    progress, formulations = _Margin(problem, signs == POSITIVE, deadline), Formulations(sequent, f)
    progress.search(shares.LOW_POINTS_OF_A_GOAL.of(deadline), [], others=20)
    for relaxation, share, at_most in plan:
        assert progress.value is not None
        if progress.value < 1e-9 and (
            progress.value < 0 or progress.strict or relaxation != _CHEAP[1][0]
        ):
            continue
        with suppress(OutOfTime):
            for bound in bounds(
                relaxation, formulations, progress, shares.Share(share, at_most).of(deadline)
            ):
                if bound.value < 0 or (progress.strict and not bound.value):
                    continue
                least = shorten(bound.value / 2, 0.9) if progress.strict else Fraction(0)
                if (proof := bound.prove(least, deadline)) and least:
                    return proved_bound(f, least, proof).prove(Fraction(0), deadline)
                if proof:
                    return proof
    return None


def cheap_bounds(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    if proof := proof_by_bound(sequent, deadline):
        yield finished(proof)


def dear_bounds(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    if proof := proof_by_bound(sequent, deadline, _DEAR):
        yield finished(proof)
