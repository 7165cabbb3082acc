"""What the claims are known to say of the unknowns, and the best of it by a linear program."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from sonccert.algebra.affine import AffineSpace, Form
from sonccert.algebra.rounding import power_of_two
from sonccert.deadline import Deadline
from sonccert.evidence.unknowns.consequences import form_of, leading_form
from sonccert.evidence.unknowns.evidence import AtPoint, Combination, Consequence
from sonccert.evidence.unknowns.family import Family
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import Expression, constant, negative
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.relations import NULL
from sonccert.points.tape import to_float
from sonccert.prover.unknowns.cases import alternatives
from sonccert.prover.unknowns.curves import monomial_curves
from sonccert.prover.unknowns.samples import DIGITS, Region, Sample
from sonccert.prover.unknowns.weights import restricted, weighed
from sonccert.solvers.arrays import Floats
from sonccert.solvers.inequalities import lowest_vertex

# What counts as the digits of a curve or a functional: they are the last resort.
LIMITS = DIGITS[-1] + 1
# The solver's tolerances are absolute, and the distances from the centre are small.
_ZOOM = 1e3
_MAX_ROWS = 1_500


@dataclass(frozen=True)
class Vertex:
    """The optimum over some samples. `signed` lists them, with the heaviest and the tightest first.

    `value` is the objective; with none, the least margin of a sample. It is a true bound only if it
    `is_free` of the box. `values` end with 1, and `sizes` are typical of them.
    """

    values: Floats
    sizes: Floats
    value: float
    is_free: bool
    signed: list[tuple[Sample, int]]
    support: int
    units: Floats
    offsets: Floats
    lengths: Floats


class Pool:
    """The samples, and the equations that the combinations in `forcing` have shown."""

    def __init__(self, family: Family, deadline: Deadline) -> None:
        self.family, self.space = family, AffineSpace(len(family.unknowns))
        self.forcing: list[Combination] = []
        self.regions: list[Region] = []
        self.samples: list[Sample] = []
        self._curves: dict[Sample, list[list[Fraction]]] = {}
        self._forms: dict[Sample, list[Expression]] = {}
        for number, clause in enumerate(family.clauses):
            if not clause.variables:
                self.include(AtPoint(number, ()), 0)
                continue
            for facts in alternatives(clause.given):
                self.regions.append(Region(number, clause, facts))
                self.samples += self.regions[-1].simple(60 + 6 * len(family.unknowns), deadline)

    def include(self, consequence: Consequence, digits: int) -> None:
        """If it passes the checker."""
        try:
            form = form_of(self.family, consequence, self.space)
        except (Fault, TooLarge, OverflowError):
            return
        row = [to_float((Evaluator({}).enclosure(e) or (Fraction(0),))[0]) for e in form]
        self.samples.append(Sample(np.array(row), digits, consequence))

    def include_curves(self, count: int, deadline: Deadline) -> None:
        if not self._curves:
            for number, clause in enumerate(self.family.clauses):
                for curve, forms in monomial_curves(number, clause, count, deadline):
                    self.samples.append(sample := Sample(np.zeros(0), LIMITS, curve))
                    self._curves[sample] = forms
                    self._lead(sample)

    def _lead(self, sample: Sample) -> None:
        form = leading_form(self._curves[sample], self.space)
        sample.row = np.array([to_float(e.number) for e in form])
        self._forms[sample] = restricted(self.space, form)

    def force(self, combination: Combination) -> bool:
        """Learn that each of its consequences is 0, if those are rational."""
        forms = [form_of(self.family, consequence, self.space) for consequence, _ in combination]
        if any(e.kind != "constant" for form in forms for e in form):
            return False
        self.forcing.append(combination)
        self.space, self._forms = self.space.where([e.number for e in form] for form in forms), {}
        for sample in self._curves:
            self._lead(sample)
        return True

    def _signed(self, digits: int) -> list[tuple[Sample, int]]:
        """An equation holds with either sign."""
        signed = []
        for sample in self.samples:
            if sample.digits <= digits:
                number = (
                    sample.region.number
                    if sample.region
                    else getattr(sample.consequence, "clause", 0)
                )
                is_equation = self.family.clauses[number].goal.signs == NULL
                signed += [(sample, 1), (sample, -1)] if is_equation else [(sample, 1)]
        return signed

    def vertex(
        self,
        objective: Form | None,
        centre: Floats | None,
        radius: float,
        digits: int,
        deadline: Deadline,
    ) -> Vertex | None:
        """The least objective, or with none the widest margin, within a box about the centre."""
        basis = np.array([list(map(to_float, vector)) for vector in self.space.basis]).T
        signed = self._signed(digits)
        full = np.array([sign * sample.row for sample, sign in signed]).reshape(
            len(signed), len(basis)
        )
        rows = full @ basis
        rows[np.abs(rows) <= 1e-13 * (np.abs(full) @ np.abs(basis))] = 0
        places = np.flatnonzero(rows.any(axis=1))
        rows = rows[places]
        # A vector of the basis is told by the last of its entries.
        middle = (
            np.eye(basis.shape[1])[-1]
            if centre is None
            else centre[[v[-1][0] for v in self.space.entries]]
        )
        units = _units(rows)
        units *= np.abs(middle / units).max()
        lengths = np.abs(rows * units).max(axis=1, initial=0)
        matrix, offsets = (rows * units)[:, :-1] / lengths[:, None], rows @ middle / lengths
        if len(rows) > _MAX_ROWS and centre is not None:
            kept = np.union1d(
                np.argsort(offsets)[: _MAX_ROWS // 2],
                np.r_[: _MAX_ROWS // 4, -_MAX_ROWS // 2 : 0] % len(rows),
            )
            places, matrix, offsets, lengths = (
                places[kept],
                matrix[kept],
                offsets[kept],
                lengths[kept],
            )
        radii = np.full(matrix.shape[1], _ZOOM * radius)
        if objective is None:
            matrix, radii = (
                np.column_stack([matrix, -np.ones(len(matrix))]),
                np.append(radii, _ZOOM * 10 * radius),
            )
            cost = -np.eye(len(radii))[-1]
        else:
            cost = (np.array(list(map(to_float, self.space.restricted(objective)))) * units)[:-1]
            cost /= np.abs(cost).max(initial=0) or 1
        found: tuple[Floats, Floats] | None = cost, 0 * offsets
        if len(cost) and len(matrix):
            found = lowest_vertex(cost, matrix, _ZOOM * offsets, radii, deadline)
        if found is None:
            return None
        step, weights = found[0] / _ZOOM * (len(matrix) > 0), found[1]
        values = basis @ (middle + np.append(step[: len(units) - 1] * units[:-1], 0))
        order = np.lexsort((matrix @ step + offsets, -weights.clip(0)))
        return Vertex(
            values=values,
            sizes=np.abs(basis) @ units + 1e-300,
            value=float(step[-1] if objective is None else values @ list(map(to_float, objective))),
            is_free=bool(np.abs(weights @ matrix - cost).max(initial=0) < 1e-9),
            signed=[signed[i] for i in places[order]],
            support=int((weights > 0).sum()),
            units=units[:-1],
            offsets=(offsets * lengths)[order],
            lengths=lengths[order],
        )

    def make_exact(self, samples: Sequence[Sample], deadline: Deadline) -> bool:
        """Whether all get exact points where they were. Those that get none are dropped."""
        is_same = True
        for sample in samples:
            if sample.consequence is None and sample.region and sample in self.samples:
                before = sample.row
                if not sample.region.make_exact(sample, deadline):
                    self.samples.remove(sample)
                    sample.consequence = None
                is_same &= (
                    bool(sample.consequence)
                    and np.abs(sample.row - before).max() <= 1e-10 * np.abs(before).max()
                )
        return bool(is_same)

    def _form(self, sample: Sample, sign: int) -> list[Expression]:
        if sample not in self._forms:
            assert sample.consequence is not None
            self._forms[sample] = restricted(
                self.space, form_of(self.family, sample.consequence, self.space)
            )
        return [e if sign > 0 else negative(e) for e in self._forms[sample]]

    def combination(
        self, vertex: Vertex, objective: Form | None, deadline: Deadline
    ) -> tuple[Combination, Expression] | None:
        """Exact weights for which the slopes add up to 0 or the objective's; and the constant.

        Where the vertex is degenerate, its own samples are not enough, and their neighbours help.
        """
        dimension = len(vertex.units)
        for count in (
            vertex.support,
            vertex.support + 2 * dimension + 2,
            vertex.support + 8 * dimension,
        ):
            self.make_exact([sample for sample, _ in vertex.signed[:count]], deadline)
            places = [
                i for i, (sample, _) in enumerate(vertex.signed[:count]) if sample.consequence
            ]
            forms = [self._form(*vertex.signed[i]) for i in places]
            units = vertex.units.tolist()
            if objective is None:
                for form, length in zip(forms, vertex.lengths[places].tolist(), strict=True):
                    form.insert(dimension, constant(power_of_two(Fraction(length))))
                slopes, units = [Fraction(0)] * dimension + [Fraction(1)], [*units, 1]
            else:
                slopes = self.space.restricted(objective)[:-1]
            if found := weighed(forms, slopes, units, vertex.offsets[places].tolist(), deadline):
                chosen = [
                    (*vertex.signed[places[j]], weight) for j, weight in found.weights.items()
                ]
                signed = [
                    (s.consequence, w if sign > 0 else negative(w))
                    for s, sign, w in chosen
                    if s.consequence
                ]
                return tuple(signed), found.total
        return None


def _units(rows: Floats) -> Floats:
    """Sizes of the unknowns, with which they weigh about alike in a typical row."""
    present = rows != 0
    logs, units = (
        np.log(np.abs(rows), where=present, out=np.zeros_like(rows)),
        np.zeros(rows.shape[1]),
    )
    for _ in range(4):
        levels = np.where(present, logs + units, -np.inf).max(axis=1, keepdims=True)
        shares = np.where(present, np.exp((logs + units - levels).clip(max=0)), 0)
        units -= np.log((shares.sum(axis=0) + 1e-9) / (present.sum(axis=0) + 1e-9))
    return np.asarray(np.exp(units - units[-1]))
