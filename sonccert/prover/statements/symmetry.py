"""Symmetries of a sequent that the checker accepts."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from sonccert.kernel.checker import Checker
from sonccert.kernel.expansion import atoms, expander
from sonccert.kernel.expressions import Expression, renamer, subtract
from sonccert.kernel.faults import Fault
from sonccert.kernel.rules import Permutation, Symmetry
from sonccert.kernel.sequent import Sequent
from sonccert.prover.statements.goal import Goal, Places

# The variables that a goal has lost are tried in every order, if they are at most this many.
_FEW = 4


@dataclass(frozen=True)
class TermOrbit:
    """A term, and permutations that keep the facts and take it to the other `members`."""

    term: Expression
    permutations: tuple[Permutation, ...]
    members: tuple[Expression, ...]

    def images_of(self, e: Expression) -> list[Expression]:
        return [e, *(renamer(permutation)(e) for permutation in self.permutations)]


def orbits(sequent: Sequent, terms: Sequence[Expression]) -> list[TermOrbit]:
    """The terms in classes, by the permutations of the variables that keep the facts."""
    used = frozenset[str]().union(*(term.variables for term in terms))
    names, checker = [x for x in sequent.variables if x in used], Checker(second_opinion=False)
    orders: Iterable[Sequence[str]] = [names[i:] + names[:i] for i in range(1, len(names))]
    if len(names) <= _FEW + 1:
        orders = [*orders, *itertools.permutations(names)]
    candidates = [{x: y for x, y in zip(names, order, strict=True) if x != y} for order in orders]

    @cache
    def keeps_facts(place: int) -> bool:
        try:
            checker.permutation(sequent, candidates[place])
        except Fault:
            return False
        return True

    def taking(term: Expression, other: Expression) -> Permutation | None:
        for place, permutation in enumerate(candidates):
            if {permutation.get(x, x) for x in term.variables} == other.variables:
                gap = subtract(moved := renamer(permutation)(term), other)
                is_same = moved == other or expander(names, atoms([gap])).is_zero(gap)
                if permutation and is_same and keeps_facts(place):
                    return permutation
        return None

    found, waiting = [], list(terms)
    while waiting:
        term, *others = waiting
        moves = [taking(term, other) for other in others]
        members = (other for other, move in zip(others, moves, strict=True) if move)
        found.append(TermOrbit(term, tuple(filter(None, moves)), (term, *members)))
        waiting = [other for other, move in zip(others, moves, strict=True) if not move]
    return found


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
