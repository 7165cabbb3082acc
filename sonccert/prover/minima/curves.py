"""Curves along which an objective falls without bound: guessed, and then tested by the checker."""

import itertools
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from sonccert.algebra.rounding import exp, log, shorten, simplest_between
from sonccert.deadline import Deadline
from sonccert.evidence.minima.curves import check_curve
from sonccert.evidence.minima.evidence import PARAMETER, Question
from sonccert.kernel.circuits import Domain, is_outer
from sonccert.kernel.expansion import expander
from sonccert.kernel.expressions import (
    ONE,
    ZERO,
    Expression,
    add,
    constant,
    divide,
    power,
    rewriter,
    scaled,
    subtract,
    variable,
)
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.formulas import relations
from sonccert.kernel.rationals import to_fraction
from sonccert.kernel.relations import NULL
from sonccert.relaxations.circuits.plain import as_polynomial
from sonccert.relaxations.program import SignomialProgram
from sonccert.sonc.refutations import unbounded

_Curve = tuple[Expression, ...]
_FEW = 40


def find_curve(
    question: Question,
    points: Sequence[Sequence[Fraction]],
    program: SignomialProgram | None,
    deadline: Deadline,
) -> _Curve | None:
    """`points` are feasible or nearly so, and the first is the lowest."""
    guesses = itertools.chain(
        *(_through(point) for point in points[:1]),
        *(_rays(point, points[0]) for point in points[::-1]),
        _along_faces(question, program, deadline),
    )
    seen = set()
    for guess in guesses:
        for curve in (guess, *_on_equations(question, guess)):
            deadline.check()
            if curve not in seen:
                seen.add(curve)
                with suppress(Fault, TooLarge):
                    check_curve(question, curve)
                    return curve
    return None


def _coordinate(start: Fraction | int, step: Fraction | int, exponent: int) -> Expression:
    moving = (
        scaled(step, [power(variable(PARAMETER), exponent)])
        if step and exponent
        else constant(step)
    )
    return add(term for term in (constant(start), moving) if term != ZERO)


def _through(point: Sequence[Fraction]) -> Iterator[_Curve]:
    """Each coordinate is a power of one large number: alone, or added to a simple fraction."""
    starts = [simplest_between(x - Fraction(1, 10**4), x + Fraction(1, 10**4)) for x in point]
    starts = [a if abs(a) < 1000 else Fraction(0) for a in starts]
    offsets = [
        x - a if abs(x) >= 1000 or abs(x - a) < 1e-5 else 0
        for x, a in zip(point, starts, strict=True)
    ]
    reach = max((abs(log(Fraction(d))) for d in offsets if d), default=0)
    for top, tolerance in (
        itertools.product((1, 2, 3, 4, 6), (math.inf, 0.1, 1e-3)) if reach else ()
    ):
        coordinates = []
        for start, offset in zip(starts, offsets, strict=True):
            size = log(Fraction(offset)) if offset else 0
            k = round(top * size / reach)
            step = 1 if tolerance == math.inf else shorten(exp(size - k * reach / top), tolerance)
            coordinates.append(_coordinate(start, step * ((offset > 0) - (offset < 0)), k))
        yield tuple(coordinates)


def _rays(start: Sequence[Fraction], towards: Sequence[Fraction]) -> Iterator[_Curve]:
    """Towards the lowest point, and along the axes and diagonals."""
    step = [y - x for x, y in zip(start, towards, strict=True)]
    if longest := max(map(abs, step), default=0):
        for spread in (Fraction(1, 20), Fraction(1, 10**4)):
            rounded = (simplest_between(d / longest - spread, d / longest + spread) for d in step)
            yield tuple(_coordinate(x, d, 1) for x, d in zip(start, rounded, strict=True))
    count = len(start)
    for moving, sign in itertools.product([range(count), *zip(range(min(count, _FEW)))], (1, -1)):
        yield tuple(_coordinate(x, sign * (i in moving), 1) for i, x in enumerate(start))


def _along_faces(
    question: Question, program: SignomialProgram | None, deadline: Deadline
) -> Iterator[_Curve]:
    """Where the leading terms of a polynomial objective are negative."""
    if (
        program is None
        or len(program.bases) != len(question.variables)
        or len(program.bases) > _FEW
    ):
        return
    if (f := as_polynomial(program)) is not None:
        domains: list[Domain] = ["real", "nonnegative"]
        for domain in domains[: 1 + bool(question.given)]:
            if all(is_outer(e, c, domain) for e, c in f.terms.items() if any(e)):
                return
            directions = unbounded.faces_at_infinity(f, domain, deadline)
            if descent := unbounded.find_descent(f, domain, directions, deadline):
                pairs = zip(descent.point, descent.direction, strict=True)
                yield tuple(_coordinate(0, x, k) for x, k in pairs)


def _on_equations(question: Question, curve: _Curve) -> Iterator[_Curve]:
    """With one variable solved from each equation, as if it were linear there."""
    equations = [r.difference for r in relations(*question.given) if r.signs == NULL]
    choices = itertools.product(*(sorted(e.variables, reverse=True) for e in equations))
    for names in itertools.islice(choices, 6) if 0 < len(equations) < 5 else ():
        values = dict(zip(map(variable, question.variables), curve, strict=True))
        for e, x in zip(equations, map(variable, names), strict=True):
            at_0, at_1 = (rewriter(values | {x: number})(e) for number in (ZERO, ONE))
            values[x] = _simplified(divide(at_0, subtract(at_0, at_1)))
        yield tuple(values.values())


def _simplified(e: Expression) -> Expression:
    if not e.is_rational:
        return e
    try:
        parts = expander([PARAMETER]).fraction(e)
    except ZeroDivisionError:
        return ZERO
    top, bottom = (
        add(_coordinate(0, to_fraction(c), int(k)) for (k,), c in p.terms()) for p in parts
    )
    return top if bottom == ONE else divide(top, bottom)
