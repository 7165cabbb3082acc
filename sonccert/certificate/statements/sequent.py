"""What is known and what is to be shown at a place in a proof, and how each step changes that.

Nothing is checked here. The checker, the prover and the writers all walk a proof this way.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from sonccert.algebra.expressions import Expression, renamer, rewriter, variable
from sonccert.algebra.statement import FALSE, Relation, Statement
from sonccert.certificate.statements.rules import (
    Circuit,
    Contradiction,
    Definition,
    Lemma,
    Permutation,
    Step,
    Symmetry,
    Unfolding,
)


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
    """The goal is to hold at every real point that meets the facts."""

    variables: tuple[str, ...]
    facts: tuple[Relation, ...]
    goal: Relation
    definitions: Definitions = field(default_factory=Definitions)

    def knowing(self, *facts: Relation) -> "Sequent":
        return replace(self, facts=self.facts + facts)

    def showing(self, goal: Relation) -> "Sequent":
        return replace(self, goal=goal)

    def after(self, *steps: Step) -> "Sequent":
        for step in steps:
            self = _after(self, step)
        return self


def opening(statement: Statement) -> list[Sequent]:
    """The sequent for each goal."""
    return [Sequent(statement.variables, statement.facts, goal) for goal in statement.goals]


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
        case Circuit():
            return sequent.knowing(Relation(step.expression, ">="))
        case Definition(name, value):
            known = sequent.definitions
            values = {**known.values, name: known.resolve(value)}
            return replace(sequent, definitions=Definitions(values))
        case Symmetry(permutation, name, greatest):
            pairs = [(variable(name), variable(other)) for other in cycle(permutation, name)]
            return sequent.knowing(
                *(Relation(x, ">=", y) if greatest else Relation(y, ">=", x) for x, y in pairs)
            )
        case Unfolding(expression, choice):
            rewrite = rewriter({expression: step.values[choice]})
            facts = tuple(fact.rewritten(rewrite) for fact in sequent.facts)
            return replace(sequent, facts=facts, goal=sequent.goal.rewritten(rewrite))
        case Contradiction(suppose):
            return (sequent.knowing(sequent.goal.negated) if suppose else sequent).showing(FALSE)
