"""An objective under hypotheses, as a search sees it: bounds, equations and inequalities."""

import copy
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from sonccert.kernel.expansion import atoms
from sonccert.kernel.expressions import Expression, subexpressions
from sonccert.kernel.faults import Fault
from sonccert.kernel.relations import ANY, NONZERO, NULL, Relation, Signs
from sonccert.kernel.signs import as_written
from sonccert.kernel.statement import conditions
from sonccert.points.grid import Range
from sonccert.points.tape import Tape, to_float
from sonccert.solvers.arrays import Flags, Floats
from sonccert.solvers.threads import use_one_thread

# How many operations are done in one go, which bounds the memory.
_CHUNK = 500_000


class Assessment(NamedTuple):
    """The objective at some points, infinite where they seem infeasible; and its rounding error."""

    values: Floats
    errors: Floats


class LocalProblem:
    """Minimise `objective` over the points that meet `given` and where everything is defined.

    `constraints` evaluates the equations and then the inequalities. Bounds on one variable are not
    among them, nor is what evidently follows from the bounds.
    """

    # Whether a search moves in the logarithms of the distances to the bounds, or else to 0.
    is_logarithmic = False

    def __init__(
        self, variables: Sequence[str], objective: Expression, given: Iterable[Relation] = ()
    ) -> None:
        use_one_thread()
        self.variables, self.objective, self.given = tuple(variables), objective, tuple(given)
        sides = [objective, *(r.difference for r in self.given)]
        self.facts = tuple(dict.fromkeys(self.given + conditions(sides)))
        self.kinks = [atom for atom in atoms(sides) if atom.kind in ("abs", "min", "max")]
        ranges = {name: Range() for name in variables}
        general = []
        for fact in self.facts:
            line = _as_line(fact.difference) if len(fact.difference.variables) == 1 else None
            if line is None or not line[0]:
                general.append(fact)
            else:
                signs = fact.signs if line[0] > 0 else frozenset(-s for s in fact.signs)
                ranges[min(fact.difference.variables)].restrict(-line[1] / line[0], signs)
        self.ranges = list(ranges.values())
        self.low = np.array([-np.inf if r.low is None else to_float(r.low) for r in self.ranges])
        self.high = np.array([np.inf if r.high is None else to_float(r.high) for r in self.ranges])
        # The size of a coordinate that is 0, where it can be.
        self.least = np.where((self.low <= 0) & (self.high >= 0), 0.1, 0)
        # The same, where 0 itself is allowed. Any other coordinate has to be right in its own
        # digits, or an equation would seem to hold wherever all its terms are tiny.
        self.doubt = self.least * [Fraction(0) in r for r in self.ranges]
        general = _not_evident(general, ranges)
        self.equations = [r for r in general if r.signs == NULL]
        self.inequalities = [r for r in general if r.signs not in (NULL, NONZERO)]
        constraints = self.equations + self.inequalities
        self.function = Tape(variables, [objective])
        self.constraints = Tape(variables, [r.difference for r in constraints])
        self._strict = Tape(variables, [r.difference for r in self.facts if 0 not in r.signs])
        self.rows = len(constraints)
        # The work of one point, in operations: of its values, and of one step to the constraints.
        self.size = self.function.size + self.constraints.size + self._strict.size
        self.step_size = self.rows * (self.constraints.size + self.rows * len(variables) // 20) + 1

    def in_logarithms(self) -> "LocalProblem":
        """There the way to infinity along a curve such as x·y = 1 is straight."""
        twin = copy.copy(self)
        twin.is_logarithmic = True
        return twin

    def assess(self, points: Floats, *, closure: bool = False) -> Assessment:
        """With `closure`, strict hypotheses count as weak ones."""
        if len(points) > 1 and len(points) * self.size > _CHUNK:
            halves = (self.assess(half, closure=closure) for half in np.array_split(points, 2))
            return Assessment(*map(np.concatenate, zip(*halves, strict=True)))
        with np.errstate(all="ignore"):
            state = self.function.run(points)
            values, errors = self.function.values(state)[:, 0], self.function.errors(state)[:, 0]
            good = np.isfinite(values + errors) & self._feasible(points, self.doubt)
            if not closure:
                good &= self._strict.values(self._strict.run(points)).all(axis=1)
        return Assessment(np.where(good, values, np.inf), np.where(good, errors, 0))

    def by_value(self, points: Floats) -> tuple[Floats, Floats]:
        """Those that lie in the closure of the feasible set, the lowest first; and their values."""
        values = self.assess(points, closure=True).values
        order = np.argsort(values, kind="stable")[: np.isfinite(values).sum()]
        return points[order], values[order]

    def clearly_strict(self, points: Floats) -> Flags:
        """Where no strict hypothesis is near enough to 0 for rounding to have decided it."""
        return self._is_strict(points, self.least, 1e6)

    def is_credible(self, points: Floats) -> Flags:
        """Whether a feasible point is likely to lie near each of these.

        It is not where the constraints seem to hold only because the point is next to an excluded
        one: x⁴ >= x² and x != 0 are met at 10⁻¹⁴, up to rounding on the scale of 1. So both are
        judged on one scale: that of 1, or that of the point's own terms.
        """
        with np.errstate(all="ignore"):
            on_either_scale = [
                self._feasible(points, least) & self._is_strict(points, least, 1e10)
                for least in (self.doubt, np.zeros_like(self.doubt))
            ]
        return np.asarray(np.any(on_either_scale, axis=0))

    def _is_strict(self, points: Floats, least: Floats, margin: float) -> Flags:
        with np.errstate(all="ignore"):
            state = self._strict.run(points)
            sizes, errors = abs(self._strict.values(state)), self._strict.errors(state, least)
        return np.asarray((sizes > margin * errors).all(axis=1))

    def _feasible(self, points: Floats, least: Floats) -> Flags:
        state = self.constraints.run(points)
        values, errors = self.constraints.values(state), self.constraints.errors(state, least)
        values[:, len(self.equations) :] = np.minimum(values[:, len(self.equations) :], 0)
        close = (np.abs(values) <= 1e4 * errors) & np.isfinite(values)
        within = (self.low <= points) & (points <= self.high)
        return np.asarray(close.all(axis=1) & within.all(axis=1))


def _as_line(e: Expression) -> tuple[Fraction, Fraction] | None:
    """The slope and the offset of an expression in one variable, if it is written as a line."""
    if e.kind in ("constant", "variable"):
        return Fraction(e.kind == "variable"), e.number
    if e.kind not in ("sum", "negative", "product", "quotient"):
        return None
    lines = [line for operand in e.operands if (line := _as_line(operand))]
    if len(lines) < len(e.operands):
        return None
    slope, offset = lines[0]
    for a, b in lines[1:]:
        if e.kind == "sum":
            slope, offset = slope + a, offset + b
        elif e.kind == "product" and not (slope and a):
            slope, offset = slope * b + offset * a, offset * b
        elif e.kind == "quotient" and b and not a:
            slope, offset = slope / b, offset / b
        else:
            return None
    return (-slope, -offset) if e.kind == "negative" else (slope, offset)


def _not_evident(facts: list[Relation], ranges: dict[str, Range]) -> list[Relation]:
    signs: dict[Expression, Signs] = {}
    for e in subexpressions(*(r.difference for r in facts if 0 in r.signs or -1 not in r.signs)):
        signs[e] = ranges[e.name].signs if e.kind == "variable" else ANY
        if e.kind != "variable":
            with suppress(Fault):
                signs[e] = as_written(e, [signs[operand] for operand in e.operands])
    return [r for r in facts if not signs.get(r.difference, ANY) <= r.signs | {0}]
