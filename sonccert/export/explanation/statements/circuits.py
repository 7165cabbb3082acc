"""The words for circuits in a proof: the AM-GM inequality."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from sonccert.algebra.rounding import exp, log
from sonccert.export.explanation.document import Part, shown
from sonccert.export.explanation.statements.place import Place, terms_of
from sonccert.export.explanation.statements.prose import asserted, with_likewise
from sonccert.export.typesetting.decimals import exact_product, rounded
from sonccert.export.typesetting.formula import listed, number, slashed
from sonccert.kernel.expressions import (
    ONE,
    Expression,
    add,
    factors,
    negative,
    power,
    subexpressions,
)
from sonccert.kernel.relations import NONNEGATIVE, Relation
from sonccert.kernel.rules import Identity, MeanInequality, Proof


def inequality(circuit: MeanInequality) -> Relation:
    return Relation(power(add(circuit.outer), circuit.power), ">=", negative(circuit.inner))


def unseen(circuits: Sequence[MeanInequality], total: Expression) -> list[MeanInequality]:
    """Those that do not stand in the total as sums of their own."""
    if not circuits:
        return []
    sums = {frozenset(e.operands) for e in subexpressions(total) if e.kind == "sum"}
    return [c for c in circuits if frozenset(c.expression.operands) not in sums]


def lone_circuit(goal: Relation, proof: Proof) -> MeanInequality | None:
    """The circuit that is the goal itself."""
    match proof:
        case Proof((MeanInequality() as circuit,), Identity(total, multiplier)):
            terms = set(circuit.expression.operands)
            is_whole = total == goal.difference or set(terms_of(total)) == terms
            if is_whole and multiplier == ONE and goal.signs == NONNEGATIVE:
                return circuit
    return None


def write_circuits(place: Place, circuits: Sequence[MeanInequality]) -> None:
    t, by_claim = place.typesetter, {inequality(circuit): circuit for circuit in circuits}
    if place.brief and circuits:
        place.prose.write("By AM-GM, ", *asserted(t, list(by_claim)), ".")
        return
    for claim, likewise in with_likewise(t, list(by_claim)):
        reason = details(by_claim[claim])
        place.prose.write("By AM-GM, ", shown(t.relation(claim)), *reason, *likewise, ".")


def details(circuit: MeanInequality) -> list[Part]:
    weights = listed([slashed(weight) for weight in circuit.weights])
    return [" with the weights ", weights, " and the circuit number ", *_circuit_number(circuit)]


def circuit_number_powers(circuit: MeanInequality) -> dict[Fraction, Fraction]:
    """Π (c_j/λ_j)^(power·λ_j) for the constants c_j of the outer terms, as bases and exponents."""
    exponents: defaultdict[Fraction, Fraction] = defaultdict(Fraction)
    for term, weight in zip(circuit.outer, circuit.weights, strict=True):
        exponents[weight] -= circuit.power * weight
        for base, exponent in factors(term, circuit.power * weight):
            if base.kind == "constant":
                exponents[abs(base.number)] += exponent
    return exponents


def _circuit_number(circuit: MeanInequality) -> list[Part]:
    """Exactly, if that is short."""
    exponents = circuit_number_powers(circuit)
    if exponents.pop(Fraction(0), None):
        return [number(0)]
    if (exact := exact_product(exponents)) is not None:
        return [number(exact)]
    return ["about ", rounded(exp(sum(float(k) * log(x) for x, k in exponents.items())))[1]]
