"""Several identities that share unknown coefficients, as one semidefinite program.

Zeros of the claims force equations on the unknowns, and make every Gram matrix singular. Facial
reduction finds both. On the face that is left a point has room to be rounded.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import sparse

from sonccert.algebra.affine import AffineSpace, Form
from sonccert.algebra.rounding import log
from sonccert.algebra.signomials import UNIT
from sonccert.deadline import Deadline
from sonccert.solvers.arrays import Floats
from sonccert.solvers.semidefinite import GramSolution, SemidefiniteProgram, packed
from sonccert.sos.program.assembly import Block, ExactSum
from sonccert.sos.program.rounding import by_definite_factor
from sonccert.sos.program.sections import Membership, Section

# Of the least eigenvalue, where their mean is 1: clearly positive, and perhaps positive.
_DEFINITE, _BARELY = 1e-6, 1e-11
_REDUCTIONS = 25
_ACCURACY = 1e-11


@dataclass(frozen=True)
class JointPoint:
    """So much of each vector of the space's basis, in `units`; and a point for each section.

    All of it counts only in proportion to the last amount. No eigenvalue is below `margin`.
    """

    amounts: Floats
    sections: list[GramSolution]
    margin: float = 0.0


@dataclass(frozen=True)
class ExactPoint:
    """The unknowns' values, and the exact solution of each identity."""

    values: list[Fraction]
    sums: list[ExactSum]


class JointProgram:
    """The solver counts the vectors of the basis in `units`, and each identity in its `scales`."""

    def __init__(
        self,
        space: AffineSpace,
        sections: Sequence[Section],
        deadline: Deadline,
        is_presolved: bool = True,
    ) -> None:
        self.space, self.sections, self.deadline = space, sections, deadline
        self.rows = [s.rows if is_presolved else np.arange(s.program.count) for s in sections]
        self.units, self.scales = _balanced(sections, len(space.basis))
        self.factors: list[Floats] = []
        for section, scale in zip(sections, self.scales, strict=True):
            pairs = zip(section.columns, section.sizes, strict=True)
            self.factors.append(np.array([float(self.units[j] * x / scale) for j, x in pairs]))

    def _of_unknowns(self, k: int) -> sparse.csr_array:
        """What the amounts add to the equations of a section."""
        section = self.sections[k]
        entries = section.of_unknowns.tocoo()
        columns = np.array(section.columns, np.intp)[entries.col]
        values = entries.data * self.factors[k][entries.col]
        shape = section.program.count, len(self.units)
        return sparse.csr_array((values, (entries.row, columns)), shape)

    def matrices(self) -> tuple[sparse.csc_array, sparse.csc_array, sparse.csc_array]:
        """The independent equations: the columns of the amounts, the multiples and the blocks."""
        unknowns = sparse.vstack([self._of_unknowns(k)[rows] for k, rows in enumerate(self.rows)])
        rest = sparse.block_diag(
            [s.of_rest[rows] for s, rows in zip(self.sections, self.rows, strict=True)], "csc"
        )
        is_multiple = np.concatenate(
            [np.arange(s.of_rest.shape[1]) < len(s.membership.multiples) for s in self.sections]
        )
        return sparse.csc_array(unknowns), rest[:, is_multiple], rest[:, ~is_multiple]

    @property
    def orders(self) -> list[int]:
        return [order for section in self.sections for order in section.orders]

    def _split(
        self, multiples: Floats, matrices: list[Floats], functional: Floats
    ) -> list[GramSolution]:
        points = []
        for section, rows in zip(self.sections, self.rows, strict=True):
            own, multiples = np.split(multiples, [len(section.membership.multiples)])
            blocks, matrices = matrices[: len(section.orders)], matrices[len(section.orders) :]
            moments = np.zeros(section.program.count)
            moments[rows], functional = np.split(functional, [len(rows)])
            points.append(GramSolution(own, blocks, moments))
        return points

    def most_definite(self) -> JointPoint | None:
        """The last amount counts as one more eigenvalue, and the mean of them all is 1."""
        unknowns, multiples, blocks = self.matrices()
        orders, count = [*self.orders, 1], len(self.units) - 1
        blocks = sparse.hstack([blocks, unknowns[:, count:]], "csc")
        identity = packed([], map(np.eye, orders))
        free = sparse.hstack([(blocks @ identity)[:, None], unknowns[:, :count], multiples])
        gain = np.eye(1, free.shape[1])[0]
        mean = np.append(gain, identity / sum(orders))
        matrix = sparse.vstack([sparse.hstack([free, blocks]), mean[None]])
        right = np.append(np.zeros(free.shape[0]), 1)
        found = SemidefiniteProgram(gain, matrix, right, orders, _ACCURACY).solve(self.deadline)
        if found is None:
            return None
        margin = float(found.numbers[0])
        *matrices, last = (m + margin * np.eye(len(m)) for m in found.matrices)
        amounts = np.append(found.numbers[1 : 1 + count], last)
        points = self._split(found.numbers[1 + count :], matrices, found.functional)
        return JointPoint(amounts, points, margin)

    def cost(self, objective: Form) -> Floats:
        """The objective's slope for each amount but the last, over the greatest."""
        slopes = self.space.restricted(objective)[:-1]
        cost = np.array([float(x * unit) for x, unit in zip(slopes, self.units, strict=False)])
        return np.asarray(cost / (np.abs(cost).max(initial=0) or 1))

    def lowest(self, objective: Form) -> JointPoint | None:
        """None also if the objective seems to have no bound."""
        unknowns, multiples, blocks = self.matrices()
        count = len(self.units) - 1
        matrix = sparse.hstack([unknowns[:, :count], multiples, blocks])
        gain = np.append(-self.cost(objective), np.zeros(multiples.shape[1]))
        right = -unknowns[:, count:].toarray().ravel()
        program = SemidefiniteProgram(gain, matrix, right, self.orders, _ACCURACY)
        if (found := program.solve(self.deadline)) is None:
            return None
        points = self._split(found.numbers[count:], found.matrices, found.functional)
        return JointPoint(np.append(found.numbers[:count], 1), points)

    def _amounts(self, point: JointPoint) -> list[Fraction]:
        """So much of each direction of the space."""
        ratios = (point.amounts[:-1] / point.amounts[-1]).tolist()
        return [Fraction(x) * unit for x, unit in zip(ratios, self.units, strict=False)]

    def values(self, point: JointPoint) -> list[Fraction]:
        return self.space.point(self._amounts(point))

    def with_ceiling(self, objective: Form, ceiling: Fraction) -> "JointProgram":
        """With one more section, which says that the objective is at most so much."""
        slack = [-x for x in objective[:-1]] + [ceiling - objective[-1]]
        bounded = Membership([{(): x} if x else {} for x in slack], [Block(UNIT)])
        sections = [*self.sections, Section(bounded, self.space, self.deadline)]
        return JointProgram(self.space, sections, self.deadline)

    def rounded(self, point: JointPoint) -> ExactPoint | None:
        """The shortest decimals near a definite point, for which all identities can be met."""
        weight = float(point.amounts[-1])
        for amounts in self._decimals(point):
            self.deadline.check()
            floats = weight * (np.array(amounts) / self.units).astype(float)
            moved = []
            for k, section in enumerate(self.sections):
                numbers = self.factors[k] * floats[section.columns]
                moved.append(section.projected(numbers, point.sections[k]))
                if any(np.linalg.eigvalsh(m)[0] < point.margin / 10 for m in moved[-1].matrices):
                    break
            else:
                if (sums := self._sums(amounts, moved, weight)) is not None:
                    return ExactPoint(self.space.point(amounts[:-1]), sums)
        return None

    def _sums(
        self, amounts: list[Fraction], points: list[GramSolution], weight: float
    ) -> list[ExactSum] | None:
        sums, stretch = [], Fraction(10) ** round(-math.log10(weight))
        factor = 1 / (weight * float(stretch))
        for section, own, scale in zip(self.sections, points, self.scales, strict=True):
            fixed = [amounts[j] for j in section.columns]
            matrices, numbers = [factor * m for m in own.matrices], (factor * own.numbers).tolist()
            exact = by_definite_factor(
                section.elimination, matrices, scale * stretch, fixed, numbers
            )
            if exact is None:
                return None
            sums.append(exact)
        return sums

    def _decimals(self, point: JointPoint) -> Iterator[list[Fraction]]:
        """The amounts with ever more digits, down to a hundredth of the margin."""
        weight = float(point.amounts[-1])
        amounts = self._amounts(point)
        tens = [round(log(unit) / math.log(10) - math.log10(weight)) for unit in self.units[:-1]]
        for digits in range(4 - math.floor(math.log10(point.margin))):
            steps = (Fraction(10) ** (k - digits) for k in tens)
            short = (round(x / step) * step for x, step in zip(amounts, steps, strict=True))
            yield [*short, Fraction(1)]


