"""Evident signs: those that follow from how an expression is written, and from the facts.

An operation has the signs that its operands allow. Each part is also expanded and looked up: a fact
about a constant multiple of it rules out more. So a product of facts and squares is nonnegative,
and a multiple of an equation is zero. No sign at all is left only where the facts contradict each
other. An expression that is not evidently defined is a fault.

`Evidence.matches` is the only way by which a fact gives a sign, and it takes each fact from the one
sequent that it was made for. That is why no branch of a proof can use the facts of another.
"""

from collections.abc import Callable, Iterable
from functools import cache, partial, reduce
from typing import assert_never

from sonccert.kernel.explicit import Match, Reasons
from sonccert.kernel.expressions import OPERATIONS, Expression
from sonccert.kernel.faults import Fault, require
from sonccert.kernel.relations import ANY, NONNEGATIVE, NONZERO, POSITIVE, Relation, Signs
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.spelling import spell
from sonccert.kernel.workspace import Workspace

# With more variables than this, each step is expanded in those that it mentions.
_FEW_VARIABLES = 30


class Evidence:
    """The evident signs, under a sequent's facts, of the given expressions and their parts."""

    def __init__(
        self,
        sequent: Sequent,
        expressions: Iterable[Expression],
        workspace: Workspace | None = None,
    ) -> None:
        workspace = workspace or Workspace()
        self.resolve = sequent.definitions.resolve
        resolved = list(map(self.resolve, expressions))
        workspace.budget.spend(len(sequent.facts) + sum(e.size for e in resolved))
        names = frozenset[str]().union(*(e.variables for e in resolved))
        if unknown := names.difference(sequent.variables):
            raise Fault(f"{min(unknown)!r} is neither a variable nor defined")
        if len(sequent.variables) <= _FEW_VARIABLES:
            names = frozenset(sequent.variables)
        self._facts = dict(zip(map(id, sequent.facts), sequent.facts, strict=True))
        self.expander, self._candidates = workspace.lookup(
            names, sequent.definitions, self._facts, resolved
        )
        self._signs: dict[Expression, Signs] = {}
        self._matches: dict[Expression, list[Match]] = {}
        self._conditions: list[Relation] = []

    @property
    def reasons(self) -> Reasons:
        return Reasons(self._signs, self._matches, self._conditions, self.expander.reductions)

    def matches(self, e: Expression) -> list[Match]:
        """The sequent's facts for which e is a constant times the difference."""
        e, found = self.resolve(e), []
        for key in self._candidates(e):
            if (fact := self._facts.get(key)) is not None:
                shape, scale = self.expander.shape(e)
                its_shape, its_scale = self.expander.shape(self.resolve(fact.difference))
                if shape == its_shape:
                    found.append(Match(fact, scale / its_scale))
        return found

    def signs(self, e: Expression) -> Signs:
        return self._resolved_signs(self.resolve(e))

    def shows(self, relation: Relation) -> bool:
        return self.signs(relation.difference) <= relation.signs

    def _resolved_signs(self, e: Expression) -> Signs:
        if (signs := self._signs.get(e)) is None:
            signs = as_written(e, list(map(self._resolved_signs, e.operands)))
            if e.is_root:
                self._conditions.append(Relation(e.operands[0], ">="))
            if e.divides:
                self._conditions.append(Relation(e.operands[-1], "!="))
            if self._facts and not _is_a_multiple(e) and (matches := self.matches(e)):
                self._matches[e] = matches
                for fact, ratio in matches:
                    signs &= fact.signs if ratio > 0 else {-s for s in fact.signs}
            self._signs[e] = signs
        return signs


def _is_a_multiple(e: Expression) -> bool:
    """A constant times one operand has that operand's facts, so it need not be looked up."""
    if e.kind == "product" and len(e.operands) == 2:
        return e.operands[0].kind == "constant" and bool(e.operands[0].number)
    return e.kind == "negative"


def as_written(e: Expression, operands: list[Signs]) -> Signs:
    """The signs that e can have, given those of its operands."""
    count = OPERATIONS[e.kind].operands
    require(
        len(operands) > 0 if count is None else len(operands) == count,
        "an operation has the wrong number of operands",
    )
    if e.is_root and not operands[0] <= NONNEGATIVE:
        raise Fault(f"{_short(e.operands[0])} is under a root, and may be negative")
    if e.divides and 0 in operands[-1]:
        raise Fault(f"the denominator {_short(e.operands[-1])} may be 0")
    match e.kind:
        case "constant":
            return frozenset({(e.number.numerator > 0) - (e.number.numerator < 0)})
        case "variable":
            return ANY
        case "negative":
            return frozenset(-s for s in operands[0])
        case "abs":
            return frozenset(map(abs, operands[0]))
        case "power":
            odd = e.number.numerator % 2
            return frozenset(s if odd else s * s for s in operands[0]) if e.number else POSITIVE
        case "sum":
            return reduce(partial(_combined, _of_sum), operands)
        case "product" | "quotient" | "total_quotient":
            return reduce(partial(_combined, _of_product), operands)
        case "min":
            return reduce(partial(_combined, _of_least), operands)
        case "max":
            return reduce(partial(_combined, _of_greatest), operands)
    assert_never(e.kind)


@cache
def _combined(rule: Callable[[int, int], Iterable[int]], left: Signs, right: Signs) -> Signs:
    return frozenset(u for s in left for t in right for u in rule(s, t))


def _of_sum(s: int, t: int) -> Iterable[int]:
    return ANY if {s, t} == NONZERO else [s or t]


def _of_product(s: int, t: int) -> Iterable[int]:
    return [s * t]


def _of_least(s: int, t: int) -> Iterable[int]:
    return [min(s, t)]


def _of_greatest(s: int, t: int) -> Iterable[int]:
    return [max(s, t)]


def _short(e: Expression) -> str:
    text = spell(e)
    return text if len(text) <= 60 else text[:57] + "..."
