"""A proof without the lemmas and definitions that it turned out not to need."""

from dataclasses import replace

from sonccert.algebra.expressions import Expression, renamer, subexpressions, variable
from sonccert.certificate.statements.rules import (
    Cases,
    Circuit,
    Definition,
    Lemma,
    Proof,
    Step,
    Symmetry,
    Unfolding,
)


def pruned(proof: Proof) -> Proof:
    """Need is judged by how things are written, so the result must be checked again."""
    return _pruned(proof)[0]


def _pruned(proof: Proof) -> tuple[Proof, set[Expression]]:
    """The proof, and all the expressions that it mentions."""
    ending = proof.ending
    if isinstance(ending, Cases):
        (holds, used), (fails, more) = _pruned(ending.holds), _pruned(ending.fails)
        used |= {*more, *subexpressions(ending.relation.difference)}
        ending = Cases(ending.relation, holds, fails)
    else:
        used = set(subexpressions(ending.multiplier, ending.total))
    kept: list[Step] = []
    for step in reversed(proof.steps):
        match step:
            case Lemma(claim, inner, images):
                f = claim.difference
                if used.isdisjoint([f, claim.left, *(renamer(image)(f) for image in images)]):
                    continue
                inner, more = _pruned(inner)
                step = replace(step, proof=inner)
                used |= {*more, *subexpressions(f)}
            case Definition(name, value):
                if variable(name) not in used:
                    continue
                used.update(subexpressions(value))
            case Circuit() | Unfolding():
                used.update(subexpressions(step.expression))
            case Symmetry(permutation):
                used.update(map(variable, permutation))
        kept.append(step)
    return Proof(tuple(reversed(kept)), ending), used
