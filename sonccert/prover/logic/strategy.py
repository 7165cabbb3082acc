"""Rounds through all the cases of a claim, each with more effort than the last."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from sonccert.deadline import Deadline, report
from sonccert.kernel.faults import TooLarge
from sonccert.kernel.rules import Verdict
from sonccert.kernel.sequent import opening
from sonccert.kernel.statement import Claim
from sonccert.prover.logic.cases import CaseSearch
from sonccert.prover.logic.decider import Effort
from sonccert.prover.logic.summaries import summaries
from sonccert.prover.statements.strategy import MOST_EFFORT, first_checked
from sonccert.prover.steps import OUT_OF_TIME, State, Step, run


@dataclass(frozen=True)
class GoalSearches(State):
    """One search for each goal of a claim."""

    searches: list[CaseSearch]

    def is_open(self) -> bool:
        has_point = any(search.point is not None for search in self.searches)
        return not has_point and not all(search.proof for search in self.searches)

    def has_many_cases(self) -> bool:
        return self.is_open() and any(s.leaves >= _FEW.most_leaves for s in self.searches)


def _round(effort: Effort, goals: GoalSearches, deadline: Deadline) -> Iterator[GoalSearches]:
    report("going through the cases")
    for search in goals.searches:
        if goals.is_open() and search.proof is None:
            search.run(effort, deadline)
    yield goals


def _with_summaries(goals: GoalSearches, deadline: Deadline) -> Iterator[GoalSearches]:
    for search in goals.searches:
        if search.proof or search.leaves < _FEW.most_leaves:
            continue
        if lemmas := list(summaries(search.sequent, deadline)):
            helped = CaseSearch(search.claim, search.goal, search.sequent, lemmas)
            helped.run(_FEW, deadline)
            search.proof, search.point = helped.proof, helped.point
    yield goals


_FEW = Effort(1, most_leaves=8)
ROUNDS: list[Step[GoalSearches]] = [
    Step("a few cases", partial(_round, _FEW), share=0.5),
    Step("summaries", _with_summaries, GoalSearches.has_many_cases, 0.5),
    Step("cheapest cases", partial(_round, Effort(1)), GoalSearches.has_many_cases, 0.5),
    Step("cheap cases", partial(_round, Effort(2)), GoalSearches.is_open, 0.5),
    Step("all cases", partial(_round, Effort(MOST_EFFORT, True)), GoalSearches.is_open, 0.95),
]


def settle(claim: Claim, deadline: Deadline) -> Verdict:
    """A proof or a counterexample that has passed the checker, or why there is neither."""
    searches = list(map(partial(CaseSearch, claim), claim.goals, opening(claim)))
    try:
        *_, last = run(ROUNDS, GoalSearches(searches), deadline)
    except TooLarge as cause:
        return Verdict(claim, reason=f"The claim is too large to search: {cause}.")
    for search in searches:
        if search.point is not None:
            return Verdict(claim, "disproved", counterexample=search.point)
    if last.is_open():
        neither = "In one of its cases, neither a proof nor a counterexample was found."
        is_late = last.late or any(search.decider.is_late for search in searches)
        return Verdict(claim, reason=OUT_OF_TIME if is_late else neither)
    return first_checked(claim, tuple(search.proof for search in searches if search.proof))
