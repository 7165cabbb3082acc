"""Relations that contradict each other linearly, with each monomial taken as a variable of its own.

Some multiples of them, and of even monomials, then add up to 0, and one of those is positive
(Motzkin's transposition theorem). Most cases of a script close like this, in a millisecond.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import chain

from sonccert.algebra.signomials import Powers, Terms, total_degree
from sonccert.deadline import Deadline
from sonccert.kernel.expansion import expander
from sonccert.kernel.expressions import Expression, power, scaled, variable
from sonccert.kernel.rationals import to_fraction
from sonccert.kernel.relations import FALSE, NONNEGATIVE, NONZERO, Relation
from sonccert.kernel.rules import Proof
from sonccert.prover.statements.convex.linear import alternative, combined
from sonccert.prover.statements.convex.quadratics import Constraint, Point

_MOST_TERMS = 200


@lru_cache(maxsize=4096)
def terms_of(e: Expression) -> Terms[str]:
    """Empty if it is no polynomial, or a long one."""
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
    return total_degree(terms) if (terms := terms_of(relation.difference)) else math.inf


def term(c: Fraction, powers: Powers[str]) -> Expression:
    return scaled(c, [power(variable(x), k) for x, k in powers if k])


def is_even(powers: Powers[str]) -> bool:
    return not any(k % 2 for _, k in powers)


def linear_core(relations: Sequence[Relation], deadline: Deadline) -> tuple[Relation, ...]:
    """A few of the relations that contradict each other; none if there are no such."""
    constraints = _constraints(relations)
    weights = alternative(constraints, deadline).weights or ()
    used = {fact.expression for fact, weight in zip(constraints, weights, strict=False) if weight}
    return tuple(r for r in relations if r.difference in used and r.signs != NONZERO)


def linear_proof(facts: Sequence[Relation], goal: Relation, deadline: Deadline) -> Proof | None:
    """A proof of an inequality. It may be None where the facts alone contradict each other."""
    if not (f := terms_of(goal.difference)) and goal != FALSE:
        return None
    found = combined(f, goal, _constraints(facts, f), deadline)
    if not isinstance(found, Proof) or (found.is_vacuous and goal != FALSE):
        return None
    return Proof((), found.ending)


def linear_point(relations: Sequence[Relation], deadline: Deadline) -> Point | None:
    """For relations of degree 1. The point may fail a `!=`."""
    return alternative(_constraints(relations), deadline).point


def _constraints(
    relations: Sequence[Relation], more: Iterable[Powers[str]] = ()
) -> list[Constraint]:
    """Those of the relations that are polynomial, and that the even monomials are nonnegative."""
    facts = [Constraint(terms_of(r.difference), r.difference, r.signs) for r in relations]
    monomials = dict.fromkeys(chain(*(fact.terms for fact in facts), more))
    one, even = Fraction(1), (m for m in monomials if m and is_even(m))
    squares = [Constraint({m: one}, term(one, m), NONNEGATIVE) for m in even]
    return [fact for fact in facts if fact.terms] + squares
