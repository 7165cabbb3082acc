"""A small mediated graph, grown outward from the targets.

Each open vertex gets the cheapest children in sight: two old vertices, a short chain of reflections
that ends between old vertices, a binary construction, or a split into new ones. A vertex is given
up only when every pair of children holds one that was given up before. So this is the fixed point
of the maximal graph, evaluated lazily, and a target that is given up lies in no graph.
"""

import random
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from sonccert.algebra.rounding import primitive
from sonccert.deadline import OutOfTime
from sonccert.graphs.constructions.binary import merges
from sonccert.graphs.constructions.chains import Arcs, meeting, reflections
from sonccert.graphs.constructions.children import StepBox, axis_lengths, axis_split
from sonccert.graphs.geometry.region import Region
from sonccert.graphs.search.effort import Effort

MAX_SIGHT = 100_000
MAX_BINARY_ANCHORS = 6
BREADTH = 6
# On faces with more anchors, too few midpoints are lattice points for chains to meet.
MAX_MEETING_ANCHORS = 7
MAX_VERTICES = 200_000


def reached(arcs: Mapping[int, int], targets: Iterable[int]) -> Arcs:
    """The part of a graph that the targets reach."""
    kept: Arcs = {}
    pending = list(targets)
    for vertex in pending:
        if vertex in arcs and vertex not in kept:
            kept[vertex] = arcs[vertex]
            pending += arcs[vertex], 2 * vertex - arcs[vertex]
    return kept


