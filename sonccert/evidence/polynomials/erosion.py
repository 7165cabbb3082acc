"""The maximal mediated set of a hull with up to some million lattice points, in arrays.

Start from any list that holds the hull's lattice points, and drop those that are neither anchors
nor the midpoint of two others, round by round. Only points that are congruent modulo 2 have an
integer midpoint, so in n dimensions a round looks at one pair in 2**n. Midpoints are marked by a
linear hash. A collision can only keep a point, so the mediated set is never cut into.
"""

import random
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from sonccert.evidence.polynomials.branching import in_forms
from sonccert.evidence.polynomials.certificate import Eroded, Vector
from sonccert.kernel.faults import Budget, TooLarge, require, require_time
from sonccert.kernel.polynomial import Polynomial

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

MAX_VARIABLES = 60
# With coordinates and normals below this, sums of products are below 2**53, and exact as doubles.
MAX_ENTRY = 2**23
MAX_COORDINATES = 40_000_000
MAX_POINTS = 4_000_000
MAX_NORMALS = 10_000
MAX_PAIRS = 3_000_000_000
# A round costs at least as much as so many pairs for each coordinate, and for each row of classes.
_PAIRS_PER_COORDINATE, _PAIRS_PER_ROW = 5, 2_000
_BLOCK = 500
# A longer hash has fewer collisions, but its table leaves the cache.
_SPARE_BITS, _LEAST_BITS = 2, 18


class ParityClasses:
    """Points by their numbers, in one column for each class modulo 2. Longer columns come first."""

    def __init__(self, points: Integers) -> None:
        parities = (points & 1) @ (1 << np.arange(points.shape[1]))
        _, classes, sizes = np.unique(parities, return_inverse=True, return_counts=True)
        if len(sizes) * sizes.max() > MAX_COORDINATES:
            raise TooLarge("the lattice points are too unevenly spread to pair them")
        order = np.lexsort((classes, -sizes[classes]))
        sizes = np.sort(sizes)[::-1]
        is_used = np.arange(sizes[0]) < sizes[:, None]
        self.numbers = np.zeros(is_used.shape, np.int64)
        self.numbers[is_used] = order
        self.numbers = np.ascontiguousarray(self.numbers.T)
        self.widths: list[int] = is_used.sum(axis=0).tolist()
        self.pair_count = int((sizes * (sizes - 1) // 2).sum())

    def pairs(self, left: Integers, right: Integers) -> Iterator[tuple[Integers, Integers]]:
        """Values of the points, in arrays that broadcast to every pair of congruent points."""
        left, right = left[self.numbers], right[self.numbers]
        for row, width in enumerate(self.widths[1:], 1):
            yield left[:row, :width], right[row, :width]


def erode(points: Integers, is_anchor: Flags, tick: Callable[[], None] = require_time) -> Integers:
    """Those of the distinct points that are left, in their order. `tick` may stop the work."""
    budget = Budget("dropping the points that are no midpoints", MAX_PAIRS)
    chance = random.Random(0)
    while True:
        classes = ParityClasses(points)
        setting_up = _PAIRS_PER_COORDINATE * points.size + _PAIRS_PER_ROW * len(classes.widths)
        budget.spend(classes.pair_count + setting_up)
        bits = max(len(points).bit_length() + _SPARE_BITS, _LEAST_BITS)
        units = np.array([chance.getrandbits(bits) for _ in range(points.shape[1])])
        mask = 2**bits - 1
        # The midpoint of congruent points p and q is ⌊p/2⌋ + ⌈q/2⌉.
        floors, ceilings = ((points // 2) @ units) & mask, (((points + 1) // 2) @ units) & mask
        is_sum = np.zeros(2 * 2**bits, bool)
        for left, right in classes.pairs(floors, ceilings):
            tick()
            is_sum[left + right] = True
        cells = (points @ units) & mask
        stays = is_sum[cells] | is_sum[cells + 2**bits] | is_anchor
        if stays.all():
            return points
        points, is_anchor = points[stays], is_anchor[stays]


def among(points: Integers, others: Integers) -> Flags:
    """Which of the points are among the others."""

    def as_bytes(rows: Integers) -> NDArray[np.void]:
        return np.ascontiguousarray(rows).view(f"V{rows.itemsize * rows.shape[1]}").ravel()

    keys, wanted = np.sort(as_bytes(others)), as_bytes(points)
    return np.asarray(keys[np.searchsorted(keys, wanted) % len(keys)] == wanted)


def is_sum_of_two(beta: Integers, points: Integers) -> bool:
    others = beta - points
    return bool((among(others, points) & (others != points).any(axis=1)).any())


def check_eroded(h: Polynomial, evidence: Eroded) -> None:
    budget = Budget("listing the lattice points", 20_000_000_000)
    vertices, exponent = in_forms(h, evidence.exponent, evidence.forms)
    require(len(evidence.normals) == len(exponent), "the list needs normals for each coordinate")
    vectors = [*vertices, exponent, *(normal for level in evidence.normals for normal in level)]
    if len(exponent) > MAX_VARIABLES or any(abs(x) >= MAX_ENTRY for v in vectors for x in v):
        raise TooLarge("the lattice points have too many coordinates, or too large ones, to list")
    anchors, beta = np.array(list(vertices), np.int64), np.array(exponent, np.int64)
    points = np.zeros((1, 0), np.int64)
    for normals in evidence.normals:
        points = _extended(points, normals, anchors, budget)
    mediated = erode(points, among(points, anchors))
    require(not is_sum_of_two(beta, mediated), "the term is in the maximal mediated set")


def _extended(
    starts: Integers, normals: Sequence[Vector], anchors: Integers, budget: Budget
) -> Integers:
    """The starts with one more coordinate, as far as the anchors reach along each normal."""
    depth = starts.shape[1]
    require(all(len(w) == depth + 1 and w[-1] for w in normals), "a normal does not fit its level")
    if len(normals) > MAX_NORMALS:
        raise TooLarge(f"a level has more than {MAX_NORMALS:,} normals")
    budget.spend((len(starts) + len(anchors)) * (len(normals) + 2) * (depth + 4))
    zeros = (0,) * depth
    cuts = np.array([(*zeros, -1), (*zeros, 1), *normals], float)
    limits = np.array([[(anchors[:, : depth + 1] @ cut).max()] for cut in cuts])
    slopes, firsts, lasts = cuts[:, -1], [], []
    for start in range(0, len(starts), _BLOCK):
        require_time()
        # Rounding never takes a quotient below an integer that it reaches, so no point is lost.
        reach = (limits - cuts[:, :-1] @ starts[start : start + _BLOCK].T) / abs(slopes)[:, None]
        firsts.append(-np.floor(reach[slopes < 0].min(axis=0)))
        lasts.append(np.floor(reach[slopes > 0].min(axis=0)))
    first, last = (np.concatenate(ends).astype(np.int64) for ends in (firsts, lasts))
    widths = np.maximum(last - first + 1, 0)
    if widths.sum() > min(MAX_POINTS, MAX_COORDINATES // anchors.shape[1]):
        raise TooLarge("the Newton polytope has too many lattice points to list")
    parents = np.repeat(np.arange(len(starts)), widths)
    values = np.arange(len(parents)) + (first - widths.cumsum() + widths)[parents]
    return np.column_stack([starts[parents], values])
