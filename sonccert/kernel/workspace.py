"""What the steps of one proof share, so that nothing is expanded twice.

No verdict rests on the index here. It only suggests facts, by their `id`, and `signs` takes each
from its own sequent and compares it again. A fault in the index could lose a proof, and no more.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence

from sonccert.kernel.expansion import Expander, expander, own_atoms
from sonccert.kernel.expressions import Expression
from sonccert.kernel.faults import Budget
from sonccert.kernel.relations import Relation
from sonccert.kernel.sequent import Definitions

Suggestions = Callable[[Expression], Sequence[int]]
_SHAPE_OF_A_NUMBER = ("1", "1")


class _Index:
    """The facts in some variables that a proof has met, so that no step goes through them all."""

    def __init__(self, names: frozenset[str], definitions: Definitions) -> None:
        self.names, self.definitions = names, definitions
        # Holding each fact keeps its id from being given to another.
        self.met: dict[int, Relation] = {}
        self.usable: dict[int, Expression] = {}
        self._ring: Expander | None = None
        self._entered: set[int] = set()
        self._by_shape: dict[Hashable, list[int]] = {}
        # The terms and degree of each numerator, which rule out most expressions cheaply.
        self._sizes: set[tuple[int, int]] = set()

    def admit(self, facts: Mapping[int, Relation]) -> list[Expression]:
        """The differences of the new facts that have no other variables."""
        fresh = {}
        for key in facts.keys() - self.met.keys():
            self.met[key] = facts[key]
            if (e := self.definitions.resolve(facts[key].difference)).variables <= self.names:
                fresh[key] = e
        self.usable |= fresh
        return list(fresh.values())

    def suggestions(self, ring: Expander, facts: Mapping[int, Relation]) -> Suggestions:
        if self.usable.keys().isdisjoint(facts):
            return lambda e: ()
        if ring is not self._ring:
            self._ring, self._entered, self._by_shape, self._sizes = ring, set(), {}, set()
        entered, by_shape, sizes = self._entered, self._by_shape, self._sizes
        waiting = (self.usable.keys() & facts.keys()) - entered

        def suggest(e: Expression) -> Sequence[int]:
            if waiting:
                waiting.difference_update(entered)
                for key in filter(waiting.__contains__, facts):
                    by_shape.setdefault(ring.shape(self.usable[key])[0], []).append(key)
                    top = ring.fraction(self.usable[key])[0]
                    sizes.add((len(top), top.total_degree()))
                    entered.add(key)
                waiting.clear()
            if e.kind == "constant" and e.number and _SHAPE_OF_A_NUMBER not in by_shape:
                return ()
            value = ring.expand(e)
            is_final = not value.bottom and not ring.bases
            if is_final and (len(value.top), value.top.total_degree()) not in sizes:
                return ()
            return by_shape.get(ring.shape(e)[0], ())

        return suggest


class Workspace:
    """The expansions that the steps of one proof share, and the limit on their work."""

    def __init__(self, budget: Budget | None = None) -> None:
        self.budget = budget or Budget("expanding the proof", 1_000_000_000)
        self._rings: dict[frozenset[str], tuple[set[Expression], Expander]] = {}
        self._indices: dict[tuple[frozenset[str], int], _Index] = {}
        self._atoms: dict[Expression, frozenset[Expression]] = {}

    def lookup(
        self,
        names: frozenset[str],
        definitions: Definitions,
        facts: Mapping[int, Relation],
        expressions: list[Expression],
    ) -> tuple[Expander, Suggestions]:
        """An expander for the expressions and the facts, and which facts may match a part."""
        key = names, id(definitions)
        if key not in self._indices:
            self._indices[key] = _Index(names, definitions)
        index = self._indices[key]
        ring = self.expander(names, expressions + index.admit(facts))
        return ring, index.suggestions(ring, facts)

    def expander(self, names: frozenset[str], expressions: Iterable[Expression]) -> Expander:
        needed = frozenset[Expression]().union(*map(self._atoms_of, expressions))
        held, ring = self._rings.get(names, (set(), None))
        if ring is None or not needed <= held:
            held |= needed
            ring = expander(sorted(names), list(held), self.budget.spend)
            self._rings[names] = held, ring
        return ring

    def _atoms_of(self, e: Expression) -> frozenset[Expression]:
        if e.is_rational:
            return frozenset()
        if e not in self._atoms:
            self._atoms[e] = frozenset(own_atoms(e)).union(*map(self._atoms_of, e.operands))
        return self._atoms[e]
