"""The tokens of what is said around formulas: words, logical signs, types and declarations."""

import re
from collections.abc import Collection

from sonccert.parsing.lexical import phrases
from sonccert.parsing.lexical.scanner import NEW_LINE, SPACE, TOUCHING, Scanner, kinds
from sonccert.parsing.lexical.source import Source, brief
from sonccert.parsing.lexical.syntax import (
    ENDS,
    IF,
    IN,
    INDEX,
    INFINITY,
    LINE,
    NAME,
    PROVE,
    TYPE,
    WORD,
    Pattern,
)

_CLOSING = Pattern(r"[\s$`]*(?:[,;)}.#%]|\\[\]\\)]|:?\s*\Z)")
_COMPARISON = Pattern(r"[<>=≤≥≠]|\\[gln]e")
_SENTENCE = Pattern(r"\s+[\w(|\\][^<>=≤≥]*[<>=≤≥]")
# What sonccert prints after a claim adds nothing to it.
_AFTER_VERDICT = Pattern(
    r"\n *\n(?:wherever it is defined|Note|Vacuous|Proof(?: of link [0-9]+)?):"
)
_SCOPE = Pattern(r"(?s)Proved: [Ff]or all\s.*?,(?= *\n *\n)")
_SYMS_OPTIONS = ("real", "positive", "integer", "rational")
_LINE_END = re.compile(r"[ \t]*\n")


def not_understood(word: str) -> str:
    return (
        f"the word '{brief(word)}' is not understood here: leave it out or, if it is a variable, "
        "list the variables with --vars"
    )


