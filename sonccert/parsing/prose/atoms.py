"""Propositions with no connective: chains, and what words say of numbers.

atom = {quality} [subjects] ({quality} | "in" set | {comparison term} {quality})
"""

import re
from dataclasses import replace

from sonccert.parsing.lexical.scanner import kinds
from sonccert.parsing.lexical.source import Source, two_readings
from sonccert.parsing.lexical.syntax import (
    ARROW,
    COPULA,
    IF,
    IN,
    PROVE,
    QUALITY,
    SOME,
)
from sonccert.parsing.prose.chains import ChainGrammar
from sonccert.parsing.prose.definitions import Definition, as_definition, mentions
from sonccert.parsing.prose.nodes import Proposition, joined
from sonccert.parsing.prose.pieces import TERM, Piece, term_of

_QUALITY = re.compile("C?Y")
# After a comma or "and", a quality that names follow speaks of those.
_FURTHER_QUALITY = re.compile("C?Y|,?&?C?Y(?!Y*t)")


class AtomGrammar(ChainGrammar):
    def __init__(self, source: Source, pieces: list[Piece], notes: list[str]) -> None:
        super().__init__(source, pieces, notes)
        # The lists of names so far, to which a quality with no subject may refer.
        self.lists: list[list[Piece]] = []

    def qualities(self) -> list[Piece]:
        """A run such as "are distinct, positive and real". A sum or product ends it."""
        found: list[Piece] = []
        while match := (_FURTHER_QUALITY if found else _QUALITY).match(self.shape, self.at):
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
        opens_role = self.role and self.shape[self.at - 1] == IF and not self.sees(COPULA)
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
            is_described = self.shape.startswith(COPULA + QUALITY, self.at)
            named = as_definition(parts[0])
            if named and is_described and not parts[0].signs[1:] and self.is_unused(named):
                # As in "p(x) = x^2 is nonnegative".
                return self.described([named.body], self.qualities())
            is_real = self.pieces[self.at + self.sees(COPULA)].text == "real"
            if not after and parts[0].kind == "chain" and (parts[0].is_bound or is_real):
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
        is_list = len(subjects) > 1 and subjects[-1] is self.pieces[self.at - 1]
        if not (is_list and self.sees(">iY")):
            return False
        bound = self.pieces[self.at + self.sees(">i")]
        text, by_comma = self.quote(subjects[0], bound), self.shape[self.at - 2] == ","
        is_quantified = self.role == "forall" and not before
        is_formal = self.sees(ARROW, 2) and (subjects[-1].apart or subjects[-1].gap)
        if self.role == "forall" and by_comma and len(subjects) == 2 and is_formal:
            readings = "a condition on both names", "one on the second alone"
            remedy = "write the condition for each"
            raise self.error(subjects[0], two_readings(text, *readings, remedy))
        has_sign = any(quality.text != "real" for quality in before)
        is_pair = len(subjects) == 2 and bool(before or is_quantified)
        is_apart = (has_sign or is_pair) and not by_comma
        if self.sees(">") and (is_apart or (has_sign and kinds(bound.tokens[:1]) == "-")):
            subjects.pop()
            self.at = self.pieces.index(subjects[-1]) + 1
            return True
        after_and = not by_comma and (has_sign or (self.sees(">") and (before or is_quantified)))
        if after_and or (has_sign and self.sees(">")):
            self.notes.append(f"All of '{text}' is read as holding for each variable in its list.")
        return False

    def is_unused(self, named: Definition) -> bool:
        uses = sum(mentions(piece.words, named.name.text) for piece in self.pieces)
        return uses == 1 and bool(named.body.words)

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
        """In "for positive reals" all variables are meant, in "both positive" the list before."""
        said = self.quote(qualities[0], qualities[-1]).lower()
        is_triangle = re.match("in |.*abc", said) is not None
        is_asked = PROVE in self.shape[: self.at] or self.next.text == "?"
        if is_asked and not (self.role or is_triangle):
            raise self.error(qualities[0], f"it is not clear what is '{said}': write a comparison")
        has_noun = is_triangle or any(quality.text == "real" for quality in qualities)
        subjects: list[Piece] | None = []
        if not (opens_role or has_noun or (self.role and self.lists)):
            subjects = None
        elif self.lists and not (opens_role and self.role in ("for", "forall")):
            subjects = self.antecedent()
        node = self.described(subjects or [], qualities)
        node.start = qualities[0].start
        if subjects is None and set(node.qualities) != {"real"}:
            node.qualities = ["unclear"]
        return node

    def total(self) -> Proposition:
        """As in "with sum 1"."""
        quality, value, subjects = self.take(), self.term(), self.antecedent()
        node = self.described(subjects or [], [quality])
        node.start, node.assumed = quality.start, True
        node.members.append([value])
        if subjects is None or value.words:
            node.qualities, node.members = ["unclear"], [[]]
        return node

    def one_of(self) -> Proposition:
        """As in "at least one of the numbers a, b, c is positive"."""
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
            options = [replace(chain, members=[[term], *chain.members[1:]]) for term in terms]
        else:
            raise self.error(first, "a comparison is needed after this list")
        node = joined("or", options)
        node.start, node.worded, node.bracketed = first.start, True, True
        return node
