"""The search through the cases of one goal.

Each turn looks for a point that meets the relations on the trail. If there is one, it refutes the
claim or shows which formula to split next. If there is none, a proof of that closes the case.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from sonccert.deadline import Deadline, OutOfTime
from sonccert.kernel.counterexamples import check_counterexample, evaluator, truth_at
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.formulas import Formula, relations
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.kernel.radicals import Number
from sonccert.kernel.relations import FALSE, NULL, Relation
from sonccert.kernel.rules import Identity, Lemma, Proof
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.statement import Claim
from sonccert.kernel.workspace import Workspace
from sonccert.prover.logic.conjunctions import (
    Group,
    PointFinder,
    Values,
    groups,
    joined,
    largest_inequality,
)
from sonccert.prover.logic.cores import Exclusion, as_leaf
from sonccert.prover.logic.leaves import LeafProver
from sonccert.prover.logic.linear import linear_core
from sonccert.prover.logic.pieces import Unfolded, unfold
from sonccert.prover.logic.refutations import Gap, Leaf, Refutation
from sonccert.prover.logic.trail import Trail
from sonccert.prover.logic.writing import write

Point = tuple[Number, ...] | IsolatedPoint
# The shares of the time for a point, for the proof of a case that could still be split, and for
# that of one which cannot.
_POINT_SHARE, _EARLY_SHARE, _LAST_SHARE = 0.4, 0.2, 0.9
_NARROWING_SHARE, _FEW_RELATIONS = 0.05, 12


@dataclass(frozen=True)
class Effort:
    """How hard each case is tried: the effort of its proof, and whether its point is sought far."""

    proofs: int
    thorough: bool = False
    # A run ends once it has closed so many cases by proofs.
    most_leaves: float = math.inf


class _Attempt(NamedTuple):
    """To prove from the rest of the group that `denied` fails; with None, that 0 > 0."""

    group: Group
    denied: Relation | None


class CaseSearch:
    """It ends with a `proof` of the sequent, or a `point` that refutes the claim.

    `lemmas` has proofs of relations from the sequent. Those that are used open the proof.
    """

    def __init__(
        self, claim: Claim, goal: Formula, sequent: Sequent, lemmas: Sequence[Lemma] = ()
    ) -> None:
        self.claim, self.goal, self.sequent = claim, goal, sequent
        self._lemmas = {step.claim: step for step in lemmas if isinstance(step.claim, Relation)}
        self.leaves = 0
        self.proof: Proof | None = None
        self.point: Point | None = None
        self.is_late = False
        self._asked = {r for atom in relations(goal) for r in (atom, atom.negated)}
        self._points, self._prover = PointFinder(claim.variables), LeafProver(claim.variables)
        self._workspace = Workspace()
        self._trail = Trail((), (), ())

    def run(self, effort: Effort, deadline: Deadline) -> None:
        """Go through the cases once. What an earlier run has proved is kept."""
        sequent = self.sequent
        denial = [] if sequent.goal == FALSE else [sequent.goal.negated]
        learnt = [refutation for refutation in self._trail.learnt if refutation.is_complete]
        assumed = [*self._lemmas, *denial]
        trail = self._trail = Trail(sequent.facts, assumed, sequent.formulas, learnt)
        answer = self._stated_contradiction()
        while answer is None and self.point is None and self.leaves < effort.most_leaves:
            deadline.check()
            if conflict := trail.propagate() or self._examine(effort, deadline):
                self.leaves += isinstance(conflict, Leaf)
                answer = trail.learn(conflict)
        if answer is not None and answer.is_complete:
            used = [lemma for claim, lemma in self._lemmas.items() if claim in answer.literals]
            self.proof = write(sequent.after(*used), answer).preceded(*used)

    def _stated_contradiction(self) -> Refutation | None:
        trail = self._trail
        for fact in self.sequent.facts:
            if fact in trail.false:
                literals = frozenset([fact.negated]) - trail.facts
                return Leaf(literals, (fact,), fact, Proof((), Identity(fact.difference)))
        return None

    def _examine(self, effort: Effort, deadline: Deadline) -> Refutation | None:
        """Close the present case, split it, or find that it has a counterexample."""
        trail = self._trail
        unfolded = unfold(self.claim.variables, list(trail.true), self._workspace)
        questions = [r for r in unfolded.questions if r not in trail.true and r not in trail.false]
        now = trail.valuation()
        unsettled = [f for f in self.sequent.formulas if now.value(f) is None]
        is_last = not questions and not unsettled
        if leaf := self._degenerate(unfolded, effort, deadline):
            return leaf
        parts: list[Values] = []
        stuck: list[Group] = []
        for group in groups(unfolded.plain.values()):
            outcome = self._settle(unfolded, group, effort, is_last, deadline)
            if isinstance(outcome, Leaf):
                return outcome
            if outcome is None:
                stuck.append(group)
            else:
                parts.append(outcome)
        point = joined(self.claim.variables, parts)
        if point is not None and not stuck and self._refutes(point):
            self.point = point
        elif questions:
            trail.suppose(questions[0])
        elif unsettled:
            at = partial(self._truth, point)
            formula = next((f for f in unsettled if not at(f)), unsettled[0])
            trail.suppose(now.helpful(formula, True, at))
        elif stuck:
            literals = (r for r, plain in unfolded.plain.items() if plain in stuck[0])
            return Gap(frozenset(trail.true if unfolded.steps else literals) - trail.facts)
        else:
            return Gap(frozenset(trail.true) - trail.facts)
        return None

    def _degenerate(self, unfolded: Unfolded, effort: Effort, deadline: Deadline) -> Leaf | None:
        """Mostly the hypotheses alone keep a denominator from 0. That is a lemma, and no case."""
        if not unfolded.steps or not self._trail.level:
            return None
        kept = [r for r, plain in unfolded.plain.items() if r == plain and r not in self._asked]
        for group in groups(kept):
            outcome = self._settle(unfolded, group, effort, False, deadline)
            if isinstance(outcome, Leaf):
                return outcome
        return None

    def _settle(
        self, unfolded: Unfolded, group: Group, effort: Effort, is_last: bool, deadline: Deadline
    ) -> Values | Leaf | None:
        """A point of the group, or the proof that it has none."""
        if (values := self._points.at_hand(group)) is not None:
            return values
        attempts = self._attempts(unfolded, group)
        cheap = attempts
        if core := linear_core(group):
            cheap = [*self._attempts(unfolded, core), _Attempt(core, None)]
        if leaf := self._refute(unfolded, cheap, 0, deadline):
            return leaf
        with turn(deadline, _POINT_SHARE) as search:
            values = self._points.find(group, effort.thorough and is_last, search.deadline)
            if values is not None:
                return values
        # The few hypotheses of a goal are mostly all needed, and a script's assertions mostly not.
        needs_all = len(group) <= _FEW_RELATIONS and bool(self._asked_in(unfolded, group))
        if not needs_all or effort.proofs > 1:
            with turn(deadline, _NARROWING_SHARE if needs_all else _POINT_SHARE) as search:
                part = self._points.narrow(group, search.deadline)
                if not isinstance(part, tuple):
                    return part
                if len(part) < len(group):
                    fewer = self._attempts(unfolded, part)
                    attempts = [*attempts, *fewer] if needs_all else [*fewer, *attempts[:1]]
        with turn(deadline, _LAST_SHARE if is_last else _EARLY_SHARE) as search:
            if leaf := self._refute(unfolded, attempts, effort.proofs, search.deadline):
                return leaf
        self.is_late |= search.late or not search.deadline.remaining
        return None

    def _truth(self, point: Point | None, formula: Formula) -> bool | None:
        try:
            return (
                None if point is None else truth_at(evaluator(self.claim.variables, point), formula)
            )
        except (Fault, TooLarge, OverflowError):
            return None

    def _refutes(self, point: Point) -> bool:
        try:
            check_counterexample(self.claim, point)
        except (Fault, TooLarge):
            return False
        return True

    def _refute(
        self, unfolded: Unfolded, attempts: list[_Attempt], effort: int, deadline: Deadline
    ) -> Leaf | None:
        for place, (group, denied) in enumerate(attempts, 1):
            facts = tuple(r for r in group if r != denied)
            goal = FALSE if denied is None else denied.negated
            with turn(deadline, 1 if place == len(attempts) else 0.7) as search:
                if proof := self._prover.prove(facts, goal, effort, search.deadline):
                    exclusion = Exclusion(group, denied, proof)
                    return as_leaf(exclusion, unfolded, self._trail.facts, self._prover.holds)
        return None

    def _asked_in(self, unfolded: Unfolded, group: Group) -> list[Relation]:
        """The relations that come from the goal, the latest first."""
        pairs = reversed(unfolded.plain.items())
        return [plain for typed, plain in pairs if typed in self._asked and plain in group]

    def _attempts(self, unfolded: Unfolded, group: Group) -> list[_Attempt]:
        """Deny in turn what was asked, or else the latest relation and the largest."""
        asked = self._asked_in(unfolded, group)
        if asked and all(r.signs != NULL for r in asked):
            return [_Attempt(group, denied) for denied in asked[:3]]
        typed = [r for r, plain in unfolded.plain.items() if plain in group]
        latest = [unfolded.plain[r] for r in typed[-1:] if r not in self._trail.facts]
        choices = dict.fromkeys([*asked[:2], *latest, largest_inequality(group), None])
        return [_Attempt(group, denied) for denied in choices]


@dataclass
class _Turn:
    deadline: Deadline
    late: bool = False


@contextmanager
def turn(deadline: Deadline, share: float) -> Iterator[_Turn]:
    own = _Turn(deadline.share(share))
    try:
        yield own
    except OutOfTime:
        own.late = True
