"""The searches for branching trees, against the mediated set as its definition gives it."""

import itertools
import random
from fractions import Fraction

from sonccert import Polynomial, classify, verify
from sonccert.deadline import Deadline
from sonccert.evidence.polynomials.branching import check_unmediated
from sonccert.evidence.polynomials.erosion import check_eroded
from sonccert.graphs.geometry.lattice import lattice_points
from sonccert.sos.refutations.listing import mediated_set
from sonccert.sos.refutations.midpoints import likely_term
from sonccert.sos.refutations.shrinking import shrink
from tests.families import names
from tests.independent import saved


def sums(points):
    return {tuple(map(sum, zip(a, b, strict=True))) for a, b in itertools.combinations(points, 2)}


def mediated(anchors):
    points = set(lattice_points(anchors, Deadline()))
    while True:
        doubles = sums(points)
        kept = {p for p in points if p in anchors or tuple(2 * x for x in p) in doubles}
        if kept == points:
            return points
        points = kept


def example(seed):
    """The anchors, and a polynomial on their doubles with one inner term in their hull."""
    chance, size = random.Random(seed), 3 + seed % 2
    anchors = sorted({tuple(chance.randrange(6) for _ in range(size)) for _ in range(size + 1)})
    outer = [tuple(2 * x for x in anchor) for anchor in anchors]
    beta = chance.choice([p for p in lattice_points(outer, Deadline()) if p not in outer])
    terms = dict.fromkeys(outer, Fraction(1)) | {beta: Fraction(-1)}
    return anchors, beta, Polynomial(tuple(names(size)), terms)


def test_a_tree_is_found_exactly_for_the_terms_that_are_no_midpoints():
    for anchors, beta, h in map(example, range(40)):
        tree = likely_term(h, Deadline())
        assert (tree is None) == (beta in sums(lattice_points(anchors, Deadline())))
        if tree:
            check_unmediated(h, tree)


def test_shrinking_refutes_only_unmediated_terms_and_some_that_are_midpoints():
    deeper = 0
    for anchors, beta, h in map(example, range(60)):
        if tree := shrink(h, Deadline()):
            check_unmediated(h, tree)
            assert beta not in sums(mediated(anchors))
            deeper += beta in sums(lattice_points(anchors, Deadline()))
    assert deeper >= 3


def test_the_listed_set_refutes_exactly_the_unmediated_terms():
    for anchors, beta, h in map(example, range(60)):
        found, expected = mediated_set(h, Deadline()), mediated(anchors)
        if beta in sums(expected):
            assert set(map(tuple, found.tolist())) == expected
        else:
            check_eroded(h, found)


def test_a_circuit_in_twelve_variables_is_shown_not_to_be_sos():
    """On the orthant, it is Motzkin's in more variables, sheared so that no box fits it."""
    size, chance = 12, random.Random(1)
    shear = [[(i == j) + (j > i) * chance.randrange(4) for j in range(size)] for i in range(size)]
    corners = [[1 + (i == j) for j in range(size)] for i in range(size)]

    def exponent(point):
        return tuple(sum(a * x for a, x in zip(row, point, strict=True)) for row in shear)

    terms = dict.fromkeys(map(exponent, [[0] * size, *corners]), Fraction(1))
    terms[exponent([1] * size)] = Fraction(-1)
    result = classify(Polynomial(tuple(names(size)), terms), domain="nonnegative")
    assert (result.is_sonc, result.is_sos, result.reason) == (True, False, None)
    assert saved(result)["version"] == 2 and verify(result)
