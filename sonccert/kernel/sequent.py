"""What is known and what is to be shown at a place in a proof, and how each step changes that.

Nothing is checked here. The checker, the prover and the writers all walk a proof this way.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import assert_never

from sonccert.kernel.expressions import Expression, renamer, rewriter, variable
from sonccert.kernel.formulas import Compound, Formula, as_goal, conjuncts
from sonccert.kernel.relations import FALSE, Relation
from sonccert.kernel.rules import (
    Contradiction,
    Definition,
    Forgetting,
    Lemma,
    MeanInequality,
    Permutation,
    Step,
    Symmetry,
    Unfolding,
)
from sonccert.kernel.statement import Claim


@dataclass(frozen=True)
class Definitions:
    """The defined names in order, each with its value in the statement's own variables."""

    values: Mapping[str, Expression] = field(default_factory=dict)

    @cached_property
    def resolve(self) -> Callable[[Expression], Expression]:
        """The expression with each defined name written out."""
        return rewriter({variable(name): value for name, value in self.values.items()})


@dataclass(frozen=True)
class Sequent:
    """The goal is to hold at every real point that meets the facts and the formulas.

    It speaks only of points where all of these are defined.
    """

    variables: tuple[str, ...]
    facts: tuple[Relation, ...]
    goal: Relation
    definitions: Definitions = field(default_factory=Definitions)
    # What is known and is no conjunction of relations. Only a `Deduction` uses it.
    formulas: tuple[Compound, ...] = ()

    def knowing(self, *known: Formula) -> "Sequent":
        parts = [part for formula in known for part in conjuncts(formula)]
        facts = self.facts + tuple(part for part in parts if isinstance(part, Relation))
        formulas = self.formulas + tuple(part for part in parts if isinstance(part, Compound))
        return Sequent(self.variables, facts, self.goal, self.definitions, formulas)

    def showing(self, claim: Formula) -> "Sequent":
        """A claim with connectives is shown by supposing some of its parts: see `as_goal`."""
        supposed, goal = as_goal(claim)
        return replace(self.knowing(*supposed) if supposed else self, goal=goal)

    def opening(self, lemma: Lemma) -> "Sequent":
        """Where the lemma's proof starts."""
        return (replace(self, formulas=()) if lemma.images else self).showing(lemma.claim)

    def after(self, *steps: Step) -> "Sequent":
        for step in steps:
            self = _after(self, step)
        return self


def opening(claim: Claim) -> list[Sequent]:
    """The sequent for each goal."""
    known = Sequent(claim.variables, (), FALSE).knowing(*claim.given, *claim.conditions)
    known = replace(known, facts=tuple(dict.fromkeys(known.facts)))
    return [known.showing(goal) for goal in claim.goals]


def cycle(permutation: Permutation, name: str) -> list[str]:
    """The other names to which the permutation's powers send this one."""
    names = [name]
    while (name := permutation.get(name, name)) not in names:
        names.append(name)
    return names[1:]


def _after(sequent: Sequent, step: Step) -> Sequent:
    match step:
        case Lemma(claim, _, images):
            return sequent.knowing(claim, *(claim.rewritten(renamer(image)) for image in images))
        case MeanInequality():
            return sequent.knowing(Relation(step.expression, ">="))
        case Definition(name, value):
            known = sequent.definitions
            values = {**known.values, name: known.resolve(value)}
            return replace(sequent, definitions=Definitions(values))
        case Symmetry(permutation, name, greatest):
            pairs = [(variable(name), variable(other)) for other in cycle(permutation, name)]
            order = [Relation(x, ">=", y) if greatest else Relation(y, ">=", x) for x, y in pairs]
            return replace(sequent, formulas=()).knowing(*order)
        case Unfolding(expression, choice):
            rewrite = rewriter({expression: step.values[choice]})
            facts = tuple(fact.rewritten(rewrite) for fact in sequent.facts)
            return replace(sequent, facts=facts, goal=sequent.goal.rewritten(rewrite))
        case Forgetting(forgotten):
            dropped = set(forgotten)
            return replace(sequent, facts=tuple(r for r in sequent.facts if r not in dropped))
        case Contradiction(suppose):
            return (sequent.knowing(sequent.goal.negated) if suppose else sequent).showing(FALSE)
    assert_never(step)
