"""Every row (vertex, child, child) of a mediated set, for squares to be chosen from."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sonccert.algebra.rounding import log
from sonccert.deadline import Deadline
from sonccert.evidence.polynomials.erosion import Integers, ParityClasses
from sonccert.kernel.circuits import is_outer
from sonccert.kernel.polynomial import Exponent, Polynomial
from sonccert.solvers.arrays import Floats, Indices

MAX_PAIRS_LISTED = 20_000_000


@dataclass(frozen=True)
class Rows:
    """`rows` has numbers of `points`, sorted by vertex; those of point i begin at starts[i].

    The `anchors` are the outer terms, the `targets` the inner ones. `sizes` has the absolute value
    of each point's coefficient.
    """

    points: Integers
    sizes: Floats
    rows: Indices
    starts: Indices
    anchors: Indices
    targets: Indices

    def exponents(self, numbers: Indices) -> list[Exponent]:
        return list(map(tuple, self.points[numbers].tolist()))


def hashes(points: Integers) -> Integers:
    """Linear in the points. A collision would only make squares that the checker refuses."""
    return points @ np.random.default_rng(0).integers(2**62, size=points.shape[1])


class _Index:
    def __init__(self, codes: Integers) -> None:
        self._order = np.argsort(codes)
        self._sorted = codes[self._order]

    def find(self, codes: Integers) -> Indices:
        """The place of each code, or -1."""
        places = np.searchsorted(self._sorted, codes) % len(self._sorted)
        return np.where(self._sorted[places] == codes, self._order[places], -1)


def all_rows(h: Polynomial, halves: Integers, deadline: Deadline) -> Rows | None:
    """The rows on the greatest mediated subset of these halved exponents.

    None if they are too many, if an inner term has none, or if floating point is not up to h.
    """
    if not len(halves) or max(abs(log(c)) for c in h.terms.values()) > 300:
        return None
    # Of more than 62 coordinates, a hash stands for the parities.
    parities = halves if halves.shape[1] < 63 else hashes(halves & 1)[:, None] >> np.arange(62)
    classes, terms = ParityClasses(parities), np.array(list(h.terms))
    if classes.pair_count + len(terms) * len(halves) > MAX_PAIRS_LISTED:
        return None
    codes, numbers = hashes(halves), np.arange(len(halves))
    index = _Index(2 * codes)
    places = index.find(hashes(terms))
    others = terms[places < 0]
    places[places < 0] = len(halves) + np.arange(len(others))
    parts = []
    for left, right in classes.pairs(numbers, numbers):
        deadline.check()
        parts.append(_found(index.find(codes[left] + codes[right]), left, right))
    for vertex, code in enumerate(hashes(others), len(halves)):
        deadline.check()
        mirrors = index.find(2 * (code - codes))
        parts.append(_found(np.where(mirrors > numbers, vertex, -1), numbers, mirrors))
    count = len(halves) + len(others)
    are_outer = np.array([is_outer(e, c, "real") for e, c in h.terms.items()])
    anchors, targets = places[are_outer], places[~are_outer]
    rows = _mediated(np.hstack([np.zeros((3, 0), np.int32), *parts]), anchors, count, deadline)
    rows = rows[:, np.argsort(rows[0], kind="stable")].T
    starts = np.searchsorted(rows[:, 0], np.arange(count + 1))
    if not len(targets) or not np.diff(starts)[targets].all():
        return None
    sizes = np.zeros(count)
    sizes[places] = [abs(float(c)) for c in h.terms.values()]
    return Rows(np.vstack([2 * halves, others]), sizes, rows, starts, anchors, targets)


def _found(vertices: Indices, left: Indices, right: Indices) -> Indices:
    """As three rows, the entries that have a vertex."""
    columns: NDArray[Any] = np.array(np.broadcast_arrays(vertices, left, right), np.int32).reshape(
        3, -1
    )
    return np.asarray(columns[:, columns[0] >= 0])


def _mediated(columns: Indices, anchors: Indices, count: int, deadline: Deadline) -> Indices:
    """Drop the rows with a child that is no anchor and has no row, until there is none."""
    while True:
        deadline.check()
        is_alive = np.zeros(count, bool)
        is_alive[columns[0]] = is_alive[anchors] = True
        if (stays := is_alive[columns[1]] & is_alive[columns[2]]).all():
            return columns
        columns = columns[:, stays]
