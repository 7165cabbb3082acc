"""Factors that are evidently nonnegative can be taken out of the goal, and out of the facts."""

from collections.abc import Iterator
from dataclasses import replace

from sonccert.deadline import Deadline
from sonccert.kernel.expressions import power
from sonccert.kernel.relations import NONNEGATIVE, NONZERO, NULL, Relation
from sonccert.kernel.rules import Identity, Lemma, Proof
from sonccert.prover.statements.goal import Fact, Goal
from sonccert.prover.statements.sampling import Samples
from sonccert.prover.statements.search import Way, after_lemmas, reduced
from sonccert.prover.statements.signs import evident_signs


def common_factors(goal: Goal, deadline: Deadline) -> Iterator[Way]:
    f = goal.f
    factors = f.factor()[1]
    if len(factors) == 1 and factors[0][1] == 1:
        return
    common = []
    for factor, count in factors:
        e = goal.expression(factor)
        signs = evident_signs(goal.sequent, e)
        if goal.is_strict and 0 in signs:
            continue
        if -1 in signs and 1 not in signs:
            factor, e = -factor, goal.expression(-factor)
        exponent = count - (count % 2 if signs >= NONZERO else 0)
        if exponent:
            f = f / factor**exponent
            common.append(power(e, exponent))
    if common:
        rest = replace(goal, f=f, common=(*goal.common, *common)).tidied()
        # The rest may be negative where the facts make a factor 0.
        plain = len(goal.inequalities) == len(goal.signed) and not goal.equations
        safe = plain or all(0 not in evident_signs(goal.sequent, e) for e in common)
        if safe or -1 not in Samples(goal.sequent, deadline).signs(goal.expression(f)):
            yield reduced([], rest, exclusive=True)


def factors_of_equations(goal: Goal, deadline: Deadline) -> Iterator[Way]:
    """x³y³ = 1 gives x·y = 1, if the other factor is evidently not 0."""
    for equation in goal.equations:
        p = equation.polynomial
        if equation.expression is None or p.total_degree() < 2:
            continue
        rest = goal.ring.constant(1)
        for factor, count in p.factor()[1]:
            e = goal.expression(factor)
            if len(factor) > 1 and 0 not in evident_signs(goal.sequent, e):
                rest *= factor**count
        e = goal.expression(rest)
        if not rest.is_one() and 0 not in evident_signs(goal.sequent, e):
            claim = Relation(goal.expression(p / rest), "=")
            lemma = Lemma(claim, Proof((), Identity(equation.expression, e)))
            simpler = Fact(p / rest, claim.left, NULL)
            facts = tuple(simpler if fact is equation else fact for fact in goal.facts)
            changed = replace(goal, sequent=goal.sequent.after(lemma), facts=facts)
            yield reduced([lemma], changed, exclusive=True)
            return


def linear_factors_of_facts(goal: Goal, deadline: Deadline) -> Iterator[Way]:
    """x⁴ >= y⁴ gives x >= y, which can then be a variable. Each such fact is a lemma."""
    if goal.f.total_degree() < 2:
        return
    samples, simpler = Samples(goal.sequent, deadline), {}
    for fact in goal.inequalities:
        p = fact.polynomial
        if p.total_degree() > 1:
            for line in (sign * q for q, _ in p.factor()[1] for sign in (1, -1)):
                e, is_line = goal.expression(line), line.total_degree() == 1
                is_new = is_line and not goal.is_evident(line) and goal.is_evident(p / line)
                if is_new and (len(p / line) > 1 or -1 not in samples.signs(e)):
                    simpler[id(fact)] = Fact(line, e, NONNEGATIVE)
    if claims := [Relation(goal.expression(g.polynomial), ">=") for g in simpler.values()]:
        facts = tuple(simpler.get(id(fact), fact) for fact in goal.facts)
        rest = replace(goal, sequent=goal.sequent.knowing(*claims), facts=facts)
        yield after_lemmas(goal.sequent, claims, Way(lambda proof: proof, (rest,)))
