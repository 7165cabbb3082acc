"""`minimize` and `maximize`: read the input, and hand it to the prover."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from numbers import Real
from typing import Any, Literal

from sonccert.api.calls import verb
from sonccert.api.extremum import Extremum
from sonccert.api.outcome import DEFAULT_TOLERANCE
from sonccert.deadline import DEFAULT_TIME_LIMIT, Deadline
from sonccert.errors import InputError
from sonccert.evidence.minima.evidence import Optimum, Question, Verb
from sonccert.kernel.expressions import subexpressions
from sonccert.kernel.formulas import sides
from sonccert.kernel.relations import Relation
from sonccert.parsing import Objective, read_objective
from sonccert.points.tape import to_float
from sonccert.prover.minima.advice import pointer_to_find
from sonccert.prover.minima.strategy import optimise

Domain = Literal["real", "nonnegative", "positive"]


@verb
def minimize(
    f: object,
    *,
    given: object = (),
    domain: Domain | None = None,
    tolerance: float | Fraction = DEFAULT_TOLERANCE,
    vars: str | Sequence[Any] | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> Extremum:
    """The minimum of f, between a certified lower bound and the value at a point.

    The work goes on until the gap is at most tolerance·max(1, |value|), or the time is up. f, the
    constraints in `given` and the other arguments are read as by `prove`.

    >>> found = minimize("x^2 + y^2", given=["x + y >= 3"])
    >>> found.bound, found.point
    (Fraction(9, 2), {'x': Fraction(3, 2), 'y': Fraction(3, 2)})
    """
    gap, deadline = read_tolerance(tolerance), Deadline.after(time_limit)
    objective = read_objective(f, given=given, variables=vars, domain=domain, deadline=deadline)
    return extremum("minimize", objective, gap, deadline)


@verb
def maximize(
    f: object,
    *,
    given: object = (),
    domain: Domain | None = None,
    tolerance: float | Fraction = DEFAULT_TOLERANCE,
    vars: str | Sequence[Any] | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> Extremum:
    """The maximum of f, between the value at a point and a certified upper bound. See `minimize`.

    >>> maximize("x*y", given="x^2 + y^2 <= 2")
    <Extremum optimal: bound=1, value=1>
    """
    gap, deadline = read_tolerance(tolerance), Deadline.after(time_limit)
    objective = read_objective(f, given=given, variables=vars, domain=domain, deadline=deadline)
    return extremum("maximize", objective, gap, deadline)


def extremum(
    command: Verb, objective: Objective, tolerance: Fraction, deadline: Deadline
) -> Extremum:
    if objective.sense not in (None, "minimize" if command == "bound" else command):
        raise InputError(f"this is a problem for `{objective.sense}`, not for `{command}`")
    claim = objective.claim
    (goal,) = claim.goals
    assert isinstance(goal, Relation)
    if any(e.kind == "total_quotient" for e in subexpressions(*sides(goal, *claim.given))):
        raise InputError(
            f"`{command}` takes no quotient that has a value where its denominator is 0, as those "
            "of Lean, Rocq and SMT-LIB do: multiply it out, or write the problem as plain formulas"
        )
    question = Question(command, objective.variables, goal.difference, claim.given)
    optimum = _as_meant(optimise(question, tolerance, deadline), objective)
    notes = (*objective.notes, *filter(None, [pointer_to_find(question)]))
    return Extremum(replace(optimum, notes=notes))


def _as_meant(optimum: Optimum, objective: Objective) -> Optimum:
    """A bound holds under further constraints too, but a point or a curve may fail them."""
    lowest, curve = optimum.lowest, optimum.curve
    if objective.unread:
        words = ", ".join(f"“{words}”" for words in objective.unread)
        doubt = (
            f"a constraint may lie in words that were passed over: {words}. "
            "Write it as a formula, or leave the words out."
        )
        if lowest is None and curve is None:
            return replace(optimum, reason=f"{optimum.reason or ''} Note that {doubt}".strip())
    elif objective.rational and not _is_rational(optimum):
        doubt = "the variables are rational, and no rational point was found that shows this."
    else:
        return optimum
    found = f"takes the value {to_float(lowest.value):.10g}" if lowest else "is unbounded"
    reason = f"As the problem was read, the objective {found}. But {doubt}"
    return replace(optimum, lowest=None, curve=None, reason=reason)


def _is_rational(optimum: Optimum) -> bool:
    point = optimum.lowest.point if optimum.lowest else ()
    is_rational = isinstance(point, tuple) and all(isinstance(x, Fraction) for x in point)
    return is_rational and all(e.is_rational for e in optimum.curve or ())


def read_tolerance(value: object) -> Fraction:
    if isinstance(value, bool) or not isinstance(value, Real) or not 1e-15 <= float(value) <= 1:
        raise InputError(f"the tolerance must be a number from 1e-15 to 1, not {value!r}")
    return Fraction(str(value))
