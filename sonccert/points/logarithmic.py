"""Local search on a polynomial in floating point, in the logarithms τ of the variables' sizes.

There the sizes of coefficients and variables do not matter, and a minimum at zero or at infinity
is just a long way off.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from sonccert.algebra.rounding import exp, log
from sonccert.deadline import Deadline
from sonccert.evidence.polynomials.certificate import Point
from sonccert.kernel.circuits import Domain
from sonccert.kernel.polynomial import Polynomial
from sonccert.points.grid import Grid, Range, simple_points
from sonccert.solvers.arrays import Flags, Floats, fit_slope
from sonccert.solvers.threads import use_one_thread

_LOG_OF_ZERO = -1e30
_FARTHEST = 20_000
# A level at which the negative terms clearly outweigh the positive ones.
_CLEAR = -0.3
_LENGTHS = np.array([0, 0.002, 0.03, 0.2, 0.5, 1, 2, 4, 10])
_GRID_WORK = 2_000_000


@dataclass(frozen=True)
class Place:
    """The point with the coordinates ± e^logs."""

    logs: Floats
    negative: Flags

    def with_sizes(self, sizes: Sequence[Fraction]) -> Point:
        return tuple(-x if minus else x for x, minus in zip(sizes, self.negative, strict=True))

    def is_near(self, other: "Place") -> bool:
        has_same_signs = bool((self.negative == other.negative).all())
        return has_same_signs and np.allclose(self.logs, other.logs, atol=1e-2)

    @property
    def point(self) -> Point:
        return self.with_sizes([exp(x) for x in self.logs.tolist()])


class Landscape:
    def __init__(self, f: Polynomial, domain: Domain, deadline: Deadline) -> None:
        use_one_thread()
        self.f, self.real, self.deadline = f, domain == "real", deadline
        self.exponents = np.array(list(f.terms), float).reshape(len(f.terms), len(f.variables))
        self.odd = (self.exponents.astype(np.int64) & 1).astype(float)
        self.logs = np.array([log(c) for c in f.terms.values()])
        self.signs = np.array([1.0 if c.numerator > 0 else -1.0 for c in f.terms.values()])

    def term_signs(self, negative: Flags) -> Floats:
        signs: Floats = self.signs * (1 - 2 * (negative @ self.odd.T % 2))
        return signs

    def estimate(self, points: Sequence[Point]) -> tuple[Floats, Floats]:
        """At each point, f divided by its largest term, and the logarithm of that term."""
        shape = len(points), len(self.f.variables)
        flat = [x for point in points for x in point]
        logs = np.array([log(x) if x else _LOG_OF_ZERO for x in flat]).reshape(shape)
        return self.at_logs(logs, np.array([x.numerator < 0 for x in flat]).reshape(shape))

    def at_floats(self, points: Floats) -> tuple[Floats, Floats]:
        logs = np.log(np.abs(points), where=points != 0, out=np.full(points.shape, _LOG_OF_ZERO))
        return self.at_logs(logs, points < 0)

    def at_logs(self, logs: Floats, negative: Flags) -> tuple[Floats, Floats]:
        sizes = self.logs + logs @ self.exponents.T
        top = sizes.max(axis=1, initial=-1e20)
        return (np.exp(sizes - top[:, None]) * self.term_signs(negative)).sum(axis=1), top

    def grid(self, most: int) -> Grid:
        """About so many simple points, or fewer if f is long."""
        count = len(self.f.variables)
        allowed = Range() if self.real else Range(low=Fraction(0))
        return simple_points(
            [allowed] * count, min(most, _GRID_WORK // (len(self.logs) + 10 * count))
        )

    def lowest_signs(self, logs: Floats) -> Place:
        """The signs that make the largest terms negative, as far as they can all be."""
        rows: list[tuple[int, int]] = []
        count = len(logs)
        if self.real:
            masks = np.packbits(self.odd.astype(bool), axis=1, bitorder="little")
            for term in np.argsort(-(self.logs + self.exponents @ logs))[: 3 * count + 10].tolist():
                mask = int.from_bytes(masks[term].tobytes(), "little")
                flip = int(self.signs[term] > 0)
                for row, row_flip in rows:
                    if mask & row & -row:
                        mask, flip = mask ^ row, flip ^ row_flip
                if mask:
                    rows.append((mask, flip))
        chosen = 0
        for row, flip in reversed(rows):
            if (row & chosen).bit_count() % 2 != flip:
                chosen |= row & -row
        return Place(logs, np.array([chosen >> i & 1 for i in range(count)], dtype=bool))

    def random_places(self, seed: int) -> Iterator[Place]:
        """Around 1, and around the point at which the terms are most alike in size."""
        count, generator = len(self.f.variables), np.random.default_rng(seed)
        self.deadline.check()
        balanced = fit_slope(self.exponents, -self.logs, np.ones(len(self.logs)))
        yield self.lowest_signs(balanced)
        for i in itertools.count():
            logs = balanced * (i % 3 > 0) + generator.normal(size=count) * (0.3, 1, 1, 3)[i % 4]
            negative = (generator.random(count) < 0.5) & self.real
            yield self.lowest_signs(logs) if i % 2 else Place(logs, negative)

    def peaks(self, most: int) -> Floats:
        """For terms that can be negative, the logs at which each is largest beside all the others.

        That problem is convex, so it finds a term that outweighs the others only far out.
        """
        terms = np.flatnonzero((self.signs < 0) | (self.odd.any(axis=1) & self.real))
        distances = np.linalg.norm(self.exponents - self.exponents.mean(axis=0), axis=1)
        terms = terms[np.argsort(-distances[terms])[:most]]
        origins = np.zeros((len(terms), len(self.f.variables)))
        others = terms[:, None] != np.arange(len(self.logs))
        *_, (logs, _) = self._descend(origins, others, 30, lowest=False)
        return logs

    def descend(
        self, starts: Sequence[Place], steps: int, *, lowest: bool = False
    ) -> Iterator[tuple[Floats, Floats]]:
        """The logs of all the places after each step of Newton's method, and their levels.

        With P and N the sums of the positive and of the negative terms, the level is log(P/N). It
        is lowered until it is clearly negative. For the `lowest` value, f itself is lowered as soon
        as it is negative.
        """
        is_positive = self.term_signs(np.array([place.negative for place in starts])) > 0
        return self._descend(np.array([place.logs for place in starts]), is_positive, steps, lowest)

    def _descend(
        self, logs: Floats, is_positive: Flags, steps: int, lowest: bool
    ) -> Iterator[tuple[Floats, Floats]]:
        # The logarithms of the coefficients of P and of N, for each start.
        coefficients = np.where([is_positive, ~is_positive], self.logs, _LOG_OF_ZERO)
        sums = _log_sums(coefficients + logs @ self.exponents.T)
        moving = np.flatnonzero(is_positive.any(axis=1) & ~is_positive.all(axis=1))
        reaches = np.full(len(logs), 8.0 if lowest else 3.0)
        for _ in range(steps):
            yield logs, sums[0] - sums[1]
            if not lowest:
                moving = moving[(sums[0] - sums[1])[moving] > _CLEAR]
            if not len(moving):
                return
            self.deadline.check()
            sizes = coefficients[:, moving] + logs[moving] @ self.exponents.T
            above, below = sums[:, moving]
            by_value = (above < below) & lowest
            units = np.array([np.where(by_value, below, above), below])
            step, slope = self._newton(np.exp(sizes - units[:, :, None]), by_value)

            # Several lengths are tried: far from a minimum, Newton's step is much too short.
            moves = step @ self.exponents.T
            extents = np.abs(moves).max(axis=1)
            lengths = _LENGTHS / np.maximum(extents / reaches[moving], 1)[:, None]
            trials = _log_sums(sizes[:, :, None] + lengths[:, :, None] * moves[:, None])
            merits = np.maximum(trials[0] - trials[1], 1.01 * _CLEAR)
            if lowest:
                shares = np.exp(np.minimum(trials - below[:, None], 300))
                merits = np.where(by_value[:, None], shares[0] - shares[1], merits)
            chosen = np.arange(len(moving)), merits.argmin(axis=1)
            logs = logs.copy()
            logs[moving] += lengths[chosen][:, None] * step
            sums[:, moving] = trials[:, *chosen]
            reaches[moving] = np.clip(lengths[chosen] * extents, 1, 300)
            is_going = (chosen[1] > 0) & (slope > 2e-16)
            if lowest:
                # A descent is over when it gains little beside its distance from the lowest.
                deepest = np.exp(np.minimum(_log_depths(sums).max() - below, 300)) * by_value
                lag = np.where(by_value, merits[chosen] + deepest, merits[chosen] + 1)
                is_going &= merits[:, 0] - merits[chosen] > 1e-10 * deepest + 1e-3 * lag
            moving = moving[is_going & (np.abs(logs[moving]).max(axis=1) < _FARTHEST)]
        yield logs, sums[0] - sums[1]

    def _newton(self, terms: Floats, by_value: Flags) -> tuple[Floats, Floats]:
        """Steps, and how steeply they fall, from the scaled terms of P and of N."""
        up, down = terms @ self.exponents
        hessians = (self.exponents.T * (terms[0] - terms[1])[:, None]) @ self.exponents
        of_logarithm = down[:, :, None] * down[:, None] - up[:, :, None] * up[:, None]
        steps = _downhill(up - down, hessians + of_logarithm * ~by_value[:, None, None])
        return steps, np.vecdot(down - up, steps)

    def least_ratio(self, start: Place) -> tuple[Place, float]:
        """Where descent from one place ends, and the level there."""
        *_, (logs, levels) = self.descend([start], 80)
        return Place(logs[0], start.negative), float(levels[0])

    def simple_points(self, most: int) -> list[Point]:
        grid = self.grid(most)
        return list(map(grid.exact, range(len(grid.points))))


def _log_sums(logs: Floats) -> Floats:
    top = logs.max(axis=-1)
    return np.asarray(top + np.log(np.exp(logs - top[..., None]).sum(axis=-1)))


def _log_depths(sums: Floats) -> Floats:
    """log(N - P) where that is defined, from the logarithms of P and of N."""
    rest = -np.expm1(np.minimum(sums[0] - sums[1], 0))
    return np.where(rest > 0, sums[1] + np.log(rest + 1e-300), -np.inf)


def _downhill(gradient: Floats, hessian: Floats) -> Floats:
    """Newton's step with every curvature made positive, for a stack of functions."""
    curvatures, axes = np.linalg.eigh(hessian)
    curvatures = np.abs(curvatures)
    floor = np.maximum(1e-13 * curvatures, 1e-4 * np.abs(gradient)).max(axis=-1, keepdims=True)
    along = (gradient[..., None, :] @ axes) / np.maximum(curvatures, floor + 1e-300)[..., None, :]
    step: Floats = -np.vecdot(axes, along)
    return step
