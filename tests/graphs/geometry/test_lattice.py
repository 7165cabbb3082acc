import math
import random
from itertools import product
from operator import mul

import pytest
from hypothesis import given

from sonccert.deadline import Deadline, OutOfTime
from sonccert.graphs.geometry import lattice
from sonccert.graphs.geometry.lattice import lattice_points
from sonccert.graphs.geometry.polytope import facets, inequalities
from tests.graphs.oracles import anchor_sets, hull_points, standard_simplex

NEVER = Deadline()


@given(anchor_sets(dimensions=(1, 2, 3, 3, 4), spare=3))
def test_points_and_inequalities_describe_the_hull(anchors):
    inside = hull_points(anchors)
    assert lattice_points(anchors, NEVER) == inside
    rows = inequalities(anchors, NEVER)
    box = product(*(range(min(c) - 1, max(c) + 2) for c in zip(*anchors, strict=True)))
    assert [p for p in box if all(sum(map(mul, a, p)) <= b for a, b in rows)] == inside


def test_a_single_point_is_its_own_hull():
    assert lattice_points([(3, 1)], NEVER) == [(3, 1)]
    assert len(inequalities([(3, 1)], NEVER)) == 4


def test_a_cube_has_only_its_own_facets():
    assert len(inequalities(list(product((0, 1, 2), repeat=4)), NEVER)) == 8


def test_a_sheared_simplex_costs_what_its_points_cost():
    def shear(p):
        return tuple(sum(x * 1000 ** (i - j) for j, x in enumerate(p[: i + 1])) for i in range(6))

    anchors = [shear(p) for p in standard_simplex(*[4] * 6)]
    assert len(lattice_points(anchors, Deadline.after(30))) == math.comb(10, 6)


def test_a_face_in_many_variables_is_listed_in_its_own_dimension():
    anchors = standard_simplex(*[10] * 200)[5:8]
    assert len(lattice_points(anchors, NEVER)) == math.comb(12, 2)


def test_dropping_projected_facets_loses_no_point(monkeypatch):
    anchors = [(0, 0, 0, 0), (5, 1, 0, 2), (1, 4, 2, 0), (0, 2, 5, 1), (2, 0, 1, 4), (4, 4, 4, 4)]
    expected = lattice_points(anchors, NEVER)
    monkeypatch.setattr(lattice, "MAX_PROJECTED_FACETS", 1)
    assert lattice_points(anchors, NEVER) == expected == hull_points(anchors)


def test_too_many_points_are_refused_before_they_fill_the_memory():
    with pytest.raises(OutOfTime, match="lattice points"):
        lattice_points(standard_simplex(10**9, 10**9), NEVER)


def test_each_facet_of_a_large_simplex_holds_all_corners_but_one():
    rng = random.Random(0)
    corners = [tuple(rng.randrange(9) for _ in range(50)) for _ in range(51)]
    slacks = [[face.slack(corner) for corner in corners] for face in facets(corners, NEVER)]
    assert [[s > 0 for s in row] for row in slacks] == [
        [i == j for j in range(51)] for i in range(51)
    ]
    assert min(map(min, slacks)) == 0
    with pytest.raises(OutOfTime):
        facets(corners, Deadline(0))
