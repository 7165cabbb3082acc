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

# The plain search goes first, for about as many steps as it takes to list a lattice.
PLAIN_STEPS = 1_000
MAX_REFINEMENT = 2_048


def graphs_of_size(problem: GraphProblem, size: int, effort: Effort) -> Iterator[Children]:
    """Every graph with `size` vertices besides the anchors, given that none has fewer.

    A graph may come more than once.
    """
    for grid, members in _mediated_sets(problem, size, effort):
        pairs = grid.pairs_within(members)
        for choice in product(*pairs.values()):
            effort.spend(size)
            yield grid.children(dict(zip(pairs, choice, strict=True)))


def _mediated_sets(
    problem: GraphProblem, size: int, effort: Effort
) -> Iterator[tuple[Grid, frozenset[int]]]:
    spare = size - len(problem.wanted)
    if problem.domain != "real":
        whole, listed, lattices = problem.given, True, 1
    elif (most := greatest_index(problem, size)) <= MAX_REFINEMENT:
        whole, listed = problem.refined(math.lcm(*range(1, most + 1))), most <= 2
        lattices = 1 + most**problem.dimension // 4
    else:
        raise OutOfTime("the graph is too large for the exact search")
    try:
        plain = SetSearch(whole.region, whole.targets, effort.part(PLAIN_STEPS * lattices), listed)
        for members in plain.sets(spare):
            yield whole, members
        return
    except OutOfTime:
        effort.spend(0)
    list_lattices = real_lattices if problem.domain == "real" else sublattices
    for forms in list_lattices(problem, size, effort):
        grid = problem.rounded(forms)
        for members in _on_lattice(grid, spare, effort):
            yield grid, members


def _on_lattice(grid: Grid, spare: int, effort: Effort) -> Found:
    # NumPy is loaded only here, so that the proof of one circuit does without it.
    from sonccert.graphs.search.batches import BatchSearch
    from sonccert.graphs.search.table import point_table

    if (table := point_table(grid.region, grid.targets)) is None:
        return SetSearch(grid.region, grid.targets, effort).sets(spare)
    effort.spend(PLAIN_STEPS // 4 + table.none)
    return BatchSearch(table, effort).sets(grid.region.anchors, grid.targets, spare)
