"""The cases of equality in a proved inequality f >= 0, and their checker.

All of it comes down to claims for the kernel, but for what `vanishing` reads off the proof.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from sonccert.evidence.equality.vanishing import ALWAYS, all_of, any_of, vanishing
from sonccert.evidence.guard import guarded
from sonccert.kernel.checker import Checker, check_proofs
from sonccert.kernel.counterexamples import check_counterexample
from sonccert.kernel.faults import Fault
from sonccert.kernel.formulas import Compound, Formula
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.kernel.radicals import Number
from sonccert.kernel.relations import FALSE, NONNEGATIVE, Relation
from sonccert.kernel.rules import Proof
from sonccert.kernel.sequent import Sequent, opening
from sonccert.kernel.signs import Evidence
from sonccert.kernel.statement import Claim, conditions, make_claim
from sonccert.kernel.workspace import Workspace


@dataclass(frozen=True)
class EqualityCase:
    """`proof` shows f <= 0 where the hypotheses and `relations` hold, as they do at `point`."""

    relations: tuple[Relation, ...]
    point: tuple[Number, ...] | IsolatedPoint
    proof: Proof


@dataclass(frozen=True)
class Equality:
    """`proof` shows the inequality. `completeness`, if it is there, refutes `other_zeros`.

    That sequent knows the vanishing of the proof's identities, and nothing of a decomposition.
    """

    proof: Proof
    cases: tuple[EqualityCase, ...]
    completeness: Proof | None = None


def inequality(claim: Claim) -> Relation | None:
    """The goal, if it is one inequality."""
    goal, *others = claim.goals
    is_one = not others and isinstance(goal, Relation) and goal.signs <= NONNEGATIVE
    return goal if is_one and isinstance(goal, Relation) and 1 in goal.signs else None


def case_claim(claim: Claim, relations: Sequence[Relation]) -> Claim:
    """That the opposite inequality holds too in this case."""
    goal = _goal(claim)
    return make_claim(
        claim.variables, [Relation(goal.difference, "<=")], [*claim.given, *relations]
    )


def case_is_empty(claim: Claim, relations: Sequence[Relation]) -> Claim:
    """A claim that each point of the case refutes."""
    return make_claim(claim.variables, [FALSE], [*claim.given, *claim.conditions, *relations])


def outside(relations: Sequence[Relation]) -> Compound:
    """The formula by which a proof of completeness knows that a point is not in the case."""
    return Compound("or", tuple(relation.negated for relation in relations))


def all_zeros(claim: Claim, proof: Proof) -> Sequent:
    """A sequent with the goal FALSE, whose facts hold at each point of equality."""
    (checked,) = check_proofs(claim, [proof], second_opinion=False)
    (sequent,), goal = opening(claim), _goal(claim)
    zeros = _defined_part(vanishing(checked), sequent, Workspace())
    return sequent.knowing(goal, zeros, Relation(goal.difference, "=")).showing(FALSE)


def other_zeros(zeros: Sequent, cases: Sequence[EqualityCase]) -> Sequent:
    """The same, for the points of equality that are in none of the cases."""
    return zeros.knowing(*(outside(case.relations) for case in cases))


def check_equality(claim: Claim, equality: Equality) -> None:
    """Return if the inequality holds, and its cases are as claimed."""
    check_proofs(claim, [equality.proof])
    check_cases(claim, equality)


@guarded("the proof of the cases of equality")
def check_cases(claim: Claim, equality: Equality) -> None:
    """For a proved inequality: each case is one, and the list is complete if it says so."""
    for case in equality.cases:
        check_case(claim, case)
    if equality.completeness is not None:
        sequent = other_zeros(all_zeros(claim, equality.proof), equality.cases)
        Checker().proof(sequent, equality.completeness)


def check_case(claim: Claim, case: EqualityCase) -> None:
    sides = [side for relation in case.relations for side in (relation.left, relation.right)]
    evidence = Evidence(opening(claim)[0], sides)
    for side in sides:
        # It must be defined wherever the claim is, or it would narrow the points in question.
        evidence.signs(side)
    check_counterexample(case_is_empty(claim, case.relations), case.point)
    check_proofs(case_claim(claim, case.relations), [case.proof])


def _goal(claim: Claim) -> Relation:
    if (goal := inequality(claim)) is None:
        raise Fault("cases of equality belong to one inequality")
    return goal


def _defined_part(zeros: Formula, sequent: Sequent, workspace: Workspace) -> Formula:
    """The formula without the relations that are evidently defined in some branches only."""
    if isinstance(zeros, Compound):
        parts = (_defined_part(part, sequent, workspace) for part in zeros.operands)
        return all_of(parts) if zeros.connective == "and" else any_of(parts)
    if conditions([zeros.difference]):
        try:
            Evidence(sequent, [zeros.difference], workspace).signs(zeros.difference)
        except Fault:
            return ALWAYS
    return zeros
