"""Simple rational points at which a polynomial is negative, or low. Each is evaluated exactly."""

import itertools
from collections.abc import Iterable, Sequence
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


class _Hunt:
    """The search for a point where f < 0; or f <= 0 if `weak`; with no coordinate 0 if `open`."""

    def __init__(self, landscape: Landscape, *, weak: bool, open: bool) -> None:
        self.landscape, self.f, self.weak, self.open = landscape, landscape.f, weak, open

    def first(self, points: Iterable[Point]) -> Evaluation | None:
        points = [point for point in points if not self.open or all(point)]
        for point, level in zip(points, self.landscape.estimate(points)[0], strict=True):
            self.landscape.deadline.check()
            found = evaluate(self.f, point) if level < _NOISE else None
            if found is not None and (found.value < 0 or (self.weak and found.value == 0)):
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


def find_counterexample(
    f: Polynomial,
    domain: Domain,
    hints: Sequence[Floats],
    deadline: Deadline,
    *,
    starts: int = 25,
    weak: bool = False,
    open: bool = False,
    polish: bool = True,
) -> Evaluation | None:
    """Try the plainest points, then descend from the hints and from `starts` seeded places.

    If `weak`, a zero will do. If `open`, no coordinate may be 0. Without `polish`, only a point
    that floating point can tell from a zero is found.
    """
    landscape = Landscape(f, domain, deadline)
    hunt = _Hunt(landscape, weak=weak, open=open)
    if (found := hunt.first(landscape.simple_points(20 * starts))) or not f.variables:
        return found
    places = itertools.islice(landscape.random_places(starts), starts)
    polished: list[Place] = []
    for start in itertools.chain(map(landscape.lowest_signs, hints), places):
        report("looking for a counterexample")
        place, level = landscape.least_ratio(start)
        if level < (_NOISE if polish else -_NOISE) and (found := hunt.near(place.point)):
            return found
        known = any(
            np.allclose(p.logs, place.logs, atol=1e-2) and (p.negative == place.negative).all()
            for p in polished
        )
        if polish and level < _NOISE and not known and len(polished) < 3 + starts // 50:
            polished.append(place)
            if found := hunt.polished(place):
                return found
    return None


def find_zeros(f: Polynomial, domain: Domain, deadline: Deadline) -> list[Point]:
    """Some rational points at which a nonnegative f vanishes."""
    landscape = Landscape(f, domain, deadline)
    points = landscape.simple_points(2000)
    for start in itertools.islice(landscape.random_places(0), 12):
        place, level = landscape.least_ratio(start)
        if abs(level) < _NOISE and np.abs(place.logs).max() < 50:
            sizes = [abs(x) for x in place.point]
            points += (place.with_sizes([shorten(x, t) for x in sizes]) for t in _TOLERANCES[3:7])
    points = list(dict.fromkeys(points))
    close = np.abs(landscape.estimate(points)[0]) < _NOISE
    found = (evaluate(f, point) for point in itertools.compress(points, close))
    return [zero.point for zero in found if zero is not None and zero.value == 0]


def lowest_point(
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
    small = len(f.terms) * len(f.variables) <= 150

    def depths(points: Sequence[Point]) -> Floats:
        """The logarithm of how far f is below f(0)."""
        levels, tops = landscape.estimate(points)
        result: Floats = np.where(levels < 0, np.log(np.maximum(-levels, 1e-300)) + tops, -np.inf)
        return result

    points = landscape.simple_points(100 if small else 2)
    found = depths(points)
    if found.max() <= floor - 1e-6:
        starts = [landscape.lowest_signs(hint) for hint in hints[: None if small else 1]]
        starts += itertools.islice(landscape.random_places(0), 10 if small else not hints)
        place, depth = landscape.least_value(starts, 40 if small else 20)
        if depth > found.max() + 1e-7:
            point, least = place.point, place.logs.max() - 16
            short = [
                x if size > least else Fraction(0)
                for x, size in zip(point, place.logs, strict=True)
            ]
            trials = [(short, tolerance) for tolerance in _TOLERANCES[2:]] + [(list(point), 1e-6)]
            for coordinates, tolerance in trials:
                points.append(tuple(shorten(x, tolerance) for x in coordinates))
                found = np.append(found, depths(points[-1:]))
                if found[-1] > depth - 1e-7:
                    break
    if found.max() == -np.inf:
        return best
    chosen = evaluate(f, points[int(np.argmax(found >= found.max() - 1e-12))])
    return chosen if chosen is not None and chosen.value < best.value else best
