"""A chart of two parameters: where the condition holds, where f is refuted, and what is left.

It is a picture, and no verdict: f counts as refuted where floating point finds it clearly negative.
"""

import itertools
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from sonccert.errors import InputError
from sonccert.evidence.conditions.formulas import Formulas
from sonccert.kernel.expressions import ZERO
from sonccert.points.problem import LocalProblem
from sonccert.prover.conditions.arrays import Arrays, Sample
from sonccert.solvers.arrays import Flags, Floats, Indices

Window = tuple[tuple[float, float], tuple[float, float]]
_SCALES = (4.0, 2.0, 10.0, 1.0, 40.0, 0.2, 200.0, 0.02, 1e3, 1e-3, 1e4, 1e6)


class Region(IntEnum):
    EXCLUDED = 0
    HOLDS = 1
    REFUTED = 2
    OPEN = 3


class Chart(NamedTuple):
    """`cells` has a `Region` for each row, from the bottom, and each column."""

    window: Window
    cells: Indices


def chart(formulas: Formulas, side: int) -> Chart:
    if len(names := formulas.family.parameters) != 2:
        raise InputError(f"a figure needs two parameters, and there are {len(names)}")
    arrays = Arrays(formulas)

    def survey(window: Window, side: int) -> tuple[Sample, Flags]:
        middles = [low + (high - low) * (np.arange(side) + 0.5) / side for low, high in window]
        points = np.stack(np.meshgrid(*middles), axis=-1).reshape(-1, 2)
        return arrays.sample(points), np.asarray(arrays.roughly_certified(points).any(axis=0))

    def interest(window: Window) -> float:
        """The length of the edge of the region within the hypotheses, up to a good length."""
        sample, holds = survey(window, 16)
        cells = (sample.allowed.astype(int) + holds).reshape(16, 16)
        edges = sum(int((c[1:] * c[:-1] == 2).sum()) for c in (cells, cells.T))
        share = holds.sum() / max(sample.allowed.sum(), 1)
        return float(min(edges, 14) + 14 * min(share, 1 - share, 0.2) / 0.2 + sample.allowed.any())

    with np.errstate(all="ignore"):
        problem = LocalProblem(names, ZERO, formulas.family.sequent.facts)
        across, up = (
            _spans(low, high) for low, high in zip(problem.low, problem.high, strict=True)
        )
        places = sorted(itertools.product(range(len(across)), range(len(up))), key=sum)
        window = max(((across[i], up[j]) for i, j in places), key=interest)
        sample, holds = survey(window, side)
        refuted = arrays.margins(sample, [formulas.face_demands])[0] < 1 - 1e-9
        left = sample.allowed & ~holds & ~refuted
        refuted[left] = _is_negative_somewhere(formulas, sample.at(left))
    regions = [Region.EXCLUDED, Region.HOLDS, Region.REFUTED]
    cells = np.select([~sample.allowed, holds, refuted], regions, Region.OPEN)
    return Chart(window, cells.reshape(side, side))


def _spans(low: float, high: float) -> list[tuple[float, float]]:
    """The bounds, where the hypotheses give them; else some lengths to choose from."""
    if np.isfinite(high - low) and low < high:
        return [(low, high)]
    if low == high:
        return [(low - 1, low + 1)]
    if np.isfinite(low) or np.isfinite(high):
        return [(low, low + s) if np.isfinite(low) else (high - s, high) for s in _SCALES]
    return [(-s, s) for s in _SCALES]


def _is_negative_somewhere(formulas: Formulas, sample: Sample) -> Flags:
    """Neighbours fail at nearby points, so all share one pool, which is bred from the best."""
    family, generator = formulas.family, np.random.default_rng(0)
    shape = len(formulas.terms), len(family.variables)
    exponents = np.array([term.exponent for term in formulas.terms], float).reshape(shape)
    real = np.array([x not in family.nonnegative for x in family.variables], bool)
    coefficients = (sample.signs * np.exp(sample.logs - sample.logs.max(axis=0, initial=-1e30))).T
    lowest = np.full(len(coefficients), np.inf)
    # A point is the logarithms of its sizes, and then which coordinates are negative.
    best = np.zeros((len(coefficients), 2, shape[1]))
    for step in range(24):
        if not len(open_ := np.flatnonzero(lowest > -1e-9)):
            break
        pool: Floats = best[generator.choice(open_, 150)]
        moves = 3 * generator.normal(size=pool[:, 0].shape)
        pool[:, 0] += moves * generator.random((150, 1)) ** (1 + step / 4)
        if step % 6 < 2:
            pool[:, 1] = (generator.random(pool[:, 1].shape) < 0.5) & real
        logs = exponents @ pool[:, 0].T
        sizes = np.exp(logs - logs.max(axis=0, initial=-np.inf))
        monomials = sizes * (1 - 2 * (exponents @ pool[:, 1].T % 2))
        for rows in np.array_split(open_, 1 + len(open_) // 2000):
            values = coefficients[rows] @ monomials / (np.abs(coefficients[rows]) @ sizes + 1e-200)
            better = values.min(axis=1) < lowest[rows]
            lowest[rows[better]] = values.min(axis=1)[better]
            best[rows[better]] = pool[values.argmin(axis=1)[better]]
    return np.asarray(lowest <= -1e-9)
