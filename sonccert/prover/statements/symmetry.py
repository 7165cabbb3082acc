"""Symmetries of a sequent that the checker accepts."""

import itertools

from sonccert.kernel.checker import Checker
from sonccert.kernel.expansion import atoms
from sonccert.kernel.faults import Fault
from sonccert.kernel.rules import Permutation, Symmetry
from sonccert.kernel.sequent import Sequent
from sonccert.prover.statements.goal import Goal, Places

# The variables that a goal has lost are tried in every order, if they are at most this many.
_FEW = 4


def lifted(sequent: Sequent, goal: Goal, places: Places, with_goal: bool) -> Permutation | None:
    """A permutation that moves the goal's variables so, and keeps the facts (and the goal)."""
    moved = {goal.names[i]: goal.names[j] for i, j in enumerate(places) if i != j}
    if not moved or any(e.kind != "variable" for e in moved):
        return None
    own = {old.name: new.name for old, new in moved.items()}
    present = {e.name for e in goal.names}
    lost = [name for name in sequent.variables if name not in present]
    checker = Checker()
    for images in itertools.permutations(lost) if len(lost) <= _FEW else [lost]:
        permutation = own | {old: new for old, new in zip(lost, images, strict=True) if old != new}
        try:
            if with_goal:
                checker.step(sequent, Symmetry(permutation, next(iter(own))))
            else:
                checker.permutation(sequent, permutation)
        except Fault:
            continue
        return permutation
    return None


def orderings(sequent: Sequent, greatest: bool) -> list[Symmetry]:
    """Steps that put the variables in order, as far as rotations of them keep the sequent.

    The first step makes one variable the least or the greatest, the next one of the others, and so
    on. Where no rotation of them all will do, that of the goal's or of one fact's variables may.
    """
    resolve, checker = sequent.definitions.resolve, Checker(second_opinion=False)
    sides = [resolve(r.difference) for r in (sequent.goal, *sequent.facts)]
    parts = [e.variables for e in (*sides, *atoms(sides))]
    for members in sorted(dict.fromkeys(parts), key=len, reverse=True):
        names, steps = [x for x in sequent.variables if x in members], list[Symmetry]()
        while len(names) > 1:
            rotation = dict(zip(names, [*names[1:], names[0]], strict=True))
            step = Symmetry(rotation, names.pop(0 if greatest else -1), greatest)
            try:
                checker.step(sequent.after(*steps), step)
            except Fault:
                break
            steps.append(step)
        if steps:
            return steps
    return []
