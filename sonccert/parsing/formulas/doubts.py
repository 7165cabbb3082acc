"""A place among the tokens of a formula, and the spellings there that have two readings."""

import re

from sonccert.errors import InputError
from sonccert.parsing.lexical.scanner import NEW_LINE, TOUCHING, Token
from sonccert.parsing.lexical.source import Source, two_readings
from sonccert.parsing.lexical.syntax import END, MATRIX, NAME, NUMBER, POWER, STARTS, TWO_LINES


class Cursor:
    def __init__(self, source: Source, tokens: list[Token]) -> None:
        self.source = source
        self.tokens = tokens
        self.at = 0
        self.depth = 0
        self.notes: list[str] = []

    def take(self) -> Token:
        self.at += 1
        return self.tokens[self.at - 1]

    def error(self, token: Token, cause: str) -> InputError:
        return self.source.error(token.start, cause)

    def is_latex(self, token: Token) -> bool:
        return self.source.part_at(token.start)[0].is_latex

    def is_decimal_comma(self) -> bool:
        before, comma, after = self.tokens[self.at - 1 : self.at + 2]
        is_between_digits = (before.kind, comma.kind, after.kind) == (NUMBER, ",", NUMBER)
        opening = next(token for token in reversed(self.tokens[: self.at]) if token.kind == "(")
        return is_between_digits and not after.gap and opening.text != "["

    def check_braces(self, start: int) -> None:
        """TeX does not print braces, so 2{x + y} shows as 2x + y."""
        before = self.tokens[start - 2].kind if start > 1 else "+"
        if before in "+>(," + END and self.tokens[self.at].kind in "+->)," + END:
            return
        depth = 0
        for token in self.tokens[start : self.at - 1]:
            depth += (token.kind == "(") - (token.kind == ")")
            if not depth and token.kind in "+-":
                readings = "a bracket", "no bracket, as LaTeX prints it"
                raise self.error(token, two_readings("{...}", *readings, "write round brackets"))

    def note_brackets(self, start: int) -> None:
        """Where they group nothing, [x] may be the integer part, and \\{x\\} what that leaves."""
        before = self.tokens[start - 2].kind if start > 1 else "+"
        alone = before in "+>" + END and self.tokens[self.at].kind in "+->" + END
        inner = self.tokens[start : self.at - 1]
        pairs = zip(inner, inner[1:], inner[2:] + inner[-1:], strict=False)
        spaced = any(
            a.kind in "nwvp)" and b.gap and (b.kind in STARTS or (b.kind in "+-" and not c.gap))
            for a, b, c in pairs
        )
        if spaced and not self.is_latex(inner[0]):
            readings = "a formula", "a row of MATLAB"
            raise self.error(
                inner[0], two_readings("[a b]", *readings, f"write round brackets; {MATRIX}")
            )
        is_one_name = len(inner) == 1 and inner[0].kind == NAME
        if is_one_name and self.is_latex(inner[0]):
            raise self.error(inner[0], "an integer or fractional part is not read")
        if alone or is_one_name:
            self.notes.append("Brackets are read as grouping, never as integer or fractional part.")

    def check_operator(self, token: Token) -> None:
        before, after = self.tokens[self.at - 1], self.tokens[self.at + 1]
        raised_point = self.source.text[token.start] == "·" and not (token.gap or after.gap)
        if raised_point and (before.kind, before.text, after.kind) == (NUMBER, "0", NUMBER):
            text = f"0·{after.text}"
            raise self.error(token, two_readings(text, "a decimal", "a product", "write . or *"))

    def is_unspaced(self, token: Token, divisor: Token) -> bool:
        """Whether only blanks, which TeX drops, part a factor from the divisor before it."""
        spaced = re.compile(r"\\[,;: ]").search(self.source.text, divisor.start, token.start)
        return self.is_latex(token) and not spaced

    def check_juxtaposition(self, token: Token, divisor: Token | None) -> None:
        """Factors side by side are a product, unless that is not the only way to read them."""
        before = self.tokens[self.at - 1]
        if token.gap == NEW_LINE and not self.depth:
            raise self.error(token, TWO_LINES)
        if token.kind == NUMBER:
            cause = "an operator is missing before this number: write *, ^ or +, and no space "
            raise self.error(token, cause + "or second point within a number")
        if divisor and divisor.text != "//" and token.gap == TOUCHING:
            raise self.error(
                token, two_readings("a/bc", "(a/b)*c", "a/(b*c)", "write * or brackets")
            )
        if divisor and before.kind != NUMBER and self.is_unspaced(token, divisor):
            self.notes.append("a/b c is read as (a/b)*c, though LaTeX prints no space in it.")
        if token.kind == NAME:
            return
        ahead = self.tokens[self.at : self.at + 7]
        shape = "".join(t.kind for t in ahead)
        if before.kind == NUMBER and re.match(r"f(?:n|\(n\)){2}", shape):
            cause = "a number before a fraction may be a mixed number or a product: write + or *"
            raise self.error(token, cause)
        if token.text in ("(", "[") and shape.startswith("(n)") and shape[3] != POWER:
            text = f"({ahead[1].text})"
            if token.gap and shape[3] == END:
                remedy = "write * or remove it"
                raise self.error(
                    token, two_readings(text, "a factor", "an equation's number", remedy)
                )
            if before.kind == NUMBER and "." in before.text and not token.gap:
                remedy = "write * or a fraction"
                raise self.error(token, two_readings(text, "a factor", "repeating digits", remedy))
