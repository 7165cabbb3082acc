"""A sum of n roots is at least n times their geometric mean, which is one root alone."""

from collections.abc import Iterator
from fractions import Fraction

from sonccert.deadline import Deadline
from sonccert.kernel.expressions import add, negative, power, scaled
from sonccert.kernel.relations import NONNEGATIVE, POSITIVE, Comparison, Relation
from sonccert.kernel.rules import Identity, MeanInequality, Proof
from sonccert.kernel.sequent import Sequent
from sonccert.prover.statements.reductions.powers import raised, way_by_powers
from sonccert.prover.statements.reductions.root_sums import as_root_sums
from sonccert.prover.statements.sampling import Samples
from sonccert.prover.statements.search import Way, by_lemma
from sonccert.prover.statements.signs import evidence_for


def geometric_mean(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    roots = next(iter(as_root_sums(sequent)), None)
    if roots is None or roots.above or roots.term.kind == "sum":
        return
    terms = roots.orbit(roots.term)
    n, total, evidence = len(terms), add(terms), evidence_for(sequent, terms)
    sign: Comparison = ">" if sequent.goal.signs == POSITIVE else ">="
    product = Relation(scaled(n**n, terms), sign, raised(roots.other, n))
    if not all(evidence.signs(term) <= NONNEGATIVE for term in terms):
        return
    if -1 in Samples(sequent, deadline).signs(product.difference):
        return
    circuit = MeanInequality(tuple(terms), negative(product.left), (Fraction(1, n),) * n, n)
    powers = Relation(power(total, n), sign, product.right)
    way = way_by_powers(sequent, total, roots.other, n, powers)
    ending = Identity(add([circuit.expression, product.difference]))
    yield by_lemma(sequent, product, way.assemble(Proof((circuit,), ending)), 200)
