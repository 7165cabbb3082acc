"""All mediated graphs of a given size, in any domain, by the exact search."""

import math
from collections.abc import Iterator
from itertools import product

from sonccert.deadline import OutOfTime
from sonccert.graphs.graph import Children
from sonccert.graphs.problem import GraphProblem, Grid
from sonccert.graphs.search.depth_first import SetSearch
from sonccert.graphs.search.effort import Effort

# Up to this many points in all, it pays to list the lattices of the real domain one by one.
LISTED_REAL_POINTS = 3_000
MAX_REFINEMENT = 2_048


def _real_grids(problem: GraphProblem, size: int) -> Iterator[tuple[Grid, bool]]:
    """Lattices, one of which holds any real graph of this size, and whether each may be listed.

    The vertices refine the lattice of the anchors and targets by an index r. By Cramer's rule r
    is at most 2 to the number of vertices to be found, and r times the targets' own index is at
    most 2**size (see `lattice_index`). So the real domain is a finite search as well.
    """
    most = min(2 ** (size - len(problem.wanted)), 2**size // problem.index)
    dimension = len(problem.refined(1).region.corners[0])
    # Every r up to `most` divides one of these.
    factors = range(most // 2 + 1, most + 1)
    points = problem.index * most ** (dimension + 1) // (2 * math.factorial(dimension))
    if most <= 2 or (points <= LISTED_REAL_POINTS and most <= 16):
        yield from ((problem.refined(r), True) for r in factors)
    elif most <= MAX_REFINEMENT:
        yield problem.refined(math.lcm(*factors)), False
    else:
        raise OutOfTime("the graph is too large for the exact search")


def graphs_of_size(problem: GraphProblem, size: int, effort: Effort) -> Iterator[Children]:
    """Every graph with `size` vertices besides the anchors, given that none has fewer.

    A graph may come more than once.
    """
    grids = _real_grids(problem, size) if problem.domain == "real" else [(problem.given, True)]
    for grid, listed in grids:
        search = SetSearch(grid.region, grid.targets, effort, listed)
        for members in search.sets(size - len(grid.targets)):
            pairs = search.pairs_within(members)
            for choice in product(*pairs.values()):
                effort.spend(size)
                yield grid.children(dict(zip(pairs, choice, strict=True)))
