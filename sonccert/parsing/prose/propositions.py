"""Pieces to propositions.

proposition = operand {("iff" | "->" | "or" | "and") operand}, by precedence
operand     = "not" operand | "(" ["if"] list ["then" list] ")" | Call "(" list ")" | atom
atom        = {quality} [subjects] ({quality} | "in" set | {comparison term} {quality})
"""

import re

from sonccert import limits
from sonccert.parsing.lexical.scanner import kinds
from sonccert.parsing.lexical.source import Source, two_readings
from sonccert.parsing.lexical.syntax import (
    AND,
    ARROW,
    COPULA,
    IF,
    IFF,
    IN,
    NOT,
    OR,
    QUALITY,
    SOME,
    THEN,
)
from sonccert.parsing.precedence import CONNECTIVES, Precedence
from sonccert.parsing.prose.chains import ChainGrammar
from sonccert.parsing.prose.nodes import Proposition, joined
from sonccert.parsing.prose.pieces import CLOSE, OPEN, TERM, Piece, quote, term_of
from sonccert.parsing.terms import past_limit

_CONNECTIVES = {IFF: "iff", ARROW: "implies", OR: "or", AND: "and"}
# What an operand begins with. Brackets that hold other words are part of the sentence.
OPERAND = re.compile(r"N*[t\[]|C?Y|S[Yt]")
_ARITY = {"not": 1, "implies": 2, "iff": 2}


