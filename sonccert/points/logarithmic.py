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
from sonccert.solvers.arrays import Flags, Floats, fit_slope, log_sum
from sonccert.solvers.threads import use_one_thread

_GRID = (0, 1, -1, 2, -2, Fraction(1, 2), Fraction(-1, 2), 3, -3)
_FARTHEST = 20_000
_LENGTHS = np.array([0, 0.003, 0.03, 0.2, 0.5, 1, 2, 4, 10])


@dataclass(frozen=True)
class Place:
    """The point with the coordinates ± e^logs."""

    logs: Floats
    negative: Flags

    def with_sizes(self, sizes: Sequence[Fraction]) -> Point:
        return tuple(-x if minus else x for x, minus in zip(sizes, self.negative, strict=True))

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
        logs = np.array([log(x) if x else -1e30 for x in flat]).reshape(shape)
        negative = np.array([x.numerator < 0 for x in flat]).reshape(shape)
        sizes = self.logs + logs @ self.exponents.T
        top = np.maximum(sizes.max(axis=1), -1e20)
        return (np.exp(sizes - top[:, None]) * self.term_signs(negative)).sum(axis=1), top

    def simple_points(self, most: int) -> list[Point]:
        """Up to `most` points with the plainest coordinates, the plainest first."""
        count = len(self.f.variables)
        most = max(2, min(most, 2_000_000 // (len(self.logs) + 10 * count)))
        values = [Fraction(x) for x in _GRID if self.real or x >= 0]
        chosen = dict.fromkeys([(0,) * count, (1,) * count])
        for size in range(2, len(values) + 1):
            grid = (p[::-1] for p in itertools.product(range(size), repeat=count) if size - 1 in p)
            chosen |= dict.fromkeys(itertools.islice(grid, most - len(chosen)))
        return [tuple(map(values.__getitem__, point)) for point in chosen]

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

    def least_ratio(self, start: Place) -> tuple[Place, float]:
        """Minimise the log of the positive terms over the negative ones, until clearly below 0."""
        positive, exponents = self.term_signs(start.negative) > 0, self.exponents
        if positive.all() or not positive.any():
            return start, np.inf if positive.all() else -np.inf

        def ratio(logs: Floats) -> tuple[float, Floats]:
            sizes = self.logs + exponents @ logs
            above, below = log_sum(sizes[positive]), log_sum(sizes[~positive])
            parts = np.exp(sizes - np.where(positive, above, below))
            return above - below, np.where(positive, parts, -parts)

        logs, radius = start.logs, 3.0
        level, weights = ratio(logs)
        for _ in range(80):
            self.deadline.check()
            gradient, above = weights @ exponents, (weights * positive) @ exponents
            hessian = exponents.T @ (weights[:, None] * exponents)
            hessian += np.outer(gradient - above, gradient - above) - np.outer(above, above)
            step = _downhill(gradient, hessian)
            if level < -0.3 or -(gradient @ step) < 2e-16:
                break
            size = min(1, radius / np.abs(exponents @ step).max())
            radius *= 1.5
            for _ in range(15):
                trial_level, trial_weights = ratio(logs + size * step)
                if trial_level < level and np.abs(logs + size * step).max() < _FARTHEST:
                    break
                size, radius = size / 3, max(1, radius / 3)
            else:
                break
            logs, level, weights = logs + size * step, trial_level, trial_weights
        return Place(logs, start.negative), level

    def least_value(self, starts: Sequence[Place], steps: int) -> tuple[Place, float]:
        """The lowest end of descents from all starts at once, and the log of f(0) - f there."""
        varying = self.exponents.any(axis=1)
        exponents, coefficients = self.exponents[varying], self.logs[varying]
        logs, negative = np.array([p.logs for p in starts]), np.array([p.negative for p in starts])
        signs, each = self.term_signs(negative)[:, varying], np.arange(len(starts))
        for _ in range(steps):
            self.deadline.check()
            sizes = coefficients + logs @ exponents.T
            top = sizes.max(axis=1)
            sizes -= top[:, None]
            terms = signs * np.exp(sizes)
            gradient = terms @ exponents
            step = _downhill(gradient, (exponents.T * terms[:, None]) @ exponents)
            # Several lengths are tried: far from a minimum, Newton's step is much too short.
            moves = step @ exponents.T
            lengths = _LENGTHS / np.maximum(np.abs(moves).max(axis=1, keepdims=True) / 8, 1)
            trials = np.exp(np.minimum(sizes[:, None] + lengths[:, :, None] * moves[:, None], 300))
            levels = np.vecdot(trials, signs[:, None])
            best = levels.argmin(axis=1)
            logs = (logs + lengths[each, best, None] * step).clip(-_FARTHEST, _FARTHEST)
            level, gain = levels[each, best], levels[:, 0] - levels[each, best]
            depths = np.where(level < 0, np.log(np.abs(level) + 1e-300) + top, -np.inf)
            # A descent is over when it gains little beside its distance from the lowest.
            lowest = np.exp(np.minimum(depths.max() - top, 300))
            going = (gain > 1e-10 * lowest + 1e-3 * (level + lowest) + 1e-15) & (level > -1e100)
            if not (going & (top > coefficients.min() - 300)).any():
                break
        winner = depths.argmax()
        return Place(logs[winner], negative[winner]), float(depths[winner])


def _downhill(gradient: Floats, hessian: Floats) -> Floats:
    """Newton's step with every curvature made positive; for one function, or a stack of them."""
    curvatures, axes = np.linalg.eigh(hessian)
    curvatures = np.abs(curvatures)
    floor = np.maximum(1e-13 * curvatures, 1e-4 * np.abs(gradient)).max(axis=-1, keepdims=True)
    along = (gradient[..., None, :] @ axes) / np.maximum(curvatures, floor + 1e-300)[..., None, :]
    step: Floats = -np.vecdot(axes, along)
    return step
