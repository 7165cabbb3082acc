"""Symmetry: a claim is proved for all values of the variables, and used at other ones."""

from collections.abc import Callable, Iterable

from sonccert.export.formal.script import Apply, Exact, Have, Introduce, Suffices, by_algebra, call
from sonccert.export.formal.steps import logic
from sonccert.export.formal.steps.derivation import Derivation
from sonccert.export.formal.steps.scope import Scope
from sonccert.kernel.explicit import CheckedRule
from sonccert.kernel.expressions import renamer, variable
from sonccert.kernel.formulas import Compound, Formula, conjunction, sides
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Lemma, Permutation, Symmetry
from sonccert.kernel.sequent import cycle


class _Generalised:
    """The hypotheses that each checked permutation keeps, as premises of a general claim."""

    def __init__(self, scope: Scope, checked: CheckedRule, *also_defined: Relation) -> None:
        self.notation, self.reasons, sequent = scope.notation, checked.reasons, checked.sequent
        values = sequent.definitions.values
        self.variables = [*sequent.variables, *values]
        self.equations = [Relation(variable(name), "=", value) for name, value in values.items()]
        conditions = self.notation.conditions(sides(*self.equations, *sequent.facts, *also_defined))
        premises = (*self.equations, *conditions, *sequent.facts)
        self.premises = list({self.notation.relation(r): r for r in premises}.values())

    def point(self, *permutations: Permutation) -> list[str]:
        """The variables, moved by each permutation in turn."""
        names = self.variables
        for permutation in permutations:
            names = [permutation.get(name, name) for name in names]
        return list(map(self.notation.name, names))

    def claim(self, before: Iterable[Formula], conclusion: Formula) -> str:
        return self.notation.general(self.variables, [*before, *self.premises], conclusion)

    def restart(self, scope: Scope, before: Iterable[Formula] = ()) -> None:
        """Bring in the variables and the premises of the general claim, and nothing else."""
        scope.forget()
        names = (*self.point(), *map(scope.assume, (*before, *self.premises)))
        scope.say(Introduce(names, afresh=True))

    def images(self, scope: Scope, permutation: Permutation) -> list[str]:
        """Hypotheses for the premises at the moved point."""
        rename, derivation = renamer(permutation), Derivation(scope, self.reasons)
        images = [premise.rewritten(rename) for premise in self.premises]
        for image in images[: len(self.equations)]:
            if scope.name_of(image) is None:
                scope.establish(image, by_algebra(derivation.elimination(*sides(image)).names))
        return list(map(derivation.show, images))


def lemma_with_images(
    scope: Scope, lemma: Lemma, checked: CheckedRule, prove: Callable[[Scope], None]
) -> None:
    """`prove` shows the claim. Afterwards it and its images are hypotheses, and are defined."""
    general, name = _Generalised(scope, checked), scope.fresh("L")
    conditions = scope.notation.conditions(sides(lemma.claim))
    conclusion = conjunction([*(r for r in conditions if r not in general.premises), lemma.claim])
    inner = scope.branch()
    general.restart(inner)
    Derivation(inner, checked.reasons).define(*sides(lemma.claim))
    for condition in conditions:
        if condition not in general.premises:
            inner.say(Apply(call("both_of", inner.hypothesis(condition))))
    prove(inner)
    scope.say(Have(name, general.claim((), conclusion), inner.script))
    for permutation in ({}, *lemma.images):
        proof = call(name, *general.point(permutation), *general.images(scope, permutation))
        logic.learn(scope, conclusion.rewritten(renamer(permutation)), proof)


def without_loss(scope: Scope, step: Symmetry, checked: CheckedRule) -> None:
    """Go on with the order as a hypothesis: each other case is this one at a moved point."""
    if not cycle(step.permutation, step.name):
        return
    sequent, ordered = checked.sequent, scope.fresh("Ordered")
    general = _Generalised(scope, checked, sequent.goal)
    order = sequent.after(step).facts[len(sequent.facts) :]
    inner = scope.branch()
    turn = _turn(inner, general, step.permutation, sequent.goal)
    _each_case(inner, general, step, turn, ordered)
    scope.say(Suffices(ordered, general.claim(order, sequent.goal), inner.script))
    general.restart(scope, order)


def _turn(scope: Scope, general: _Generalised, permutation: Permutation, goal: Relation) -> str:
    """The hypothesis that the claim at the moved point gives the claim."""
    rename, name, inner = renamer(permutation), scope.fresh("Turn"), scope.branch()
    moved: Formula = goal.rewritten(rename)
    for premise in reversed(general.premises):
        moved = Compound("implies", (premise.rewritten(rename), moved))
    general.restart(inner, [moved])
    image = goal.rewritten(rename)
    inner.cite(image, call(inner.hypothesis(moved), *general.images(inner, permutation)))
    inner.say(Derivation(inner, general.reasons).multiple(goal, image))
    scope.say(Have(name, general.claim([moved], goal), inner.script))
    return name


def _each_case(
    scope: Scope, general: _Generalised, step: Symmetry, turn: str, ordered: str
) -> None:
    names = [step.name, *cycle(step.permutation, step.name)]
    points = [general.point(*[step.permutation] * turns) for turns in range(len(names))]
    premises = list(map(scope.hypothesis, general.premises))

    def compared(extreme: str, other: str) -> Relation:
        x, y = variable(extreme), variable(other)
        return Relation(x, ">=", y) if step.greatest else Relation(y, ">=", x)

    def prove(inner: Scope, turns: int) -> None:
        others = names[turns + 1 :] + names[:turns]
        known = [inner.hypothesis(compared(names[turns], other)) for other in others]
        proof = call(ordered, *points[turns], *known)
        for earlier in reversed(points[:turns]):
            proof = call(turn, *earlier, proof)
        inner.say(Exact(call(proof.head, *proof.arguments, *premises)))

    cases = (conjunction(compared(name, other) for other in names) for name in names)
    lemma = "one_is_greatest" if step.greatest else "one_is_least"
    which = call(lemma, scope.notation.name(names[0]), scope.notation.listed(names[1:]))
    logic.by_cases(scope, Compound("or", tuple(cases)), which, prove)
