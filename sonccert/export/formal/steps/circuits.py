"""A circuit: the weighted AM-GM inequality, and then a comparison of logarithms.

Those of the factors cancel. The integers' cancel too, once they are split over a coprime base, or
else leave room for rounding. Either way the weights may have large denominators.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction

from sonccert.algebra.rounding import primitive
from sonccert.export.formal.script import ByMeans, distinct
from sonccert.export.formal.steps.atoms import root_law
from sonccert.export.formal.steps.derivation import Derivation
from sonccert.kernel.expressions import constant, factors
from sonccert.kernel.faults import Fault
from sonccert.kernel.radicals import compare_product, coprime_base
from sonccert.kernel.rationals import to_fmpq
from sonccert.kernel.relations import NONNEGATIVE, Relation
from sonccert.kernel.rules import MeanInequality

_PRECISIONS = [16 << doublings for doublings in range(16)]


def prove_circuit(derivation: Derivation, circuit: MeanInequality) -> None:
    scope, notation, terms = derivation.scope, derivation.notation, (*circuit.outer, circuit.inner)
    derivation.define(*terms)
    facts = [name for term in circuit.outer for name in derivation.support(term, NONNEGATIVE)]
    roots = [e for e in notation.atoms(terms) if e.is_root and e.number > 0]
    weights = primitive(circuit.weights)
    logarithms = _logarithms(circuit, weights)
    is_tight = not _sign(logarithms)
    tactic = ByMeans(
        power=circuit.power,
        weights=tuple(weights),
        facts=distinct(facts),
        conditions=distinct(map(scope.hypothesis, notation.conditions(terms))),
        roots=tuple(root_law(root, derivation.show) for root in roots),
        scale=math.prod(root.number.denominator for root in roots),
        divisors=tuple(coprime_base(logarithms)) if is_tight else (),
        bits=0 if is_tight else _bits(logarithms),
    )
    scope.establish(Relation(circuit.expression, ">="), tactic)


def _logarithms(circuit: MeanInequality, weights: Sequence[int]) -> dict[int, Fraction]:
    """The logarithm of the circuit number over the inner coefficient, as Σ c·ln n."""
    powers = [
        *factors(circuit.inner, Fraction(-1)),
        (constant(sum(weights)), Fraction(circuit.power)),
    ]
    for term, weight in zip(circuit.outer, weights, strict=True):
        share = Fraction(circuit.power * weight, sum(weights))
        powers += [*factors(term, share), (constant(weight), -share)]
    total: defaultdict[int, Fraction] = defaultdict(Fraction)
    for base, exponent in powers:
        if base.kind == "constant":
            total[abs(base.number.numerator)] += exponent
            total[base.number.denominator] -= exponent
    return {n: c for n, c in total.items() if c and n > 1}


def _sign(logarithms: Mapping[int, Fraction]) -> int | None:
    return compare_product(list(map(to_fmpq, logarithms)), list(map(to_fmpq, logarithms.values())))


def _bits(logarithms: Mapping[int, Fraction]) -> int:
    """Enough: each rounding loses under 2^(2 - bits), and n^c carries at most 4|c| of them."""
    roundings = 4 * sum(map(abs, logarithms.values()))
    for bits in _PRECISIONS:
        loss = Fraction(roundings * 8, 2**bits)
        if _sign({**logarithms, 2: logarithms.get(2, 0) - loss}) == 1:
            return bits
    raise Fault("the inner term of a circuit is not within its circuit number")
