"""Relations that contradict each other linearly, with each monomial taken as a variable of its own.

Some multiples of them, and of even monomials, then add up to 0, and one of those is positive
(Motzkin's transposition theorem). Most cases of a script close like this, in a millisecond.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from sonccert.deadline import Deadline
from sonccert.kernel.expansion import expander
from sonccert.kernel.expressions import ONE, Expression, add, monomial, scaled, variable
from sonccert.kernel.rationals import to_fraction
from sonccert.kernel.relations import FALSE, NONNEGATIVE, NONZERO, Relation
from sonccert.kernel.rules import Identity, Proof
from sonccert.prover.statements.convex.linear import alternative
from sonccert.prover.statements.convex.quadratics import CONSTANT, Constraint, Quadratic, single

# The exponent of each variable that is in it, in the order of the names.
Monomial = tuple[tuple[str, int], ...]
Terms = dict[Monomial, Fraction]
_MOST_TERMS = 200
_ONE = Fraction(1)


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


def linear_core(relations: Sequence[Relation], deadline: Deadline) -> tuple[Relation, ...]:
    """A few of the relations that contradict each other; none if there are no such."""
    used = {e for e, _ in _vanishing_sum(relations, deadline)}
    return tuple(r for r in relations if r.difference in used and r.signs != NONZERO)


def linear_proof(facts: Sequence[Relation], goal: Relation, deadline: Deadline) -> Proof | None:
    """A proof of an inequality. It may be None where the facts alone contradict each other."""
    denial = None if goal == FALSE else goal.negated.difference
    weighted = _vanishing_sum([*facts, *([goal.negated] if denial else [])], deadline)
    own = sum(weight for e, weight in weighted if e == denial) if denial else 1
    if not weighted or own <= 0:
        return None
    total = add(scaled(weight / own, [e]) for e, weight in weighted if e != denial)
    return Proof((), Identity(total))


def linear_point(relations: Sequence[Relation], deadline: Deadline) -> dict[str, Fraction] | None:
    """For relations of degree 1. The point may fail a `!=`."""
    point = alternative(_constraints(relations), deadline).point
    return None if point is None else {x.name: value for x, value in point.items()}


def _constraints(relations: Sequence[Relation]) -> list[Constraint]:
    """Those of the relations that are polynomial, and that their even monomials are nonnegative."""

    def flat(terms: Terms) -> Quadratic:
        return {single(term(_ONE, m)) if m else CONSTANT: c for m, c in terms.items()}

    usable = [(r, terms) for r in relations if (terms := terms_of(r.difference))]
    even = dict.fromkeys(m for _, terms in usable for m in terms if m and is_even(m))
    return [
        *(Constraint(flat(terms), r.difference, r.signs) for r, terms in usable),
        *(Constraint(flat({m: _ONE}), term(_ONE, m), NONNEGATIVE) for m in even),
    ]


def _vanishing_sum(
    relations: Sequence[Relation], deadline: Deadline
) -> list[tuple[Expression, Fraction]]:
    """Expressions with weights. The sum is 0, and yet evidently positive."""
    constraints = _constraints(relations)
    weights = alternative(constraints, deadline).weights or ()
    expressions = [*(constraint.expression for constraint in constraints), ONE]
    return [(e, weight) for e, weight in zip(expressions, weights, strict=False) if weight]
