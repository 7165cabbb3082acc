"""Steps for squares that do not come from the circuits, or the evidence that there are none."""

from collections.abc import Iterator

import numpy as np

from sonccert.deadline import Deadline
from sonccert.kernel.circuits import is_outer
from sonccert.kernel.polynomial import origin
from sonccert.prover.polynomials.search import Knowledge
from sonccert.sos.gram.factors import multiplied, square_factor
from sonccert.sos.gram.matrix import MAX_BLOCK, fits, gram_squares, is_small
from sonccert.sos.mediated.choice import chosen_squares
from sonccert.sos.mediated.pairs import binomial_squares
from sonccert.sos.mixture import find_mixture
from sonccert.sos.refutations.obstruction import Support, find_support, small_faces
from sonccert.sos.squares import monomial_square

# There are many faces, so only the small ones are worth a semidefinite program each.
_SMALL_FACE = 25


def _wants_gram(state: Knowledge) -> bool:
    """Who asks `prove` for the lift wants binomials, which a Gram matrix does not give."""
    return not state.lifts() or state.certificate.command == "classify"


def binomials(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    support = state.support if state.certificate.is_sonc is not False else None
    if support and (squares := binomial_squares(support.h, support.basis, deadline)):
        yield state.with_plain_squares(squares)


def chosen_graph(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    """For a SONC polynomial whose mediated set is listed, but whose Gram matrix is large."""
    support = state.support if state.certificate.is_sonc else None
    if support is not None and not is_small(support):
        squares = chosen_squares(support.h, np.array(support.basis), deadline)
        yield state.with_plain_squares(squares) if squares else state


def factors(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    """Squares for h = q² r from those of r, which is smaller and has fewer zeros."""
    h = state.in_squares()
    if not _wants_gram(state) or (split := square_factor(h)) is None:
        return
    q, r = split
    if all(is_outer(*term, "real") for term in r.terms.items()):
        yield state.with_plain_squares(
            multiplied((monomial_square(*term) for term in r.terms.items()), q)
        )
    elif (part := find_support(r, origin(r), deadline)) and not part.obstruction() and fits(part):
        squares = gram_squares(part, deadline)
        if isinstance(squares, list):
            yield state.with_plain_squares(multiplied(squares, q))


def gram_matrix(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    if state.support is not None and is_small(state.support):
        yield from _by_gram(state, state.support, deadline)


def large_gram_matrix(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    if state.support is not None and not is_small(state.support) and fits(state.support):
        yield from _by_gram(state, state.support, deadline)


def _by_gram(state: Knowledge, support: Support, deadline: Deadline) -> Iterator[Knowledge]:
    outcome = gram_squares(support, deadline) if _wants_gram(state) else None
    if isinstance(outcome, list):
        yield state.with_plain_squares(outcome)
    elif outcome is not None:
        yield state.claiming(is_sos=False, not_sos=outcome)
    else:
        yield state.claiming(
            reason="Whether it is SOS is not known: it is on the boundary of that cone or too "
            "near it, and no squares with rational coefficients were found. It can help to "
            "rescale the variables so that a zero has the coordinates 1."
        )


def mixture(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    h = state.in_squares()
    if found := find_mixture(h, deadline):
        yield state.claiming(status="proved", mixture=found, reason=None)


def faces(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    """A face of a sum of squares is a sum of squares, and may be small enough to refute."""
    if state.support is not None and is_small(state.support):
        return
    h = state.in_squares()
    for direction in small_faces(h, state.hull or (), deadline):
        if (face := find_support(h, direction, deadline)) is not None:
            small = _wants_gram(state) and len(face.basis) <= _SMALL_FACE
            against = face.obstruction() or (gram_squares(face, deadline) if small else None)
            if against is not None and not isinstance(against, list):
                yield state.claiming(is_sos=False, not_sos=against)
                return
    advice = " --lift gives squares in any case." if state.certificate.circuits is not None else ""
    yield state.claiming(
        reason="Whether it is SOS is not known: its Gram matrix is past the size limit of "
        f"{MAX_BLOCK} monomials in a block.{advice}"
    )
