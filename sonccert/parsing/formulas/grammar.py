"""Tokens to an expression, by recursive descent.

sum    = term {("+" | "-") term}
term   = factor {["*" | "/"] factor}
factor = {"+" | "-"} atom [power]
atom   = number | name | "(" sum ")" | "|" sum "|" | fraction atom atom | application
"""

import re
from abc import ABC, abstractmethod

from sonccert.errors import InputError
from sonccert.kernel import expressions
from sonccert.kernel.expressions import Expression
from sonccert.parsing.expansion import Expansion
from sonccert.parsing.formulas.doubts import Cursor
from sonccert.parsing.lexical.scanner import NEW_LINE, TOUCHING, Token
from sonccert.parsing.lexical.source import Source, brief, two_readings
from sonccert.parsing.lexical.syntax import (
    COMMA,
    END,
    FRACTION,
    FUNCTION,
    MATRIX,
    NAME,
    NOT_RATIONAL,
    NUMBER,
    POWER,
    SERIES,
    STARTS,
)
from sonccert.parsing.terms import Number, Refusal, checked, decimal
from sonccert.parsing.trees import number

_CLOSING = {"(": ")", "[": "]", "{": "}", "\\{": "\\}", "|": "|"}


class Grammar(Cursor, ABC):
    def __init__(self, source: Source, tokens: list[Token], arithmetic: Expansion) -> None:
        super().__init__(source, tokens)
        self.arithmetic = arithmetic
        # By the id of a part: that part, which keeps the id its own, and where it was written.
        self.places: dict[int, tuple[Expression, int]] = {}
        # Names that stand in a power and cancel there, so that no tree holds them.
        self.cancelled: set[str] = set()
        self.powers: dict[tuple[str, str], Expression] = {}

    @abstractmethod
    def name(self, token: Token) -> Expression: ...

    @abstractmethod
    def is_variable(self, token: Token) -> bool: ...

    @abstractmethod
    def application(self, token: Token) -> Expression:
        """A function or the sign of a sum, with what it applies to."""

    def placed(self, e: Expression, token: Token) -> Expression:
        self.places[id(e)] = e, token.start
        return e

    def unexpected(self, token: Token) -> InputError:
        cause = COMMA if token.kind == "," else f"'{brief(token.text)}' is out of place"
        return self.error(token, cause)

    def formula(self, start: int) -> Expression:
        """The formula that starts at this token, and runs to a comparison or an end."""
        place, self.at, self.depth = (self.at, self.depth), start, 0
        try:
            e = self.sum()
        except Refusal as refusal:
            raise self.error(self.tokens[self.at - 1], str(refusal)) from None
        if (token := self.take()).kind not in (">", END):
            raise self.unexpected(token)
        self.at, self.depth = place
        return e

    def sum(self) -> Expression:
        terms = [self.term()]
        while self.tokens[self.at].kind in "+-":
            if not len(terms) & 63:
                self.arithmetic.deadline.check()
            terms.append(self.term())
        return expressions.add(terms)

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

    def term(self, within: Token | None = None) -> Expression:
        """A product. One that is within a sum or product ends before the sign of the next."""
        tokens, powers = self.tokens, self.powers
        factors: list[Expression] = []
        sign, divisor = 1, None
        while True:
            first = tokens[self.at]
            if first.kind in "+-":
                sign *= self.sign()
                first = tokens[self.at]
            # A long sum has the same powers of variables again and again.
            key = None
            if first.kind == NAME and (raised := tokens[self.at + 1]).kind == POWER:
                key = first.text, raised.text
            if key in powers and tokens[self.at + 2].kind not in "p^":
                factor = powers[key]
                self.at += 2
            else:
                factor, raised = self.atom(), tokens[self.at]
                if raised.kind in "p^":
                    factor = self.placed(expressions.power(factor, self.exponent()), raised)
                shared = key and (len(key[1]) == 1 or not self.source.parts)
                if key and shared and self.is_variable(first):
                    powers[key] = factor
            if divisor:
                factors = [self.quotient(expressions.multiply(factors), factor, divisor)]
            else:
                factors.append(factor)
            token = tokens[self.at]
            if within and self.ends_series(within):
                break
            if token.kind in "*/":
                if tokens[self.at + 1].kind == NUMBER:
                    self.check_operator(token)
                self.at += 1
            elif token.kind not in STARTS:
                break
            elif token.kind != NAME or divisor or token.gap == NEW_LINE:
                self.check_juxtaposition(token, divisor)
            divisor = token if token.kind == "/" else None
        product = expressions.multiply(factors)
        return product if sign > 0 else expressions.negative(product)

    def ends_series(self, series: Token) -> bool:
        token = self.tokens[self.at]
        if token.kind not in "*/":
            return token.kind == SERIES
        if self.tokens[self.at + 1].kind == SERIES:
            return True
        if series.text.startswith("prod"):
            readings = "a factor within the product", "one after it"
            raise self.error(
                token, two_readings(f"∏ a {token.kind} b", *readings, "write brackets")
            )
        return False

    def quotient(self, top: Expression, bottom: Expression, token: Token) -> Expression:
        e = expressions.divide(top, bottom)
        checked(e.number)
        return self.placed(e, token) if e.operands else e

    def rational(self, e: Expression, token: Token) -> Number:
        try:
            value = number(e, self.arithmetic)
        except Refusal as refusal:
            cause = NOT_RATIONAL if "polynomial" in str(refusal) else str(refusal)
            raise self.error(token, cause) from None
        if value is None:
            raise self.error(token, NOT_RATIONAL)
        self.cancelled |= e.variables
        return value

    def exponent(self) -> Number:
        """The power that follows."""
        token = self.take()
        if token.kind == POWER:
            text = token.text
            if len(text) > 1 and text[0] != "{" and self.is_latex(token):
                readings = f"^{{{brief(text)}}}", f"^{{{text[0]}}} times {brief(text[1:])} (LaTeX)"
                raise self.error(token, two_readings(f"^{text}", *readings, "write the braces"))
            after = self.tokens[self.at]
            if text == "1" and after.kind == "/" and after.gap == TOUCHING:
                if self.tokens[self.at - 2].kind == ")":
                    readings = "a root", "a quotient"
                    raise self.error(token, two_readings("^1/n", *readings, "write ^(1/n)"))
                self.notes.append("x^1/n is read as x/n. For a root write x^(1/n).")
            value = int(text) if len(text) < 3 else decimal(text.strip("{}"))
        else:
            sign, first = self.sign(), self.tokens[self.at]
            if first.kind == NUMBER and "e" in first.text.lower():
                readings = "a power in scientific notation", "a product with e"
                raise self.error(first, two_readings(first.text, *readings, "write * or brackets"))
            value = sign * self.rational(self.atom(argument=True), first)
        if (after := self.tokens[self.at]).kind in (POWER, "^"):
            raise self.error(after, two_readings("a^b^c", "(a^b)^c", "a^(b^c)", "write brackets"))
        return value

    def atom(self, argument: bool = False) -> Expression:
        token = self.take()
        if token.kind == NAME:
            return self.name(token)
        if token.kind == NUMBER:
            return expressions.constant(decimal(token.text))
        if token.kind == FRACTION:
            return self.fraction(token)
        if token.kind in (FUNCTION, SERIES):
            return self.placed(self.application(token), token)
        if token.kind == END and token.start >= len(self.source.text.rstrip()):
            raise self.error(token, "the text ends where a number, variable or bracket is needed")
        if token.kind != "(":
            raise self.error(token, "a number, variable or bracket is needed here")
        self.depth += 1
        start = self.at
        inner = self.sum()
        if token.text != "|" and self.tokens[self.at].kind in ",;" and not self.is_decimal_comma():
            raise self.error(token, MATRIX)
        self.close(token)
        if token.text == "{" and not argument and self.is_latex(token):
            self.check_braces(start)
        if token.text in ("[", "\\{") and not argument:
            self.note_brackets(start)
        return self.placed(expressions.absolute(inner), token) if token.text == "|" else inner

    def close(self, opening: Token) -> None:
        self.depth -= 1
        if (closing := self.take()).kind != ")":
            raise self.unexpected(closing)
        if closing.text != _CLOSING.get(opening.text, ")"):
            raise self.error(closing, f"'{closing.text}' does not match '{opening.text}'")

    def fraction(self, token: Token) -> Expression:
        parts = []
        for _ in range(2):
            part = self.tokens[self.at]
            if not (part.text == "{" or part.kind == NAME or re.fullmatch("[0-9]", part.text)):
                raise self.error(part, "write both parts of \\frac in braces")
            parts.append(self.atom(argument=True))
        return self.quotient(parts[0], parts[1], token)
