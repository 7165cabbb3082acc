"""Relations that contradict each other linearly, with each monomial taken as a variable of its own.

Some multiples of them, and of even monomials, then add up to 0, and one of those is positive
(Motzkin's transposition theorem). Most cases of a script close like this, in a millisecond.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sonccert.algebra.linear import null_space
from sonccert.kernel.expansion import expander
from sonccert.kernel.expressions import ONE, Expression, add, monomial, scaled, variable
from sonccert.kernel.rationals import to_fraction
from sonccert.kernel.relations import FALSE, NONZERO, NULL, POSITIVE, Relation
from sonccert.kernel.rules import Identity, Proof
from sonccert.solvers.nonnegative import basic_support

# The exponent of each variable that is in it, in the order of the names.
Monomial = tuple[tuple[str, int], ...]
Terms = dict[Monomial, Fraction]
_MOST_TERMS, _MOST_ENTRIES = 200, 100_000


@lru_cache(maxsize=4096)
def terms_of(e: Expression) -> Terms:
    """Empty if it is no polynomial, or a long one. The caller must not change it."""
    if not e.is_rational:
        return {}
    names = sorted(e.variables)
    top, bottom = expander(names).fraction(e)
    if not bottom.is_one() or len(top) > _MOST_TERMS:
        return {}
    return {
        tuple((x, int(k)) for x, k in zip(names, exponent, strict=False) if k): to_fraction(c)
        for exponent, c in top.terms()
    }


def degree(relation: Relation) -> float:
    """Infinite if it is no short polynomial."""
    degrees = (sum(k for _, k in powers) for powers in terms_of(relation.difference))
    return max(degrees, default=math.inf)


def term(c: Fraction, powers: Monomial) -> Expression:
    return monomial(c, tuple(k for _, k in powers), [variable(x) for x, _ in powers])


def is_even(powers: Monomial) -> bool:
    return not any(k % 2 for _, k in powers)


class _Summand(NamedTuple):
    """An evidently nonnegative expression, from a `relation` or else an even monomial."""

    relation: Relation | None
    expression: Expression
    terms: Terms
    is_positive: bool


def linear_core(relations: Sequence[Relation]) -> tuple[Relation, ...]:
    """A few of the relations that contradict each other; none if there seem to be no such."""
    used = {summand.relation for summand, _ in _vanishing_sum(relations)}
    return tuple(r for r in relations if r in used)


def linear_proof(facts: Sequence[Relation], goal: Relation) -> Proof | None:
    """A proof of an inequality. None also where the facts alone contradict each other."""
    denial = None if goal == FALSE else goal.negated
    weighted = _vanishing_sum([*facts, denial] if denial else facts)
    own = [w for summand, w in weighted if summand.relation == denial] if denial else [Fraction(1)]
    if not weighted or not own:
        return None
    others = ((s, w) for s, w in weighted if denial is None or s.relation != denial)
    return Proof((), Identity(add(scaled(w / own[0], [s.expression]) for s, w in others)))


def _summands(relations: Sequence[Relation]) -> list[_Summand]:
    summands = []
    for r in relations:
        if r.signs != NONZERO and (terms := terms_of(r.difference)):
            summands.append(_Summand(r, r.difference, terms, r.signs == POSITIVE))
            if r.signs == NULL:
                opposite = {powers: -c for powers, c in terms.items()}
                summands.append(_Summand(r, scaled(-1, [r.difference]), opposite, False))
    one = Fraction(1)
    even = dict.fromkeys(m for summand in summands for m in summand.terms if m and is_even(m))
    squares = [_Summand(None, term(one, m), {m: one}, False) for m in even]
    return [*summands, *squares, _Summand(None, ONE, {(): one}, True)]


def _vanishing_sum(relations: Sequence[Relation]) -> list[tuple[_Summand, Fraction]]:
    """Floating point picks the summands, and their weights are then solved for exactly."""
    summands = _summands(relations)
    monomials = dict.fromkeys(m for summand in summands for m in summand.terms)
    rows = {m: row for row, m in enumerate(monomials)}
    if len(rows) * len(summands) > _MOST_ENTRIES:
        return []
    # The last row makes the weights of the positive summands add up to 1.
    matrix = np.zeros((len(rows) + 1, len(summands)))
    for column, summand in enumerate(summands):
        largest = max(map(abs, summand.terms.values()))
        for m, c in summand.terms.items():
            matrix[rows[m], column] = c / largest
        matrix[-1, column] = summand.is_positive
    support = basic_support(matrix, np.eye(len(matrix))[-1])
    if support is None:
        return []
    chosen = [summands[column] for column in support]
    exact = [[summand.terms.get(m, Fraction(0)) for summand in chosen] for m in rows]
    for weights in null_space(exact, len(chosen)):
        found = [(s, abs(w)) for s, w in zip(chosen, weights, strict=True) if w]
        if min(weights) * max(weights) >= 0 and any(s.is_positive for s, _ in found):
            return found
    return []
