"""A polynomial in floating point, in the logarithms of the variables' sizes.

There the sizes of coefficients and variables do not matter, and a minimum at zero or at infinity
is just a long way off.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from sonccert.algebra.rounding import exp, log
from sonccert.deadline import Deadline
from sonccert.evidence.polynomials.certificate import Point
from sonccert.kernel.circuits import Domain
from sonccert.kernel.polynomial import Polynomial
from sonccert.points import newton
from sonccert.points.grid import Grid, Range, random_points, simple_points
from sonccert.solvers.arrays import Flags, Floats, Indices, fit_slope
from sonccert.solvers.threads import use_one_thread

_LOG_OF_ZERO = -1e30
_FARTHEST = 20_000
# A level at which the negative terms clearly outweigh the positive ones.
_CLEAR = -0.3
# The most that the logarithm of a term changes, as one coordinate takes a step of 1.
_UNIT = 20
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
        self.ranges = [Range() if self.real else Range(low=Fraction(0))] * len(f.variables)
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
        work = len(self.logs) + 10 * len(self.ranges)
        return simple_points(self.ranges, min(most, _GRID_WORK // work))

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

    def starts(self, count: int, seed: int = 0) -> Iterator[Place]:
        """The point at which the terms are most alike in size; then around it, and around 1."""
        self.deadline.check()
        balanced = fit_slope(self.exponents, -self.logs, np.ones(len(self.logs)))
        yield self.lowest_signs(balanced)
        high = np.full(len(balanced), np.inf)
        low = -high if self.real else np.zeros(len(high))
        for i, x in enumerate(random_points(low, high, count - 1, seed)):
            logs = np.log(np.abs(x)) + balanced * (i % 3 > 0)
            yield self.lowest_signs(logs) if i % 2 else Place(logs, x < 0)

    def peaks(self, most: int) -> Floats:
        """For terms that can be negative, the logs at which each is largest beside all the others.

        That problem is convex, so it finds a term that outweighs the others only far out.
        """
        terms = np.flatnonzero((self.signs < 0) | (self.odd.any(axis=1) & self.real))
        distances = np.linalg.norm(self.exponents - self.exponents.mean(axis=0), axis=1)
        terms = terms[np.argsort(-distances[terms])[:most]]
        origins = np.zeros((len(terms), len(self.f.variables)))
        others = terms[:, None] != np.arange(len(self.logs))
        return np.asarray(self._descend(origins, others, 30)[-1])

    def descend(self, starts: Sequence[Place], steps: int, depth: float | None = None) -> Floats:
        """The logs by step and place, from the start on.

        With P and N the sums of the positive and of the negative terms, log(P/N) is lowered until
        it is clearly negative. With a `depth`, log(-f) is raised to that as soon as f < 0.
        """
        is_positive = self.term_signs(np.array([place.negative for place in starts])) > 0
        return self._descend(np.array([place.logs for place in starts]), is_positive, steps, depth)

    def _descend(
        self, starts: Floats, is_positive: Flags, steps: int, depth: float | None = None
    ) -> Floats:
        lowest = depth is not None
        # The logarithms of the coefficients of P and of N, for each start.
        coefficients = np.where([is_positive, ~is_positive], self.logs, -np.inf)
        units = _UNIT / np.ptp(self.exponents, axis=0).clip(1)
        slopes, least = self.exponents * units, np.inf

        def model_at(logs: Floats, rows: Indices) -> newton.Model:
            nonlocal least
            sizes = coefficients[:, rows] + logs @ self.exponents.T
            above, below = _log_sums(sizes)
            by_value = (above < below) & lowest

            def level(above: Floats, below: Floats) -> Floats:
                if not lowest:
                    return above - below
                depths = below + np.log(-np.expm1(np.minimum(above - below, 0)))
                return np.where(by_value, -depths, above - below)

            def moved(u: Floats) -> tuple[Floats, Floats]:
                trials, levels = logs + units * u, level(*_log_sums(sizes[:, None] + u @ slopes.T))
                return trials, np.where(np.abs(trials).max(axis=2) < _FARTHEST, levels, np.inf)

            values = level(above, below)
            terms = np.exp(sizes - np.where(by_value, -values, [above, below])[:, :, None])
            up, down = terms @ slopes
            hessians = (slopes.T * (terms[0] - terms[1])[:, None]) @ slopes
            of_logarithm = down[:, :, None] * down[:, None] - up[:, :, None] * up[:, None]
            hessians += of_logarithm * ~by_value[:, None, None]
            # A small gain is no use far above 0.
            noise = 2e-16 + 1e-5 * values.clip(0)
            if lowest:
                # A descent is over when it gains little beside its distance from the lowest.
                least = values[by_value].min(initial=least)
                noise = 1e-10 + 1e-3 * np.where(by_value, values - least, values + 1)
            return newton.Model(values, noise, up - down, hessians, moved, widest_radius=np.inf)

        enough = _CLEAR if depth is None else -depth
        return np.array([starts, *newton.descend(model_at, starts, self.deadline, steps, enough)])

    def simple_points(self, most: int) -> list[Point]:
        grid = self.grid(most)
        return list(map(grid.exact, range(len(grid.points))))


def _log_sums(logs: Floats) -> Floats:
    top = logs.max(axis=-1, initial=_LOG_OF_ZERO)
    return np.asarray(top + np.log(np.exp(logs - top[..., None]).sum(axis=-1)))
