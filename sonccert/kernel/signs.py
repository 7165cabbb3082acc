"""Evident signs: those that follow from how an expression is written, and from the facts.

A sum, product, power, abs, min or max has the signs that its operands allow. Each part is also
expanded and looked up: a fact about a constant multiple of it rules out more. So a product of facts
and squares is nonnegative, and a multiple of an equation is zero. No sign at all is left only where
the facts contradict each other. An expression that is not evidently defined is a fault.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache, cached_property, partial, reduce

from sonccert.kernel.expressions import Expression
from sonccert.kernel.faults import Fault, require
from sonccert.kernel.relations import ANY, NONNEGATIVE, NONZERO, POSITIVE, Relation, Signs
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.spelling import spell
from sonccert.kernel.workspace import Table, Workspace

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
        workspace.budget.spend(sum(e.size for e in resolved))
        names = frozenset[str]().union(*(e.variables for e in resolved))
        if unknown := names.difference(sequent.variables):
            raise Fault(f"{min(unknown)!r} is neither a variable nor defined")
        if len(sequent.variables) <= _FEW_VARIABLES:
            names = frozenset(sequent.variables)
        workspace.budget.spend(len(sequent.facts))
        self._facts = dict(zip(map(id, sequent.facts), sequent.facts, strict=True))
        self._index = workspace.index(names, sequent.definitions)
        self.expander = workspace.expander(names, resolved + self._index.admit(self._facts))
        self._has_facts = not self._index.usable.keys().isdisjoint(self._facts)
        self._known: dict[Expression, Signs] = {}

    @cached_property
    def _table(self) -> Table:
        return self._index.table(self.expander, self._facts)

    def matches(self, e: Expression) -> list[tuple[Relation, Fraction]]:
        """The facts for which e is a constant times the difference, each with that constant."""
        e, table = self.resolve(e), self._table
        if e.kind == "constant" and e.number and ("1", "1") not in table.by_shape:
            return []
        value = self.expander.expand(e)
        size = len(value.top), value.top.total_degree()
        if not (value.bottom or self.expander.bases or size in table.sizes):
            return []
        shape, scale = self.expander.shape(e)
        found = table.by_shape.get(shape, ())
        return [(fact, scale / own) for fact, own in found if id(fact) in self._facts]

    def signs(self, e: Expression) -> Signs:
        return self._signs(self.resolve(e))

    def shows(self, relation: Relation) -> bool:
        return self.signs(relation.difference) <= relation.signs

    def _signs(self, e: Expression) -> Signs:
        if (signs := self._known.get(e)) is None:
            signs = as_written(e, list(map(self._signs, e.operands)))
            if self._has_facts and not _is_a_multiple(e):
                for fact, ratio in self.matches(e):
                    signs &= fact.signs if ratio > 0 else {-s for s in fact.signs}
            self._known[e] = signs
        return signs


def _is_a_multiple(e: Expression) -> bool:
    """A constant times one operand has that operand's facts, so it need not be looked up."""
    if e.kind == "product" and len(e.operands) == 2:
        return e.operands[0].kind == "constant" and bool(e.operands[0].number)
    return e.kind == "negative"


def as_written(e: Expression, operands: list[Signs]) -> Signs:
    """The signs that e can have, given those of its operands."""
    if e.is_root and not operands[0] <= NONNEGATIVE:
        raise Fault(f"{_short(e.operands[0])} is under a root, and may be negative")
    if (e.kind == "quotient" or (e.kind == "power" and e.number < 0)) and 0 in operands[-1]:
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
    require(operands, "an operation has no operands")
    return reduce(partial(_combined, e.kind), operands)


@cache
def _combined(kind: str, left: Signs, right: Signs) -> Signs:
    return frozenset(u for s in left for t in right for u in _COMBINE[kind](s, t))


_COMBINE: dict[str, Callable[[int, int], Iterable[int]]] = {
    "sum": lambda s, t: ANY if {s, t} == NONZERO else [s or t],
    "product": lambda s, t: [s * t],
    "quotient": lambda s, t: [s * t],
    "total_quotient": lambda s, t: [s * t],
    "min": lambda s, t: [min(s, t)],
    "max": lambda s, t: [max(s, t)],
}


def _short(e: Expression) -> str:
    text = spell(e)
    return text if len(text) <= 60 else text[:57] + "..."
