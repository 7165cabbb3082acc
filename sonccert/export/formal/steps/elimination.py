"""The rules by which an assistant removes atoms from an identity, as the checker's expansion did.

A defined name goes by its equation, an inverse by clearing its denominator. Atoms to which the
checker gave one generator are *kin*. Roots among them are powers of one root r, and r^n is reduced
to the base; the others become the first of their kin.
"""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from sonccert.export.formal.notation import is_inverse, operands
from sonccert.export.formal.script import Term, by_algebra, call
from sonccert.export.formal.steps import atoms
from sonccert.export.formal.steps.scope import Scope
from sonccert.kernel.expansion import Reduction
from sonccert.kernel.expressions import ONE, Expression, constant, multiply, power, subtract
from sonccert.kernel.relations import Relation


class Rule(NamedTuple):
    """The hypothesis `name` shows that `null` is 0, which removes the atom or its high powers."""

    name: str
    atom: Expression
    null: Expression


class Elimination:
    """The rules for some expressions. Making one writes their hypotheses into the scope."""

    def __init__(
        self,
        scope: Scope,
        show: atoms.Show,
        reductions: Mapping[Expression, Reduction],
        expressions: Iterable[Expression],
        replaced: Mapping[str, Expression],
    ) -> None:
        self.scope, self.show, self.notation = scope, show, scope.notation
        self._reductions, self._replaced = reductions, replaced
        self._rules: list[Rule] = []
        found = list(self.notation.atoms(expressions, self._inside))
        self._kin: dict[Hashable, list[Expression]] = {}
        for atom in filter(self._has_kin, found):
            self._kin.setdefault(self._reduction(atom).generator, []).append(atom)
        for atom in found:
            for rule in self._rules_for(atom):
                self._rules.append(rule)

    @property
    def rules(self) -> list[Rule]:
        """The outer atoms first, since each rule brings in inner ones."""
        return self._rules[::-1]

    @property
    def names(self) -> list[str]:
        return [rule.name for rule in self.rules]

    def _replacement(self, atom: Expression) -> Expression | None:
        if atom.kind == "variable":
            return self.scope.definitions.values.get(atom.name)
        return self._replaced.get(self.notation.text(atom))

    def _inside(self, atom: Expression) -> Sequence[Expression]:
        return operands(atom) if (value := self._replacement(atom)) is None else [value]

    def _has_kin(self, atom: Expression) -> bool:
        return bool(atom.operands) and not is_inverse(atom) and self._replacement(atom) is None

    def _reduction(self, atom: Expression) -> Reduction:
        """The checker may have met a power only as its inverse."""
        resolved = self.scope.definitions.resolve(atom)
        inverse = Expression(resolved.kind, resolved.operands, -resolved.number)
        found = self._reductions.get(resolved) or self._reductions.get(inverse)
        return found or Reduction(-1 - abs(hash(resolved)), ())

    def _rules_for(self, atom: Expression) -> Iterator[Rule]:
        if (value := self._replacement(atom)) is not None:
            name = self.scope.hypothesis(Relation(atom, "=", value))
            yield Rule(name, atom, subtract(atom, value))
        elif is_inverse(atom):
            (bottom,) = operands(atom)
            null = subtract(multiply([atom, bottom]), ONE)
            yield Rule(self.show(Relation(bottom, "!=")), atom, null)
        elif atom.operands:
            kin = self._kin[self._reduction(atom).generator]
            if atom.kind == "abs" or atom.is_root:
                yield from self._root(atom, kin)
            elif atom != kin[0]:
                yield self._as_first(atom, kin[0])

    def _equal(self, left: Expression, right: Expression) -> str:
        """A proof of an equation in which the atoms have their rules already."""
        if self.notation.text(left) == self.notation.text(right):
            return "rfl"
        needed, names = set(map(self.notation.text, self._outer_atoms(left, right))), []
        for rule in self.rules:
            if self.notation.text(rule.atom) in needed:
                needed.update(map(self.notation.text, self._outer_atoms(rule.null)))
                names.append(rule.name)
        return self.scope.establish(Relation(left, "=", right), by_algebra(names))

    def _outer_atoms(self, *expressions: Expression) -> Iterator[Expression]:
        return self.notation.atoms(expressions, lambda _: ())

    def _rule(self, atom: Expression, left: Expression, right: Expression, proof: Term) -> Rule:
        return Rule(self.scope.cite(Relation(left, "=", right), proof), atom, subtract(left, right))

    def _root(self, atom: Expression, kin: list[Expression]) -> Iterator[Rule]:
        n = math.lcm(*(atoms.as_root(e)[1].denominator for e in kin))
        base = atoms.as_root(kin[0])[0]
        root = kin[0] if n == 2 and kin[0].kind == "abs" else power(base, Fraction(1, n))
        law = atoms.root_law(root, self.show)
        if atom == kin[0]:
            yield self._rule(root, power(root, n), base, call("root_rule", law))
        if self.notation.text(atom) != self.notation.text(root):
            own, share = atoms.as_root(atom)
            k, own_law = int(share * n), atoms.root_law(atom, self.show)
            same = self._equal(own, base)
            proof = call("root_as_power", self.notation.exponent(k), own_law, law, same, "rfl")
            yield self._rule(atom, atom, Expression("power", (root,), Fraction(k)), proof)

    def _as_first(self, atom: Expression, first: Expression) -> Rule:
        own, other = self._reduction(atom), self._reduction(first)
        if atom.kind == "power":
            ratio = constant(own.scale / other.scale)
            equal = self._equal(atom.operands[0], Expression("product", (ratio, *first.operands)))
            value = Expression("product", (power(ratio, atom.number), first))
            return self._rule(atom, atom, value, call("vast_multiple", equal))
        if atom.kind == "total_quotient":
            proofs = map(self._equal, atom.operands, first.operands)
            return self._rule(atom, atom, first, call("quotient_same", *proofs))
        there, back = partial(self._link, atom, first), partial(self._link, first, atom)
        return self._rule(atom, atom, first, atoms.same_extremum(atom, first, there, back))

    def _link(self, atom: Expression, other: Expression, place: int) -> tuple[int, Term]:
        """The atom's operand that is equal to that of the other at the place, and the proof."""
        own = self._reduction(atom).operands.index(self._reduction(other).operands[place])
        equal = self._equal(atom.operands[own], other.operands[place])
        return own, call(f"{atom.kind}_of_equal", equal)
