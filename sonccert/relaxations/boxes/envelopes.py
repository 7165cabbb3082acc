"""Linear facts that tie a monomial to its factors on a box, and are exact as the box shrinks.

McCormick's inequalities are products of two sides. A tangent to a power is a square or a circuit,
and a chord is two circuits, each times a side.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from sonccert.algebra import signomials
from sonccert.algebra.signomials import Monomial, Power, combination, single
from sonccert.kernel.expressions import add, constant, power, subtract
from sonccert.kernel.rules import MeanInequality
from sonccert.relaxations.boxes.box import LOWER, UPPER, Box
from sonccert.relaxations.boxes.facts import Exact, Fact, RoundingError, combined, rounded
from sonccert.relaxations.lifting import sign_lemma
from sonccert.relaxations.program import Constraint, SignomialProgram


@dataclass(frozen=True)
class Product:
    """The column `result` is the product of the other two."""

    result: int
    left: int
    right: int

    def rows(self, box: Box) -> Iterator[Fact]:
        for first, second in ((LOWER, LOWER), (UPPER, UPPER), (LOWER, UPPER), (UPPER, LOWER)):
            is_new = self.left != self.right or first <= second
            if is_new and (row := self._row(box, first, second)):
                yield row
        if self.left == self.right:
            low, high = box.ends[LOWER][self.left], box.ends[UPPER][self.left]
            reach = math.sqrt(max(box.ends[UPPER][self.result], 0))
            points = [(low + high) / 2, *(t for t in (-reach, reach) if low < 1.1 * t < high)]
            yield from (self._tangent(box, t) for t in points if math.isfinite(t))

    def extremes(self, box: Box) -> Iterator[Fact]:
        """Where the right factor changes sign, the product's bounds take two rows each."""
        low, high = box.ends[LOWER][self.right], box.ends[UPPER][self.right]
        for end in (LOWER, UPPER) if low < 0 < high else ():
            rows = self._row(box, end, LOWER), self._row(box, 1 - end, UPPER)
            if rows[0] and rows[1]:
                yield combined(box.node, [(high, rows[0]), (-low, rows[1])])

    def _row(self, box: Box, first: int, second: int) -> Fact | None:
        a, b = box.sides[first][self.left], box.sides[second][self.right]
        if a is None or b is None:
            return None
        if (a, b) not in box.known:
            x, y = box.ends[first][self.left], box.ends[second][self.right]
            sign = 1.0 if first == second else -1.0
            parts = ((self.result, 1), (self.left, -y), (self.right, -x), (0, x * y))
            terms: dict[int, float] = {}
            sizes: dict[int, float] = {}
            for column, c in parts:
                terms[column] = terms.get(column, 0) + sign * c
                sizes[column] = sizes.get(column, 0) + abs(c)
            merged = sizes if len(terms) < len(parts) else None
            box.known[a, b] = Fact(terms, box.node, lambda a, b: (a.times(b), ()), (a, b), merged)
        return box.known[a, b]

    def cut(self, box: Box, point: Sequence[float]) -> Fact | None:
        return self._tangent(box, point[self.left]) if self.left == self.right else None

    def _tangent(self, box: Box, t: float) -> Fact:
        t = rounded(t, True, abs(t) * 2**-26)

        def make() -> Exact:
            monomial, centre = box.monomials[self.left], Fraction(t)
            root = signomials.shifted(monomial, centre)
            expression = power(subtract(box.program.term(1, monomial), constant(centre)), 2)
            return Constraint(signomials.power(root, 2), expression), ()

        return Fact({self.result: 1, self.left: -2 * t, 0: t * t}, box.node, make)


