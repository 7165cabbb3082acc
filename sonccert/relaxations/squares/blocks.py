"""The shape of a certificate: which constraints have multipliers, and in which monomials."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from sonccert.algebra.signomials import Monomial, times
from sonccert.relaxations.program import Constraint
from sonccert.solvers.semidefinite import Unknowns, expected_seconds


@dataclass(frozen=True, eq=False)
class Block:
    """The constraint times a sum of squares of polynomials in the basis."""

    constraint: Constraint
    basis: tuple[Monomial, ...]

    def pairs(self) -> Iterator[tuple[int, int, Monomial]]:
        """In the order of the solver's unknowns."""
        for j, right in enumerate(self.basis):
            for i in range(j + 1):
                yield i, j, times(self.basis[i], right)


@dataclass(frozen=True)
class Layout:
    """The blocks, and the `multiples` of equations. `size` counts the monomials in the identity."""

    blocks: Sequence[Block]
    multiples: Sequence[tuple[Constraint, Monomial]]
    size: int

    @cached_property
    def seconds(self) -> float:
        orders = [len(block.basis) for block in self.blocks]
        entries = sum(len(b.basis) ** 2 * (4 + len(b.constraint.terms)) for b in self.blocks)
        unknowns = Unknowns(len(self.multiples), 0, orders)
        return expected_seconds(unknowns, self.size) + 5e-6 * entries

    @property
    def largest(self) -> int:
        return max(len(block.basis) for block in self.blocks)

    @property
    def key(self) -> object:
        return self.size, len(self.multiples), sorted(len(block.basis) for block in self.blocks)
