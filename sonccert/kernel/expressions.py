"""Expressions as they were typed: trees of + - * /, rational powers, abs, min and max.

The constructors keep brackets and order. They fold only signs and quotients of plain numbers, so
that each tree has one spelling.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import Literal, NamedTuple, assert_never

from sonccert.kernel import radicals
from sonccert.kernel.polynomial import Exponent, Polynomial, term_order

Kind = Literal[
    "constant",
    "variable",
    "sum",
    "negative",
    "product",
    "quotient",
    "power",
    "abs",
    "min",
    "max",
    "total_quotient",
]


class Operation(NamedTuple):
    """What a kind of expression means.

    `operands` is their number, or None for one or more. A `piecewise` operation takes one of
    several values, by the signs of its operands.
    """

    meaning: str
    operands: int | None
    piecewise: bool = False


# Each match on a kind names all of these and ends in `assert_never`, so mypy finds one left out.
OPERATIONS: dict[Kind, Operation] = {
    "constant": Operation("the rational `number`", 0),
    "variable": Operation("the real variable `name`", 0),
    "sum": Operation("a + b + ...", None),
    "negative": Operation("-a", 1),
    "product": Operation("a * b * ...", None),
    "quotient": Operation("a/b, defined where b != 0", 2),
    "power": Operation("a^number; a root needs a >= 0, a negative power a != 0; 0^0 = 1", 1),
    "abs": Operation("|a|", 1, piecewise=True),
    "min": Operation("the least operand", None, piecewise=True),
    "max": Operation("the greatest operand", None, piecewise=True),
    "total_quotient": Operation("a/b, and 0 where b = 0, as in Lean and Rocq", 2, piecewise=True),
}
_NONE: frozenset[str] = frozenset()
_VAST = 5_000


@dataclass(frozen=True, slots=True)
class Expression:
    """`number` is the value of a constant or the exponent of a power. Use the functions below."""

    kind: Kind
    operands: tuple["Expression", ...] = ()
    number: Fraction = Fraction(0)
    name: str = ""
    variables: frozenset[str] = field(init=False, compare=False, repr=False)
    # Whether it has no atom, and no inverse of one.
    is_rational: bool = field(init=False, compare=False, repr=False)
    # The number of its parts, with those that repeat counted each time.
    size: int = field(init=False, compare=False, repr=False)
    _hash: int = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        names = frozenset([self.name]) if self.kind == "variable" else _NONE
        plain = not self.is_atom and not self.is_inverse_of_vast
        if len(self.operands) == 1:
            names = self.operands[0].variables
        elif self.operands:
            names = names.union(*[e.variables for e in self.operands])
        key = (self.kind, self.operands, self.number.as_integer_ratio(), self.name)
        object.__setattr__(self, "variables", names)
        object.__setattr__(self, "is_rational", plain and all(e.is_rational for e in self.operands))
        object.__setattr__(self, "size", 1 + sum(e.size for e in self.operands))
        object.__setattr__(self, "_hash", hash(key))

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[type["Expression"], tuple[object, ...]]:
        """The hash of a string differs from one process to the next."""
        return Expression, (self.kind, self.operands, self.number, self.name)

    @property
    def is_root(self) -> bool:
        return self.kind == "power" and self.number.denominator > 1

    @property
    def divides(self) -> bool:
        """Whether it is defined only where its last operand is not 0."""
        return self.kind == "quotient" or (self.kind == "power" and self.number.numerator < 0)

    @property
    def is_atom(self) -> bool:
        """Whether it is piecewise, a root or a vast power: what is not multiplied out."""
        return OPERATIONS[self.kind].piecewise or self.is_root or self.is_vast

    @property
    def is_vast(self) -> bool:
        """Whether it is a whole power of a sum, with too many terms to be worth expanding."""
        return self.kind == "power" and _is_vast(self.operands[0], self.number)

    @property
    def is_inverse_of_vast(self) -> bool:
        return self.kind == "power" and self.divides and _is_vast(self.operands[0], -self.number)


def _is_vast(base: Expression, exponent: Fraction) -> bool:
    if exponent.denominator > 1 or exponent.numerator < 3:
        return False
    sums = [factor for factor, _ in factors(base) if factor.kind == "sum"]
    terms = max((min(len(e.operands), len(e.variables) + 1) for e in sums), default=1)
    return math.comb(min(exponent.numerator, _VAST) + terms - 1, terms - 1) > _VAST


@lru_cache(maxsize=512)
def constant(value: Fraction | int) -> Expression:
    return Expression("constant", number=Fraction(value))


ZERO, ONE = constant(0), constant(1)


@lru_cache(maxsize=512)
def variable(name: str) -> Expression:
    return Expression("variable", name=name)


def add(terms: Iterable[Expression]) -> Expression:
    terms = tuple(terms)
    return Expression("sum", terms) if len(terms) > 1 else terms[0] if terms else ZERO


def negative(e: Expression) -> Expression:
    if e.kind == "negative":
        return e.operands[0]
    return constant(-e.number) if e.kind == "constant" else Expression("negative", (e,))


def subtract(left: Expression, right: Expression) -> Expression:
    if right == ZERO:
        return left
    return negative(right) if left == ZERO else add([left, negative(right)])


def multiply(factors: Iterable[Expression]) -> Expression:
    factors = tuple(factors)
    if len(factors) < 2:
        return factors[0] if factors else ONE
    if factors[0].kind == "constant" and factors[0].number < 0:
        return negative(multiply([negative(factors[0]), *factors[1:]]))
    return Expression("product", factors)


def scaled(coefficient: Fraction | int, factors: Iterable[Expression]) -> Expression:
    """A coefficient times factors, with each factor 1 left out."""
    size = constant(-coefficient if coefficient < 0 else coefficient)
    term = multiply(e for e in (size, *factors) if e.kind != "constant" or e.number != 1)
    return negative(term) if coefficient < 0 else term


def divide(top: Expression, bottom: Expression) -> Expression:
    if top.kind == bottom.kind == "constant" and bottom.number:
        return constant(top.number / bottom.number)
    return Expression("quotient", (top, bottom))


def total_quotient(top: Expression, bottom: Expression) -> Expression:
    """top/bottom, which is 0 where the denominator is."""
    return Expression("total_quotient", (top, bottom))


def power(base: Expression, exponent: Fraction | int) -> Expression:
    """Every fractional power needs a base that is not negative."""
    return base if exponent == 1 else Expression("power", (base,), Fraction(exponent))


def square_root(e: Expression) -> Expression:
    return power(e, Fraction(1, 2))


def absolute(e: Expression) -> Expression:
    return Expression("abs", (e,))


def minimum(operands: Iterable[Expression]) -> Expression:
    return Expression("min", tuple(operands))


def maximum(operands: Iterable[Expression]) -> Expression:
    return Expression("max", tuple(operands))


def subexpressions(*expressions: Expression) -> Iterator[Expression]:
    """Each distinct part once, the inner ones first."""
    seen: set[Expression] = set()

    def visit(e: Expression) -> Iterator[Expression]:
        if e not in seen:
            seen.add(e)
            for operand in e.operands:
                yield from visit(operand)
            yield e

    for e in expressions:
        yield from visit(e)


def rewriter(replacements: Mapping[Expression, Expression]) -> Callable[[Expression], Expression]:
    """The function that makes all the replacements at once."""
    done = dict(replacements)

    def rewrite(e: Expression) -> Expression:
        if not e.operands:
            return done.get(e, e)
        if e not in done:
            operands = tuple(map(rewrite, e.operands))
            done[e] = e if operands == e.operands else _with_operands(e, operands)
        return done[e]

    return rewrite if replacements else lambda e: e


def _with_operands(e: Expression, operands: tuple[Expression, ...]) -> Expression:
    match e.kind:
        case "negative":
            return negative(*operands)
        case "product":
            return multiply(operands)
        case "quotient":
            return divide(*operands)
        case "sum" | "power" | "abs" | "min" | "max" | "total_quotient":
            return Expression(e.kind, operands, e.number)
        case "constant" | "variable":
            return e
    assert_never(e.kind)


def renamer(names: Mapping[str, str]) -> Callable[[Expression], Expression]:
    return rewriter({variable(old): variable(new) for old, new in names.items()})


def factors(e: Expression, exponent: Fraction = Fraction(1)) -> list[tuple[Expression, Fraction]]:
    """Bases b and exponents k, as they are written, with |e|^exponent = Π |b|^k."""
    match e.kind:
        case "product" | "negative" | "abs":
            return [pair for operand in e.operands for pair in factors(operand, exponent)]
        case "quotient":
            return factors(e.operands[0], exponent) + factors(e.operands[1], -exponent)
        case "power":
            return factors(e.operands[0], exponent * e.number) if e.number else []
        case "constant" | "variable" | "sum" | "min" | "max" | "total_quotient":
            return [(e, exponent)]
    assert_never(e.kind)


def monomial(coefficient: Fraction, exponent: Exponent, bases: Sequence[Expression]) -> Expression:
    return scaled(coefficient, [power(x, k) for x, k in zip(bases, exponent, strict=True) if k])


def from_polynomial(f: Polynomial, bases: Sequence[Expression] | None = None) -> Expression:
    """f with its terms in the order in which they are printed; at the bases, if they are given."""
    if bases is None:
        bases = list(map(variable, f.variables))
    return add(
        monomial(f.terms[exponent], exponent, bases)
        for exponent in sorted(f.terms, key=term_order, reverse=True)
    )


def from_number(x: radicals.Number) -> Expression:
    return add(
        scaled(coefficient, [power(constant(base), k) for base, k in root])
        for coefficient, root in radicals.parts(x)
    )
