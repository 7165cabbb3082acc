"""The Bernstein coefficients of some polynomials on a box and its parts, in floating point."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache

import numpy as np

from sonccert.algebra.signomials import Signomial
from sonccert.deadline import Deadline
from sonccert.relaxations.frames import Frame
from sonccert.solvers.arrays import Floats
from sonccert.solvers.simplex import WarmSimplex

Interval = tuple[Fraction, Fraction]


def on_cube(
    p: Signomial, used: Sequence[int], intervals: Sequence[Interval]
) -> dict[tuple[int, ...], Fraction]:
    """p with start + (end - start)·t for each of the variables."""
    for i, (start, end) in zip(used, intervals, strict=True):
        p = Frame({i: (start, end - start)}).inward(p)
    return {tuple(int(dict(m).get(i, 0)) for i in used): c for m, c in p.items()}


class Coefficients:
    """The first axis lists the polynomials. `noises` has the error to expect in each."""

    def __init__(
        self,
        polynomials: Sequence[Signomial],
        used: Sequence[int],
        degrees: Sequence[int],
        box: Sequence[Interval],
    ) -> None:
        self.degrees, self.box = degrees, box
        powers = np.zeros([len(polynomials), *(d + 1 for d in degrees)])
        for k, p in enumerate(polynomials):
            for exponent, c in on_cube(p, used, box).items():
                powers[(k, *exponent)] = c
        matrices = [_binomials(d) / _binomials(d)[-1] for d in degrees]
        self._whole = _transformed(powers, matrices)
        sizes = _transformed(np.abs(powers), matrices).reshape(len(powers), -1).max(axis=1)
        self.noises: Floats = 2e-16 * (8 + sum(degrees)) * sizes

    def on(self, part: Sequence[Interval]) -> Floats:
        matrices = [
            _restriction(d, *(float((end - a) / (b - a)) for end in ends))
            for d, ends, (a, b) in zip(self.degrees, part, self.box, strict=True)
        ]
        return _transformed(self._whole, matrices)


@cache
def _binomials(degree: int) -> Floats:
    return np.array(
        [[math.comb(k, j) for j in range(degree + 1)] for k in range(degree + 1)], float
    )


def _restriction(degree: int, start: float, end: float) -> Floats:
    """The matrix that takes Bernstein coefficients on [0, 1] to those on [start, end]."""
    k, j = np.indices((degree + 1, degree + 1))

    def left(t: float) -> Floats:
        return np.asarray(_binomials(degree) * t**j * (1 - t) ** (k - j).clip(0), float)

    return left(1 - start / end)[::-1, ::-1] @ left(end)


def _transformed(tensor: Floats, matrices: Sequence[Floats]) -> Floats:
    """Each matrix along its axis, after the first axis, which lists the polynomials."""
    for matrix in matrices:
        tensor = np.tensordot(tensor, matrix, (1, 1))
    return tensor


def best_multipliers(objective: Floats, constraints: Floats, deadline: Deadline) -> Floats:
    """The λ >= 0 for which the least coefficient of the objective - λ·constraints is greatest."""
    multipliers, chosen = np.zeros(len(constraints)), np.arange(0)
    scale = float(np.ptp(objective)) or 1.0
    sizes = np.abs(constraints).max(axis=1, initial=1e-300)
    if (constraints[:, objective.argmin()] >= 0).all():
        return multipliers
    for _ in range(12):
        values = objective - multipliers @ constraints
        if len(chosen) and values[chosen].min() <= values.min():
            break
        chosen = np.union1d(chosen, [*np.argsort(values)[:20], *constraints.argmax(axis=1)])
        simplex, ones = WarmSimplex(len(chosen)), np.ones(len(chosen))
        rows = np.vstack([constraints[:, chosen] / sizes[:, None], 1e3 * ones, -1e3 * ones])
        simplex.add_rows(rows, np.append(np.zeros(len(constraints)), [-1e3, 1e3]))
        duals = simplex.minimise((objective[chosen] - objective.min()) / scale, deadline)[1]
        multipliers = duals[:-2] * scale / sizes
    return multipliers
