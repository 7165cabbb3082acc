"""Roots of products, as products of the roots of single variables."""

import math
from collections.abc import Iterator

from sonccert.deadline import Deadline
from sonccert.kernel.expansion import atoms
from sonccert.kernel.expressions import (
    ONE,
    Expression,
    factors,
    from_number,
    multiply,
    power,
    subtract,
)
from sonccert.kernel.radicals import product, valuations, weighted_powers
from sonccert.kernel.relations import NONNEGATIVE, Relation
from sonccert.kernel.rules import Identity, Lemma, Proof
from sonccert.kernel.sequent import Sequent
from sonccert.prover.statements.reductions.powers import by_equal_powers, index
from sonccert.prover.statements.search import Way, reduced
from sonccert.prover.statements.signs import evidence_for

_MAX_INDEX = 12


def has_no_other_roots(sequent: Sequent) -> bool:
    found = atoms([sequent.definitions.resolve(sequent.goal.difference)])
    return all(base.kind != "sum" for e in found for base, _ in factors(e))


def has_many_plain_roots(sequent: Sequent) -> bool:
    """Whether it has more roots than one squaring would remove, and all are of monomials."""
    found = atoms([sequent.definitions.resolve(sequent.goal.difference)])
    return sum(bool(e.variables) for e in found) > 3 and has_no_other_roots(sequent)


def monomial_roots(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """A root of a product of nonnegative factors is the product of their roots."""
    sides = [sequent.definitions.resolve(r.difference) for r in (sequent.goal, *sequent.facts)]
    evidence = evidence_for(sequent, sides)
    equalities = []
    for e in atoms(sides):
        parts = factors(e) if e.is_root and e.variables else []
        if (
            len(parts) > 1
            and all(base.kind in ("variable", "constant") for base, _ in parts)
            and all(evidence.signs(base) <= NONNEGATIVE for base, _ in parts)
            and not any(fact.left == e and fact.comparison == "=" for fact in sequent.facts)
        ):
            apart = multiply(power(base, exponent) for base, exponent in parts if base != ONE)
            equalities.append(_equal_roots(sequent, e, apart))
    if equalities:
        steps = tuple(equalities)
        yield Way(lambda proof: proof.preceded(*steps), (sequent.after(*steps),), 50 * len(steps))


def roots_of_numbers(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """√8 is 2·√2, and √6 is √2·√3 where those occur too. The checker does not know that."""
    sides = [sequent.definitions.resolve(r.difference) for r in (sequent.goal, *sequent.facts)]
    surds = [e for e in atoms(sides) if e.is_root and e.operands[0].kind == "constant"]
    known = {fact.left for fact in sequent.facts if fact.comparison == "="}
    surds = [e for e in surds if e.operands[0].number > 0 and e not in known]
    if not surds or max(e.number.denominator for e in surds) > _MAX_INDEX:
        return
    splits = valuations([e.operands[0].number for e in surds])
    plainer = [
        from_number(product(weighted_powers([split], [e.number])))
        for e, split in zip(surds, splits, strict=True)
    ]
    # A root of a fraction is as good as two of whole numbers, unless something is then saved.
    if len({e.operands[0] for e in atoms(plainer)}) < len({e.operands[0] for e in surds}):
        pairs = zip(surds, plainer, strict=True)
        changed = [
            (e, other) for e, other in pairs if {a.operands for a in atoms([other])} != {e.operands}
        ]
        steps = [_equal_roots(sequent, e, other) for e, other in changed]
        yield reduced(steps, sequent.after(*steps))


def _equal_roots(sequent: Sequent, root: Expression, other: Expression) -> Lemma:
    """Both are nonnegative and have one k-th power, so each is at least the other."""
    k = math.lcm(index(root), index(other), root.number.denominator)
    halves = by_equal_powers(sequent, root, other, k), by_equal_powers(sequent, other, root, k)
    return Lemma(Relation(root, "=", other), Proof(halves, Identity(subtract(root, other))))
