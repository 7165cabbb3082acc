"""Where a new point must lie, when more vertices are open than there are points to spare.

Each open vertex is the midpoint of a new point and a member, or of two new points. Draw it as an
edge between its children. With s + 1 edges on s new points, some of the edges form

- a path from a member u to a member u'. Reflecting u in the path's open vertices, one after the
  other, gives u'. So u ± u' is twice their alternating sum;
- or a path from a member u to an odd cycle. The cycle fixes its own points, and so fixes u;
- or, among at most five new points, an even cycle or two triangles with a common point.

Such coincidences are rare, and the first two name a new point: u, reflected in the path's first
vertex. The exception is an alternating sum of zero, which the third kind has too. It says nothing
of where the new points lie.

Coincidences are looked for modulo 2**16, which can only add false ones.
"""

from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np
from numpy.typing import NDArray

from sonccert.solvers.arrays import Flags, Indices

MAX_SPARE = 5

Hashes = NDArray[np.int16]


@dataclass(frozen=True)
class _Equations:
    """u + sign · u' = row · (the open vertices), for each of the `rows`.

    A row has ±2 for the vertices of the path, and ±1 for those of the cycle.
    """

    sign: int
    rows: Hashes


@dataclass(frozen=True)
class Coincidences:
    """In set `sets[i]`, a path may start with its member `members[i]` and its vertex `centres[i]`.

    Members and open vertices are given by their rows. Of the `unknown` sets nothing is said.
    """

    sets: Indices
    members: Indices
    centres: Indices
    unknown: Flags


@cache
def _equations(count: int) -> list[_Equations]:
    """All equations on so many open vertices."""
    rows: dict[int, list[tuple[int, ...]]] = {1: [], -1: [], 0: []}
    for row in product((0, 1, -1, 2, -2), repeat=count):
        forward, backward, cycle = row.count(2), row.count(-2), row.count(1) + row.count(-1)
        if not forward or forward - backward not in (0, 1):
            continue
        if cycle >= 3 and sum(row) == 1:
            rows[0].append(row)
        elif not cycle and forward > backward > 0:
            rows[1].append(row)
        # The negative of such a row is the same path, from its other end.
        elif not cycle and forward == backward and row.index(2) < row.index(-2):
            rows[-1].append(row)
    return [_Equations(sign, np.array(found, np.int16)) for sign, found in rows.items() if found]


@cache
def _ends(sign: int, members: int) -> tuple[Indices, Indices]:
    """The rows of u and of u', for each value that u + sign · u' can take."""
    if sign == 0:
        return np.arange(members), np.arange(members)
    first, second = np.nonzero(np.tri(members) if sign == 1 else 1 - np.eye(members))
    return first, second


def comparisons(spare: int, members: int) -> int:
    """The work that `coincidences` has with one set."""
    return sum(len(e.rows) * len(_ends(e.sign, members)[0]) for e in _equations(spare + 1))


def coincidences(members: Hashes, centres: Hashes) -> Coincidences:
    """Each column is a set: a linear hash of its members, and of spare + 1 open vertices."""
    found, unknown = [], np.zeros(members.shape[1], bool)
    for equations in _equations(len(centres)):
        rows, sign = equations.rows, equations.sign
        right = (rows[:, :, None] * centres).sum(axis=1, dtype=np.int16)
        first, second = _ends(sign, len(members))
        left = members[first] + sign * members[second]
        holds = right[:, None, :] == left
        row, ends, column = np.unravel_index(np.flatnonzero(holds), holds.shape)
        # An alternating sum does not tell which of its positive terms comes first.
        hit, centre = np.nonzero(rows[row] == 2)
        found.append([column[hit], first[ends[hit]], centre])
        if sign == -1:
            unknown = (right == 0).any(axis=0)
    sets, starts, first_centres = np.hstack(found)
    return Coincidences(sets, starts, first_centres, unknown)
