"""The cases of equality: the branches of the vanishing terms that no sign can refute."""

from collections.abc import Sequence
from contextlib import suppress

from sonccert import shares
from sonccert.deadline import Deadline, OutOfTime, report
from sonccert.evidence.equality.checker import (
    Equality,
    EqualityCase,
    all_zeros,
    case_claim,
    case_is_empty,
    check_case,
    check_equality,
    outside,
)
from sonccert.evidence.leaves import spelt_out
from sonccert.kernel.checker import check_proofs
from sonccert.kernel.expressions import ZERO, from_number, negative, variable
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.formulas import conjunction, sides
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.kernel.radicals import Number
from sonccert.kernel.relations import FALSE, NULL, Relation
from sonccert.kernel.rules import Contradiction, Deduction, Forgetting, Proof
from sonccert.kernel.sequent import Sequent, opening
from sonccert.kernel.spelling import spell_relation
from sonccert.kernel.statement import Claim, Statement, make_claim
from sonccert.points.counterexamples import find_counterexample
from sonccert.prover.equality.branch import Branch
from sonccert.prover.equality.elimination import Elimination, is_met
from sonccert.prover.equality.equations import chained, equations_of
from sonccert.prover.equality.generators import Generators
from sonccert.prover.statements.strategy import find_proof

_GIVING_UP = (OutOfTime, TooLarge, Fault, RecursionError, ZeroDivisionError)
# The effort of the general prover on a branch that is left open.
_LEAF_EFFORT = 2


def find_equality(claim: Claim, proofs: Sequence[Proof], deadline: Deadline) -> Equality:
    """Checked cases of equality. Each checked proof of the inequality may show them complete."""
    report("looking for the cases of equality")
    search = _CaseSearch(claim, deadline)
    for place, proof in enumerate(proofs):
        with suppress(*_GIVING_UP):
            proof = spelt_out(proof)
            share = shares.EACH_PROOF_FOR_EQUALITY.of(deadline, waiting=len(proofs) - place)
            if completeness := search.completeness(all_zeros(claim, proof), share):
                equality = Equality(proof, _in_order(search.cases), completeness)
                check_equality(claim, equality)
                return equality
    with suppress(*_GIVING_UP):
        if not search.cases:
            search.add_any_point()
    equality = Equality(proofs[0], _in_order(search.cases))
    check_proofs(claim, [equality.proof])
    return equality


def _in_order(cases: Sequence[EqualityCase]) -> tuple[EqualityCase, ...]:
    """Those on the boundary come last, whichever way the search went."""

    def rank(case: EqualityCase) -> tuple[int, list[str]]:
        zeros = sum(relation.right == ZERO for relation in case.relations)
        return zeros, list(map(spell_relation, case.relations))

    return tuple(sorted(cases, key=rank))


def _first_branch(sequent: Sequent) -> Branch:
    return Branch(sequent, Generators(sequent.variables, sides(*sequent.facts, *sequent.formulas)))


