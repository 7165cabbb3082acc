"""Steps for a Newton polytope with too many facets or lattice points for the plain list."""

from collections.abc import Iterator
from itertools import islice

from sonccert.deadline import Deadline
from sonccert.evidence.polynomials.certificate import Eroded
from sonccert.prover.polynomials.search import Knowledge
from sonccert.sos.mediated.choice import chosen_squares
from sonccert.sos.mediated.sampling import sampled_sets
from sonccert.sos.refutations import midpoints
from sonccert.sos.refutations.listing import mediated_set
from sonccert.sos.refutations.shrinking import shrink
from sonccert.sos.refutations.trees import exponents

# A sample that has graphs, but none that the outer terms can pay for, gets one larger successor.
_SAMPLES = 2
# Shrinking lists one point in 2**n. Up to so many variables, it is quicker to list them all.
_FEW_VARIABLES = 12


def likely_term(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    if found := midpoints.likely_term(state.in_squares(), deadline):
        yield state.claiming(is_sos=False, not_sos=found, reason=None)


def sampled_graph(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    h = state.in_squares()
    if (split := exponents(h)) is None:
        return
    for halves in islice(sampled_sets(*split, deadline), _SAMPLES):
        if squares := chosen_squares(h, halves, deadline):
            yield state.with_plain_squares(squares)
            return


def eroded_set(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    h = state.in_squares()
    found = mediated_set(h, deadline)
    if isinstance(found, Eroded):
        yield state.claiming(is_sos=False, not_sos=found, reason=None)
    elif found is not None and state.certificate.is_sonc:
        squares = chosen_squares(h, found, deadline)
        yield state.with_plain_squares(squares) if squares else state


def shrinking_hull(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    h = state.in_squares()
    if len(h.variables) > _FEW_VARIABLES and (found := shrink(h, deadline)):
        yield state.claiming(is_sos=False, not_sos=found, reason=None)
