"""Evident signs: those that follow from how an expression is written, and from the facts.

A sum, product, power, abs, min or max has the signs that its operands allow. Each part is also
expanded and looked up: a fact about a constant multiple of it rules out more. So a product of facts
and squares is nonnegative, and a multiple of an equation is zero. No sign at all is left only where
the facts contradict each other. An expression that is not evidently defined is a fault.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, reduce

from sonccert.algebra.expansion import Expander, atoms, expander
from sonccert.algebra.expressions import Expression
from sonccert.algebra.spelling import spell
from sonccert.algebra.statement import ANY, NONNEGATIVE, NONZERO, POSITIVE, Relation, Signs
from sonccert.certificate.faults import Budget, Fault, require
from sonccert.certificate.statements.sequent import Definitions, Sequent

# With more variables than this, each step is expanded in those that it mentions.
_FEW_VARIABLES = 30


@dataclass
class _Table:
    """Facts by their shapes in one ring, and the numbers of terms that their numerators have."""

    ring: Expander
    entered: set[int] = field(default_factory=set)
    by_shape: dict[Hashable, list[tuple[Relation, Fraction]]] = field(default_factory=dict)
    lengths: set[int] = field(default_factory=set)


class _Index:
    """Every fact that a proof has met, by its `id`, so that no step goes through them all again.

    It has those of other branches too: a sequent may use only its own.
    """

    def __init__(self, names: frozenset[str], definitions: Definitions) -> None:
        self.names, self.definitions = names, definitions
        self.met: dict[int, Relation] = {}
        self.usable: dict[int, Expression] = {}
        self._table: _Table | None = None

    def admit(self, facts: Mapping[int, Relation]) -> list[Expression]:
        """The differences of the new facts that have no other variables."""
        fresh = {}
        for key in facts.keys() - self.met.keys():
            self.met[key] = facts[key]
            if (e := self.definitions.resolve(facts[key].difference)).variables <= self.names:
                fresh[key] = e
        self.usable |= fresh
        return list(fresh.values())

    def table(self, ring: Expander, facts: Mapping[int, Relation]) -> _Table:
        if self._table is None or self._table.ring is not ring:
            self._table = _Table(ring)
        table = self._table
        fresh = (self.usable.keys() & facts.keys()) - table.entered
        for key in filter(fresh.__contains__, facts):
            shape, scale = ring.shape(self.usable[key])
            table.by_shape.setdefault(shape, []).append((facts[key], scale))
            table.lengths.add(len(ring.fraction(self.usable[key])[0]))
            table.entered.add(key)
        return table


class Workspace:
    """The expansions that the steps of one proof share, and the limit on their work."""

    def __init__(self, budget: Budget | None = None) -> None:
        self.budget = budget or Budget("expanding the proof", 1_000_000_000)
        self._rings: dict[frozenset[str], tuple[set[Expression], Expander]] = {}
        self._indices: dict[tuple[frozenset[str], int], _Index] = {}

    def index(self, names: frozenset[str], definitions: Definitions) -> _Index:
        return self._indices.setdefault((names, id(definitions)), _Index(names, definitions))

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
        self._facts = dict(zip(map(id, sequent.facts), sequent.facts, strict=True))
        self._index = workspace.index(names, sequent.definitions)
        self.expander = workspace.expander(names, resolved + self._index.admit(self._facts))
        self._has_facts = not self._index.usable.keys().isdisjoint(self._facts)
        self._known: dict[Expression, Signs] = {}

    @cached_property
    def _table(self) -> _Table:
        return self._index.table(self.expander, self._facts)

    def matches(self, e: Expression) -> list[tuple[Relation, Fraction]]:
        """The facts for which e is a constant times the difference, each with that constant."""
        e, table = self.resolve(e), self._table
        value = self.expander.expand(e)
        if not (value.bottom or self.expander.bases or len(value.top) in table.lengths):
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
            if self._has_facts:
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
