"""The strongly connected pieces that a mediated graph can be built from.

Among any vertices yet to be found, some form a piece whose arcs stay inside it or lead to known
points. Those known points, its exits, fix its coordinates through the inverse of its Laplacian.
Trying every piece is what makes the search complete where the lattice cannot be listed, and in
the real domain.
"""

from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpz_mat

from sonccert.graphs.effort import Effort
from sonccert.graphs.polytope import integer_rows

EXIT = -1
Shape = tuple[tuple[int, int], ...]


class Piece(NamedTuple):
    """Vertex i is rows[i] · exits / determinant."""

    determinant: int
    rows: list[tuple[int, ...]]


_known: dict[int, list[Piece]] = {}


def _shapes(size: int, done: Shape, named: int, effort: Effort) -> Iterator[Shape]:
    """Pairs of children for `size` vertices, which are numbered in the order of first mention."""
    effort.spend()
    if len(done) == size:
        yield done
    elif len(done) < named:
        old = [EXIT, *(i for i in range(named) if i != len(done))]
        for a in old:
            for b in old:
                if a < b:
                    yield from _shapes(size, (*done, (a, b)), named, effort)
            if named < size:
                yield from _shapes(size, (*done, (a, named)), named + 1, effort)
        if named + 1 < size:
            yield from _shapes(size, (*done, (named, named + 1)), named + 2, effort)


def pieces(size: int, effort: Effort) -> list[Piece]:
    """Every piece of `size` >= 2 distinct vertices, with few repeats."""
    if size not in _known:
        found = {}
        for shape in _shapes(size, (), 1, effort):
            exits = [i for i, pair in enumerate(shape) if EXIT in pair]
            if len(exits) < 2 or exits[0] != 0:
                continue
            effort.spend(10)
            laplacian = fmpz_mat(
                [[2 * (i == j) - (j in pair) for j in range(size)] for i, pair in enumerate(shape)]
            )
            inverse, determinant = laplacian.inv().numer_denom()
            rows = [tuple(row[j] for j in exits) for row in integer_rows(inverse)]
            if all(map(all, rows)) and len(set(rows)) == size:
                # Sorting by a row names the exits alike in most copies of one piece.
                orders = [sorted(range(len(exits)), key=row.__getitem__) for row in rows]
                form = min(sorted(tuple(row[j] for j in by) for row in rows) for by in orders)
                found[tuple(form)] = Piece(int(determinant), form)
        _known[size] = list(found.values())
    return _known[size]
