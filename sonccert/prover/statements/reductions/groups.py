"""A sum of functions of independent groups of variables is bounded group by group."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from sonccert.algebra.rounding import simplest_between
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import add, constant
from sonccert.kernel.relations import POSITIVE, Relation
from sonccert.kernel.rules import Identity, Lemma, Proof
from sonccert.kernel.sequent import Sequent
from sonccert.points.descent import local_minima
from sonccert.points.problem import LocalProblem
from sonccert.prover.statements.convex.quadratics import CONSTANT, as_quadratic
from sonccert.prover.statements.reductions.hypotheses import forgetting, linked
from sonccert.prover.statements.search import Way
from sonccert.prover.statements.writing import summands

# How far off a minimum from local search may be, relative to its size.
_ERROR = Fraction(1, 10**6)


def independent_groups(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """Local search finds each group's least value, and what they have to spare is shared out."""
    if sequent.definitions.values:
        return
    terms = summands(sequent.goal.difference)
    sides = [*terms, *(fact.difference for fact in sequent.facts)]
    classes = linked(side.variables for side in sides)
    parts = [(xs, [t for t in terms if t.variables and t.variables <= xs]) for xs in classes]
    groups = [(xs, add(own)) for xs, own in parts if own]
    number = as_quadratic(add(term for term in terms if not term.variables))
    if len(groups) < 2 or number.keys() - {CONSTANT}:
        return
    premises, minima = [], []
    for xs, total in groups:
        facts = tuple(fact for fact in sequent.facts if fact.difference.variables <= xs)
        problem = LocalProblem([x for x in sequent.variables if x in xs], total, facts)
        values = local_minima(problem, deadline)[1]
        if not len(values):
            return
        minima.append(Fraction(float(values[0])))
        premises.append(replace(sequent, facts=facts))
    offset, is_strict = number.get(CONSTANT, Fraction(0)), sequent.goal.signs == POSITIVE
    bounds = _bounds(minima, (sum(minima) + offset) / len(groups), is_strict)
    if (spare := sum(bounds) + offset) < 0:
        return
    claims = [
        Relation(total, ">" if is_strict and not spare else ">=", constant(bound))
        for (_, total), bound in zip(groups, bounds, strict=True)
    ]
    total = add([*(claim.difference for claim in claims), *([constant(spare)] if spare else [])])

    def assemble(*proofs: Proof) -> Proof:
        lemmas = (
            Lemma(claim, forgetting([r for r in sequent.facts if r not in premise.facts], proof))
            for claim, premise, proof in zip(claims, premises, proofs, strict=True)
        )
        return Proof(tuple(lemmas), Identity(total))

    yield Way(assemble, tuple(map(Sequent.showing, premises, claims)), length=60 * len(claims))


def _bounds(minima: list[Fraction], room: Fraction, is_strict: bool) -> list[Fraction]:
    """A short number for each minimum, and at most `room` below it."""
    errors = [_ERROR * max(Fraction(1), abs(least)) for least in minima]
    if room <= 4 * max(errors):
        return [simplest_between(m - e, m + e) for m, e in zip(minima, errors, strict=True)]
    near = room / 4 if is_strict else -max(errors)
    return [simplest_between(least - room * Fraction(3, 4), least - near) for least in minima]
