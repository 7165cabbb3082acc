"""The pieces at one level of relaxation: a point inside, the optimum, and exact points near it."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from sonccert.algebra.affine import AffineSpace, Form
from sonccert.deadline import Deadline
from sonccert.relaxations.unknowns.circuits import with_circuits
from sonccert.relaxations.unknowns.pieces import Piece, frames
from sonccert.relaxations.unknowns.shapes import Level, Shape, shape_at
from sonccert.sos.program.joint import ExactPoint, JointPoint, JointProgram, interior

# In the solver's units, an optimum past this is taken for the sign that there is none.
_FAR = 1e9


def shapes_at(
    pieces: Sequence[Piece], level: Level, seconds: float, deadline: Deadline
) -> list[Shape] | None:
    """None if one solution of their program would take longer than that."""
    shapes = []
    for piece, frame in zip(pieces, frames(pieces, may_shift=not level.circuits), strict=True):
        if (shape := shape_at(piece, frame, level, seconds, deadline)) is None:
            return None
        shapes.append(shape)
    return shapes


@dataclass(frozen=True)
class Relaxation:
    """The shapes' program on its least face, and a definite point of it."""

    shapes: Sequence[Shape]
    program: JointProgram
    inside: JointPoint

    def optimum(self, objective: Form) -> list[Fraction] | None:
        """The solver's unknowns where the objective is least. None if it has no bound."""
        if not any(self.program.space.restricted(objective)[:-1]):
            return self.program.values(self.inside)
        point = self.program.lowest(objective)
        if point is None or abs(point.amounts).max() > _FAR:
            return None
        return self.program.values(point)

    def any_point(self) -> ExactPoint | None:
        return self.program.rounded(self.inside)

    def point_below(self, objective: Form, ceiling: Fraction) -> ExactPoint | None:
        program = self.program.with_ceiling(objective, ceiling)
        if (point := program.most_definite()) is None or point.margin <= 0:
            return None
        exact = program.rounded(point)
        return exact and ExactPoint(exact.values, exact.sums[:-1])

    def point_at(self, objective: Form, value: Fraction) -> ExactPoint | None:
        """At the optimum itself there is no room, so the face must shrink once more."""
        space = self.program.space.where([[*objective[:-1], objective[-1] - value]])
        memberships = [section.membership for section in self.program.sections]
        found = interior(memberships, space, self.program.deadline)
        return found and found[0].rounded(found[1])


def relaxed(
    shapes: Sequence[Shape], level: Level, objective: Form, deadline: Deadline
) -> Relaxation | None:
    """None if it seems to have no solution. Circuits are chosen to suit the objective."""
    space = AffineSpace(len(objective) - 1)
    if level.circuits:
        if (mixed := with_circuits(shapes, space, objective, deadline)) is None:
            return None
        shapes = mixed.shapes
    found = interior([shape.membership for shape in shapes], space, deadline)
    return found and Relaxation(shapes, *found)


def value_of(form: Form, values: Sequence[Fraction]) -> Fraction:
    return sum((a * x for a, x in zip(form, values, strict=False)), form[-1])
