"""What a reader sees at once, so that a text may leave out its proof, or leave it out whole."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

from sonccert.export.explanation.statements.cases import Branch, branches
from sonccert.export.explanation.statements.identities import (
    is_evident,
    without_equations,
)
from sonccert.export.explanation.statements.place import Place
from sonccert.export.explanation.statements.reductions import reduction
from sonccert.kernel.expressions import Expression, subexpressions
from sonccert.kernel.formulas import Compound
from sonccert.kernel.relations import FALSE, Relation
from sonccert.kernel.rules import (
    Cases,
    Contradiction,
    Identity,
    Lemma,
    Proof,
    Step,
    Unfolding,
)

_FEW_CASES, _FEW_FACTS = 8, 3
# In characters.
_LONGEST_REASON = 100


def is_linear(e: Expression) -> bool:
    return all(
        part.kind in ("variable", "sum", "negative")
        or not part.variables
        or (part.kind == "product" and sum(bool(x.variables) for x in part.operands) == 1)
        or (part.kind == "quotient" and not part.operands[1].variables)
        for part in subexpressions(e)
    )


def is_identity(place: Place, claim: Relation) -> bool:
    """Whether its two sides are printed alike, or differ only in the order of their parts."""
    if claim.left.variables != claim.right.variables:
        return False
    left, right = (place.typesetter.expression(side).text for side in (claim.left, claim.right))
    return sorted(left) == sorted(right) and place.is_same(claim.left, claim.right)


def goes_without_saying(place: Place, lemma: Lemma) -> bool:
    """So do an identity and the sign of a root; in brief, also a fact put in defined names."""
    if isinstance(claim := lemma.claim, Compound):
        return False
    is_a_size = claim.left.is_root or claim.left.kind == "abs"
    if is_identity(place, claim) or (is_a_size and claim == Relation(claim.left, ">=")):
        return True
    is_renamed = not claim.difference.variables.isdisjoint(place.sequent.definitions.values)
    return place.brief and is_renamed and _restates_facts(place, lemma.proof)


def _restates_facts(place: Place, proof: Proof) -> bool:
    """Whether it is an identity that ends in one fact, or in a product of names."""
    match proof:
        case Proof((), Identity(total, multiplier)) if not multiplier.variables:
            if without_equations(place, total)[1]:
                return False
            is_product = not any(e.kind == "sum" for e in subexpressions(total))
            return is_product or len(place.as_sum_of_facts(total) or ()) == 1
    return False


def is_routine(place: Place, lemma: Lemma) -> bool:
    """Whether the claim may stand alone: it is evident or, in brief, a reader sees it at once.

    So are a sum of linear facts, a fact or a constant in disguise, a short reason for = 0 or != 0,
    a law of roots, and what follows in these ways from each value of a few abs, min or max.
    """
    claim, proof = lemma.claim, lemma.proof
    if isinstance(claim, Compound):
        return False
    if isinstance(proof.ending, Identity) and not proof.steps and is_evident(claim, proof.ending):
        return True
    if not place.brief:
        return False
    inside = replace(place, sequent=place.sequent.showing(claim))
    if isinstance(proof.ending, Cases):
        leaves = list(islice(branches(inside, proof.ending), _FEW_CASES + 1))
        return (
            all(isinstance(step, Unfolding) for step in proof.steps)
            and len(leaves) <= _FEW_CASES
            and any(leaf.unfoldings for leaf in leaves)
            and all(is_plain(leaf.place, leaf.proof) for leaf in leaves)
        )
    if (found := reduction(inside, proof)) is not None:
        return not found.steps and is_identity(place, found.claim)
    return _restates_facts(place, proof) or _is_slight(place, claim, proof)


def are_notes(place: Place, steps: Iterable[Step]) -> bool:
    return all(isinstance(step, Lemma) and is_routine(place, step) for step in steps)


def _routine_identity(place: Place, proof: Proof) -> Identity | None:
    """The ending, if that is an identity and no step before it needs a proof."""
    are_routine = all(
        isinstance(step, Contradiction | Unfolding)
        or (isinstance(step, Lemma) and (is_routine(place, step) or is_plain(place, step.proof)))
        for step in proof.steps
    )
    return proof.ending if are_routine and isinstance(proof.ending, Identity) else None


def _is_slight(place: Place, claim: Relation, proof: Proof) -> bool:
    if (identity := _routine_identity(place, proof)) is None:
        return False
    if claim.comparison == "=" and claim.left.is_root:
        return True
    if claim.comparison == "!=" or (claim.comparison == "=" and is_linear(claim.difference)):
        lengths = (
            len(place.typesetter.expression(e).text) for e in (claim.difference, identity.total)
        )
        return max(lengths) < _LONGEST_REASON
    rest = without_equations(place.after(*proof.steps), identity.total)[0]
    is_plain_sum = not rest.variables or (is_linear(rest) and is_linear(claim.difference))
    return is_plain_sum and not identity.multiplier.variables


def is_plain(place: Place, proof: Proof) -> bool:
    """Whether it only adds up a few facts, or linear ones."""
    if (identity := _routine_identity(place, proof)) is None or identity.multiplier.variables:
        return False
    place = place.after(*proof.steps)
    rest = without_equations(place, identity.total)[0]
    facts = place.as_sum_of_facts(rest)
    return is_linear(rest) or (facts is not None and len(facts) <= _FEW_FACTS)


def is_plainly_empty(place: Place, case: Branch) -> bool:
    """In brief such a case is left out, unless a contradiction is all that is to be shown."""
    if not place.brief or place.sequent.goal == FALSE or Contradiction() not in case.proof.steps:
        return False
    return is_plain(case.place, case.proof)
