"""A request for a minimal graph, moved to integer coordinates on the face that matters."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from operator import mul, sub

from flint import fmpq_mat, fmpz_mat

from sonccert.algebra.numerals import exact
from sonccert.deadline import Deadline, OutOfTime
from sonccert.graphs.geometry.points import (
    LatticePoint,
    Point,
    common_denominator,
    point_text,
    scaled,
)
from sonccert.graphs.geometry.polytope import equations, integer_rows
from sonccert.graphs.geometry.region import Region
from sonccert.graphs.graph import Children, NoGraphError
from sonccert.graphs.search.lower_bounds import fewest_parents, lattice_index

# A Hermite form cannot be interrupted, and takes seconds in more dimensions than this.
MAX_HERMITE_SIZE = 100


def refusal(reasons: Mapping[str, Sequence[Point]]) -> NoGraphError:
    """The error that names each target at fault, with its reason."""
    parts = [f"{', '.join(map(point_text, at))} ({why})" for why, at in reasons.items() if at]
    targets = [target for at in reasons.values() for target in at]
    noun = "targets" if len(targets) > 1 else "target"
    return NoGraphError(f"no mediated graph contains the {noun} {' or '.join(parts)}", targets)


@dataclass(frozen=True)
class Grid:
    """A lattice to work on: the region, the targets in it, and the way back to the problem."""

    region: Region
    targets: list[int]
    locate: Callable[[LatticePoint], Point]

    def point(self, packed: int) -> Point:
        return self.locate(self.region.unpack(packed))

    def children(self, arcs: Mapping[int, int]) -> Children:
        """From each vertex's one child in packed form."""
        points = {p: self.point(p) for p in (*arcs, *self.region.anchors)}
        return {points[v]: (points[u], points[2 * v - u]) for v, u in arcs.items()}


class GraphProblem:
    """Targets are `outside` the hull, anchors already, or `wanted`.

    A graph stays on the smallest faces that hold its targets. `corners` are the anchors there.
    """

    def __init__(
        self,
        anchors: tuple[Point, ...],
        targets: tuple[Point, ...],
        domain: str,
        deadline: Deadline,
    ) -> None:
        self.anchors, self.targets, self.domain, self.deadline = anchors, targets, domain, deadline
        self._scale = common_denominator([*anchors, *targets])
        step = 2 if domain == "even" else 1
        whole = Region(scaled(anchors, self._scale), step, deadline)
        flat = len(anchors) <= len(anchors[0]) or not whole.is_simplex
        level = equations(whole.corners) if flat else []
        self.outside: list[Point] = []
        self.wanted: list[Point] = []
        self._goals: list[LatticePoint] = []
        for target, goal in zip(targets, scaled(targets, self._scale), strict=True):
            if any(face.slack(goal) < 0 for face in whole.facets) or any(
                sum(map(mul, row, (1, *goal))) for row in level
            ):
                self.outside.append(target)
            elif target not in anchors:
                self.wanted.append(target)
                self._goals.append(goal)
        used = sorted({i for goal in self._goals for i in whole.face(whole.pack(goal))})
        self.corners = [anchors[i] for i in used]
        if 0 < len(used) < len(anchors):
            whole = Region([whole.corners[i] for i in used], step, deadline)
        self.region = whole
        self._grids: dict[int, Grid] = {}

    @cached_property
    def index(self) -> int:
        """A divisor of the `lattice_index`, and nearly always equal to it."""
        count = len(self._goals)
        if self.region.is_simplex and (count == 1 or len(self.corners) > MAX_HERMITE_SIZE):
            return common_denominator(tuple(self.simplex_around(i).values()) for i in range(count))
        return lattice_index(self.region.corners, self._goals)

    @cached_property
    def bound(self) -> int:
        """The fewest vertices besides the anchors that a graph could have."""
        if not self.wanted:
            return 0
        needed = len(self.corners) if self.region.is_simplex else 2
        return fewest_parents(self.index, needed, len(self.wanted))

    @cached_property
    def given(self) -> Grid:
        """The lattice that the points were given in: that of the domain, unless it is real."""
        packed = [self.region.pack(goal) for goal in self._goals]
        return Grid(self.region, packed, lambda point: _divided(point, self._scale))

    @cached_property
    def _generated(self) -> tuple[list[LatticePoint], list[LatticePoint]]:
        """A basis of the lattice that corners and targets generate, and their coordinates."""
        points = [*self.region.corners, *self._goals]
        if min(len(self.corners), len(points[0])) > MAX_HERMITE_SIZE:
            raise OutOfTime("there are too many dimensions to search the real domain")
        offsets = fmpz_mat([tuple(map(sub, point, points[0])) for point in points])
        basis = fmpz_mat([row for row in offsets.hnf().tolist() if any(row)]).lll()
        local = fmpq_mat(basis * basis.transpose()).solve(fmpq_mat(basis * offsets.transpose()))
        return integer_rows(basis), integer_rows(local.numer_denom()[0].transpose())

    def refined(self, times: int) -> Grid:
        """The lattice that corners and targets generate, `times` finer, for the real domain."""
        if times not in self._grids:
            basis, local = self._generated
            points = scaled(local, times)
            region = Region(points[: len(self.corners)], 1, self.deadline)
            columns = list(zip(self.region.corners[0], *basis, strict=True))

            def locate(point: LatticePoint) -> Point:
                sums = [sum(map(mul, column, (times, *point))) for column in columns]
                return _divided(sums, times * self._scale)

            packed = [region.pack(point) for point in points[len(self.corners) :]]
            self._grids[times] = Grid(region, packed, locate)
        return self._grids[times]

    def simplex_around(self, number: int) -> dict[Point, Fraction]:
        """Weights on affinely independent corners for a wanted target (Carathéodory).

        The point is pushed away from a corner of its face until it meets a smaller face.
        """
        region = self.region
        rest = [Fraction(slack) for slack in region.slacks(self.given.targets[number])]
        if region.is_simplex:
            shares = zip(self.corners, rest, region.heights, strict=True)
            return {corner: slack / height for corner, slack, height in shares if slack}
        weights = {}
        for corner, packed in zip(self.corners, region.anchors, strict=True):
            pairs = [(r, s) for r, s in zip(rest, region.slacks(packed), strict=True)]
            if weight := min(r / s for r, s in pairs if s):
                weights[corner] = weight
                rest = [r - weight * s for r, s in pairs]
        return weights


def _divided(point: Iterable[int], scale: int) -> Point:
    return tuple(point) if scale == 1 else tuple(exact(Fraction(x, scale)) for x in point)
