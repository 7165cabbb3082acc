"""Steps for when there are no circuits: a point where the claim fails, or the reason why not."""

from collections.abc import Iterator

from sonccert.deadline import Deadline
from sonccert.evidence.polynomials.certificate import shifted
from sonccert.points.rational import find_counterexample
from sonccert.prover.polynomials.search import Search
from sonccert.sonc.estimate import suspects
from sonccert.sonc.refutations.separation import separate


def plain_point(search: Search, deadline: Deadline) -> Iterator[Search]:
    """Zeros all look like near misses, so those wait until squares have failed."""
    g, domain = shifted(search.certificate), search.certificate.domain
    hints = suspects(search.estimate)
    if point := find_counterexample(g, domain, hints, deadline, starts=8, polish=False):
        yield search.disproved(point)


def near_point(search: Search, deadline: Deadline) -> Iterator[Search]:
    g, domain = shifted(search.certificate), search.certificate.domain
    if point := find_counterexample(g, domain, suspects(search.estimate), deadline):
        yield search.disproved(point)


def any_point(search: Search, deadline: Deadline) -> Iterator[Search]:
    g, domain = shifted(search.certificate), search.certificate.domain
    if point := find_counterexample(g, domain, [], deadline, starts=200):
        yield search.disproved(point)


def separation(search: Search, deadline: Deadline) -> Iterator[Search]:
    g, domain = shifted(search.certificate), search.certificate.domain
    if functional := separate(g, domain, search.estimate, deadline):
        yield search.claiming(is_sonc=False, not_sonc=functional)
