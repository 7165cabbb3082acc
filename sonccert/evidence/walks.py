"""The ways through a proof and the proofs inside it: those of its lemmas and of its cases."""

from collections.abc import Callable, Iterator
from typing import TypeVar, assert_never, cast

from sonccert.kernel.expressions import Expression, variable
from sonccert.kernel.formulas import relations
from sonccert.kernel.rules import (
    Cases,
    Contradiction,
    Decomposition,
    Deduction,
    Definition,
    Ending,
    Forgetting,
    Identity,
    Lemma,
    MeanInequality,
    Proof,
    Step,
    Symmetry,
    Unfolding,
)
from sonccert.kernel.sequent import Sequent

Rule = TypeVar("Rule", bound=Step | Ending)


def all_rules(*proofs: Proof) -> Iterator[Step | Ending]:
    """Each step and ending at any depth, the outermost first."""
    waiting = list(proofs)
    for proof in waiting:
        for rule in (*proof.steps, proof.ending):
            yield rule
            if isinstance(rule, Lemma):
                waiting.append(rule.proof)
            elif isinstance(rule, Cases):
                waiting += [rule.holds, rule.fails]


def with_inner_proofs(rule: Rule, change: Callable[[Proof], Proof]) -> Rule:
    """The rule with its lemma's proof changed, or those of its two cases."""
    if isinstance(rule, Lemma):
        return cast(Rule, Lemma(rule.claim, change(rule.proof), rule.images))
    if isinstance(rule, Cases):
        return cast(Rule, Cases(rule.relation, change(rule.holds), change(rule.fails)))
    return rule


def rules_in_place(sequent: Sequent, proof: Proof) -> Iterator[tuple[Sequent, Step | Ending]]:
    """Each step and ending at any depth, in the order of the text, with its sequent."""
    for step in proof.steps:
        yield sequent, step
        if isinstance(step, Lemma):
            yield from rules_in_place(sequent.opening(step), step.proof)
        sequent = sequent.after(step)
    yield sequent, (ending := proof.ending)
    if isinstance(ending, Cases):
        yield from rules_in_place(sequent.knowing(ending.relation), ending.holds)
        yield from rules_in_place(sequent.knowing(ending.relation.negated), ending.fails)


def mentioned(rule: Step | Ending) -> list[Expression]:
    """The expressions that the rule itself works with. A relation counts as its difference."""
    match rule:
        case Lemma(formula) | Cases(formula) | Deduction(formula):
            return [relation.difference for relation in relations(formula)]
        case Definition():
            return [rule.value]
        case MeanInequality() | Unfolding():
            return [rule.expression]
        case Symmetry():
            return list(map(variable, rule.permutation))
        case Identity():
            return [rule.total, rule.multiplier]
        case Decomposition():
            return list(rule.bases)
        case Forgetting() | Contradiction():
            return []
    assert_never(rule)