class _CaseSearch:
    """Each of the `cases` has passed the checker, and none is plainly a part of another."""

    def __init__(self, claim: Claim, deadline: Deadline) -> None:
        self.claim, self.deadline = claim, deadline
        self.cases: list[EqualityCase] = []
        self._branches: dict[tuple[Relation, ...], Branch] = {}
        self._tried: set[tuple[Relation, ...]] = set()
        self._has_dropped_one = False

    def completeness(self, zeros: Sequent, deadline: Deadline) -> Proof | None:
        elimination = Elimination(self._in_known_case, self._open_branch, deadline)
        proof = elimination.refute(_first_branch(zeros))
        while proof is not None and self._has_dropped_one:
            self._has_dropped_one = False
            proof = elimination.refute(_first_branch(zeros))
        return proof

    def add_any_point(self) -> None:
        (goal,) = opening(self.claim)
        point = self._point([Relation(goal.goal.difference, "=")], thorough=True)
        if isinstance(point, tuple):
            pairs = zip(self.claim.variables, point, strict=True)
            relations = chained([(variable(name), from_number(x)) for name, x in pairs])
            if (case := self._case(tuple(relations))) is not None:
                self.cases.append(case)

    def _in_known_case(self, branch: Branch) -> Proof | None:
        for case in self.cases:
            if is_met(branch, conjunction(case.relations)):
                for relation in case.relations:
                    total = relation.difference
                    if relation.signs == NULL:
                        total = negative(branch.reduced(branch.polynomial(relation), ZERO)[1])
                    branch.prove_by(relation, total)
                return branch.ended(Deduction(outside(case.relations)))
        return None

    def _open_branch(self, branch: Branch) -> Proof | None:
        """It is a new case if it has a point, or else it may have none."""
        if proof := self._in_known_case(branch):
            return proof
        equations = equations_of(branch)
        if self._add(equations, branch):
            return self._in_known_case(branch)
        if proof := _by_inequalities(branch, self.deadline):
            return proof
        if branch.supposed and self._add((*equations, *dict.fromkeys(branch.supposed)), branch):
            return self._in_known_case(branch)
        return None

    def _add(self, relations: tuple[Relation, ...], branch: Branch) -> bool:
        if relations in self._tried:
            return False
        self._tried.add(relations)
        if (case := self._case(relations)) is None:
            return False
        whole = conjunction(relations)
        is_plain = all(relation.signs == NULL for relation in relations)
        kept = [
            old
            for old in self.cases
            if not (is_plain and is_met(self._branches[old.relations], whole))
        ]
        self._has_dropped_one |= len(kept) < len(self.cases)
        self.cases, self._branches[relations] = [*kept, case], branch
        return True

    def _case(self, relations: tuple[Relation, ...]) -> EqualityCase | None:
        with suppress(*_GIVING_UP):
            is_solved = all(r.left.kind == "variable" and r.right.is_rational for r in relations)
            point = self._point(relations, thorough=False)
            if point is None and not is_solved:
                point = self._point(relations, thorough=True)
            if point is not None and (proof := self._sufficiency(relations)) is not None:
                case = EqualityCase(relations, point, proof)
                check_case(self.claim, case)
                return case
        self.deadline.check()
        return None

    def _point(
        self, relations: Sequence[Relation], thorough: bool
    ) -> tuple[Number, ...] | IsolatedPoint | None:
        (sequent,) = opening(case_is_empty(self.claim, relations))
        flat = make_claim(sequent.variables, [FALSE], sequent.facts)
        if not isinstance(flat, Statement):
            return None
        return find_counterexample(flat, shares.OPEN_BRANCH.of(self.deadline), thorough)

    def _sufficiency(self, relations: Sequence[Relation]) -> Proof | None:
        (sequent,) = opening(case_claim(self.claim, relations))
        deadline, suppose = shares.SUFFICIENCY.of(self.deadline), Contradiction(suppose=True)
        elimination = Elimination(lambda branch: None, lambda branch: None, deadline)
        if proof := elimination.refute(_first_branch(sequent.after(suppose))):
            return proof.preceded(suppose)
        if not isinstance(make_claim(sequent.variables, [sequent.goal], sequent.facts), Statement):
            return None
        return find_proof(sequent, shares.SUFFICIENCY_BY_SEARCH.of(deadline), _LEAF_EFFORT)


def _by_inequalities(branch: Branch, deadline: Deadline) -> Proof | None:
    """A contradiction between the solved equations and the inequalities, by the general prover."""
    generators, sequent = branch.generators, branch.sequent
    equations = [Relation(e, "=") for p, e in branch.basis if not generators.has_inverse(p)]
    inequalities = [
        r for r in branch.inequalities if not generators.has_inverse(branch.polynomial(r))
    ]
    claim = make_claim(sequent.variables, [FALSE], [*equations, *inequalities])
    if not isinstance(claim, Statement):
        return None
    for condition in claim.conditions:
        if condition not in sequent.facts:
            branch.prove_by(condition, condition.difference)
    (alone,) = opening(claim)
    if (proof := find_proof(alone, shares.OPEN_BRANCH.of(deadline), _LEAF_EFFORT)) is None:
        return None
    others = tuple(dict.fromkeys(r for r in branch.sequent.facts if r not in alone.facts))
    return proof.preceded(*branch.steps, Forgetting(others))
