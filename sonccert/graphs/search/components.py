"""The strongly connected components that a mediated graph can be built from.

Among any vertices yet to be found, some form a component whose arcs stay inside it or lead to known
points. Those known points, its exits, fix its coordinates through the inverse of its Laplacian.
Trying every component is what makes the search complete where the lattice cannot be listed, and in
the real domain.
"""

from collections.abc import Iterator
from typing import NamedTuple

from sonccert.graphs.geometry.polytope import integer_inverse
from sonccert.graphs.search.effort import Effort

EXIT = -1
Shape = tuple[tuple[int, int], ...]


class Component(NamedTuple):
    """Vertex i is rows[i] · exits / denominator."""

    denominator: int
    rows: list[tuple[int, ...]]


_known: dict[int, list[Component]] = {}


def _shapes(size: int, done: Shape, named: int, effort: Effort) -> Iterator[Shape]:
    """Pairs of children for `size` vertices, numbered by first mention from one with an exit."""
    effort.spend()
    if len(done) == 1 and EXIT not in done[0]:
        return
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


def _strongly_connected(shape: Shape) -> bool:
    """Vertex 0 reaches all others by their numbering; they must reach it too."""
    back = {0}
    while more := {i for i, pair in enumerate(shape) if not back.isdisjoint(pair)} - back:
        back |= more
    return len(back) == len(shape)


def components(size: int, effort: Effort) -> list[Component]:
    """Every component of `size` >= 2 distinct vertices, with few repeats."""
    if size not in _known:
        found = {}
        for shape in _shapes(size, (), 1, effort):
            exits = [i for i, pair in enumerate(shape) if EXIT in pair]
            if len(exits) < 2 or not _strongly_connected(shape):
                continue
            effort.spend(10)
            inverse, denominator = integer_inverse(
                [[2 * (i == j) - (j in pair) for j in range(size)] for i, pair in enumerate(shape)]
            )
            rows = [tuple(row[j] for j in exits) for row in inverse]
            if len(set(rows)) == size:
                # Sorting by a row names the exits alike in most copies of one component.
                orders = [sorted(range(len(exits)), key=row.__getitem__) for row in rows]
                form = min(sorted(tuple(row[j] for j in by) for row in rows) for by in orders)
                found[tuple(form)] = Component(denominator, form)
        _known[size] = list(found.values())
    return _known[size]
