"""Steps that show a term to lie outside the mediated set, where that set is too large to list."""

from collections.abc import Iterator
from contextlib import suppress

from sonccert.deadline import Deadline
from sonccert.errors import SolverError
from sonccert.evidence.polynomials.certificate import shifted, square_power
from sonccert.kernel.polynomial import Polynomial
from sonccert.prover.polynomials.search import Knowledge
from sonccert.sos.refutations import midpoints
from sonccert.sos.refutations.shrinking import shrink


def _in_squares(state: Knowledge) -> Polynomial:
    return shifted(state.certificate, square_power(state.certificate.domain))


def likely_term(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    if found := midpoints.likely_term(_in_squares(state), deadline):
        yield state.claiming(is_sos=False, not_sos=found, reason=None)


def shrinking_hull(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    if found := shrink(_in_squares(state), deadline):
        yield state.claiming(is_sos=False, not_sos=found, reason=None)


def any_term(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    # A solver that does not load costs this one way to an answer, and not the verdict in hand.
    with suppress(SolverError):
        if found := midpoints.any_term(_in_squares(state), state.request.style.solver, deadline):
            yield state.claiming(is_sos=False, not_sos=found, reason=None)
