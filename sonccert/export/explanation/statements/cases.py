"""Trees of cases, laid out as lists."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from sonccert.export.typesetting.relations import constant_last, mirrored
from sonccert.kernel.expressions import Expression
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Cases, Proof


def branches(cases: Cases) -> Iterator[tuple[tuple[Relation, ...], Proof]]:
    """Each case with its conditions. A case that only splits again is replaced by its own."""
    waiting: list[tuple[tuple[Relation, ...], Proof]] = [((), Proof((), cases))]
    while waiting:
        conditions, proof = waiting.pop()
        if proof.steps or not isinstance(split := proof.ending, Cases):
            yield conditions, proof
        else:
            waiting.append(((*conditions, split.relation.negated), split.fails))
            waiting.append(((*conditions, split.relation), split.holds))


def tightened(conditions: Sequence[Relation]) -> list[Relation]:
    """The same conditions with one lower and one upper bound on each expression, side by side."""

    def strength(bound: Relation) -> tuple[Fraction, bool]:
        side = 1 if bound.comparison[0] == ">" else -1
        return side * bound.right.number, len(bound.comparison) == 1

    bounds: dict[Expression | Relation, dict[str, Relation]] = {}
    for r in map(constant_last, conditions):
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
