"""`minimize` and `maximize`: read the input, and hand it to the prover."""

from dataclasses import replace
from fractions import Fraction
from numbers import Real

from sonccert.api.calls import verb
from sonccert.api.extremum import Extremum
from sonccert.api.options import Domain, Variables
from sonccert.api.outcome import DEFAULT_TOLERANCE
from sonccert.deadline import DEFAULT_TIME_LIMIT, Deadline
from sonccert.errors import InputError
from sonccert.evidence.minima.evidence import Optimum, Question, Verb
from sonccert.kernel.expressions import subexpressions
from sonccert.kernel.formulas import sides
from sonccert.kernel.relations import Relation
from sonccert.parsing import Objective, read_objective
from sonccert.prover.minima.advice import pointer_to_find
from sonccert.prover.minima.strategy import optimise


@verb
def minimize(
    f: object,
    *,
    given: object = (),
    domain: Domain | None = None,
    tolerance: float | Fraction = DEFAULT_TOLERANCE,
    vars: Variables = None,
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
    vars: Variables = None,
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
            "of Lean and Rocq do: multiply it out, or write the problem as plain formulas"
        )
    question = Question(command, objective.variables, goal.difference, claim.given)
    optimum = optimise(question, tolerance, deadline)
    if objective.rational and not _is_rational(optimum):
        reason = "The variables are rational, and the best points that were found are not."
        optimum = replace(optimum, lowest=None, curve=None, reason=reason)
    notes = (*objective.notes, *filter(None, [pointer_to_find(question)]))
    return Extremum(replace(optimum, notes=notes))


def _is_rational(optimum: Optimum) -> bool:
    point = optimum.lowest.point if optimum.lowest else ()
    is_rational = isinstance(point, tuple) and all(isinstance(x, Fraction) for x in point)
    return is_rational and all(e.is_rational for e in optimum.curve or ())


def read_tolerance(value: object) -> Fraction:
    if isinstance(value, bool) or not isinstance(value, Real) or not 1e-15 <= float(value) <= 1:
        raise InputError(f"the tolerance must be a number from 1e-15 to 1, not {value!r}")
    return Fraction(str(value))
