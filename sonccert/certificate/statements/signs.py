"""Evident signs: those that follow from how an expression is written, and from the facts.

A sum, product, power, abs, min or max has the signs that its operands allow. Each part is also
expanded and looked up: a fact about a constant multiple of it rules out more. So a product of facts
and squares is nonnegative, and a multiple of an equation is zero. No sign at all is left only where
the facts contradict each other. An expression that is not evidently defined is a fault.
"""

from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from functools import cached_property, reduce

from sonccert.algebra.expansion import Expander, atoms, expander
from sonccert.algebra.expressions import Expression
from sonccert.algebra.spelling import spell
from sonccert.algebra.statement import ANY, NONNEGATIVE, NONZERO, POSITIVE, Relation, Signs
from sonccert.certificate.faults import Budget, Fault, require
from sonccert.certificate.statements.sequent import Sequent

# With more variables than this, each step is expanded in those that it mentions.
_FEW_VARIABLES = 30


class Workspace:
    """The expansions that the steps of one proof share, and the limit on their work."""

    def __init__(self, budget: Budget | None = None) -> None:
        self.budget = budget or Budget("expanding the proof", 1_000_000_000)
        self._rings: dict[frozenset[str], tuple[set[Expression], Expander]] = {}

    def expander(self, names: frozenset[str], expressions: Iterable[Expression]) -> Expander:
        needed = set(atoms(expressions))
        held, ring = self._rings.get(names, (set(), None))
        if ring is None or not needed <= held:
            held |= needed
            ring = expander(sorted(names), list(held), self.budget.spend)
            self._rings[names] = held, ring
        return ring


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
        facts = ((fact, self.resolve(fact.difference)) for fact in sequent.facts)
        self._facts = [(fact, e) for fact, e in facts if e.variables <= names]
        self.expander = workspace.expander(names, resolved + [e for _, e in self._facts])
        self._known: dict[Expression, Signs] = {}

    @cached_property
    def _by_shape(self) -> dict[Hashable, list[tuple[Relation, Fraction]]]:
        table: dict[Hashable, list[tuple[Relation, Fraction]]] = {}
        for fact, e in self._facts:
            shape, scale = self.expander.shape(e)
            table.setdefault(shape, []).append((fact, scale))
        return table

    def matches(self, e: Expression) -> list[tuple[Relation, Fraction]]:
        """The facts for which e is a constant times the difference, each with that constant."""
        shape, scale = self.expander.shape(self.resolve(e))
        return [(fact, scale / own) for fact, own in self._by_shape.get(shape, ())]

    def signs(self, e: Expression) -> Signs:
        return self._signs(self.resolve(e))

    def shows(self, relation: Relation) -> bool:
        return self.signs(relation.difference) <= relation.signs

    def _signs(self, e: Expression) -> Signs:
        if (signs := self._known.get(e)) is None:
            signs = as_written(e, list(map(self._signs, e.operands)))
            if self._facts:
                for fact, ratio in self.matches(e):
                    signs &= fact.signs if ratio > 0 else {-s for s in fact.signs}
            self._known[e] = signs
        return signs


def as_written(e: Expression, operands: list[Signs]) -> Signs:
    """The signs that e can have, given those of its operands."""
    if e.is_root and not operands[0] <= NONNEGATIVE:
        raise Fault(f"{_short(e.operands[0])} is under a root, and may be negative")
    if (e.kind == "quotient" or (e.kind == "power" and e.number < 0)) and 0 in operands[-1]:
        raise Fault(f"the denominator {_short(e.operands[-1])} may be 0")
    match e.kind:
        case "constant":
            return frozenset({(e.number > 0) - (e.number < 0)})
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
    combine = _COMBINE[e.kind]
    return reduce(
        lambda left, right: frozenset(u for s in left for t in right for u in combine(s, t)),
        operands,
    )


_COMBINE: dict[str, Callable[[int, int], Iterable[int]]] = {
    "sum": lambda s, t: ANY if {s, t} == NONZERO else [s or t],
    "product": lambda s, t: [s * t],
    "quotient": lambda s, t: [s * t],
    "min": lambda s, t: [min(s, t)],
    "max": lambda s, t: [max(s, t)],
}


def _short(e: Expression) -> str:
    text = spell(e)
    return text if len(text) <= 60 else text[:57] + "..."