@dataclass(frozen=True)
class Raising:
    """The column `result` is a power of the base's. Nothing is said where that may be negative."""

    result: int
    base: int
    exponent: Power

    @property
    def _convexity(self) -> int:
        return -1 if 0 < self.exponent < 1 else 1

    def rows(self, box: Box) -> Iterator[Fact]:
        low, high = box.ends[LOWER][self.base], box.ends[UPPER][self.base]
        points = [low, high, math.sqrt(max(low * high, 0)) or high / 4]
        for end in (box.ends[LOWER][self.result], box.ends[UPPER][self.result]):
            if end > 0 and 1.1 * low < (t := _raised(end, 1 / self.exponent)) < high / 1.1:
                points.append(t)
        yield from filter(None, (self._tangent(box, t) for t in points))
        if high < math.inf and (low > 0 or (low == 0 < self.exponent)) and low < high:
            key = self, box.sides[LOWER][self.base], box.sides[UPPER][self.base]
            if key not in box.known:
                box.known[key] = self._chord(box, low, high)
            yield box.known[key]

    def extremes(self, box: Box) -> Iterator[Fact]:
        return iter(())

    def cut(self, box: Box, point: Sequence[float]) -> Fact | None:
        return self._tangent(box, point[self.base] or box.ends[UPPER][self.base] * 1e-4)

    def _sign(self, box: Box) -> Fact:
        """What makes it evident that the base is nonnegative, or positive if it is."""
        side, base = box.sides[LOWER][self.base], box.program.term(1, box.monomials[self.base])
        assert side is not None
        if box.ends[LOWER][self.base] == 0:
            return side

        def make(side: Constraint) -> Exact:
            return side, [sign_lemma(base, -side.terms[()], side.expression)]

        return box.known.setdefault(self.base, Fact({}, box.node, make, [side]))

    def _tangent(self, box: Box, t: float) -> Fact | None:
        p, sign = float(self.exponent), self._convexity
        if box.ends[LOWER][self.base] < 0 or not t > 0 or not 1e-100 < _raised(t, p) < 1e100:
            return None
        if (self, t) not in box.known:
            slope = rounded(-sign * p * t**p / t, True)
            height = rounded(sign * (p - 1) * t**p, True)

            def make(_: Constraint) -> Exact:
                terms = {0: Fraction(height), 1: Fraction(slope), self.exponent: Fraction(sign)}
                return _circuit(box.program, box.monomials[self.base], terms)

            row = {self.result: sign, self.base: slope, 0: height}
            box.known[self, t] = Fact(row, box.node, make, [self._sign(box)])
        return box.known[self, t]

    def _chord(self, box: Box, low: float, high: float) -> Fact:
        """(u - x)·C(l) + (x - l)·C(u), where C(t) >= 0 compares the tangent at x with t's power."""
        p, sign, x = self.exponent, self._convexity, box.monomials[self.base]
        heights = [rounded(sign * _raised(t, p), True) for t in (low, high)]

        def make(lower: Constraint, upper: Constraint, _: Constraint) -> Exact:
            def miss(t: Fraction, height: float, shift: int = 0) -> Exact:
                terms = {0: Fraction(height), p: Fraction(sign * (p - 1)), p - 1: -sign * p * t}
                return _circuit(box.program, x, {k + shift: c for k, c in terms.items()})

            if bool(start := -lower.terms.get((), Fraction(0))) != bool(low):
                raise RoundingError
            # At 0, x^(p - 1) may be undefined: the side x goes into the circuit.
            right, steps = miss(upper.terms[()], heights[1], int(not start))
            if start:
                left, more = miss(start, heights[0])
                right, steps = lower.times(right), [*steps, *more]
            else:
                left = box.program.constraint({signomials.raised(x, p): abs(Fraction(p - 1))})
            left = upper.times(left)
            total = combination([(1, left.terms), (1, right.terms)])
            return Constraint(total, add([left.expression, right.expression])), steps

        (a, b), width = heights, high - low
        terms = {self.result: -sign * width, self.base: b - a, 0: high * a - low * b}
        sizes = {self.result: low + high, self.base: abs(a + b), 0: abs(high * a + low * b)}
        needs = [side[self.base] for side in box.sides] + [self._sign(box)]
        return Fact(terms, box.node, make, list(filter(None, needs)), sizes)


def _raised(x: float, exponent: float | Power) -> float:
    try:
        return math.pow(x, exponent)
    except OverflowError:
        return math.inf


def _circuit(program: SignomialProgram, x: Monomial, terms: Mapping[Power, Fraction]) -> Exact:
    """Three powers of x, of which the middle one is the inner term."""
    a, b, c = sorted(terms)
    monomials = {k: signomials.raised(x, k) for k in terms}
    first, inner, last = (program.term(terms[k], monomials[k]) for k in (a, b, c))
    step = MeanInequality(
        (first, last), inner, (Fraction(c - b) / (c - a), Fraction(b - a) / (c - a))
    )
    return Constraint({monomials[k]: terms[k] for k in terms}, step.expression), [step]


Envelope = Product | Raising


def decomposed(program: SignomialProgram) -> tuple[dict[Monomial, int], list[Envelope]]:
    """A column for each monomial and its factors, the factors first; and what ties them."""
    columns: dict[Monomial, int] = {(): 0}
    envelopes: dict[Envelope, None] = {}

    def join(result: int, *factors: int) -> None:
        envelopes[Product(result, *sorted(factors))] = None

    def column(monomial: Monomial) -> int:
        if monomial in columns:
            return columns[monomial]
        if len(monomial) > 1:
            rests = [(signomials.over(monomial, (last,)), (last,)) for last in reversed(monomial)]
            factors = list(map(column, max(rests, key=lambda pair: pair[0] in columns)))
        else:
            ((i, k),) = monomial
            by_halves = k == 2 or (
                k.denominator == 1 and k > 2 and not program.is_nonnegative(single(i))
            )
            half = k // 2 if k % 2 == 0 else 1
            factors = [column(single(i, j)) for j in (half, k - half)] if by_halves else []
            if k not in (1, 2):
                base = column(single(i))
                envelopes[Raising(len(columns), base, k)] = None
        columns[monomial] = len(columns)
        if factors:
            join(columns[monomial], *factors)
        return columns[monomial]

    for monomial in sorted(program.monomials, key=lambda m: sum(abs(float(k)) for _, k in m)):
        column(monomial)
    limit = 3 * len(envelopes)
    for a, i in list(columns.items())[1:] if len(columns) < 300 else ():
        for b, j in list(columns.items())[i:]:
            if len(envelopes) < limit and (result := signomials.times(a, b)) in columns:
                join(columns[result], i, j)
    return columns, list(envelopes)
