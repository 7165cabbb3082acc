"""Steps for the best SONC bound: as the answer, or as the way to f > 0."""

from collections.abc import Iterator
from dataclasses import replace

from sonccert.deadline import Deadline
from sonccert.evidence.polynomials.certificate import Evaluation
from sonccert.kernel.polynomial import minus
from sonccert.points.rational import least_evaluation, negative_point
from sonccert.prover.minima.advice import USE_MINIMIZE, pointer
from sonccert.prover.polynomials.search import Knowledge
from sonccert.sonc.bound import best_bound
from sonccert.sonc.decompose import assemble
from sonccert.sonc.refutations import unbounded

_WEAKER = (
    "This bound is certified, but may be weaker than the best SONC bound: the solver stalled or "
    "ran out of time."
)


def optimise(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    f, domain = state.certificate.polynomial, state.certificate.domain
    yield replace(state, bound=best_bound(f, domain, deadline))


def certify(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    """Claim the bound, and look for a point that attains it."""
    f, domain, bound = state.certificate.polynomial, state.certificate.domain, state.bound
    assert bound is not None
    g, weaker = minus(f, bound.value), _WEAKER if bound.weak else None
    state = state.claiming(status="proved", bound=bound.value, is_sonc=True, reason=weaker)
    state = state.claiming(circuits=assemble(g, bound.circuits))
    yield state
    lowest = least_evaluation(
        f, domain, bound.value, bound.hints, deadline, 0 if bound.exact else 2e-7
    )
    yield state.claiming(lowest=lowest)
    if bound.exact and lowest.value > bound.value:
        zero = negative_point(g, domain, bound.hints[:2], deadline, starts=1, weak=True)
        lowest = Evaluation(zero.point, zero.value + bound.value) if zero else lowest
    reason = " ".join(filter(None, [weaker, pointer(bound.value, lowest.value)])) or None
    yield state.claiming(lowest=lowest, reason=None if lowest.value == bound.value else reason)


def no_bound(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    f, domain = state.certificate.polynomial, state.certificate.domain
    directions = unbounded.faces_at_infinity(f, domain, deadline)
    descent = unbounded.find_descent(f, domain, directions, deadline)
    if descent and (point := unbounded.point_near(f, domain, descent, deadline)):
        yield state.disproved(point).claiming(descent=descent)
        return
    advice = USE_MINIMIZE
    if separation := unbounded.find_bad_face(f, domain, directions, deadline):
        state = state.claiming(is_sonc=False, not_sonc=separation)
    else:
        advice = f"No split of the coefficients among circuits was found. {advice}"
    yield state.claiming(reason=advice)
    yield state.claiming(reason=advice, lowest=least_evaluation(f, domain, None, [], deadline))


def zero(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    """A point where f <= 0; or else the lowest point found, if the bound does not show f > 0."""
    f, domain, bound = state.certificate.polynomial, state.certificate.domain, state.bound
    if bound is None or bound.value <= 0:
        hints = bound.hints if bound else []
        point = negative_point(f, domain, hints, deadline, weak=True)
        point = point or least_evaluation(f, domain, None, hints, deadline)
        yield state.disproved(point) if point.value <= 0 else replace(state, lowest=point.value)
