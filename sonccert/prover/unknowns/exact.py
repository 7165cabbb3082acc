"""The other side of an optimum that is met exactly: the points at which its claims are tight."""

import itertools
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from sonccert.algebra.affine import Form
from sonccert.deadline import Deadline
from sonccert.evidence.unknowns.consequences import form_of
from sonccert.evidence.unknowns.evidence import AtPoint, Consequence, OtherSide, Solution
from sonccert.evidence.unknowns.family import Family
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import Expression, add, constant, from_number, multiply, subtract
from sonccert.kernel.faults import Fault
from sonccert.points.equations import approximate
from sonccert.points.recognition import all_recognised
from sonccert.prover.unknowns.exchange import Exchange, LowerBound
from sonccert.prover.unknowns.weights import restricted, weighed

# Newton's method finds a double zero of exact values to about this accuracy.
_ERROR = 1e-10
_SUBSETS = 30


def exact_optimum(
    family: Family, objective: Form, solution: Solution, exchange: Exchange, deadline: Deadline
) -> LowerBound | None:
    """Consequences that are 0 for the solution, and add up to the objective's distance from it."""
    space, numbers = exchange.pool.space, Evaluator({})
    values = [*map(from_number, solution.values), constant(1)]
    tight: dict[Consequence, list[Expression]] = {}
    for consequence in _suspects(solution, exchange, deadline):
        deadline.check()
        try:
            form = form_of(family, consequence, space)
        except Fault:
            continue
        is_tight = numbers.sign(add(map(multiply, zip(form, values, strict=True)))) == 0
        if is_tight and (own := restricted(space, form)) not in tight.values():
            tight[consequence] = own
    *slopes, offset = space.restricted(objective)
    rational = [c for c, form in tight.items() if all(e.kind == "constant" for e in form[:-1])]
    subsets = itertools.combinations(tight, min(len(tight), len(slopes)))
    for chosen in (rational, *itertools.islice(subsets, _SUBSETS)):
        deadline.check()
        forms = [tight[consequence] for consequence in chosen]
        if found := weighed(forms, slopes, np.eye(len(slopes)), [0] * len(forms), deadline):
            last = tuple((chosen[j], weight) for j, weight in found.weights.items())
            other_side = OtherSide(last, tuple(exchange.pool.forcing))
            return LowerBound(other_side, subtract(constant(offset), found.total))
    return None


def _suspects(solution: Solution, exchange: Exchange, deadline: Deadline) -> Iterator[Consequence]:
    values = np.array([*map(approximate, solution.values), 1])
    sizes = np.abs(values) + np.abs(values[:-1]).max() / 10 + 1e-9
    for sample in exchange.pool.samples:
        if (
            not sample.digits
            and abs(sample.row @ values) < 1e-12 * np.abs(sample.row * sizes).max()
        ):
            if sample.consequence is None and sample.region:
                sample.region.make_exact(sample, deadline)
            if sample.consequence:
                yield sample.consequence
    for region in exchange.pool.regions:
        points = region.lowest(values, sizes, exchange.minima(region), deadline, True)
        for point, row in zip(points, region.rows(points), strict=True):
            if abs(row @ values) < 1e-10 * np.abs(row * sizes).max():
                for multiple in (point, point / np.abs(point).max().clip(1e-300)):
                    if known := all_recognised(list(map(Fraction, multiple.tolist())), _ERROR):
                        yield AtPoint(region.number, tuple(known))
