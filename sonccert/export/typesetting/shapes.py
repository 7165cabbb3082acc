"""The shapes of expressions that are typeset in a way of their own."""

from collections.abc import Iterator
from fractions import Fraction

from sonccert.kernel.expressions import ZERO, Expression, maximum, negative, power


def real_root(e: Expression) -> tuple[Expression, int] | None:
    """x and n, if e is max(x, 0)^(1/n) - max(-x, 0)^(1/n) for an odd n: the real root of x."""
    if e.kind != "sum" or len(e.operands) != 2 or not (first := e.operands[0]).is_root:
        return None
    clipped, degree = first.operands[0], first.number.denominator
    if clipped.kind != "max" or degree % 2 == 0:
        return None
    x = clipped.operands[0]
    above, below = (power(maximum([side, ZERO]), Fraction(1, degree)) for side in (x, negative(x)))
    return (x, degree) if e.operands == (above, negative(below)) else None


def unsigned(e: Expression) -> tuple[bool, Expression]:
    minus = e.kind == "negative" or (e.kind == "constant" and e.number < 0)
    return minus, negative(e) if minus else e


def is_difference(e: Expression) -> bool:
    """Whether it is (a + b) - c, as a fact is where it is a factor."""
    kinds = [x.kind for x in e.operands]
    return e.kind == "sum" and kinds == ["sum", "negative"] and not real_root(e.operands[0])


def split_constant(term: Expression) -> tuple[Fraction, tuple[Expression, ...]]:
    """The number in front of a term as it is written, with its sign, and the other factors."""
    sign, size = (-1, term.operands[0]) if term.kind == "negative" else (1, term)
    factors = factors_of(size)
    if factors[0].kind == "constant":
        return sign * factors[0].number, factors[1:]
    return Fraction(sign), factors


def factors_of(e: Expression) -> tuple[Expression, ...]:
    return e.operands if e.kind == "product" else (e,)


def variable_power(e: Expression) -> tuple[str, int] | None:
    """The name and the exponent, if e is a variable or a positive whole power of one."""
    base, k = (e.operands[0], e.number) if e.kind == "power" else (e, 1)
    return (base.name, int(k)) if base.kind == "variable" and k.denominator == 1 and k > 0 else None


def flattened(e: Expression) -> Iterator[Expression]:
    if e.kind != "product":
        yield e
    else:
        for operand in e.operands:
            yield from flattened(operand)
