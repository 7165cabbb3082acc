"""Symmetry in Rocq: a claim is proved for all values of the variables, and used at other ones."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from sonccert.export.rocq.statements.derivation import Derivation
from sonccert.export.rocq.statements.notation import difference
from sonccert.export.rocq.statements.scope import Scope, placeholders
from sonccert.export.rocq.terms import forall
from sonccert.kernel.expressions import renamer, variable
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Lemma, Permutation, Symmetry
from sonccert.kernel.sequent import cycle


class _Generalised:
    """The hypotheses that each checked permutation keeps, as premises of a general claim."""

    def __init__(self, scope: Scope, *also_defined: Relation) -> None:
        self.scope, sequent = scope, scope.sequent
        values = sequent.definitions.values
        self.variables = [*sequent.variables, *values]
        self.equations = [Relation(variable(name), "=", value) for name, value in values.items()]
        stated = [*self.equations, *sequent.facts]
        conditions = scope.notation.conditions(map(difference, (*stated, *also_defined)))
        self.premises = list({scope.notation.relation(r): r for r in stated + conditions}.values())

    def point(self, *permutations: Permutation) -> str:
        """The variables, moved by each permutation in turn."""
        names = self.variables
        for permutation in permutations:
            names = [permutation.get(name, name) for name in names]
        return " ".join(map(self.scope.notation.name, names))

    def implies(self, conclusion: str) -> str:
        return " -> ".join([*map(self.scope.notation.relation, self.premises), conclusion])

    def restart(self, scope: Scope, before: Iterable[Relation] = (), lead: str = "") -> None:
        """Bring in the variables and the premises of the general claim, and nothing else."""
        scope.forget()
        names = [self.point(), lead, *map(scope.assume, (*before, *self.premises))]
        scope.say(" ".join(filter(None, ["clear. intros", *names])))

    def images(self, scope: Scope, permutation: Permutation) -> str:
        """Hypotheses for the premises at the moved point."""
        rename = renamer(permutation)
        images = [r.rewritten(rename) for r in self.premises]
        derivation = Derivation(scope, *map(difference, images))
        for image in images[: len(self.equations)]:
            if scope.name_of(image) is None:
                scope.establish(
                    image, f"by_algebra {derivation.elimination(difference(image)).text}"
                )
        return " ".join(map(derivation.show, images))


def _applied(*words: str) -> str:
    return f"({' '.join(filter(None, words))})"


@contextmanager
def lemma_with_images(scope: Scope, lemma: Lemma) -> Iterator[Scope]:
    """The scope in which to prove the claim. Afterwards it and its images are hypotheses."""
    general, name = _Generalised(scope), scope.file.identifiers.fresh("L")
    conditions = scope.notation.conditions([difference(lemma.claim)])
    claims = [*(r for r in conditions if r not in general.premises), lemma.claim]
    conclusion = " /\\ ".join(map(scope.notation.relation, claims))
    scope.say(f"assert ({name} : {forall(general.point().split())}{general.implies(conclusion)})")
    with scope.subproof() as inner:
        general.restart(inner)
        for condition in claims[:-1]:
            shown = Derivation(inner, difference(lemma.claim)).show(condition)
            inner.say(f"split; [exact {shown} |]")
        yield inner
    for permutation in ({}, *lemma.images):
        proof = _applied(name, general.point(permutation), general.images(scope, permutation))
        for claim in claims:
            part = proof if claim is claims[-1] else f"(proj1 {proof})"
            scope.establish(claim.rewritten(renamer(permutation)), f"exact {part}")
            proof = f"(proj2 {proof})"


def without_loss(scope: Scope, step: Symmetry) -> None:
    """Go on with the order as a hypothesis: each other case is this one at a moved point."""
    permutation, goal = step.permutation, scope.sequent.goal
    if not (others := cycle(permutation, step.name)):
        return
    general, fresh = _Generalised(scope, goal), scope.file.identifiers.fresh
    claim, turn, ordered, here = fresh("P"), fresh("Turn"), fresh("Ordered"), general.point()
    for_all = forall(here.split())
    scope.say(f"pose ({claim} ({here} : R) := {general.implies(scope.notation.relation(goal))})")
    scope.say(f"assert ({turn} : {for_all}{claim} {general.point(permutation)} -> {claim} {here})")
    with scope.subproof() as inner:
        inner.say(f"unfold {claim}")
        general.restart(inner, lead=(moved := fresh("H")))
        image = goal.rewritten(renamer(permutation))
        proof = _applied(moved, general.images(inner, permutation))
        inner.establish(image, f"exact {proof}")
        inner.say(Derivation(inner, difference(goal), difference(image)).multiple(goal, image))
    order = scope.sequent.after(step).facts[len(scope.sequent.facts) :]
    supposed = " -> ".join(map(scope.notation.relation, order))
    scope.say(f"enough ({ordered} : {for_all}{supposed} -> {claim} {here})")
    with scope.subproof() as inner:
        _each_case(inner, general, step, [step.name, *others], turn, ordered)
    scope.say(f"unfold {claim}")
    general.restart(scope, order)


def _each_case(
    scope: Scope,
    general: _Generalised,
    step: Symmetry,
    names: Sequence[str],
    turn: str,
    ordered: str,
) -> None:
    order = [scope.file.identifiers.fresh("H") for _ in names[1:]]
    pattern = " | ".join([f"({' & '.join(order)})" if order[1:] else order[0]] * 2)
    for _ in names[2:]:
        pattern = f"{pattern.partition(' | ')[0]} | [{pattern}]"
    lemma = _extremum(scope, len(names), step.greatest)
    scope.say(f"destruct {_applied(lemma, *map(scope.notation.name, names))} as [{pattern}]")
    points = [general.point(*[step.permutation] * turns) for turns in range(len(names))]
    for turns, point in enumerate(points):
        proof = _applied(ordered, point, *order)
        for earlier in reversed(points[:turns]):
            proof = _applied(turn, earlier, proof)
        scope.say(f"- exact {_applied(proof[1:-1], *map(scope.hypothesis, general.premises))}")


def _extremum(scope: Scope, count: int, greatest: bool) -> str:
    """The lemma that one of so many numbers is the least, or the greatest."""
    xs = [x.name for x in placeholders(count)]
    cases = (
        " /\\ ".join(f"{x} >= {y}" if greatest else f"{y} >= {x}" for y in xs[i + 1 :] + xs[:i])
        for i, x in enumerate(xs)
    )
    kind = "max" if greatest else "min"
    sides = ["right; " * i + "left; " * (i < count - 1) + "lra" for i in range(count)]
    proof = (
        f"intros. destruct ({kind}_cases [{'; '.join(xs[1:])}] x1) as [All Which]. "
        f"cbn [fold_left fold_right] in *. destruct Which as {'[| ' * count}[]{']' * count}; "
        f"[{' | '.join(sides)}]"
    )
    claim = " \\/ ".join(f"({case})" for case in cases)
    return scope.file.lemma(f"one_is_{kind}", placeholders(count), claim, proof)
