"""The truth of a statement at sample points, in plain fractions and without the checker."""

import itertools
import math
import operator
from fractions import Fraction

# Mostly sixth powers, so that square and cube roots are often rational.
VALUES = [Fraction(x) for x in ("0", "1", "-1", "4", "-4", "64", "1/64", "2", "-1/2")]
COMPARE = {">=": operator.ge, ">": operator.gt, "<=": operator.le, "<": operator.lt}
COMPARE |= {"=": operator.eq, "!=": operator.ne}
CONNECT = {"and": all, "or": any, "not": lambda values: not values[0]}
CONNECT |= {"implies": lambda values: values[0] <= values[1], "iff": lambda v: v[0] == v[1]}


class NoValue(Exception):
    """The expression is not defined at the point, or not rational there."""


def root(x, degree):
    if x < 0:
        raise NoValue
    guess = Fraction(
        *(round(math.exp(math.log(n) / degree)) if n else 0 for n in x.as_integer_ratio())
    )
    if guess**degree != x:
        raise NoValue
    return guess


def value(e, point):
    if e.kind == "variable":
        return point[e.name]
    xs = [value(operand, point) for operand in e.operands]
    try:
        match e.kind:
            case "constant":
                return e.number
            case "negative":
                return -xs[0]
            case "quotient":
                return xs[0] / xs[1]
            case "total_quotient":
                return xs[0] / xs[1] if xs[1] else Fraction(0)
            case "abs":
                return abs(xs[0])
            case "power":
                degree = e.number.denominator
                return (root(xs[0], degree) if degree > 1 else xs[0]) ** e.number.numerator
    except ZeroDivisionError:
        raise NoValue from None
    return {"sum": sum, "product": math.prod, "min": min, "max": max}[e.kind](xs)


def holds(formula, point):
    """Every part is evaluated, since a claim speaks only of points where all of it is defined."""
    if not hasattr(formula, "connective"):
        return COMPARE[formula.comparison](value(formula.left, point), value(formula.right, point))
    return CONNECT[formula.connective]([holds(part, point) for part in formula.operands])


def witness(statement, values=VALUES):
    """A point at which the statement is false, or None."""
    for coordinates in itertools.product(values, repeat=len(statement.variables)):
        point = dict(zip(statement.variables, coordinates, strict=True))
        try:
            if all(holds(hypothesis, point) for hypothesis in statement.given):
                links = [holds(goal, point) for goal in statement.goals]
                if not all(links):
                    return point
        except NoValue:
            continue
    return None
