"""A sum or a product of functions of independent groups of variables is bounded group by group."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from sonccert.algebra.rounding import simplest_between
from sonccert.algebra.signomials import total_degree
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import Expression, add, constant, divide, negative, scaled
from sonccert.kernel.relations import POSITIVE, Comparison, Relation
from sonccert.kernel.rules import Identity, Lemma, Proof
from sonccert.kernel.sequent import Sequent
from sonccert.prover.statements.convex.quadratics import as_quadratic
from sonccert.prover.statements.engines.means import sides_of_a_mean
from sonccert.prover.statements.reductions.hypotheses import forgetting, linked
from sonccert.prover.statements.sampling import Samples
from sonccert.prover.statements.search import Way
from sonccert.prover.statements.signs import evidence_for
from sonccert.prover.statements.writing import product_of, summands, turned, typed_factors

# How far off a minimum from local search may be, relative to its size.
_ERROR = Fraction(1, 10**6)
_FEW_VARIABLES = 4


def is_large(sequent: Sequent) -> bool:
    """Whether local search on each group costs less than one search for a proof of the whole."""
    f = sequent.goal.difference
    return len(f.variables) > _FEW_VARIABLES or not f.is_rational


def _groups(sequent: Sequent, parts: Sequence[Expression]) -> list[tuple[set[str], Sequent]]:
    """The classes of variables that the parts have, each with a sequent of its own facts."""
    classes = linked(e.variables for e in (*parts, *(fact.difference for fact in sequent.facts)))
    if sequent.definitions.values:
        return []

    def facts_on(xs: set[str]) -> tuple[Relation, ...]:
        return tuple(r for r in sequent.facts if r.difference.variables <= xs)

    used = sequent.goal.difference.variables
    return [(xs, replace(sequent, facts=facts_on(xs))) for xs in classes if xs & used]


def _least(xs: set[str], group: Sequent, e: Expression, deadline: Deadline) -> Fraction:
    own = replace(group, variables=tuple(x for x in group.variables if x in xs))
    if not math.isfinite(least := Samples(own, deadline).lowest(e)[1]):
        raise ArithmeticError("local search found no point")
    return Fraction(least)


def _from_groups(sequent: Sequent, premises: Sequence[Sequent], total: Expression) -> Way:
    def assemble(*proofs: Proof) -> Proof:
        lemmas = (
            Lemma(own.goal, forgetting([r for r in sequent.facts if r not in own.facts], proof))
            for own, proof in zip(premises, proofs, strict=True)
        )
        return Proof(tuple(lemmas), Identity(total))

    return Way(assemble, tuple(premises), 80 * len(premises), exclusive=is_large(sequent))


def sum_of_groups(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """Local search finds each group's least value, and what they have to spare is shared out."""
    terms = summands(sequent.goal.difference)
    if len(groups := _groups(sequent, terms)) < 2:
        return
    number = as_quadratic(add(term for term in terms if not term.variables))
    if total_degree(number) > 0:
        return
    totals = [add(t for t in terms if not t.variables.isdisjoint(xs)) for xs, _ in groups]
    minima = [_least(*group, e, deadline) for group, e in zip(groups, totals, strict=True)]
    offset, is_strict = number.get((), Fraction(0)), sequent.goal.signs == POSITIVE
    bounds = _bounds(minima, (sum(minima) + offset) / len(groups), is_strict)
    if (spare := sum(bounds) + offset) < 0 or not _are_credible(bounds, minima):
        return
    premises = [
        group.showing(
            turned(Relation(e, ">" if is_strict and not spare else ">=", constant(bound)))
        )
        for (_, group), e, bound in zip(groups, totals, bounds, strict=True)
    ]
    parts = [*(own.goal.difference for own in premises), *([constant(spare)] if spare else [])]
    yield _from_groups(sequent, premises, add(parts))


def product_of_groups(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """Π G >= c·Π L follows from G >= k·L >= 0 for each group, if Π k = c."""
    sides = sides_of_a_mean(sequent.goal)
    if sides is None or len(sides[0]) > 1:
        return
    greater, lesser = typed_factors(sides[0][0]), typed_factors(negative(sides[1]))
    if len(groups := _groups(sequent, [base for base, _ in greater + lesser])) < 2:
        return
    top, bottom = (product_of(p for p in own if not p[0].variables) for own in (greater, lesser))
    pairs = [
        [
            product_of(p for p in own if not p[0].variables.isdisjoint(xs))
            for own in (greater, lesser)
        ]
        for xs, _ in groups
    ]
    needed = as_quadratic(divide(bottom, top))
    if needed.keys() != {()} or needed[()] < 0:
        return
    most = [
        -_least(*group, negative(divide(low, high)), deadline)
        for group, (high, low) in zip(groups, pairs, strict=True)
    ]
    if min(most) <= 0 or (room := 1 / math.prod(most, start=needed[()]) - 1) < -_ERROR * 10:
        return
    slack = max(_ERROR, min(room, Fraction(1)) / (3 * len(most)))
    ratios = [simplest_between((1 - slack) / m, (1 + _ERROR) / m) for m in most[:-1]]
    ratios.append(needed[()] / math.prod(ratios))
    if not _are_credible(ratios, [1 / m for m in most]):
        return
    comparison: Comparison = ">" if sequent.goal.signs == POSITIVE else ">="
    premises, lows, highs, gaps = [], [], [], []
    for (_, group), (high, low), ratio in zip(groups, pairs, ratios, strict=True):
        claim = Relation(high, comparison, scaled(ratio, [low]))
        premises.append(group.showing(claim))
        evidence = evidence_for(group, [high, low])
        if -1 in evidence.signs(low):
            if -1 in Samples(group, deadline).signs(low):
                return
            premises.append(group.showing(Relation(low, ">=")))
        lows.append(claim.right)
        gaps.append(claim.difference)
        highs.append(high if evidence.signs(high) == POSITIVE else add([gaps[-1], claim.right]))
    terms = (scaled(1, [top, *lows[:i], gap, *highs[i + 1 :]]) for i, gap in enumerate(gaps))
    yield _from_groups(sequent, premises, add(terms))


def _are_credible(bounds: Sequence[Fraction], minima: Sequence[Fraction]) -> bool:
    """A long fraction next to a minimum is a sign that this is irrational."""
    pairs = zip(bounds, minima, strict=True)
    return all(b.denominator < 300 or b < m - _ERROR * abs(m) for b, m in pairs)


def _bounds(minima: list[Fraction], room: Fraction, is_strict: bool) -> list[Fraction]:
    """A short number for each minimum, and at most `room` below it."""
    errors = [_ERROR * max(Fraction(1), abs(least)) for least in minima]
    if room <= 4 * max(errors):
        return [simplest_between(m - e, m + e) for m, e in zip(minima, errors, strict=True)]
    near = room / 4 if is_strict else -max(errors)
    return [simplest_between(least - room * Fraction(3, 4), least - near) for least in minima]
