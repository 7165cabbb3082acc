"""Constraints with connectives: cases that have relations alone, and one answer from theirs."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from sonccert import shares
from sonccert.deadline import Deadline
from sonccert.errors import InputError
from sonccert.evidence.minima.evidence import Optimum, Question
from sonccert.kernel.formulas import Compound, Formula, truth
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Cases, Contradiction, Deduction, Proof
from sonccert.kernel.sequent import Sequent, opening
from sonccert.relaxations.program import proved_bound

MAX_CASES = 64
# With those that the formulas themselves rule out; and the relations that one case may decide.
_MAX_LEAVES, _MAX_DEPTH = 1_000, 200
_TOO_MANY = f"the constraints fall into more than {MAX_CASES} cases: give fewer at a time"

# It gets a case, the lowest value in the cases before it, and the time.
_Solver = Callable[[Question, Fraction | None, Deadline], Optimum]


@dataclass(frozen=True)
class _Split:
    relation: Relation
    holds: "_Tree"
    fails: "_Tree"


# In a leaf all formulas hold, or the premise of the deduction fails.
_Tree = _Split | Question | Deduction


def by_cases(question: Question, tolerance: Fraction, solve: _Solver, end: Deadline) -> Optimum:
    """The weakest of the cases' bounds and the best of their points, still to be checked."""
    (sequent,) = opening(question.statement())
    leaves: list[Question | Deduction] = []
    tree = _tree(question, sequent, leaves)
    cases = [leaf for leaf in leaves if isinstance(leaf, Question)]
    if len(cases) > MAX_CASES:
        raise InputError(_TOO_MANY)
    answers: dict[Question, Optimum] = {}
    sign, best = question.sign, Optimum(question, tolerance)
    for done, case in enumerate(cases):
        ceiling = sign * best.lowest.value if best.lowest and best.lowest.exact else None
        # One more task waits: to put the cases together.
        share = shares.EACH_CASE_OF_A_MINIMUM.of(end, waiting=len(cases) - done + 1)
        answer = answers[case] = solve(case, ceiling, share)
        if answer.curve is not None:
            return Optimum(question, tolerance, curve=answer.curve)
        points = filter(None, [best.lowest, answer.lowest])
        best = replace(best, lowest=min(points, key=lambda p: sign * p.value, default=None))
    if any(answer.proof is None for answer in answers.values()):
        return best
    bounds = [answer.bound for answer in answers.values() if answer.bound is not None]
    if not bounds:
        proof = _proof(tree, answers, None).preceded(Contradiction())
        return Optimum(question, tolerance, proof=proof)
    bound = min(bounds, key=lambda value: sign * value)
    return replace(best, bound=bound, proof=_proof(tree, answers, bound))


def _tree(
    question: Question, sequent: Sequent, leaves: list[Question | Deduction], depth: int = 0
) -> _Tree:
    """Split on relations until each formula is decided, and list the leaves."""
    if len(leaves) > _MAX_LEAVES or depth > _MAX_DEPTH:
        raise InputError(_TOO_MANY)
    facts = set(sequent.facts)

    def known(part: Formula) -> bool | None:
        return True if part in facts else False if part.negated in facts else None

    failing = [formula for formula in sequent.formulas if truth(formula, known) is False]
    undecided = (r for formula in sequent.formulas for r in _undecided(formula, known))
    if failing or (relation := next(undecided, None)) is None:
        leaves.append(Deduction(failing[0]) if failing else replace(question, given=sequent.facts))
        return leaves[-1]
    holds = _tree(question, sequent.knowing(relation), leaves, depth + 1)
    fails = _tree(question, sequent.knowing(relation.negated), leaves, depth + 1)
    return _Split(relation, holds, fails)


def _undecided(formula: Formula, known: Callable[[Formula], bool | None]) -> Iterator[Relation]:
    if truth(formula, known) is None:
        if isinstance(formula, Compound):
            for operand in formula.operands:
                yield from _undecided(operand, known)
        else:
            yield formula


def _proof(tree: _Tree, answers: Mapping[Question, Optimum], bound: Fraction | None) -> Proof:
    if isinstance(tree, Deduction):
        return Proof((), tree)
    if isinstance(tree, _Split):
        holds, fails = (_proof(branch, answers, bound) for branch in (tree.holds, tree.fails))
        return Proof((), Cases(tree.relation, holds, fails))
    own, proof, sign = answers[tree].bound, answers[tree].proof, tree.sign
    assert proof is not None
    if own is None or bound is None:
        return proof
    return proved_bound(tree.minimised, sign * own, proof).prove(sign * bound, Deadline()) or proof
