"""Proofs by contradiction: of the facts alone, or of the facts with the goal's negation."""

from collections.abc import Iterator

from sonccert.deadline import Deadline
from sonccert.kernel.relations import FALSE
from sonccert.kernel.rules import Contradiction
from sonccert.kernel.sequent import Sequent
from sonccert.prover.statements.sampling import Samples
from sonccert.prover.statements.search import Way, reduced

# Powers of a larger goal would make programs that are too large to solve.
_SMALL_GOAL = 25


def no_point(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """If no point is found that meets the facts, there may be none."""
    if sequent.goal != FALSE and sequent.facts and not Samples(sequent, deadline).exist():
        yield reduced([Contradiction()], sequent.after(Contradiction()))


def suppose_not(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """The negated goal can then be multiplied by itself and by the facts."""
    if sequent.goal != FALSE and sequent.facts and sequent.goal.difference.size <= _SMALL_GOAL:
        step = Contradiction(suppose=True)
        yield reduced([step], sequent.after(step), effort_used=1)
