"""Units for the variables of some polynomials, in which their coefficients are short and even."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from sonccert.algebra.rings import Poly
from sonccert.algebra.rounding import primitive
from sonccert.kernel.radicals import valuations
from sonccert.kernel.rationals import to_fraction

# Coefficients of up to so many bits trouble no search.
_SHORT = 9
_MAX_TERMS, _MAX_BITS = 80, 2_000
Floats = NDArray[np.float64]


def better_units(polynomials: Iterable[Poly]) -> list[Fraction] | None:
    """For each variable x, the s of x = s·u. None if the units are good as they are.

    >>> from sonccert.algebra.rings import Ring
    >>> x, y = Ring(2).gens()
    >>> better_units([x**2 + 49 * y**2 - 777777**2, x + 7 * y - 777777])
    [Fraction(777777, 1), Fraction(111111, 1)]
    """
    polynomials = [p for p in polynomials if len(p) > 1]
    if sum(map(len, polynomials)) > _MAX_TERMS or all(p.bits <= _SHORT for p in polynomials):
        return None
    numbers = [abs(n) for p in polynomials for n in primitive(map(to_fraction, p.coeffs()))]
    if not _SHORT < max(numbers).bit_length() <= _MAX_BITS:
        return None
    units = _units(_Fit(polynomials), numbers)
    return units if any(unit != 1 for unit in units) else None


def _units(fit: "_Fit", numbers: Sequence[int]) -> list[Fraction]:
    """First to take out common factors, and then a power of 10 for what is still uneven."""
    units, logarithms = [Fraction(1)] * fit.count, np.array(list(map(math.log, numbers)))
    total, saved = 0.0, 0.0
    splits = valuations(list(map(Fraction, numbers)))
    for base in sorted(set[int]().union(*splits)):
        orders = np.array([split.get(base, 0) for split in splits], float)
        shifts = fit.shifts(orders)
        change = fit.exponents @ shifts
        total += fit.spread(orders) * math.log(base)
        saved += (fit.spread(orders) - fit.spread(orders + change)) * math.log(base)
        units = [unit * Fraction(base) ** int(k) for unit, k in zip(units, shifts, strict=True)]
        logarithms += change * math.log(base)
    if saved < 0.4 * total:
        units, logarithms = [Fraction(1)] * fit.count, np.array(list(map(math.log, numbers)))
    before, shifts = fit.spread(logarithms), fit.shifts(logarithms / math.log(10))
    after = fit.spread(logarithms + fit.exponents @ shifts * math.log(10))
    if np.abs(shifts).max() >= 2 and after < 0.4 * before:
        units = [unit * Fraction(10) ** int(k) for unit, k in zip(units, shifts, strict=True)]
    return units


class _Fit:
    """Makes values on the terms as equal as can be within each polynomial, by least squares."""

    def __init__(self, polynomials: Sequence[Poly]) -> None:
        self.exponents = np.array([e for p in polynomials for e in p.monoms()], float)
        self.count = self.exponents.shape[1]
        self.cuts = np.cumsum(list(map(len, polynomials)))[:-1]
        centred = [block - block.mean(axis=0) for block in np.split(self.exponents, self.cuts)]
        self.inverse = np.linalg.pinv(np.vstack(centred), rcond=1e-9)
        self.is_homogeneous = all(p.is_form() for p in polynomials)

    def spread(self, values: Floats) -> float:
        return sum(float(np.abs(own - np.median(own)).sum()) for own in np.split(values, self.cuts))

    def shifts(self, values: Floats) -> Floats:
        """Whole k, for which values + exponents·k have the least spread; or else zeros."""
        exact = -self.inverse @ values
        shifts = np.rint(exact - np.sort(exact)[len(exact) // 2] * self.is_homogeneous)
        is_better = self.spread(values + self.exponents @ shifts) < self.spread(values) - 1e-9
        return shifts if is_better else np.zeros(self.count)
