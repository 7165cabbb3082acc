"""A goal whose constant outweighs its other terms, where the facts bound each variable's square.

If x² <= B for each variable of a monomial m, then m² <= M² by a telescoping sum, and
2M(M ± m) = (M ± m)² + (M² - m²). This takes no program, so any number of variables will do.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from sonccert.algebra.signomials import Powers, Terms, degree
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import Expression, add, constant, power, scaled, variable
from sonccert.kernel.relations import NONZERO, Relation
from sonccert.kernel.rules import Identity, Proof
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.spelling import spell
from sonccert.prover.logic.linear import is_even, term, terms_of
from sonccert.prover.statements.search import Way, finished, holds

_MOST_DEGREE = 200


class _Bound(NamedTuple):
    """`slack` is evidently nonnegative, and equal to `most` - x²."""

    most: Fraction
    slack: Expression


def bounded_terms(sequent: Sequent, _: Deadline) -> Iterator[Way]:
    """The same proof, as a method of the search for statements."""
    total = _total(sequent.facts, sequent.goal)
    if total is not None and holds(sequent, proof := Proof((), Identity(total))):
        yield finished(proof, len(spell(total)))


def proof_by_magnitudes(facts: Sequence[Relation], goal: Relation) -> Proof | None:
    """The checker has yet to see whether its signs are strict enough."""
    total = _total(facts, goal)
    return None if total is None else Proof((), Identity(total))


def _total(facts: Sequence[Relation], goal: Relation) -> Expression | None:
    """Evidently nonnegative terms that add up to the goal's difference."""
    if not (bounds := _bounds(facts)):
        return None
    terms = dict(terms_of(goal.difference))
    spare, total = terms.pop((), Fraction(0)), []
    for powers, c in terms.items():
        if c > 0 and is_even(powers):
            total.append(term(c, powers))
            continue
        if degree(powers) > _MOST_DEGREE or not all(x in bounds for x, _ in powers):
            return None
        most, slacks = _telescoped(powers, bounds)
        size = _root_above(most)
        square = power(add([constant(size), term(c / abs(c), powers)]), 2)
        parts = [square, *slacks, *([constant(size**2 - most)] if size**2 > most else [])]
        total.append(scaled(abs(c) / (2 * size), [add(parts)]))
        spare -= abs(c) * size
    if spare < 0 or not total:
        return None
    return add([*total, constant(spare)] if spare else total)


def _bounds(facts: Sequence[Relation]) -> dict[str, _Bound]:
    """From each fact that says that a sum of even monomials is at most a positive number."""
    bounds: dict[str, _Bound] = {}
    for most, f, terms in (found for fact in facts for found in _even_sums(fact)):
        for powers, c in terms.items():
            x = powers[0][0]
            if powers == ((x, 2),) and (x not in bounds or most / c < bounds[x].most):
                others = (term(d, m) for m, d in terms.items() if m != powers)
                bounds[x] = _Bound(most / c, scaled(1 / c, [add([f, *others])]))
    return bounds


def _even_sums(fact: Relation) -> Iterator[tuple[Fraction, Expression, Terms[str]]]:
    """A number, an evidently nonnegative expression, and the terms that the two differ by."""
    if fact.signs == NONZERO:
        return
    for sign in (1, -1) if fact.comparison == "=" else (1,):
        terms = {powers: -sign * c for powers, c in terms_of(fact.difference).items()}
        most = -terms.pop((), Fraction(0))
        if most > 0 and all(c > 0 and is_even(powers) for powers, c in terms.items()):
            yield most, scaled(sign, [fact.difference]), terms


def _telescoped(
    powers: Powers[str], bounds: dict[str, _Bound]
) -> tuple[Fraction, list[Expression]]:
    """A bound on the monomial's square, and nonnegative terms that add up to the difference."""
    names = [x for x, k in powers for _ in range(int(k))]
    most = rest = math.prod((bounds[x].most for x in names), start=Fraction(1))
    slacks, squares = [], list[Expression]()
    for x in names:
        rest /= bounds[x].most
        slacks.append(scaled(rest, [*squares, bounds[x].slack]))
        squares.append(power(variable(x), 2))
    return most, slacks


def _root_above(x: Fraction) -> Fraction:
    """The square root if it is rational, and else a little more."""
    scale = 1000 * x.denominator
    return Fraction(math.isqrt(int(x * scale**2) - 1) + 1, scale)
