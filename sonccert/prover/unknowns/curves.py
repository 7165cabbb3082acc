"""Curves to infinity and to the origin, along which to take a clause's leading coefficients."""

import itertools
import random
from collections.abc import Iterator

import numpy as np

from sonccert.deadline import Deadline
from sonccert.evidence.minima.evidence import PARAMETER
from sonccert.evidence.unknowns.cones import PolynomialClause, as_polynomials
from sonccert.evidence.unknowns.consequences import forms_along
from sonccert.evidence.unknowns.evidence import AlongCurve
from sonccert.evidence.unknowns.family import Clause
from sonccert.kernel.expressions import ZERO, power, scaled, variable
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.points.tape import to_float
from sonccert.solvers.arrays import Floats

# For each variable the c and the k of c·t^k.
_Curve = tuple[tuple[int, int], ...]
# Coordinates are drawn with the exponents of one of these lists.
_EXPONENTS = (
    (1,),
    (1,),
    (0, 1),
    (0, 1),
    (0, 1),
    (-1,),
    (-1, 0, 1),
    (0, 1, 2),
    (-2, -1),
    (-1, 1, 2, 3),
)
_COEFFICIENTS = (0, 1, -1, 1, -1, 2, -2, 3, -3, 5, -10, 10)
_PLAIN = ((1, 1), (0, 0), (-1, 1), (1, -1), (-1, -1))


def monomial_curves(
    number: int, clause: Clause, places: range, deadline: Deadline
) -> Iterator[tuple[AlongCurve, Floats]]:
    """Of these curves, those that meet the hypotheses in the end; each with its `forms_along`."""
    if not clause.variables or not all(e.is_rational for e in clause.coefficients):
        return
    t, plain = variable(PARAMETER), None if clause.given else as_polynomials(clause)
    terms = plain and _Terms(plain)
    for curve in itertools.islice(_curves(len(clause.variables)), places.start, places.stop):
        deadline.check()
        coordinates = tuple(scaled(c, [power(t, k)] if k else []) if c else ZERO for c, k in curve)
        try:
            forms = (
                terms.along(curve) if terms else _floats(clause, AlongCurve(number, coordinates))
            )
        except (Fault, TooLarge):
            continue
        if np.isfinite(forms).all():
            yield AlongCurve(number, coordinates), forms


def _floats(clause: Clause, curve: AlongCurve) -> Floats:
    rows = [list(map(to_float, form)) for form in forms_along(clause, curve.curve)]
    return np.array(rows).reshape(len(rows), len(clause.coefficients))


class _Terms:
    """A polynomial clause as arrays, which is far quicker than the checker's expansion."""

    def __init__(self, plain: PolynomialClause) -> None:
        support, count = plain.support, len(plain.parts[0].variables)
        self.exponents = np.array(support, np.int64).reshape(len(support), count)
        rows = [[float(part.terms.get(e, 0)) for part in plain.parts] for e in support]
        self.coefficients = np.array(rows).reshape(len(support), len(plain.parts))

    def along(self, curve: _Curve) -> Floats:
        sizes, powers = np.array(curve).T
        with np.errstate(all="ignore"):
            terms = (
                self.coefficients * (sizes.astype(float) ** self.exponents).prod(axis=1)[:, None]
            )
            orders = self.exponents @ powers
            layers = (np.unique(orders)[::-1, None] == orders).astype(float)
            forms = layers @ terms
            return np.where(np.abs(forms) <= 1e-14 * (layers @ np.abs(terms)), 0, forms)


def _curves(dimension: int) -> Iterator[_Curve]:
    """The plainest, and then others at random; each also with -t in place of t."""
    generator, seen = random.Random(0), set()

    def drawn() -> _Curve:
        exponents = generator.choice(_EXPONENTS)
        sizes = generator.choices(_COEFFICIENTS, k=dimension)
        return tuple((c, generator.choice(exponents) if c else 0) for c in sizes)

    plain = itertools.islice(
        itertools.product(_PLAIN[: 5 if dimension < 3 else 3], repeat=dimension), 40
    )
    for curve in itertools.chain(plain, (drawn() for _ in range(5_000))):
        for one in (curve, tuple((-c if k % 2 else c, k) for c, k in curve)):
            if one not in seen and any(k for _, k in one):
                seen.add(one)
                yield one
