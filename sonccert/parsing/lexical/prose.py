"""The tokens of what is said around formulas: edges, words, logical signs and declarations."""

import re
from collections.abc import Collection

from sonccert.parsing.lexical import vocabulary
from sonccert.parsing.lexical.declarations import DECLARING, declaration_at
from sonccert.parsing.lexical.residue import display_comma, without_residue
from sonccert.parsing.lexical.scanner import NEW_LINE, SPACE, TOUCHING, Scanner, kinds
from sonccert.parsing.lexical.source import Source, brief
from sonccert.parsing.lexical.syntax import (
    COPULA,
    DOUBT,
    EDGE,
    ENDS,
    FILLER,
    IF,
    IN,
    INDEX,
    NOT_REAL,
    ONE_ONLY,
    PROVE,
    QUALITY,
    REMARK,
    STOP,
    STRAY,
    THEN,
    WORD,
    Pattern,
)

# Before these a word is a variable, whatever it says.
_OPERATOR = Pattern(
    r"-|[\s&]*(?:[*/^=<>≥≤+²³]|:=|\.[*/^]|-\s|\\(?:cdot|times|[gl]eq?\b)|\\\\[\s&]*[-+])"
)
_CLOSING = Pattern(r"[\s$`]*+(?:[,;)}.#%]|\\[\]\\)]|:?\s*\Z)")
_COMPARISON = Pattern(r"[<>=≤≥≠]|\\[gln]e")
_NEXT_CLAIM = Pattern(r"\s+[\w(|\\][^<>=≤≥]*[<>=≤≥]")
_NEXT_SENTENCE = Pattern(r"\s*(?:[A-Z][a-z]+\b|\$|\\[\])]|\\q?quad)")
_FACTOR = Pattern(r"[A-Za-z(](?![a-z]{3})|\\(?:[dt]?frac|sqrt|sum|prod|left)")
_CONTRACTION = Pattern(r"['’](?:s|t|m|d|ll|re|ve)\b")
_EDGE = Pattern(r"\$|\\\(|\\\[(?![A-Z][a-z]+\])|\\begin\{")
_MATHEMATICAL_LINE = Pattern(r"(?i).*?(?:[$<>=≤≥]|\\[(\[]|\b(?:prove|show|let|for|if|given)\b)")
_NEXT_TASK = Pattern(r"(?m)(?:^|\. )[ \t]*(Theorem|Lemma|Problem|Prove|Show)\b")
_DIMENSION = re.compile(r"\^[1-9a-z][0-9]*|[²³ⁿ]")
_SIGN_MARKS = re.compile(
    r"(?:[-+*^_⁺₊]|\\ast|(?:\\geq?|≥|>=?)0(?![0-9])|(?<=[+⁺][_^])0|0(?=[_^]\+))*"
)
_CLOSERS = {"\\(": "\\)", "\\[": "\\]"}
_SETS = dict.fromkeys(["ℕ", "N", "nat"], "natural")
_SETS |= dict.fromkeys(["ℤ", "Z", "int", "ℚ", "Q"], "discrete")


def not_understood(word: str) -> str:
    return (
        f"the word '{brief(word)}' is not understood here: leave it out or, if it is a variable, "
        "list the variables with --vars"
    )


