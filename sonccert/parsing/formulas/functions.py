"""What the grammar applies: roots, abs, min and max, cyclic sums, and the user's own names."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from sonccert.kernel import expressions
from sonccert.kernel.expressions import Expression
from sonccert.parsing.expansion import Expansion
from sonccert.parsing.formulas.cycles import images
from sonccert.parsing.formulas.grammar import Grammar
from sonccert.parsing.lexical.scanner import Token, kinds
from sonccert.parsing.lexical.source import Source, brief, two_readings
from sonccert.parsing.lexical.syntax import END, FRACTION, FUNCTION, NAME, NUMBER, SERIES, STARTS
from sonccert.parsing.radicals import odd_radical
from sonccert.parsing.terms import MAX_WRITTEN_OUT, past_limit

# The prefix that keeps the user's functions apart from ours.
DEFINED = "="

_ARITY = {"pow": 2, "root": 2, "real_root": 2, "min": 2, "max": 2}
_UNCLEAR = (
    "it is not clear over which variables this runs: list just those with --vars, or name them "
    r"as in \sum_{cyc(a,b,c)} or sum_cyc(a*b, (a, b, c))"
)


class Part(NamedTuple):
    """A named part: its parameters, and the tokens from `start` to `end`."""

    parameters: list[str]
    start: int
    end: int


class Parser(Grammar):
    def __init__(self, source: Source, tokens: list[Token], arithmetic: Expansion) -> None:
        super().__init__(source, tokens, arithmetic)
        self.parts: dict[str, Part] = {}
        self.cycle: Sequence[str] | None = None
        self.listed: Sequence[str] | None = None
        self.variables: dict[str, Expression] = {}
        self.values: dict[str, tuple[Expression, int] | None] = {}
        self.added = 0
        self.has_radicals = False

    def grow(self, tokens: int) -> None:
        self.arithmetic.deadline.check()
        self.added += tokens
        if self.added > MAX_WRITTEN_OUT:
            raise past_limit("the length of the sums and named parts written out", MAX_WRITTEN_OUT)

    def is_variable(self, token: Token) -> bool:
        return token.text not in self.parts

    def name(self, token: Token) -> Expression:
        if (e := self.variables.get(token.text)) is not None:
            return e
        if self.is_variable(token):
            return self.variables.setdefault(token.text, expressions.variable(token.text))
        if self.parts[token.text].parameters and self.is_raised_call():
            readings = "a power of the value", "the function applied again"
            remedy = f"write {brief(token.text)}(x)^n"
            raise self.error(token, two_readings(f"{token.text}^n", *readings, remedy))
        return self.value(token.text, token)[0]

    def is_raised_call(self) -> bool:
        return re.match(r"(?:p|\^\(-n\))\(", kinds(self.tokens[self.at : self.at + 6])) is not None

    def value(self, name: str, token: Token) -> tuple[Expression, int]:
        """A named part, and its length. Its first use is not counted, as it was typed once."""
        if name not in self.values:
            self.values[name], part, before = None, self.parts[name], self.added
            e = self.formula(part.start)
            value = self.values[name] = e, part.end - part.start + self.added - before
            return value
        if (known := self.values[name]) is None:
            raise self.error(token, f"{brief(name)} is defined in terms of itself")
        self.grow(known[1])
        return known

    def application(self, token: Token) -> Expression:
        name = token.text
        if name.startswith(DEFINED):
            return self.own_function(name[1:], token)
        if name.startswith(("sum", "prod")):
            return self.series(token)
        degree: int | Fraction = 3 if name in ("cbrt", "∛") else 2
        if name == "\\sqrt" and self.tokens[self.at].text == "[":
            degree = self.rational(self.atom(), token)
        operands = self.arguments(token)
        if name in ("min", "max"):
            if len(operands) < 2:
                raise self.error(token, f"{name} takes two or more arguments")
            return expressions.minimum(operands) if name == "min" else expressions.maximum(operands)
        if len(operands) != _ARITY.get(name, 1):
            count = "two arguments" if name in _ARITY else "one argument"
            raise self.error(token, f"{name} takes {count}")
        if name == "abs":
            return expressions.absolute(operands[0])
        if name == "pow":
            return expressions.power(operands[0], self.rational(operands[1], token))
        if name in ("root", "real_root"):
            degree = self.rational(operands[1], token)
        if degree < 1 or degree.denominator != 1:
            raise self.error(token, "the degree of a root must be a positive whole number")
        if name in ("\\sqrt", "∛", "real_root") and degree % 2 and degree > 1:
            self.has_radicals = True
            return odd_radical(operands[0], int(degree))
        return expressions.power(operands[0], 1 / Fraction(degree))

    def listing(self) -> list[Expression]:
        """Formulas between brackets, with commas between them."""
        opening = self.take()
        self.depth += 1
        operands = [self.sum()]
        while self.tokens[self.at].kind == ",":
            self.at += 1
            operands.append(self.sum())
        self.close(opening)
        return operands

    def arguments(self, function: Token) -> list[Expression]:
        """In brackets, or side by side as in Lean and Rocq: `sqrt x`, `min a (b + c)`."""
        first, name = self.tokens[self.at], function.text
        bracketed = first.kind == "(" and first.text != "|"
        operands = self.listing() if bracketed else [self.atom(argument=True)]
        if len(operands) < _ARITY.get(name, 1) and self.tokens[self.at].gap:
            if self.tokens[self.at].kind in STARTS:
                operands.append(self.atom(argument=True))
            bracketed = False
        after = self.tokens[self.at]
        if name == "\\sqrt":
            long_number = first.kind == NUMBER and len(first.text.rstrip(".")) > 1
            if long_number or (first.kind == after.kind == NAME) or first.text == "(":
                raise self.error(first, "write what stands under \\sqrt in braces")
        elif not bracketed:
            spaced = first.kind == NUMBER and after.gap and name not in _ARITY
            factor = after.kind in STARTS and after.kind != FUNCTION and not spaced
            if factor or first.kind == FRACTION:
                readings = "the function of the first factor", "of all that follows"
                raise self.error(function, two_readings(f"{name} ...", *readings, "write brackets"))
        if after.kind in "p^" and (name == "√" or not (bracketed or name == "\\sqrt")):
            readings = "a power of the function", "of its argument"
            raise self.error(function, two_readings(f"{name} x^n", *readings, "write brackets"))
        return operands

    def own_function(self, name: str, token: Token) -> Expression:
        start, before = self.at, self.added
        operands, parameters = self.listing(), self.parts[name].parameters
        if len(operands) != len(parameters):
            raise self.error(token, f"{brief(name)} is defined for {len(parameters)} arguments")
        length = self.at - start + self.added - before
        body, body_length = self.value(name, token)
        if any(e.operands for e in operands):
            self.grow(length * body_length // 4)
        pairs = zip(map(expressions.variable, parameters), operands, strict=True)
        return expressions.rewriter(dict(pairs))(body)

    def names(self) -> list[str]:
        opening = self.tokens[self.at]
        names = [e.name for e in self.listing()] if opening.kind == "(" else []
        if len(names) < 2 or len(set(names) - {""}) < len(names):
            raise self.error(opening, "two or more different variables are needed here")
        return names

    def series(self, token: Token) -> Expression:
        operation, _, kind = token.text.partition("_")
        start, before = self.at, self.added
        e, cycles = self.call_form() if token.kind == FUNCTION else self.sign_form(token)
        if not cycles:
            cycle = self.listed if token.kind == FUNCTION and self.listed else self.cycle
            if not cycle:
                raise self.error(token, _UNCLEAR)
            cycles = [list(cycle)]
            if self.listed is None or not kind:
                how = "all permutations" if kind == "sym" else "the rotations"
                what = "Sums" if operation == "sum" else "Products"
                self.notes.append(f"{what} run over {how} of {', '.join(cycle)}.")
        n = len(cycles[0])
        if len({name for cycle in cycles for name in cycle}) != n * len(cycles) or any(
            len(cycle) != n for cycle in cycles
        ):
            raise self.error(token, "these lists must be of one length, and share no variable")
        count = math.factorial(min(n, 20)) if kind == "sym" else n
        self.grow((count - 1) * (self.at - start + self.added - before))
        if token.kind == SERIES and self.tokens[self.at].kind in "+-":
            self.check_scope(set(cycles[0]))
        terms = images(e, cycles, cyclic=kind != "sym")
        return expressions.add(terms) if operation == "sum" else expressions.multiply(terms)

    def call_form(self) -> tuple[Expression, list[list[str]]]:
        """sum_cyc(a*x, (a, b, c), (x, y, z))"""
        if (opening := self.take()).kind != "(":
            raise self.error(opening, "a bracket is needed here")
        self.depth += 1
        e, cycles = self.sum(), []
        while self.tokens[self.at].kind == ",":
            self.at += 1
            cycles.append(self.names())
        self.close(opening)
        return e, cycles

    def sign_form(self, token: Token) -> tuple[Expression, list[list[str]]]:
        first = self.tokens[self.at]
        cycles = [self.names()] if (first.kind, first.text) == ("(", "over") else []
        if self.tokens[self.at - 2].kind == "/" and not cycles:
            token = token._replace(text="prod")  # In 1/∑a*b too the reach of the sign is in doubt.
        return self.term(within=token), cycles

    def check_scope(self, cycle: set[str]) -> None:
        """A sum reaches over one term. The next is in doubt if it lacks some variables."""
        names, depth = set(), 0
        for at in range(self.at + 1, len(self.tokens)):
            token = self.tokens[at]
            depth += (token.kind == "(") - (token.kind == ")")
            if token.kind == SERIES or token.text.startswith(("sum_", "prod_")):
                return
            if depth < 0 or (not depth and token.kind in "+->," + END):
                break
            if token.kind == NAME:
                names.add(token.text)
        if set() < names & cycle < cycle:
            readings = "∑(a + b)", "(∑a) + b"
            raise self.error(
                self.tokens[self.at], two_readings("∑a + b", *readings, "write brackets")
            )
        self.notes.append("A sum or product sign is read as reaching over one term only.")
