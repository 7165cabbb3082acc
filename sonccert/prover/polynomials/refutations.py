"""Steps for when there are no circuits: a point where the claim fails, or the reason why not."""

from collections.abc import Iterator

from sonccert.deadline import Deadline
from sonccert.evidence.polynomials.certificate import shifted
from sonccert.points.rational import negative_point
from sonccert.prover.polynomials.search import Knowledge
from sonccert.sonc.estimate import suspects
from sonccert.sonc.refutations.separation import separate


def plain_point(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    """Zeros all look like near misses, so those wait until squares have failed."""
    g, domain = shifted(state.certificate), state.certificate.domain
    hints = suspects(state.estimate)
    if point := negative_point(g, domain, hints, deadline, starts=8, polish=False):
        yield state.disproved(point)


def near_point(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    g, domain = shifted(state.certificate), state.certificate.domain
    if point := negative_point(g, domain, suspects(state.estimate), deadline):
        yield state.disproved(point)


def any_point(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    g, domain = shifted(state.certificate), state.certificate.domain
    if point := negative_point(g, domain, [], deadline, starts=200):
        yield state.disproved(point)


def separation(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    g, domain = shifted(state.certificate), state.certificate.domain
    if functional := separate(g, domain, state.estimate, deadline):
        yield state.claiming(is_sonc=False, not_sonc=functional)
