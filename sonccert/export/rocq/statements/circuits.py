"""A circuit in Rocq: the weighted AM-GM inequality, and then a comparison of logarithms.

Those of the factors cancel. The numbers' cancel too, once they are split over a coprime base, or
else leave room for rounding. Either way the weights may have large denominators.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction

from sonccert.algebra.expressions import constant, factors
from sonccert.algebra.radicals import compare_product, coprime_base
from sonccert.algebra.rationals import rational_text, to_fmpq
from sonccert.algebra.statement import NONNEGATIVE, Relation
from sonccert.certificate.faults import Fault
from sonccert.certificate.statements.rules import Circuit
from sonccert.export.rocq.statements.derivation import Derivation
from sonccert.export.rocq.statements.scope import Scope, listed

_PRECISIONS = [16 << doublings for doublings in range(16)]


def prove_circuit(scope: Scope, circuit: Circuit) -> None:
    derivation = Derivation(scope, *circuit.outer, circuit.inner)
    derivation.define()
    facts = [name for term in circuit.outer for name in derivation.support(term, NONNEGATIVE)]
    conditions = scope.notation.conditions(circuit.outer)
    denominators = [scope.hypothesis(r) for r in conditions if r.comparison == "!="]
    weights = ", ".join(scope.notation.text(constant(weight)) for weight in circuit.weights)
    claim = Relation(circuit.expression, ">=")
    scope.say(f"assert ({scope.assume(claim)} : {scope.notation.relation(claim)})")
    with scope.subproof() as inner:
        inner.say(f"by_am_gm {circuit.power}%N ({weights}) {listed(facts)} {listed(denominators)}")
        logarithms = _logarithms(circuit)
        (_with_room if _sign(logarithms) else _tight)(inner, logarithms)


def _logarithms(circuit: Circuit) -> dict[int, Fraction]:
    """The logarithm of the circuit number over the inner coefficient, as Σ c·ln n."""
    powers = factors(circuit.inner, Fraction(-1))
    for term, weight in zip(circuit.outer, circuit.weights, strict=True):
        share = circuit.power * weight
        powers += [*factors(term, share), (constant(weight), -share)]
    total: defaultdict[int, Fraction] = defaultdict(Fraction)
    for base, exponent in powers:
        if base.kind == "constant":
            total[abs(base.number.numerator)] += exponent
            total[base.number.denominator] -= exponent
    return {n: c for n, c in total.items() if c and n > 1}


def _sign(logarithms: Mapping[int, Fraction]) -> int | None:
    return compare_product(list(map(to_fmpq, logarithms)), list(map(to_fmpq, logarithms.values())))


def _tight(scope: Scope, logarithms: Mapping[int, Fraction]) -> None:
    base, waiting, rules = coprime_base(logarithms), set(logarithms), []
    while waiting := waiting.difference(base):
        waiting.remove(n := max(waiting))
        part = next(member for member in base if n % member == 0)
        while n % part**2 == 0 and part**2 < n:
            part **= 2
        waiting |= {part, n // part}
        whole, p, q = map(rational_text, (n, part, n // part))
        rules.append(name := scope.file.identifiers.fresh("H"))
        scope.say(f"assert ({name} : ln {whole} = ln {p} + ln {q}) by exact (ln_product {p} {q})")
    scope.say(f"by_identity 1 0 tt {listed(rules)}")


def _with_room(scope: Scope, logarithms: Mapping[int, Fraction]) -> None:
    scale = math.lcm(*(c.denominator for c in logarithms.values()))
    terms = [(rational_text(c * scale), rational_text(n)) for n, c in logarithms.items()]
    total = "0" + "".join(f" + {c}*ln {n}" for c, n in terms)
    pairs = "; ".join(f"(({c})%Z, {n}%positive)" for c, n in reversed(terms))
    name, bits = scope.file.identifiers.fresh("H"), _bits(logarithms)
    scope.say(f"assert ({name} : {total} >= 0) by (by_rounding {bits}%N [{pairs}])")
    scope.say(f"by_identity {rational_text(scale)} ({total}) {name} tt")


def _bits(logarithms: Mapping[int, Fraction]) -> int:
    """Enough: each rounding loses under 2^(2 - bits), and n^c carries at most 4|c| of them."""
    roundings = 4 * sum(map(abs, logarithms.values()))
    for bits in _PRECISIONS:
        loss = Fraction(roundings * 8, 2**bits)
        if _sign({**logarithms, 2: logarithms.get(2, 0) - loss}) == 1:
            return bits
    raise Fault("the inner term of a circuit is not within its circuit number")
