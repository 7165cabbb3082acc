"""The search through the cases of one goal.

Each turn looks for a point that meets the relations on the trail. If there is one, it refutes the
claim or shows which formula to split next. If there is none, a proof of that closes the case.
"""

from collections.abc import Sequence
from functools import partial

from sonccert.deadline import Deadline
from sonccert.kernel.counterexamples import check_counterexample, evaluator, truth_at
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.formulas import Formula, relations
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.kernel.radicals import Number
from sonccert.kernel.relations import FALSE, Relation
from sonccert.kernel.rules import Identity, Lemma, Proof
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.statement import Claim
from sonccert.kernel.workspace import Workspace
from sonccert.prover.logic.conjunctions import Group, Values, groups, joined
from sonccert.prover.logic.decider import Decider, Effort
from sonccert.prover.logic.pieces import Unfolded, unfold
from sonccert.prover.logic.refutations import Gap, Leaf, Refutation
from sonccert.prover.logic.trail import Trail
from sonccert.prover.logic.writing import write

Point = tuple[Number, ...] | IsolatedPoint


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
        self._asked = {r for atom in relations(goal) for r in (atom, atom.negated)}
        self.decider = Decider(claim.variables, sequent.facts, self._asked)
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
            outcome = self.decider.decide(unfolded, group, effort, is_last, deadline)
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
            outcome = self.decider.decide(unfolded, group, effort, False, deadline)
            if isinstance(outcome, Leaf):
                return outcome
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
