"""Comparisons and their lists: `a < b <= c`, `a, b, c > 0`, `0 <= x, y <= 1`, `x in [0, 1]`."""

import itertools
from contextlib import suppress

from sonccert.deadline import Deadline
from sonccert.errors import InputError
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import subtract
from sonccert.parsing import trees
from sonccert.parsing.expansion import Expansion
from sonccert.parsing.formulas.functions import Parser
from sonccert.parsing.lexical.scanner import NEW_LINE, SPACE, WIDE, Token, kinds
from sonccert.parsing.lexical.source import PlacedError, Source, two_readings
from sonccert.parsing.lexical.syntax import AND, COPULA, END, QUALITY, STARTS
from sonccert.parsing.prose.nodes import Proposition, joined, words_in
from sonccert.parsing.prose.pieces import SIDE_MISSING, TERM, Piece, entries, quote, term_of

_INFINITY = ("∞", "oo", "inf", "Inf", "infinity", "Infinity")


class ChainGrammar:
    def __init__(self, source: Source, pieces: list[Piece], notes: list[str]) -> None:
        self.source, self.pieces, self.notes = source, pieces, notes
        self.shape = "".join(piece.kind for piece in pieces) + END * 5
        self.at = 0
        # Whether no word so far has said that hypotheses follow.
        self.may_be_goal = True
        # The word that governs the proposition, if it brings in hypotheses.
        self.role = ""

    @property
    def next(self) -> Piece:
        return self.pieces[self.at]

    @property
    def end(self) -> int:
        return self.pieces[self.at - 1].end

    def sees(self, kinds: str, ahead: int = 0) -> bool:
        return self.shape[self.at + ahead] in kinds

    def take(self) -> Piece:
        self.at += 1
        return self.pieces[self.at - 1]

    def error(self, piece: Piece | Proposition, cause: str) -> PlacedError:
        return self.source.error(piece.start, cause)

    def quote(self, first: Piece, last: Piece) -> str:
        return quote(self.source, first.start, last.end)

    def term(self) -> Piece:
        if not self.sees(TERM):
            raise self.error(
                self.next if self.sees(">=") else self.pieces[self.at - 1], SIDE_MISSING
            )
        return self.take()

    def listed_from(self, at: int, of_names: bool = True) -> list[int]:
        """The places of the terms in the list that starts here. An "and" brings in the last."""
        places = [at]
        while self.pieces[at].name or not of_names:
            step = 3 if self.shape.startswith("," + AND, at + 1) else 2
            mark, after = self.pieces[at + step - 1], at + step
            is_comma = mark.kind == "," or (
                mark.text == ";" and self.shape[after] == TERM and self.pieces[after].gap < NEW_LINE
            )
            if not (is_comma or mark.text == "and") or self.shape[after] != TERM:
                break
            if of_names and not self.pieces[after].name:
                break
            places.append(at := after)
            if mark.text == "and":
                break
        return places

    def subjects(self) -> list[Piece]:
        """The first member: one term, or the names of a list as far as they are one."""
        first = self.next
        _, inner = entries(first)
        if inner and all(x.name for x in inner) and self.sees("iYC", 1):
            self.at += 1
            return inner
        places = self.listed_from(self.at)
        if len(places) == 1 and not (self.may_be_goal or self.follows_formula()):
            # Hypotheses may list any formulas: `a + b, b + c != 0` and `if |a|, |b| < 1`.
            wider = self.listed_from(self.at, of_names=False)
            is_tight = not any(self.pieces[at].name or self.pieces[at].apart for at in wider[1:])
            sign = self.pieces[wider[-1] + 1]
            if sign.text == "!=" or (
                sign.kind == ">" and self.role and is_tight and not first.name
            ):
                places = wider
        names = [self.pieces[at].name for at in places]
        repeated = [k for k, name in enumerate(names) if name and name in names[:k]]
        places = places[: repeated[0]] if repeated else places
        if len(places) > 1 and names[0] and self.begins_anew(places):
            places.pop()
        self.at = places[-1] + 1
        return [self.pieces[at] for at in places]

    def follows_formula(self) -> bool:
        """Whether the term before the last comma was no side of a comparison."""
        return (
            self.shape[self.at - 2 : self.at] == TERM + "," and self.shape[self.at - 3] not in ">=i"
        )

    def begins_anew(self, places: list[int]) -> bool:
        """Whether the last name begins a comparison of its own, as in `for all x, y > x`."""
        last = places[-1]
        if self.shape[last + 1] not in ">=":
            return False
        others = {self.pieces[at].name for at in places[:-1]}
        if self.shape[last + 2] == TERM and others & self.pieces[last + 2].words:
            return True
        tight = len(places) > 2 and not self.pieces[places[1]].apart
        return tight and self.pieces[last].apart and self.shape[last - 1] == ","

    def chain(self, subjects: list[Piece]) -> Proposition:
        node = Proposition("chain", subjects[0].start, self.end, members=[subjects])
        while self.sees(">=") or (self.sees(COPULA) and self.sees(">=", 1)):
            self.at += self.sees(COPULA)
            sign = self.take()
            node.worded |= self.source.text[sign.start : sign.end][:1].isalpha()
            node.signs.append(sign.text)
            node.members.append([self.term()])
            if len(node.signs) == 1 and len(subjects) == 1 and not self.sees(END):
                self.share(node)
        node.end, node.assumed = self.end, any(member[1:] for member in node.members)
        if len(node.signs) < 2:
            return self.compared_tuples(node) or node
        self.check_links(node)
        follows = self.sees(",") and self.sees(TERM, 1) and self.pieces[self.at + 1].name
        if follows and node.members[-1][0].name and self.sees(">", 2):
            after = self.pieces[self.at + 1 : self.at + 3]
            goes_on = after[1].text[0] == node.signs[-1][0] and not self.sees(">", 4)
            if after[0].name not in node.words and goes_on:
                node.doubtful = not after[0].gap
                text = self.quote(subjects[0], self.pieces[self.at + 3])
                self.notes.append(f"'{text}' is read as two separate comparisons.")
        return node

    def share(self, node: Proposition) -> None:
        """After `0 < a`, take in `, b, c` if the bound is meant for them too."""
        low, direction = node.members[0][0], node.signs[0][0]
        places = self.listed_from(self.at - 1)
        names = {self.pieces[at].name for at in places}
        if len(places) == 1 or len(names) < len(places) or direction not in "<>":
            return
        after = places[-1] + 1
        if self.shape[after] == ">":
            if self.shape[after + 1] != TERM or self.pieces[after].text[0] != direction:
                return
            high, text = self.pieces[after + 1], self.quote(low, self.pieces[after + 1])
            if not self.is_range(low, places, high, direction):
                is_tight = not (self.pieces[places[1]].gap or self.pieces[places[1]].apart)
                is_open = bool(low.words) != bool(high.words) and not names & words_in([low, high])
                node.doubtful = is_tight and is_open
                if len(places) > 2 or not (low.words and high.words):
                    self.notes.append(f"'{text}' is read as two separate comparisons.")
                return
            if len(places) == 2 and self.may_be_goal:
                remedy = "write 'if H then G', or give the hypotheses with --given"
                readings = "bounds on both variables", "a goal and a hypothesis"
                raise self.error(low, two_readings(text, *readings, remedy))
            if len(places) == 2 or self.shape[places[-1] - 1] == AND:
                self.notes.append(f"In '{text}' both bounds are read as holding for each variable.")
        else:
            described = self.shape[after] in "=i" + QUALITY + COPULA
            is_tight = not any(self.pieces[at].apart or self.pieces[at].gap for at in places[1:])
            if (described and not is_tight) or (low.words and self.may_be_goal):
                return
            if self.shape[after] == "=" or self.pieces[places[1]].apart:
                return
        node.members[-1], self.at = [self.pieces[at] for at in places], after

    def is_range(self, low: Piece, places: list[int], high: Piece, direction: str) -> bool:
        names = {self.pieces[at].name for at in places}
        if names & (low.words | high.words) or self.shape[places[-1] + 3] in ">=":
            return False
        if self.shape[places[1] - 1] == AND or (self.pieces[places[1]].apart and len(places) == 2):
            return False
        if not (low.words or high.words):
            return self.order(low, high) == (1 if direction == "<" else -1)
        return not self.may_be_goal and len(places) > 2

    def order(self, low: Piece, high: Piece) -> int | None:
        """The sign of the difference of two numbers."""
        tokens = [*low.tokens, end := Token(END, "", high.end, SPACE), *high.tokens, end]
        parser = Parser(self.source, tokens, Expansion(Deadline.after(1)))
        with suppress(InputError, OverflowError):
            difference = subtract(parser.formula(len(low.tokens) + 1), parser.formula(0))
            trees.check([difference], parser.arithmetic.deadline)
            return Evaluator({}, work=100_000).sign(difference)
        return None

    def check_links(self, node: Proposition) -> None:
        """Refuse a chain that may be two claims with no comma between them."""
        directions = {sign[0] for sign in node.signs} - {"=", ":"}
        if len(directions) > 1 or "!" in directions:
            cause = "the links of a chain must point one way, and none be !="
            raise self.error(node.members[1][0], f"{cause}: put a comma between claims")
        for term, *_ in node.members[1:-1]:
            for before, token in itertools.pairwise(term.tokens):
                beside = before.kind in "nwvp)" and token.kind in STARTS and token.gap
                idle = before is term.tokens[0] and (
                    before.text in ("0", "1") or before.text[-1:] == "."
                )
                broken = token.kind in "+-" and token.gap == NEW_LINE and not self.source.is_latex
                if broken or (beside and (token.gap >= WIDE or idle)):
                    readings = "one chain", "two claims"
                    cause = two_readings(node.quote(self.source), *readings, "write * or a comma")
                    raise self.source.error(token.start, cause)

    def link(self, left: list[Piece], sign: str, right: list[Piece]) -> Proposition:
        return Proposition("chain", left[0].start, self.end, members=[left, right], signs=[sign])

    def compared_tuples(self, node: Proposition) -> Proposition | None:
        """`(u, v) = (1, 2)` says two things, and `(u, v) != (0, 0)` one of two."""
        if node.signs not in (["="], ["=="], ["!="]) or node.assumed:
            return None
        (brackets, lefts), (others, rights) = (entries(member[0]) for member in node.members)
        if not brackets == others == "()" or len(lefts) != len(rights):
            return None
        sign = "!=" if node.signs == ["!="] else "=="
        links = [self.link([a], sign, [b]) for a, b in zip(lefts, rights, strict=True)]
        tuples = joined("or" if sign == "!=" else "and", links)
        tuples.bracketed = True
        return tuples

    def membership(self, subjects: list[Piece]) -> Proposition:
        sign, where = self.take(), self.term()
        if len(subjects) > 1 and kinds(where.tokens[-2:]) == ")p":
            where = term_of(where.tokens[:-1], where.end)
        brackets, ends = entries(where)
        if brackets == "{}":
            options = ([self.link([x], "==", [value]) for value in ends] for x in subjects)
            inside = [joined("or", links) for links in options]
        elif len(ends) == 2 and brackets[0] in "[(" and brackets[1] in "])":
            groups = [[x] for x in subjects] if sign.text != "in" else [subjects]
            inside = [self.interval(group, brackets, *ends) for group in groups]
        else:
            raise self.error(where, "only an interval, such as [0, 1), is read after 'in'")
        node = joined("and", [x if sign.text == "in" else joined("not", [x]) for x in inside])
        node.start, node.assumed, node.bracketed = subjects[0].start, len(subjects) > 1, True
        return node

    def interval(
        self, subjects: list[Piece], brackets: str, low: Piece, high: Piece
    ) -> Proposition:
        node = Proposition("chain", subjects[0].start, self.end, members=[subjects])
        lower, upper = ("".join(token.text for token in end.tokens) for end in (low, high))
        if lower[0] != "-" or lower[1:] not in _INFINITY:
            node.members.insert(0, [low])
            node.signs.append("<=" if brackets[0] == "[" else "<")
        if upper.removeprefix("+") not in _INFINITY:
            node.members.append([high])
            node.signs.append("<=" if brackets[1] == "]" else "<")
        node.kind = "chain" if node.signs else "described"
        return node


def lone_comparison(source: Source, pieces: list[Piece]) -> Proposition | None:
    """The whole text, if that only compares two formulas. Then there are no roles to find."""
    if len(pieces) != 4:
        return None
    grammar = ChainGrammar(source, pieces, [])
    if not grammar.shape.startswith((TERM + ">" + TERM, TERM + "=" + TERM)):
        return None
    node = grammar.chain([grammar.take()])
    return node if node.kind == "chain" else None
