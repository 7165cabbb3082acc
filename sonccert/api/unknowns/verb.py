"""`find`: read the input, and hand it to the prover."""

from dataclasses import replace
from fractions import Fraction
from typing import get_args

from sonccert.api.calls import verb
from sonccert.api.minima import read_tolerance
from sonccert.api.options import check_choice
from sonccert.api.outcome import FIND_TOLERANCE
from sonccert.api.unknowns.reading import FamilyReading, read_family
from sonccert.api.unknowns.result import FindResult
from sonccert.deadline import DEFAULT_TIME_LIMIT, Deadline
from sonccert.errors import InputError
from sonccert.evidence.unknowns.checker import goals_outside_cone
from sonccert.evidence.unknowns.evidence import AtPoint, FamilyAnswer
from sonccert.evidence.unknowns.family import Cone, Sense
from sonccert.kernel.faults import Fault
from sonccert.kernel.spelling import printed
from sonccert.prover.unknowns.search import objective_form
from sonccert.prover.unknowns.strategy import search_family


@verb
def find(
    claims: object,
    unknowns: object = None,
    *,
    given: object = (),
    minimize: object = None,
    maximize: object = None,
    cone: Cone = "any",
    tolerance: float | Fraction = FIND_TOLERANCE,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> FindResult:
    """Values of linear unknowns for which every claim holds, or why there are none.

    `claims` is one claim or a list. Each is what `prove` reads, or a symmetric SymPy matrix that is
    to be positive semidefinite; in a list also a pair (goal, hypotheses), or a dict with `goal` and
    `given`. The coefficients of a `template` are unknowns without being named. What `given` says of
    the unknowns alone constrains them, and the rest is a hypothesis of every claim.

    With an objective to `minimize` or `maximize`, the values are "optimal" once a proved bound is
    within tolerance·max(1, |value|) of theirs. `cone` asks for the best values within SOS or SONC.

    >>> found = find("x^4 + y^4 + 1 >= c*x*y", "c", maximize="c")
    >>> found.finding, found.optimum
    ('optimal', 2*sqrt(2))
    """
    gap, deadline = read_tolerance(tolerance), Deadline.after(time_limit)
    check_choice("cone", cone, get_args(Cone))
    objectives: dict[Sense, object] = {"minimize": minimize, "maximize": maximize}
    objectives = {sense: source for sense, source in objectives.items() if source is not None}
    reading = read_family(claims, unknowns, given, objectives, cone, deadline)
    if objective_form(reading.family) is None:
        raise InputError("the coefficients of the objective must be rational numbers")
    try:
        outside = goals_outside_cone(reading.family)
    except Fault as cause:
        raise InputError(str(cause)) from None
    answer = search_family(reading.family, gap, deadline)
    notes = [*reading.notes, *answer.notes]
    if outside:
        notes.append(
            "Only a polynomial with >= on all of space or the orthant can lie in a cone, so "
            f"these are only proved to hold: {', '.join(map(printed, outside))}."
        )
    answer = replace(answer, notes=tuple(notes))
    return FindResult(_as_far_as_read(answer, reading), reading.symbols)


def _as_far_as_read(answer: FamilyAnswer, reading: FamilyReading) -> FamilyAnswer:
    """The other side rests on points, which a hypothesis that was not understood may rule out."""
    if answer.other_side is None:
        return answer
    points = (c.point for c in answer.other_side.consequences if isinstance(c, AtPoint))
    if reading.unread:
        cause = (
            f"these words were passed over, and may be a hypothesis: {'; '.join(reading.unread)}"
        )
    elif reading.rational and not all(isinstance(x, Fraction) for point in points for x in point):
        cause = "it rests on an irrational point, and the variables are rational"
    else:
        return answer
    reason = f"As it was read, the answer is '{answer.finding}', but {cause}."
    return replace(answer, bound=None, other_side=None, exact=None, reason=reason)
