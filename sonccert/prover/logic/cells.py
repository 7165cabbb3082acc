"""A rational point in a thin region, by a cylindrical decomposition into open cells.

Leading coefficients, discriminants and resultants take the variables out one by one (McCallum;
Strzeboński for open cells). Going back up, one value between each two roots then meets every
region with an interior. Rational roots are tried too. The cost is doubly exponential, so this is
for few variables, and it concludes nothing from finding no point.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq_poly

from sonccert.algebra.rounding import simplest_between
from sonccert.deadline import Deadline
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expansion import expander
from sonccert.kernel.precision import working_precision
from sonccert.kernel.rationals import from_ball, to_fmpq, to_fraction
from sonccert.kernel.relations import Relation

# FLINT cannot be interrupted, so each of its tasks is kept small.
MOST_VARIABLES = 4
_MOST_FACTORS, _MOST_DEGREE, _MOST_TERMS = 150, 200, 3_000


def cell_point(
    variables: Sequence[str], relations: Sequence[Relation], deadline: Deadline
) -> dict[str, Fraction] | None:
    """OverflowError if the polynomials grow too large."""
    if len(variables) > MOST_VARIABLES or not all(r.difference.is_rational for r in relations):
        return None
    ring = expander(variables)
    factors = _irreducible([p for r in relations for p in ring.fraction(r.difference)])
    levels, left = [], list(range(len(variables)))
    while left:
        place = min(left, key=lambda i: sorted((p.degrees()[i] for p in factors), reverse=True))
        left.remove(place)
        own = [p for p in factors if p.degrees()[place] > 0]
        levels.append((place, own))
        factors = [p for p in factors if p not in own]
        factors = _irreducible(_projected(own, place, deadline), factors) if left else []
    return _lifted(variables, relations, levels[::-1], {}, deadline)


def _irreducible(polynomials: Any, known: Sequence[Any] = ()) -> list[Any]:
    found = list(known)
    for p in polynomials:
        if p.total_degree() > _MOST_DEGREE or len(p) > _MOST_TERMS or len(found) > _MOST_FACTORS:
            raise OverflowError
        found += [factor for factor, _ in p.factor()[1] if factor not in found]
    return found


def _projected(polynomials: Sequence[Any], place: int, deadline: Deadline) -> Iterator[Any]:
    """The resultant of p and its derivative is its discriminant times its leading coefficient."""
    slopes = [(p, p.derivative(place)) for p in polynomials]
    for p, q in [*slopes, *itertools.combinations(polynomials, 2)]:
        deadline.check()
        m, n = p.degrees()[place], q.degrees()[place]
        degrees = [a * n + b * m for a, b in zip(p.degrees(), q.degrees(), strict=True)]
        del degrees[place]
        if max(degrees) > _MOST_DEGREE or math.prod(int(k) + 1 for k in degrees) > _MOST_TERMS:
            raise OverflowError
        yield p.resultant(q, place)


def _lifted(
    variables: Sequence[str],
    relations: Sequence[Relation],
    levels: Sequence[tuple[int, list[Any]]],
    values: dict[str, Fraction],
    deadline: Deadline,
) -> dict[str, Fraction] | None:
    if not levels:
        return values
    (place, polynomials), name = levels[0], variables[levels[0][0]]
    fixed = {variables.index(x): to_fmpq(value) for x, value in values.items()}
    lines = [_in_one_variable(p.subs(fixed), place) for p in polynomials]
    known = {*values, name}
    due = [r for r in relations if name in r.difference.variables <= known]
    for x in _samples(lines, deadline):
        deadline.check()
        point = {**values, name: x}
        if all(map(Evaluator(point).holds, due)) and (
            found := _lifted(variables, relations, levels[1:], point, deadline)
        ):
            return found
    return None


def _in_one_variable(p: Any, place: int) -> Any:
    coefficients = {int(exponent[place]): c for exponent, c in p.terms()}
    return fmpq_poly([coefficients.get(k, 0) for k in range(max(coefficients, default=0) + 1)])


def _samples(lines: Sequence[Any], deadline: Deadline) -> list[Fraction]:
    """The rational roots, and a value in each gap between roots. The simplest are first."""
    roots: list[tuple[Fraction, Fraction]] = []
    for line in lines:
        for factor, _ in line.factor()[1]:
            deadline.check()
            roots += _real_roots(factor)
    roots.sort()
    samples = {low for low, high in roots if low == high}
    far = 3 * max((abs(end) for root in roots for end in root), default=Fraction(0)) + 3
    for (_, low), (high, _) in itertools.pairwise([(-far, -far), *roots, (far, far)]):
        if low < high:
            margin = min(high - low, Fraction(1)) / 8
            samples.add(simplest_between(low + margin, high - margin))
    return sorted(samples, key=lambda x: (abs(x.numerator) + x.denominator, x < 0))


def _real_roots(irreducible: Any) -> list[tuple[Fraction, Fraction]]:
    if irreducible.degree() == 1:
        root = to_fraction(-irreducible[0] / irreducible[1])
        return [(root, root)]
    with working_precision(200):
        balls = [z.real for z, _ in irreducible.complex_roots() if z.imag.is_zero()]
    return [(from_ball(x) - from_ball(x.rad()), from_ball(x) + from_ball(x.rad())) for x in balls]
