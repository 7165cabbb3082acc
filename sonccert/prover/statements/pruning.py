"""A proof without the lemmas and definitions that it turned out not to need."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import assert_never

from sonccert.kernel.expressions import (
    ZERO,
    Expression,
    renamer,
    rewriter,
    subexpressions,
    variable,
)
from sonccert.kernel.formulas import relations
from sonccert.kernel.relations import NULL, Relation
from sonccert.kernel.rules import (
    Cases,
    Decomposition,
    Deduction,
    Definition,
    Identity,
    Lemma,
    MeanInequality,
    Permutation,
    Proof,
    Step,
    Symmetry,
    Unfolding,
)


def pruned(proof: Proof, facts: Iterable[Relation]) -> Proof:
    """Need is judged by how things are written, so the result must be checked again."""
    # The parts of an equation need no sign.
    equations = {fact.difference: ZERO for fact in facts if fact.signs == NULL}
    return _pruned(proof, rewriter(equations))[0]


def _pruned(
    proof: Proof, hide: Callable[[Expression], Expression]
) -> tuple[Proof, set[Expression]]:
    """The proof, and all the expressions that it mentions."""
    ending = proof.ending
    match ending:
        case Cases(relation):
            (holds, used), (fails, more) = _pruned(ending.holds, hide), _pruned(ending.fails, hide)
            used |= {*more, *subexpressions(relation.difference)}
            ending = Cases(relation, holds, fails)
        case Identity(total, multiplier):
            used = set(subexpressions(multiplier, hide(total)))
        case Decomposition():
            used = set(subexpressions(*ending.bases))
        case Deduction(premise):
            used = set(subexpressions(*(r.difference for r in relations(premise))))
        case _:
            assert_never(ending)
    kept: list[Step] = []
    for step in reversed(proof.steps):
        match step:
            case Lemma(claim, inner, images):
                if isinstance(claim, Relation) and used.isdisjoint(_spellings(claim, images)):
                    continue
                inner, more = _pruned(inner, hide)
                step = replace(step, proof=inner)
                used |= {*more, *subexpressions(*(r.difference for r in relations(claim)))}
            case Definition(name, value):
                if variable(name) not in used:
                    continue
                used.update(subexpressions(value))
            case MeanInequality() | Unfolding():
                used.update(subexpressions(step.expression))
            case Symmetry(permutation):
                used.update(map(variable, permutation))
        kept.append(step)
    return Proof(tuple(reversed(kept)), ending), used


def _spellings(claim: Relation, images: Iterable[Permutation]) -> list[Expression]:
    """How a later step may mention the claim."""
    f = claim.difference
    return [f, claim.left, *(renamer(image)(f) for image in images)]
