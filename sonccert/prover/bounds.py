"""The order in which a bound, or the reason why there is none, is sought."""

from collections.abc import Iterator
from dataclasses import replace

from sonccert.algebra.polynomial import minus
from sonccert.certificate.evidence import Certificate, Evaluation
from sonccert.prover.search import disproved
from sonccert.prover.squares import Request, find_squares
from sonccert.sonc.decompose import assemble

_WEAKER = (
    "This bound is certified, but may be weaker than the best SONC bound: the solver stalled or "
    "ran out of time."
)


def boundedness(c: Certificate, request: Request) -> Iterator[Certificate]:
    """The best SONC bound and the lowest point found; or why there is no such bound."""
    from sonccert.points.rational import find_counterexample, lowest_point
    from sonccert.sonc.bound import best_bound
    from sonccert.sonc.refutations import unbounded

    f, deadline = c.polynomial, request.deadline
    if (bound := best_bound(f, c.domain, deadline)) is not None:
        g = minus(f, bound.value)
        weaker = _WEAKER if bound.weak else None
        c = replace(c, status="proved", bound=bound.value, is_sonc=True, reason=weaker)
        yield (c := replace(c, circuits=assemble(g, bound.circuits)))
        lowest = lowest_point(f, c.domain, bound.value, bound.hints, deadline)
        yield replace(c, lowest=lowest)
        if bound.exact and lowest.value > bound.value:
            hints = bound.hints[:2]
            if zero := find_counterexample(g, c.domain, hints, deadline, starts=1, weak=True):
                lowest = Evaluation(zero.point, zero.value + bound.value)
        weaker = None if lowest.value == bound.value else weaker
        yield (c := replace(c, lowest=lowest, reason=weaker))
        if request.squares or request.lift:
            for step in find_squares(replace(c, reason=None), request):
                yield replace(step, reason=" ".join(filter(None, [weaker, step.reason])) or None)
        return

    directions = unbounded.faces_at_infinity(f, c.domain, deadline)
    descent = unbounded.find_descent(f, c.domain, directions, deadline)
    if descent and (point := unbounded.point_near(f, c.domain, descent, deadline)):
        yield replace(disproved(c, point), descent=descent)
        return
    advice = "To test a value γ with squares as well as circuits, run prove on f >= γ."
    if separation := unbounded.find_bad_face(f, c.domain, directions, deadline):
        yield (c := replace(c, is_sonc=False, not_sonc=separation, reason=advice))
    else:
        yield (
            c := replace(
                c, reason=f"No split of the coefficients among circuits was found. {advice}"
            )
        )
    yield replace(c, lowest=lowest_point(f, c.domain, None, [], deadline))
