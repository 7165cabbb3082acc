"""Text to tokens. Each system's way to write a thing ends here."""

import itertools
import re
import unicodedata
from collections.abc import Collection

from sonccert import limits
from sonccert.algebra.greek import GREEK_NAMES
from sonccert.deadline import Deadline
from sonccert.parsing.lexical.alphabet import LETTER_CALLED
from sonccert.parsing.lexical.applications import FunctionScanner
from sonccert.parsing.lexical.prose import not_understood
from sonccert.parsing.lexical.scanner import NEW_LINE, SPACE, TOUCHING, WIDE, Token
from sonccert.parsing.lexical.source import PlacedError, Source, brief, two_readings
from sonccert.parsing.lexical.syntax import (
    AND,
    AS_TYPED,
    BAD,
    CAUSES,
    COMMANDS,
    ELLIPSIS,
    END,
    FRACTION,
    GENERATORS,
    INDEX,
    KINDS,
    NAME,
    NOT_REAL,
    NUMBER,
    PATTERNS,
    POWER,
    PROMPT,
    STOP,
    THEN,
    TOKEN,
    WHAT_IS_READ,
    WORD,
)
from sonccert.parsing.lexical.vocabulary import ABBREVIATIONS, CALLS, LOGIC, REFUSED
from sonccert.parsing.terms import check_shape, past_limit

_MOST_ERRORS = 100
_NOT_A_RATIO = re.compile(r"[ \t]+[A-Za-z]|[A-Z]|[a-z]{3}")
_SENSE = re.compile(r"(?:min|max)_[a-z] +[\w(]")
_GARBLED = re.compile("Â[²³·\xa0]|âˆ|Ã—")


def tokenize(
    source: Source, listed: Collection[str], notes: list[str], deadline: Deadline
) -> list[Token]:
    """The tokens of a text; the last is END. A listed name is a variable, whatever it says."""
    return _Tokenizer(source, listed, notes).run(deadline)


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


