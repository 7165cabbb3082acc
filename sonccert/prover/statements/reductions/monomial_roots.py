"""Roots of products, as products of the roots of single variables."""

import math
from collections.abc import Iterator

from sonccert.deadline import Deadline
from sonccert.kernel.expansion import atoms
from sonccert.kernel.expressions import Expression, constant, factors, multiply, power, subtract
from sonccert.kernel.relations import NONNEGATIVE, Relation
from sonccert.kernel.rules import Identity, Lemma, Proof
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.signs import Evidence
from sonccert.prover.statements.reductions.powers import index, raised, way_by_powers
from sonccert.prover.statements.sampling import Samples
from sonccert.prover.statements.search import Way, by_lemmas


def signs_under_roots(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """Make evident the signs that a >= b >= c >= 0, say, gives to the factors under a root."""
    f = sequent.definitions.resolve(sequent.goal.difference)
    parts = (factors(e) for e in atoms([f]) if e.is_root)
    bases = [base for found in parts if len(found) > 1 for base, _ in found if base.name]
    evidence, samples = Evidence(sequent, bases), Samples(sequent, deadline)
    unknown = [x for x in dict.fromkeys(bases) if -1 in evidence.signs(x)]
    if unknown and not any(-1 in samples.signs(x) for x in unknown):
        claims = [Relation(x, ">=") for x in unknown]
        yield by_lemmas(sequent, claims, sequent.knowing(*claims))


def monomial_roots(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """A root of a product of nonnegative factors is the product of their roots."""
    sides = [sequent.definitions.resolve(r.difference) for r in (sequent.goal, *sequent.facts)]
    evidence = Evidence(sequent, sides)
    equalities = []
    for e in atoms(sides):
        parts = factors(e) if e.is_root else []
        if (
            len(parts) > 1
            and all(base.kind in ("variable", "constant") for base, _ in parts)
            and all(evidence.signs(base) <= NONNEGATIVE for base, _ in parts)
            and not any(fact.left == e and fact.comparison == "=" for fact in sequent.facts)
        ):
            product = multiply(power(base, exponent) for base, exponent in parts)
            equalities.append(_equal_roots(sequent, e, product))
    if equalities:
        steps = tuple(equalities)
        yield Way(lambda proof: proof.preceded(*steps), (sequent.after(*steps),), 50 * len(steps))


def _equal_roots(sequent: Sequent, root: Expression, product: Expression) -> Lemma:
    """Both are nonnegative and have one k-th power, so each is at least the other."""
    k = math.lcm(index(root), root.number.denominator)
    halves = []
    for x, y in ((root, product), (product, root)):
        claim = Relation(raised(x, k), ">=", raised(y, k))
        way = way_by_powers(sequent.showing(Relation(x, ">=", y)), x, y, k, claim)
        halves.append(Lemma(Relation(x, ">=", y), way.assemble(Proof((), Identity(constant(0))))))
    return Lemma(
        Relation(root, "=", product), Proof(tuple(halves), Identity(subtract(root, product)))
    )
