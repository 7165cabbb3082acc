"""A place in a text, the tokens before it, and the spacing and comments that lie between them."""

import re
from collections.abc import Collection
from typing import NamedTuple

from sonccert import limits
from sonccert.algebra.greek import GREEK_NAMES
from sonccert.parsing.lexical.alphabet import LETTER, described, plain_forms
from sonccert.parsing.lexical.source import PlacedError, Source, two_readings
from sonccert.parsing.lexical.syntax import (
    BLOCK_ENDS,
    CAUSES,
    ELLIPSIS,
    END,
    ENDS,
    LINE,
    NUMBER,
    SIZE,
    STARTS,
)
from sonccert.parsing.terms import past_limit

TOUCHING, SPACE, WIDE, NEW_LINE = range(4)
_REMAINDER = re.compile(r" ?[0-9]+ ?[<>=≤≥≠]")


class Token(NamedTuple):
    kind: str
    text: str
    start: int
    gap: int


def kinds(tokens: list[Token]) -> str:
    return "".join([token.kind for token in tokens])


class Scanner:
    """Each method with the name of a pattern in `syntax.PATTERNS` acts on what that has matched."""

    def __init__(self, source: Source, listed: Collection[str], notes: list[str]) -> None:
        self.source = source
        self.listed = listed
        self.notes = notes
        self.text = plain_forms(source.text)
        self.tokens: list[Token] = []
        self.words: set[str] = set()
        self.start = self.position = self.depth = 0
        self.gap = SPACE
        self.continued = False
        self.last_quad = -1

    def emit(self, kind: str, text: str) -> None:
        # The second part of a \frac may stand on the next line.
        apart = self.gap == NEW_LINE and not self.depth and text != "{"
        if apart and kind in STARTS and self.last in ENDS:
            written = "quad" if self.last_quad > self.tokens[-1].start else ""
            self.tokens.append(Token(LINE, written, self.start, NEW_LINE))
        if kind == "(":
            self.depth += 1
            if self.depth > limits.MAX_NESTING:
                raise self.error(str(past_limit("the nesting of brackets", limits.MAX_NESTING)))
        elif kind == ")":
            self.depth = max(self.depth - 1, 0)
        if self.continued:
            self.continued = False
            if kind == END or (kind in "+-" and self.last in "+-"):
                raise self.error(ELLIPSIS)
        self.tokens.append(tuple.__new__(Token, (kind, text, self.start, self.gap)))
        self.gap = TOUCHING

    def error(self, cause: str) -> PlacedError:
        return self.source.error(self.start, cause)

    @property
    def last(self) -> str:
        return self.tokens[-1].kind if self.tokens else ";"

    @property
    def peek(self) -> str:
        return self.text[self.position : self.position + 1]

    def _ignored(self, text: str) -> None:
        if text == "~" and not self.source.is_latex:
            self._other(text)
        if not re.match(SIZE, text):
            self.gap = max(self.gap, WIDE if text in ("&", "~", "\\ ", "\\;") else SPACE)

    def _break(self, text: str) -> None:
        self.gap = NEW_LINE
        if not text.startswith("\\\\"):
            self.last_quad = self.start

    def _continued(self, text: str) -> None:
        if self.gap == TOUCHING and self.last == NUMBER and "." in self.tokens[-1].text:
            raise self.error("a decimal that goes on is not exact: write a fraction")
        self.gap = max(self.gap, SPACE)
        self.continued = text.startswith(".")

    def _block(self, text: str) -> None:
        end = self.text.find(BLOCK_ENDS[text], self.position)
        if end < 0 and text == "#=":
            self._comment("#")
        elif end < 0 or self.text.find(text, self.position, end) >= 0:
            raise self.error(f"the comment that '{text}' opens is not closed, or holds another")
        else:
            self.position, self.gap = end + 2, max(self.gap, SPACE)

    def _comment(self, text: str) -> None:
        end = self.text.find("\n", self.position)
        end = len(self.text) if end < 0 else end
        rest = self.text[self.position : end]
        alone = self.gap == NEW_LINE or not self.tokens
        certain = text == "#" or (text == "%" and self.source.is_latex)
        remainder = text == "%" and _REMAINDER.match(rest)
        worded = not remainder and self.is_prose(rest)
        if not (certain or worded or (self.tokens and self.last in ";:$.")):
            if text == "--" and not (alone and rest[:1] in ("", " ", "-")):
                remedy = "write '- -' or '+' for the signs, or begin a comment with #"
                raise self.error(two_readings(text, "two minus signs", "a comment", remedy))
            percentage = self.gap == TOUCHING and self.last == NUMBER
            if text == "%" and not alone and (percentage or re.match(r"\s*[\w(]", rest)):
                other = "a percentage" if percentage else "a remainder"
                raise self.error(two_readings(text, other, "a comment", "begin a comment with #"))
        self.position = end

    def is_prose(self, line: str) -> bool:
        """Whether a line opens with words that could not be variables of this polynomial."""
        opening = re.split(r"[-+*^/]", line, maxsplit=1)[0]
        words = set(re.findall(rf"{LETTER}{{2,}}", opening)) - GREEK_NAMES - self.words
        several = len(opening.split()) > 1
        if not several and opening != line:
            return False
        shortest = 2 if several else 3
        return any(
            len(word) > shortest + 1 or (len(word) >= shortest and self.words.isdisjoint(word))
            for word in words
        )

    def _other(self, text: str) -> None:
        if self.text.startswith("..", self.start):
            raise self.error(ELLIPSIS)
        raise self.error(CAUSES.get(text, f"{described(text)} is not part of a formula"))
