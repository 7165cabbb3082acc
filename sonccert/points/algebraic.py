"""Points with algebraic coordinates, and how a zero in floating point is recognised as one.

mpmath polishes the zero (`findroot`). Its `pslq` then guesses the minimal polynomial of one number
t, and writes each coordinate in the powers of t. A guess proves nothing: `sign` checks it.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import mpmath
from flint import arb_poly, fmpq, fmpq_poly

from sonccert.algebra.rings import Ring
from sonccert.deadline import Deadline
from sonccert.kernel.precision import working_precision
from sonccert.kernel.rationals import to_fmpq, to_fraction

_T = fmpq_poly([0, 1])
# Zeros of high order lose most of the digits that they are polished with.
_WORKING_DIGITS, _DIGITS = 500, 60
_MAX_DEGREE, _MAX_COEFFICIENT, _MAX_CALLS = 6, 10**6, 10


@dataclass(frozen=True)
class AlgebraicPoint:
    """The coordinates are polynomials in t, the real root of `modulus` that is nearest to `root`.

    The modulus is monic and irreducible. For a rational point it is t.
    """

    modulus: fmpq_poly
    coordinates: tuple[fmpq_poly, ...]
    root: float

    @classmethod
    def at(cls, point: Sequence[Fraction]) -> "AlgebraicPoint":
        return cls(_T, tuple(fmpq_poly([to_fmpq(x)]) for x in point), 0.0)

    @property
    def rational(self) -> tuple[Fraction, ...] | None:
        if self.modulus.degree() > 1:
            return None
        return tuple(to_fraction(x[0]) for x in self.coordinates)

    @cached_property
    def floats(self) -> tuple[float, ...]:
        return tuple(map(self._approximate, self.coordinates))

    def conjugates(self) -> list["AlgebraicPoint"]:
        """The point for each real root of the modulus."""
        return [AlgebraicPoint(self.modulus, self.coordinates, float(t)) for t in self._roots(64)]

    def sign(self, p: Any) -> int:
        """The exact sign of one of FLINT's polynomials, with a variable for each coordinate."""
        if self.modulus.degree() == 1:
            value = p(*(x[0] for x in self.coordinates))
            return int(value > 0) - int(value < 0)
        line = Ring(1)
        inner = [
            line.from_dict({(k,): c for k, c in enumerate(x.coeffs())}) for x in self.coordinates
        ]
        terms = dict(p.compose(*inner, ctx=line).terms())
        dense = fmpq_poly([terms.get((k,), 0) for k in range(int(max(terms, default=(0,))[0]) + 1)])
        rest = dense % self.modulus
        return 0 if rest.is_zero() else int(math.copysign(1, self._approximate(rest)))

    def _roots(self, bits: int) -> list[Any]:
        with working_precision(bits):
            roots: Any = self.modulus.complex_roots()
        return [t.real for t, _ in roots if t.imag.is_zero()]

    def _approximate(self, x: fmpq_poly) -> float:
        """With the right sign, for x of less than the degree of the modulus."""
        if x.degree() < 1:
            return float(x[0])
        bits = 128
        while True:
            t = min(self._roots(bits), key=lambda t: abs(float(t) - self.root))
            with working_precision(bits):
                if (value := arb_poly(x.coeffs())(t)).rel_accuracy_bits() > 55:
                    return float(value)
            bits *= 2


def recognise(
    system: Sequence[Any], start: Sequence[float], count: int, deadline: Deadline
) -> Iterator[AlgebraicPoint]:
    """Guesses at the first `count` coordinates of the solution that Newton's method finds.

    The system has one of FLINT's polynomials for each of their variables.
    """
    mp = mpmath.MPContext()
    mp.dps = _WORKING_DIGITS
    # `pslq` raises ValueError for a number that is 0 at its precision.
    with suppress(ArithmeticError, ValueError):
        if (zero := _polish(mp, system, start, deadline)) is None:
            return
        mp.dps = _DIGITS
        point = [mp.chop(+x, mp.mpf(10) ** (5 - _DIGITS)) for x in zero[:count]]
        known = [_in_powers(mp, x, [mp.one]) for x in point]
        others = [x for x, rational in zip(point, known, strict=True) if rational is None]
        if not others:
            yield AlgebraicPoint(_T, tuple(x for x in known if x is not None), 0.0)
            return
        # One coordinate usually generates the field, and almost any combination does.
        mixed = mp.fdot(others, [1, 2, -3, 5, -7, 11, -13, 17])
        for t in [others[0], mixed] if len(others) > 1 else others:
            deadline.check()
            bases = ([t**k for k in range(n + 1)] for n in range(1, _MAX_DEGREE + 1))
            relations = (mp.pslq(b, maxcoeff=_MAX_COEFFICIENT, maxsteps=2000) for b in bases)
            if (found := next(filter(None, relations), None)) is None:
                return
            modulus = _with_coefficients(found) / int(found[-1])
            powers = [t**k for k in range(modulus.degree())]
            coordinates = [y for x in point if (y := _in_powers(mp, x, powers)) is not None]
            if len(coordinates) == count and [k for _, k in modulus.factor()[1]] == [1]:
                yield AlgebraicPoint(modulus, tuple(coordinates), float(t))


def _in_powers(mp: Any, x: Any, powers: list[Any]) -> fmpq_poly | None:
    if not x:
        return fmpq_poly()
    relation = mp.pslq([x, *powers], maxcoeff=10 ** (40 // (1 + len(powers))), maxsteps=2000)
    if not relation or not relation[0]:
        return None
    return _with_coefficients(relation[1:]) / -int(relation[0])


def _with_coefficients(integers: Sequence[Any]) -> fmpq_poly:
    """Where gmpy2 is installed, mpmath's integers are of its type, which FLINT does not take."""
    return fmpq_poly(list(map(int, integers)))


def _polish(
    mp: Any, system: Sequence[Any], start: Sequence[float], deadline: Deadline
) -> list[Any] | None:
    """At a zero of multiplicity m, Newton's steps shrink by 1 - 1/m: then take m at once."""
    size, tiny = len(system), mp.mpf(10) ** (_DIGITS - _WORKING_DIGITS)
    derivatives = [[p.derivative(i) for i in range(size)] for p in system]

    def values(polynomials: Sequence[Any], x: Sequence[Any]) -> list[Any]:
        deadline.check()
        point = [fmpq(*map(int, mpmath.libmp.to_rational(c._mpf_))) for c in x]
        return [mp.mpf(int(y.p)) / int(y.q) for y in (p(*point) for p in polynomials)]

    def step(x: Any) -> Any:
        if mp.norm(values(system, x)) < tiny:
            return x
        calls = itertools.count()

        def residuals(*y: Any) -> list[Any]:
            # mpmath halves a step that does not help until no digit of it is left.
            if next(calls) > _MAX_CALLS:
                raise ArithmeticError
            return values(system, y)

        def jacobian(*y: Any) -> Any:
            return mp.matrix([values(row, y) for row in derivatives]) + tiny * mp.eye(size)

        return mp.findroot(residuals, tuple(x), J=jacobian, maxsteps=1, verify=False)

    x, last = mp.matrix(list(start)), mp.inf
    for _ in range(10):
        first = step(x)
        second = step(first)
        x = step(second)
        if (change := mp.norm(x - second)) < mp.mpf(10) ** -_DIGITS:
            return list(x)
        if change > last:
            return None
        if (ratio := change / mp.norm(second - first)) < 0.97:
            x = second + mp.nint(1 / (1 - ratio)) * (x - second)
        last = change
    return None
