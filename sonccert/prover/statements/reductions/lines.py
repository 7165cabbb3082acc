"""Lines under the graph of a function of one variable: tangents, chords, and rounded ones."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import assert_never

import numpy as np

from sonccert.algebra.rounding import shorten, simplest_between
from sonccert.kernel import radicals
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import (
    ONE,
    ZERO,
    Expression,
    add,
    constant,
    divide,
    from_number,
    multiply,
    negative,
    power,
    rewriter,
    scaled,
    subtract,
)
from sonccert.points.tape import Tape
from sonccert.prover.statements.writing import product_of
from sonccert.solvers.arrays import Floats

# How far off a coordinate from local search may be, and how long a number is recognised in it.
_ERROR, _LONGEST = 1e-5, 60
_MAX_POINTS = 4


@dataclass(frozen=True)
class Curve:
    """g as a function of z, whose values on the facts' set are like those `seen`.

    A line should be high at the points `touching`, which count with their `weights`. There it may
    lose `room`.
    """

    g: Expression
    z: Expression
    touching: Floats
    weights: Floats
    seen: Floats
    room: float

    def lines(self, exponent: int) -> Iterator[Expression]:
        """Some α + β·z^exponent that seem to lie under g."""
        unit = product_of([(self.z, Fraction(exponent))])
        if exponent < 0 and self.seen.min() <= 0:
            return
        if self.room:
            yield from self._rounded(unit)
            return
        pairs = {
            add([offset, multiply([slope, unit])]): (offset, slope)
            for offset, slope in self._exact(unit)
        }
        under = [line for line in pairs if self._gaps(line, self._grid).min() > -1e-9]
        if under:
            highest = min(under, key=lambda line: self._gaps(line, self.touching) @ self.weights)
            alpha, beta = map(Evaluator({}).value, pairs[highest])
            if alpha is not None and beta is not None:
                yield _line(alpha, beta, unit)

    @cached_property
    def _grid(self) -> Floats:
        """Values of z at which g is defined."""
        ends = np.unique(self.seen[np.isfinite(self.seen)])
        values = np.interp(np.linspace(0, len(ends) - 1, 2_000), np.arange(len(ends)), ends)
        values = np.concatenate([values, self.touching])
        return np.asarray(values[np.isfinite(self._at(self.g, values))])

    def _at(self, e: Expression, values: Floats) -> Floats:
        tape = Tape([self.z.name], [e])
        return tape.values(tape.run(values[:, None]))[:, 0]

    def _gaps(self, line: Expression, values: Floats) -> Floats:
        """How far g is above the line, relative to its size."""
        heights = self._at(self.g, values)
        gaps = (heights - self._at(line, values)) / (1 + np.abs(heights))
        return np.where(np.isnan(gaps), -1.0, gaps)

    def _exact(self, unit: Expression) -> Iterator[tuple[Expression, Expression]]:
        """The offset and slope of each tangent and chord, at the points that can be recognised."""
        relevant = np.unique(self.touching[self.weights > 1e-6].round(7)).tolist()
        points = list(dict.fromkeys(filter(None, map(_recognised, relevant))))[:_MAX_POINTS]

        def at(e: Expression, point: Expression) -> Expression:
            return rewriter({self.z: point})(e)

        slopes = [(x, at(divide(self._slope(self.g), self._slope(unit)), x)) for x in points]
        for x, y in itertools.combinations(points, 2):
            rise, run = (subtract(at(e, y), at(e, x)) for e in (self.g, unit))
            slopes.append((x, divide(rise, run)))
        for x, slope in slopes:
            yield subtract(at(self.g, x), multiply([slope, at(unit, x)])), slope

    def _rounded(self, unit: Expression) -> Iterator[Expression]:
        """A constant; and then the tangent and the chord, with ever more digits."""
        heights, units = self._at(self.g, self._grid), self._at(unit, self._grid)
        if not np.isfinite(units).all():
            return
        centre = self.touching[np.argmax(self.weights)][None]
        ends = [np.argmin(self._grid), np.argmax(self._grid)]
        slopes = [
            float(self._at(divide(self._slope(self.g), self._slope(unit)), centre)[0]),
            float(np.diff(heights[ends])[0] / np.diff(units[ends])[0]),
        ]
        margin = Fraction(self.room / 3 / max(float(self.weights.max()), 1e-9))

        def loss(beta: Fraction) -> float:
            alpha = (heights - float(beta) * units).min()
            line = alpha + float(beta) * self._at(unit, self.touching)
            return float(np.nan_to_num(self._at(self.g, self.touching) - line) @ self.weights)

        for tolerance in (None, 0.2, 0.01):
            finite = (Fraction(slope) for slope in slopes if math.isfinite(slope) and slope)
            betas = [shorten(slope, tolerance) for slope in finite] if tolerance else []
            beta = min(betas, key=loss, default=Fraction(0))
            least = Fraction(float((heights - float(beta) * units).min()))
            yield _line(simplest_between(least - margin, least + Fraction(1, 10**9)), beta, unit)

    def _slope(self, e: Expression) -> Expression:
        """The derivative in z."""
        if not e.variables:
            return ZERO
        own, slopes = e.operands, list(map(self._slope, e.operands))
        match e.kind:
            case "variable":
                return ONE
            case "sum":
                return add(slopes)
            case "negative":
                return negative(slopes[0])
            case "product":
                return add(multiply([*own[:i], d, *own[i + 1 :]]) for i, d in enumerate(slopes))
            case "quotient":
                return divide(subtract(slopes[0], multiply([e, slopes[1]])), own[1])
            case "power":
                return scaled(e.number, [power(own[0], e.number - 1), slopes[0]])
            case "constant" | "abs" | "min" | "max" | "total_quotient":
                raise ArithmeticError(f"{e.kind} has no derivative")
        assert_never(e.kind)


def _line(alpha: radicals.Number, beta: radicals.Number, unit: Expression) -> Expression:
    """α + β·unit, with a term that has no minus sign first."""
    (coefficient, root), *more = radicals.parts(beta)
    if more:
        rise = multiply([from_number(beta), unit])
    else:
        rise = scaled(coefficient, [*(power(constant(base), k) for base, k in root), unit])
    terms = [e for e, size in ((rise, coefficient), (from_number(alpha), alpha)) if size != 0]
    return add(terms[::-1] if coefficient < 0 else terms)


def _short(x: float) -> Fraction | None:
    error = Fraction(_ERROR * max(1.0, abs(x)))
    found = simplest_between(Fraction(x) - error, Fraction(x) + error)
    return found if found.denominator <= _LONGEST else None


def _recognised(x: float) -> Expression | None:
    """A short fraction, or the square root or the cube root of one."""
    if not abs(x) < 1e6:
        return None
    found = [(k, _short(abs(x) ** k)) for k in (1, 2, 3)]
    roots = [(own.denominator * k, k, own) for k, own in found if own is not None]
    if not roots:
        return None
    _, k, own = min(roots)
    root = power(constant(own), Fraction(1, k))
    return root if x > 0 else negative(root)


def short_bound(least: float) -> Fraction | None:
    """A short number that is the least value, or a little below it. None if that is far out."""
    if not abs(least) < 1e4:
        return None
    if (exact := _short(least)) is not None and exact.denominator <= 30:
        return exact
    below = Fraction(least) - Fraction(_ERROR)
    return simplest_between(below - abs(below) / 50, below)
