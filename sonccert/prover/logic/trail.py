"""The relations that are supposed or deduced so far, with conflict-driven clause learning.

This is the method of SAT solvers (Marques-Silva and Sakallah), on the formulas as they stand: each
deduction is then one that the kernel reads off a premise, and needs no names for its parts.
"""

from collections import ChainMap, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from sonccert.kernel.formulas import Compound, relations
from sonccert.kernel.relations import Relation
from sonccert.prover.logic.refutations import Clash, Refutation, resolved
from sonccert.prover.logic.valuation import Valuation


class _Entry(NamedTuple):
    """`level` counts the suppositions so far. `reason` refutes the literal's negation."""

    position: int
    level: int
    reason: Refutation | None


class Trail:
    """It starts from `facts`, which no refutation lists, and from literals that are `assumed`."""

    def __init__(
        self,
        facts: Iterable[Relation],
        assumed: Iterable[Relation],
        formulas: Iterable[Compound],
        learnt: Iterable[Refutation] = (),
    ) -> None:
        self.true: dict[Relation, _Entry] = {}
        self.false: dict[Relation, _Entry] = {}
        self.facts, self.level = frozenset(facts), 0
        self.learnt: list[Refutation] = []
        self._mentions: defaultdict[Relation, list[Compound | Refutation]] = defaultdict(list)
        self._waiting: dict[Compound | Refutation, None] = {}
        for formula in formulas:
            atoms = dict.fromkeys(relations(formula))
            self._watch(formula, [*atoms, *(atom.negated for atom in atoms)])
        for refutation in learnt:
            self._remember(refutation)
        for relation in dict.fromkeys([*facts, *assumed]):
            self._assign(relation, None)

    def valuation(self) -> Valuation:
        return Valuation(self.true, self.false)

    def suppose(self, relation: Relation) -> None:
        self.level += 1
        self._assign(relation, None)

    def propagate(self) -> Refutation | None:
        """Deduce all that the formulas and the learnt refutations force, up to a conflict."""
        while self._waiting:
            # The kernel takes a known formula as true inside a larger one, so it is used first.
            constraint = min(self._waiting, key=lambda c: c.size if isinstance(c, Compound) else 0)
            del self._waiting[constraint]
            if isinstance(constraint, Compound):
                conflict = self._use_formula(constraint)
            else:
                conflict = self._use_refutation(constraint)
            if conflict is not None:
                return conflict
        return None

    def learn(self, conflict: Refutation) -> Refutation | None:
        """Go back to where the conflict first forces a literal. At the start, it is the answer."""
        while deduced := self._latest_first(conflict):
            last, *others = deduced
            level, reason = self.true[last].level, self.true[last].reason
            earlier = self.true[others[0]].level if others else 0
            if earlier < level:
                self._go_back(earlier)
                self._remember(conflict)
                self._assign(last.negated, conflict)
                return None
            assert reason is not None
            conflict = resolved(last, conflict, reason)
        return conflict

    def _latest_first(self, conflict: Refutation) -> list[Relation]:
        """Its literals, but for those that the trail started from."""
        later = [r for r in conflict.literals if self.true[r].level or self.true[r].reason]
        return sorted(later, key=self.true.__getitem__, reverse=True)

    def _watch(self, constraint: Compound | Refutation, literals: Iterable[Relation]) -> None:
        self._waiting[constraint] = None
        for relation in literals:
            self._mentions[relation].append(constraint)

    def _remember(self, refutation: Refutation) -> None:
        self.learnt.append(refutation)
        self._watch(refutation, refutation.literals)

    def _assign(self, relation: Relation, reason: Refutation | None) -> None:
        entry = _Entry(len(self.true), self.level, reason)
        self.true[relation] = self.false[relation.negated] = entry
        self._waiting.update(dict.fromkeys(self._mentions.get(relation, ())))

    def _go_back(self, level: int) -> None:
        self.level = level
        while self.true and next(reversed(self.true.values())).level > level:
            del self.false[self.true.popitem()[0].negated]

    def _use_formula(self, formula: Compound) -> Refutation | None:
        now = self.valuation()
        if now.value(formula) is False:
            return Clash(frozenset(now.support(formula) - self.facts), formula)
        for relation in list(now.forced(formula)):
            if relation not in self.true and relation not in self.false:
                entry = _Entry(len(self.true), self.level, None)
                denied = Valuation(
                    ChainMap({relation.negated: entry}, self.true),
                    ChainMap({relation: entry}, self.false),
                )
                literals = frozenset(denied.support(formula) - self.facts)
                self._assign(relation, Clash(literals, formula))
        return None

    def _use_refutation(self, refutation: Refutation) -> Refutation | None:
        unmet = [relation for relation in refutation.literals if relation not in self.true]
        if len(unmet) == 1 and unmet[0] not in self.false:
            self._assign(unmet[0].negated, refutation)
        return None if unmet else refutation
