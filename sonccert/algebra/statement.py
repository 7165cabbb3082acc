"""Statements: goals and hypotheses, which speak of the points where everything is defined."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from sonccert.algebra.expressions import ZERO, Expression, factors, subexpressions, subtract

Comparison = Literal[">=", ">", "<=", "<", "=", "!="]
# Which of -1, 0 and 1 the sign of a number may be.
Signs = frozenset[int]

POSITIVE, NONNEGATIVE = frozenset({1}), frozenset({0, 1})
NULL, NONZERO, ANY = frozenset({0}), frozenset({-1, 1}), frozenset({-1, 0, 1})

_SIGNS = {">=": NONNEGATIVE, "<=": NONNEGATIVE, ">": POSITIVE, "<": POSITIVE}
_SIGNS |= {"=": NULL, "!=": NONZERO}
_OPPOSITE: dict[Comparison, Comparison] = {">=": "<", "<=": ">", "=": "!="}
_OPPOSITE |= {second: first for first, second in _OPPOSITE.items()}


@dataclass(frozen=True)
class Relation:
    """It holds where the sign of `difference` is one of `signs`."""

    left: Expression
    comparison: Comparison
    right: Expression = ZERO

    @cached_property
    def difference(self) -> Expression:
        """The greater side minus the lesser; for = and !=, the left minus the right."""
        if self.comparison in ("<=", "<"):
            return subtract(self.right, self.left)
        return subtract(self.left, self.right)

    @property
    def signs(self) -> Signs:
        return _SIGNS[self.comparison]

    @property
    def negated(self) -> "Relation":
        return Relation(self.left, _OPPOSITE[self.comparison], self.right)

    def rewritten(self, rewrite: Callable[[Expression], Expression]) -> "Relation":
        return Relation(rewrite(self.left), self.comparison, rewrite(self.right))


FALSE = Relation(ZERO, ">")


@dataclass(frozen=True)
class Statement:
    """Each goal holds at each real point that meets `given` and `conditions`.

    There is one goal, or one for each link of a chain.
    """

    variables: tuple[str, ...]
    goals: tuple[Relation, ...]
    given: tuple[Relation, ...] = ()

    @cached_property
    def conditions(self) -> tuple[Relation, ...]:
        """What it takes for both sides of every goal and hypothesis to be defined."""
        return conditions(side for r in (*self.given, *self.goals) for side in (r.left, r.right))

    @property
    def facts(self) -> tuple[Relation, ...]:
        return tuple(dict.fromkeys(self.given + self.conditions))


def conditions(expressions: Iterable[Expression]) -> tuple[Relation, ...]:
    """No factor of a denominator is 0, and nothing under a root is negative. Inner parts first."""
    found = []
    for e in subexpressions(*expressions):
        if e.is_root:
            found.append(Relation(e.operands[0], ">="))
        if e.kind == "quotient" or (e.kind == "power" and e.number < 0):
            found += [Relation(base, "!=") for base, _ in factors(e.operands[-1])]
    return tuple(dict.fromkeys(r for r in found if not _is_plainly_true(r)))


def _is_plainly_true(condition: Relation) -> bool:
    value = condition.left.number
    return condition.left.kind == "constant" and (value > 0) - (value < 0) in condition.signs
