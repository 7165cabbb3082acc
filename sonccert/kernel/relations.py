"""Relations between expressions, and the signs that they allow."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from sonccert.kernel.expressions import ZERO, Expression, subtract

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
