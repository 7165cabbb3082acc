"""Expressions of degree at most 2, as signomials in the names of their variables.

A part that is not multiplied out, such as a root, counts as a variable with a name in brackets.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, reduce
from typing import assert_never

from sonccert.algebra.signomials import (
    Powers,
    Terms,
    combination,
    product,
    single,
    times,
    total_degree,
)
from sonccert.kernel.expressions import Expression, multiply
from sonccert.kernel.rationals import height
from sonccert.kernel.relations import Signs
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.spelling import spell

Quadratic = Terms[str]
Point = Mapping[str, Fraction]

_MAX_BITS = 100_000


@dataclass(frozen=True)
class Constraint:
    """`expression` evidently has one of the `signs`, and these are its `terms`."""

    terms: Quadratic
    expression: Expression
    signs: Signs


def as_variable(e: Expression) -> Powers[str]:
    return single(e.name or f"({spell(e)})")


def is_polynomial(q: Quadratic) -> bool:
    """Whether all of it was multiplied out."""
    return not any(x.startswith("(") for powers in q for x, _ in powers)


def value(q: Quadratic, point: Point) -> Fraction:
    total = Fraction(0)
    for powers, term in q.items():
        for x, k in powers:
            term *= point.get(x, 0) ** int(k)
        total += term
    return total


def gradient(q: Quadratic) -> dict[str, dict[Powers[str], Fraction]]:
    """The derivative in each variable of q."""
    found: dict[str, dict[Powers[str], Fraction]] = {}
    for powers, coefficient in q.items():
        for x, k in powers:
            found.setdefault(x, {})[times(powers, single(x, -1))] = coefficient * k
    return found


def constraints(sequent: Sequent) -> list[Constraint]:
    resolve = sequent.definitions.resolve
    return [
        Constraint(as_quadratic(resolve(fact.difference)), fact.difference, fact.signs)
        for fact in sequent.facts
    ]


@lru_cache(maxsize=4096)
def as_quadratic(e: Expression) -> Quadratic:
    """A term that is written with a higher degree, or with a denominator, is not multiplied out."""
    if e.kind in ("sum", "negative"):
        sign = 1 if e.kind == "sum" else -1
        return combination((sign, as_quadratic(operand)) for operand in e.operands)
    try:
        return _expanded(e)
    except OverflowError:
        if e.kind == "product" and e.operands[0].kind == "constant":
            return combination([(e.operands[0].number, as_quadratic(multiply(e.operands[1:])))])
        return {as_variable(e): Fraction(1)}


def _expanded(e: Expression) -> Quadratic:
    """OverflowError if the degree is higher, or the expansion too large."""
    match e.kind:
        case "constant":
            return {(): e.number} if e.number else {}
        case "sum":
            return combination((1, _expanded(operand)) for operand in e.operands)
        case "negative":
            return combination([(-1, _expanded(e.operands[0]))])
        case "product":
            return reduce(_product, map(_expanded, e.operands))
        case "quotient" if not e.operands[1].variables and e.operands[1].is_rational:
            if not (divisor := _expanded(e.operands[1]).get(())):
                raise OverflowError
            return combination([(1 / divisor, _expanded(e.operands[0]))])
        case "power" if not e.is_root:
            return _power(_expanded(e.operands[0]), e.number.numerator)
        case "quotient":
            raise OverflowError
        case "variable" | "power" | "abs" | "min" | "max" | "total_quotient":
            return {as_variable(e): Fraction(1)}
    assert_never(e.kind)


def _power(base: Quadratic, exponent: int) -> Quadratic:
    if exponent == 2:
        return _product(base, base)
    if base.keys() != {()} or abs(exponent) * height(base[()]) > _MAX_BITS:
        raise OverflowError
    return {(): base[()] ** exponent}


def _product(left: Quadratic, right: Quadratic) -> Quadratic:
    is_long = any(height(c) > _MAX_BITS for c in (*left.values(), *right.values()))
    if is_long or total_degree(left) + total_degree(right) > 2:
        raise OverflowError
    return product(left, right)