def _balanced(sections: Sequence[Section], count: int) -> tuple[list[Fraction], list[Fraction]]:
    """Powers of two, with which the columns of all sections have about the size 1."""
    logs, present = np.zeros((len(sections), count)), np.zeros((len(sections), count))
    for k, section in enumerate(sections):
        logs[k, section.columns] = [log(size) / math.log(2) for size in section.sizes]
        present[k, section.columns] = 1
    units = np.zeros(count)
    for _ in range(20):
        scales = (present * (logs + units)).sum(axis=1) / present.sum(axis=1).clip(1)
        units = (present * (scales[:, None] - logs)).sum(axis=0) / present.sum(axis=0).clip(1)
    units = np.rint(units - units[-1])
    scales = np.where(present, logs + units, -np.inf).max(axis=1)
    return _powers_of_two(units), _powers_of_two(np.where(np.isfinite(scales), scales, 0))


def _powers_of_two(exponents: Floats) -> list[Fraction]:
    return [Fraction(2) ** round(k) for k in exponents.tolist()]


def presolved(
    memberships: Sequence[Membership], space: AffineSpace, deadline: Deadline
) -> JointProgram | None:
    """With the equations that are forced exactly. None if those contradict each other."""
    while not space.is_empty:
        sections = [Section(membership, space, deadline) for membership in memberships]
        if not (forced := [form for section in sections for form in section.forced]):
            return JointProgram(space, sections, deadline)
        memberships, space = [section.membership for section in sections], space.where(forced)
    return None


def interior(
    memberships: Sequence[Membership], space: AffineSpace, deadline: Deadline
) -> tuple[JointProgram, JointPoint] | None:
    """The program on its least face, and a definite point. None if it seems to have no solution."""
    for _ in range(_REDUCTIONS):
        program = presolved(memberships, space, deadline)
        if program is None or (point := program.most_definite()) is None:
            return None
        if point.margin > _DEFINITE:
            return program, point
        if point.margin < -_DEFINITE:
            return None
        for by_kernels in (False, True):
            pairs = list(zip(program.sections, point.sections, strict=True))
            smaller = [section.smaller(own, by_kernels) for section, own in pairs]
            if any(smaller):
                break
        else:
            return (program, point) if point.margin > _BARELY else None
        memberships = [new or old.membership for new, (old, _) in zip(smaller, pairs, strict=True)]
        space = program.space
    return None
