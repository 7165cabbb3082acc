"""Tokens to an expanded polynomial, by recursive descent.

statement = sum [relation sum]
sum       = term {("+" | "-") term}
term      = factor {["*" | "/"] factor}
factor    = {"+" | "-"} atom [power]
atom      = number | name | "(" sum ")" | fraction atom atom
"""

import re

from sonccert.errors import InputError
from sonccert.parsing.expansion import (
    Expansion,
    Number,
    Power,
    Refusal,
    Sum,
    as_number,
    constant,
    decimal,
    monomial,
    power,
)
from sonccert.parsing.source import Source, brief, two_readings
from sonccert.parsing.syntax import END, FRACTION, NAME, NUMBER, POWER
from sonccert.parsing.tokens import NEW_LINE, TOUCHING, Token

_CLOSING = {"(": ")", "[": "]", "{": "}", "\\{": "\\}"}
_OPERANDS = frozenset((NUMBER, NAME, "(", FRACTION))
_ONE_ONLY = "give one polynomial or inequality; `batch` takes many"
_MISPLACED = {
    ",": "a comma is not read: a decimal takes a point (0.5), digits are not grouped, and "
    "the only condition is --domain nonnegative",
    ";": f"more text follows the end of the polynomial: {_ONE_ONLY}",
    "$": f"more text stands outside the formula: {_ONE_ONLY}",
    "=": "an equation is not read: an inequality is written with >=, <=, > or <",
    ">": "a chain of inequalities is not read: give them one at a time",
    ")": "this bracket closes nothing",
}


def parse(source: Source, tokens: list[Token]) -> tuple[Sum, bool]:
    """The f for which the text says f >= 0, and whether it says f > 0."""
    parser = _Parser(source, tokens)
    try:
        return parser.statement()
    except Refusal as refusal:
        raise source.error(parser.operation.start, str(refusal)) from None


