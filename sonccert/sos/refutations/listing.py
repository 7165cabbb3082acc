"""The mediated set of a hull that has too many facets, and too many points, for `obstruction`.

A tree of cuts lists the lattice points, and `evidence.polynomials.erosion` drops those that are no
midpoints. Either a term is left without a pair, or the set is there for squares to be chosen on.
"""

import numpy as np

from sonccert.algebra.linear import to_matrix
from sonccert.deadline import Deadline, report
from sonccert.evidence.polynomials.certificate import Eroded
from sonccert.evidence.polynomials.erosion import (
    MAX_COORDINATES,
    MAX_PAIRS,
    MAX_POINTS,
    Integers,
    among,
    erode,
    is_sum_of_two,
)
from sonccert.kernel.faults import TooLarge
from sonccert.kernel.polynomial import Polynomial
from sonccert.sos.refutations.trees import Body, exponents, grow, reduced_forms, vector

# All rounds together look at about so many times the pairs of the first, if the set collapses.
_ROUNDS = 4


def mediated_set(h: Polynomial, deadline: Deadline) -> Eroded | Integers | None:
    """Why a term of h has no squares; or else a list that holds the set. None if too large."""
    report("listing the mediated set")
    if (split := exponents(h)) is None:
        return None
    outer, inner = split
    if (forms := reduced_forms(outer - outer.mean(axis=0), np.vstack(split))) is None:
        return None
    anchors, size = outer @ forms.T, len(forms)
    most = min(
        MAX_POINTS, MAX_COORDINATES // size, int((2 ** (size + 1) * MAX_PAIRS / _ROUNDS) ** 0.5)
    )
    if (tree := grow(Body(anchors), most, deadline)) is None:
        return None
    levels, points = tree[0], tree[1].astype(np.int64)
    try:
        points = erode(points, among(points, anchors), deadline.check)
    except TooLarge:
        return None
    for exponent in inner:
        deadline.check()
        if not is_sum_of_two(forms @ exponent, points):
            normals = tuple(tuple(cut.normal for cut in level.cuts) for level in levels)
            return Eroded(vector(exponent), tuple(map(vector, forms)), normals)
    back = np.array(to_matrix(forms.tolist()).inv().numer_denom()[0].tolist(), np.int64)
    return points @ back.T
