"""Tokens to pieces: each formula becomes one TERM, among comparisons, words and punctuation."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from sonccert.algebra.greek import GREEK_NAMES
from sonccert.parsing.formulas.words import is_english
from sonccert.parsing.lexical.alphabet import stem
from sonccert.parsing.lexical.scanner import Token, kinds
from sonccert.parsing.lexical.source import PlacedError, Source, brief
from sonccert.parsing.lexical.syntax import (
    BAD,
    COMMA,
    COPULA,
    EDGE,
    END,
    FILLER,
    LABEL,
    LINE,
    NAME,
    NOT,
    OR,
    STRAY,
    WORD,
)
from sonccert.parsing.lexical.vocabulary import CALLS

TERM = "t"
# Brackets that hold more than a formula. The text of one that opens may be one of `CALLS`.
OPEN, CLOSE = "[", "]"
CLAIM_MISSING = "a claim is needed on each side of this"
SIDE_MISSING = "a number, variable or bracket is needed on each side of this"
# What looks like a label within a list of names is not understood.
_LABEL_IN_LIST = re.compile(r"(?:Y|(?<![>=])v)[,&]*l")
_ARITHMETIC = r"-+*/^nwvpfus|!o@"
_BESIDE_ARITHMETIC = re.compile(f"[^{_ARITHMETIC}]")
_BRACKET_OR_MORE = re.compile(f"[^{_ARITHMETIC},;:{END}]")


@dataclass(eq=False)
class Piece:
    kind: str
    text: str
    start: int
    end: int
    gap: int = 0
    # Whether an edge or an idle word parts it from the piece before.
    apart: bool = False
    is_outside: bool = False
    tokens: list[Token] = field(default_factory=list)

    @property
    def name(self) -> str:
        """Its text, if it is a term of one name."""
        is_name = len(self.tokens) == 1 and self.tokens[0].kind in (WORD, NAME)
        return self.tokens[0].text if is_name else ""

    @property
    def is_variable(self) -> bool:
        """Whether it is a name that does not look like a product, as `ab` does."""
        if len(name := self.name) < 2:
            return bool(name)
        letters = stem(name)
        return len(letters) == 1 or letters in GREEK_NAMES or "_" in name or is_english(letters)

    @property
    def words(self) -> set[str]:
        return {token.text for token in self.tokens if token.kind in (WORD, NAME)}


def term_of(tokens: list[Token], end: int) -> Piece:
    return Piece(TERM, "", tokens[0].start, end, tokens[0].gap, tokens=tokens)


def quote(source: Source, start: int, end: int, length: int = 40) -> str:
    """A passage for a message, without the delimiters of its formulas."""
    passage = re.sub(r"\$|\\[()\[\]]", "", source.text[start:end])
    passage = " ".join(passage.split()).strip(",.;: ")
    return brief(passage if "(" in passage or "[" in passage else passage.rstrip(")"), length)


def refused_word(source: Source, piece: Piece) -> PlacedError:
    """The error for a DOUBT."""
    said = quote(source, piece.start, piece.end)
    return source.error(piece.start, f"'{said}' is not read: {piece.text}")


def separators(shape: str, start: int, marks: str = ",") -> list[int]:
    """The places of the marks within the bracket that opens here, and of its end."""
    places, depth = [], 0
    for match in re.compile(f"[(){marks}]").finditer(shape, start):
        depth += (match[0] == "(") - (match[0] == ")")
        if not depth or (depth == 1 and match[0] in marks):
            places.append(match.start())
        if not depth:
            return places
    return []


def entries(term: Piece) -> tuple[str, list[Piece]]:
    """The brackets and the entries of a tuple, a set or an interval; none for any other term."""
    tokens = term.tokens
    while (
        len(tokens) > 4
        and tokens[0].text == "{"
        and tokens[1].kind == tokens[-2].kind.replace(")", "(")
    ):
        tokens = tokens[1:-1]
    ends = separators(kinds(tokens), 0, ",;:") if tokens[0].kind == "(" else []
    spans = [(before + 1, end) for before, end in itertools.pairwise([0, *ends])]
    if ends[-1:] != [len(tokens) - 1] or any(start == end for start, end in spans[:-1]):
        return "", []
    parts = [term_of(tokens[start:end], tokens[end].start) for start, end in spans if start < end]
    brackets = tokens[0].text[-1] + tokens[-1].text[-1]
    return (brackets, parts) if len(parts) > 1 else ("", [])


def cut_pieces(source: Source, tokens: list[Token], outside: set[int]) -> list[Piece]:
    """The last piece is END."""
    tokens = _with_structure(source, tokens, outside)
    pieces: list[Piece] = []
    apart = False
    for start, end in _spans(kinds(tokens)):
        first, last = tokens[start], pieces[-1] if pieces else None
        stop = tokens[min(end, len(tokens) - 1)].start
        if first.kind in EDGE + FILLER:
            apart = True
            continue
        is_term = first.kind in _ARITHMETIC + "("
        kind = TERM if is_term else "," if first[:2] == (LINE, "quad") else first.kind
        piece = Piece(kind, first.text, first.start, stop, first.gap, apart, start in outside)
        piece.tokens, apart = tokens[start:end] if is_term else [], False
        if last and last.kind == kind == TERM and _runs_on(last, piece, tokens[start - 2 : start]):
            last.tokens += piece.tokens
            last.end = piece.end
        elif last and last.kind == kind and kind in STRAY + COPULA:
            last.end = piece.end
        else:
            pieces.append(piece)
    if any(piece.kind == LABEL for piece in pieces):
        for match in _LABEL_IN_LIST.finditer("".join("v" if p.name else p.kind for p in pieces)):
            pieces[match.end() - 1].kind = STRAY
    for before, piece, after in zip(pieces, pieces[1:], pieces[2:], strict=False):
        if before.kind == CLOSE and kinds(piece.tokens[:2]) == "|" and after.kind in OPEN + NOT:
            piece.kind = OR
        if piece.gap or after.gap or after.apart:
            continue
        if (before.kind, piece.kind, after.kind) == (TERM, ":", TERM) and not piece.apart:
            opener = pieces[pieces.index(before) - 1]
            if opener.kind not in ">=,i" and opener.text != "forall":
                raise source.error(piece.start, "a ratio is written with /")
        if piece.kind == "," and kinds(before.tokens[-1:] + after.tokens[:1]) == "nn":
            raise source.error(piece.start, COMMA)
    return pieces


def _runs_on(last: Piece, piece: Piece, between: list[Token]) -> bool:
    """Whether one formula was typeset in two parts, as `$a +$ $b$` is."""
    adjacent = kinds(between) == EDGE * 2
    return adjacent and (last.tokens[-1].kind in "+-*" or piece.tokens[0].kind in "+*")


def _spans(shape: str) -> Iterator[tuple[int, int]]:
    """Each formula, with any punctuation within its brackets, and each other token."""
    start = depth = 0
    for match in _BESIDE_ARITHMETIC.finditer(shape):
        at = match.start()
        depth += (match[0] == "(") - (match[0] == ")")
        if not depth and match[0] != ")":
            if at > start:
                yield start, at
            yield at, at + 1
            start = at + 1


def _with_structure(source: Source, tokens: list[Token], outside: set[int]) -> list[Token]:
    """The tokens with OPEN and CLOSE for the brackets that hold comparisons or words."""
    shape, tokens = kinds(tokens), list(tokens)
    # The place of each open bracket, and whether it holds more than a formula.
    stack: list[tuple[int, bool]] = []

    def unmatched(at: int, cause: str) -> None:
        kind, text = (FILLER, "") if at in outside else (BAD, cause)
        tokens[at] = tokens[at]._replace(kind=kind, text=text)

    for match in _BRACKET_OR_MORE.finditer(shape):
        at, holds = match.start(), True
        if match[0] == "(":
            stack.append((at, False))
            continue
        if match[0] == ")" and not stack:
            unmatched(at, "this bracket closes nothing")
        elif match[0] == ")":
            start, holds = stack.pop()
            head = tokens[start - 1]
            call = CALLS.get(head.text, "") if head.kind == WORD and not tokens[start].gap else ""
            if holds := holds or bool(call):
                tokens[start] = tokens[start]._replace(kind=OPEN, text=call)
                tokens[at] = tokens[at]._replace(kind=CLOSE)
            if call:
                tokens[start - 1] = head._replace(kind=FILLER)
        if stack and holds:
            stack[-1] = stack[-1][0], True
    for start, _ in stack:
        unmatched(start, "this bracket is not closed")
    return tokens
