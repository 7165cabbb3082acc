"""A mediated set in a hull whose lattice points are too many to list.

Near the hull's centre nearly every point is a midpoint, but the outermost points of any set need
children further out. So a sample has a core, of the most central lattice points, and layers around
it: the outermost midpoints of the anchors and the points so far. Erosion then leaves the sample's
greatest mediated subset. With a core of 4 to 64 points in each class modulo 2 that is most of it,
and with a smaller one nothing, however many points the hull has.
"""

import math
from collections.abc import Iterator

import numpy as np

from sonccert.deadline import Deadline, report
from sonccert.evidence.polynomials.erosion import (
    Integers,
    ParityClasses,
    among,
    erode,
    is_sum_of_two,
)
from sonccert.graphs.geometry.lattice import chart
from sonccert.solvers.arrays import Floats, Indices
from sonccert.sos.mediated.rows import MAX_PAIRS_LISTED, hashes

# The core's first size for each class modulo 2, and its growth from one sample to the next.
_FIRST_CORE, _GROWTH = 3, 1.5
# So many layers, each of this share of the core's size.
_LAYERS, _LAYER_SHARE = 8, 0.2
# In a vast hull their reach falls between these multiples of the ball's radius.
_FARTHEST, _NEAREST = 4, 0.9
# The core is chosen from a ball of so many times its size.
_CHOICE = 8
# With the anchors' variance as the unit, a larger ball holds most of the hull, which is listed.
_LARGEST_RADIUS = 1.45
_MAX_DIMENSION = 11
# The size of the hash table that tells which midpoints are known.
_CELLS = 2**24


def sampled_sets(anchors: Integers, targets: Integers, deadline: Deadline) -> Iterator[Integers]:
    """Ever larger sets of halved exponents, nearly mediated, in which each target has a pair."""
    frame = chart(list(map(tuple, anchors.tolist())))
    if not 0 < (dimension := len(frame.basis)) <= _MAX_DIMENSION:
        return
    corners, basis = np.array(frame.points), np.array(frame.basis)
    centre = corners.mean(axis=0)
    rounder = np.linalg.cholesky(np.linalg.inv(np.atleast_2d(np.cov(corners.T))))
    # Takes differences of exponents to coordinates in which the anchors have unit variance.
    metric = np.linalg.pinv(basis) @ rounder
    size = _FIRST_CORE * 2**dimension
    while (size * (1 + _LAYERS * _LAYER_SHARE)) ** 2 < MAX_PAIRS_LISTED * 2 ** (dimension + 1):
        report(f"sampling a mediated set around {size:,} central points")
        if (radius := _radius(rounder, _CHOICE * size)) > _LARGEST_RADIUS:
            return
        ball = _ball(centre, rounder, radius)
        core = _most_central(ball, corners, rounder, size) @ basis + anchors[0]
        points = np.vstack([anchors, core[~among(core, anchors)]])
        sample = _Sample(points, anchors.mean(axis=0), metric, deadline)
        for anchor in anchors:
            sample.add_ladder(anchor, core, _FARTHEST * radius)
        # Anchors lie about √dimension away. The nearer that is, the more the outermost are needed.
        last = np.clip(_FARTHEST * (_FARTHEST * radius) ** 2 / dimension, _NEAREST, _FARTHEST)
        for reach in radius * np.geomspace(_FARTHEST, last, _LAYERS):
            sample.add_layer(int(_LAYER_SHARE * size), reach)
        sample.keep_mediated(len(anchors))
        if len(sample.points) > size / 4 and all(map(sample.reach, targets)):
            yield sample.points
        size = int(_GROWTH * size)


def _radius(rounder: Floats, count: int) -> float:
    """The radius of a ball that holds about so many lattice points."""
    n = len(rounder)
    unit_ball = math.pi ** (n / 2) / math.gamma(n / 2 + 1)
    return float((count * abs(np.linalg.det(rounder)) / unit_ball) ** (1 / n))


