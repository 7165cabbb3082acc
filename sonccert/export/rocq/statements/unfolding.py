"""Unfolding in Rocq: the equation for an abs, min or max, and the facts restated with it."""

from collections.abc import Callable

from sonccert.export.rocq.statements import atoms
from sonccert.export.rocq.statements.derivation import Derivation
from sonccert.export.rocq.statements.notation import difference, is_inverse, operands
from sonccert.export.rocq.statements.scope import Scope, listed
from sonccert.kernel.expressions import Expression, rewriter, subexpressions
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Unfolding


def unfold(scope: Scope, step: Unfolding) -> None:
    notation, sequent = scope.notation, scope.sequent
    needs = atoms.choices(step.expression, step.choice)[1]
    derivation = Derivation(scope, *step.expression.operands)
    for need in needs:
        derivation.show(need)
    rewrite = rewriter({step.expression: step.values[step.choice]})
    sides = [side for r in (*sequent.facts, sequent.goal) for side in (r.left, r.right)]
    equations = _Equations(scope, rewrite, step, sides)

    def restating(old: Relation, name: str) -> str:
        total = notation.argument(difference(old))
        return f"by_identity 1 {total} {name} {equations.rules()}"

    for fact in (*sequent.facts, *notation.conditions(sides)):
        scope.establish(fact.rewritten(rewrite), restating(fact, scope.hypothesis(fact)))
    if (goal := sequent.goal.rewritten(rewrite)) != sequent.goal:
        name = scope.file.identifiers.fresh("H")
        scope.say(f"enough ({name} : {notation.relation(goal)}) by ({restating(goal, name)})")


class _Equations:
    """That each atom which the unfolding changes is equal to what it becomes."""

    def __init__(
        self,
        scope: Scope,
        rewrite: Callable[[Expression], Expression],
        step: Unfolding,
        sides: list[Expression],
    ) -> None:
        self.scope, notation = scope, scope.notation
        self._equations: list[tuple[int, str]] = []
        self._inverses: list[str] = []
        parts = subexpressions(*sides)
        for e in (x for part in parts for x in (*operands(part), part)):
            new = rewrite(e)
            if e == step.expression:
                value = atoms.unfolded(scope, e, step.choice)
                self._add(e, scope.hypothesis(Relation(e, "=", value)))
            elif new != e and notation.is_atom(e):
                self._congruent(e, new)
            elif new != e and notation.is_vast(new):
                self._congruent(new, e)

    def rules(self) -> str:
        """Long atoms first, since each becomes a shorter one."""
        names = [name for _, name in sorted(self._equations, reverse=True)]
        return listed(names + self._inverses)

    def _add(self, atom: Expression, name: str) -> None:
        self._equations.append((len(self.scope.notation.text(atom)), name))

    def _congruent(self, atom: Expression, other: Expression) -> None:
        equal = {}
        for i, (x, y) in enumerate(zip(operands(atom), operands(other), strict=True)):
            tactic = f"by_algebra {self.rules()}"
            equal[i, i] = "eq_refl" if x == y else self.scope.establish(Relation(x, "=", y), tactic)
        self._add(atom, atoms.same(self.scope, atom, other, equal))
        # A quotient of two numbers is folded into one.
        bottom = operands(other)[0]
        is_number = is_inverse(other) and bottom.kind == "constant" and bottom.number
        if is_number and self.scope.notation.is_atom(other):
            self._inverses.append(Derivation(self.scope).show(Relation(bottom, "!=")))
