"""All mediated graphs of a given size, in any domain, by the exact search."""

import math
from collections.abc import Iterator
from itertools import product

from sonccert.deadline import OutOfTime
from sonccert.graphs.graph import Children
from sonccert.graphs.problem import GraphProblem, Grid
from sonccert.graphs.search.depth_first import Found, SetSearch
from sonccert.graphs.search.effort import Effort
from sonccert.graphs.search.lattices import greatest_index, real_lattices, sublattices

# It takes about so many steps to set up the search in batches on one lattice.
PLAIN_STEPS = 1_000
# Up to this many points in all, the plain search lists the lattices of the real domain.
LISTED_REAL_POINTS = 3_000
MAX_REFINEMENT = 2_048

OnGrids = Iterator[tuple[Grid, frozenset[int]]]


def graphs_of_size(problem: GraphProblem, size: int, effort: Effort) -> Iterator[Children]:
    """Every graph with `size` vertices besides the anchors, given that none has fewer.

    A graph may come more than once.
    """
    for grid, members in _mediated_sets(problem, size, effort):
        pairs = grid.pairs_within(members)
        for choice in product(*pairs.values()):
            effort.spend(size)
            yield grid.children(dict(zip(pairs, choice, strict=True)))


def _mediated_sets(problem: GraphProblem, size: int, effort: Effort) -> OnGrids:
    """The plain search has as long as it would take to set up the sublattices. Then they do."""
    spare = size - len(problem.wanted)
    if problem.domain == "real":
        most = greatest_index(problem, size)
        grids, listed = _uniform_grids(problem, most)
        count = 1 + most**problem.dimension // 4
    else:
        grids, listed, count = [problem.given], True, 1
    try:
        first_try = effort.part(PLAIN_STEPS * count)
        for grid in grids:
            for members in SetSearch(grid.region, grid.targets, first_try, listed).sets(spare):
                yield grid, members
        return
    except OutOfTime:
        effort.check()
    lattices = real_lattices if problem.domain == "real" else sublattices
    for forms in lattices(problem, size, effort):
        grid = problem.rounded(forms)
        for members in _on_lattice(grid, spare, effort):
            yield grid, members


def _uniform_grids(problem: GraphProblem, most: int) -> tuple[list[Grid], bool]:
    """Lattices that hold all refinements of index up to `most`, and whether they may be listed."""
    if most > MAX_REFINEMENT:
        raise OutOfTime("the graph is too large for the exact search")
    # Every index up to `most` divides one of these.
    factors = range(most // 2 + 1, most + 1)
    dimension = problem.dimension
    points = problem.index * most ** (dimension + 1) // (2 * math.factorial(dimension))
    if most <= 2 or (points <= LISTED_REAL_POINTS and most <= 16):
        return [problem.refined(factor) for factor in factors], True
    return [problem.refined(math.lcm(*factors))], False


def _on_lattice(grid: Grid, spare: int, effort: Effort) -> Found:
    # NumPy is loaded only here, so that the proof of one circuit does without it.
    from sonccert.graphs.search.batches import BatchSearch
    from sonccert.graphs.search.table import point_table

    if (table := point_table(grid.region, grid.targets)) is None:
        return SetSearch(grid.region, grid.targets, effort).sets(spare)
    effort.spend(PLAIN_STEPS // 4 + table.none)
    return BatchSearch(table, effort).sets(grid.region.anchors, grid.targets, spare)
