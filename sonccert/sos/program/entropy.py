"""Circuits beside the squares: the functionals that are nonnegative on both, as a conic program.

Its unknowns are a moment y for each monomial, and for each inner term β a vector z with
|y_β|·exp((α - β)·z/|y_β|) <= y_α for its outer terms α. This is the dual of Chandrasekaran and
Shah's relative-entropy form of AM-GM. So the dual variables give each outer term a *share* c of its
coefficient and a *mass* ν, with Σ ν·(α - β) = 0, and those are cut into circuits.
"""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import sparse

from sonccert.algebra import signomials
from sonccert.algebra.linear import barycentric
from sonccert.algebra.signomials import Monomial
from sonccert.deadline import Deadline
from sonccert.solvers.arrays import Floats
from sonccert.solvers.conic import ConicProgram
from sonccert.solvers.nonnegative import basic_support
from sonccert.solvers.semidefinite import block_cone, off_diagonal


@dataclass(frozen=True)
class Simplex:
    """A circuit with the outer coefficients |size|·weight·e^log, and about the inner one `size`."""

    inner: Monomial
    outer: tuple[Monomial, ...]
    weights: tuple[Fraction, ...]
    logs: Floats
    size: float


@dataclass(frozen=True)
class InnerTerm:
    """`offsets` has each α - β as a row. `cones` are the rows of the exponential cones.

    `signs` are the two rows that bound |y_β|, if the monomial can be negative.
    """

    inner: Monomial
    outer: list[Monomial]
    offsets: Floats
    signs: range
    cones: slice

    def simplices(
        self, dual: Floats, deadline: Deadline, noise: float = 1e-10
    ) -> Iterator[Simplex]:
        """Simplices around the inner term that share out the masses (Carathéodory's theorem)."""
        negated, _, shares = dual[self.cones].reshape(-1, 3).T
        masses = -negated
        logs = np.log(shares.clip(1e-300)) - np.log(masses.clip(1e-300))
        sign = 1 if self.signs and dual[self.signs[0]] > dual[self.signs[1]] else -1
        least = max(noise, 1e-7 * masses.max())
        while len(support := np.flatnonzero(masses > least)) > 1:
            deadline.check()
            # Long columns are preferred, and so the greater masses.
            matrix = np.vstack([self.offsets[support].T, np.ones(len(support))])
            matrix *= np.log(masses[support] / least) + 1
            if (basic := basic_support(matrix, np.eye(len(matrix))[-1])) is None:
                return
            chosen = support[basic]
            outer = tuple(self.outer[i] for i in chosen)
            if (weights := _exact_weights(self.inner, outer)) is None:
                return
            size = float((masses[chosen] / np.array(weights, float)).min())
            masses[chosen] -= size * np.array(weights, float)
            if shares[chosen].min() > 0:
                yield Simplex(self.inner, outer, weights, logs[chosen], sign * size)


class MomentProgram(ConicProgram):
    """Its first unknowns are the moments."""

    def add_equations(self, columns: sparse.sparray) -> None:
        """The functional's value on each of these polynomials, plus that row's offset, is 0."""
        self.constrain(("zero", columns.shape[1]), *_as_rows(columns))

    def add_squares(self, columns: sparse.sparray, orders: Sequence[int]) -> None:
        """The columns are those of Gram matrices of these orders, as in `GramEquations`."""
        rows = _as_rows(columns * off_diagonal(math.sqrt(0.5), orders))
        for order in orders:
            self.constrain(block_cone(order), *itertools.islice(rows, order * (order + 1) // 2))

    def add_circuits(
        self,
        inner: Monomial,
        candidates: Sequence[Monomial],
        moments: Mapping[Monomial, int],
        is_nonnegative: bool,
    ) -> InnerTerm | None:
        """All circuits with this inner term. None if the candidates for outer terms give none."""
        outer, offsets = _exponents_about(inner, [m for m in candidates if m != inner])
        if not outer:
            return None
        size, signs = moments[inner], range(0)
        if not is_nonnegative:
            (size,) = self.unknowns(1)
            sides = ({size: 1, moments[inner]: sign} for sign in (1, -1))
            signs = self.constrain(("nonnegative", 2), *sides)
        z, first = self.unknowns(offsets.shape[1]), len(self.rows)
        for monomial, offset in zip(outer, offsets / np.abs(offsets).max(axis=0), strict=True):
            along = {j: x for j, x in zip(z, offset.tolist(), strict=True) if x}
            self.constrain(("exponential", 3), along, {size: 1}, {moments[monomial]: 1})
        return InnerTerm(inner, outer, offsets, signs, slice(first, len(self.rows)))


def _as_rows(columns: sparse.sparray) -> Iterator[dict[int, float]]:
    rows = sparse.lil_array(columns.T)
    return (dict(zip(*row, strict=True)) for row in zip(rows.rows, rows.data, strict=True))


def _exponents_about(inner: Monomial, outer: Sequence[Monomial]) -> tuple[list[Monomial], Floats]:
    """The outer terms less those that nothing could balance, and each one's α - β as a row."""
    places = {i: j for j, i in enumerate(signomials.indices([inner, *outer]))}
    rows = np.zeros((len(outer) + 1, len(places)))
    for row, monomial in zip(rows, [inner, *outer], strict=True):
        for i, k in monomial:
            row[places[i]] = k
    rows, kept = rows[1:] - rows[0], np.arange(len(outer))
    while (lopsided := (rows[kept] > 0).any(axis=0) != (rows[kept] < 0).any(axis=0)).any():
        kept = kept[~rows[kept][:, lopsided].any(axis=1)]
    return [outer[i] for i in kept.tolist()], rows[kept][:, rows[kept].any(axis=0)]


def _exact_weights(inner: Monomial, outer: Sequence[Monomial]) -> tuple[Fraction, ...] | None:
    order = sorted(signomials.indices([inner, *outer]))
    common = math.lcm(*(k.denominator for m in (inner, *outer) for _, k in m))
    point, *anchors = ([int(dict(m).get(i, 0) * common) for i in order] for m in (inner, *outer))
    weights = barycentric(anchors, point)
    return tuple(weights) if weights and min(weights) > 0 else None
