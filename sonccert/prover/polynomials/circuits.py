"""Steps that need no floating point to begin: the origin, circuits, and their own squares."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from sonccert.deadline import Deadline, OutOfTime
from sonccert.evidence.polynomials.certificate import Evaluation, shifted, square_power
from sonccert.kernel.polynomial import origin
from sonccert.prover.polynomials.search import Search
from sonccert.sonc.decompose import assemble, decompose
from sonccert.sonc.problem import as_problem
from sonccert.sos.mediated.circuits import circuit_squares
from sonccert.sos.mediated.lift import lifted_squares
from sonccert.sos.refutations.obstruction import find_support


def at_origin(search: Search, deadline: Deadline) -> Iterator[Search]:
    g = shifted(search.certificate)
    value = g.terms.get(origin(g), Fraction(0))
    if value < 0 or (value == 0 and search.certificate.strict):
        yield search.disproved(Evaluation((Fraction(0),) * len(g.variables), value))


def split(search: Search, deadline: Deadline) -> Iterator[Search]:
    g = shifted(search.certificate)
    circuits, estimate = decompose(as_problem(g, search.certificate.domain), deadline)
    if circuits is not None:
        search = search.claiming(status="proved", is_sonc=True, circuits=assemble(g, circuits))
    yield replace(search, estimate=estimate)


def own_squares(search: Search, deadline: Deadline) -> Iterator[Search]:
    circuits, power = search.certificate.circuits, square_power(search.certificate.domain)
    style = search.request.style
    try:
        if circuits is not None and (found := circuit_squares(circuits, power, style, deadline)):
            yield search.with_squares(found)
    except OutOfTime:
        # A construction that gives up early would gain nothing from more time.
        deadline.check()


def lift(search: Search, deadline: Deadline) -> Iterator[Search]:
    circuits, power = search.certificate.circuits or (), square_power(search.certificate.domain)
    yield search.with_squares(lifted_squares(circuits, power, search.request.style, deadline))


def mediated_set(search: Search, deadline: Deadline) -> Iterator[Search]:
    h = shifted(search.certificate, square_power(search.certificate.domain))
    support = find_support(h, origin(h), deadline)
    if support is not None and (obstruction := support.obstruction()):
        search = search.claiming(is_sos=False, not_sos=obstruction)
    yield replace(search, support=support)
