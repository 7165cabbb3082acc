"""The shapes of expressions that are typeset in a way of their own."""

from collections.abc import Iterator
from fractions import Fraction

from sonccert.kernel.expressions import ZERO, Expression, maximum, multiply, negative, power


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


def split_constant(e: Expression) -> tuple[Fraction, Expression]:
    """The positive constant in front of a product, and the rest."""
    if e.kind == "product" and e.operands[0].kind == "constant" and e.operands[0].number > 0:
        return e.operands[0].number, multiply(e.operands[1:])
    return Fraction(1), e


def flattened(e: Expression) -> Iterator[Expression]:
    if e.kind != "product":
        yield e
    else:
        for operand in e.operands:
            yield from flattened(operand)
