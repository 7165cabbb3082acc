"""Weighted covers: how to share the outer terms among circuits, to suit a group of samples.

At the best shares, each circuit has of an outer term a share in proportion to λ times its part in
the sum of circuit numbers, times the dual variable of its inner term. Iterating that rule is
expectation-maximisation, and the dual variables follow by multiplicative weights.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from sonccert.algebra.rounding import simplest_between
from sonccert.deadline import Deadline
from sonccert.evidence.conditions.evidence import Circuit, Cover, Part
from sonccert.evidence.conditions.formulas import Formulas
from sonccert.kernel.radicals import compare_product
from sonccert.kernel.rationals import to_fmpq
from sonccert.solvers.arrays import Floats, Indices

# A circuit that gives less than this part of its term's sum is not worth printing.
_SMALL = 0.05
# A weight may lose this much by being made a simple fraction.
_LOSS = 0.012


class Sharing:
    """Shares have a row for each pair of a circuit and an outer term, and a column for each cover.

    `ratios` has each circuit number over its inner coefficient, with a column for each sample.
    """

    def __init__(self, formulas: Formulas, circuits: Sequence[Circuit], deadline: Deadline) -> None:
        self.formulas, self.circuits, self.deadline = formulas, circuits, deadline
        self.owners = np.array([i for i, k in enumerate(circuits) for _ in k.outer])
        self.weights = np.array([[float(w)] for k in circuits for w in formulas.weights(k)])
        self.outer = np.unique([j for k in circuits for j in k.outer], return_inverse=True)[1]
        self.inner = np.unique([k.inner for k in circuits], return_inverse=True)[1]
        self._by_circuit, self._by_outer, self._by_inner = (
            np.eye(places.max() + 1)[:, places] for places in (self.owners, self.outer, self.inner)
        )

    def even(self, count: int) -> Floats:
        return self._normalised(np.repeat(self.weights, count, axis=1))

    def _normalised(self, shares: Floats) -> Floats:
        return np.asarray(shares / ((self._by_outer @ shares)[self.outer] + 1e-300))

    def factors(self, shares: Floats) -> Floats:
        """Π share^λ, for each circuit."""
        return np.asarray(np.exp(self._by_circuit @ (self.weights * np.log(shares).clip(-1e30))))

    def margins(self, shares: Floats, ratios: Floats) -> Floats:
        """For each cover and sample."""
        factors = self.factors(shares)
        sums = (factors[own > 0].T @ ratios[own > 0] for own in self._by_inner)
        return np.asarray(np.minimum.reduce(list(sums)))

    def own_margins(self, shares: Floats, ratios: Floats) -> Floats:
        """For each sample, under the cover in its own column."""
        return np.asarray((self._by_inner @ (self.factors(shares) * ratios)).min(axis=0))

    def improve(
        self, shares: Floats, ratios: Floats, groups: Indices | None = None, *, prune: bool = False
    ) -> Floats:
        """Raise the product of the margins in each group of samples; or that of each sample."""
        members = None if groups is None else np.eye(shares.shape[1])[groups]
        prices = np.zeros((len(self._by_inner), ratios.shape[1]))
        for step in range(60):
            self.deadline.check()
            factors = self.factors(shares)
            values = (factors if groups is None else factors[:, groups]) * ratios
            sums = self._by_inner @ values + 1e-300
            prices -= np.log(sums) / (1 + step / 10)
            prices = (prices - prices.max(axis=0)).clip(-200)
            duals = np.exp(prices) / np.exp(prices).sum(axis=0)
            parts = values / sums[self.inner]
            needs = parts * duals[self.inner]
            if members is not None:
                needs, parts = needs @ members, parts @ members
            if prune and step in (20, 30, 40):
                largest = np.array([parts[own > 0].max(axis=0) for own in self._by_inner])
                total = (self._by_inner @ parts)[self.inner]
                needs *= (parts >= _SMALL * total) | (parts == largest[self.inner])
            wanted = self._normalised(needs[self.owners] * self.weights)
            # Inner terms that compete would swing to and fro with whole steps.
            shares = self._normalised(np.sqrt(shares * wanted)) if len(prices) > 1 else wanted
        return shares

    def cover(self, shares: Floats) -> Cover:
        """The cover with simple fractions near one column of shares."""
        exact = [Fraction(0)] * len(shares)
        for own in self._by_outer:
            rows = np.flatnonzero(own * shares)
            steps = 120 * (1 + len(rows) // 10)
            counts = np.maximum(1, np.round(shares[rows] * steps)).astype(int)
            if len(rows):
                counts[counts.argmax()] += steps - counts.sum()
            for row, count in zip(rows.tolist(), counts.tolist(), strict=True):
                exact[row] = Fraction(count, steps)
        parts = (
            (circuit, tuple(exact[row] for row in np.flatnonzero(self.owners == i)))
            for i, circuit in enumerate(self.circuits)
        )
        return tuple(Part(k, own, self._weight(k, own)) for k, own in parts if min(own) > 0)

    def _weight(self, circuit: Circuit, shares: Sequence[Fraction]) -> Fraction:
        weights = self.formulas.weights(circuit)
        value = math.prod(float(s) ** float(w) for s, w in zip(shares, weights, strict=True))
        low = Fraction(value * (1 - _LOSS))
        weight = simplest_between(low, Fraction(value * (1 + 1e-12)))
        exponents = [*map(to_fmpq, weights), to_fmpq(-1)]
        if compare_product([*map(to_fmpq, shares), to_fmpq(weight)], exponents) in (0, 1):
            return weight
        return simplest_between(low, Fraction(value * (1 - 1e-12)))
