"""A proof without the lemmas and definitions that it turned out not to need."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from sonccert.evidence.walks import mentioned, with_inner_proofs
from sonccert.kernel.expressions import (
    ZERO,
    Expression,
    renamer,
    rewriter,
    subexpressions,
    variable,
)
from sonccert.kernel.relations import NULL, Relation
from sonccert.kernel.rules import Definition, Identity, Lemma, Proof, Step


def pruned(proof: Proof, facts: Iterable[Relation]) -> Proof:
    """Need is judged by how things are written, so the result must be checked again."""
    # The parts of an equation need no sign.
    equations = {fact.difference: ZERO for fact in facts if fact.signs == NULL}
    return _pruned(proof, rewriter(equations))[0]


def _pruned(
    proof: Proof, hide: Callable[[Expression], Expression]
) -> tuple[Proof, set[Expression]]:
    """The proof, and all the expressions that it mentions."""
    used: set[Expression] = set()

    def prune(inner: Proof) -> Proof:
        inner, more = _pruned(inner, hide)
        used.update(more)
        return inner

    ending, kept = with_inner_proofs(proof.ending, prune), list[Step]()
    shown = replace(ending, total=hide(ending.total)) if isinstance(ending, Identity) else ending
    used.update(subexpressions(*mentioned(shown)))
    for step in reversed(proof.steps):
        if _is_needed(step, used):
            kept.append(with_inner_proofs(step, prune))
            used.update(subexpressions(*mentioned(step)))
    return Proof(tuple(reversed(kept)), ending), used


def _is_needed(step: Step, used: set[Expression]) -> bool:
    """A lemma is used by its difference, by its left side, or by an image of its difference."""
    if isinstance(step, Lemma) and isinstance(step.claim, Relation):
        f = step.claim.difference
        return not used.isdisjoint([f, step.claim.left, *(renamer(p)(f) for p in step.images)])
    return not isinstance(step, Definition) or variable(step.name) in used
