"""Where a search begins: the simplest points, and seeded random ones."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from sonccert.algebra.rounding import simplest_between
from sonccert.kernel.rationals import height
from sonccert.kernel.relations import ANY, Signs
from sonccert.points.tape import to_float
from sonccert.solvers.arrays import Floats, Indices

_SIZES = "1 2 1/2 3 1/3 4 1/4 3/2 2/3 5 10 1/10 4/3 3/4 6 1/6 1/5 100 1/100 1000 1/1000"
_PLAIN = [Fraction(0), *(sign * Fraction(x) for x in _SIZES.split() for sign in (1, -1))]
_VALUES = 22


@dataclass
class Range:
    """The values of one variable: those between the ends, but for the excluded ones."""

    low: Fraction | None = None
    high: Fraction | None = None
    excluded: frozenset[Fraction] = frozenset()

    def __contains__(self, x: Fraction) -> bool:
        between = (self.low is None or self.low <= x) and (self.high is None or x <= self.high)
        return between and x not in self.excluded

    @property
    def ends(self) -> list[Fraction]:
        return [end for end in (self.low, self.high) if end is not None]

    @property
    def signs(self) -> Signs:
        possible = (
            self.low is None or self.low < 0,
            Fraction(0) in self,
            self.high is None or self.high > 0,
        )
        return frozenset(sign for sign in ANY if possible[sign + 1])

    def restrict(self, end: Fraction, signs: Signs) -> None:
        """Keep the x for which x - end has one of the signs."""
        if -1 not in signs:
            self.low = end if self.low is None else max(self.low, end)
        if 1 not in signs:
            self.high = end if self.high is None else min(self.high, end)
        if 0 not in signs:
            self.excluded |= {end}


@dataclass(frozen=True)
class Grid:
    """`choices` has a row for each point, which picks one of the `values` of each variable."""

    values: Sequence[Sequence[Fraction]]
    choices: Indices
    points: Floats

    def exact(self, row: int) -> tuple[Fraction, ...]:
        return tuple(v[i] for v, i in zip(self.values, self.choices[row].tolist(), strict=True))


def simple_points(ranges: Sequence[Range], most: int) -> Grid:
    """About `most` points in the ranges, the simplest first."""
    tables = [_values(r.low, r.high, r.excluded) for r in ranges]
    choices = _choices(len(ranges), max(most, 4))
    floats = np.array([table[1] for table in tables]).reshape(len(ranges), _VALUES)
    return Grid([table[0] for table in tables], choices, floats[np.arange(len(ranges)), choices])


@lru_cache(maxsize=256)
def _values(
    low: Fraction | None, high: Fraction | None, excluded: frozenset[Fraction]
) -> tuple[list[Fraction], list[float]]:
    """The ends of the range come early, since that is where inequalities fail."""
    allowed = Range(low, high, excluded)
    plain = [x for x in _PLAIN if x in allowed]
    ends = [x for x in allowed.ends if x in allowed]
    values = sorted({*plain[:1], *ends}, key=lambda x: (height(x), x < 0)) + plain
    if len(plain) < _VALUES and low is not None and high is not None and low < high:
        shares = (x / (1 + x) for x in _PLAIN if x > 0)
        spans = ((low + s * (high - low), min(s, 1 - s) * (high - low) / 4) for s in shares)
        values += (simplest_between(x - spread, x + spread) for x, spread in spans)
    values += (end + x for x in _PLAIN for end in allowed.ends if end + x in allowed)
    values = list(itertools.islice(itertools.cycle(dict.fromkeys(values or _PLAIN)), _VALUES))
    return values, list(map(to_float, values))


@lru_cache(maxsize=32)
def _choices(count: int, most: int) -> Indices:
    """Every choice among the first values; then choices with two different values, or three."""
    side = max(1, min(_VALUES, int((0.7 * most) ** (1 / max(count, 1)))))
    full = np.arange(side**count)[:, None] // side ** np.arange(count)[::-1] % side
    diagonal = np.repeat(np.arange(min(_VALUES, most // 2))[:, None], count, axis=1)
    generator = np.random.default_rng(0)
    rest = max(0, most - len(full) - len(diagonal)) if count > 1 else 0
    palettes = (_VALUES * generator.random((rest, 3)) ** 2.5).astype(int)
    cuts = generator.random((rest, 1))
    draws = generator.random((rest, count))
    mixed = np.take_along_axis(palettes, (draws > cuts) * (1 + (draws < cuts * 1.3)), axis=1)
    rows = np.array(list(dict.fromkeys(map(tuple, np.vstack([full, diagonal, mixed]).tolist()))))
    simplest: Indices = rows[np.argsort((rows**2).sum(axis=1), kind="stable")].astype(np.intp)
    return simplest


def random_points(low: Floats, high: Floats, count: int, seed: int) -> Floats:
    """Points of many sizes, strictly within the bounds."""
    generator, shape = np.random.default_rng(seed), (count, len(low))
    spread = generator.choice([0.3, 0.7, 1.2, 3.0], (count, 1))
    sizes = np.exp(spread * (generator.normal(size=shape) + generator.normal(size=(count, 1)) / 2))
    # Either sign, or mostly one.
    signs = np.where(generator.random(shape) < generator.choice([0.1, 0.5, 0.5], (count, 1)), -1, 1)
    plain = signs * sizes
    from_end = np.where(np.isfinite(low), low + sizes, high - sizes)
    width = high - low
    is_box = np.isfinite(width)
    within = np.where(is_box, low + np.where(is_box, width, 0) * generator.random(shape), from_end)
    is_plain = (low < plain) & (plain < high) & (generator.random((count, 1)) < 0.5)
    return np.where(is_plain | ~np.isfinite(within), plain, within)
