"""Steps that show a term to lie outside the mediated set, where that set is too large to list."""

from collections.abc import Iterator
from contextlib import suppress

from sonccert.deadline import Deadline
from sonccert.errors import SolverError
from sonccert.evidence.polynomials.certificate import shifted, square_power
from sonccert.kernel.polynomial import Polynomial
from sonccert.prover.polynomials.search import Search
from sonccert.sos.refutations import midpoints
from sonccert.sos.refutations.shrinking import shrink


def _subject(search: Search) -> Polynomial:
    return shifted(search.certificate, square_power(search.certificate.domain))


def likely_term(search: Search, deadline: Deadline) -> Iterator[Search]:
    if found := midpoints.likely_term(_subject(search), deadline):
        yield search.claiming(is_sos=False, not_sos=found, reason=None)


def shrinking_hull(search: Search, deadline: Deadline) -> Iterator[Search]:
    if found := shrink(_subject(search), deadline):
        yield search.claiming(is_sos=False, not_sos=found, reason=None)


def any_term(search: Search, deadline: Deadline) -> Iterator[Search]:
    # A solver that does not load costs this one way to an answer, and not the verdict in hand.
    with suppress(SolverError):
        if found := midpoints.any_term(_subject(search), search.request.style.solver, deadline):
            yield search.claiming(is_sos=False, not_sos=found, reason=None)
