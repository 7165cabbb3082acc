"""The walk through a proof: each rule of the checker, as sentences of Rocq."""

from collections.abc import Sequence
from dataclasses import replace

from sonccert.export.rocq.statements.circuits import prove_circuit
from sonccert.export.rocq.statements.derivation import Derivation
from sonccert.export.rocq.statements.notation import Notation, difference
from sonccert.export.rocq.statements.scope import File, Scope, placeholders
from sonccert.export.rocq.statements.symmetry import lemma_with_images, without_loss
from sonccert.export.rocq.statements.unfolding import unfold
from sonccert.export.rocq.terms import forall
from sonccert.kernel.expressions import variable
from sonccert.kernel.relations import FALSE, Relation
from sonccert.kernel.rules import (
    Cases,
    Contradiction,
    Definition,
    Identity,
    Lemma,
    MeanInequality,
    Proof,
    Step,
    Symmetry,
    Unfolding,
)
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.statement import Statement


def claim_text(statement: Statement, notation: Notation) -> str:
    goals = " /\\ ".join(map(notation.relation, statement.goals))
    body = " -> ".join([*map(notation.relation, statement.facts), goals])
    return forall(list(map(notation.name, statement.variables))) + body


def prove_statement(file: File, statement: Statement, proofs: Sequence[Proof]) -> None:
    scope = Scope(file, Sequent(statement.variables, (), FALSE))
    inside = claim_text(statement, scope.notation)
    if inside != claim_text(statement, Notation(file.identifiers.of)):
        scope.say(f"change ({inside})")
    names = [*map(scope.notation.name, statement.variables), *map(scope.assume, statement.facts)]
    if names:
        scope.say(" ".join(["intros", *names]))
    # A condition may serve only once it is defined itself, and the inner ones come first.
    for condition in statement.conditions:
        Derivation(scope, condition.left).define()
        scope.enter(scope.sequent.knowing(condition))
    Derivation(scope, *map(difference, statement.given + statement.goals)).define()
    scope.enter(replace(scope.sequent, facts=statement.facts))
    for goal, proof in zip(statement.goals[:-1], proofs[:-1], strict=True):
        scope.say("split")
        with scope.subproof() as inner:
            _prove(inner, goal, proof)
    _prove(scope, statement.goals[-1], proofs[-1])


def _prove(scope: Scope, goal: Relation, proof: Proof) -> None:
    scope.enter(scope.sequent.showing(goal))
    for step in proof.steps:
        after = scope.sequent.after(step)
        _step(scope, step, after)
        scope.enter(after)
    goal = scope.sequent.goal
    match proof.ending:
        case Identity(total, multiplier):
            derivation = Derivation(scope, difference(goal), multiplier, total)
            scope.say(derivation.identity(goal, multiplier, total))
        case Cases(relation, holds, fails):
            Derivation(scope, difference(relation)).define()
            name = scope.file.identifiers.fresh("H")
            scope.say(f"destruct {_either(scope, relation)} as [{name} | {name}]")
            for fact, branch in ((relation, holds), (relation.negated, fails)):
                with scope.subproof() as inner:
                    inner.assume(fact, name)
                    inner.enter(inner.sequent.knowing(fact))
                    _prove(inner, goal, branch)


def _either(scope: Scope, relation: Relation) -> str:
    letters = placeholders(2)
    pattern = Relation(letters[0], relation.comparison, letters[1])
    claim = " \\/ ".join(map(Notation(str).relation, (pattern, pattern.negated)))
    lemma = scope.file.lemma("either", letters, claim, "intros. lra")
    return f"({lemma} {' '.join(map(scope.notation.argument, (relation.left, relation.right)))})"


def _step(scope: Scope, step: Step, after: Sequent) -> None:
    match step:
        case Lemma(claim, proof, images) if images:
            with lemma_with_images(scope, step) as inner:
                _prove(inner, claim, proof)
        case Lemma(claim, proof):
            Derivation(scope, difference(claim)).define()
            name = scope.file.identifiers.fresh("H")
            scope.say(f"assert ({name} : {scope.notation.relation(claim)})")
            with scope.subproof() as inner:
                _prove(inner, claim, proof)
            scope.assume(claim, name)
        case Definition(name):
            value, identifier = after.definitions.values[name], scope.notation.name(name)
            Derivation(scope, value).define()
            equation = scope.assume(Relation(variable(name), "=", value))
            named = f"(give_name {scope.notation.argument(value)})"
            scope.say(f"destruct {named} as [{identifier} {equation}]")
        case MeanInequality():
            prove_circuit(scope, step)
        case Symmetry():
            without_loss(scope, step)
        case Unfolding():
            unfold(scope, step)
        case Contradiction(suppose):
            if suppose:
                goal = scope.sequent.goal
                either = _either(scope, goal)
                scope.say(f"destruct {either} as [| {scope.assume(goal.negated)}]; [assumption |]")
            scope.say("apply by_contradiction")
