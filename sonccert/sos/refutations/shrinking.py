"""Terms that are midpoints only of points which no square can use.

In many dimensions the mediated set mostly collapses, even among a million lattice points. Its
hull, anchors aside, has only midpoints with anchors for vertices, and few points have an integer
midpoint with an anchor. So only those few are listed, and the hull is shrunk round by round.
`evidence.polynomials.branching` has the argument.
"""

import numpy as np

from sonccert.deadline import Deadline, report
from sonccert.evidence.polynomials.certificate import Unmediated, Vector
from sonccert.evidence.polynomials.erosion import Integers
from sonccert.kernel.polynomial import Polynomial
from sonccert.solvers.arrays import Floats
from sonccert.solvers.nonnegative import farkas_vector
from sonccert.sos.refutations.trees import (
    Body,
    exponents,
    grow,
    parities,
    reduced_forms,
    roundings,
    vector,
)

MAX_BRANCHES = 500_000
_MAX_SUMS = 250_000
# What a check may cost, in products of a point and a direction.
_MAX_WORK = 100_000_000
_ROUND = 30
# The hull has stopped shrinking when so many points in a row are found inside it.
_PATIENCE = 150
# A separating direction is sought among so many more of the hull's points at each try.
_NEAR, _TRIES = 60, 4


def shrink(h: Polynomial, deadline: Deadline) -> Unmediated | None:
    report("shrinking the hull of the mediated set")
    if (split := exponents(h)) is None:
        return None
    anchors, inner = split
    forms = reduced_forms(anchors - anchors.mean(axis=0), np.vstack(split))
    if forms is None:
        return None
    anchors = anchors @ forms.T
    if (tree := grow(Body(anchors), MAX_BRANCHES, deadline, congruent=True)) is None:
        return None
    known = set(map(vector, anchors))
    alive = tree[1][[point not in known for point in map(vector, tree[1])]]
    rounds, work = [], 0
    while True:
        if work > _MAX_WORK or (sums := _sums(alive, anchors)) is None:
            return None
        directions, kept = _cut_away(
            2 * alive, sums, _ROUND + len(alive) // 20, _PATIENCE, deadline
        )
        if not directions:
            break
        rounds.append(directions)
        work += (len(alive) + len(sums)) * (len(directions) + 60)
        alive = kept / 2
    for exponent, beta in zip(inner, inner @ forms.T, strict=True):
        outside = not len(sums) or _cut_away(np.array([beta], float), sums, 1, 1, deadline)[0]
        if outside and known.isdisjoint(map(vector, beta - anchors)):
            suspects = np.vstack([beta, 2.0 * (beta - anchors)])
            directions, kept = _cut_away(suspects, sums, len(suspects), 1, deadline)
            if not len(kept) or not len(sums):
                basis = tuple(map(vector, forms))
                return Unmediated(vector(exponent), basis, tuple(tree[0]), (*rounds, directions))
    return None


def _sums(alive: Floats, anchors: Integers) -> Floats | None:
    """Twice each integer midpoint of an anchor and another point; None if they are too many."""
    points = np.vstack([anchors, alive])
    classes, parts, count = parities(points), [], 0
    for i, anchor in enumerate(anchors):
        mates = np.flatnonzero(classes == classes[i])
        parts.append(points[mates[mates > i]] + anchor)
        if (count := count + len(parts[-1])) > _MAX_SUMS:
            return None
    return np.vstack(parts)


def _cut_away(
    points: Floats, hull: Floats, most: int, patience: int, deadline: Deadline
) -> tuple[tuple[Vector, ...], Floats]:
    """Directions in which points lie beyond the hull, and the points that they leave."""
    if not len(hull):
        return (), points
    centre = hull.mean(axis=0)
    covariance = (hull - centre).T @ (hull - centre) / len(hull) + 0.1 * np.eye(len(centre))
    # In these coordinates the hull is about round, so straight outward is a fair first guess.
    rounder = np.linalg.cholesky(np.linalg.inv(covariance))
    ball, moved = (hull - centre) @ rounder, (points - centre) @ rounder
    directions: list[Vector] = []
    kept, misses = np.ones(len(points), bool), 0
    for i in np.argsort(-(moved**2).sum(axis=1)):
        if len(directions) >= most or misses >= patience:
            break
        if not kept[i]:
            continue
        deadline.check()
        misses += 1
        for direction in roundings(rounder @ _way_out(ball, moved[i])):
            if (beyond := points @ direction > (hull @ direction).max())[i]:
                directions.append(vector(direction))
                kept, misses = kept & ~beyond, 0
                break
    return tuple(directions), points[kept]


def _way_out(hull: Floats, point: Floats) -> Floats:
    """A direction in which the point is beyond the hull, or zero. Few of its points are needed."""
    near, heights = np.zeros(0, int), hull @ point
    for _ in range(_TRIES):
        near = np.union1d(near, np.argpartition(-heights, min(_NEAR, len(hull) - 1))[:_NEAR])
        matrix = np.vstack([np.ones(len(near)), (hull[near] - point).T])
        if (farkas := farkas_vector(matrix, np.eye(1, len(matrix))[0])) is None:
            return 0 * point
        direction = farkas[1:]
        if (heights := hull @ direction).argmax() in near:
            break
    return direction
