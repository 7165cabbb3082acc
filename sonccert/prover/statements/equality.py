"""The equality cases of a polynomial goal, found once for all the engines."""

from sonccert.deadline import Deadline
from sonccert.points import equality
from sonccert.points.algebraic import AlgebraicPoint
from sonccert.prover.statements.goal import Goal

# Above this degree, polishing a zero costs more than the zero could save.
_MAX_DEGREE = 40


def equality_cases(goal: Goal, deadline: Deadline, thorough: bool) -> list[AlgebraicPoint]:
    """Points that meet the facts, strict ones taken as weak, at which f is 0."""
    if goal.f.is_constant():
        return []
    thorough = thorough and goal.f.total_degree() <= _MAX_DEGREE
    if (key := ("equality cases", thorough)) not in goal.memo:
        goal.memo[key] = equality.equality_cases(
            goal.polynomial(goal.f),
            [goal.polynomial(fact.polynomial) for fact in goal.inequalities],
            [goal.polynomial(fact.polynomial) for fact in goal.equations],
            deadline,
            thorough,
        )
    found: list[AlgebraicPoint] = goal.memo[key]
    return found