class PropositionGrammar(ChainGrammar, Precedence[Proposition, Piece]):
    def __init__(self, source: Source, pieces: list[Piece], notes: list[str]) -> None:
        super().__init__(source, pieces, notes)
        self.depth = 0
        # The lists of names so far, to which a quality with no subject may refer.
        self.lists: list[list[Piece]] = []
        # The word before the proposition, if it brings in hypotheses.
        self.role = ""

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
        text = quote(self.source, node.start, node.end)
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

    def qualities(self) -> list[Piece]:
        """A run such as "are distinct, positive and real". A sum or product ends it."""
        found: list[Piece] = []
        while match := re.compile(r"C?Y" if not found else r"C?Y|,?&?C?Y(?!Y*t)").match(
            self.shape, self.at
        ):
            if self.pieces[match.end() - 1].text in ("sum", "product"):
                break
            self.at = match.end()
            found.append(self.pieces[self.at - 1])
        return found

    def described(self, subjects: list[Piece], qualities: list[Piece]) -> Proposition:
        start = min(piece.start for piece in subjects + qualities)
        node = Proposition("described", start, self.end, members=[subjects], worded=True)
        node.qualities = [quality.text for quality in qualities]
        node.assumed = "real" in node.qualities or len(subjects) != 1
        return node

    def atom(self) -> Proposition:
        if self.sees(SOME):
            return self.one_of()
        if self.sees(QUALITY) and self.next.text in ("sum", "product"):
            return self.total()
        opens_role = self.role and self.shape[self.at - 1] == IF
        before = self.qualities()
        if before and not (self.sees(TERM) and self.names_follow()):
            return self.without_subject(before, bool(opens_role))
        if not self.sees(TERM):
            raise self.error(self.next, "a formula is needed here")
        subjects = self.side_by_side(bool(before)) or self.subjects()
        if self.ends_list_early(subjects, before):
            node = self.described(subjects, before)
            node.qualities.append("unclear")
            return node
        after = self.qualities()
        parts = []
        if self.sees(COPULA) and self.sees(IN, 1):
            self.at += 1
        if self.sees(IN) and self.sees(TERM, 1):
            parts = [self.membership(subjects)]
        elif self.sees(">=") or self.shape.startswith(COPULA + ">", self.at):
            parts = [self.chain(subjects)]
            if not after and parts[0].kind == "chain":
                subjects = [term for term in parts[0].terms if term.name]
                after = self.qualities() if subjects or self.next.text == "real" else []
        elif not (before or after or subjects[1:]):
            return Proposition("chain", subjects[0].start, self.end, members=[subjects])
        is_list = before or after or subjects[1:]
        if is_list and subjects and all(term.name for term in subjects):
            self.lists.append(subjects)
        if before or after or not parts:
            described = self.described(subjects, before + after)
            described.assumed |= bool(before or parts)
            parts = [described, *parts] if subjects else parts
        return joined("and", parts)

    def ends_list_early(self, subjects: list[Piece], before: list[Piece]) -> bool:
        """The last name may begin a comparison of its own, as in "positive x and y > 1"."""
        if (
            len(subjects) < 2
            or not self.sees(">iY")
            or subjects[-1] is not self.pieces[self.at - 1]
        ):
            return False
        bound = self.pieces[self.at + self.sees(">i")]
        text, by_comma = self.quote(subjects[0], bound), self.shape[self.at - 2] == ","
        is_quantified = self.role == "forall" and not before
        is_formal = self.sees(ARROW, 2) and not subjects[-1].apart and subjects[-1].gap
        if is_quantified and by_comma and len(subjects) == 2 and is_formal:
            readings = "a condition on both names", "one on the second alone"
            remedy = "write the condition for each"
            raise self.error(subjects[0], two_readings(text, *readings, remedy))
        has_sign = any(quality.text != "real" for quality in before)
        if has_sign and self.sees(">") and (not by_comma or kinds(bound.tokens[:1]) == "-"):
            subjects.pop()
            self.at = self.pieces.index(subjects[-1]) + 1
            return True
        is_declared = bool(before) or is_quantified
        if (self.sees(">") and (has_sign or (is_declared and not by_comma))) or (
            has_sign and not by_comma
        ):
            self.notes.append(f"All of '{text}' is read as holding for each variable in its list.")
        return False

    def names_follow(self) -> bool:
        """Whether the qualities just read speak of what follows, as in "positive a > b"."""
        if self.next.name or self.are_side_by_side():
            return True
        return not self.next.words and self.sees(">", 1) and self.sees(TERM, 2)

    def are_side_by_side(self) -> bool:
        tokens = self.next.tokens
        return len(tokens) > 1 and all(t.kind in "wv" and (t.gap or t is tokens[0]) for t in tokens)

    def side_by_side(self, is_described: bool) -> list[Piece]:
        """After "for all" or a quality, names with spaces between them are a list."""
        opens = is_described or (self.shape[self.at - 1] == IF and self.role == "forall")
        if not ((opens or self.sees(QUALITY, 1)) and self.are_side_by_side()):
            return []
        term = self.take()
        return [term_of([token], term.end) for token in term.tokens]

    def antecedent(self) -> list[Piece] | None:
        """The list that "not all zero" speaks of, if there was just one."""
        distinct = {frozenset(term.name for term in names) for names in self.lists}
        return self.lists[-1] if len(distinct) == 1 else None

    def without_subject(self, qualities: list[Piece], opens_role: bool) -> Proposition:
        """ "For positive reals" speaks of all variables, and "both positive" of the list before."""
        of_all = not self.lists or (opens_role and self.role in ("for", "forall"))
        subjects = [] if of_all else self.antecedent()
        node = self.described(subjects or [], qualities)
        node.start = qualities[0].start
        if subjects is None and set(node.qualities) != {"real"}:
            node.qualities = ["unclear"]
        return node

    def total(self) -> Proposition:
        """ "with sum 1" """
        quality, value, subjects = self.take(), self.term(), self.antecedent()
        node = self.described(subjects or [], [quality])
        node.start, node.assumed = quality.start, True
        node.members.append([value])
        if subjects is None or value.words:
            node.qualities, node.members = ["unclear"], [[]]
        return node

    def one_of(self) -> Proposition:
        """ "at least one of the numbers a, b, c is positive" """
        first = self.take()
        self.at += self.next.text == "real" and self.sees(TERM, 1)
        if not self.sees(TERM):
            raise self.error(first, "a list of formulas is needed after this")
        places = self.listed_from(self.at, of_names=False)
        self.at = places[-1] + 1
        terms = [self.pieces[at] for at in places]
        if qualities := self.qualities():
            options = [self.described([term], qualities) for term in terms]
        elif (chain := self.chain(terms)).signs and chain.kind == "chain":
            options = [
                Proposition(
                    "chain",
                    term.start,
                    self.end,
                    members=[[term], *chain.members[1:]],
                    signs=chain.signs,
                )
                for term in terms
            ]
        else:
            raise self.error(first, "a comparison is needed after this list")
        node = joined("or", options)
        node.start, node.worded, node.bracketed = first.start, True, True
        return node
