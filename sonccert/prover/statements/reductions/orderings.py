"""Ordering the variables, without loss of generality.

The differences then become variables, which moves the zeros to the edges of an orthant.
"""

from collections.abc import Iterator
from dataclasses import replace

from sonccert.deadline import Deadline
from sonccert.kernel.relations import NONNEGATIVE
from sonccert.kernel.rules import Step, Symmetry
from sonccert.prover.statements.goal import Fact, Goal, Places
from sonccert.prover.statements.search import Way, reduced
from sonccert.prover.statements.symmetry import lifted


def _cycle(places: Places, start: int) -> list[int]:
    members = [start]
    while places[members[-1]] != start:
        members.append(places[members[-1]])
    return members


def without_loss(goal: Goal, deadline: Deadline) -> Iterator[Way]:
    """The last variable of a longest cycle is its least; and so on with the symmetries left."""
    group, sequent = goal.group[1:], goal.sequent
    steps: list[Step] = []
    facts = list(goal.facts)
    movable = [i for i, name in enumerate(goal.names) if name.name not in _roots(goal)]
    while cycles := [(_cycle(places, i), places) for places in group for i in movable]:
        members, places = max(cycles, key=lambda pair: (len(pair[0]), pair[0][0]))
        if len(members) < 2 or not (permutation := lifted(sequent, goal, places, with_goal=True)):
            break
        least = members[0]
        steps.append(Symmetry(permutation, goal.names[least].name))
        sequent = sequent.after(steps[-1])
        for i in members[1:]:
            difference = goal.ring.gen(i) - goal.ring.gen(least)
            facts.append(Fact(difference, goal.expression(difference), NONNEGATIVE))
        group = [p for p in group if p[least] == least and {p[i] for i in members} == {*members}]
    if steps:
        yield reduced(steps, replace(goal, sequent=sequent, facts=tuple(facts)))


def _roots(goal: Goal) -> set[str]:
    """The defined variables that an equation ties to the others."""
    tied = {i for h in goal.equations for i, k in enumerate(h.polynomial.degrees()) if k > 0}
    return {goal.names[i].name for i in tied} & set(goal.sequent.definitions.values)
