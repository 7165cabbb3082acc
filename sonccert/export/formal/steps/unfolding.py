"""Unfolding: the equation for a piecewise atom, and the facts and the goal restated with it."""

from fractions import Fraction

from sonccert.export.formal.notation import replacer
from sonccert.export.formal.script import Exact, Suffices, Term, call
from sonccert.export.formal.steps import atoms
from sonccert.export.formal.steps.derivation import Derivation, reductions_only
from sonccert.export.formal.steps.scope import Scope
from sonccert.kernel.expressions import rewriter, variable
from sonccert.kernel.formulas import sides
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Unfolding
from sonccert.kernel.sequent import Sequent


def unfold(derivation: Derivation, step: Unfolding, sequent: Sequent) -> None:
    scope, notation, atom = derivation.scope, derivation.notation, step.expression
    derivation.define(atom)
    _show_needs(derivation, step)
    value = atoms.unfolded(scope, step)
    derivation.define(value)
    equation = scope.hypothesis(Relation(atom, "=", value))
    hole = variable(scope.dialect.identifiers.fresh_variable("v"))
    abstract, substitute = replacer({atom: hole}), replacer({atom: value})
    # The kernel also folds signs and quotients of numbers, as it rewrites.
    fold = rewriter({atom: step.values[step.choice]})

    def by(lemma: str, old: Relation, proof: str) -> Term:
        motive = f"(fun {notation.name(hole.name)} => {notation.formula(old.rewritten(abstract))})"
        return call(lemma, equation, motive, proof)

    known = (*notation.conditions(sides(*sequent.facts, sequent.goal)), *sequent.facts)
    for fact in known:
        scope.cite(fact.rewritten(substitute), by("put_value", fact, scope.hypothesis(fact)))
        _restate(scope, fact.rewritten(substitute), fact.rewritten(fold))
    if (goal := sequent.goal.rewritten(fold)) != sequent.goal:
        inner, substituted = scope.branch(), sequent.goal.rewritten(substitute)
        name = inner.assume(goal)
        _restate(inner, goal, substituted)
        inner.say(Exact(by("put_atom", sequent.goal, inner.hypothesis(substituted))))
        scope.say(Suffices(name, notation.formula(goal), inner.script))


def _show_needs(derivation: Derivation, step: Unfolding) -> None:
    """For |e| the checker compares e with -e, and the theories compare it with 0."""
    for need, own in zip(step.needs, atoms.needs(step), strict=True):
        if derivation.scope.name_of(own) is None:
            derivation.show(need)
        if derivation.scope.name_of(own) is None:
            derivation.scope.establish(own, derivation.multiple(own, need, Fraction(1, 2)))


def _restate(scope: Scope, known: Relation, wanted: Relation) -> None:
    """A hypothesis for a relation that expands as a known one does."""
    if scope.name_of(wanted) is None:
        reasons = reductions_only(scope, sides(known, wanted))
        scope.establish(wanted, Derivation(scope, reasons).multiple(wanted, known))
