"""Expressions in which unknowns enter linearly: their coefficients, and values put in."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import assert_never

from sonccert.errors import InputError
from sonccert.kernel.expressions import (
    ONE,
    ZERO,
    Expression,
    add,
    divide,
    multiply,
    negative,
    scaled,
    total_quotient,
    variable,
)
from sonccert.kernel.spelling import printed
from sonccert.kernel.statement import conditions

_LONGEST_QUOTE = 80


def coefficients(e: Expression, unknowns: Sequence[str]) -> tuple[Expression, ...]:
    """What multiplies each unknown, and last the rest. `InputError` names a nonlinear term.

    >>> from sonccert.kernel.spelling import read_expression
    >>> list(map(printed, coefficients(read_expression("(a + 2)*x - b/y"), ["a", "b"])))
    ['x', '-1/y', '2*x']
    """
    parts = _parts(e, frozenset(unknowns))
    return tuple(parts.get(name, ZERO) for name in (*unknowns, None))


def _parts(e: Expression, unknowns: frozenset[str]) -> dict[str | None, Expression]:
    if unknowns.isdisjoint(e.variables):
        return {None: e}
    involved = [i for i, operand in enumerate(e.operands) if operand.variables & unknowns]
    match e.kind:
        case "variable":
            return {e.name: ONE}
        case "sum":
            terms: dict[str | None, list[Expression]] = {}
            for operand in e.operands:
                for name, part in _parts(operand, unknowns).items():
                    terms.setdefault(name, []).append(part)
            return {name: add(parts) for name, parts in terms.items()}
        case "negative" | "product" | "quotient" | "total_quotient":
            if involved == [0] or (e.kind == "product" and len(involved) == 1):
                parts = _parts(e.operands[involved[0]], unknowns)
                return {name: _with_operand(e, involved[0], part) for name, part in parts.items()}
            raise _not_linear(e, unknowns)
        case "constant" | "power" | "abs" | "min" | "max":
            raise _not_linear(e, unknowns)
    assert_never(e.kind)


def _with_operand(e: Expression, place: int, operand: Expression) -> Expression:
    """A negative, a product or a quotient with another operand, and its numbers multiplied."""
    before, after = e.operands[:place], e.operands[place + 1 :]
    if e.kind == "negative":
        return negative(operand)
    if e.kind == "product" and operand.kind == "constant":
        factors = (*before, operand, *after)
        size = math.prod((x.number for x in factors if x.kind == "constant"), start=Fraction(1))
        return scaled(size, (x for x in factors if x.kind != "constant"))
    if e.kind == "product":
        return multiply([*before, operand, *after])
    return divide(operand, *after) if e.kind == "quotient" else total_quotient(operand, *after)


def _not_linear(e: Expression, unknowns: frozenset[str]) -> InputError:
    names = " and ".join(sorted(e.variables & unknowns)[:3])
    advice = "Give one of them a value, or make the whole term a new unknown."
    if e.kind in ("abs", "min", "max"):
        advice = "Write one claim for each of its values: |u| <= v is u <= v and -u <= v."
    elif len(e.variables & unknowns) == 1:
        advice = "Multiply it out of a denominator, or make its power a new unknown."
    return InputError(
        f"unknowns must enter linearly, but {quoted(e)} is not linear in {names}. {advice}"
    )


def quoted(e: Expression) -> str:
    text = printed(e)
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 3] + "..."


def put_in(e: Expression, values: Mapping[str, Expression]) -> Expression:
    """An expression that is linear in the unknowns, with their values.

    A term that is then 0 is left out, unless it says where the expression is defined.
    """
    if e.variables.isdisjoint(values):
        return e
    if e.kind == "variable":
        return values[e.name]
    if e.kind == "sum":
        terms = (put_in(operand, values) for operand in e.operands)
        return add(term for term in terms if term != ZERO)
    place = next(i for i, operand in enumerate(e.operands) if operand.variables & values.keys())
    operand = put_in(e.operands[place], values)
    if operand == ZERO and not conditions([e]):
        return ZERO
    return _with_operand(e, place, operand)


def affine_expression(form: Sequence[Expression], unknowns: Sequence[str]) -> Expression:
    """The expression whose `coefficients` these are."""
    terms = [
        put_in(multiply([variable(""), variable(x)]), {"": e})
        for e, x in zip(form, unknowns, strict=False)
    ]
    return add(term for term in (*terms, form[-1]) if term != ZERO)
