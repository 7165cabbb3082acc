"""A goal whose constant outweighs its other terms, where the facts bound each variable's square.

If x² <= B for each variable of a monomial m, then m² <= M² by a telescoping sum, and
2M(M ± m) = (M ± m)² + (M² - m²). This takes no program, so any number of variables will do.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from sonccert.kernel.expansion import expander
from sonccert.kernel.expressions import Expression, add, constant, monomial, power, scaled, variable
from sonccert.kernel.polynomial import Exponent
from sonccert.kernel.rationals import to_fraction
from sonccert.kernel.relations import NONZERO, Relation
from sonccert.kernel.rules import Identity, Proof
from sonccert.kernel.sequent import Sequent

_MOST_TERMS, _MOST_DEGREE = 200, 200


class _Bound(NamedTuple):
    """`slack` is evidently nonnegative, and equal to `most` - x²."""

    most: Fraction
    slack: Expression


def proof_by_magnitudes(sequent: Sequent) -> Proof | None:
    """The checker has yet to see whether its signs are strict enough."""
    if not sequent.goal.difference.is_rational:
        return None
    bases = list(map(variable, sequent.variables))
    bounds = _bounds(sequent, bases)
    terms = _terms(sequent.variables, sequent.goal.difference)
    spare, total = terms.pop((0,) * len(bases), Fraction(0)), []
    for exponent, c in terms.items():
        if c > 0 and not any(k % 2 for k in exponent):
            total.append(monomial(c, exponent, bases))
            continue
        if sum(exponent) > _MOST_DEGREE or not all(i in bounds for i in _places(exponent)):
            return None
        most, slacks = _telescoped(exponent, bounds, bases)
        size = _root_above(most)
        square = power(add([constant(size), monomial(c / abs(c), exponent, bases)]), 2)
        parts = [square, *slacks, *([constant(size**2 - most)] if size**2 > most else [])]
        total.append(scaled(abs(c) / (2 * size), [add(parts)]))
        spare -= abs(c) * size
    if spare < 0 or not total:
        return None
    return Proof((), Identity(add([*total, constant(spare)] if spare else total)))


def _terms(variables: Sequence[str], e: Expression) -> dict[Exponent, Fraction]:
    """Empty if it is no polynomial, or a long one."""
    top, bottom = expander(variables).fraction(e)
    if not bottom.is_one() or len(top) > _MOST_TERMS:
        return {}
    return {tuple(map(int, k[: len(variables)])): to_fraction(c) for k, c in top.terms()}


def _places(exponent: Exponent) -> Iterator[int]:
    """The place of each variable, as often as it is a factor."""
    return (i for i, k in enumerate(exponent) for _ in range(k))


def _bounds(sequent: Sequent, bases: Sequence[Expression]) -> dict[int, _Bound]:
    """From each fact that says that a sum of even monomials is at most a positive number."""
    bounds: dict[int, _Bound] = {}
    for fact in sequent.facts:
        for most, f, terms in _even_sums(sequent.variables, fact):
            for exponent, c in terms.items():
                i = next(_places(exponent))
                if sum(exponent) == 2 and (i not in bounds or most / c < bounds[i].most):
                    others = (monomial(d, k, bases) for k, d in terms.items() if k != exponent)
                    bounds[i] = _Bound(most / c, scaled(1 / c, [add([f, *others])]))
    return bounds


def _even_sums(
    variables: Sequence[str], fact: Relation
) -> Iterator[tuple[Fraction, Expression, dict[Exponent, Fraction]]]:
    """A number, an evidently nonnegative expression, and the terms that the two differ by."""
    if fact.signs == NONZERO or not fact.difference.is_rational:
        return
    for sign in (1, -1) if fact.comparison == "=" else (1,):
        f = scaled(sign, [fact.difference])
        terms = {exponent: -c for exponent, c in _terms(variables, f).items()}
        most = -terms.pop((0,) * len(variables), Fraction(0))
        if most > 0 and all(c > 0 and not any(k % 2 for k in e) for e, c in terms.items()):
            yield most, f, terms


def _telescoped(
    exponent: Exponent, bounds: dict[int, _Bound], bases: Sequence[Expression]
) -> tuple[Fraction, list[Expression]]:
    """A bound on the monomial's square, and nonnegative terms that add up to the difference."""
    most = rest = math.prod((bounds[i].most for i in _places(exponent)), start=Fraction(1))
    slacks, squares = [], list[Expression]()
    for i in _places(exponent):
        rest /= bounds[i].most
        slacks.append(scaled(rest, [*squares, bounds[i].slack]))
        squares.append(power(bases[i], 2))
    return most, slacks


def _root_above(x: Fraction) -> Fraction:
    """The square root if it is rational, and else a little more."""
    scale = 1000 * x.denominator
    return Fraction(math.isqrt(int(x * scale**2) - 1) + 1, scale)
