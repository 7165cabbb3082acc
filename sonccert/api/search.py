"""The order in which evidence is sought. Nothing here is trusted: the checker has the last word.

Each search yields ever better certificates, so that the time limit loses only the step in hand.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from sonccert.algebra.polynomial import Polynomial, dilate, minus, origin
from sonccert.algebra.rationals import shorten
from sonccert.certificate.evidence import Certificate, Evaluation, square_power
from sonccert.deadline import Deadline, OutOfTime
from sonccert.sonc.decompose import assemble, decompose
from sonccert.sonc.problem import as_problem
from sonccert.sos.circuits import Squares, Style, circuit_squares, lifted_squares
from sonccert.sos.obstruction import Support, find_support, small_faces
from sonccert.sos.squares import merge

# There are many faces, so only the small ones are worth a semidefinite program each.
_SMALL_FACE = 25
_WEAKER = (
    "This bound is certified, but may be weaker than the best SONC bound: the solver stalled or "
    "ran out of time."
)


@dataclass(frozen=True)
class Request:
    style: Style
    lift: bool
    squares: bool
    deadline: Deadline


def _shifted(c: Certificate) -> Polynomial:
    return minus(c.polynomial, c.bound or Fraction(0))


def _at_origin(f: Polynomial) -> Evaluation:
    return Evaluation((Fraction(0),) * len(f.variables), f.terms.get(origin(f), Fraction(0)))


def _disproved(c: Certificate, point: Evaluation) -> Certificate:
    member = False if point.value < 0 else None
    return replace(
        c, status="disproved", counterexample=point, is_sonc=member, is_sos=member, reason=None
    )


def _with_squares(c: Certificate, found: Squares) -> Certificate:
    unlifted = found.power == square_power(c.domain)
    return replace(
        c,
        status="proved",
        is_sos=True if unlifted else c.is_sos,
        power=found.power,
        squares=found.squares,
        graphs=found.graphs,
        reason=found.caveat,
    )


def nonnegativity(c: Certificate, request: Request) -> Iterator[Certificate]:
    """Circuits; or else a counterexample; then squares, and the evidence against either cone."""
    g, deadline = _shifted(c), request.deadline
    if (at_zero := _at_origin(g)).value < 0:
        yield _disproved(c, at_zero)
        return
    circuits = found = None
    with suppress(OutOfTime):
        circuits, found = decompose(as_problem(g, c.domain), deadline.share(0.8))
    if circuits is not None:
        yield (c := replace(c, status="proved", is_sonc=True, circuits=assemble(g, circuits)))
        yield from _squares(c, request)
        return

    from sonccert.sonc.points import find_counterexample, suspects
    from sonccert.sonc.separation import separate

    with suppress(OutOfTime):
        if point := find_counterexample(g, c.domain, suspects(found), deadline.share(0.5)):
            yield _disproved(c, point)
            return
    with suppress(OutOfTime):
        if separation := separate(g, c.domain, found, deadline.share(0.5)):
            yield (c := replace(c, is_sonc=False, not_sonc=separation))
    for step in _squares(c, request):
        yield (c := step)
    if c.status == "proved":
        return
    yield replace(c, reason=" ".join(filter(None, [_no_verdict(c), c.reason])))
    if point := find_counterexample(g, c.domain, [], deadline.share(0.9, 10), starts=200):
        yield _disproved(replace(c, not_sonc=None, not_sos=None), point)


def _no_verdict(c: Certificate) -> str:
    if c.is_sonc is False and c.is_sos is False:
        return (
            "No counterexample was found, so the polynomial may well be nonnegative. Try its "
            "product with a positive polynomial, such as 1 plus the squares of the variables."
        )
    return "Neither a proof nor a counterexample was found."


def _squares(c: Certificate, request: Request) -> Iterator[Certificate]:
    """The circuits' own squares; other binomial squares; a Gram matrix; the lift."""
    deadline, power = request.deadline, square_power(c.domain)
    lift = request.lift and c.circuits is not None
    share, late = deadline.share(0.3 if lift else 0.7), False
    try:
        if c.circuits is not None and (
            found := circuit_squares(c.circuits, power, request.style, share)
        ):
            yield _with_squares(c, found)
            return
    except OutOfTime:
        late = not share.remaining
    try:
        # Who asks `prove` for the lift wants binomials, which a Gram matrix does not give.
        gram = not lift or c.command == "classify"
        c = _without_circuits(c, gram, deadline.share(0.3 if lift else 0.9))
    except OutOfTime:
        late = True
    if late and c.is_sos is None:
        c = replace(c, reason="The search for squares ran out of time; try a larger --time-limit.")
    yield c
    if lift and c.circuits is not None and c.squares is None:
        yield _with_squares(c, lifted_squares(c.circuits, power, request.style, deadline))


