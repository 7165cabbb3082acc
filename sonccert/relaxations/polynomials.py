"""A program in polynomials: with no roots, no negative exponents and no linear equations."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from sonccert.algebra import signomials
from sonccert.algebra.signomials import Monomial, Signomial, single, substituted
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import (
    ZERO,
    Expression,
    add,
    constant,
    negative,
    power,
    scaled,
    subtract,
)
from sonccert.kernel.relations import ANY, NONNEGATIVE
from sonccert.relaxations.frames import Frame
from sonccert.relaxations.program import Constraint, SignomialProgram


def in_polynomials(program: SignomialProgram, deadline: Deadline) -> SignomialProgram:
    program = _cleared(_without_roots(program))
    while (solved := _solvable(program)) is not None:
        deadline.check()
        program = _eliminated(program, *solved)
    distinct: dict[tuple[bool, frozenset[tuple[Monomial, Fraction]]], Constraint] = {}
    for c in program.constraints:
        if c.terms and (c.equation or any(c.terms) or c.terms[()] < 0):
            distinct.setdefault((c.equation, frozenset(c.terms.items())), c)
    return replace(program, constraints=tuple(distinct.values()))


def recentred(program: SignomialProgram, frame: Frame) -> SignomialProgram:
    """With the frame's coordinates as the bases."""
    bases, signs = list(program.bases), list(program.signs)
    for i in frame.moved:
        centre, unit = frame.axes[i]
        bases[i], signs[i] = scaled(1 / unit, [subtract(bases[i], constant(centre))]), ANY
    return replace(_rewritten(program, frame.inward), bases=tuple(bases), signs=tuple(signs))


def _rewritten(
    program: SignomialProgram, rewrite: Callable[[Signomial], Signomial]
) -> SignomialProgram:
    return replace(
        program,
        objective=rewrite(program.objective),
        denominator=rewrite(program.denominator),
        constraints=tuple(replace(c, terms=rewrite(c.terms)) for c in program.constraints),
        coordinates={name: rewrite(p) for name, p in program.coordinates.items()},
    )


def _without_roots(program: SignomialProgram) -> SignomialProgram:
    orders: dict[int, int] = {}
    for monomial in program.monomials:
        for i, k in monomial:
            if k.denominator > 1:
                orders[i] = math.lcm(orders.get(i, 1), k.denominator)
    if not orders:
        return program
    bases = [power(base, Fraction(1, orders.get(i, 1))) for i, base in enumerate(program.bases)]
    program = _rewritten(
        program,
        lambda p: {tuple((i, int(k * orders.get(i, 1))) for i, k in m): c for m, c in p.items()},
    )
    roots = tuple(Constraint({single(i): Fraction(1)}, bases[i]) for i in orders)
    return replace(program, bases=tuple(bases), constraints=program.constraints + roots)


def _cleared(program: SignomialProgram) -> SignomialProgram:
    """Each constraint, and the objective, times a positive monomial."""
    used = []

    def multiplier(p: Signomial, equation: bool = False) -> Constraint:
        powers: dict[int, int] = {}
        for i, k in (factor for monomial in p for factor in monomial if factor[1] < 0):
            even = not (equation or program.signs[i] <= NONNEGATIVE)
            powers[i] = max(powers.get(i, 0), int(-k + (k % 2 if even else 0)))
        used.append(monomial := tuple(sorted(powers.items())))
        return Constraint({monomial: Fraction(1)}, program.term(1, monomial), strict=True)

    if all(k > 0 for monomial in program.monomials for _, k in monomial):
        return program
    constraints = tuple(multiplier(c.terms, c.equation).times(c) for c in program.constraints)
    bottom = multiplier(program.objective)
    return replace(
        program,
        objective=signomials.product(bottom.terms, program.objective),
        denominator=bottom.terms,
        multiplier=bottom.expression,
        constraints=constraints,
        steps=(*program.steps, *program.signed(used)),
    )


def _solvable(program: SignomialProgram) -> tuple[Constraint, int] | None:
    """A linear equation and one of its bases, or an equation that says what a base stands for."""
    given = len(program.coordinates)
    for c in program.constraints:
        if c.equation and (c.expression == ZERO or signomials.total_degree(c.terms) == 1):
            linear = signomials.indices(m for m in c.terms if signomials.degree(m) == 1)
            linear -= signomials.indices(m for m in c.terms if signomials.degree(m) > 1)
            if c.expression == ZERO and signomials.total_degree(c.terms) > 1:
                linear -= set(range(given))
            if linear:
                degrees = dict.fromkeys(linear, 0)
                for monomial in program.monomials:
                    for i in linear.intersection(dict(monomial)):
                        degrees[i] += int(signomials.degree(monomial)) - 1
                return c, min(linear, key=lambda i: (i < given, degrees[i], -i))
    return None


def _eliminated(program: SignomialProgram, equation: Constraint, index: int) -> SignomialProgram:
    x = single(index)
    equation = equation.scaled(1 / equation.terms[x])
    value = {m: -c for m, c in equation.terms.items() if m != x}

    def lost(p: Signomial) -> list[Expression]:
        """The multiple of the equation by which p exceeds p with the value in place of x."""
        if equation.expression == ZERO:
            return []
        quotient: dict[Monomial, Fraction] = {}
        for monomial, c in p.items():
            for j in range(int(dict(monomial).get(index, 0))):
                shift = signomials.over(monomial, single(index, j + 1))
                signomials.accumulate(quotient, signomials.power(value, j), c, shift)
        return [scaled(1, [program.expression(quotient), equation.expression])] if quotient else []

    def plus(e: Expression, more: list[Expression]) -> Expression:
        return add(term for term in (e, *more) if term != ZERO)

    constraints = tuple(
        replace(c, expression=plus(c.expression, list(map(negative, lost(c.terms)))))
        for c in program.constraints
    )
    top, bottom = program.excess
    excess = plus(top, lost(program.objective)), plus(bottom, lost(program.denominator))
    program = _rewritten(
        replace(program, constraints=constraints, excess=excess),
        lambda p: substituted(p, {index: value}) if index in signomials.indices(p) else p,
    )
    return replace(program, constraints=tuple(c for c in program.constraints if c.terms))


def times_positive(program: SignomialProgram, factor: Constraint) -> SignomialProgram:
    """The same quotient, with both its parts times a polynomial that is evidently positive."""
    e = factor.expression
    top, bottom = (part if part == ZERO else scaled(1, [e, part]) for part in program.excess)
    return replace(
        program,
        objective=signomials.product(factor.terms, program.objective),
        denominator=signomials.product(factor.terms, program.denominator),
        multiplier=scaled(1, [e, program.multiplier]),
        excess=(top, bottom),
    )
