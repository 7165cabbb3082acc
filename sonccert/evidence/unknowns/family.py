"""The question of `find`: claims with unknown coefficients, and what they say at one point."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from sonccert.errors import InputError
from sonccert.evidence.unknowns.linear import coefficients, put_in, quoted
from sonccert.kernel.expressions import ZERO, Expression, constant, negative, variable
from sonccert.kernel.formulas import Formula, conjuncts, sides
from sonccert.kernel.relations import NONZERO, Relation
from sonccert.kernel.spelling import printed
from sonccert.kernel.statement import Claim, make_claim

Sense = Literal["minimize", "maximize"]
Cone = Literal["any", "sos", "sonc"]
_IMPOSSIBLE = Relation(constant(-1), ">=")


@dataclass(frozen=True, eq=False)
class Clause:
    """`goal` holds at each point that meets `given`. Only the goal has unknowns.

    `coefficients` are those of its difference. `source` counts the claims and then the constraints.
    """

    source: int
    variables: tuple[str, ...]
    given: tuple[Formula, ...]
    goal: Relation
    coefficients: tuple[Expression, ...]


@dataclass(frozen=True)
class Family:
    """Values of the `unknowns` are sought, for which each claim and each constraint holds.

    The unknowns are not among a claim's variables. With a `cone`, a goal that is a polynomial on
    all of space or on the orthant must also lie in that cone.
    """

    unknowns: tuple[str, ...]
    claims: tuple[Claim, ...]
    constraints: tuple[Relation, ...] = ()
    sense: Sense | None = None
    objective: Expression = ZERO
    cone: Cone = "any"

    @property
    def sign(self) -> int:
        return -1 if self.sense == "maximize" else 1

    @property
    def minimised(self) -> Expression:
        return self.objective if self.sign > 0 else negative(self.objective)

    @property
    def all_claims(self) -> tuple[Claim, ...]:
        """The claims, and then each constraint as a claim with no variables."""
        return (*self.claims, *(make_claim((), [relation]) for relation in self.constraints))

    @cached_property
    def clauses(self) -> tuple[Clause, ...]:
        """Together they say what the claims and constraints say. `InputError` if none can."""
        unknowns = frozenset(self.unknowns)
        if len(unknowns) < len(self.unknowns):
            raise InputError("an unknown is listed twice")
        if strangers := self.objective.variables - unknowns:
            raise InputError(f"the objective has {min(strangers)}, which is not an unknown")
        coefficients(self.objective, self.unknowns)
        found = []
        for source, claim in enumerate(self.all_claims):
            _check_names(claim, unknowns)
            for goal in claim.goals:
                for supposed, relation in _implications(goal, unknowns):
                    parts = coefficients(relation.difference, self.unknowns)
                    given = (*claim.given, *supposed, *claim.conditions)
                    found.append(Clause(source, claim.variables, given, relation, parts))
        return tuple(found)

    def with_values(
        self, claim: Claim, values: Sequence[Expression], parameter: str | None = None
    ) -> Claim:
        """The claim with the values put in. If they have a `parameter`, for all that are >= 0."""
        named = dict(zip(self.unknowns, values, strict=True))
        goals = [goal.rewritten(lambda e: put_in(e, named)) for goal in claim.goals]
        if parameter is None:
            return make_claim(claim.variables, goals, claim.given)
        given = (*claim.given, Relation(variable(parameter), ">="))
        return make_claim((*claim.variables, parameter), goals, given)


def names_in(*formulas: Formula) -> frozenset[str]:
    return frozenset[str]().union(*(side.variables for side in sides(*formulas)))


def _check_names(claim: Claim, unknowns: frozenset[str]) -> None:
    if both := unknowns.intersection(claim.variables):
        raise InputError(f"{min(both)} cannot be both an unknown and a variable")
    if strangers := names_in(*claim.goals, *claim.given) - unknowns - set(claim.variables):
        raise InputError(f"{min(strangers)} is neither an unknown nor a variable")
    for hypothesis in claim.given:
        if inside := names_in(hypothesis) & unknowns:
            raise InputError(
                f"the unknown {min(inside)} stands in the hypothesis {printed(hypothesis)}, where "
                "it does not enter linearly. Swap that hypothesis with the goal, and negate both: "
                "'A given B' says the same as 'not B given not A'"
            )


def _implications(
    goal: Formula, unknowns: frozenset[str]
) -> Iterator[tuple[list[Formula], Relation]]:
    """Hypotheses with no unknown, and the relation that must hold under them."""
    for part in conjuncts(goal):
        if isinstance(part, Relation) and part.signs != NONZERO:
            yield [], part
        elif not names_in(part) & unknowns:
            yield [part.negated], _IMPOSSIBLE
        elif isinstance(part, Relation):
            raise InputError(
                f"unknowns cannot stand in {quoted(part.difference)} != 0: ask for > or for <"
            )
        else:
            # The part fails where all of these hold.
            failures = conjuncts(part.negated)
            involved = [failure for failure in failures if names_in(failure) & unknowns]
            if len(involved) > 1 or involved[0].negated == part or involved[0] == part.negated:
                raise InputError(
                    f"unknowns stand in several alternatives of {printed(part)}, so they do not "
                    "enter linearly: ask for one alternative at a time"
                )
            others = [failure for failure in failures if failure is not involved[0]]
            for supposed, relation in _implications(involved[0].negated, unknowns):
                yield [*others, *supposed], relation