def _ball(centre: Floats, rounder: Floats, radius: float) -> Integers:
    """The integer x with |(x - centre) · rounder| <= radius, by Fincke and Pohst's bounds."""
    lower = np.linalg.qr(rounder[::-1].T)[1][::-1, ::-1]
    points, room = np.zeros((1, 0), np.int64), np.array([radius**2])
    for k, row in enumerate(lower):
        middles = centre[k] - (points - centre[:k]) @ row[:k] / row[k]
        reach = np.sqrt(np.maximum(room, 0)) / abs(row[k])
        first = np.ceil(middles - reach).astype(np.int64)
        widths = np.floor(middles + reach).astype(np.int64) - first + 1
        parents = np.repeat(np.arange(len(points)), widths)
        values = np.arange(len(parents)) + (first - widths.cumsum() + widths)[parents]
        room = room[parents] - ((values - middles[parents]) * row[k]) ** 2
        points = np.column_stack([points[parents], values])
    return points


def _most_central(points: Integers, corners: Integers, rounder: Floats, count: int) -> Integers:
    """The points that lie least far opposite any corner. They take the shape of the hull."""
    centre = corners.mean(axis=0)
    offsets, badness = (points - centre) @ rounder, np.zeros(len(points))
    for corner in (corners - centre) @ rounder:
        badness += np.square(np.square(np.minimum(offsets @ corner, 0)))
    return points[np.argsort(badness, kind="stable")[:count]]


class _Sample:
    """`points`, anchors first, and the midpoints of theirs that are not among them yet."""

    def __init__(
        self, points: Integers, centre: Floats, metric: Floats, deadline: Deadline
    ) -> None:
        self.centre, self.metric, self.deadline = centre, metric, deadline
        self._restart(points)

    def _restart(self, points: Integers) -> None:
        self.points, self.midpoints = points, points[:0]
        self._seen = np.zeros(_CELLS, bool)
        self._paired = 0

    @staticmethod
    def _cells(sums: Integers) -> Integers:
        return (sums >> 8) % _CELLS

    def _pair_up(self) -> None:
        """Add the midpoints of the newest points. A few are lost to collisions of the hash."""
        self.deadline.check()
        numbers, codes = np.arange(len(self.points)), hashes(self.points)
        self._seen[self._cells(2 * codes)] = True
        found = [self.midpoints]
        classes = ParityClasses(self.points)
        pairs = zip(classes.pairs(numbers, numbers), classes.pairs(codes, codes), strict=True)
        for (lefts, rights), (left_codes, right_codes) in pairs:
            # Within a class, the points stand in the order of their numbers.
            is_new = np.flatnonzero(rights >= self._paired)
            cells = self._cells(left_codes[:, is_new] + right_codes[is_new])
            row, column = np.nonzero(~self._seen[cells])
            cells, first = np.unique(cells[row, column], return_index=True)
            self._seen[cells] = True
            row, column = row[first], is_new[column[first]]
            found.append((self.points[lefts[row, column]] + self.points[rights[column]]) // 2)
        self.midpoints, self._paired = np.vstack(found), len(self.points)

    def _distances(self, place: Floats) -> Floats:
        self._pair_up()
        return np.asarray(np.linalg.norm((self.midpoints - place) @ self.metric, axis=1))

    def _take(self, order: Indices, count: int) -> None:
        self.points = np.vstack([self.points, self.midpoints[order[:count]]])
        self.midpoints = self.midpoints[order[count : _LAYERS * count]]

    def add_ladder(self, anchor: Integers, core: Integers, reach: float) -> None:
        """Bring a far anchor within reach, by midpoints with the most central points."""
        rungs = [anchor]
        distance = float(np.linalg.norm((anchor - self.centre) @ self.metric))
        for _ in range(math.ceil(math.log2(max(distance / reach, 1)))):
            congruent = core[((core - rungs[-1]) % 2 == 0).all(axis=1)]
            if not len(congruent):
                break
            rungs.append((rungs[-1] + congruent[0]) // 2)
        new = np.unique(rungs, axis=0)
        self.points = np.vstack([self.points, new[~among(new, self.points)]])

    def add_layer(self, count: int, reach: float) -> None:
        """Take the outermost midpoints within reach."""
        distances = self._distances(self.centre)
        order = np.argsort(-distances, kind="stable")
        self._take(order[distances[order] <= reach], count)

    def keep_mediated(self, anchors: int) -> None:
        is_anchor = np.arange(len(self.points)) < anchors
        self._restart(erode(self.points, is_anchor, self.deadline.check))

    def reach(self, target: Integers) -> bool:
        """Whether the target has a pair, once the set has grown toward it."""
        count = len(self.points) // 20
        for _ in range(_LAYERS):
            if is_sum_of_two(target, self.points):
                return True
            self._take(np.argsort(self._distances(target - self.centre), kind="stable"), count)
        return False
