"""A refutation of a goal's negation, as a proof of the goal by the kernel's rules.

A split is written as two cases, or as a lemma if one of them closes at once. What serves several
cases is proved once, at the start, as a disjunction.
"""

from collections import Counter
from collections.abc import Mapping

from sonccert.kernel.formulas import Compound, Formula, disjunction
from sonccert.kernel.relations import FALSE, Relation
from sonccert.kernel.rules import Cases, Contradiction, Deduction, Identity, Lemma, Proof, Step
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.spelling import spell_relation
from sonccert.prover.logic.cores import absurd
from sonccert.prover.logic.refutations import Clash, Leaf, Refutation, Split
from sonccert.prover.statements.reductions.hypotheses import forgetting

# Cases that would be nested deeper than this become a lemma.
_DEEPEST = 12


def write(sequent: Sequent, refutation: Refutation) -> Proof:
    claims: dict[Refutation, Formula] = {}
    steps: list[Step] = []
    for shared in _shared(refutation):
        # The leaf's own goal is put last, where it stays the goal.
        last = shared.goal if isinstance(shared, Leaf) else None
        denials = [relation.negated for relation in shared.literals]
        claim = disjunction(sorted(denials, key=lambda r: (r == last, spell_relation(r))))
        steps.append(Lemma(claim, _proof(sequent.showing(claim), shared, claims)))
        sequent, claims[shared] = sequent.after(steps[-1]), claim
    return _proof(sequent, refutation, claims).preceded(*steps)


def _shared(root: Refutation) -> list[Refutation]:
    """The parts that are to be lemmas, each after those that it rests on."""
    uses, waiting = Counter([root]), [root]
    while waiting:
        if isinstance(part := waiting.pop(), Split):
            waiting += [child for child in (part.holds, part.fails) if child not in uses]
            uses.update((part.holds, part.fails))
    depths: dict[Refutation, int] = {}
    shared: list[Refutation] = []
    for part in sorted(uses, key=lambda part: part.serial):
        depths[part] = 0
        if isinstance(part, Split):
            low, high = sorted((depths[part.holds], depths[part.fails]))
            depths[part] = high + 1 if low or not high else high
        is_long = uses[part] > 1 or depths[part] > _DEEPEST
        if is_long and part.literals and part is not root and not isinstance(part, Clash):
            shared.append(part)
            depths[part] = 0
    return shared


def _proof(sequent: Sequent, part: Refutation, claims: Mapping[Refutation, Formula]) -> Proof:
    """Each literal of the part is a fact of the sequent, or the negation of its goal."""
    steps: list[Step] = []
    while isinstance(part, Split) and part not in claims:
        relation, known = part.relation, {*sequent.facts, sequent.goal.negated}
        if relation in known or relation.negated in known:
            part = part.holds if relation in known else part.fails
            continue
        sides = [(relation, part.holds, part.fails), (relation.negated, part.fails, part.holds)]
        quick = [side for side in sides if _excludes(sequent, side[0], side[1], claims)]
        if not quick:
            cases = (_proof(sequent.knowing(r), case, claims) for r, case, _ in sides)
            return Proof(tuple(steps), Cases(relation, *cases))
        # What a formula forces comes first, and the harder half is then the end of the proof.
        excluded, reason, part = min(quick, key=lambda side: isinstance(side[1], Leaf))
        claim = excluded.negated
        steps.append(Lemma(claim, _proof(sequent.showing(claim), reason, claims)))
        sequent = sequent.after(steps[-1])
    return _ending(sequent, part, claims).preceded(*steps)


def _excludes(
    sequent: Sequent, relation: Relation, part: Refutation, claims: Mapping[Refutation, Formula]
) -> bool:
    """Whether the part shows the relation to be false in one step, with no use of the goal."""
    if sequent.goal.negated in part.literals:
        return False
    if part in claims or isinstance(part, Clash):
        return True
    return isinstance(part, Leaf) and part.goal == relation.negated


def _ending(sequent: Sequent, part: Refutation, claims: Mapping[Refutation, Formula]) -> Proof:
    if isinstance(part, Clash):
        return Proof((), Deduction(part.premise))
    if part in claims:
        claim = claims[part]
        if isinstance(claim, Compound):
            return Proof((), Deduction(claim))
        part = Leaf(part.literals, (claim,), claim, Proof((), Identity(claim.difference)))
    assert isinstance(part, Leaf)
    goal, steps = sequent.goal, list[Step]()
    needs_denial = goal.negated in {*part.facts, part.goal.negated}.difference(sequent.facts)
    is_direct = part.goal == goal and goal.negated not in part.facts
    if not is_direct and goal != FALSE:
        steps.append(Contradiction(suppose=needs_denial))
    proof = forgetting([r for r in sequent.after(*steps).facts if r not in part.facts], part.proof)
    if is_direct or part.goal == FALSE:
        return proof.preceded(*steps)
    is_known = part.goal in sequent.facts
    return absurd(part.goal).preceded(*steps, *([] if is_known else [Lemma(part.goal, proof)]))
