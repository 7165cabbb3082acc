"""Text to tokens. Comments, spacing and each system's way to write a thing end here."""

import itertools
import re
import unicodedata
from typing import NamedTuple

from sonccert.algebra import limits
from sonccert.algebra.greek import GREEK_LETTERS, GREEK_NAMES
from sonccert.parsing.alphabet import LETTER, described, plain_forms
from sonccert.parsing.expansion import check_shape, past_limit
from sonccert.parsing.source import Source, brief, two_readings
from sonccert.parsing.syntax import (
    ARROW,
    BLOCK_ENDS,
    CAUSES,
    COMMANDS,
    DELIMITER,
    ELLIPSIS,
    END,
    FRACTION,
    INDEX,
    KINDS,
    NAME,
    NUMBER,
    PATTERNS,
    POWER,
    PROMPT,
    SIZE,
    TOKEN,
    WORD,
)

TOUCHING, SPACE, NEW_LINE = range(3)

_GREEK = {name: letter for letter, name in reversed(GREEK_LETTERS.items())}
_GARBLED = re.compile("Â[²³·\xa0]|âˆ|Ã—")


class Token(NamedTuple):
    kind: str
    text: str
    start: int
    gap: int


def tokenize(source: Source) -> list[Token]:
    """The tokens of a text; the last is END."""
    return _Scanner(source).run()


def kinds(tokens: list[Token]) -> str:
    return "".join([token.kind for token in tokens])


def _check_length(text: str) -> None:
    """Refuse a text of too many tokens before any is stored."""
    if text.count("+") + text.count("-") > limits.MAX_TERMS:
        signs = re.finditer(r"(?<![0-9.][eE])(?<![-^])[-+]", text)
        if next(itertools.islice(signs, limits.MAX_TERMS, None), None):
            raise past_limit("the number of terms", limits.MAX_TERMS)
    if len(text) > limits.MAX_TOKENS:
        pieces = re.finditer(r"\^\{?[0-9]+\}?|[\w.]+(?:\{\w+\})?|\S", text)
        if next(itertools.islice(pieces, limits.MAX_TOKENS, None), None):
            raise past_limit("the number of names, numbers and signs", limits.MAX_TOKENS)


