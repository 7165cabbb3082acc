"""The cliques of a chordal graph that contains a given one."""

import heapq
from collections.abc import Collection, Iterable


def chordal_cliques(groups: Iterable[Collection[int]]) -> list[tuple[int, ...]]:
    """Each group lies in some clique. Vertices of the least degree are eliminated first.

    >>> chordal_cliques([(0, 1), (1, 2), (2, 3), (3, 0), (4,)])
    [(4,), (0, 1, 3), (1, 2, 3)]
    """
    neighbours: dict[int, set[int]] = {}
    for group in groups:
        for vertex in group:
            neighbours.setdefault(vertex, set()).update(group)
    queue = sorted((len(near), vertex) for vertex, near in neighbours.items())
    cliques: list[set[int]] = []
    within: dict[int, list[set[int]]] = {vertex: [] for vertex in neighbours}
    while queue:
        size, vertex = heapq.heappop(queue)
        if vertex not in neighbours or size != len(neighbours[vertex]):
            continue
        clique = neighbours.pop(vertex)
        is_new = not any(clique <= earlier for earlier in within[vertex])
        cliques += [clique] if is_new else []
        for other in clique - {vertex}:
            if is_new:
                within[other].append(clique)
                neighbours[other] |= clique
            neighbours[other].remove(vertex)
            heapq.heappush(queue, (len(neighbours[other]), other))
    return [tuple(sorted(clique)) for clique in cliques]
