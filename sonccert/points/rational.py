"""Simple rational points at which a polynomial is negative, or low. Each is evaluated exactly."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction

import numpy as np

from sonccert.algebra.rounding import log, shorten
from sonccert.deadline import Deadline, report
from sonccert.evidence.polynomials.certificate import Evaluation, Point
from sonccert.kernel.circuits import Domain
from sonccert.kernel.faults import TooLarge, limit_powers
from sonccert.kernel.polynomial import Polynomial, minus, origin
from sonccert.kernel.rationals import height
from sonccert.limits import MAX_PROOF_DIGITS
from sonccert.points.high_precision import rational_points
from sonccert.points.logarithmic import Landscape, Place
from sonccert.solvers.arrays import Floats

_TOLERANCES = (0.4, 0.1, 1e-2, 1e-3, 1e-4, 1e-6, 1e-9, 1e-13)
# A value this small beside its terms has no sign in floating point.
_NOISE = 1e-9
# With more bits than this to a coordinate, a larger grid may have a simpler point.
_LONG = 30
# So many terms times variables are worth a call of NumPy, and descend together.
_STEP_WORK = 3_000


def evaluate(f: Polynomial, point: Point) -> Evaluation | None:
    """None if the value could be too long to check or to save."""
    degrees = [max(column) for column in zip(*f.terms, strict=True)]
    bits = sum((height(x) - 2) * d for x, d in zip(point, degrees, strict=False) if x)
    if bits > 10 * MAX_PROOF_DIGITS:
        return None
    try:
        limit_powers([point], f.terms)
    except TooLarge:
        return None
    value = f(point)
    longest = max(abs(value.numerator), value.denominator).bit_length()
    return Evaluation(point, value) if longest < 3 * MAX_PROOF_DIGITS else None


class _NegativeSearch:
    """The search for an `allowed` point where f < 0, or f <= 0 if `weak`."""

    def __init__(self, landscape: Landscape, weak: bool, allowed: Callable[[Point], bool]) -> None:
        self.landscape, self.f, self.weak, self.allowed = landscape, landscape.f, weak, allowed
        self.polished_places: list[Place] = []
        # Descents that end at one zero round to the same points.
        self.failures: set[Point] = set()

    def first(self, points: Iterable[Point]) -> Evaluation | None:
        points = [point for point in dict.fromkeys(points) if point not in self.failures]
        return self._exact(itertools.compress(points, self.landscape.estimate(points)[0] < _NOISE))

    def on_grid(self, most: int) -> Evaluation | None:
        grid = self.landscape.grid(most)
        low = np.flatnonzero(self.landscape.at_floats(grid.points)[0] < _NOISE)
        return self._exact(map(grid.exact, low.tolist()))

    def _exact(self, points: Iterable[Point]) -> Evaluation | None:
        for point in filter(self.allowed, points):
            self.landscape.deadline.check()
            found = evaluate(self.f, point)
            if found is not None and (found.value < 0 or (self.weak and found.value == 0)):
                return found
            self.failures.add(point)
        return None

    def by_descent(self, starts: Sequence[Place], most_polished: int) -> Evaluation | None:
        """Going on makes room for a simpler point, but may also lead to a huge one."""
        path = self.landscape.descend(starts, 80)
        negative, ends = np.array([place.negative for place in starts]), path[-1]
        levels, _ = self.landscape.at_logs(ends, negative)
        rows = np.flatnonzero(levels < (_NOISE if most_polished else -_NOISE))
        for row in sorted(
            rows.tolist(), key=lambda i: (levels[i] > -_NOISE, np.abs(ends[i]).sum())
        ):
            place = Place(ends[row], starts[row].negative)
            if any(map(place.is_near, self.polished_places)):
                continue
            found = self.near(place.point)
            if found is None and len(self.polished_places) < most_polished:
                self.polished_places.append(place)
                found = self.polished(place)
            if found is None:
                continue
            on_the_way, _ = self.landscape.at_logs(path[:, row], negative[row])
            early = next(iter(path[on_the_way < -_NOISE, row]), ends[row])
            if np.abs(early).sum() < np.abs(ends[row]).sum() - 5:
                return min(found, self.near(Place(early, place.negative).point) or found, key=_bits)
            return found
        return None

    def near(self, point: Point) -> Evaluation | None:
        """The simplest such point near this one."""
        variants = [point]
        if len({sum(exponent) for exponent in self.f.terms}) == 1 and any(point):
            variants.insert(0, tuple(x / max(map(abs, point)) for x in point))
        tolerances = [Fraction(t) for t in _TOLERANCES]
        while tolerances[-1].denominator.bit_length() < max(map(height, point)):
            tolerances.append(tolerances[-1] ** 2)
        found = self.first(
            tuple(shorten(x, tolerance) if abs(x) >= least else Fraction(0) for x in variant)
            for tolerance in tolerances
            for variant in variants
            for least in (tolerance, 0)
        ) or self.first([point])
        if found is None or len(point) ** 2 * len(self.f.terms) > 1e6:
            return found
        for i in range(len(point)):
            before, x, after = found.point[:i], found.point[i], found.point[i + 1 :]
            plainer = [Fraction(0), Fraction(1 if x > 0 else -1)]
            plainer += (shorten(x, tolerance) for tolerance in tolerances)
            points = ((*before, y, *after) for y in plainer if height(y) < height(x))
            found = self.first(points) or found
        return found

    def polished(self, place: Place) -> Evaluation | None:
        """For a minimum that floating point cannot tell from zero."""
        signs = self.landscape.term_signs(place.negative)
        coefficients = [abs(c) * int(s) for c, s in zip(self.f.terms.values(), signs, strict=True)]
        deadline = self.landscape.deadline
        for ratio in (True, False):
            for sizes in rational_points(
                list(self.f.terms), coefficients, place.logs, deadline, ratio=ratio
            ):
                if found := self.first([place.with_sizes(sizes)]):
                    return self.near(found.point)
        return None


def _bits(found: Evaluation) -> int:
    return sum(map(height, found.point))


def negative_point(
    f: Polynomial,
    domain: Domain,
    hints: Sequence[Floats] | None,
    deadline: Deadline,
    *,
    starts: int = 25,
    weak: bool = False,
    allowed: Callable[[Point], bool] = lambda point: True,
    polish: bool = True,
) -> Evaluation | None:
    """Try the simplest points, then descend from the hints and from `starts` seeded places.

    Hints are logarithms of sizes; for None, some are worked out. If `weak`, a zero will do. Without
    `polish`, only a point that floating point can tell from a zero is found.
    """
    landscape = Landscape(f, domain, deadline)
    search = _NegativeSearch(landscape, weak, allowed)
    if (found := search.on_grid(20 * starts)) or not (f.variables and f.terms):
        return found
    hints = list(landscape.peaks(starts)) if hints is None else hints
    places = itertools.chain(
        map(landscape.lowest_signs, hints), landscape.starts(starts, seed=starts)
    )
    # The first place is often enough.
    size = 1
    while batch := list(itertools.islice(places, size)):
        size = max(1, min(25, _STEP_WORK // landscape.exponents.size))
        report("looking for a counterexample")
        if found := search.by_descent(batch, most_polished=3 + starts // 50 if polish else 0):
            is_long = _bits(found) > _LONG * len(f.variables)
            return min(found, search.on_grid(3000) or found, key=_bits) if is_long else found
    return None


def find_zeros(f: Polynomial, domain: Domain, deadline: Deadline) -> list[Point]:
    """Some rational points at which a nonnegative f vanishes."""
    landscape = Landscape(f, domain, deadline)
    grid, starts = landscape.grid(2000), list(landscape.starts(12))
    close = np.abs(landscape.at_floats(grid.points)[0]) < _NOISE
    points = list(map(grid.exact, np.flatnonzero(close).tolist()))
    ends = landscape.descend(starts, 80)[-1]
    levels, _ = landscape.at_logs(ends, np.array([place.negative for place in starts]))
    for start, logs, level in zip(starts, ends, levels, strict=True):
        if abs(level) < _NOISE and np.abs(logs).max() < 50:
            point = Place(logs, start.negative).point
            points += (tuple(shorten(x, t) for x in point) for t in _TOLERANCES[3:7])
    found = (evaluate(f, point) for point in dict.fromkeys(points))
    return [zero.point for zero in found if zero is not None and zero.value == 0]


def least_evaluation(
    f: Polynomial,
    domain: Domain,
    bound: Fraction | None,
    hints: Sequence[Floats],
    deadline: Deadline,
    error: float = 0,
) -> Evaluation:
    """A simple point at which f is as low as a short search can make it.

    The search ends when it comes within a relative `error` of the bound.
    """
    zero = (Fraction(0),) * len(f.variables)
    best = Evaluation(zero, f.terms.get(origin(f), Fraction(0)))
    g = minus(f, best.value)
    enough = None if bound is None else best.value - bound - abs(bound) * Fraction(error)
    if not g.terms or (enough is not None and enough <= 0):
        return best
    landscape, floor = Landscape(g, domain, deadline), np.inf if enough is None else log(enough)
    is_small = landscape.exponents.size <= 150
    grid = landscape.grid(100 if is_small else 4)
    depths = _depths(*landscape.at_floats(grid.points))
    point, depth = grid.exact(int(np.argmax(depths >= depths.max() - 1e-12))), depths.max()
    if depth <= floor - 1e-6:
        starts = [landscape.lowest_signs(hint) for hint in hints[: None if is_small else 1]]
        starts += landscape.starts(10 if is_small else 1) if is_small or not hints else ()
        # With no bound f may fall for ever, and a point far down would be long.
        deepest = np.inf if enough else max(map(log, f.terms.values())) + 100
        logs = landscape.descend(starts, 40 if is_small else 20, deepest)[-1]
        depths = _depths(*landscape.at_logs(logs, np.array([p.negative for p in starts])))
        if depths[row := depths.argmax()] > depth + 1e-7:
            for short in _roundings(Place(logs[row], starts[row].negative)):
                (reached,) = _depths(*landscape.estimate([short]))
                if reached > depth + 1e-12:
                    point, depth = short, reached
                if reached > depths[row] - 1e-7:
                    break
    chosen = evaluate(f, point) if depth > -np.inf else None
    return chosen if chosen is not None and chosen.value < best.value else best


def _depths(levels: Floats, tops: Floats) -> Floats:
    """The logarithm of how far a polynomial is below 0, from `Landscape.estimate`."""
    return np.where(levels < 0, np.log(np.maximum(-levels, 1e-300)) + tops, -np.inf)


def _roundings(place: Place) -> Iterator[Point]:
    """Ever closer; at first with 0 for the coordinates that are tiny beside the others."""
    point, is_tiny = place.point, place.logs <= place.logs.max() - 16
    for tolerance in _TOLERANCES[2:]:
        pairs = zip(point, is_tiny, strict=True)
        yield tuple(Fraction(0) if tiny else shorten(x, tolerance) for x, tiny in pairs)
    yield tuple(shorten(x, 1e-6) for x in point)