class ProseScanner(Scanner):
    def __init__(self, source: Source, listed: Collection[str], notes: list[str]) -> None:
        super().__init__(source, listed, notes)
        self.text = without_residue(self.text)
        self.text_end = -1  # Where the \text{...} closes that was last opened.
        self.display = display_comma(self.text) or len(self.text)
        self.may_declare = DECLARING.search(self.text, 0, 100_000) is not None
        self.has_edges = ("$" in self.text or "\\" in self.text) and bool(
            _EDGE.search(re.sub(r"(?:#(?![0-9])|%).*", "", self.text), 0)
        )
        self.is_refused = False  # Whether a word has ruled out any reading.
        self.closer = ""  # The delimiter that will end the formula, within one.

    @property
    def is_outside(self) -> bool:
        """Whether the text marks its formulas with delimiters, and this place is in none."""
        return self.has_edges and not self.closer

    def _delimiter(self, text: str) -> None:
        if text[0] == "`":
            self.gap = max(self.gap, SPACE)
        elif text == self.closer or (text[0] == "$" == self.closer[:1]):
            self.position -= len(text) > len(self.closer)
            self.closer = ""
            self.emit(EDGE, "close")
        elif not self.closer and not text.startswith(("\\end", "\\)", "\\]")):
            self.closer = _CLOSERS.get(text, text.replace("begin", "end"))
            self.emit(EDGE, "open")
        self.depth = 0

    def phrase(self, word: str) -> bool:
        """Read a phrase of English, unless its place shows the word to be a variable."""
        match, in_text = None, self.start < self.text_end
        opening = self.text[self.start : self.start + 2].lower()
        if opening in vocabulary.OPENINGS or self.peek == "'":
            match = vocabulary.PHRASE.match(self.text, self.start)
        kind, text = vocabulary.MEANINGS[(match.lastindex or 0) - 1] if match else ("", "")
        if match and (match[0] != word or not self._is_operand(word, kind)):
            self.position = match.end()
            self.say(kind, text)
            return True
        if not self.closer and (ending := _CONTRACTION.match(self.text, self.position)):
            self.position = ending.end()
            self.emit(STRAY, word)
            return True
        if in_text and word.strip("iv") and len(word) > 1:
            raise self.error(f"the word '{brief(word)}' is not understood here: leave it out")
        return False

    def _is_operand(self, word: str, kind: str) -> bool:
        if word in vocabulary.CALLS and self.text.startswith(("(", "["), self.position):
            return True
        if (self.start < self.text_end and kind != QUALITY) or (self.is_outside and len(word) > 2):
            return False
        if self.last in "+-*/^>=fus" or (self.last in ENDS and self.gap == TOUCHING):
            return True
        ends = _CLOSING.match(self.text, self.position) is not None
        if kind in FILLER + COPULA + DOUBT + REMARK and (self.closer or (ends and len(word) < 4)):
            return not self.is_outside
        if ends and self.last in ";(,a" and not self.is_outside:
            return True
        indexed = self.last not in ENDS and INDEX.match(self.text, self.position)
        return bool(indexed or _OPERATOR.match(self.text, self.position))

    def say(self, kind: str, text: str) -> None:
        if kind == vocabulary.REFUSED:
            said = brief(self.text[self.start : self.position])
            self.is_refused = REMARK not in kinds(self.tokens)
            raise self.error(f"'{said}' is not read: {text}")
        if (kind, text) == (IN, "in") and self._numbers(self.position):
            return
        if (kind, text) == (THEN, "so") and not re.search("[>=]", kinds(self.tokens)):
            kind = FILLER
        self.emit(kind, text)
        if (kind, text) == (REMARK, "proof"):
            if other := _NEXT_TASK.search(self.text, self.position):
                self.is_refused = True
                raise self.source.error(other.start(1), f"this is a second claim: {ONE_ONLY}")
            self.position = len(self.text)

    def _numbers(self, start: int) -> bool:
        """Read the name of a set of numbers as their qualities."""
        if (match := vocabulary.NUMBERS.match(self.text, start)) is None:
            return False
        marks = re.sub(r"[\s{}]", "", match["marks"])
        if (dimension := _DIMENSION.search(marks)) is not None:
            marks = marks.replace(dimension[0], "")
        if not _SIGN_MARKS.fullmatch(marks):
            return False
        is_tuple = self.last == ")"
        self.position = match.end()
        self.emit(QUALITY, _SETS.get(match["set"], "real"))
        if dimension and not is_tuple:
            self.emit(QUALITY, "vector")
        lacks_zero = bool(match["punctured"] or re.search(r"\*|ast|>0|\+\+", marks))
        if re.search(r"ge|≥|>=|(?:\+|⁺)[_^]0|0[_^]\+", marks):
            self.emit(QUALITY, "nonnegative")
        elif re.search(r"[-+⁺₊>]", marks):
            is_weak = re.search(r"_\+|₊", marks) is not None and not lacks_zero
            sign = "negative" if "-" in marks else "nonnegative" if is_weak else "positive"
            self.emit(QUALITY, sign)
            if not lacks_zero:
                self.notes.append(f"{match[0].strip()} is read as the {sign} numbers.")
        elif lacks_zero:
            self.emit(QUALITY, "nonzero")
        return True

    def declaration(self) -> bool:
        """Read a line that brings in variables, as if it said "for all x, y;"."""
        if self.last != ";" and self.gap != NEW_LINE:
            return False
        if (declared := declaration_at(self.text, self.start)) is None:
            return False
        names, qualities, self.position = declared
        self.emit(";", "")
        if names:
            self.emit(IF, "declared")
            for name in names:
                self.emit(WORD, name)
                self.emit(",", ",")
            self.tokens.pop()
            for quality in qualities:
                self.emit(QUALITY, quality)
            self.emit(";", "")
        return True

    def _logic(self, text: str) -> None:
        if (text[0] == "&" or text == "~") and self.source.is_latex:
            self._ignored("&")
        elif text == "/\\" and not self._is_between_comparisons():
            self.position -= 1  # A quotient, and a space or a continued line.
            self.emit("/", "/")
        elif text in vocabulary.LOGIC:
            self.say(*vocabulary.LOGIC[text])
        else:
            self._other(text[0])

    def _is_between_comparisons(self) -> bool:
        before = any(token.kind in ">=" for token in reversed(self.tokens))
        return before and _COMPARISON.search(self.text, self.position) is not None

    def ends_sentence(self) -> bool:
        """Whether the point after a number is a full stop, as in "Let x > 2. x^2 > 4"."""
        if self.depth:
            return False
        if _NEXT_SENTENCE.match(self.text, self.position):
            return True
        supposed = any(token[:2] in ((IF, "let"), (IF, "if")) for token in self.tokens[:3])
        compared = kinds(self.tokens[-2:]) in (">n", "=n")
        if compared and self.closer and self.peek.isspace():
            return True
        return supposed and compared and _NEXT_CLAIM.match(self.text, self.position) is not None

    def _stop(self, text: str) -> None:
        """In LaTeX many write a product as a.b."""
        is_typeset = self.source.is_latex and not self.is_outside
        follows = text == "." and self.last in ENDS and _FACTOR.match(self.text, self.position)
        if follows and (is_typeset or self.closer):
            self.emit("*", text)
        elif text != "." or self.is_outside or not re.match(r"[a-z(\[]", self.peek):
            self.emit(STOP, text)
        else:
            self._other(text)

    def _comment(self, text: str) -> None:
        """Among words, # and -- begin a comment only at the start of a line that says nothing."""
        is_within_line = bool(self.tokens) and self.gap != NEW_LINE
        says_more = is_within_line or _MATHEMATICAL_LINE.match(self.text, self.position)
        if self.is_outside and text != "%" and says_more:
            self.emit(FILLER, text)
        else:
            super()._comment(text)

    def _colon(self, text: str) -> None:
        """After a name, `: R` gives its type."""
        typed = vocabulary.NUMBERS.match(self.text, self.position) if self.last in ENDS else None
        if typed and re.compile(r"[ \t]*(?:[),}$\n]|\Z)").match(self.text, typed.end()):
            self._numbers(self.position)
        elif re.compile(r"\s*(?:[A-Z]\w*|positive)\s*[,\n]").match(self.text, self.position) and (
            "⊢" in self.text or (IF, "forall") in (token[:2] for token in self.tokens)
        ):
            raise self.error(NOT_REAL)
        else:
            self.emit(":", text)

    def _prose(self, text: str) -> None:
        self.text_end = self.text.index("}", self.position)
        self.gap = max(self.gap, SPACE)

    def _sense(self, text: str) -> None:
        """The token lists the names under `min` or `max` after its first word."""
        sense = "minimize" if text.lstrip("\\")[:3] in ("min", "inf") else "maximize"
        names = re.findall(r"\w+", text.partition("_")[2].partition("\\")[0])
        self.emit(PROVE, " ".join([sense, *names]))

    def _module(self, text: str) -> None:
        """The `np.` of `np.sqrt` means nothing."""
