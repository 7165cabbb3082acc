"""Coordinates in which the points that matter have about the size 1."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from sonccert.algebra.signomials import Monomial, Signomial, single, substituted


@dataclass(frozen=True)
class Frame:
    """Each base that has a centre and a unit is centre + unit·coordinate."""

    axes: Mapping[int, tuple[Fraction, Fraction]]

    @cached_property
    def moved(self) -> dict[int, Signomial]:
        """The bases that differ from their coordinates, as polynomials in those."""
        return {
            i: {single(i): unit} | ({(): centre} if centre else {})
            for i, (centre, unit) in self.axes.items()
            if centre or unit != 1
        }

    @cached_property
    def inverse(self) -> "Frame":
        return Frame({i: (-centre / unit, 1 / unit) for i, (centre, unit) in self.axes.items()})

    def inward(self, p: Signomial) -> Signomial:
        """A polynomial in the bases, as one in the coordinates."""
        return substituted(p, self.moved) if self.moved else p

    def outward(self, p: Signomial) -> Signomial:
        return self.inverse.inward(p)

    def size(self, monomial: Monomial) -> Fraction:
        """The monomial of the units."""
        units = (self.axes[i][1] ** int(k) for i, k in monomial if i in self.axes)
        return math.prod(units, start=Fraction(1))
