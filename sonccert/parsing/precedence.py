"""The one grammar of operators, by precedence climbing. A front end gives it a table of levels."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

Tree = TypeVar("Tree")
Operator = TypeVar("Operator")

# From the loosest to the tightest. Rocq alone differs: its `<->` binds more tightly than `->`.
CONNECTIVES = {"iff": 20, "implies": 25, "or": 30, "and": 35, "not": 40}


class Precedence(ABC, Generic[Tree, Operator]):
    """Operators of one level are gathered in one run, so a long sum is no deep tree."""

    @abstractmethod
    def operand(self) -> Tree:
        """What stands between infix operators, with any prefix operator."""

    @abstractmethod
    def next_level(self) -> int | None:
        """The level of the infix operator that comes next, if one does."""

    @abstractmethod
    def take(self) -> Operator: ...

    @abstractmethod
    def join(self, operators: list[Operator], operands: list[Tree]) -> Tree:
        """A run of operators of one level, each between two of the operands."""

    def tree(self, lowest: int = 0) -> Tree:
        """The longest formula from here that has no operator below this level."""
        left = self.operand()
        while (level := self.next_level()) is not None and level >= lowest:
            operators, operands = [], [left]
            while self.next_level() == level:
                operators.append(self.take())
                operands.append(self.tree(level + 1))
            left = self.join(operators, operands)
        return left