class ProseScanner(Scanner):
    def __init__(self, source: Source, listed: Collection[str], notes: list[str]) -> None:
        super().__init__(source, listed, notes)
        self.prose_end = -1  # Where the \text{...} closes that was last opened.
        self.display = len(self.text)  # The comma before the goals of a printed verdict.
        if (verdict := self.text.find("Proved:")) >= 0:
            if rest := _AFTER_VERDICT.search(self.text, verdict):
                self.text = self.text[: rest.start()]
            if scope := _SCOPE.match(self.text, verdict):
                self.display = scope.end() - 1
        self.may_declare = phrases.DECLARING.search(self.text, 0, 100_000) is not None

    def phrase(self, word: str) -> bool:
        """Read a phrase of English, unless its place shows the word to be a variable."""
        match = None
        if self.text[self.start : self.start + 2].lower() in phrases.OPENINGS:
            match = phrases.PHRASE.match(self.text, self.start)
        if match is None or (match[0] == word and self._is_operand(word)):
            if self.start < self.prose_end and word.strip("iv") and len(word) > 1:
                raise self.error(f"the word '{brief(word)}' is not understood here: leave it out")
            return False
        self.position = match.end()
        kind, text = phrases.MEANINGS[(match.lastindex or 0) - 1]
        if kind == TYPE:
            text += phrases.comparison(match[0])
        self.say(kind, text)
        return True

    def _is_operand(self, word: str) -> bool:
        if word == "Proof" and self.tokens and self.last == ";":
            return False
        if word in ("And", "Implies") and self.text.startswith("(", self.position):
            return True
        if self.last in "+-*/^>=fus" or (self.last in ENDS and self.gap == TOUCHING):
            return True
        if self.last in ";$(,a" and _CLOSING.match(self.text, self.position):
            # In "$x$ positive," the formula before the word has ended.
            return self.last != "$" or len(self.tokens) == 1 or self.tokens[-2].kind in "$="
        indexed = self.last not in ENDS and INDEX.match(self.text, self.position)
        return bool(indexed or phrases.OPERATOR.match(self.text, self.position))

    def say(self, kind: str, text: str) -> None:
        if kind == phrases.REFUSED:
            raise self.error(
                f"'{brief(self.text[self.start : self.position])}' is not read: {text}"
            )
        if kind == phrases.PROOF:
            self._proof(text)
        elif kind == IN and (reals := phrases.REALS.match(self.text, self.position)):
            self.position = reals.end()
            signs = {"plus": ">", "strict": ">", "low": ">=", "weak": ">=", None: ""}
            if reals.lastgroup in ("plus", "low"):
                which = "positive" if reals["plus"] else "nonnegative"
                self.notes.append(f"{reals[0].strip()} is read as the {which} numbers.")
            self._type("in" + signs[reals.lastgroup])
        elif kind == phrases.DROPPED:
            self.gap = max(self.gap, SPACE)
            if self.last in ENDS:
                self.emit(",", "")
        else:
            self.emit(kind, text)

    def _type(self, text: str) -> None:
        self.emit(TYPE, text)
        if not self.depth and _LINE_END.match(self.text, self.position):
            self.emit(LINE, "")

    def declaration(self) -> bool:
        """Read a line that brings in variables, as if it said "for all x, y;"."""
        if self.last != ";" and self.gap != NEW_LINE:
            return False
        matches = (pattern.match(self.text, self.start) for pattern in phrases.DECLARATIONS)
        if (match := next(filter(None, matches), None)) is None:
            return False
        names = re.findall(r"\w+", re.sub(r"\w+\[[^\]]*\]", "", match["names"]))
        options = match.groupdict().get("options") or ""
        while match[0].startswith("syms") and names and names[-1] in _SYMS_OPTIONS:
            options += names.pop()
        if re.search("integer|rational", options):
            raise self.error(phrases.NOT_REAL)
        self.position = match.end()
        self.emit(";", "")
        if names:
            self.emit(IF, "declared")
            for name in names:
                self.emit(WORD, name)
            self.emit(TYPE, "in" + (">" if "positive" in options else phrases.comparison(options)))
            self.emit(";", "")
        return True

    def _logic(self, text: str) -> None:
        if text[0] == "&" and self.source.is_latex:
            self._ignored("&")
        elif text == "/\\" and not self._is_between_comparisons():
            self.position -= 1  # A quotient, and a space or a continued line.
            self.emit("/", "/")
        elif text in phrases.LOGIC:
            self.say(*phrases.LOGIC[text])
        else:
            self._other(text[0])

    def _is_between_comparisons(self) -> bool:
        before = any(token.kind in ">=" for token in reversed(self.tokens))
        return before and _COMPARISON.search(self.text, self.position) is not None

    def ends_sentence(self, number: str) -> bool:
        """Whether the point after a number is a full stop, as in "Let x > 2. x^2 > 4"."""
        if not number.endswith(".") or self.depth or kinds(self.tokens[-2:]) not in (">n", "=n"):
            return False
        supposed = any(token[:2] in ((IF, "let"), (IF, "if")) for token in self.tokens[:3])
        return supposed and _SENTENCE.match(self.text, self.position) is not None

    def _colon(self, text: str) -> None:
        match = phrases.ASCRIPTION.match(self.text, self.start)
        if match is None and not self._is_other_type():
            return self.emit(":", text)
        if match is None or not match[1]:
            raise self.error(phrases.NOT_REAL)
        self.position = match.end()
        return self._type(":")

    def _is_other_type(self) -> bool:
        """Whether this colon is that of `∀ x : K,` or `(x : K)`."""
        if self.last not in (WORD, NAME) or not phrases.OTHER_TYPE.match(self.text, self.start):
            return False
        before = next((t for t in reversed(self.tokens) if t.kind not in (WORD, NAME)), None)
        return "⊢" in self.text or (before is not None and before.text in ("forall", "(", "{"))

    def _equals(self, text: str) -> None:
        """In Lean a `:=` after the comparison of a theorem begins its proof."""
        if text == ":=" and not self.depth and self.source.is_lean:
            marks = (t.kind for t in reversed(self.tokens) if t.kind in ">,;:" + IF + LINE)
            if next(marks, "") == ">" and any(t[:2] == (PROVE, "theorem") for t in self.tokens):
                return self._proof(text)
        return self.emit("=", text)

    def _proof(self, text: str) -> None:
        """Whatever follows a theorem is its proof."""
        if other := phrases.ANOTHER_THEOREM.search(self.text, self.position):
            raise self.source.error(other.end(), "give one theorem; `batch` takes many")
        self.position = len(self.text)

    def _prose(self, text: str) -> None:
        self.prose_end = self.text.index("}", self.position)
        self.gap = max(self.gap, SPACE)

    def _sense(self, text: str) -> None:
        """The token lists the names under `min` or `max` after its first word."""
        sense = "minimize" if text.lstrip("\\")[:3] in ("min", "inf") else "maximize"
        names = re.findall(r"\w+", text.partition("_")[2].partition("\\")[0])
        self.emit(PROVE, " ".join([sense, *names]))

    def _infinity(self, text: str) -> None:
        self.emit(INFINITY, text)

    def _module(self, text: str) -> None:
        """The `np.` of `np.sqrt` means nothing."""

    def _scope(self, text: str) -> None:
        """Nor does Rocq's `%R`."""
