"""What the claims are known to say of the unknowns, and the best of it by a linear program."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from sonccert.algebra.affine import AffineSpace, Form
from sonccert.algebra.rounding import power_of_two
from sonccert.deadline import Deadline
from sonccert.evidence.unknowns.consequences import form_of
from sonccert.evidence.unknowns.evidence import AtPoint, Combination, Consequence
from sonccert.evidence.unknowns.family import Family
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import Expression, constant, negative
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.relations import NULL
from sonccert.points.tape import to_float
from sonccert.prover.unknowns import vertices
from sonccert.prover.unknowns.cases import alternatives
from sonccert.prover.unknowns.curves import monomial_curves
from sonccert.prover.unknowns.samples import Region, Sample
from sonccert.prover.unknowns.vertices import Vertex, View
from sonccert.prover.unknowns.weights import restricted, weighed
from sonccert.solvers.arrays import Floats

# What counts as the digits of a curve.
CURVE_DIGITS = 1
_KEPT = 1_000


@dataclass(frozen=True)
class Choice:
    """A vertex, its rows in order as samples with signs, and its values of the unknowns and 1."""

    vertex: Vertex
    signed: list[tuple[Sample, int]]
    values: Floats
    sizes: Floats

    def first(self, more: int = 0) -> list[Sample]:
        """Those of the support, and so many more."""
        return [sample for sample, _ in self.signed[: self.vertex.support + more]]


class Pool:
    """The samples, and the equations that the combinations in `forcing` have shown."""

    def __init__(self, family: Family, deadline: Deadline) -> None:
        self.family, self.space = family, AffineSpace(len(family.unknowns))
        self.forcing: list[Combination] = []
        self.regions: list[Region] = []
        self.samples: list[Sample] = []
        self._basis, self._curves_tried = np.eye(len(family.unknowns) + 1), 0
        self._curves: dict[Sample, Floats] = {}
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
        self.samples.append(Sample(consequence.clause, np.array(row), digits, consequence))

    def include_curves(self, count: int, deadline: Deadline) -> None:
        """So many for each clause, with those that are there."""
        places = range(self._curves_tried, count)
        self._curves_tried = max(count, self._curves_tried)
        for number, clause in enumerate(self.family.clauses):
            for curve, forms in monomial_curves(number, clause, places, deadline):
                sample = Sample(number, np.zeros(0), CURVE_DIGITS, curve)
                self._curves[sample] = forms
                self._lead(sample)
                self.samples.append(sample)

    def _lead(self, sample: Sample) -> None:
        forms = self._curves[sample]
        alive = np.flatnonzero(self._restricted(forms).any(axis=1))
        sample.row = forms[alive[0]] if len(alive) else np.zeros(len(self._basis))

    def _restricted(self, rows: Floats) -> Floats:
        """On the space's basis. What has cancelled but for rounding error is 0."""
        found, errors = rows @ self._basis, 1e-14 * (np.abs(rows) @ np.abs(self._basis))
        is_clear = (np.abs(found) > 1e7 * errors).any(axis=1, keepdims=True)
        return np.where(is_clear & (np.abs(found) > errors), found, 0)

    def force(self, combination: Combination) -> bool:
        """Learn that each of its consequences is 0, if those are rational."""
        forms = [form_of(self.family, consequence, self.space) for consequence, _ in combination]
        if any(e.kind != "constant" for form in forms for e in form):
            return False
        self.forcing.append(combination)
        self.space, self._forms = self.space.where([e.number for e in form] for form in forms), {}
        basis = [list(map(to_float, vector)) for vector in self.space.basis]
        self._basis = np.array(basis).reshape(len(basis), len(self._basis)).T
        for sample in self._curves:
            self._lead(sample)
        return True

    def choose(
        self, objective: Form | None, view: View | None, digits: int, deadline: Deadline
    ) -> Choice | None:
        """Among samples of so many digits: for the least objective, or else the widest margin."""
        signed = [
            (sample, sign)
            for sample in self.samples
            if sample.digits <= digits
            for sign in ((1, -1) if self.family.clauses[sample.clause].goal.signs == NULL else (1,))
        ]
        basis = self._basis
        rows = self._restricted(
            np.array([sign * s.row for s, sign in signed]).reshape(-1, len(basis))
        )
        places = np.flatnonzero(rows.any(axis=1))
        if objective is None or view is None:
            vertex = vertices.widest(rows[places], deadline)
        else:
            view = replace(view, centre=view.centre[self.space.free])
            cost = np.array(list(map(to_float, self.space.restricted(objective))))
            vertex = vertices.lowest(rows[places], cost, view, deadline)
        if vertex is None:
            return None
        ordered = [signed[i] for i in places[vertex.order]]
        return Choice(vertex, ordered, basis @ vertex.x, np.abs(basis) @ vertex.sizes + 1e-300)

    def thin(self, choice: Choice) -> None:
        """Forget the long points that are far from tight, both at the vertex and at the centre."""
        vertex = choice.vertex
        at_centre = np.argsort(np.argsort((vertex.slacks / vertex.lengths)[vertex.order]))
        far = (s for (s, _), rank in zip(choice.signed, at_centre, strict=True) if rank > _KEPT)
        dropped = {s for s in far if s.digits > CURVE_DIGITS}.difference(choice.first(_KEPT))
        self.samples = [sample for sample in self.samples if sample not in dropped]

    def allows(self, values: Floats, reference: Floats) -> bool:
        """Whether each sample has at least half the slack that it has for the reference."""
        rows = np.array([sample.row for sample in self.samples]).reshape(-1, len(values))
        slacks, errors = rows @ reference, 1e-14 * np.abs(rows) @ np.abs(reference)
        return bool((rows @ values >= slacks - np.abs(slacks) / 2 - errors).all())

    def make_exact(self, samples: Iterable[Sample], deadline: Deadline) -> bool:
        """Whether all get exact points where they were. Those that get none are dropped."""
        is_same = True
        for sample in samples:
            if sample.consequence is None and sample.region and sample in self.samples:
                before = sample.row
                if not sample.region.make_exact(sample, deadline):
                    self.samples.remove(sample)
                    is_same = False
                is_same &= bool(np.abs(sample.row - before).max() <= 1e-10 * np.abs(before).max())
        return is_same

    def _form(self, sample: Sample, sign: int) -> list[Expression]:
        if sample not in self._forms:
            assert sample.consequence is not None
            form = form_of(self.family, sample.consequence, self.space)
            self._forms[sample] = restricted(self.space, form)
        return [e if sign > 0 else negative(e) for e in self._forms[sample]]

    def combination(
        self, choice: Choice, objective: Form | None, deadline: Deadline
    ) -> tuple[Combination, Expression] | None:
        """Exact weights for which the slopes add up to 0 or the objective's; and the constant.

        Where the vertex is degenerate, its own samples are not enough, and their neighbours help.
        """
        vertex, dimension = choice.vertex, len(choice.vertex.axes)
        for more in (0, 2 * dimension + 2, 8 * dimension):
            self.make_exact(choice.first(more), deadline)
            places = [i for i, sample in enumerate(choice.first(more)) if sample.consequence]
            forms, axes = [self._form(*choice.signed[i]) for i in places], vertex.axes
            if objective is None:
                # One more equation keeps the weights from all being 0.
                lengths = vertex.lengths[vertex.order[places]].tolist()
                for form, length in zip(forms, lengths, strict=True):
                    form.insert(dimension, constant(power_of_two(Fraction(length))))
                slopes, axes = [Fraction(0)] * dimension + [Fraction(1)], np.pad(axes, (0, 1))
                axes[-1, -1] = 1
            else:
                slopes = self.space.restricted(objective)[:-1]
            costs = vertex.slacks[vertex.order[places]].tolist()
            if found := weighed(forms, slopes, axes, costs, deadline):
                found = found.in_whole_numbers() if objective is None else found
                chosen = [(*choice.signed[places[j]], w) for j, w in found.weights.items()]
                signed = [
                    (s.consequence, w if sign > 0 else negative(w))
                    for s, sign, w in chosen
                    if s.consequence
                ]
                return tuple(signed), found.total
        return None
