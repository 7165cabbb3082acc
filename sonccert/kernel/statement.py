"""Claims: goals and hypotheses, which speak of the points where everything is defined."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from sonccert.kernel.expressions import Expression, factors, subexpressions
from sonccert.kernel.formulas import Formula, sides
from sonccert.kernel.relations import Relation


@dataclass(frozen=True)
class Claim:
    """Each goal holds at each real point that meets `given` and `conditions`.

    There is one goal, or one for each link of a chain.
    """

    variables: tuple[str, ...]
    goals: tuple[Formula, ...]
    given: tuple[Formula, ...] = ()

    @cached_property
    def conditions(self) -> tuple[Relation, ...]:
        """What it takes for each side of every relation to be defined, wherever it stands."""
        return conditions(sides(*self.given, *self.goals))


@dataclass(frozen=True)
class Statement(Claim):
    """A claim with no connective and no total quotient: what the search for inequalities takes."""

    goals: tuple[Relation, ...]
    given: tuple[Relation, ...] = ()

    @property
    def facts(self) -> tuple[Relation, ...]:
        return tuple(dict.fromkeys(self.given + self.conditions))


def make_claim(
    variables: Iterable[str], goals: Iterable[Formula], given: Iterable[Formula] = ()
) -> Claim:
    """A `Statement` where it can be one, and else a `Claim`."""
    claim = Claim(tuple(variables), tuple(goals), tuple(given))
    flat_goals = tuple(goal for goal in claim.goals if isinstance(goal, Relation))
    flat_given = tuple(fact for fact in claim.given if isinstance(fact, Relation))
    if (flat_goals, flat_given) != (claim.goals, claim.given):
        return claim
    irrational = (side for side in sides(*flat_goals, *flat_given) if not side.is_rational)
    if any(e.kind == "total_quotient" for e in subexpressions(*irrational)):
        return claim
    return Statement(claim.variables, flat_goals, flat_given)


def conditions(expressions: Iterable[Expression]) -> tuple[Relation, ...]:
    """No factor of a denominator is 0, and nothing under a root is negative. Inner parts first."""
    found = []
    for e in subexpressions(*expressions):
        if e.is_root:
            found.append(Relation(e.operands[0], ">="))
        if e.divides:
            found += [Relation(base, "!=") for base, _ in factors(e.operands[-1])]
    return tuple(dict.fromkeys(r for r in found if not _is_plainly_true(r)))


def _is_plainly_true(condition: Relation) -> bool:
    value = condition.left.number
    return condition.left.kind == "constant" and (value > 0) - (value < 0) in condition.signs
