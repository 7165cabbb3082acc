"""The walk through a checked proof: each rule of the checker, as steps of a script."""

from collections.abc import Sequence
from typing import assert_never

from sonccert.export.formal.script import Apply, Exact, Introduce, call
from sonccert.export.formal.steps import logic
from sonccert.export.formal.steps.circuits import prove_circuit
from sonccert.export.formal.steps.decompositions import prove_decomposition
from sonccert.export.formal.steps.derivation import Derivation
from sonccert.export.formal.steps.premises import NO_REASONS, why_evident
from sonccert.export.formal.steps.scope import COMPARED, Scope
from sonccert.export.formal.steps.symmetry import lemma_with_images, without_loss
from sonccert.export.formal.steps.unfolding import unfold
from sonccert.kernel.explicit import CheckedProof, CheckedRule
from sonccert.kernel.expressions import variable
from sonccert.kernel.formulas import Compound, Formula, sides
from sonccert.kernel.relations import FALSE, Relation
from sonccert.kernel.rules import (
    Cases,
    Contradiction,
    Decomposition,
    Deduction,
    Definition,
    Forgetting,
    Identity,
    Lemma,
    MeanInequality,
    Symmetry,
    Unfolding,
)
from sonccert.kernel.statement import Claim


def prove_claim(
    scope: Scope, claim: Claim, premises: Sequence[Formula], proofs: Sequence[CheckedProof]
) -> None:
    """For all values of the variables, the premises imply the conjunction of the goals."""
    scope.restate(claim, premises, holds=True)
    names = list(map(scope.assume, premises))
    if claim.variables or names:
        scope.say(Introduce((*map(scope.notation.name, claim.variables), *names)))
    for premise, name in zip(premises, names, strict=True):
        logic.learn(scope, premise, name)
    _define_claim(scope, claim)
    _prove_all(scope, claim.goals, proofs)


def _define_claim(scope: Scope, claim: Claim) -> None:
    """A condition may serve only once it is defined itself, and the inner ones come first."""
    for place, condition in enumerate(claim.conditions):
        Derivation(scope, NO_REASONS).define(condition.left)
        if scope.name_of(condition) is None:
            Derivation(scope, why_evident(claim, place) or NO_REASONS).show(condition)
    Derivation(scope, NO_REASONS).define(*sides(*claim.given, *claim.goals))


def _prove_all(scope: Scope, goals: Sequence[Formula], proofs: Sequence[CheckedProof]) -> None:
    if len(goals) == 1:
        _prove(scope, goals[0], proofs[0])
        return
    first, rest = scope.branch(), scope.branch()
    _prove(first, goals[0], proofs[0])
    _prove_all(rest, goals[1:], proofs[1:])
    scope.say(Apply(call("both_of"), (first.script, rest.script)))


def _prove(scope: Scope, goal: Formula, proof: CheckedProof) -> None:
    logic.open_goal(scope, goal)
    for checked in proof:
        _rule(scope, checked)


def _rule(scope: Scope, checked: CheckedRule) -> None:
    rule, goal = checked.rule, checked.sequent.goal
    derivation = Derivation(scope, checked.reasons)
    match rule:
        case Lemma(claim, _, images) if images:
            lemma_with_images(scope, rule, checked, lambda at: _prove(at, claim, *checked.proofs))
        case Lemma(claim):
            derivation.define(*sides(claim))
            inner = scope.branch()
            _prove(inner, claim, *checked.proofs)
            logic.learn(scope, claim, scope.establish(claim, inner.script))
        case Definition():
            _define(derivation, rule, checked)
        case MeanInequality():
            prove_circuit(derivation, rule)
        case Symmetry():
            without_loss(scope, rule, checked)
        case Unfolding():
            unfold(derivation, rule, checked.sequent)
        case Forgetting():
            # A symmetry carries over only the facts of its own sequent.
            pass
        case Contradiction(suppose=True):
            logic.deny_goal(scope, goal)
        case Contradiction():
            logic.to_false(scope)
        case Identity(total, multiplier):
            scope.say(derivation.identity(goal, multiplier, total))
        case Decomposition():
            prove_decomposition(derivation, rule, goal)
        case Deduction():
            _deduce(derivation, rule, checked)
        case Cases(relation):
            derivation.define(relation.left, relation.right)
            logic.by_cases(
                scope,
                Compound("or", (relation, relation.negated)),
                call("or_negated", COMPARED[relation.comparison]),
                lambda inner, place: _prove(inner, goal, checked.proofs[place]),
            )
        case _:
            assert_never(rule)


def _define(derivation: Derivation, rule: Definition, checked: CheckedRule) -> None:
    scope, definitions = derivation.scope, checked.sequent.after(rule).definitions
    value = definitions.values[rule.name]
    derivation.define(value)
    scope.say(Apply(call("give_name", scope.notation.argument(value))))
    scope.define(definitions)
    equation = scope.assume(Relation(variable(rule.name), "=", value))
    scope.say(Introduce((scope.notation.name(rule.name), equation)))


def _deduce(derivation: Derivation, rule: Deduction, checked: CheckedRule) -> None:
    scope, sequent = derivation.scope, checked.sequent
    if sequent.goal != FALSE:
        logic.deny_goal(scope, sequent.goal)
    supposed = {*sequent.formulas, *sequent.facts, sequent.goal.negated, FALSE.negated}
    supposed.remove(rule.premise)

    def known(part: Formula) -> bool | None:
        return False if part.negated in supposed else True if part in supposed else None

    def show(part: Formula) -> str:
        return derivation.show(part) if isinstance(part, Relation) else scope.hypothesis(part)

    denial = logic.Valuation(known, show).proof(rule.premise)
    scope.say(Exact(call("contradict", scope.hypothesis(rule.premise), denial)))
