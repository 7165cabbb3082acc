"""Factors of the goal that are evidently nonnegative need no proof."""

from collections.abc import Iterator
from dataclasses import replace

from sonccert.algebra.expressions import power
from sonccert.algebra.statement import POSITIVE
from sonccert.certificate.statements.signs import Evidence
from sonccert.deadline import Deadline
from sonccert.prover.statements.goal import Goal
from sonccert.prover.statements.sampling import Samples
from sonccert.prover.statements.search import Way, reduced

# Factoring takes FLINT no time below these sizes, and cannot be interrupted above them.
_MAX_TERMS = 3_000
_MAX_DEGREE = 200


def common_factors(goal: Goal, deadline: Deadline) -> Iterator[Way]:
    f = goal.f
    if not 0 < len(f) <= _MAX_TERMS or f.total_degree() > _MAX_DEGREE:
        return
    factors = f.factor()[1]
    if len(factors) == 1 and factors[0][1] == 1:
        return
    common = []
    for factor, count in factors:
        e = goal.expression(factor)
        signs = Evidence(goal.sequent, [e]).signs(e)
        if goal.is_strict and 0 in signs:
            continue
        if -1 in signs and 1 not in signs:
            factor, e = -factor, goal.expression(-factor)
        exponent = int(count) - (int(count) % 2 if {-1, *POSITIVE} <= signs else 0)
        if exponent:
            f = f / factor**exponent
            common.append(power(e, exponent))
    if common:
        rest = replace(goal, f=f, common=(*goal.common, *common)).tidied()
        # The rest may be negative where the facts make a factor 0.
        plain = len(goal.inequalities) == len(goal.signed) and not goal.equations
        safe = plain or all(0 not in Evidence(goal.sequent, [e]).signs(e) for e in common)
        if safe or -1 not in Samples(goal.sequent, deadline).signs(goal.expression(f)):
            yield reduced([], rest, exclusive=True)
