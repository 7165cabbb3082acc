"""The search for a proof: a tree of goals, gone through again and again with more effort.

A method takes a goal and a deadline, and yields ways to prove it. Each way has premises, which are
goals in their turn. Nothing here is trusted: the checker has the last word.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from numpy.linalg import LinAlgError

from sonccert import shares
from sonccert.deadline import Deadline, OutOfTime
from sonccert.kernel.checker import Checker
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Lemma, Proof, Step
from sonccert.kernel.sequent import Sequent
from sonccert.prover.statements.goal import Goal
from sonccert.prover.steps import on_share

# A proof longer than this, in characters, is worth the other cheap methods too.
_SHORT = 500
# With this much effort, other methods are tried after an exclusive way as well.
_EXHAUSTIVE = 7
# How much less effort a side road gets.
_SIDE_ROAD = 3


@dataclass(frozen=True)
class Way:
    """`assemble` makes a proof from proofs of the premises, and adds about `length` characters.

    An `exclusive` way loses nothing, so no later method is tried. The premises get the effort that
    is left after `effort_used`, which is what keeps the tree finite.
    """

    assemble: Callable[..., Proof]
    premises: tuple[Sequent | Goal, ...] = ()
    length: int = 20
    exclusive: bool = False
    effort_used: int = 0


def finished(proof: Proof, length: int = 0) -> Way:
    return Way(lambda: proof, length=length)


def reduced(
    steps: Sequence[Step], premise: Sequent | Goal, exclusive: bool = False, effort_used: int = 0
) -> Way:
    return Way(
        lambda proof: proof.preceded(*steps),
        (premise,),
        length=15 * len(steps),
        exclusive=exclusive,
        effort_used=effort_used,
    )


def by_lemma(sequent: Sequent, claim: Relation, rest: Proof, length: int) -> Way:
    """Prove the claim in the sequent. With it, `rest` is the proof of the goal."""
    return after_lemmas(sequent, [claim], finished(rest, length))


def after_lemmas(sequent: Sequent, claims: Sequence[Relation], way: Way) -> Way:
    """Prove each claim in the sequent, and then go a way whose premises know them."""

    def assemble(*proofs: Proof) -> Proof:
        return way.assemble(*proofs[len(claims) :]).preceded(*map(Lemma, claims, proofs))

    return replace(way, assemble=assemble, premises=(*map(sequent.showing, claims), *way.premises))


@dataclass(frozen=True, eq=False)
class Method:
    """`function` is tried once on each goal, `when` it suits and `effort` is reached.

    If it is given as "module:function", it is not loaded before then. It is left out where one of
    the methods named in `not_after` has led to the goal, or more than `deepest` have.

    A `side_road` is followed with little effort until the search has much. It may give a short
    proof, so it is also tried at any effort where the one in hand is long.
    """

    name: str
    function: Callable[[Any, Deadline], Iterable[Way]] | str
    effort: int = 1
    when: Callable[[Any], bool] = lambda goal: True
    not_after: frozenset[str] = frozenset()
    deepest: int = 40
    side_road: bool = False


@dataclass
class GoalNode:
    """A goal, with the ways that have been opened for it and the shortest proof so far."""

    goal: Sequent | Goal
    # The names of the methods that led to it.
    path: tuple[str, ...] = ()
    ways: dict[Method, list[tuple[Way, list["GoalNode"]]]] = field(default_factory=dict)
    # For each method that ran out of its share, the seconds that the search then had.
    cut_short: dict[Method, float] = field(default_factory=dict)
    proof: Proof | None = None
    length: int = 0

    @property
    def sequent(self) -> Sequent:
        return self.goal.sequent if isinstance(self.goal, Goal) else self.goal


def holds(sequent: Sequent, proof: Proof, checker: Checker | None = None) -> bool:
    """A `checker` that is given keeps its expansions for the next call."""
    try:
        (checker or Checker(second_opinion=False)).proof(sequent, proof)
    except (Fault, TooLarge, ZeroDivisionError):
        return False
    return True


@dataclass
class ProofSearch:
    for_sequents: Sequence[Method]
    for_polynomials: Sequence[Method]
    # Whether each proof is checked as soon as it is made, so that another can take its place.
    careful: bool = False
    # A proof that this refuses is passed over too.
    accepts: Callable[[Proof], bool] | None = None
    # Whether some method ran out of its share of the time.
    late: bool = False

    def proof_of(self, sequent: Sequent, most_effort: int, deadline: Deadline) -> Proof | None:
        """With ever more effort, until there is a proof or no time."""
        root = GoalNode(sequent)
        with suppress(OutOfTime):
            any(self.prove(root, effort, deadline) for effort in range(1, most_effort + 1))
        return root.proof

    def prove(self, node: GoalNode, effort: int, deadline: Deadline) -> bool:
        if node.proof is not None:
            return True
        methods = self.for_polynomials if isinstance(node.goal, Goal) else self.for_sequents
        for method in methods:
            if node.proof is not None:
                if node.length <= _SHORT or not deadline.remaining:
                    break
                effort = 1
            if method.effort > effort and not (method.side_road and node.proof):
                continue
            own = max(1, effort - _SIDE_ROAD) if method.side_road else effort
            is_exclusive = self._follow(node, method, own, deadline)
            if is_exclusive and (node.proof is not None or effort < _EXHAUSTIVE):
                break
        return node.proof is not None

    def _follow(self, node: GoalNode, method: Method, effort: int, deadline: Deadline) -> bool:
        """Try each of the method's ways. True if one of them is exclusive."""
        try:
            for way, premises in self._opened(node, method, deadline):
                if all(
                    self.prove(premise, effort - way.effort_used, deadline) for premise in premises
                ):
                    length = way.length + sum(premise.length for premise in premises)
                    if node.proof is None or length < node.length:
                        proof = way.assemble(*(premise.proof for premise in premises))
                        if self.accepts and not self.accepts(proof):
                            continue
                        if self.careful and not holds(node.sequent, proof):
                            continue
                        node.proof, node.length = proof, length
                    return way.exclusive
                if way.exclusive:
                    return True
        except OutOfTime:
            if node.proof is None:
                raise
        return False

    def _opened(
        self, node: GoalNode, method: Method, deadline: Deadline
    ) -> list[tuple[Way, list[GoalNode]]]:
        if len(node.path) > method.deepest or not method.not_after.isdisjoint(node.path):
            return []
        has_more_time = deadline.remaining > 1.5 * node.cut_short.get(method, math.inf)
        if method not in node.ways or (has_more_time and not node.ways[method]):
            deadline.check()
            seconds, node.ways[method] = deadline.remaining, []
            node.cut_short.pop(method, None)
            try:
                if not method.when(node.goal):
                    return []
                for way in on_share(method.function, node.goal, deadline, shares.EACH_METHOD):
                    premises = [
                        GoalNode(premise, (*node.path, method.name)) for premise in way.premises
                    ]
                    node.ways[method].append((way, premises))
            except OutOfTime:
                self.late, node.cut_short[method] = True, seconds
            except (Fault, TooLarge, ArithmeticError, LinAlgError):
                # The goal is too large or too badly scaled, or is not evidently defined.
                pass
        return node.ways[method]
