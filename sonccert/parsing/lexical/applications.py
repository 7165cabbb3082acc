"""The tokens of functions, of sum and product signs, and of bars."""

import re

from sonccert.parsing.lexical.prose import ProseScanner
from sonccert.parsing.lexical.syntax import (
    ARGUMENT,
    FUNCTION,
    FUNCTIONS,
    NAME,
    SERIES,
    SERIES_RANGE,
)


class FunctionScanner(ProseScanner):
    poly_depth = -1  # The depth of the brackets of an open Poly(...).

    def function(self, word: str) -> bool:
        """Read a word as a function, if it names one and an argument follows."""
        if word == "Poly" and self.text.startswith("(", self.position):
            self.poly_depth = self.depth + 1
            return True
        if (name := FUNCTIONS.get(word)) is None or not ARGUMENT.match(self.text, self.position):
            return False
        if word.islower() and self.text[self.position] == "[":
            return False
        if word in ("pow", "power") and self.text[self.position] != "(":
            return False
        self.emit(FUNCTION, name)
        return True

    def _series(self, text: str) -> None:
        operation = "prod" if text[0] in "∏Π" or "prod" in text else "sum"
        over = SERIES_RANGE.match(self.text, self.position)
        if over:
            self.position = over.end()
        if re.compile(r"\s*[_^]").match(self.text, self.position):
            cause = "a sum or product runs over cyc, sym or cyc(a, b, c): write out any other"
            raise self.error(cause)
        self.emit(SERIES, f"{operation}_{over['kind'] if over else ''}")
        if over and over["names"]:
            self.emit("(", "over")
            for name in over["names"].split(","):
                self.emit(NAME, re.sub(r"[\s{}\\]", "", name))
                self.emit(",", ",")
            self.tokens.pop()
            self.emit(")", ")")

    def _bar(self, text: str) -> None:
        if text == "|" or text == "\\vert":
            self.emit("|", "|")
        else:
            self.emit(")" if re.match(r"\\(?:r|[bB]igg?r)", text) else "(", "|")
