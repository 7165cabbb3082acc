"""Constraints that follow from the given ones, and let a certificate be smaller or sparser."""

import itertools
import math
from collections.abc import Collection
from fractions import Fraction

from sonccert.algebra.signomials import total_degree
from sonccert.kernel.expressions import add
from sonccert.relaxations.program import Constraint, SignomialProgram, bounded_base

_MAX_PRODUCTS = 3_000
_MAX_BALL = 100


def with_intervals(program: SignomialProgram) -> list[Constraint]:
    """(x - l)(u - x) gives both bounds with no rise in degree, and keeps a sign symmetry."""
    lower, upper = program.sides
    both = lower.keys() & upper.keys()
    others = [c for c in program.constraints if bounded_base(c) not in both]
    return others + [program.distance(i, 0).times(program.distance(i, 1)) for i in sorted(both)]


def linear_products(program: SignomialProgram) -> list[Constraint]:
    """The products of two linear constraints, but for the intervals."""
    linear = [c for c in program.constraints if not c.equation and total_degree(c.terms) == 1]
    if math.comb(len(linear), 2) > _MAX_PRODUCTS:
        return []
    return [
        a.times(b)
        for a, b in itertools.combinations(linear, 2)
        if bounded_base(a) is None or bounded_base(a) != bounded_base(b)
    ]


def restricted(
    program: SignomialProgram, c: Constraint, bases: Collection[int]
) -> Constraint | None:
    """What a ball or a sphere implies on these bases: the squares of the others are left out."""
    if len(c.terms) > _MAX_BALL:
        return None
    c = c.scaled(Fraction(-1)) if c.equation and c.terms.get((), 0) < 0 else c
    outside = {m: -x for m, x in c.terms.items() if any(i not in bases for i, _ in m)}
    if not all(x > 0 and k % 2 == 0 for m, x in outside.items() for _, k in m):
        return None
    terms = {m: x for m, x in c.terms.items() if m not in outside}
    return Constraint(terms, add([c.expression, program.expression(outside)])) if terms else None
