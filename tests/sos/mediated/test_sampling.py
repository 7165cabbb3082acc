"""Squares on supports in general position, whose lattice points are not listed."""

import random
from fractions import Fraction

import numpy as np
import pytest

from sonccert import Polynomial, classify, verify
from sonccert.deadline import Deadline
from sonccert.kernel.decomposition import check_squares
from sonccert.sos.mediated.choice import chosen_squares
from sonccert.sos.mediated.rows import all_rows
from sonccert.sos.mediated.sampling import sampled_sets
from sonccert.sos.mediated.small_graph import small_graph_squares
from sonccert.sos.refutations.trees import exponents
from tests.families import names
from tests.graphs.oracles import maximal_set, pairs


def general(size, degree, seed, *, lean=0.0, homogeneous=False):
    """2n + 1 random outer terms; inner ones at the centre, or leaning toward an edge."""
    chance = random.Random(seed)
    outer = 2 * np.array(
        [[chance.randint(0, degree) for _ in range(size)] for _ in range(2 * size + 1)]
    )
    centre = np.rint((1 - lean) * outer.mean(axis=0) + lean * outer[:2].mean(axis=0)).astype(int)
    rows = [*outer.tolist(), centre.tolist(), (centre // 2 * 2).tolist()]
    if homogeneous:
        rows = [[*row, 2 * size * degree - sum(row)] for row in rows]
    sizes = [Fraction(chance.randint(20, 40)) for _ in outer] + [Fraction(1), Fraction(-1)]
    return Polynomial(tuple(names(len(rows[0]))), dict(zip(map(tuple, rows), sizes, strict=True)))


@pytest.mark.parametrize("options", [{}, {"lean": 0.5}, {"homogeneous": True}])
def test_a_sample_of_a_vast_hull_gives_few_squares(options):
    h = general(5, 60, seed=1, **options)
    halves = next(sampled_sets(*exponents(h), Deadline()))
    squares = chosen_squares(h, halves, Deadline())
    check_squares(h, squares)
    assert len(halves) < 5_000 and len(squares) < 1_000


def test_classify_finds_them_and_verify_accepts_them():
    result = classify(general(6, 20, seed=2), time_limit=None)
    assert (result.is_sonc, result.is_sos, result.reason) == (True, True, None)
    assert verify(result)


def test_the_rows_are_those_of_the_maximal_graph():
    anchors, target = [(0, 0), (8, 2), (2, 6)], (3, 3)
    h = Polynomial(("x", "y"), dict.fromkeys(anchors, Fraction(1)) | {target: Fraction(-1)})
    box = np.array([(x, y) for x in range(5) for y in range(4)])
    every = all_rows(h, box, Deadline())
    found = {(v, *sorted(others)) for v, *others in map(every.exponents, every.rows)}
    points = maximal_set(anchors, "even")
    vertices = [v for v in points if v == target or not (v[0] % 2 or v[1] % 2)]
    assert found == {(v, *pair) for v in vertices for pair in pairs(v, points, "even")}


@pytest.mark.parametrize(("inner", "fits"), [("-2.828", True), ("-2.829", False)])
def test_a_small_graph_pays_up_to_the_circuit_number(inner, fits):
    terms = {(0, 0): Fraction(1), (4, 0): Fraction(1), (0, 4): Fraction(1), (1, 1): Fraction(inner)}
    h = Polynomial(("x", "y"), terms)
    halves = np.array([(x, y) for x in range(3) for y in range(3 - x)])
    squares = small_graph_squares(h, all_rows(h, halves, Deadline()), Deadline())
    assert (squares is not None) == fits
    if fits:
        check_squares(h, squares)
