"""One group of a case: the ways to a point and to a proof of none, from the cheapest on."""

import math
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from sonccert import shares
from sonccert.deadline import Deadline, OutOfTime
from sonccert.kernel.relations import FALSE, NONNEGATIVE, NULL, POSITIVE, Relation
from sonccert.kernel.rules import Proof
from sonccert.prover.logic.conjunctions import Group, PointFinder, Values, largest_inequality, names
from sonccert.prover.logic.cores import Exclusion, as_leaf
from sonccert.prover.logic.leaves import LeafProver
from sonccert.prover.logic.linear import degree, linear_core
from sonccert.prover.logic.pieces import Unfolded
from sonccert.prover.logic.refutations import Leaf

_FEW_VARIABLES = 8
# A goal mostly needs all of so few hypotheses.
_FEW_RELATIONS = 12


@dataclass(frozen=True)
class Effort:
    """How hard each case is tried: the effort of its proof, and whether its point is sought far."""

    proofs: int
    thorough: bool = False
    # A run ends once it has closed so many cases by proofs.
    most_leaves: float = math.inf


class _Attempt(NamedTuple):
    """To prove from the rest of the group that `denied` fails; with None, that 0 > 0."""

    group: Group
    denied: Relation | None
    prove: Callable[[Group, Relation, Deadline], Proof | None]


class Decider:
    """The `facts` hold in every case. What is `asked` comes from the goal, or its negation."""

    def __init__(
        self, variables: tuple[str, ...], facts: Collection[Relation], asked: Collection[Relation]
    ) -> None:
        self._facts, self._asked = frozenset(facts), asked
        self._has_goal = FALSE not in asked
        self._points, self._prover = PointFinder(variables), LeafProver(variables)
        # Whether some search ran out of its share of the time.
        self.is_late = False

    def decide(
        self, unfolded: Unfolded, group: Group, effort: Effort, is_last: bool, deadline: Deadline
    ) -> Values | Leaf | None:
        """A point of the group, or the proof that it has none. `is_last`: no split is left."""
        if (values := self._points.at_hand(group)) is not None:
            return values
        if leaf := self._refute(unfolded, self._at_a_glance(unfolded, group, deadline), deadline):
            return leaf
        # A script is as likely to have a model as not, and in many variables a proof takes longer.
        is_due = effort.proofs > 1 or len(names(group)) > _FEW_VARIABLES
        thorough = is_last and (effort.thorough or (is_due and not self._has_goal))
        share = shares.POINT_OF_A_CASE if self._has_goal else shares.MODEL_OF_A_SCRIPT
        with self._turn(deadline, share) as turn:
            if (values := self._points.find(group, thorough, turn)) is not None:
                return values
        attempts = self._attempts(unfolded, group, effort.proofs)
        needs_all = len(group) <= _FEW_RELATIONS and bool(self._asked_in(unfolded, group))
        if not needs_all or effort.proofs > 1:
            share = shares.NARROWING_FEW_HYPOTHESES if needs_all else shares.NARROWING
            with self._turn(deadline, share) as turn:
                part = self._points.narrow(group, turn)
                if not isinstance(part, tuple):
                    return part
                if needs_all:
                    attempts += self._attempts(unfolded, part, effort.proofs)
                else:
                    attempts = [*self._for_part(unfolded, group, part, effort), attempts[0]]
        share = shares.CASE_THAT_CANNOT_SPLIT if is_last else shares.CASE_THAT_CAN_SPLIT
        with self._turn(deadline, share) as turn:
            return self._refute(unfolded, attempts, turn)
        return None

    def _refute(
        self, unfolded: Unfolded, attempts: list[_Attempt], deadline: Deadline
    ) -> Leaf | None:
        for place, (group, denied, prove) in enumerate(attempts, 1):
            facts = tuple(r for r in group if r != denied)
            goal = FALSE if denied is None else denied.negated
            share = shares.ALL if place == len(attempts) else shares.ATTEMPT_BEFORE_THE_LAST
            with self._turn(deadline, share) as turn:
                if proof := prove(facts, goal, turn):
                    exclusion = Exclusion(group, denied, proof)
                    return as_leaf(exclusion, unfolded, self._facts, self._prover.holds)
        return None

    def _asked_in(self, unfolded: Unfolded, group: Group) -> list[Relation]:
        """The relations that come from the goal, the latest first."""
        pairs = reversed(unfolded.plain.items())
        return [plain for typed, plain in pairs if typed in self._asked and plain in group]

    def _attempts(self, unfolded: Unfolded, group: Group, effort: int) -> list[_Attempt]:
        """Deny in turn what was asked, or else the latest relation and the largest."""
        asked = self._asked_in(unfolded, group)
        choices: list[Relation | None] = [*asked[:3]]
        if not asked or any(r.signs == NULL for r in asked):
            typed = [r for r, plain in unfolded.plain.items() if plain in group]
            latest = [unfolded.plain[r] for r in typed[-1:] if r not in self._facts]
            choices = [*asked[:2], *latest, largest_inequality(group), None]
        prove = partial(self._prover.prove, effort)
        return [_Attempt(group, denied, prove) for denied in dict.fromkeys(choices)]

    def _at_a_glance(self, unfolded: Unfolded, group: Group, deadline: Deadline) -> list[_Attempt]:
        """Attempts that take no search."""
        prove = partial(self._prover.prove, 0)
        if core := linear_core(group, deadline):
            return [*self._attempts(unfolded, core, 0), _Attempt(core, None, prove)]
        absurd = [_Attempt(group, r, prove) for r in self._prover.evidently_false(group)]
        return [*absurd[:2], *self._attempts(unfolded, group, 0)]

    def _for_part(
        self, unfolded: Unfolded, group: Group, part: Group, effort: Effort
    ) -> Iterator[_Attempt]:
        """The linear relations go with it: they give a box, or else signs, and cost little."""
        bounded = tuple(r for r in group if r in part or degree(r) == 1)
        curved = [r for r in part if r.signs in (NONNEGATIVE, POSITIVE) and degree(r) > 1]
        for denied in sorted(curved, key=degree, reverse=True)[:2]:
            yield _Attempt(bounded, denied, self._prover.in_box)
        used = names(part)
        signed = tuple(r for r in bounded if r.difference.variables <= used)
        yield from self._attempts(unfolded, signed, effort.proofs)

    @contextmanager
    def _turn(self, deadline: Deadline, share: shares.Share) -> Iterator[Deadline]:
        own = share.of(deadline)
        try:
            yield own
        except OutOfTime:
            self.is_late = True
        self.is_late |= not own.remaining
