"""Other units for the variables, in which the coefficients are short and of one size.

The engines work in floating point and guess short numbers, so they find for x + y >= 1 what they
would miss for x + y >= 777777.
"""

from collections.abc import Iterator
from dataclasses import replace

from sonccert.algebra.units import better_units
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import constant, scaled, variable
from sonccert.kernel.rules import Definition
from sonccert.prover.statements.goal import Fact, Goal, content, primitive
from sonccert.prover.statements.search import Way, reduced
from sonccert.prover.statements.writing import fresh_names


def rescale(goal: Goal, deadline: Deadline) -> Iterator[Way]:
    if (units := better_units([goal.f, *(fact.polynomial for fact in goal.facts)])) is None:
        return
    moved = [i for i, unit in enumerate(units) if unit != 1]
    names = list(goal.names)
    steps = []
    for i, name in zip(moved, fresh_names(goal.sequent, len(moved), "uvwt", "pqrs"), strict=True):
        steps.append(Definition(name, scaled(1 / units[i], [names[i]])))
        names[i] = variable(name)
    images = [x * unit for x, unit in zip(goal.ring.gens(), units, strict=True)]
    moved_goal = replace(goal, sequent=goal.sequent.after(*steps)).composed(images, names)
    yield reduced(steps, _primitive(moved_goal).tidied())


def _primitive(goal: Goal) -> Goal:
    """With the long number that is common to the terms taken out of f and each hypothesis."""
    stated = {fact.difference for fact in goal.sequent.facts}
    facts = [
        Fact(p := primitive(fact.polynomial), goal.expression(p), fact.signs)
        if fact.expression in stated
        else fact
        for fact in goal.facts
    ]
    common = (*goal.common, constant(content(goal.f)))
    return replace(goal, f=primitive(goal.f), facts=tuple(facts), common=common)
