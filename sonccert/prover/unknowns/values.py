"""Solutions from the relaxations, level by level."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from sonccert.algebra.affine import Form
from sonccert.deadline import Deadline, report
from sonccert.evidence.minima.evidence import magnitude
from sonccert.evidence.unknowns.evidence import Solution
from sonccert.evidence.unknowns.family import Family
from sonccert.kernel.radicals import Number
from sonccert.kernel.rules import Proof
from sonccert.points.recognition import simple_fraction
from sonccert.prover.unknowns.cases import Cut, cut
from sonccert.prover.unknowns.proofs import own_proofs, solution_with
from sonccert.relaxations.unknowns.pieces import Piece
from sonccert.relaxations.unknowns.shapes import Level
from sonccert.relaxations.unknowns.solve import Relaxation, relaxed, shapes_at, value_of
from sonccert.sos.program.joint import ExactPoint

# A relaxation is solved several times: for its face, its optimum, and a point near that.
_SOLVES = 5


class Relaxations:
    """`optimum` has the best values that a relaxation has suggested, with no proof."""

    def __init__(self, family: Family, objective: Form, tolerance: Fraction) -> None:
        self.family, self.objective, self.tolerance = family, objective, tolerance
        self.known: dict[int, tuple[Proof, ...]] = {}
        self.optimum: list[Fraction] | None = None
        self.seems_unbounded = self.has_equations = False
        self._cuts: list[Cut] | None = None
        self._tried: list[object] = []

    def cuts(self, deadline: Deadline) -> list[Cut]:
        """Of the clauses whose claims are not `known` to hold whatever the values are."""
        if self._cuts is None:
            clauses = (clause for clause in self.family.clauses if clause.source not in self.known)
            self._cuts = [cut(self.family, clause, deadline) for clause in clauses]
        return self._cuts

    def pieces(self, deadline: Deadline) -> list[Piece]:
        return [piece for cut in self.cuts(deadline) for piece in cut.pieces]

    @property
    def is_sparse(self) -> bool:
        """Whether some piece has few of the monomials that its degree allows."""
        pieces = (piece for cut in self._cuts or () for piece in cut.pieces)
        return any(piece.is_sparse for piece in pieces)

    def solutions(
        self, level: Level, seconds: float, to_beat: Fraction | None, deadline: Deadline
    ) -> Iterator[Solution]:
        """Ever better ones, if the level is new and one solve takes at most so many seconds."""
        shapes = shapes_at(
            self.pieces(deadline), level, min(seconds, deadline.remaining / _SOLVES), deadline
        )
        if not shapes:
            return
        if (
            key := (level.circuits, [(s.layout.key, s.multiplier.terms) for s in shapes])
        ) in self._tried:
            return
        self._tried.append(key)
        report("solving for the unknowns with " + ("circuits" if level.circuits else "squares"))
        if (relaxation := relaxed(shapes, level, self.objective, deadline)) is None:
            return
        self.has_equations |= bool(relaxation.program.space.equations)
        optimum = relaxation.optimum(self.objective) if self.family.sense else None
        if optimum is None:
            self.seems_unbounded = self.family.sense is not None
            if to_beat is None:
                yield from self._proved(relaxation, relaxation.any_point(), deadline)
            return
        least = value_of(self.objective, optimum)
        if self.optimum is None or least < value_of(self.objective, self.optimum):
            self.optimum = optimum
        if to_beat is None or least < to_beat - self.tolerance * magnitude(least) / 50:
            yield from self._near_optimum(relaxation, optimum, to_beat, deadline)

    def _near_optimum(
        self,
        relaxation: Relaxation,
        optimum: list[Fraction],
        to_beat: Fraction | None,
        deadline: Deadline,
    ) -> Iterator[Solution]:
        """At the optimum if that is a simple fraction; else as near as there is room to round."""
        least = value_of(self.objective, optimum)
        simple = simple_fraction(least, 1e-7)
        if simple is not None:
            point = relaxation.point_at(self.objective, simple)
            for solution in self._proved(relaxation, point, deadline):
                yield solution
                return
        for share in (Fraction(1, 100), Fraction(1, 8), Fraction(3, 4), 10, 1000):
            ceiling = least + share * self.tolerance * magnitude(least)
            if to_beat is not None and ceiling >= to_beat:
                return
            for solution in self._proved(
                relaxation, relaxation.point_below(self.objective, ceiling), deadline
            ):
                yield solution
                return
        if to_beat is None:
            yield from self._proved(relaxation, relaxation.any_point(), deadline)

    def _proved(
        self, relaxation: Relaxation, point: ExactPoint | None, deadline: Deadline
    ) -> Iterator[Solution]:
        if point is not None:
            report("proving the claims with the values put in")
            proofs = own_proofs(self.family, self.cuts(deadline), relaxation.shapes, point)
            yield from self.with_values(point.values, deadline, proofs)

    def with_values(
        self,
        values: Sequence[Number],
        deadline: Deadline,
        proofs: dict[int, tuple[Proof, ...]] | None = None,
    ) -> Iterator[Solution]:
        if solution := solution_with(self.family, values, self.known | (proofs or {}), deadline):
            yield solution
