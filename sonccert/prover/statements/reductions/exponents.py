"""A new variable for x³ if x occurs only cubed, and for 1/x if that lowers the degree."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from sonccert.algebra.rings import Poly
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import Expression, multiply, power, variable
from sonccert.kernel.relations import ANY, NULL
from sonccert.kernel.rules import Definition
from sonccert.prover.statements.goal import Fact, Goal
from sonccert.prover.statements.search import Way, reduced
from sonccert.prover.statements.signs import evidence_for
from sonccert.prover.statements.writing import fresh_names, product_of

_MAX_TERMS = 300
# Inverses are taken if they bring the sum of the degrees down to this share.
_WORTHWHILE = 0.7


def powers_as_variables(goal: Goal, deadline: Deadline) -> Iterator[Way]:
    facts = [fact for fact in goal.facts if not _is_a_sign(fact)]
    if len(goal.f) > _MAX_TERMS or any(fact.expression is None for fact in facts):
        return
    evidence = evidence_for(goal.sequent, goal.names)
    polynomials = [goal.f, *(fact.polynomial for fact in facts)]
    exponents = _exponents(polynomials, [0 not in evidence.signs(x) for x in goal.names])
    moved = [i for i, k in enumerate(exponents) if k != 1]
    if not moved or any(name.kind != "variable" for name in goal.names):
        return
    names, steps = list(goal.names), []
    for i, name in zip(moved, fresh_names(goal.sequent, len(moved), "uvwt", "pqrs"), strict=True):
        steps.append(Definition(name, product_of([(names[i], Fraction(exponents[i]))])))
        names[i] = variable(name)
    sequent = goal.sequent.after(*steps)
    signs = list(map(evidence_for(sequent, names).signs, names))
    is_positive = [own == {1} for own in signs]
    triples = zip(goal.ring.gens(), names, signs, strict=True)
    kept = [Fact.oriented(x, name, own) for x, name, own in triples if own != ANY]
    for fact in facts:
        assert fact.expression is not None
        factors, p = _rewritten(fact.polynomial, exponents, names, is_positive)
        kept.append(Fact(p, multiply([*factors, fact.expression]), fact.signs))
    factors, f = _rewritten(goal.f, exponents, names, is_positive)
    changed = replace(
        goal,
        sequent=sequent,
        names=tuple(names),
        f=f,
        facts=tuple(kept),
        multiplier=(*goal.multiplier, *factors),
        zeros=tuple(multiply([*factors, zero]) for zero in goal.zeros),
    )
    if changed.is_homogeneous or not goal.is_homogeneous:
        yield reduced(steps, changed.tidied(), exclusive=True)


def _is_a_sign(fact: Fact) -> bool:
    p = fact.polynomial
    return len(p) == 1 and p.total_degree() == 1 and fact.signs != NULL


def _exponents(polynomials: Sequence[Poly], is_nonzero: Sequence[bool]) -> list[int]:
    """For each variable the divisor of all its exponents, with a minus sign if that helps."""
    columns = zip(*(e for p in polynomials for e in p.monoms()), strict=True)
    exponents = [math.gcd(*column) or 1 for column in columns]

    def degree(own: Sequence[int]) -> int:
        return sum(
            max(map(sum, _monomials(p, own, [True] * len(own))[1])) for p in polynomials if p
        )

    chosen = exponents
    inverses = [[i] for i, allowed in enumerate(is_nonzero) if allowed]
    # Under symmetry, inverting one variable may not help where inverting all does.
    for places in ([i for (i,) in inverses], *inverses):
        other = [-k if i in places else k for i, k in enumerate(chosen)]
        if degree(other) < degree(chosen):
            chosen = other
    return chosen if degree(chosen) <= _WORTHWHILE * degree(exponents) else exponents


def _monomials(
    p: Poly, exponents: Sequence[int], is_positive: Sequence[bool]
) -> tuple[list[int], list[tuple[int, ...]]]:
    """The powers of the new variables that clear the inverses, and the monomials times those."""
    shifts = [
        max(own, 0) // -k if k < 0 else 0 for own, k in zip(p.degrees(), exponents, strict=True)
    ]
    shifts = [n if positive else n + n % 2 for n, positive in zip(shifts, is_positive, strict=True)]
    triples = (zip(e, exponents, shifts, strict=True) for e in p.monoms())
    return shifts, [tuple(own // k + shift for own, k, shift in triple) for triple in triples]


def _rewritten(
    p: Poly, exponents: Sequence[int], names: Sequence[Expression], is_positive: Sequence[bool]
) -> tuple[list[Expression], Poly]:
    """Positive factors, and their product with p as a polynomial in the new variables."""
    shifts, monomials = _monomials(p, exponents, is_positive)
    factors = [power(name, shift) for name, shift in zip(names, shifts, strict=True) if shift]
    return factors, p.context().from_dict(dict(zip(monomials, p.coeffs(), strict=True)))
