"""What the steps of one proof share, so that nothing is expanded twice. No rule is here."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from sonccert.kernel.expansion import Expander, expander
from sonccert.kernel.expressions import Expression
from sonccert.kernel.faults import Budget
from sonccert.kernel.relations import Relation
from sonccert.kernel.sequent import Definitions


@dataclass
class Table:
    """Facts by their shapes in one ring, and the terms and degrees of their numerators."""

    ring: Expander
    entered: set[int] = field(default_factory=set)
    by_shape: dict[Hashable, list[tuple[Relation, Fraction]]] = field(default_factory=dict)
    sizes: set[tuple[int, int]] = field(default_factory=set)


class Index:
    """Every fact that a proof has met, by its `id`, so that no step goes through them all again.

    It has those of other branches too: a sequent may use only its own.
    """

    def __init__(self, names: frozenset[str], definitions: Definitions) -> None:
        self.names, self.definitions = names, definitions
        self.met: dict[int, Relation] = {}
        self.usable: dict[int, Expression] = {}
        self._table: Table | None = None

    def admit(self, facts: Mapping[int, Relation]) -> list[Expression]:
        """The differences of the new facts that have no other variables."""
        fresh = {}
        for key in facts.keys() - self.met.keys():
            self.met[key] = facts[key]
            if (e := self.definitions.resolve(facts[key].difference)).variables <= self.names:
                fresh[key] = e
        self.usable |= fresh
        return list(fresh.values())

    def table(self, ring: Expander, facts: Mapping[int, Relation]) -> Table:
        if self._table is None or self._table.ring is not ring:
            self._table = Table(ring)
        table = self._table
        fresh = (self.usable.keys() & facts.keys()) - table.entered
        for key in filter(fresh.__contains__, facts):
            shape, scale = ring.shape(self.usable[key])
            table.by_shape.setdefault(shape, []).append((facts[key], scale))
            top = ring.fraction(self.usable[key])[0]
            table.sizes.add((len(top), top.total_degree()))
            table.entered.add(key)
        return table


class Workspace:
    """The expansions that the steps of one proof share, and the limit on their work."""

    def __init__(self, budget: Budget | None = None) -> None:
        self.budget = budget or Budget("expanding the proof", 1_000_000_000)
        self._rings: dict[frozenset[str], tuple[set[Expression], Expander]] = {}
        self._indices: dict[tuple[frozenset[str], int], Index] = {}
        self._atoms: dict[Expression, frozenset[Expression]] = {}

    def index(self, names: frozenset[str], definitions: Definitions) -> Index:
        return self._indices.setdefault((names, id(definitions)), Index(names, definitions))

    def _atoms_of(self, e: Expression) -> frozenset[Expression]:
        if e.is_rational:
            return frozenset()
        if e not in self._atoms:
            self._atoms[e] = frozenset([e] * e.is_atom).union(*map(self._atoms_of, e.operands))
        return self._atoms[e]

    def expander(self, names: frozenset[str], expressions: Iterable[Expression]) -> Expander:
        needed = frozenset[Expression]().union(*map(self._atoms_of, expressions))
        held, ring = self._rings.get(names, (set(), None))
        if ring is None or not needed <= held:
            held |= needed
            ring = expander(sorted(names), list(held), self.budget.spend)
            self._rings[names] = held, ring
        return ring
