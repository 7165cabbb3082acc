"""Ordering the variables, without loss of generality.

The differences then become variables, which moves the zeros to the edges of an orthant.
"""

import itertools
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from sonccert.deadline import Deadline
from sonccert.kernel.checker import Checker
from sonccert.kernel.expressions import variable
from sonccert.kernel.faults import Fault
from sonccert.kernel.relations import NONNEGATIVE
from sonccert.kernel.rules import Permutation, Step, Symmetry
from sonccert.kernel.sequent import Sequent
from sonccert.prover.statements.goal import Fact, Goal, Places
from sonccert.prover.statements.search import Way, reduced

# The variables that a goal has lost are tried in every order, if they are at most this many.
_FEW = 4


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
        if len(members) < 2 or not (permutation := _lifted(sequent, goal, places)):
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
    tied = {i for h in goal.equations for i in h.polynomial.places()}
    return {goal.names[i].name for i in tied} & set(goal.sequent.definitions.values)


def _lifted(sequent: Sequent, goal: Goal, places: Places) -> Permutation | None:
    """A permutation that moves the goal's variables so, and keeps the sequent."""
    moved = {goal.names[i]: goal.names[j] for i, j in enumerate(places) if i != j}
    if any(e.kind != "variable" for e in moved):
        return None
    own = {old.name: new.name for old, new in moved.items()}
    lost = [name for name in sequent.variables if variable(name) not in goal.names]
    checker = Checker(second_opinion=False)
    for images in itertools.permutations(lost) if len(lost) <= _FEW else [lost]:
        permutation = own | {old: new for old, new in zip(lost, images, strict=True) if old != new}
        with suppress(Fault):
            checker.step(sequent, Symmetry(permutation, next(iter(own))))
            return permutation
    return None
