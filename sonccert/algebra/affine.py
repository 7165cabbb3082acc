"""The solutions of linear equations, exactly."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from sonccert.algebra.linear import null_space

# An affine function: the coefficient of each coordinate, and last the constant.
Form = Sequence[Fraction]


@dataclass(frozen=True)
class AffineSpace:
    """The points with so many coordinates at which each of the `equations` is 0.

    >>> line = AffineSpace(2).where([(Fraction(1), Fraction(1), Fraction(-3))])
    >>> [list(map(int, vector)) for vector in line.basis]
    [[-1, 1, 0], [3, 0, 1]]
    """

    size: int
    equations: tuple[Form, ...] = ()

    def where(self, equations: Iterable[Form]) -> "AffineSpace":
        return AffineSpace(self.size, (*self.equations, *equations))

    @cached_property
    def basis(self) -> list[list[Fraction]]:
        """Directions, each with a last entry 0, and then a point, with a last entry 1.

        Each direction has a coordinate of its own, which is 1 in it and 0 in the other vectors.
        """
        return null_space(self.equations or [[0] * (self.size + 1)], self.size + 1)

    @property
    def is_empty(self) -> bool:
        return not self.basis or not self.basis[-1][-1]

    @cached_property
    def entries(self) -> list[list[tuple[int, Fraction]]]:
        """Each vector of the basis, as the places and values of its entries that are not 0."""
        return [[(i, x) for i, x in enumerate(vector) if x] for vector in self.basis]

    @property
    def free(self) -> list[int]:
        """For each vector of the basis, the coordinate that is its own."""
        return [vector[-1][0] for vector in self.entries]

    def restricted(self, form: Form) -> list[Fraction]:
        """The form on each vector of the basis. All are 0 if it is 0 on the whole space."""
        return [sum((form[i] * x for i, x in vector), Fraction(0)) for vector in self.entries]

    def point(self, amounts: Sequence[Fraction]) -> list[Fraction]:
        """The coordinates of the space's point plus so much of each direction."""
        point = self.basis[-1][:-1]
        for amount, direction in zip(amounts, self.entries[:-1], strict=True):
            for i, x in direction:
                point[i] += amount * x
        return point
