"""What floating point suggests to the exact methods of this package."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from sonccert.algebra.rounding import exp, log, shorten, simplest_between
from sonccert.algebra.signomials import Powers, combination, degree, single, total_degree
from sonccert.algebra.simplex import Column, Tableau
from sonccert.deadline import Deadline
from sonccert.kernel.relations import NONZERO, NULL
from sonccert.prover.statements.convex.quadratic import Guess, QuadraticProgram, as_squares
from sonccert.prover.statements.convex.quadratics import (
    Constraint,
    Point,
    Quadratic,
    gradient,
    value,
)
from sonccert.solvers.arrays import Floats
from sonccert.solvers.conic import Cone, ConicSolution, solve_conic
from sonccert.solvers.nonnegative import nearest_combination

# The relative errors within which a multiplier is taken for a short fraction.
_TOLERANCES = (0.1, 1e-3, 1e-5, 1e-7)


def nearest_support(
    columns: Sequence[Column], right: Column, free: list[int], signed: list[int]
) -> tuple[set[int], bool]:
    """The signed columns in the combination that is nearest to `right`, and whether it meets it."""
    chosen = [*(columns[j] for j in signed + free), right]
    matrix = np.zeros((1 + max(max(column, default=0) for column in chosen), len(chosen)))
    for j, column in enumerate(chosen):
        largest = max(map(abs, column.values()), default=1)
        matrix[list(column), j] = [float(entry / largest) for entry in column.values()]
    matrix /= np.abs(matrix).max(axis=1, keepdims=True).clip(1e-300)
    both_signs = np.hstack([matrix[:, :-1], -matrix[:, len(signed) : -1]])
    if (weights := nearest_combination(both_signs, matrix[:, -1])) is None:
        return set(), False
    support = {j for j, weight in zip(signed, weights, strict=False) if weight}
    return support, bool(np.allclose(both_signs @ weights, matrix[:, -1], atol=1e-10))


def inner_point(facts: Sequence[Constraint], deadline: Deadline) -> Point | None:
    """A short point that meets the facts, if they leave some room. A product is a new variable."""

    def linear(terms: Quadratic) -> Quadratic:
        return {single(str(m)) if degree(m) > 1 else m: c for m, c in terms.items()}

    facts = [replace(fact, terms=linear(fact.terms)) for fact in facts if fact.signs != NONZERO]
    cones = _ConeProgram([fact.terms for fact in facts])
    for fact in facts:
        cones.add_line(fact.terms, fact.signs == NULL, with_t=fact.signs != NULL)
    if (solution := cones.solve(deadline)) is None:
        return None
    near = {
        x: Fraction(u) * exp(unit)
        for (x, unit), u in zip(cones.units.items(), solution.primal.tolist(), strict=False)
    }
    equations = [fact.terms for fact in facts if fact.signs == NULL]
    slopes = [{i: h[single(x)] for i, h in enumerate(equations) if single(x) in h} for x in near]
    for tolerance in _TOLERANCES:
        point = {x: shorten(coordinate, tolerance / 10) for x, coordinate in near.items()}
        shifts = Tableau(slopes, {i: -value(h, point) for i, h in enumerate(equations)}).values()
        point = {x: point[x] + shift for x, shift in zip(point, shifts, strict=True)}
        values = ((value(fact.terms, point), fact.signs) for fact in facts)
        if all((v > 0) - (v < 0) in signs for v, signs in values):
            return point
    return None


def guesses(program: QuadraticProgram, deadline: Deadline) -> Iterator[Guess]:
    """From a second-order cone program. A fact that is not convex is left out."""
    minus_f = {monomial: -c for monomial, c in program.f.items() if monomial}
    cones = _ConeProgram([minus_f, *(fact.terms for fact in (*program.lines, *program.curves))])
    objective = cones.add_concave(minus_f, with_t=True)
    if objective is None:
        return
    lines = [cones.add_line(line.terms, line.signs == NULL) for line in program.lines]
    curves = []
    for curve in program.curves:
        sign, rows = 1, cones.add_concave(curve.terms)
        if rows is None and curve.signs == NULL:
            sign, rows = -1, cones.add_concave(combination([(-1, curve.terms)]))
        curves.append((sign, rows))
    if total_degree(program.f) < 2 and all(rows is None for _, rows in curves):
        return
    if (solution := cones.solve(deadline)) is None:
        return
    slacks, duals = np.array(cones.rows) @ np.append(solution.primal, 1), solution.dual
    active = {i for i, row in enumerate(lines) if duals[row] > slacks[row]}
    multipliers = [
        sign * cones.multiplier(rows, objective, duals) if rows else Fraction(0)
        for sign, rows in curves
    ]
    roundings = (tuple(_rounded(k, tolerance) for k in multipliers) for tolerance in _TOLERANCES)
    for rounded in dict.fromkeys(roundings):
        yield Guess(active, rounded)


def _rounded(x: Fraction, tolerance: float) -> Fraction:
    spread = abs(x) * Fraction(tolerance)
    return simplest_between(x - spread, x + spread)


class _ConeProgram:
    """Its variables are those of the program in units that even out the coefficients, and last t.

    It minimises t, which is added to the facts that are given `with_t`. Each fact is divided by its
    largest coefficient.
    """

    def __init__(self, everything: Sequence[Quadratic]) -> None:
        xs = list(dict.fromkeys(x for terms in everything for x in gradient(terms)))
        self.places = {single(x): i for i, x in enumerate(xs)} | {(): len(xs) + 1}
        self.units = _units(xs, everything)
        self.rows: list[Floats] = []
        self.cones: list[Cone] = []
        self.sizes: dict[int, float] = {}

    def _logarithm(self, monomial: Powers[str], coefficient: Fraction) -> float:
        return log(coefficient) + sum(self.units[x] * int(k) for x, k in monomial)

    def _row(self, terms: Quadratic, size: float) -> Floats:
        """The terms of degree below 2, over e^size."""
        row = np.zeros(len(self.places) + 1)
        for monomial, c in terms.items():
            if degree(monomial) < 2:
                entry = math.exp(self._logarithm(monomial, c) - size)
                row[self.places[monomial]] = entry if c > 0 else -entry
        return row

    def _size(self, terms: Quadratic) -> float:
        size = max((self._logarithm(*term) for term in terms.items()), default=0.0)
        self.sizes[len(self.rows)] = size
        return size

    def add_line(self, terms: Quadratic, is_equation: bool, with_t: bool = False) -> int:
        self.rows.append(self._row(terms, self._size(terms)))
        self.rows[-1][-2] = with_t
        self.cones.append(("zero" if is_equation else "nonnegative", 1))
        return len(self.rows) - 1

    def add_concave(self, terms: Quadratic, with_t: bool = False) -> range | None:
        """l - Σ s² >= 0 as the cone |(l - 1, 2s)| <= l + 1. Its rows; None if it is not concave."""
        if (squares := as_squares(combination([(-1, terms)]))) is None:
            return None
        start, size = len(self.rows), self._size(terms)
        line, one = self._row(terms, size), np.eye(len(self.places) + 1)[-1]
        line[-2] = with_t
        self.rows += [line + one, line - one]
        for weight, form in squares:
            root = {single(x): c for x, c in form.items()}
            self.rows.append(2 * self._row(root, (size - log(weight)) / 2))
        self.cones.append(("second-order", len(self.rows) - start))
        return range(start, len(self.rows))

    def solve(self, deadline: Deadline) -> ConicSolution | None:
        table = np.array(self.rows)
        matrix, offsets = table[:, :-1], table[:, -1]
        rows, columns = np.nonzero(matrix)
        cost = np.eye(matrix.shape[1])[-1]
        entries = rows, columns, matrix[rows, columns]
        return solve_conic(cost, entries, offsets, self.cones, deadline, tolerance=1e-12)

    def multiplier(self, rows: range, objective: range, duals: Floats) -> Fraction:
        weight = float(duals[rows[0]] + duals[rows[1]])
        if weight < 1e-7:
            return Fraction(0)
        return Fraction(weight) * exp(self.sizes[objective[0]] - self.sizes[rows[0]])


def _units(xs: Sequence[str], everything: Sequence[Quadratic]) -> dict[str, float]:
    """The logarithm of a unit for each variable, with which each fact's terms are of one size."""
    places = {x: i for i, x in enumerate(xs)}
    normal, right = 1e-9 * np.eye(len(xs)), np.zeros(len(xs))
    for terms in filter(None, everything):
        exponents = np.zeros((len(terms), len(xs)))
        for row, powers in zip(exponents, terms, strict=True):
            row[[places[x] for x, _ in powers]] = [k for _, k in powers]
        exponents -= exponents.mean(axis=0)
        normal += exponents.T @ exponents
        right -= exponents.T @ np.array(list(map(log, terms.values())))
    return dict(zip(xs, np.linalg.solve(normal, right).tolist(), strict=True))
