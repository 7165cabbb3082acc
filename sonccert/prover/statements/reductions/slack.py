"""Homogenising with an inequality such as a·b·c >= 1 or a² + b² <= 4.

With s the slack of that fact, f is a polynomial in s whose coefficients are forms. The constant one
is what the equation s = 0 would give. It is enough that each of them is nonnegative.
"""

import math
from collections.abc import Iterator

from sonccert.deadline import Deadline
from sonccert.kernel.expressions import ONE, add, multiply, power, scaled
from sonccert.kernel.rationals import to_fraction
from sonccert.kernel.relations import POSITIVE, Relation
from sonccert.kernel.rules import Identity, Lemma, Proof
from sonccert.prover.statements.goal import Fact, Goal
from sonccert.prover.statements.sampling import Samples
from sonccert.prover.statements.search import Way


def powers_of_slack(goal: Goal, deadline: Deadline) -> Iterator[Way]:
    mixed = [fact for fact in goal.inequalities if not fact.polynomial.is_form()]
    if len(mixed) != 1 or goal.equations or goal.is_strict or not goal.f:
        return
    (fact,), own = mixed, goal.f.parts()
    parts, step = fact.polynomial.parts(), int(fact.polynomial.total_degree())
    if set(parts) != {0, step} or any((max(own) - degree) % step for degree in own):
        return
    assert fact.expression is not None
    size = parts[0].leading_coefficient()
    high, slack = parts[step] / -size, scaled(1 / abs(to_fraction(size)), [fact.expression])
    top, zero = (max(own) - min(own)) // step, goal.f * 0
    layers = [own.get(min(own) + i * step, zero) for i in range(top + 1)]
    facts = [other for other in goal.facts if other.polynomial.is_form()]
    steps, multiplier = [], []
    if size > 0:
        # 1 = high + s
        coefficients = [zero] * (top + 1)
        for i, layer in enumerate(layers):
            for j in range(top - i + 1):
                coefficients[j] += math.comb(top - i, j) * layer * high ** (top - i - j)
    else:
        # high = 1 + s
        raised = [layer * high ** (top - i) for i, layer in enumerate(layers)]
        coefficients = [
            sum((math.comb(i, j) * p for i, p in enumerate(raised)), zero) for j in range(top + 1)
        ]
        e = goal.expression(high)
        steps.append(Lemma(Relation(e, ">"), Proof((), Identity(add([ONE, slack])))))
        facts.append(Fact(high, e, POSITIVE))
        multiplier = [power(e, top)] if top else []
    sequent, samples = goal.sequent.after(*steps), Samples(goal.sequent, deadline)
    hard = [p for p in coefficients if not goal.is_evident(p)]
    claims = [Relation(goal.expression(p), ">=") for p in hard]
    if any(-1 in samples.signs(claim.left) for claim in claims):
        return
    terms = [
        multiply([*([power(slack, j)] if j else []), goal.expression(p)])
        for j, p in enumerate(coefficients)
        if p
    ]
    ending = goal.conclusion(terms, multiplier)
    premises = tuple(
        Goal(sequent.showing(claim), goal.names, p, tuple(facts))
        for claim, p in zip(claims, hard, strict=True)
    )
    length = 10 * sum(map(len, coefficients)) // len(goal.group)
    yield Way(
        lambda *proofs: ending.preceded(*steps, *map(Lemma, claims, proofs)), premises, length
    )
