"""Pieces to propositions.

proposition = operand {("iff" | "->" | "or" | "and") operand}, by precedence
operand     = "not" operand | "(" ["if"] list ["then" list] ")" | Call "(" list ")" | atom
"""

import re

from sonccert import limits
from sonccert.parsing.lexical.syntax import (
    AND,
    ARROW,
    IF,
    IFF,
    NOT,
    OR,
    THEN,
)
from sonccert.parsing.precedence import CONNECTIVES, Precedence
from sonccert.parsing.prose.atoms import AtomGrammar
from sonccert.parsing.prose.nodes import Proposition, joined
from sonccert.parsing.prose.pieces import CLOSE, OPEN, Piece
from sonccert.parsing.terms import past_limit

_CONNECTIVES = {IFF: "iff", ARROW: "implies", OR: "or", AND: "and"}
# What an operand begins with. Brackets that hold other words are part of the sentence.
OPERAND = re.compile(r"N*[t\[]|C?Y|S[Yt]")
_ARITY = {"not": 1, "implies": 2, "iff": 2}


class PropositionGrammar(AtomGrammar, Precedence[Proposition, Piece]):
    depth = 0

    def next_level(self) -> int | None:
        if self.next.kind not in _CONNECTIVES or not OPERAND.match(self.shape, self.at + 1):
            return None
        return CONNECTIVES[_CONNECTIVES[self.next.kind]]

    def join(self, operators: list[Piece], operands: list[Proposition]) -> Proposition:
        kind = _CONNECTIVES[operators[0].kind]
        for operand in operands:
            if operand.is_formula and kind == "and" and operand.terms[0].name and self.role:
                operand.kind, operand.assumed = "described", True
            elif operand.is_formula:
                cause = "an arrow, 'and' or 'or' joins comparisons; 'at least' is written >="
                raise self.error(operand, cause)
        node = joined(kind, operands)
        text = node.quote(self.source)
        if operators[0].text == "or" and any(x.kind == "and" and not x.bracketed for x in operands):
            self.notes.append(f"In '{text}', 'and' binds more tightly than 'or'.")
        if operators[0].text == "=>" and len(operators) > 1:
            self.notes.append(
                "All before the last arrow is read as hypotheses, not as steps of a proof."
            )
        if kind == "iff" and len(operators) > 1:
            raise self.error(operators[1], "a chain of equivalences is not read: write brackets")
        if kind == "iff" and self.source.is_latex:
            self.notes.append(f"'{text}' claims that its sides are equivalent, not that they hold.")
        return node

    def operand(self) -> Proposition:
        self.depth += 1
        if self.depth > limits.MAX_NESTING // 2:
            raise self.error(
                self.next, str(past_limit("the nesting of claims", limits.MAX_NESTING // 2))
            )
        start = self.next.start
        if self.sees(NOT):
            self.at += 1
            node = joined("not", [self.operand()])
            node.start = start
        else:
            node = self.brackets() if self.sees(OPEN) else self.atom()
        self.depth -= 1
        return node

    def listing(self) -> list[Proposition]:
        """Propositions with commas between them."""
        nodes = [self.tree()]
        while self.sees(",;") and OPERAND.match(self.shape, self.at + 1):
            self.at += 1
            nodes.append(self.tree())
        return nodes

    def brackets(self) -> Proposition:
        opening, may_be_goal = self.take(), self.may_be_goal
        self.may_be_goal = False
        if opening.text and opening.text not in CONNECTIVES:
            left, _, right = self.term(), self.expect(","), self.term()
            node = self.link([left], opening.text, [right])
        elif opening.text:
            operands = self.listing()
            if _ARITY.get(opening.text, len(operands)) != len(operands):
                raise self.error(opening, f"'{opening.text}' takes {_ARITY[opening.text]} claims")
            node = joined(opening.text, operands)
        else:
            node = self.conditional()
        self.expect(CLOSE)
        self.may_be_goal = may_be_goal
        node.start, node.end, node.bracketed = opening.start, self.end, True
        return node

    def conditional(self) -> Proposition:
        """`if A, B then C` and `A, B -> C` are implications, and `A, B` is a conjunction."""
        is_conditional = self.next.text == "if" and self.sees(IF)
        self.at += is_conditional
        *before, last = self.listing()
        if is_conditional:
            self.at += self.sees(",")
            self.expect(THEN)
            return joined("implies", [joined("and", [*before, last]), self.tree()])
        if last.is_arrow:
            return joined("implies", [*before, *last.operands])
        return joined("and", [*before, last])

    def expect(self, kind: str) -> Piece:
        if not self.sees(kind):
            raise self.error(
                self.next,
                f"'{self.quote(self.next, self.next)}' is out of place within these brackets",
            )
        return self.take()
