"""Terms whose exponent is not the midpoint of any two even points of the Newton polytope."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from sonccert.deadline import Deadline, report
from sonccert.evidence.polynomials.certificate import Unmediated
from sonccert.evidence.polynomials.erosion import Integers
from sonccert.kernel.polynomial import Polynomial
from sonccert.solvers.arrays import Floats
from sonccert.sos.refutations.trees import Body, exponents, grow, reduced_forms, vector

_MOST_TERMS = 500
# So many terms get a tree, of at most so many branches at each level.
_LIKELY = 3
_BRANCHES = 60


def likely_term(h: Polynomial, deadline: Deadline) -> Unmediated | None:
    """Try the terms that have the least room around them."""
    for anchors, beta, forms in islice(_by_room(h, deadline), _LIKELY):
        tree = grow(Body(anchors @ forms.T, forms @ beta), _BRANCHES, deadline)
        if tree is not None and (2 * tree[1] == forms @ beta).all():
            return Unmediated(vector(beta), tuple(map(vector, forms)), tuple(tree[0]))
    return None


def _by_room(h: Polynomial, deadline: Deadline) -> Iterator[tuple[Integers, Integers, Integers]]:
    """The anchors, each inner exponent, and forms for it; first where pairs seem the fewest."""
    report("looking for a term that is no midpoint")
    if (split := exponents(h)) is None:
        return
    anchors, ranked = split[0], []
    for beta in split[1][:_MOST_TERMS]:
        deadline.check()
        offsets = anchors - beta / 2
        spread = offsets * _even_weights(offsets)[:, None]
        # The volume of an ellipsoid that is about as large as the set of pairs.
        axes = np.linalg.svd(spread, compute_uv=False)
        ranked.append((np.log(axes + 1e-3).sum(), beta, spread))
    for _, beta, spread in sorted(ranked, key=lambda entry: entry[0]):
        if (forms := reduced_forms(spread, np.vstack([anchors, beta]))) is not None:
            yield anchors, beta, forms


def _even_weights(offsets: Floats) -> Floats:
    """The weights of greatest entropy under which the offsets balance, by Newton's method."""
    logs = np.zeros(len(offsets))
    for _ in range(25):
        logs -= np.logaddexp.reduce(logs)
        weights = np.exp(logs)
        if abs(mean := weights @ offsets).max() < 1e-4:
            break
        covariance = (offsets.T * weights) @ offsets - np.outer(mean, mean)
        step = offsets @ np.linalg.lstsq(covariance, mean)[0]
        while np.logaddexp.reduce(logs - step) > 1e-12:
            step /= 2
        logs -= step
    return np.asarray(weights)
