"""Curves along which an objective falls without bound: guessed, and then tested by the checker."""

import itertools
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from sonccert.algebra.rings import Poly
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
from sonccert.kernel.faults import Budget, Fault, TooLarge
from sonccert.kernel.formulas import relations
from sonccert.kernel.rationals import to_fraction
from sonccert.kernel.relations import NULL
from sonccert.points.equations import solutions
from sonccert.relaxations.circuits.plain import as_polynomial
from sonccert.relaxations.program import SignomialProgram
from sonccert.sonc.refutations import unbounded

_Curve = tuple[Expression, ...]
# A variable, and a formula for it in the others.
_Solution = tuple[Expression, Expression]
_FEW, _FEW_EQUATIONS = 40, 4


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
    seen, solved = set(), _solved_equations(question)
    for guess in guesses:
        for curve in (guess, *_on_equations(question, solved, guess)):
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
        domains: list[Domain] = ["real", "nonnegative"] if question.given else ["real"]
        for domain in domains:
            if all(is_outer(e, c, domain) for e, c in f.terms.items() if any(e)):
                return
            directions = unbounded.faces_at_infinity(f, domain, deadline)
            if descent := unbounded.find_descent(f, domain, directions, deadline):
                pairs = zip(descent.point, descent.direction, strict=True)
                yield tuple(_coordinate(0, x, k) for x, k in pairs)


def _solved_equations(question: Question) -> list[list[_Solution]]:
    """For each of a few equations, the ways to give one variable by the others."""
    equations = [r.difference for r in relations(*question.given) if r.signs == NULL]
    solved = []
    for e in equations if len(equations) <= _FEW_EQUATIONS else ():
        names = sorted(e.variables, reverse=True)
        bases, ways = list(map(variable, names)), list[_Solution]()
        if e.is_rational:
            with suppress(TooLarge, ZeroDivisionError):
                budget = Budget("expanding an equation", 1_000_000)
                p = Poly(expander(names, (), budget.spend).fraction(e)[0])
                for i, x in enumerate(bases[:_FEW] if p else []):
                    ways += ((x, formula) for formula in solutions(p, i, bases))
        else:
            # As if it were linear.
            for x in bases[:_FEW]:
                at_0, at_1 = (rewriter({x: number})(e) for number in (ZERO, ONE))
                ways.append((x, divide(at_0, subtract(at_0, at_1))))
        solved.append(sorted(ways, key=lambda way: not way[1].is_rational))
    return solved


def _on_equations(
    question: Question, solved: list[list[_Solution]], curve: _Curve
) -> Iterator[_Curve]:
    for ways in itertools.islice(itertools.product(*solved), 8) if solved else ():
        values = dict(zip(map(variable, question.variables), curve, strict=True))
        for x, formula in ways:
            values[x] = _simplified(rewriter(values)(formula))
        yield tuple(values.values())


def _simplified(e: Expression) -> Expression:
    """With each rational part multiplied out."""
    if not e.is_rational:
        simpler = {part: _simplified(part) for part in e.operands}
        return rewriter(simpler)(e)
    try:
        parts = expander([PARAMETER], (), Budget("a curve", 1_000_000).spend).fraction(e)
    except (ZeroDivisionError, TooLarge):
        return ZERO
    top, bottom = (
        add(_coordinate(0, to_fraction(c), int(k)) for (k,), c in p.terms()) for p in parts
    )
    return top if bottom == ONE else divide(top, bottom)
