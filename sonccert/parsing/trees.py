"""Expressions as they were read: multiplied out if they are polynomials, and else checked."""

import math
import random
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from fractions import Fraction
from functools import cache

from sonccert import limits
from sonccert.algebra.numerals import exact
from sonccert.deadline import Deadline
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import Expression, factors
from sonccert.parsing.expansion import Expansion
from sonccert.parsing.terms import (
    Number,
    Power,
    Refusal,
    Sum,
    add_term,
    as_number,
    check_degree,
    check_shape,
    monomial,
    past_limit,
    power,
    too_many_digits,
)

_PIECEWISE = {"abs": "an absolute value", "min": "a minimum", "max": "a maximum"}
_PIECEWISE |= {"total_quotient": "division by a variable"}
# Yields each part whose expansion it needs, and is sent that expansion.
_Walk = Generator[Expression, Sum, Sum]


def expand(e: Expression, arithmetic: Expansion) -> Sum:
    """The terms of a polynomial, or a Refusal. It does not recurse, so e may be of any height."""
    walks = [_sum(e, arithmetic)]
    value: Sum | None = None
    while True:
        try:
            part = next(walks[-1]) if value is None else walks[-1].send(value)
        except StopIteration as finished:
            walks.pop()
            terms: Sum = finished.value
            if not walks:
                return terms
            value = terms
        else:
            walks.append(_sum(part, arithmetic))
            value = None


def number(e: Expression, arithmetic: Expansion) -> Number | None:
    """The value of e, if it expands to a rational number."""
    return e.number if e.kind == "constant" else as_number(expand(e, arithmetic))


def _sum(e: Expression, arithmetic: Expansion) -> _Walk:
    """Variables and their powers are only counted, which keeps long sums fast."""
    total: Sum = {}
    part = e
    try:
        for term in e.operands if e.kind == "sum" else (e,):
            sign, parts = 1, [term]
            powers: dict[str, int] = {}
            numbers: list[Fraction] = []
            others: list[Power] = []
            while parts:
                part = parts.pop()
                kind, operands = part.kind, part.operands
                if kind == "variable":
                    powers[part.name] = powers.get(part.name, 0) + 1
                elif kind == "power":
                    n, root = part.number.as_integer_ratio()
                    if (name := operands[0].name) and root == 1 and n >= 0:
                        powers[name] = powers.get(name, 0) + n
                    else:
                        others.append(power((yield operands[0]) if root == 1 else {}, part.number))
                elif kind == "constant":
                    numbers.append(part.number)
                elif kind == "product":
                    parts += operands[::-1]
                elif kind == "negative":
                    sign = -sign
                    parts += operands
                elif kind == "quotient":
                    others.append(power((yield operands[1]), -1))
                    parts.append(operands[0])
                elif kind == "sum":
                    others.append(((yield part), 1))
                else:
                    raise Refusal(f"{_PIECEWISE[kind]} is not polynomial")
            part = term
            if others or len(numbers) > 1:
                others += [({(): exact(c)} if c else {}, 1) for c in numbers]
                arithmetic.add(total, arithmetic.product([({monomial(powers): sign}, 1), *others]))
            else:
                c = exact(numbers[0]) if numbers else 1
                arithmetic.spend(1, c.numerator.bit_length() + c.denominator.bit_length())
                add_term(total, monomial(powers), c if sign > 0 else -c)
        check_shape(len(total), 0)
    except Refusal as refusal:
        refusal.part = refusal.part or part
        raise
    return total


def variables_of(expressions: Iterable[Expression]) -> frozenset[str]:
    return frozenset[str]().union(*[e.variables for e in expressions])


def is_too_deep(expressions: Iterable[Expression]) -> bool:
    """Whether the trees are too high for the code that walks them by recursion."""
    level = [e for e in expressions if e.size > limits.MAX_NESTING]
    for _ in range(limits.MAX_NESTING):
        level = list({id(part): part for e in level for part in e.operands}.values())
        if not level:
            return False
    return True


def check(expressions: list[Expression], deadline: Deadline) -> None:
    """Refuse what is past a limit however it is proved, and what is plainly defined nowhere."""
    if is_too_deep(expressions):
        raise past_limit("the nesting of operations", limits.MAX_NESTING)
    sizes: dict[int, float] = {}

    @cache
    def at_random_point() -> Evaluator:
        generator, names = random.Random(0), sorted(variables_of(expressions))
        return Evaluator({x: Fraction(generator.getrandbits(48)) for x in names}, work=100_000)

    def size(e: Expression) -> float:
        """About the degree of e or, if it has no variable, its digits."""
        if not e.operands:
            return 1 if e.name else math.log10(max(abs(e.number.numerator), e.number.denominator))
        if id(e) not in sizes:
            parts = list(map(size, e.operands))
            deadline.check()
            try:
                sizes[id(e)] = _checked_size(e, parts)
                if e.kind in ("quotient", "power"):
                    _check_defined(e, at_random_point)
            except Refusal as refusal:
                refusal.part = e
                raise
        return sizes[id(e)]

    for e in expressions:
        size(e)


def _checked_size(e: Expression, parts: list[float]) -> float:
    if e.variables:
        parts = [size for size, part in zip(parts, e.operands, strict=True) if part.variables]
    size = sum(parts) if e.kind == "product" else max(parts)
    if e.kind == "power":
        top, bottom = e.number.as_integer_ratio()
        check_degree((abs(top) + bottom - 1) // bottom)
        if bottom > limits.MAX_PROOF_DEGREE:
            raise Refusal("this power has too many digits: write it as a fraction, such as 1/3")
        size *= abs(top) / bottom
    if e.variables:
        check_degree(int(size))
    elif size > limits.MAX_DIGITS:
        raise too_many_digits()
    return size


def _check_defined(e: Expression, at: Callable[[], Evaluator]) -> None:
    """A rational function that is 0 at a random point is, as good as certainly, 0 everywhere."""
    if _is_positive_on_orthant(operand := e.operands[-1]):
        return
    with suppress(OverflowError):
        if e.is_root and not e.variables and at().sign(operand) == -1:
            raise Refusal("a root or fractional power of a negative number is not read")
        for base, _ in factors(operand) if e.divides else ():
            if (base.is_rational or not base.variables) and at().sign(base) == 0:
                raise Refusal("division by zero")


def _is_positive_on_orthant(e: Expression) -> bool:
    """Whether e is short, and has no minus sign and no 0."""
    if e.kind == "constant":
        return e.number.numerator > 0
    is_short = e.size < limits.MAX_NESTING
    return is_short and e.kind != "negative" and all(map(_is_positive_on_orthant, e.operands))