class Grower:
    """`sight` is how many points a chain may try; `chance` varies the choices, if given."""

    def __init__(
        self, region: Region, effort: Effort, sight: int, chance: random.Random | None = None
    ) -> None:
        self.region, self.effort, self.sight, self.chance = region, effort, sight, chance
        self.arcs: Arcs = {}
        self.usable = dict.fromkeys(region.anchors)
        self.dead: set[int] = set()
        self.parents: defaultdict[int, set[int]] = defaultdict(set)
        self.open: list[int] = []
        self.misses = 0

    def grow(self, targets: list[int], start: Mapping[int, int] | None = None) -> Arcs:
        """A graph for those of the targets that have one, keeping the arcs of `start`."""
        anchors = set(self.region.anchors)
        for vertex, child in (start or {}).items():
            self._link(vertex, child)
        self.usable.update((t, None) for t in targets if not t & self.region.odd)
        self.open += reversed(targets)
        while self.open:
            vertex = self.open.pop()
            if vertex in self.arcs or vertex in anchors or vertex in self.dead:
                continue
            if len(self.parents) > MAX_VERTICES:
                raise OutOfTime(f"no mediated graph was found within {MAX_VERTICES:,} points")
            if not self.parents[vertex] and vertex not in targets:
                self.usable.pop(vertex, None)
            elif arcs := self._cheapest(vertex):
                for parent, child in arcs.items():
                    if parent not in self.arcs and parent not in anchors:
                        self._link(parent, child)
            else:
                self._give_up(vertex)
        return reached(self.arcs, targets)

    def _link(self, vertex: int, child: int) -> None:
        self.arcs[vertex] = child
        for point in (child, 2 * vertex - child):
            self.usable[point] = None
            self.parents[point].add(vertex)
            self.open.append(point)

    def _give_up(self, vertex: int) -> None:
        self.dead.add(vertex)
        self.usable.pop(vertex, None)
        for parent in sorted(self.parents[vertex]):
            del self.arcs[parent]
            self.parents[2 * parent - vertex].discard(parent)
            self.open.append(parent)

    def _cheapest(self, vertex: int) -> Arcs | None:
        if (
            self.dead
            and (pool := self._pool())
            and not (vertex & self.region.odd or vertex in pool)
        ):
            return None
        face = self.region.face(vertex)
        binary = self._edge(vertex, face) or self._small_face(vertex, face)
        old = self._old_points(vertex)
        # Each miss suggests a larger lattice, on which it pays to look further.
        room = min(self.sight << self.misses, MAX_SIGHT)
        limits = len(binary) - 1 if binary else MAX_SIGHT, self.sight, room
        chain, paths = reflections(vertex, old, self.dead, self.region.barred, limits, self.effort)
        if chain or binary:
            return chain or binary
        if (child := None if self._strays(face) else self._axis_split(vertex)) is None:
            child = self._reflection(vertex, self.region.anchors)
            if len(face) <= MAX_MEETING_ANCHORS:
                residue = self.region.residue
                if chain := meeting(paths, old, self.dead, residue, 4 * room, self.effort):
                    self.misses = max(0, self.misses - 1)
                    return chain
                self.misses += len(paths) >= room
                child = self._reflection(vertex, old) if child is None else child
            child = self._split(vertex) if child is None else child
        return None if child is None else {vertex: child}

    def _old_points(self, vertex: int) -> list[int]:
        """The possible children so far that are on the vertex's face: no others can serve it."""
        region = self.region
        fields = zip(region.slack_shifts, region.slacks(vertex), strict=True)
        off = sum((1 << region.bits) - 1 << shift for shift, slack in fields if not slack)
        old = [point for point in self.usable if not point & off]
        if self.chance:
            self.chance.shuffle(old)
        return old

    def _edge(self, vertex: int, face: tuple[int, ...]) -> Arcs | None:
        """The binary construction, for a vertex on an edge of the hull."""
        region = self.region
        if len(face) > 2 and (region.is_simplex or len(region.chart(face).basis) > 1):
            return None
        # Packing is affine, so on a line the packed integers serve as the coordinate.
        ends = [region.anchors[i] for i in face]
        low, high = max(a for a in ends if a < vertex), min(a for a in ends if a > vertex)
        arcs = {}
        if vertex & region.odd:
            arcs[vertex] = end = low if vertex - low < high - vertex else high
            vertex = 2 * vertex - end
        if low < vertex < high:
            arcs |= self._binary(vertex, [low, high], [high - vertex, vertex - low], 1)
        return arcs

    def _binary(self, vertex: int, ends: list[int], weights: Sequence[int], breadth: int) -> Arcs:
        """The binary construction, if it can be kept on the lattice; else nothing."""

        def join(a: int, b: int) -> int | None:
            return None if a == b or (a ^ b) & self.region.residue else a + b >> 1

        made = merges(weights, [*ends, vertex], join, breadth, self.effort)
        return {new: child for new, child, _ in made or ()}

    def _small_face(self, vertex: int, face: tuple[int, ...]) -> Arcs:
        """Where the lattice is as rich as along axes, a few anchors can share one construction."""
        region = self.region
        if len(face) > MAX_BINARY_ANCHORS or vertex & region.odd or self._lengths is None:
            return {}
        slacks = region.slacks(vertex)
        weights = primitive(Fraction(slacks[i], region.heights[i]) for i in face)
        return self._binary(vertex, [region.anchors[i] for i in face], weights, BREADTH)

    @cached_property
    def _lengths(self) -> list[int] | None:
        return axis_lengths(self.region)

    def _pool(self) -> set[int] | None:
        # Once many vertices have been given up, it is cheaper to list the lattice after all.
        return self.region.pool(200_000 if len(self.dead) > 40 else 2_000)

    def _alive(self, vertex: int, child: int) -> bool:
        return child not in self.dead and 2 * vertex - child not in self.dead

    def _strays(self, face: tuple[int, ...]) -> bool:
        """Whether to pass over the split along the axes, for variety."""
        return bool(self.chance and len(face) <= MAX_MEETING_ANCHORS and self.chance.random() < 0.3)

    def _axis_split(self, vertex: int) -> int | None:
        if self._lengths is None:
            return None
        child = axis_split(self.region, self._lengths, vertex)
        return child if child is not None and self._alive(vertex, child) else None

    def _best(self, vertex: int, children: Iterable[int]) -> int | None:
        """The child of the pair that lies on the smallest faces and nearest the anchors."""
        heights = self.region.heights

        def merit(child: int) -> float:
            total = self.chance.random() / 3 if self.chance else 0.0
            for point in (child, 2 * vertex - child):
                shares = [s / h for s, h in zip(self.region.slacks(point), heights, strict=True)]
                total += shares.count(0) + sum([share * share for share in shares])
            return total

        options = [child for child in children if self._alive(vertex, child)]
        self.effort.spend(2 * len(options))
        return max(options, key=merit, default=None)

    def _reflection(self, vertex: int, mirrors: Iterable[int]) -> int | None:
        pool, barred = self._pool(), self.region.barred
        images = (2 * vertex - old for old in mirrors if old != vertex)
        inside = [p for p in images if not p & barred and (pool is None or p in pool)]
        return self._best(vertex, inside)

    def _split(self, vertex: int) -> int | None:
        if (pool := self._pool()) is not None:
            self.effort.spend(len(pool) // 30)
            children = sorted(p for p in pool if p > vertex and 2 * vertex - p in pool)
            return self._best(vertex, children[:: 1 + len(children) // 200])
        box = StepBox(self.region, vertex, self.effort)
        for step, slacks in box.steps():
            if self._alive(vertex, vertex + step):
                return self._best(vertex, [vertex + box.stretched(step, slacks), vertex + step])
        return None
