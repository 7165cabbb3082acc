"""Expressions of degree at most 2, held by their terms alone so that many variables cost little."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import assert_never

from sonccert.kernel.expressions import Expression, add, constant, multiply, scaled
from sonccert.kernel.rationals import height
from sonccert.kernel.relations import Signs
from sonccert.kernel.sequent import Sequent

# No, one or two factors, each a variable or a part that is not multiplied out, such as a root.
# A square has one member, and is told from a variable by its degree.
Monomial = tuple[frozenset[Expression], int]
Quadratic = Mapping[Monomial, Fraction]
Point = Mapping[Expression, Fraction]

CONSTANT: Monomial = (frozenset(), 0)
_MAX_PRODUCTS, _MAX_BITS = 300_000, 100_000


@dataclass(frozen=True)
class Constraint:
    """`expression` evidently has one of the `signs`, and these are its `terms`."""

    terms: Quadratic
    expression: Expression
    signs: Signs


class _NotQuadratic(Exception):
    """The degree is higher, or the expansion too large."""


def single(x: Expression) -> Monomial:
    return frozenset([x]), 1


def pair(monomial: Monomial) -> tuple[Expression, Expression]:
    """The factors of a monomial of degree 2."""
    first, *others = monomial[0]
    return first, others[0] if others else first


def degree(q: Quadratic) -> int:
    return max((own for _, own in q), default=0)


def is_polynomial(q: Quadratic) -> bool:
    """Whether all of it was multiplied out."""
    return all(x.kind == "variable" for factors, _ in q for x in factors)


def combination(parts: Iterable[tuple[Fraction | int, Quadratic]]) -> Quadratic:
    total: dict[Monomial, Fraction] = {}
    for factor, q in parts:
        for monomial, coefficient in q.items():
            term = coefficient if factor == 1 else factor * coefficient
            total[monomial] = total[monomial] + term if monomial in total else term
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


def value(q: Quadratic, point: Point) -> Fraction:
    total = Fraction(0)
    for monomial, term in q.items():
        for x in pair(monomial) if monomial[1] == 2 else monomial[0]:
            term *= point.get(x, 0)
        total += term
    return total


def gradient(q: Quadratic) -> dict[Expression, dict[Monomial, Fraction]]:
    """The derivative in each variable of q."""
    found: dict[Expression, dict[Monomial, Fraction]] = {}
    for monomial, coefficient in q.items():
        if monomial[1] == 2:
            x, y = pair(monomial)
            found.setdefault(x, {})[single(y)] = coefficient * (2 if x == y else 1)
            found.setdefault(y, {})[single(x)] = found[x][single(y)]
        elif monomial[1] == 1:
            (x,) = monomial[0]
            found.setdefault(x, {})[CONSTANT] = coefficient
    return found


def line_expression(slopes: Iterable[tuple[Expression, Fraction]], offset: Fraction) -> Expression:
    """Σ slope·x + offset."""
    total = [scaled(slope, [x]) for x, slope in slopes if slope]
    return add([*total, constant(offset)] if offset else total)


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
    except _NotQuadratic:
        if e.kind == "product" and e.operands[0].kind == "constant":
            return combination([(e.operands[0].number, as_quadratic(multiply(e.operands[1:])))])
        return {single(e): Fraction(1)}


def _expanded(e: Expression) -> Quadratic:
    match e.kind:
        case "constant":
            return {CONSTANT: e.number} if e.number else {}
        case "sum":
            return combination((1, _expanded(operand)) for operand in e.operands)
        case "negative":
            return combination([(-1, _expanded(e.operands[0]))])
        case "product":
            product = _expanded(e.operands[0])
            for operand in e.operands[1:]:
                product = _product(product, _expanded(operand))
            return product
        case "quotient" if not e.operands[1].variables and e.operands[1].is_rational:
            if not (divisor := _expanded(e.operands[1]).get(CONSTANT)):
                raise _NotQuadratic
            return combination([(1 / divisor, _expanded(e.operands[0]))])
        case "power" if not e.is_root:
            return _power(_expanded(e.operands[0]), e.number.numerator)
        case "quotient":
            raise _NotQuadratic
        case "variable" | "power" | "abs" | "min" | "max" | "total_quotient":
            return {single(e): Fraction(1)}
    assert_never(e.kind)


def _power(base: Quadratic, exponent: int) -> Quadratic:
    if exponent == 2:
        return _product(base, base)
    if base.keys() != {CONSTANT} or abs(exponent) * height(base[CONSTANT]) > _MAX_BITS:
        raise _NotQuadratic
    return {CONSTANT: base[CONSTANT] ** exponent}


def _product(left: Quadratic, right: Quadratic) -> Quadratic:
    if degree(left) + degree(right) > 2 or len(left) * len(right) > _MAX_PRODUCTS:
        raise _NotQuadratic
    if any(height(c) > _MAX_BITS for c in (*left.values(), *right.values())):
        raise _NotQuadratic
    return combination(
        (c, {(xs | ys, j + k): d for (ys, k), d in right.items()}) for (xs, j), c in left.items()
    )
