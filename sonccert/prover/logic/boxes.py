"""Proofs on the box that linear facts put around the variables of the other relations.

A script often bounds a variable through others, as in y <= p/2 and p < 22/7. With such bounds as
lemmas, those others drop out, and a polynomial of high degree is left on an interval or a square.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from sonccert.algebra.signomials import Terms
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import ONE, Expression, add, constant, multiply, variable
from sonccert.kernel.relations import NONZERO, NULL, Relation
from sonccert.kernel.rules import Identity, Lemma, Proof
from sonccert.kernel.sequent import Sequent
from sonccert.prover.logic.conjunctions import names
from sonccert.prover.logic.linear import degree, linear_proof, term, terms_of
from sonccert.prover.minima.statements import proof_by_bound
from sonccert.prover.statements.writing import COMPARISONS

_PASSES = 4
# A variable, and 1 for its greatest value or -1 for its least.
_Side = tuple[str, int]


def proof_in_box(facts: Sequence[Relation], goal: Relation, deadline: Deadline) -> Proof | None:
    """The checker has yet to see it."""
    used = sorted(names([goal, *(r for r in facts if degree(r) > 1)]))
    ends = _ends([r for r in facts if degree(r) == 1 and r.signs != NONZERO])
    sides = [(x, sign) for x in used for sign in (-1, 1)]
    if not used or not all(side in ends for side in sides):
        return None
    lemmas = [lemma for side in sides if (lemma := _bound(facts, side, ends[side], deadline))]
    if len(lemmas) < len(sides):
        return None
    kept = [r for r in facts if r.difference.variables <= set(used)]
    kept = [r for r in kept if degree(r) > 1 or len(r.difference.variables) > 1]
    known = [lemma.claim for lemma in lemmas]
    signs = {
        x: -sign
        for (x, sign), lemma in zip(sides, lemmas, strict=True)
        if not ends[x, sign] and isinstance(lemma.claim, Relation) and 0 not in lemma.claim.signs
    }
    for fact in kept:
        factor, rest = _divided(fact, signs)
        known.append(rest)
        lemmas.append(Lemma(rest, Proof((), Identity(fact.difference, multiplier=factor))))
    factor, rest = _divided(goal, signs)
    proof = proof_by_bound(Sequent(tuple(used), (), rest).knowing(*known), deadline)
    if proof and rest != goal:
        proof = Proof((Lemma(rest, proof),), Identity(multiply([factor, rest.difference])))
    return proof and proof.preceded(*(lemma for lemma in lemmas if lemma.claim not in facts))


def _divided(relation: Relation, signs: dict[str, int]) -> tuple[Expression, Relation]:
    """A positive monomial, and the relation without it: at an open end 0 it leaves no margin."""
    terms = terms_of(relation.difference)
    least = {x: min((dict(m).get(x, 0) for m in terms), default=0) for x in sorted(signs)}
    common = tuple((x, k) for x, k in least.items() if k)
    if not common or relation.signs == NONZERO:
        return ONE, relation
    sign = Fraction(math.prod(signs[x] ** int(k) for x, k in common))
    rest = add(
        term(sign * c, tuple((x, k - least.get(x, 0)) for x, k in m)) for m, c in terms.items()
    )
    return term(sign, common), Relation(rest, COMPARISONS[relation.signs])


def _ends(linear: Sequence[Relation]) -> dict[_Side, Fraction]:
    """By propagation: each relation bounds one of its variables, once the others are bounded."""
    rows = [terms_of(r.difference) for r in linear]
    rows += [{m: -c for m, c in terms_of(r.difference).items()} for r in linear if r.signs == NULL]
    ends: dict[_Side, Fraction] = {}
    for row in rows * _PASSES:
        for powers, c in row.items():
            if powers and (rest := _greatest({**row, powers: Fraction(0)}, ends)) is not None:
                side = powers[0][0], -1 if c > 0 else 1
                better = max if c > 0 else min
                ends[side] = better(-rest / c, ends.get(side, -rest / c))
    return ends


def _greatest(row: Terms[str], ends: dict[_Side, Fraction]) -> Fraction | None:
    sides = {(m[0][0], 1 if c > 0 else -1): c for m, c in row.items() if m and c}
    if not all(side in ends for side in sides):
        return None
    return sum((c * ends[side] for side, c in sides.items()), row.get((), Fraction(0)))


def _bound(
    facts: Sequence[Relation], side: _Side, end: Fraction, deadline: Deadline
) -> Lemma | None:
    """The strict one if it holds. A fact that says it already is taken as it stands."""
    x, sign = side
    low, high = (variable(x), constant(end)) if sign > 0 else (constant(end), variable(x))
    for claim in (Relation(low, "<", high), Relation(low, "<=", high)):
        if proof := linear_proof(facts, claim, deadline):
            same = (r for r in facts if r.signs == claim.signs)
            typed = (r for r in same if terms_of(r.difference) == terms_of(claim.difference))
            return Lemma(next(typed, claim), proof)
    return None
