import random
from itertools import combinations

import numpy as np
import pytest

from sonccert.graphs.search.coincidences import MAX_SPARE, coincidences


def planted(chance, spare):
    """Members, new points, and one more open vertex than new points, on a line."""
    points = chance.sample(range(0, 10**6, 2), 2 + spare)
    members, new = points[:2], points[2:]
    edges = [*combinations(new, 2), *((u, x) for u in members for x in new)]
    return members, new, [(a + b) // 2 for a, b in chance.sample(edges, spare + 1)]


@pytest.mark.parametrize("spare", range(1, MAX_SPARE + 1))
def test_some_new_point_is_named_however_the_open_vertices_join_them(spare):
    chance = random.Random(spare)
    members, new, centres = zip(*(planted(chance, spare) for _ in range(3_000)), strict=True)
    members, centres = np.array(members).T, np.array(centres).T
    found = coincidences(members.astype(np.int16), centres.astype(np.int16))
    named = 2 * centres[found.centres, found.sets] - members[found.members, found.sets]
    served = {i for i, point in zip(found.sets, named, strict=True) if point in new[i]}
    assert served.union(np.flatnonzero(found.unknown)) == set(range(len(new)))
    assert len(served) > len(new) / 2


def test_points_in_general_position_name_nothing():
    members, centres = np.array([[0], [1_000]], np.int16), np.array([[1], [10], [110]], np.int16)
    found = coincidences(members, centres)
    assert not len(found.sets) and not found.unknown.any()
