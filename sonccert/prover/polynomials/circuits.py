"""Steps that need no floating point to begin: the origin, circuits, and their own squares."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from sonccert.deadline import Deadline, OutOfTime
from sonccert.evidence.polynomials.certificate import Evaluation, shifted, square_power
from sonccert.graphs.constructions.circuit import FINDING
from sonccert.kernel.polynomial import origin
from sonccert.prover.polynomials.search import Knowledge
from sonccert.sonc.decompose import assemble, decompose
from sonccert.sonc.problem import as_problem
from sonccert.sos.mediated.circuits import Style, circuit_squares
from sonccert.sos.mediated.lift import lifted_squares
from sonccert.sos.refutations.obstruction import hull_inequalities, support_within

# In steps of `Effort`: some tenths of a second.
HASTY_STEPS = 50_000


def at_origin(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    g = shifted(state.certificate)
    value = g.terms.get(origin(g), Fraction(0))
    if value < 0 or (value == 0 and state.certificate.strict):
        yield state.disproved(Evaluation((Fraction(0),) * len(g.variables), value))


def split(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    g = shifted(state.certificate)
    circuits, estimate = decompose(as_problem(g, state.certificate.domain), deadline)
    if circuits is not None:
        state = state.claiming(status="proved", is_sonc=True, circuits=assemble(g, circuits))
    yield replace(state, estimate=estimate)


def own_squares(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    """Theorem 3 on each circuit's own graph.

    Unless the paper's objects were asked for, a graph that is hard to find waits for a second
    call, after the other ways to squares.
    """
    circuits, power = state.certificate.circuits, square_power(state.certificate.domain)
    if circuits is None:
        return
    style = state.request.style
    is_hasty = style == Style() and not state.lifts() and not state.was_hasty
    steps = HASTY_STEPS if is_hasty else FINDING
    try:
        if found := circuit_squares(circuits, power, style, deadline, steps):
            yield state.with_squares(found)
    except OutOfTime:
        # A construction that gives up early would gain nothing from more time.
        deadline.check()
        yield replace(state, was_hasty=is_hasty)


def lift(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    circuits, power = state.certificate.circuits or (), square_power(state.certificate.domain)
    yield state.with_squares(lifted_squares(circuits, power, state.request.style, deadline))


def mediated_set(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    h = state.in_squares()
    hull = hull_inequalities(h, deadline)
    support = support_within(h, origin(h), hull, deadline)
    if support is not None and (obstruction := support.obstruction()):
        state = state.claiming(is_sos=False, not_sos=obstruction)
    yield replace(state, hull=hull, support=support)