class _Parser:
    def __init__(self, source: Source, tokens: list[Token]) -> None:
        self.source = source
        self.tokens = tokens
        self.at = 0
        self.depth = 0
        self.arithmetic = Expansion()
        self.operation = tokens[0]  # Where to point if the arithmetic refuses.

    def take(self) -> Token:
        self.at += 1
        return self.tokens[self.at - 1]

    def error(self, token: Token, cause: str) -> InputError:
        return self.source.error(token.start, cause)

    def unexpected(self, token: Token) -> InputError:
        cause = _MISPLACED.get(token.kind, f"'{brief(token.text)}' is out of place")
        return self.error(token, cause)

    def statement(self) -> tuple[Sum, bool]:
        f, relation = self.sum(), ">="
        if self.tokens[self.at].kind == ">":
            relation = self.take().text
            g = self.sum()
            if relation.startswith("<"):
                f, g = g, f
            self.arithmetic.add(f, g, -1)
        if (token := self.take()).kind != END:
            raise self.unexpected(token)
        return f, not relation.endswith("=")

    def sum(self) -> Sum:
        total: Sum = {}
        while True:
            self.arithmetic.add(total, self.term())
            if self.tokens[self.at].kind not in "+-":
                return total

    def sign(self) -> int:
        sign, signs = 1, 0
        while (token := self.tokens[self.at]).kind in "+-":
            if token.kind == "-":
                if signs and token.gap == NEW_LINE and self.tokens[self.at - 1].kind == "-":
                    readings = "one minus sign repeated after the line break", "two"
                    raise self.error(token, two_readings("- -", *readings, "write one sign"))
                sign = -sign
            signs += 1
            self.at += 1
        return sign

    def term(self) -> Sum:
        """A product. Variables and their powers are only counted, which keeps long sums fast."""
        tokens = self.tokens
        start = tokens[self.at]
        powers: dict[str, int] = {}
        factors: list[Power] = []
        sign, divisor = 1, None
        while True:
            sign *= self.sign()
            first = tokens[self.at]
            if first.kind == NAME and divisor is None:
                self.at += 1
                n = self.exponent()
                if not isinstance(n, int) or n < 0:
                    power({((first.text, 1),): 1}, n)
                powers[first.text] = powers.get(first.text, 0) + int(n)
            else:
                base, n = power(self.atom(), self.exponent())
                self.operation = divisor or self.operation
                factors.append(power(base, -n) if divisor else (base, n))
            token = tokens[self.at]
            if token.kind in "*/":
                self.check_operator(token)
                self.at += 1
            elif token.kind in _OPERANDS:
                self.check_juxtaposition(token, divisor)
            else:
                self.operation = start
                return self.arithmetic.product([({monomial(powers): sign}, 1), *factors])
            divisor = token if token.kind == "/" else None

    def exponent(self) -> Number:
        """The power that follows, or 1."""
        token = self.tokens[self.at]
        if token.kind not in (POWER, "^"):
            return 1
        self.at += 1
        self.operation = token
        if token.kind == POWER:
            text = token.text
            if len(text) > 1 and text[0] != "{" and self.source.is_latex:
                readings = f"^{{{brief(text)}}}", f"^{{{text[0]}}} times {brief(text[1:])} (LaTeX)"
                raise self.error(token, two_readings(f"^{text}", *readings, "write the braces"))
            value = int(text) if len(text) < 3 else decimal(text.strip("{}"))
        else:
            sign, first = self.sign(), self.tokens[self.at]
            if first.kind == NUMBER and "e" in first.text.lower():
                readings = "a power in scientific notation", "a product with e"
                raise self.error(first, two_readings(first.text, *readings, "write * or brackets"))
            if (number := as_number(self.atom(argument=True))) is None:
                raise self.error(first, "a power must be a whole number, with no variable in it")
            value = sign * number
        if (after := self.tokens[self.at]).kind in (POWER, "^"):
            raise self.error(after, two_readings("a^b^c", "(a^b)^c", "a^(b^c)", "write brackets"))
        self.operation = token
        return value

    def atom(self, argument: bool = False) -> Sum:
        token = self.operation = self.take()
        if token.kind == NUMBER:
            return constant(decimal(token.text))
        if token.kind == NAME:
            return {((token.text, 1),): 1}
        if token.kind == FRACTION:
            return self.fraction(token)
        if token.kind == END:
            raise self.error(token, "the text ends where a number, variable or bracket is needed")
        if token.kind != "(":
            raise self.error(token, "a number, variable or bracket is needed here")
        self.depth += 1
        start = self.at
        inner = self.sum()
        self.depth -= 1
        closing = self.take()
        if closing.kind in (END, ">"):
            raise self.error(token, "this bracket is not closed")
        if closing.kind != ")":
            raise self.unexpected(closing)
        if closing.text != _CLOSING[token.text]:
            raise self.error(closing, f"'{closing.text}' does not match '{token.text}'")
        if token.text == "{" and not argument and self.source.is_latex:
            self.check_braces(start)
        return inner

    def fraction(self, token: Token) -> Sum:
        parts = []
        for _ in range(2):
            part = self.tokens[self.at]
            if not (part.text == "{" or part.kind == NAME or re.fullmatch("[0-9]", part.text)):
                raise self.error(part, "write both parts of \\frac in braces")
            parts.append(self.atom(argument=True))
        self.operation = token
        return self.arithmetic.product([(parts[0], 1), power(parts[1], -1)])

    def check_braces(self, start: int) -> None:
        """TeX does not print braces, so 2{x + y} shows as 2x + y."""
        before = self.tokens[start - 2].kind if start > 1 else "+"
        if before in "+>(" and self.tokens[self.at].kind in "+->)" + END:
            return
        depth = 0
        for token in self.tokens[start : self.at - 1]:
            depth += (token.kind == "(") - (token.kind == ")")
            if not depth and token.kind in "+-":
                readings = "a bracket", "no bracket, as LaTeX prints it"
                raise self.error(token, two_readings("{...}", *readings, "write round brackets"))

    def check_operator(self, token: Token) -> None:
        before, after = self.tokens[self.at - 1], self.tokens[self.at + 1]
        raised_point = self.source.text[token.start] == "·" and not (token.gap or after.gap)
        if raised_point and (before.kind, before.text, after.kind) == (NUMBER, "0", NUMBER):
            text = f"0·{after.text}"
            raise self.error(token, two_readings(text, "a decimal", "a product", "write . or *"))

    def check_juxtaposition(self, token: Token, divisor: Token | None) -> None:
        """Factors side by side are a product, unless that is not the only way to read them."""
        before = self.tokens[self.at - 1]
        if token.gap == NEW_LINE and not self.depth:
            remedy = f"end or begin the line with its operator, or {_ONE_ONLY}"
            cause = f"these lines may be one product or two polynomials: {remedy}"
            raise self.error(token, cause)
        if token.kind == NUMBER:
            cause = "an operator is missing before this number: write *, ^ or +, and no space "
            raise self.error(token, cause + "or second point within a number")
        if divisor and divisor.text != "//" and token.gap == TOUCHING:
            raise self.error(
                token, two_readings("a/bc", "(a/b)*c", "a/(b*c)", "write * or brackets")
            )
        if token.kind == NAME:
            return
        ahead = self.tokens[self.at : self.at + 7]
        shape = "".join(t.kind for t in ahead)
        if before.kind == NUMBER and re.match(r"f(?:n|\(n\)){2}", shape):
            cause = "a number before a fraction may be a mixed number or a product: write + or *"
            raise self.error(token, cause)
        if token.text == "(" and shape.startswith("(n)") and shape[3] != POWER:
            text = f"({ahead[1].text})"
            if token.gap and shape[3] == END:
                remedy = "write * or remove it"
                raise self.error(
                    token, two_readings(text, "a factor", "an equation's number", remedy)
                )
            if before.kind == NUMBER and "." in before.text and not token.gap:
                remedy = "write * or a fraction"
                raise self.error(token, two_readings(text, "a factor", "repeating digits", remedy))
