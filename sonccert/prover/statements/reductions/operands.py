"""min(a, b) >= c is one fact for each operand, and so are max(a, b) <= c and |a| <= c."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from sonccert.deadline import Deadline
from sonccert.kernel.expressions import Expression, add, multiply, negative, rewriter, scaled
from sonccert.kernel.relations import NONZERO, NULL, Comparison, Relation
from sonccert.kernel.rules import Cases, Identity, Lemma, Proof, Unfolding
from sonccert.kernel.sequent import Sequent
from sonccert.prover.statements.reductions.hypotheses import piecewise_parts, without_facts
from sonccert.prover.statements.search import Way
from sonccert.prover.statements.writing import summands

# The cases double with each operand.
_MAX_OPERANDS = 8


@dataclass(frozen=True)
class _Bound:
    """A fact with size·e as a term: a min on its greater side, or a max or abs on its lesser."""

    fact: Relation
    e: Expression
    size: Fraction

    @property
    def values(self) -> tuple[Expression, ...]:
        return Unfolding(self.e, 0).values

    def on(self, choice: int) -> Relation:
        return self.fact.rewritten(rewriter({self.e: self.values[choice]}))

    def beats(self, choice: int, other: int) -> Relation:
        comparison: Comparison = "<=" if self.e.kind == "min" else ">="
        return Relation(self.values[choice], comparison, self.values[other])

    def proof(self, wanted: int, best: int, leads: Mapping[int, list[Expression]]) -> Proof:
        """Of the fact on one value, by a tournament among the values.

        For each value that has played, `leads` has facts that add up to how far `best` is ahead.
        """
        if (other := len(leads)) < len(self.values):
            case = self.beats(best, other)
            behind = {k: [*own, case.negated.difference] for k, own in leads.items()}
            holds = self.proof(wanted, best, {**leads, other: [case.difference]})
            return Proof((), Cases(case, holds, self.proof(wanted, other, {**behind, other: []})))
        chains = [(self.beats(best, k), own) for k, own in leads.items() if len(own) > 1]
        lemmas = (Lemma(claim, Proof((), Identity(add(own)))) for claim, own in chains)
        total = add([self.on(best).difference, *(scaled(self.size, [e]) for e in leads[wanted])])
        return Proof((*lemmas, Unfolding(self.e, best)), Identity(total))


def bounds_on_each(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    if not (bounds := list(filter(None, map(_as_bound, sequent.facts)))):
        return
    lemmas = [
        Lemma(bound.on(choice), bound.proof(choice, best=0, leads={0: []}))
        for bound in bounds
        for choice in range(len(bound.values))
    ]
    way = without_facts(sequent, [bound.fact for bound in bounds], lemmas)
    yield replace(way, exclusive=True)


def _as_bound(fact: Relation) -> _Bound | None:
    if fact.signs in (NULL, NONZERO) or fact.difference.is_rational:
        return None
    terms = [term for term in summands(fact.difference) if piecewise_parts(term)]
    if len(terms) != 1:
        return None
    is_lesser = terms[0].kind == "negative"
    e, size = negative(terms[0]) if is_lesser else terms[0], Fraction(1)
    if e.kind == "product" and e.operands[0].kind == "constant":
        e, size = multiply(e.operands[1:]), e.operands[0].number
    is_bounded = e.kind in (("max", "abs") if is_lesser else ("min",))
    return _Bound(fact, e, size) if is_bounded and len(e.operands) <= _MAX_OPERANDS else None
