"""A request for a minimal graph, moved to integer coordinates on the face that matters."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from operator import add, mul, sub

from flint import fmpq_mat, fmpz_mat

from sonccert.algebra.linear import barycentric
from sonccert.algebra.numerals import exact
from sonccert.deadline import Deadline, OutOfTime
from sonccert.graphs.geometry.lattice import chart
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

    def holds(self, points: Iterable[Point]) -> bool:
        """Whether all these integer points of the problem are possible children here."""
        first = self.region.corners[0]
        step, axes = self.region.step, range(len(first))
        units = [tuple(x + step * (i == j) for j, x in enumerate(first)) for i in axes]
        frame = scaled(self.locate(point) for point in (first, *units))
        coordinates = (barycentric(frame, point) for point in scaled(points))
        return all(row and common_denominator([tuple(row)]) == 1 for row in coordinates)

    def pairs_within(self, members: frozenset[int]) -> dict[int, list[int]]:
        """For each vertex of a mediated set, the lesser child of each pair that it may have."""
        vertices = members.union(self.targets).difference(self.region.anchors)
        return {v: sorted(u for u in members if u < v and 2 * v - u in members) for v in vertices}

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
    def base(self) -> list[LatticePoint]:
        """A basis of the least lattice that holds the children of every graph.

        The corners and the targets generate it. Of an odd target it holds only the double.
        """
        corners, step = self.region.corners, self.region.step
        if min(len(corners), len(corners[0])) > MAX_HERMITE_SIZE:
            raise OutOfTime("there are too many dimensions for the exact search")
        offsets = [
            [2 * x for x in offset] if any(x % step for x in offset) else offset
            for offset in self._offsets
        ]
        return integer_rows(fmpz_mat([r for r in fmpz_mat(offsets).hnf().tolist() if any(r)]).lll())

    @property
    def dimension(self) -> int:
        return len(self.base)

    @cached_property
    def base_index(self) -> int:
        """How many times finer the `base` is than the corners' own lattice."""
        if self.region.step == 1:
            return self.index
        corners = self.region.corners
        return lattice_index(corners, [tuple(map(add, corners[0], row)) for row in self.base])

    @property
    def _offsets(self) -> list[list[int]]:
        corners = self.region.corners
        return [list(map(sub, point, corners[0])) for point in (*corners, *self._goals)]

    @cached_property
    def _in_base(self) -> fmpz_mat:
        """Columns with the coordinates of the corners and then the targets, times the step."""
        basis, offsets = fmpz_mat(self.base), fmpz_mat(self._offsets) * self.region.step
        local = fmpq_mat(basis * basis.transpose()).solve(fmpq_mat(basis * offsets.transpose()))
        return local.numer_denom()[0]

    def grid(self, forms: fmpz_mat) -> Grid:
        """The lattice of children whose coordinates are these forms in those of the `base`."""
        count, step = len(self.corners), self.region.step
        points = integer_rows((forms * self._in_base).transpose())
        region = Region(points[:count], step, self.deadline)
        basis = fmpq_mat(self.base).transpose()
        back, denominator = (basis * fmpq_mat(forms).inv() / step).numer_denom()
        rows, divisor = integer_rows(back), int(denominator)

        def locate(point: LatticePoint) -> Point:
            starts = zip(self.region.corners[0], rows, strict=True)
            sums = [divisor * start + sum(map(mul, row, point)) for start, row in starts]
            return _divided(sums, divisor * self._scale)

        return Grid(region, [region.pack(point) for point in points[count:]], locate)

    def rounded(self, forms: fmpz_mat) -> Grid:
        """The same lattice as `grid`, in coordinates that make the hull round."""
        corners = integer_rows((forms * self._in_base).transpose())[: len(self.corners)]
        basis = fmpq_mat(chart(corners).basis).transpose()
        return self.grid(basis.solve(fmpq_mat(forms)).numer_denom()[0])

    def refined(self, times: int) -> Grid:
        """The `base`, `times` finer in every direction."""
        if times not in self._grids:
            size = range(self.dimension)
            self._grids[times] = self.grid(
                fmpz_mat([[times * (i == j) for j in size] for i in size])
            )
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
