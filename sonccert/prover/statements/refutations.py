"""Counterexamples that a local search on the whole statement can miss. Each is checked."""

import operator
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction

from sonccert.algebra.units import better_units
from sonccert.deadline import Deadline
from sonccert.kernel.counterexamples import check_counterexample
from sonccert.kernel.expansion import atoms
from sonccert.kernel.expressions import rewriter, scaled, variable
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.polynomial import Polynomial
from sonccert.kernel.rationals import to_fraction
from sonccert.kernel.relations import NONNEGATIVE
from sonccert.kernel.sequent import opening
from sonccert.kernel.statement import Statement
from sonccert.points.counterexamples import find_counterexample
from sonccert.prover.polynomials.search import Request
from sonccert.prover.polynomials.strategy import settle
from sonccert.prover.statements.convex.quadratic import failing_points
from sonccert.prover.statements.writing import as_fraction

Point = tuple[Fraction, ...]
_FEW_VARIABLES = 30


def by_linear_algebra(statement: Statement, deadline: Deadline) -> Point | None:
    """For a linear or a convex quadratic goal."""
    found = (failing_points(sequent, deadline) for sequent in opening(statement))
    return _first_checked(statement, (point for points in found for point in points))


def in_other_units(statement: Statement, deadline: Deadline) -> Point | None:
    """The local search starts from points of moderate size."""
    xs = list(map(variable, statement.variables))
    sides = [relation.difference for relation in (*statement.goals, *statement.given)]
    sides += [operand for atom in atoms(sides) for operand in atom.operands]
    if len(xs) > _FEW_VARIABLES:
        return None
    try:
        units = better_units(p for e in sides if e.is_rational for p in as_fraction(e, xs))
    except (TooLarge, ZeroDivisionError):
        return None
    if units is None:
        return None
    rewrite = rewriter({x: scaled(unit, [x]) for x, unit in zip(xs, units, strict=True)})
    goals, given = (
        tuple(r.rewritten(rewrite) for r in own) for own in (statement.goals, statement.given)
    )
    point = find_counterexample(
        Statement(statement.variables, goals, given), deadline, thorough=True
    )
    rational = [u for u in point if isinstance(u, Fraction)] if isinstance(point, tuple) else []
    if len(rational) < len(xs):
        return None
    return _first_checked(statement, [tuple(map(operator.mul, units, rational))])


def by_the_goal_alone(statement: Statement, deadline: Deadline) -> Point | None:
    """The search for one polynomial knows its Newton polytope. The point may meet the facts too."""
    return (
        _first_checked(statement, _without_facts(statement, deadline)) if statement.given else None
    )


def _without_facts(statement: Statement, deadline: Deadline) -> Iterator[Point]:
    signed = {fact.difference.name for fact in statement.given if fact.signs <= NONNEGATIVE}
    is_orthant = signed >= set(statement.variables)
    for goal in statement.goals:
        if not goal.difference.is_rational:
            continue
        with suppress(TooLarge, ZeroDivisionError):
            top, bottom = as_fraction(goal.difference, list(map(variable, statement.variables)))
            f = Polynomial(
                statement.variables, {e: to_fraction(c) for e, c in (top * bottom).terms()}
            )
            request = Request(squares=False, deadline=deadline, patient=False)
            found = settle(f, "prove", "nonnegative" if is_orthant else "real", False, request)
            if found.counterexample is not None:
                yield tuple(found.counterexample.point)


def _first_checked(statement: Statement, points: Iterable[Point]) -> Point | None:
    with suppress(TooLarge):
        for point in points:
            with suppress(Fault, TooLarge):
                check_counterexample(statement, point)
                return point
    return None
