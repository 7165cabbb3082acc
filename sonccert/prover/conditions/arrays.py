"""Conditions at many points at once.

The work is done in logarithms, so that no product overflows. A point that is too close to call in
floating point is decided exactly, with each coordinate read as the decimal that Python prints.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from sonccert.algebra.rounding import log
from sonccert.evidence.conditions.evidence import Circuit
from sonccert.evidence.conditions.formulas import Demand, Formulas
from sonccert.evidence.conditions.monomials import factored
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import subexpressions
from sonccert.points.tape import Tape
from sonccert.solvers.arrays import Flags, Floats, Indices

_CHUNK = 4096
# What stands for the logarithm of 0.
_NOTHING = -1e30
# A constant that is farther from 1 could underflow unseen.
_LARGEST_LOG = 300


class Sample(NamedTuple):
    """The coefficients, with a row for each term and a column for each point."""

    logs: Floats
    signs: Floats
    # Whether the point seems to meet the hypotheses.
    allowed: Flags
    # The greatest relative error of a factor or a hypothesis there.
    errors: Floats

    def at(self, columns: Flags | Indices | slice) -> "Sample":
        logs, signs, allowed, errors = self
        return Sample(logs[:, columns], signs[:, columns], allowed[columns], errors[columns])


class Arrays:
    """A point is a row, with a value for each parameter."""

    def __init__(self, formulas: Formulas) -> None:
        self.formulas, self.facts = formulas, formulas.family.sequent.facts
        self._clause = cache(formulas.clause)
        products = [factored(term.coefficient) for term in formulas.terms]
        bases = list(dict.fromkeys(base for _, powers in products for base in powers))
        sides = [fact.difference for fact in self.facts]
        parts = list(subexpressions(*bases, *sides))
        # Errors are known to first order, which says nothing once an inner sum has cancelled.
        sums = [e for e in parts if e.kind == "sum" and e not in bases and e not in sides]
        self._tape, self._bases = Tape(formulas.family.parameters, bases + sides + sums), len(bases)
        numbers = (factored(e)[0] for e in parts)
        self._is_extreme = any(abs(log(x)) > _LARGEST_LOG for x in numbers if x)
        rows = [[powers.get(base, 0) for base in bases] for _, powers in products]
        self._exponents = np.array(rows, float).reshape(len(products), len(bases))
        self._logs = np.array([log(number) for number, _ in products]).reshape(-1, 1)
        self._negative = np.array([number < 0 for number, _ in products]).reshape(-1, 1)
        # How much a relative error of the factors can be magnified in a margin.
        self._growth = 10 * (1 + np.abs(self._exponents).sum(axis=1).max(initial=0))

    def sample(self, points: Floats) -> Sample:
        with np.errstate(all="ignore"):
            state = self._tape.run(points)
            values, errors = self._tape.values(state).T, self._tape.errors(state).T
            sizes, bases = np.abs(values), values[: self._bases]
            errors = (errors / (sizes + 1e-300)).max(axis=0, initial=1e-12)
            may_underflow = ((np.abs(state) < 1e-150) & (state != 0)).any(axis=0)
            errors[may_underflow | np.isnan(errors) | self._is_extreme] = np.inf
            logs = self._logs + self._exponents @ np.log(sizes[: self._bases]).clip(_NOTHING, 1e4)
            odd = (self._exponents @ (bases < 0) + self._negative).astype(np.int64) & 1
        allowed = np.asarray(np.isfinite(points).all(axis=1))
        errors[~allowed] = 0
        for fact, value in zip(self.facts, values[self._bases :], strict=False):
            for sign, has_sign in ((-1, value < 0), (0, value == 0), (1, value > 0)):
                allowed &= sign in fact.signs or ~has_sign
        return Sample(logs, (1.0 - 2 * odd) * (logs > _NOTHING / 2), allowed, errors)

    def ratios(self, sample: Sample, circuits: Sequence[Circuit]) -> Floats:
        """For each circuit, its circuit number over the size of its inner coefficient."""
        mixture = np.zeros((len(circuits), len(self._logs)))
        constants = np.zeros((len(circuits), 1))
        for row, circuit in enumerate(circuits):
            weights = list(map(float, self.formulas.weights(circuit)))
            mixture[row, list(circuit.outer)], mixture[row, circuit.inner] = weights, -1
            constants[row] = -sum(w * math.log(w) for w in weights)
        return np.asarray(np.exp((mixture @ sample.logs + constants).clip(-200, 200)))

    def are_inner(self, signs: Floats) -> Flags:
        """For each term and point, whether a coefficient of that sign lets the term be negative."""
        squares = np.array(self.formulas.squares, bool).reshape(-1, 1)
        return np.asarray((signs < 0) | (~squares & (signs != 0)))

    def margins(self, sample: Sample, clauses: Sequence[Sequence[Demand]]) -> Floats:
        """For each clause, the factor by which the inner coefficients could grow, and it hold."""
        circuits = list(
            dict.fromkeys(k for clause in clauses for d in clause for k, _ in d.circuits)
        )
        places, ratios = {k: i for i, k in enumerate(circuits)}, self.ratios(sample, circuits)
        is_inner = self.are_inner(sample.signs)
        margins = np.empty((len(clauses), len(sample.allowed)))
        for row, clause in enumerate(clauses):
            bare = [demand.term for demand in clause if not demand.circuits]
            margins[row] = np.where(is_inner[bare].any(axis=0), 0, np.inf)
            load = np.zeros(len(sample.allowed))
            for term, own, proportional in (demand for demand in clause if demand.circuits):
                total = np.array([float(w) for _, w in own]) @ ratios[[places[k] for k, _ in own]]
                if proportional:
                    load += is_inner[term] / total
                    load[(sample.signs[[j for k, _ in own for j in k.outer]] <= 0).any(axis=0)] = (
                        np.inf
                    )
                else:
                    np.minimum(margins[row], total, out=margins[row], where=is_inner[term])
            np.minimum(margins[row], 1 / (load + 1e-300), out=margins[row], where=load > 0)
        return margins

    def meets(self, points: Floats, clauses: Sequence[Sequence[Demand]]) -> Flags:
        """For each clause and point: whether the hypotheses and the clause hold there."""
        met = np.zeros((len(clauses), len(points)), bool)
        for start in range(0, len(points), _CHUNK):
            sample = self.sample(points[start : start + _CHUNK])
            with np.errstate(all="ignore"):
                margins = self.margins(sample, clauses)
            met[:, start : start + _CHUNK] = (margins >= 1) & sample.allowed
            doubt = self._growth * sample.errors
            close = ((np.abs(margins - 1) < doubt) & sample.allowed) | (doubt > 0.1)
            for i in np.flatnonzero(close.any(axis=0)):
                rows = np.flatnonzero(close[:, i]).tolist()
                met[rows, start + i] = self._exactly(points[start + i], [clauses[j] for j in rows])
        return met

    def certified(self, points: Floats) -> Flags:
        """For each sufficient clause and point, likewise."""
        covers = list(map(self.formulas.demands, self.formulas.evidence.covers))
        return np.vstack(
            [self.meets(points, covers), *(x.certified(points) for x in self._mixtures)]
        )

    def roughly_certified(self, points: Floats) -> Flags:
        """The same in floating point alone, for pictures and choices."""
        covers, sample = self.formulas.evidence.covers, self.sample(points)
        with np.errstate(all="ignore"):
            own = self.margins(sample, list(map(self.formulas.demands, covers))) >= 1
        others = (rest.roughly_certified(points) for rest in self._mixtures)
        return np.vstack([own & sample.allowed, *others])

    @cached_property
    def _mixtures(self) -> list["Arrays"]:
        return list(map(Arrays, self.formulas.mixtures))

    def _exactly(self, point: Floats, clauses: Sequence[Sequence[Demand]]) -> list[bool]:
        values = map(Fraction, map(repr, point.tolist()))
        at = Evaluator(dict(zip(self.formulas.family.parameters, values, strict=True)))

        def holds(demands: Sequence[Demand]) -> bool:
            try:
                choices = self._clause(tuple(demands))
                return all(map(at.holds, self.facts)) and all(
                    any(map(at.holds, c)) for c in choices
                )
            except OverflowError:
                return False

        return list(map(holds, clauses))
