import math
import random
import subprocess
import sys
from itertools import pairwise

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from sonccert.algebra.linear import barycentric
from sonccert.deadline import Deadline, OutOfTime
from sonccert.graphs import NoGraphError, maximal_graph, minimal_graph
from sonccert.graphs.constructions import circuit as construct
from sonccert.graphs.constructions.circuit import find_graph
from sonccert.graphs.geometry.lattice import lattice_points
from sonccert.graphs.geometry.region import Region
from tests.graphs.oracles import standard_simplex

NEVER = Deadline()


def size(anchors, target):
    return len(find_graph(anchors, target, NEVER).children)


@pytest.mark.parametrize(
    ("anchors", "target", "fewest"),
    [
        (standard_simplex(4, 4), (1, 1), 2),
        (standard_simplex(20, 20), (3, 7), 5),
        (standard_simplex(1018), (1,), 10),
        ([(0, 0), (30, 4), (6, 26)], (11, 9), 9),
    ],
)
def test_small_circuits_meet_the_logarithmic_bound(anchors, target, fewest):
    assert size(anchors, target) == fewest


@given(st.integers(1, 10**12), st.integers(1, 10**12))
def test_an_edge_takes_the_logarithm_of_its_weight_sum(a, b):
    for target, degree in [(2 * a, 2 * (a + b)), (2 * a - 1, 2 * (a + b))]:
        total = degree // math.gcd(target, degree)
        assert size([(0, 2), (degree, 2)], (target, 2)) == (total - 1).bit_length()


@pytest.mark.parametrize("seed", range(4))
def test_forty_variables_of_degree_sixty_need_no_lattice(seed):
    cuts = sorted(random.Random(seed).sample(range(1, 60), 40))
    target = tuple(b - a for a, b in pairwise([0, *cuts]))
    anchors = standard_simplex(*[60] * 40)
    # A proof takes a square for each vertex, and may take one for each anchor.
    assert size(anchors, target) + 41 <= 150
    assert size(anchors[1:], (*target[:-1], 60 - cuts[-2])) + 40 <= 150


@pytest.mark.parametrize(
    ("anchors", "target"),
    [
        (standard_simplex(200, 100), (71, 29)),
        (standard_simplex(100_000, 99_998), (33_333, 44_441)),
        (standard_simplex(22, 34, 46, 58, 60), (3, 5, 7, 11, 13)),
        ([(0, 0), (1200, 34), (222, 974)], (401, 333)),
        ([(2, 4), (9_876, 322), (1_234, 8_766)], (4_001, 3_003)),
        (
            [(0, 0, 0, 0), (52, 2, 4, 0), (4, 50, 0, 6), (0, 6, 48, 2), (2, 0, 8, 50)],
            (9, 11, 13, 7),
        ),
    ],
)
def test_large_simplices_get_graphs_of_logarithmic_size(anchors, target):
    total = math.lcm(*(weight.denominator for weight in barycentric(anchors, target)))
    assert size(anchors, target) <= 5 * total.bit_length()
    assert find_graph(anchors, target, NEVER) == find_graph(anchors, target, NEVER)


@settings(max_examples=40)
@given(st.integers(2, 4), st.integers(0, 1), st.booleans(), st.randoms(use_true_random=True))
def test_a_graph_is_found_exactly_for_the_maximal_mediated_set(dimension, spare, listed, chance):
    reach = 12 // dimension + 1
    points = [[2 * chance.randint(0, reach) for _ in range(dimension)] for _ in range(6)]
    anchors = list(dict.fromkeys(map(tuple, points[: dimension + 1 + spare])))
    assume(len(anchors) > 1)
    mediated, inside = set(maximal_graph(anchors).vertices), lattice_points(anchors, NEVER)
    with pytest.MonkeyPatch.context() as patch:
        if not listed:
            patch.setattr(Region, "pool", lambda self, most: None)
        patch.setattr(construct, "SHRINKING", 20)
        for target in chance.sample(inside, min(len(inside), 8)):
            assert (find_graph(anchors, target, NEVER) is not None) == (target in mediated)


def test_a_sparse_simplex_in_many_variables_is_refuted_without_listing():
    # The only even point besides the anchors is their centre, as in Motzkin's triangle.
    count = 30
    anchors = [(0,) * count] + [tuple(2 + 2 * (i == j) for j in range(count)) for i in range(count)]
    assert find_graph(anchors, (2,) * count, NEVER) is None
    with pytest.raises(NoGraphError):
        minimal_graph(anchors, [(2,) * count])


def test_giving_up_is_never_reported_as_no_graph():
    anchors = [(0, 0), (1200, 34), (222, 974)]
    with pytest.raises(OutOfTime):
        find_graph(anchors, (401, 333), Deadline(0))
    with pytest.raises(OutOfTime):
        find_graph(anchors, (401, 333), NEVER, steps=5)


def test_a_small_graph_loads_nothing_heavy():
    script = (
        "import sys; from sonccert.graphs import minimal_graph;"
        "minimal_graph('0,0 8,2 2,6', '3,3');"
        "print({'numpy', 'mip', 'sympy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
