"""Trees of cases, laid out as lists."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from sonccert.export.explanation.statements.place import Place, terms_of
from sonccert.export.typesetting.relations import constant_last, mirrored
from sonccert.kernel.expressions import ZERO, Expression, add, constant, negative
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Cases, Proof, Unfolding


class Branch(NamedTuple):
    """The `place` knows the `conditions`, and has made the `unfoldings` that they allow."""

    conditions: tuple[Relation, ...]
    unfoldings: tuple[Unfolding, ...]
    place: Place
    proof: Proof


def branches(place: Place, cases: Cases) -> Iterator[Branch]:
    """Each case. One that only splits again is replaced by its own.

    In brief, so is one that first takes the value of an absolute value, a minimum or a maximum.
    """
    waiting = [Branch((), (), place, Proof((), cases))]
    while waiting:
        conditions, earlier, inside, proof = waiting.pop()
        leading = takewhile(lambda step: isinstance(step, Unfolding), proof.steps)
        own = tuple(step for step in leading if isinstance(step, Unfolding))
        inside, unfoldings = inside.after(*own) if own else inside, earlier + own
        rest = Proof(proof.steps[len(own) :], proof.ending)
        if rest.steps or not isinstance(split := rest.ending, Cases) or (own and not place.brief):
            yield Branch(conditions, unfoldings, inside, rest)
            continue
        both = (split.relation.negated, split.fails), (split.relation, split.holds)
        waiting += [Branch((*conditions, r), unfoldings, inside.knowing(r), p) for r, p in both]


@lru_cache(maxsize=256)
def solved(r: Relation) -> Relation:
    """x >= 2 for x - 2 >= 0, x <= -1/2 for -2*x - 1 >= 0, and x >= y for x - y >= 0."""
    r = constant_last(r)
    if r.right == negative(r.left):
        r = Relation(r.left, r.comparison)
    if r.right != ZERO or len(terms := terms_of(r.left)) != 2:
        return r
    first, second = sorted(terms, key=lambda term: (not term.variables, term.kind == "negative"))
    if first.kind == "negative":
        return r if second.variables else _turned(r)
    if second.kind == "constant" and first.kind == "product":
        factor, *others = first.operands
        if factor.kind == "constant" and factor.number and len(others) == 1:
            return Relation(others[0], r.comparison, constant(-second.number / factor.number))
    if second.kind in ("constant", "negative"):
        return Relation(first, r.comparison, negative(second))
    return r


def _turned(r: Relation) -> Relation:
    """With both sides negated."""
    return solved(mirrored(Relation(ZERO, r.comparison, add(map(negative, terms_of(r.left))))))


def tightened(conditions: Sequence[Relation]) -> list[Relation]:
    """The same conditions with one lower and one upper bound on each expression, side by side."""

    def strength(bound: Relation) -> tuple[Fraction, bool]:
        number = bound.right.number
        return number if bound.comparison[0] == ">" else -number, len(bound.comparison) == 1

    bounds: dict[Expression | Relation, dict[str, Relation]] = {}
    for r in map(solved, conditions):
        if r.right.kind != "constant" or (side := r.comparison[0]) not in "<>":
            bounds[r] = {"=": r}
        else:
            known = bounds.setdefault(r.left, {})
            known[side] = max(r, known.get(side, r), key=strength)
    return [
        r
        for known in bounds.values()
        for r in ([mirrored(known[">"]), known["<"]] if len(known) == 2 else known.values())
    ]