def _without_circuits(c: Certificate, gram: bool, deadline: Deadline) -> Certificate:
    power = square_power(c.domain)
    h = dilate(_shifted(c), power)
    whole = find_support(h, origin(h), deadline)
    if whole is not None and (obstruction := whole.obstruction()):
        return replace(c, is_sos=False, not_sos=obstruction)

    from sonccert.sos.gram import MAX_BLOCK, fits, gram_squares
    from sonccert.sos.pairs import binomial_squares

    if whole is not None:
        squares = binomial_squares(h, whole.basis, deadline) if c.is_sonc is not False else None
        outcome = squares or (gram_squares(whole, deadline) if gram and fits(whole) else None)
        if isinstance(outcome, list):
            return _with_squares(c, Squares(power, merge(outcome)))
        if outcome is not None:
            return replace(c, is_sos=False, not_sos=outcome)
        if fits(whole):
            return replace(
                c,
                reason="Whether it is SOS is not known: it is on the boundary of that cone or too "
                "near it, and no squares with rational coefficients were found.",
            )
    # A face of a sum of squares is a sum of squares, and may be small enough to refute.
    for direction in small_faces(h, deadline):
        face: Support | None = find_support(h, direction, deadline)
        if face is not None:
            against = face.obstruction() or (
                gram_squares(face, deadline) if gram and len(face.basis) <= _SMALL_FACE else None
            )
            if against is not None and not isinstance(against, list):
                return replace(c, is_sos=False, not_sos=against)
    advice = " --lift gives squares in any case." if c.circuits is not None else ""
    return replace(
        c,
        reason="Whether it is SOS is not known: its Gram matrix is past the size limit of "
        f"{MAX_BLOCK} monomials in a block.{advice}",
    )


def positivity(c: Certificate, request: Request) -> Iterator[Certificate]:
    """f > 0: a point where f <= 0, or a proof of f >= ε for some positive ε."""
    from sonccert.sonc.bound import best_bound
    from sonccert.sonc.points import find_counterexample, lowest_point

    f, deadline = c.polynomial, request.deadline
    if (at_zero := _at_origin(f)).value <= 0:
        yield _disproved(c, at_zero)
        return
    bound = None
    with suppress(OutOfTime):
        bound = best_bound(f, c.domain, deadline.share(0.4))
    if bound is not None and bound.value > 0:
        margins = [shorten(bound.value * Fraction(2, 3), Fraction(49, 100))]
    else:
        hints = bound.hints if bound else []
        if point := find_counterexample(f, c.domain, hints, deadline, weak=True):
            yield _disproved(c, point)
            return
        if (low := lowest_point(f, c.domain, None, hints, deadline)).value <= 0:
            yield _disproved(c, low)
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


def boundedness(c: Certificate, request: Request) -> Iterator[Certificate]:
    """The best SONC bound and the lowest point found; or why there is no such bound."""
    from sonccert.sonc import unbounded
    from sonccert.sonc.bound import best_bound
    from sonccert.sonc.points import find_counterexample, lowest_point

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
            for step in _squares(replace(c, reason=None), request):
                yield replace(step, reason=" ".join(filter(None, [weaker, step.reason])) or None)
        return

    directions = unbounded.faces_at_infinity(f, c.domain, deadline)
    descent = unbounded.find_descent(f, c.domain, directions, deadline)
    if descent and (point := unbounded.point_near(f, c.domain, descent, deadline)):
        yield replace(_disproved(c, point), descent=descent)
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
