"""The linear program of one box: a bound on the objective there, and tighter sides."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sonccert.algebra.signomials import Signomial, single
from sonccert.deadline import Deadline
from sonccert.kernel.rules import Step
from sonccert.relaxations.boxes.box import LOWER, NOISE, UPPER, Box
from sonccert.relaxations.boxes.envelopes import decomposed
from sonccert.relaxations.boxes.facts import Fact, Node, combined
from sonccert.relaxations.program import Constraint, SignomialProgram, bounded_base
from sonccert.solvers.arrays import Floats
from sonccert.solvers.simplex import WarmSimplex

_CUT_ROUNDS = 8


class Linearisation:
    """A program with a column for each monomial."""

    def __init__(self, program: SignomialProgram) -> None:
        self.program, self.node = program, Node()
        self.columns, self.envelopes = decomposed(program)
        self.objective = self._floats(program.objective)
        others = [c for c in program.constraints if bounded_base(c) is None]
        self.given = [self._evident(side) for c in others for side in c.as_inequalities()]
        curved = {i for m in self.columns for i, k in m if k != 1 or len(m) > 1}
        self.curved = [self.columns[single(i)] for i in sorted(curved)]

    def _floats(self, p: Signomial) -> dict[int, float]:
        return {self.columns[m]: float(c) for m, c in p.items()}

    def _evident(self, constraint: Constraint, steps: Sequence[Step] = ()) -> Fact:
        return Fact(self._floats(constraint.terms), self.node, lambda: (constraint, steps))

    def cutoff(self, value: float) -> Fact:
        terms = {j: -c for j, c in self.objective.items()}
        sizes = {j: abs(c) for j, c in terms.items()}
        sizes[0], terms[0] = sizes.get(0, 0) + abs(value), terms.get(0, 0) + value
        return Fact(terms, self.node, None, sizes=sizes)

    def root(self) -> Box:
        """The box that the constraints state outright."""
        program, count = self.program, len(self.columns)
        ends = [1.0] + [-math.inf] * (count - 1), [1.0] + [math.inf] * (count - 1)
        box = Box(program, list(self.columns), self.node, ends, ([None] * count, [None] * count))
        for monomial, j in self.columns.items():
            if j and program.is_nonnegative(monomial):
                itself = program.monomial(monomial)
                box.put(j, LOWER, 0.0, self._evident(itself, program.signed([monomial])))
        for end, sign in ((LOWER, 1), (UPPER, -1)):
            for i, side in program.sides[end].items():
                j = self.columns[single(i)]
                if sign * float(side.value) >= sign * box.ends[end][j]:
                    box.put(j, end, float(side.value), self._evident(program.distance(i, end)))
        return box

    def propagate(self, box: Box, extra: Sequence[Fact], rounds: int, deadline: Deadline) -> None:
        """Tighten by each fact on its own, from the factors up and back."""
        for _ in range(rounds):
            changed = False
            for envelope in self.envelopes:
                deadline.check()
                for row in envelope.extremes(box):
                    changed |= box.tighten(row, [envelope.result])
                for row in envelope.rows(box):
                    changed |= box.tighten(row)
            for row in (*self.given, *extra):
                changed |= box.tighten(row)
            if not changed:
                return


@dataclass(frozen=True)
class Relaxed:
    """`lagrangian` has the weight of each column in the objective less the weighted constraints."""

    point: list[float]
    multiples: list[tuple[float, Fact]]
    lagrangian: dict[int, float]


class LinearProgram:
    """On the box, scaled to the unit cube."""

    def __init__(self, model: Linearisation, box: Box, cuts: Sequence[Fact]) -> None:
        self.model, self.box = model, box
        self.low = np.array(box.ends[LOWER])
        self.widths = np.array(box.ends[UPPER]) - self.low
        self.simplex = WarmSimplex(len(self.low))
        self.rows: list[tuple[Fact, float]] = []
        self.cuts = list(cuts)
        self.add([*model.given, *(row for e in model.envelopes for row in e.rows(box)), *cuts])

    def _dense(self, rows: Sequence[dict[int, float]]) -> Floats:
        matrix = np.zeros((len(rows), len(self.low)))
        for i, terms in enumerate(rows):
            for j, c in terms.items():
                matrix[i, j] = c
        return matrix

    def add(self, rows: Sequence[Fact], point: Floats | None = None) -> list[Fact]:
        """Those rows that cut off the point, or some of the box, are added and returned."""
        matrix = self._dense([row.terms for row in rows])
        # On a narrow box, rounding errors could make the rows contradict each other.
        errors = np.abs(self._dense([row.sizes or row.terms for row in rows]))
        offsets = matrix @ self.low + 2 * NOISE * errors @ (np.abs(self.low) + self.widths)
        matrix *= self.widths
        sizes = np.abs(matrix).max(axis=1, initial=0)
        least = offsets + (matrix.clip(max=0).sum(axis=1) if point is None else matrix @ point)
        useful = np.flatnonzero((least < -1e-8 * sizes) & (sizes > 0) & np.isfinite(sizes)).tolist()
        if len(useful):
            self.simplex.add_rows(
                matrix[useful] / sizes[useful, None], offsets[useful] / sizes[useful]
            )
        self.rows += [(rows[i], float(sizes[i])) for i in useful]
        return [rows[i] for i in useful]

    def _solve(
        self, terms: dict[int, float], deadline: Deadline
    ) -> tuple[Floats, list[tuple[float, Fact]]]:
        cost = self._dense([terms])[0] * self.widths
        scale = float(np.abs(cost).max()) or 1.0
        point, duals = self.simplex.minimise(cost / scale, deadline)
        used = np.flatnonzero(duals > 1e-13).tolist()
        return point, [(float(duals[i]) * scale / self.rows[i][1], self.rows[i][0]) for i in used]

    def minimise(self, deadline: Deadline) -> Relaxed:
        """With tangents where the solution needs them. Raises `Empty` if there is no solution."""
        model, last = self.model, -math.inf
        for _ in range(_CUT_ROUNDS):
            z, multiples = self._solve(model.objective, deadline)
            point = (self.low + self.widths * z).tolist()
            value = sum(c * point[j] for j, c in model.objective.items())
            if abs(value - last) <= 1e-9 * abs(value):
                break
            last = value
            cuts = self.add([cut for e in model.envelopes if (cut := e.cut(self.box, point))], z)
            self.cuts += cuts
            if not cuts:
                break
        self.box.tighten(combined(self.box.node, multiples), [])
        weights = {fact: weight for weight, fact in multiples}
        self.cuts = [cut for cut in self.cuts if cut in weights]
        lagrangian = dict(model.objective)
        for fact in model.given:
            for j, c in fact.terms.items():
                lagrangian[j] = lagrangian.get(j, 0) - weights.get(fact, 0) * c
        return Relaxed(point, multiples, lagrangian)

    def tighten(self, deadline: Deadline) -> None:
        """The least and the greatest value of each base that is not linear."""
        reached = np.zeros((2, len(self.low)), bool)
        for j in self.model.curved:
            for end, sign in ((LOWER, 1.0), (UPPER, -1.0)):
                if not reached[end, j] and self.widths[j]:
                    z, multiples = self._solve({j: sign}, deadline)
                    reached |= [z < 0.1, z > 0.9]
                    self.box.tighten(combined(self.box.node, multiples), [j])
