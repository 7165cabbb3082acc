"""A proof without the lemmas and definitions that it turned out not to need."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from sonccert.kernel.expressions import (
    ZERO,
    Expression,
    renamer,
    rewriter,
    subexpressions,
    variable,
)
from sonccert.kernel.relations import NULL, Relation
from sonccert.kernel.rules import (
    Cases,
    Definition,
    Lemma,
    MeanInequality,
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
    if isinstance(ending, Cases):
        (holds, used), (fails, more) = _pruned(ending.holds, hide), _pruned(ending.fails, hide)
        used |= {*more, *subexpressions(ending.relation.difference)}
        ending = Cases(ending.relation, holds, fails)
    else:
        used = set(subexpressions(ending.multiplier, hide(ending.total)))
    kept: list[Step] = []
    for step in reversed(proof.steps):
        match step:
            case Lemma(claim, inner, images):
                f = claim.difference
                if used.isdisjoint([f, claim.left, *(renamer(image)(f) for image in images)]):
                    continue
                inner, more = _pruned(inner, hide)
                step = replace(step, proof=inner)
                used |= {*more, *subexpressions(f)}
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
