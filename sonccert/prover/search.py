"""The order in which a verdict is sought. Nothing here is trusted: the checker has the last word.

Each search yields ever better certificates, so that the time limit loses only the step in hand.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from sonccert.algebra.polynomial import Polynomial, origin
from sonccert.algebra.rationals import shorten
from sonccert.certificate.evidence import Certificate, Evaluation, shifted
from sonccert.deadline import OutOfTime
from sonccert.prover.squares import OUT_OF_TIME, Request, find_squares
from sonccert.sonc.decompose import assemble, decompose
from sonccert.sonc.problem import as_problem


def _at_origin(f: Polynomial) -> Evaluation:
    return Evaluation((Fraction(0),) * len(f.variables), f.terms.get(origin(f), Fraction(0)))


def disproved(c: Certificate, point: Evaluation) -> Certificate:
    member = False if point.value < 0 else None
    return replace(
        c, status="disproved", counterexample=point, is_sonc=member, is_sos=member, reason=None
    )


def nonnegativity(c: Certificate, request: Request) -> Iterator[Certificate]:
    """Circuits; or else a counterexample; then squares, and the evidence against either cone."""
    g, deadline = shifted(c), request.deadline
    if (at_zero := _at_origin(g)).value < 0:
        yield disproved(c, at_zero)
        return
    circuits = found = None
    late = True
    with suppress(OutOfTime):
        circuits, found = decompose(as_problem(g, c.domain), deadline.share(0.8))
        late = False
    if circuits is not None:
        yield (c := replace(c, status="proved", is_sonc=True, circuits=assemble(g, circuits)))
        yield from find_squares(c, request)
        return

    from sonccert.points.rational import find_counterexample, suspects
    from sonccert.sonc.refutations.separation import separate

    with suppress(OutOfTime):
        if point := find_counterexample(g, c.domain, suspects(found), deadline.share(0.5)):
            yield disproved(c, point)
            return
    with suppress(OutOfTime):
        if separation := separate(g, c.domain, found, deadline.share(0.5)):
            yield (c := replace(c, is_sonc=False, not_sonc=separation))
    for step in find_squares(c, request):
        yield (c := step)
    if c.status == "proved" and c.is_sonc is not None:
        return
    yield replace(c, reason=_advice(c, late))
    if c.status == "proved":
        return
    if point := find_counterexample(g, c.domain, [], deadline.share(0.9, 10), starts=200):
        yield disproved(replace(c, not_sonc=None, not_sos=None), point)


def _advice(c: Certificate, late: bool) -> str:
    if c.is_sonc is False and c.is_sos is False:
        return (
            "It may well be nonnegative: try its product with a positive polynomial, such as 1 "
            "plus the squares of the variables."
        )
    if late and c.is_sonc is None:
        return OUT_OF_TIME
    unknown = "Whether it is SONC is not known: it is too near that cone's boundary."
    return " ".join(filter(None, [unknown if c.is_sonc is None else None, c.reason]))


def positivity(c: Certificate, request: Request) -> Iterator[Certificate]:
    """f > 0: a point where f <= 0, or a proof of f >= ε for some positive ε."""
    from sonccert.points.rational import find_counterexample, lowest_point
    from sonccert.sonc.bound import best_bound

    f, deadline = c.polynomial, request.deadline
    if (at_zero := _at_origin(f)).value <= 0:
        yield disproved(c, at_zero)
        return
    bound = None
    with suppress(OutOfTime):
        bound = best_bound(f, c.domain, deadline.share(0.4))
    if bound is not None and bound.value > 0:
        margins = [shorten(bound.value * Fraction(2, 3), Fraction(49, 100))]
    else:
        hints = bound.hints if bound else []
        if point := find_counterexample(f, c.domain, hints, deadline, weak=True):
            yield disproved(c, point)
            return
        if (low := lowest_point(f, c.domain, None, hints, deadline)).value <= 0:
            yield disproved(c, low)
            return
        margins = [shorten(low.value / divisor, 0.4) for divisor in (2, 100, 10**5)]
    for margin in margins:
        for step in nonnegativity(replace(c, bound=margin), request):
            if step.status == "proved":
                yield (c := step)
        if c.status == "proved":
            return
    yield replace(
        c,
        reason="A strict inequality is proved by a positive lower bound and disproved by a "
        "rational point, and neither was found. Try >= in place of >.",
    )
