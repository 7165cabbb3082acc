"""Connectives, taken apart and put together as the kernel's `formulas` does, by explicit terms."""

from collections.abc import Callable
from typing import assert_never

from sonccert.export.formal.script import (
    Apply,
    Call,
    Exact,
    Introduce,
    Script,
    Suffices,
    Term,
    call,
)
from sonccert.export.formal.steps.scope import COMPARED, Scope
from sonccert.kernel.formulas import Compound, Formula, negation, truth
from sonccert.kernel.relations import FALSE, Relation


def _halves(f: Compound) -> tuple[Formula, Formula]:
    """The first operand and the rest, since "and" and "or" nest to the right."""
    first, *rest = f.operands
    return first, rest[0] if len(rest) == 1 else Compound(f.connective, tuple(rest))


def learn(scope: Scope, f: Formula, proof: Term) -> None:
    """Make a hypothesis of each of the formula's `conjuncts`."""
    if isinstance(f, Relation) or f.connective not in ("and", "not"):
        scope.cite(f, proof)
    elif f.connective == "not":
        learn_denial(scope, f.operands[0], proof)
    elif len(f.operands) == 1:
        learn(scope, f.operands[0], proof)
    elif f.operands:
        for half, lemma in zip(_halves(f), ("first_of", "second_of"), strict=True):
            learn(scope, half, call(lemma, proof))


def learn_denial(scope: Scope, f: Formula, proof: Term) -> None:
    """The same for the formula's negation."""
    if isinstance(f, Relation):
        scope.cite(f.negated, call("negated_of", COMPARED[f.comparison], proof))
        return
    match f.connective:
        case "not":
            learn(scope, f.operands[0], call("twice_denied", proof))
        case "or" if len(f.operands) > 1:
            for half, lemma in zip(_halves(f), ("denied_left", "denied_right"), strict=True):
                learn_denial(scope, half, call(lemma, proof))
        case "or":
            for operand in f.operands:
                learn_denial(scope, operand, proof)
        case "implies":
            learn(scope, f.operands[0], call("denied_premise", proof))
            learn_denial(scope, f.operands[1], call("denied_conclusion", proof))
        case "and" | "iff":
            scope.cite(negation(f), proof)
        case _:
            assert_never(f.connective)


def suppose(scope: Scope, f: Formula) -> None:
    """Bring in the goal's premise f."""
    name = scope.assume(f)
    scope.say(Introduce((name,)))
    learn(scope, f, name)


def _suppose_denial(scope: Scope, f: Formula, lemma: str) -> None:
    scope.say(Apply(call(lemma)))
    suppose(scope, negation(f))


def _reduce_to(scope: Scope, relation: Relation, lemma: Call) -> None:
    name = scope.fresh("H")
    proof = Exact(call(lemma.head, *lemma.arguments, name))
    scope.say(Suffices(name, scope.notation.formula(relation), (proof,)))


def to_false(scope: Scope) -> None:
    """The goal becomes 0 > 0."""
    _reduce_to(scope, FALSE, call("by_contradiction"))


def deny_goal(scope: Scope, goal: Formula) -> None:
    """The goal's negation becomes a hypothesis, and the goal 0 > 0."""
    _suppose_denial(scope, goal, "by_denial")
    to_false(scope)


def open_goal(scope: Scope, goal: Formula) -> None:
    """Suppose what `as_goal` does, until one relation is left to show."""
    if isinstance(goal, Relation):
        return
    if goal.connective == "implies":
        suppose(scope, goal.operands[0])
        open_goal(scope, goal.operands[1])
    elif goal.connective == "or" and goal.operands:
        for other in goal.operands[:-1]:
            _suppose_denial(scope, other, "or_by_denial")
        open_goal(scope, goal.operands[-1])
    elif goal.connective == "not" and isinstance(denied := goal.operands[0], Relation):
        _reduce_to(scope, denied.negated, call("not_both", COMPARED[denied.comparison]))
    else:
        deny_goal(scope, goal)


def by_cases(scope: Scope, f: Formula, proof: Term, prove: Callable[[Scope, int], None]) -> None:
    """Close the goal from a disjunction. `prove` gets the scope and the place of each case."""
    cases = f.operands if isinstance(f, Compound) else ()

    def split(disjunction: Term, place: int) -> Script:
        inner = scope.branch()
        suppose(inner, cases[place])
        prove(inner, place)
        if place == len(cases) - 1:
            return inner.script
        rest = scope.fresh("H")
        others = split(rest, place + 1)
        if place + 2 < len(cases):
            others = (Introduce((rest,)), *others)
        return (Apply(call("either_way", disjunction), (inner.script, others)),)

    scope.say(*split(scope.cite(f, proof), 0))


class Valuation:
    """Proofs of formulas or their negations, from those of the parts whose truth is `known`.

    `show` gives the name of a hypothesis for a known part, or for the negation of a false one.
    """

    def __init__(
        self, known: Callable[[Formula], bool | None], show: Callable[[Formula], str]
    ) -> None:
        self._known, self._show = known, show

    def proof(self, f: Formula) -> Term:
        """Of f if it is true, and of its negation if it is false."""
        if (value := self._known(f)) is not None:
            if value:
                return self._show(f)
            if isinstance(f, Relation):
                return call("not_both", COMPARED[f.comparison], self._show(f.negated))
            denial = self._show(f.negated)
            return call("deny_not", denial) if f.connective == "not" else denial
        assert isinstance(f, Compound)
        if not f.operands:
            return "truth" if f.connective == "and" else "falsehood"
        if f.connective == "not":
            inner = self.proof(f.operands[0])
            return call("deny_not", inner) if truth(f.operands[0], self._known) else inner
        if len(f.operands) == 1:
            return self.proof(f.operands[0])
        halves = _halves(f)
        values = [truth(half, self._known) for half in halves]
        lemma, needed = next(
            (lemma, needed)
            for lemma, needed in _TABLES[f.connective].items()
            if all(need in (None, value) for need, value in zip(needed, values, strict=True))
        )
        used = (half for half, need in zip(halves, needed, strict=True) if need is not None)
        return call(lemma, *map(self.proof, used))


# The lemma for each row of a truth table, and what it asks of the two operands.
_TABLES: dict[str, dict[str, tuple[bool | None, bool | None]]] = {
    "and": {"both_of": (True, True), "deny_first": (False, None), "deny_second": (None, False)},
    "or": {"by_left": (True, None), "by_right": (None, True), "deny_both": (False, False)},
    "implies": {
        "by_premise": (False, None),
        "by_conclusion": (None, True),
        "deny_implies": (True, False),
    },
    "iff": {
        "both_true": (True, True),
        "both_false": (False, False),
        "only_first": (True, False),
        "only_second": (False, True),
    },
}