class _Scanner:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = plain_forms(source.text)
        self.tokens: list[Token] = []
        self.words: set[str] = set()
        self.variables: set[str] = set()  # Those that cannot be products.
        self.start = self.position = self.depth = 0
        self.gap = SPACE
        self.continued = False

    def run(self) -> list[Token]:
        _check_length(self.text)
        if prompt := PROMPT.match(self.text):
            self.position = prompt.end()
        actions = {group: getattr(self, "_" + group) for group in PATTERNS}
        text, group = self.text, ""
        while group != "end":
            match = TOKEN.match(text, self.position)
            assert match is not None and match.lastgroup is not None
            group = match.lastgroup
            self.start = match.start(group)
            if self.start > self.position:
                broken = text.find("\n", self.position, self.start) >= 0
                self.gap = max(self.gap, NEW_LINE if broken else SPACE)
            self.position = match.end()
            actions[group](match[group])
        return self.tokens

    def emit(self, kind: str, text: str) -> None:
        if kind == "(":
            self.depth += 1
            if self.depth > limits.MAX_NESTING:
                raise self.error(str(past_limit("the nesting of brackets", limits.MAX_NESTING)))
        elif kind == ")":
            self.depth -= 1
        if self.continued:
            self.continued = False
            if kind == END or (kind in "+-" and self.last in "+-"):
                raise self.error(ELLIPSIS)
        self.tokens.append(Token(kind, text, self.start, self.gap))
        self.gap = TOUCHING

    def error(self, cause: str) -> Exception:
        return self.source.error(self.start, cause)

    @property
    def last(self) -> str:
        return self.tokens[-1].kind if self.tokens else ";"

    def index(self) -> str:
        """The index that follows in any notation, as "_1_2"; empty if there is none."""
        match = INDEX.match(self.text, self.position)
        if match is None:
            return ""
        self.position = match.end()
        index = unicodedata.normalize("NFKC", match[match.lastindex or 0])
        if any(name not in GREEK_NAMES for name in re.findall(r"\\([A-Za-z]*)", index)):
            raise self.error("an index may hold only digits and letters")
        return "".join("_" + part for part in re.findall(r"[^\W_ˏ]+", index))

    def late_index(self, back: int) -> None:
        """LaTeX allows x^2_1 and {x}_1: the index belongs to the name `back` tokens ago."""
        if self.text.startswith("_", self.position) and len(self.tokens) >= back:
            name = self.tokens[-back]
            if name.kind in (WORD, NAME) and "_" not in name.text:
                self.tokens[-back] = name._replace(text=name.text + self.index())

    def _sign(self, text: str) -> None:
        self.emit(KINDS.get(text, text), text)
        if text == "}" and len(self.tokens) > 2 and self.tokens[-3].text == "{":
            self.late_index(2)

    def _digits(self, text: str) -> None:
        digits = text.lstrip(".^* \t")
        self.emit(POWER, digits)
        self.late_index(2)

    def _raised(self, text: str) -> None:
        # In the Symbol font and in Mac Roman, the code of ³ is that of ≥.
        if self.gap:
            raise self.error("a raised power must touch what it raises")
        self.emit(POWER, "{" + unicodedata.normalize("NFKC", text).replace("−", "-") + "}")

    def _caret(self, text: str) -> None:
        self.emit("^", text)

    def _number(self, text: str) -> None:
        self.emit(NUMBER, re.sub(r"`[0-9.]*", "", text) if "`" in text else text)

    def _rational(self, text: str) -> None:
        self.emit("(", "(")
        for piece in re.findall(r"[0-9]+|[-,/]", text):
            self.emit(NUMBER if piece.isdigit() else piece.replace(",", "/"), piece)
        self.emit(")", ")")

    def _vulgar(self, text: str) -> None:
        self._fraction(unicodedata.normalize("NFKC", text))

    def _fraction(self, text: str) -> None:
        self.emit(FRACTION, text)
        for digit in re.findall(r"[0-9]", text):
            self.emit(NUMBER, digit)

    def _word(self, text: str) -> None:
        if _GARBLED.match(self.source.text, self.position - 1):
            raise self.error("this looks like UTF-8 that was read in another encoding")
        if not text.isidentifier():
            raise self.error(f"'{brief(text)}' is not a name")
        if len(text) > 2 and text.istitle() and self.text.startswith("[", self.position):
            raise self.error(f"{brief(text)}[...] is a function, and only polynomials are read")
        self.words.add(text)
        index = self.index()
        if len(text) + len(index) > limits.MAX_NAME:
            raise self.error(str(past_limit("the length of a name", limits.MAX_NAME)))
        if len(text) == 1 or text[1:].isdigit():
            self.variables.add(text + index)
            check_shape(0, len(self.variables) - 1)  # One may be the name of the polynomial.
        settled = index and (len(text) == 1 or text in GREEK_NAMES)
        self.emit(NAME if settled else WORD, text + index)

    def _subscript(self, text: str) -> None:
        self.emit(NAME, "_".join(re.findall(r"\w+", text)[1:]))

    def _named(self, text: str) -> None:
        name = re.split(r"[{\[]", text)[1][:-1].strip().replace("\\", "")
        if text.endswith("]"):
            self._command("\\" + name.lower())
        else:
            self.emit(NAME, name + self.index())

    def _command(self, text: str) -> None:
        name = text[1:]
        if name in COMMANDS:
            self.emit(*COMMANDS[name])
        elif name in GREEK_NAMES or name == "ell":
            self.emit(NAME, _GREEK.get(name, name) + self.index())
        elif name.endswith("dots"):
            raise self.error(ELLIPSIS)
        else:
            raise self.error(
                f"{brief(text)} is not part of a polynomial with rational coefficients"
            )

    def _relation(self, text: str) -> None:
        self.emit(*COMMANDS.get(text, (">", text)))

    def _equation(self, text: str) -> None:
        raise self.error(f"'{text}' is not read: an inequality is written with >=, <=, > or <")

    def _equals(self, text: str) -> None:
        self.emit("=", text)

    def _arrow(self, text: str) -> None:
        self.emit(ARROW, text)

    def _delimiter(self, text: str) -> None:
        self.emit(DELIMITER, text)

    def _stop(self, text: str) -> None:
        self.emit(";", text)

    def _end(self, text: str) -> None:
        self.start = len(self.text.rstrip())
        self.emit(END, text)

    def _ignored(self, text: str) -> None:
        if text in "~&" and not self.source.is_latex:
            self._other(text)
        if not re.match(SIZE, text):
            self.gap = max(self.gap, SPACE)

    def _break(self, text: str) -> None:
        self.gap = NEW_LINE

    def _continued(self, text: str) -> None:
        if self.gap == TOUCHING and self.last == NUMBER and "." in self.tokens[-1].text:
            raise self.error("a decimal that goes on is not exact: write a fraction")
        self.gap = max(self.gap, SPACE)
        self.continued = text.startswith(".")

    def _block(self, text: str) -> None:
        end = self.text.find(BLOCK_ENDS[text], self.position)
        if end < 0 and text == "#=":
            return self._comment("#")
        if end < 0 or self.text.find(text, self.position, end) >= 0:
            raise self.error(f"the comment that '{text}' opens is not closed, or holds another")
        self.position = end + 2
        self.gap = max(self.gap, SPACE)
        return None

    def _comment(self, text: str) -> None:
        end = self.text.find("\n", self.position)
        end = len(self.text) if end < 0 else end
        rest = self.text[self.position : end]
        alone = self.gap == NEW_LINE or not self.tokens
        certain = text == "#" or (text == "%" and self.source.is_latex)
        if not (certain or (self.tokens and self.last in ";$") or self.is_prose(rest)):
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
        raise self.error(CAUSES.get(text, f"{described(text)} is not part of a polynomial"))
