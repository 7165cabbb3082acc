"""Chains: the cheapest way to tie a new vertex to old ones, one more vertex a link.

Each link has one old point as a child, and the next link as the other. Seen from the top, a link
is the reflection of an old point in the link before; seen from the bottom, it is the midpoint of
an old point and the link after. Searching from both ends takes about the square root of the
number of lattice points.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import pairwise

from sonccert.graphs.search.effort import Effort

Path = tuple[int, ...]
# Each vertex with one of its children; the other is the reflection.
Arcs = dict[int, int]


def reflections(
    vertex: int,
    old: Sequence[int],
    shunned: Collection[int],
    barred: int,
    limits: tuple[int, int, int],
    effort: Effort,
) -> tuple[Arcs | None, list[Path]]:
    """A shortest chain from the top, if one turns up, and the open chains tried, shortest first.

    The `limits` are the most links, the least chains to try and extend, and the most to keep.
    """
    longest, tries, room = limits
    known, seen = set(old), {vertex}
    paths: list[Path] = [(vertex,)]
    for count, path in enumerate(paths):
        if len(path) > longest or (count > tries and len(paths) >= room):
            break
        effort.spend(1 + len(old) // 8)
        last, twice = path[-1], 2 * path[-1]
        for mirror in (*old, *path[1:-1]):
            image = twice - mirror
            if image & barred or image == last:
                continue
            if image in known or image in path:
                return dict(pairwise((*path, image))), paths
            if len(paths) < room and image not in seen and image not in shunned:
                seen.add(image)
                paths.append((*path, image))
    return None, paths


def meeting(
    paths: Sequence[Path],
    old: Sequence[int],
    shunned: Collection[int],
    residue: int,
    room: int,
    effort: Effort,
) -> Arcs | None:
    """A chain that joins one of the `paths` to at most `room` midpoints grown from the bottom.

    Only points that agree in the bits `residue` have a midpoint.
    """
    alike = defaultdict(list)
    for point in old:
        alike[point & residue].append(point)
    ends = {path[-1]: path for path in paths}
    below = {point: point for point in old}
    level: Sequence[int] = old
    while level and len(below) < room:
        fresh = {}
        for point in level:
            mates = alike.get(point & residue, ())
            for mate in mates:
                if (half := point + mate >> 1) not in below and half not in shunned:
                    fresh[half] = point
            if len(below) + len(fresh) >= room:
                break
        effort.spend(1 + (len(level) + len(fresh)) // 8)
        below |= fresh
        if met := [ends[point] for point in fresh if point in ends]:
            path = min(met, key=len)
            while below[path[-1]] != path[-1]:
                path += (below[path[-1]],)
            return dict(pairwise(path))
        level = list(fresh)
    return None
