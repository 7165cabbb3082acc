"""Symmetries of a sequent that the checker accepts."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from sonccert.kernel.checker import Checker
from sonccert.kernel.expansion import atoms
from sonccert.kernel.expressions import Expression, renamer
from sonccert.kernel.faults import Fault
from sonccert.kernel.rules import Permutation, Symmetry
from sonccert.kernel.sequent import Sequent
from sonccert.prover.statements.signs import are_equal

# So many variables are tried in every order, and more only in their rotations.
_FEW = 5


@dataclass(frozen=True)
class TermOrbit:
    """A term, and permutations that keep the facts and take it to the other `members`."""

    term: Expression
    permutations: tuple[Permutation, ...]
    members: tuple[Expression, ...]

    def images_of(self, e: Expression) -> list[Expression]:
        return [e, *(renamer(permutation)(e) for permutation in self.permutations)]


def orbits(sequent: Sequent, terms: Sequence[Expression]) -> Iterator[TermOrbit]:
    """The terms in classes, by the permutations of the variables that keep the facts."""
    used = frozenset[str]().union(*(term.variables for term in terms))
    names, checker = [x for x in sequent.variables if x in used], Checker(second_opinion=False)
    orders: Iterable[Sequence[str]] = [names[i:] + names[:i] for i in range(1, len(names))]
    if len(names) <= _FEW:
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
                moved = renamer(permutation)(term)
                if permutation and are_equal(moved, other) and keeps_facts(place):
                    return permutation
        return None

    waiting = list(terms)
    while waiting:
        term, *others = waiting
        moves = [taking(term, other) for other in others]
        members = (other for other, move in zip(others, moves, strict=True) if move)
        yield TermOrbit(term, tuple(filter(None, moves)), (term, *members))
        waiting = [other for other, move in zip(others, moves, strict=True) if not move]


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