class _Tokenizer(FunctionScanner):
    def __init__(self, source: Source, listed: Collection[str], notes: list[str]) -> None:
        super().__init__(source, listed, notes)
        self.variables: set[str] = set()  # Those that cannot be products.
        self.errors: list[PlacedError] = []
        self.is_verdict = self.text.startswith("Proved:")
        self.is_python = "**" in self.text

    def run(self, deadline: Deadline) -> list[Token]:
        _check_length(self.text)
        if prompt := PROMPT.match(self.text):
            self.position = prompt.end()
        text, group = self.text, ""
        for count in itertools.count():
            if group == "end":
                break
            if not count & 1023:
                deadline.check()
            match = TOKEN.match(text, self.position)
            assert match is not None and match.lastgroup is not None
            group = match.lastgroup
            start = self.start = match.end(1)
            if start > self.position:
                gap = WIDE if start > self.position + 1 else SPACE
                if text.find("\n", self.position, start) >= 0:
                    gap = NEW_LINE
                if gap > self.gap:
                    self.gap = gap
            self.position = match.end()
            if self.may_declare and self.declaration():
                continue
            if group == "sign" and text[start] in "+-*" and not self.continued:
                # The commonest tokens need none of the care of `emit`.
                sign = text[start]
                self.tokens.append(tuple.__new__(Token, (sign, sign, start, self.gap)))
                self.gap = TOUCHING
            else:
                try:
                    if group in AS_TYPED:
                        self.emit(AS_TYPED[group], text[start : self.position])
                    else:
                        _ACTIONS[group](self, text[start : self.position])
                except PlacedError as error:
                    self.keep(error, is_last=group == "end")
        return self.tokens

    def keep(self, error: PlacedError, is_last: bool) -> None:
        """An error waits as a token, since it may stand in a remark."""
        if self.is_refused:
            raise error
        self.errors.append(error)
        if is_last or len(self.errors) > _MOST_ERRORS:
            raise self.errors[0]
        self.tokens.append(Token(BAD, error.cause, self.start, self.gap))
        self.gap = TOUCHING

    def index(self) -> str:
        """The index that follows in any notation, as "_1_2"; empty if there is none."""
        match = INDEX.match(self.text, self.position)
        if match is None:
            return ""
        self.position = match.end()
        index = unicodedata.normalize("NFKC", match[match.lastindex or 0])
        if index.isascii() and index.isdigit():
            return "_" + index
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
        if self.start == self.text_end:
            self.gap = max(self.gap, SPACE)
            return
        if self.start == self.display:
            self.emit(THEN, "then")
            return
        if self.start > self.display and text == "," and self.is_verdict and not self.depth:
            self.emit(AND, "&")
            return
        if self.depth == self.poly_depth and (rest := GENERATORS.match(self.text, self.start)):
            self.position, self.poly_depth, text = rest.end(), -1, ")"
        if text == "//" and _NOT_A_RATIO.match(self.text, self.position):
            readings = "a quotient", "a comment or a function"
            raise self.error(two_readings(text, *readings, "write /, or begin a comment with #"))
        if text == "//" and self.is_python:
            raise self.error("in Python // rounds down, which is not read: write /")
        self.emit(KINDS.get(text, text), text)
        if text == "}" and len(self.tokens) > 2 and self.tokens[-3].text == "{":
            self.late_index(2)

    def _digits(self, text: str) -> None:
        digits = text.lstrip(".^* \t")
        self.emit(POWER, digits)
        if self.text.startswith("_", self.position):
            self.late_index(2)

    def _raised(self, text: str) -> None:
        # In the Symbol font and in Mac Roman, the code of ³ is that of ≥.
        if self.gap:
            raise self.error("a raised power must touch what it raises")
        if text != "²" and self.text.startswith("√", self.position):
            readings = "a power", "the degree of the root"
            raise self.error(two_readings(f"{text}√", *readings, "write * or root(x, n)"))
        self.emit(POWER, "{" + unicodedata.normalize("NFKC", text).replace("−", "-") + "}")

    def _number(self, text: str) -> None:
        self.emit(NUMBER, re.sub(r"`[0-9.]*", "", text) if "`" in text else text)
        if text[-1] == "." and self.ends_sentence():
            self.start = self.position - 1
            self.emit(STOP, ".")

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
        if not self.tokens and text not in self.listed and _SENSE.match(self.text, self.start):
            self._sense(text)
            return
        spoken = (len(text) > 1 and not text[-1].isdigit()) or self.peek == "."
        if spoken and text not in self.listed and (self.function(text) or self.phrase(text)):
            return
        if (
            text in ABBREVIATIONS
            and text not in self.listed
            and self.source.is_latex
            and not self.is_outside
        ):
            raise self.error(not_understood(text))
        if len(text) > 2 and text.istitle() and self.peek == "[" and text not in CALLS:
            raise self.error(f"{brief(text)}[...] is a function that is not read")
        if not text.isascii():
            if text == "ℂ" and text not in self.listed:
                self.say(REFUSED, NOT_REAL)
            if text in "ℝℕℤℚ" and text not in self.listed:
                raise self.error(f"{text} is out of place: write 'x : ℝ' or 'x ∈ ℝ'")
            if _GARBLED.match(self.source.text, self.position - 1):
                raise self.error("this looks like UTF-8 that was read in another encoding")
            if not text.isidentifier():
                raise self.error(f"'{brief(text)}' is not a name")
        self.words.add(text)
        index = self.index()
        if len(text) + len(index) > limits.MAX_NAME:
            raise self.error(str(past_limit("the length of a name", limits.MAX_NAME)))
        if text + index not in self.variables and (len(text) == 1 or text[1:].isdigit()):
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
        if text in LOGIC:
            self._logic(text)
        elif name in COMMANDS:
            self.emit(*COMMANDS[name])
        elif name in GREEK_NAMES or name == "ell":
            self.emit(NAME, LETTER_CALLED.get(name, name) + self.index())
        elif name.endswith("dots"):
            raise self.error(ELLIPSIS)
        else:
            raise self.error(CAUSES.get(text, f"{brief(text)} is not read: {WHAT_IS_READ}"))

    def _relation(self, text: str) -> None:
        self.emit(*COMMANDS.get(text.replace(" ", ""), (">", text)))

    def _end(self, text: str) -> None:
        self.start = len(self.text.rstrip())
        self.emit(END, text)


_ACTIONS = {group: getattr(_Tokenizer, "_" + group) for group in PATTERNS.keys() - AS_TYPED}
