"""Proofs of one relation from others. Equations and `!=` are brought back to inequalities."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from numpy.linalg import LinAlgError

from sonccert.deadline import Deadline
from sonccert.kernel.checker import Checker
from sonccert.kernel.expressions import ZERO
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.relations import FALSE, NONZERO, NULL, Relation
from sonccert.kernel.rules import Identity, Lemma, Proof
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.signs import Evidence
from sonccert.prover.logic.boxes import proof_in_box
from sonccert.prover.logic.conjunctions import Group, names
from sonccert.prover.logic.linear import linear_proof
from sonccert.prover.logic.magnitudes import proof_by_magnitudes
from sonccert.prover.statements.engines.products import mean_of_a_product
from sonccert.prover.statements.sampling import Samples
from sonccert.prover.statements.search import holds
from sonccert.prover.statements.strategy import find_proof


class LeafProver:
    """Proofs of sequents whose goal is any relation. It repeats no search."""

    def __init__(self, variables: tuple[str, ...]) -> None:
        self._variables = variables
        self._checker = Checker(second_opinion=False)
        self._proofs: dict[tuple[frozenset[Relation], Relation], Proof] = {}
        self._efforts: dict[tuple[frozenset[Relation], Relation], int] = {}
        self._boxed: set[tuple[frozenset[Relation], Relation]] = set()

    def holds(self, facts: Sequence[Relation], goal: Relation, proof: Proof) -> bool:
        return holds(Sequent(self._variables, tuple(facts), goal), proof, self._checker)

    def evident(self, facts: Group, goal: Relation) -> Proof | None:
        """By the signs as they are written, or because the two sides are the same."""
        totals = [goal.difference, *([ZERO] if 0 in goal.signs else [])]
        proofs = (Proof((), Identity(total)) for total in totals)
        return next((proof for proof in proofs if self.holds(facts, goal, proof)), None)

    def evidently_false(self, group: Group) -> list[Relation]:
        """Those relations whose difference is left with no sign at all, by how it is written."""
        with suppress(Fault, TooLarge, ZeroDivisionError):
            sequent = Sequent(self._variables, group, FALSE)
            evidence = Evidence(sequent, [r.difference for r in group], self._checker.workspace)
            return [r for r in group if not evidence.signs(r.difference)]
        return []

    def prove(self, effort: int, facts: Group, goal: Relation, deadline: Deadline) -> Proof | None:
        """At effort 0 there is no search, but only what one small linear program gives."""
        if proof := self.evident(facts, goal):
            return proof
        if goal.signs == NULL:
            return self._equation(facts, goal, effort, deadline)
        if goal.signs == NONZERO:
            return self._inequation(facts, goal, effort, deadline)
        proof = (
            linear_proof(facts, goal, deadline)
            or self._by_means(facts, goal, deadline)
            or proof_by_magnitudes(facts, goal)
        )
        if proof and self.holds(facts, goal, proof):
            return proof
        key = frozenset(facts), goal
        if key not in self._proofs and self._efforts.get(key, 0) < effort:
            self._efforts[key] = effort
            if proof := self._inequality(facts, goal, effort, deadline):
                self._proofs[key] = proof
        return self._proofs.get(key)

    def in_box(self, facts: Group, goal: Relation, deadline: Deadline) -> Proof | None:
        key = frozenset(facts), goal
        if key in self._boxed:
            return self._proofs.get(key)
        self._boxed.add(key)
        with suppress(Fault, TooLarge, ArithmeticError, LinAlgError):
            if (proof := proof_in_box(facts, goal, deadline)) and self.holds(facts, goal, proof):
                self._proofs[key] = proof
        return self._proofs.get(key)

    def _sequent(self, facts: Group, goal: Relation) -> Sequent:
        used = names([*facts, goal])
        return Sequent(tuple(x for x in self._variables if x in used) or ("x",), facts, goal)

    def _by_means(self, facts: Group, goal: Relation, deadline: Deadline) -> Proof | None:
        ways = mean_of_a_product(Sequent(self._variables, facts, goal), deadline)
        return next((way.assemble() for way in ways), None)

    def _inequality(
        self, facts: Group, goal: Relation, effort: int, deadline: Deadline
    ) -> Proof | None:
        sequent = self._sequent(facts, goal)
        proof = find_proof(sequent, deadline, effort)
        if proof is None or sequent.variables == self._variables or self.holds(facts, goal, proof):
            return proof
        # It has defined a name that one of the other variables has.
        return find_proof(replace(sequent, variables=self._variables), deadline, effort)

    def _equation(
        self, facts: Group, goal: Relation, effort: int, deadline: Deadline
    ) -> Proof | None:
        """A proof of one half often shows both, since it adds up multiples of equations."""
        lemmas: list[Lemma] = []
        for half in (replace(goal, comparison=">="), replace(goal, comparison="<=")):
            proof = self.prove(effort, facts, half, deadline)
            if proof is None or (not lemmas and self.holds(facts, goal, proof)):
                return proof
            lemmas.append(Lemma(half, proof))
        return Proof(tuple(lemmas), Identity(goal.difference))

    def _inequation(
        self, facts: Group, goal: Relation, effort: int, deadline: Deadline
    ) -> Proof | None:
        """By showing the one sign that the difference seems to have."""
        signs = NONZERO
        if effort:
            signs &= Samples(self._sequent(facts, goal), deadline).signs(goal.difference)
        for sign in signs if len(signs) == 1 or not effort else ():
            strict = replace(goal, comparison=">" if sign > 0 else "<")
            if proof := self.prove(effort, facts, strict, deadline):
                by_lemma = Proof((Lemma(strict, proof),), Identity(goal.difference))
                return proof if self.holds(facts, goal, proof) else by_lemma
        return None
