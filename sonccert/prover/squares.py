"""The order in which squares are sought, and the evidence that there are none."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from sonccert.algebra.polynomial import Polynomial, origin
from sonccert.certificate.evidence import Certificate, Square, is_outer, shifted, square_power
from sonccert.deadline import Deadline, OutOfTime
from sonccert.sos.mediated.circuits import Squares, Style, circuit_squares, lifted_squares
from sonccert.sos.refutations.obstruction import Support, find_support, small_faces
from sonccert.sos.squares import as_circuits, merge, monomial_square

OUT_OF_TIME = "The search ran out of time; a larger --time-limit may give more."
# There are many faces, so only the small ones are worth a semidefinite program each.
_SMALL_FACE = 25


@dataclass(frozen=True)
class Request:
    style: Style
    lift: bool
    squares: bool
    deadline: Deadline


def _with_squares(c: Certificate, found: Squares) -> Certificate:
    unlifted = found.power == square_power(c.domain)
    if c.is_sonc is None and (circuits := as_circuits(found.squares, found.power)):
        c = replace(c, is_sonc=True, circuits=circuits)
    return replace(
        c,
        status="proved",
        is_sos=True if unlifted else c.is_sos,
        power=found.power,
        squares=found.squares,
        graphs=found.graphs,
        reason=found.caveat,
    )


def find_squares(c: Certificate, request: Request) -> Iterator[Certificate]:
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
        c = replace(c, reason=OUT_OF_TIME)
    yield c
    if lift and c.circuits is not None and c.squares is None:
        yield _with_squares(c, lifted_squares(c.circuits, power, request.style, deadline))


def _by_factors(h: Polynomial, deadline: Deadline) -> list[Square] | None:
    """Squares for h = q² r from those of r, which is smaller and has fewer zeros."""
    from sonccert.sos.gram.factors import multiplied, square_factor
    from sonccert.sos.gram.matrix import fits, gram_squares

    if (split := square_factor(h)) is None:
        return None
    q, r = split
    if all(is_outer(e, c, "real") for e, c in r.terms.items()):
        return multiplied((monomial_square(*term) for term in r.terms.items()), q)
    support = find_support(r, origin(r), deadline)
    if support is None or support.obstruction() or not fits(support):
        return None
    squares = gram_squares(support, deadline)
    return multiplied(squares, q) if isinstance(squares, list) else None


def _without_circuits(c: Certificate, gram: bool, deadline: Deadline) -> Certificate:
    power = square_power(c.domain)
    h = shifted(c, power)
    whole = find_support(h, origin(h), deadline)
    if whole is not None and (obstruction := whole.obstruction()):
        return replace(c, is_sos=False, not_sos=obstruction)

    from sonccert.sos.gram.matrix import MAX_BLOCK, fits, gram_squares
    from sonccert.sos.mediated.pairs import binomial_squares

    squares = None
    if whole is not None and c.is_sonc is not False:
        squares = binomial_squares(h, whole.basis, deadline)
    if squares := squares or (_by_factors(h, deadline) if gram else None):
        return _with_squares(c, Squares(power, merge(squares)))
    if whole is not None:
        outcome = gram_squares(whole, deadline) if gram and fits(whole) else None
        if isinstance(outcome, list):
            return _with_squares(c, Squares(power, merge(outcome)))
        if outcome is not None:
            return replace(c, is_sos=False, not_sos=outcome)
        if fits(whole):
            return replace(
                c,
                reason="Whether it is SOS is not known: it is on the boundary of that cone or too "
                "near it, and no squares with rational coefficients were found. It can help to "
                "rescale the variables so that a zero has the coordinates 1.",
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
