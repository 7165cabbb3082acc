"""An exact search for mediated sets of a given size.

The search is over vertex sets. A vertex is open while it is not the midpoint of two others, and
any set that closes it holds either the reflection of an old point in it, or two new children.
Once all sets with some point have been tried, that point is banned from the later branches.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from operator import mul

from sonccert.deadline import OutOfTime
from sonccert.graphs.geometry.region import SPARE_BITS, Region
from sonccert.graphs.search.components import components
from sonccert.graphs.search.effort import Effort

POOL_SIZE = 20_000

Found = Iterator[frozenset[int]]


class SetSearch:
    """Unless `listed` is false, new children may come from a list of the region's lattice."""

    def __init__(
        self, region: Region, targets: Sequence[int], effort: Effort, listed: bool = True
    ) -> None:
        self.region, self.targets, self.effort, self.listed = region, targets, effort, listed
        self.barred = region.barred
        self.pairs: dict[int, list[int]] = {}
        self.usable: set[int] = set()
        self.banned: set[int] = set()
        # On a simplex, every anchor of a target's face must become a child. Each has a flag bit.
        needed = {i for t in targets for i in region.face(t)} if region.is_simplex else set()
        self.flag = {region.anchors[i]: 1 << region.slack_shifts[i] + region.bits for i in needed}
        self.flags = sum(self.flag.values())
        # Adding lifts[k] to a point sets the flags of the anchors that k + 1 arcs can reach from
        # it, since an arc at most doubles a barycentric coordinate.
        self.lifts = [
            self.flags
            - sum(-(-region.heights[i] >> k + 1) << region.slack_shifts[i] for i in needed)
            for k in range(region.bits + 1)
        ]
        twins = any(not (a ^ b) & region.residue for a, b in combinations(self.flag, 2))
        self.anchors_per_parent = 2 if twins else 1

    def sets(self, spare: int, given: Sequence[int] = ()) -> Found:
        """Mediated sets of the anchors, the targets, the `given` points and `spare` more at most.

        Every such set contains one that is yielded. Odd targets are left out of what is yielded.
        """
        start = [*self.targets, *given]
        self.usable = {*self.region.anchors, *(p for p in start if not p & self.region.odd)}
        self.banned = set()
        return self._extend(start, self.flags, spare)

    def _extend(self, vertices: Sequence[int], unused: int, spare: int) -> Found:
        usable, flag = self.usable, self.flag
        self.effort.spend(1 + len(vertices) * len(usable) // 100)
        still_open = []
        for vertex in vertices:
            twice = 2 * vertex
            for child in usable:
                if twice - child in usable and child != vertex:
                    unused &= ~(flag.get(child, 0) | flag.get(twice - child, 0))
                    break
            else:
                if not spare:
                    return
                still_open.append(vertex)
        if not still_open:
            yield frozenset(usable)
            return
        if unused and self._too_far(still_open, unused, spare):
            return
        barred, banned = self.barred, self.banned
        options = [
            [w for u in usable if not (w := twice - u) & barred and w != u and w not in banned]
            for twice in [2 * vertex for vertex in still_open]
        ]
        if spare == 1:
            for last in set(options[0]).intersection(*options[1:]):
                if any(2 * last - child in usable for child in usable):
                    yield frozenset([*usable, last])
            return
        images, vertex = min(zip(options, still_open, strict=True), key=lambda o: len(o[0]))
        tried: list[int] = []
        for new in self._branches(vertex, images, spare):
            if banned.isdisjoint(new):
                usable.update(new)
                yield from self._extend([*new, *still_open], unused, spare - len(new))
                usable.difference_update(new)
                if len(new) == 1:
                    banned.update(new)
                    tried += new
        banned.difference_update(tried)

    def _too_far(self, still_open: list[int], unused: int, spare: int) -> bool:
        """Whether the anchors that are nobody's child yet cannot all become one."""
        count = len(still_open)
        if unused.bit_count() > 2 * (count + spare) - max(count, spare):
            return True
        near = far = 0
        short, long = self.lifts[0], self.lifts[min(spare, len(self.lifts) - 1)]
        for vertex in still_open:
            near |= vertex + short
            far |= vertex + long
        return bool(unused & ~far) or (unused & ~near).bit_count() > spare * self.anchors_per_parent

    def _branches(self, vertex: int, images: list[int], spare: int) -> Iterator[Sequence[int]]:
        """Sets of new points, of which any mediated set without a banned point holds one."""
        yield from ([image] for image in images)
        usable = self.usable
        if spare > 2 and self.listed and (pool := self.region.pool(POOL_SIZE)) is not None:
            if vertex not in self.pairs:
                self.effort.spend(len(pool) // 50)
                self.pairs[vertex] = [p for p in pool if p > vertex and 2 * vertex - p in pool]
            if len(self.pairs[vertex]) <= len(usable) ** (spare - 1):
                for child in self.pairs[vertex]:
                    if child not in usable and 2 * vertex - child not in usable:
                        yield child, 2 * vertex - child
                return
        old = list(usable)
        self.effort.spend(len(old) ** 2 // 50)
        residue = self.region.residue
        halves = {a + b >> 1 for a, b in combinations(old, 2) if not (a ^ b) & residue}
        yield from ([half] for half in halves if half not in usable)
        # With two points to spare, a cycle of both as children would have closed the vertex.
        if spare > 2:
            for size in range(2, spare + 1):
                yield from self._components(old, size)

    def _components(self, old: list[int], size: int) -> Iterator[Sequence[int]]:
        if size >= SPARE_BITS:
            raise OutOfTime("the graph is too large for the exact search")
        barred, usable, banned = self.barred, self.usable, self.banned
        seen: set[frozenset[int]] = set()
        for denominator, rows in components(size, self.effort):
            *head, tail = rows[0]
            ends = [(tail * point, point) for point in old]
            for exits in product(old, repeat=len(head)):
                self.effort.spend()
                base = sum(map(mul, head, exits))
                for end, point in ends:
                    first, rest = divmod(base + end, denominator)
                    if rest or first & barred or first in usable or first in banned:
                        continue
                    parts = [divmod(sum(map(mul, r, (*exits, point))), denominator) for r in rows]
                    new = frozenset(p for p, rest in parts if not (rest or p & barred))
                    if len(new) == size and new not in seen and usable.isdisjoint(new):
                        if len(seen) < 100_000:
                            seen.add(new)
                        yield tuple(new)
