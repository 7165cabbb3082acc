"""A proposition as it was written, with its formulas still unread."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from sonccert.parsing.lexical.source import Source
from sonccert.parsing.prose.pieces import Piece, quote


@dataclass(eq=False)
class Proposition:
    """A connective with `operands`, or one of these kinds.

    chain: `members` with one of `signs` between each two. A member lists one term or several,
    and the chain holds for each. With no sign it is a formula by itself.
    described: the first member has each of `qualities`, or all variables do if it is empty. The
    value of a sum or product is the second.
    """

    kind: str
    start: int
    end: int
    operands: list["Proposition"] = field(default_factory=list)
    members: list[list[Piece]] = field(default_factory=list)
    signs: list[str] = field(default_factory=list)
    qualities: list[str] = field(default_factory=list)
    # Whether it has the form of a hypothesis, as `a, b > 0` and `x in [0, 1]` have.
    assumed: bool = False
    # Whether words say it, whose sense other words beside them may change.
    worded: bool = False
    bracketed: bool = False
    # Whether it may be meant to say more, as `0 < a < b,c < 1` may.
    doubtful: bool = False

    def atoms(self) -> list["Proposition"]:
        if not self.operands:
            return [self]
        return [atom for operand in self.operands for atom in operand.atoms()]

    def quote(self, source: Source) -> str:
        return quote(source, self.start, self.end)

    def conjuncts(self) -> list["Proposition"]:
        if self.kind != "and":
            return [self]
        return [part for operand in self.operands for part in operand.conjuncts()]

    @property
    def terms(self) -> list[Piece]:
        return [term for atom in self.atoms() for member in atom.members for term in member]

    @property
    def words(self) -> set[str]:
        return words_in(self.terms)

    @property
    def is_formula(self) -> bool:
        return self.kind == "chain" and not self.signs

    @property
    def is_equation(self) -> bool:
        return all(x.signs and set("<>").isdisjoint("".join(x.signs)) for x in self.atoms())

    @property
    def is_bound(self) -> bool:
        """Whether it only compares variables with numbers, as hypotheses mostly do."""
        return not self.is_formula and all(
            term.is_variable or not term.words for term in self.terms
        )

    @property
    def is_arrow(self) -> bool:
        return self.kind == "implies" and not self.bracketed


def words_in(parts: Iterable[Piece | Proposition]) -> set[str]:
    return {word for part in parts for word in part.words}


def joined(kind: str, operands: list[Proposition]) -> Proposition:
    if len(operands) == 1 and kind != "not":
        return operands[0]
    start, end = min(x.start for x in operands), max(x.end for x in operands)
    node = Proposition(kind, start, end, operands)
    node.assumed = kind == "and" and any(x.assumed for x in operands)
    node.worded = any(x.worded for x in operands)
    return node
