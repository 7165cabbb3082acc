"""Sums of roots in which each root bounds its own share of the other side: see `root_sums`."""

import itertools
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from sonccert.deadline import Deadline
from sonccert.kernel.expressions import ZERO, Expression, add, divide, multiply
from sonccert.kernel.faults import Fault
from sonccert.kernel.relations import POSITIVE
from sonccert.kernel.rules import Identity, Lemma, Proof
from sonccert.kernel.sequent import Sequent
from sonccert.prover.statements.reductions.root_sums import RootSum, as_root_sums, forms, simplified
from sonccert.prover.statements.sampling import is_easily_refuted
from sonccert.prover.statements.search import Way
from sonccert.prover.statements.signs import are_equal, evident_signs
from sonccert.solvers.arrays import Flags, Floats

_MAX_FORMS, _MAX_WAYS = 8, 2


def term_by_share(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    ways = (way for roots in as_root_sums(sequent) for way in _ways(sequent, roots, deadline))
    yield from itertools.islice(ways, _MAX_WAYS)


def _ways(sequent: Sequent, roots: RootSum, deadline: Deadline) -> Iterator[Way]:
    def each_is_enough(terms: Floats, shares: Floats, other: Floats) -> Flags:
        return np.asarray((shares - terms) * (1 if roots.above else -1) >= -1e-9 * abs(terms))

    found = forms(sequent, roots, each_is_enough, deadline, signed=True)
    chosen = itertools.islice(found, _MAX_FORMS if roots.other != ZERO else 1)
    ways = (_way(sequent, roots, form, deadline) for form in chosen)
    return filter(None, ways)


def _way(sequent: Sequent, roots: RootSum, form: Expression, deadline: Deadline) -> Way | None:
    with suppress(Fault, ZeroDivisionError):
        share = simplified(sequent, divide(multiply([roots.other, form]), add(roots.orbit(form))))
        # This fails unless the share is evidently defined.
        evident_signs(sequent, share)
        claim = roots.bounded_by(share, strict=sequent.goal.signs == POSITIVE)
        adds_up = are_equal(add(roots.orbit(share)), roots.other)
        if adds_up and not is_easily_refuted(sequent.showing(claim), deadline):
            ending, images = Identity(add(roots.orbit(claim.difference))), tuple(roots.images)
            premises = (sequent.showing(claim),)
            return Way(lambda proof: Proof((Lemma(claim, proof, images),), ending), premises, 200)
    return None
