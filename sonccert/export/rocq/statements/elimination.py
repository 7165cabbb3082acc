"""The rules by which Rocq removes atoms from an identity, as the checker's expansion does.

A defined name goes by its equation, an inverse by clearing its denominator. Roots whose bases have
one expansion are powers of one root r, and r^n is reduced to the base.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from sonccert.export.rocq.statements import atoms
from sonccert.export.rocq.statements.notation import is_inverse, minus, operands
from sonccert.export.rocq.statements.scope import Scope, listed
from sonccert.export.rocq.terms import exponent
from sonccert.kernel.expressions import ONE, Expression, constant, multiply, power
from sonccert.kernel.relations import Relation


class Rule(NamedTuple):
    """`proof` shows that `null` is 0, which removes the atom or its high powers."""

    proof: str
    atom: Expression
    null: Expression


class Elimination:
    """`show` proves a condition for being defined; `identify` is that of the checker's expander.

    The atoms in `replaced`, by their text, go by a hypothesis that gives their value.
    """

    def __init__(
        self,
        scope: Scope,
        show: Callable[[Relation], str],
        identify: Callable[[Expression], tuple[Hashable, Fraction]],
        expressions: Iterable[Expression],
        replaced: Mapping[str, Expression],
    ) -> None:
        self.scope, self.show, self.identify = scope, show, identify
        self.notation, self._replaced = scope.notation, replaced
        self._rules: list[Rule] = []
        found = list(self.notation.atoms(expressions, self._inside))
        self._kin: dict[Hashable, list[Expression]] = {}
        for atom in filter(self._has_kin, found):
            self._kin.setdefault(self._family(atom), []).append(atom)
        for atom in found:
            for rule in self._rules_for(atom):
                self._rules.append(rule)

    @property
    def rules(self) -> list[Rule]:
        """The outer atoms first, since each rule brings in inner ones."""
        return self._rules[::-1]

    @property
    def text(self) -> str:
        return listed(rule.proof for rule in self.rules)

    def _replacement(self, atom: Expression) -> Expression | None:
        if atom.kind == "variable":
            return self.scope.sequent.definitions.values.get(atom.name)
        return self._replaced.get(self.notation.text(atom))

    def _inside(self, atom: Expression) -> Sequence[Expression]:
        return operands(atom) if (value := self._replacement(atom)) is None else [value]

    def _has_kin(self, atom: Expression) -> bool:
        return bool(atom.operands) and not is_inverse(atom) and self._replacement(atom) is None

    def _family(self, atom: Expression) -> Hashable:
        """Atoms of one family have one generator in the checker's expansion."""
        if atom.kind in ("min", "max"):
            return atom.kind, frozenset(map(self.identify, atom.operands))
        if atom.kind == "abs" or atom.is_root:
            return "root", self.identify(_as_root(atom)[0])
        return atom.number, self.identify(*atom.operands)[0]

    def _rules_for(self, atom: Expression) -> Iterator[Rule]:
        if (value := self._replacement(atom)) is not None:
            yield Rule(self.scope.hypothesis(Relation(atom, "=", value)), atom, minus(atom, value))
        elif is_inverse(atom):
            (bottom,) = operands(atom)
            null = minus(multiply([atom, bottom]), ONE)
            yield Rule(self.show(Relation(bottom, "!=")), atom, null)
        elif atom.operands:
            kin = self._kin[self._family(atom)]
            if atom.kind == "abs" or atom.is_root:
                yield from self._root(atom, kin)
            elif atom != kin[0]:
                equate = self._vast if atom.kind == "power" else self._extremum
                yield equate(atom, kin[0])

    def _equal(self, left: Expression, right: Expression) -> str:
        """A proof of an equation in which the atoms have their rules already."""
        if self.notation.text(left) == self.notation.text(right):
            return "eq_refl"
        tactic = f"by_algebra {self._rules_in(left, right)}"
        return self.scope.establish(Relation(left, "=", right), tactic)

    def _rules_in(self, *expressions: Expression) -> str:
        """Those of the rules so far that the expressions can come to need."""
        needed, proofs = set(map(self.notation.text, self._outer_atoms(*expressions))), []
        for rule in self.rules:
            if self.notation.text(rule.atom) in needed:
                needed.update(map(self.notation.text, self._outer_atoms(rule.null)))
                proofs.append(rule.proof)
        return listed(proofs)

    def _outer_atoms(self, *expressions: Expression) -> Iterator[Expression]:
        return self.notation.atoms(expressions, lambda _: ())

    def _root(self, atom: Expression, kin: list[Expression]) -> Iterator[Rule]:
        argument = self.notation.argument
        n = math.lcm(*(_as_root(e)[1].denominator for e in kin))
        base = _as_root(kin[0])[0]
        root = kin[0] if n == 2 and kin[0].kind == "abs" else power(base, Fraction(1, n))
        if atom == kin[0]:
            yield Rule(self._reduction(root), root, minus(power(root, n), base))
        if self.notation.text(atom) == self.notation.text(root):
            return
        own, share = _as_root(atom)
        k = int(share * n)
        value = Expression("power", (root,), Fraction(k))
        sign = "Rabs_pos _" if root.kind == "abs" else "sqrt_pos _"
        sign = sign if n == 2 else "rpow_nonnegative _ _"
        if 2 * share == 1:
            name = "abs" if atom.kind == "abs" else "sqrt"
            lemma = f"{name}_as_power {argument(root)} {exponent(k)} _ ({sign}) _"
        else:
            inside = " ".join(map(argument, (own, constant(share))))
            lemma = f"rpow_as_power {argument(root)} {k} {n} {inside} ({sign}) _ _"
        yield self._rule(atom, value, f"refine ({lemma}); by_algebra {self._rules_in(own, root)}")

    def _reduction(self, root: Expression) -> str:
        if root.kind == "abs":
            return f"(pow2_abs {self.notation.argument(*root.operands)})"
        lemma = "sqrt_root" if 2 * root.number == 1 else f"rpow_root {root.number.denominator}"
        return f"({lemma} {self.show(Relation(root.operands[0], '>='))})"

    def _rule(self, atom: Expression, value: Expression, tactic: str) -> Rule:
        proof = self.scope.establish(Relation(atom, "=", value), tactic)
        return Rule(proof, atom, minus(atom, value))

    def _extremum(self, atom: Expression, first: Expression) -> Rule:
        xs, ys = list(map(self.identify, atom.operands)), list(map(self.identify, first.operands))
        pairs = {(i, ys.index(x)) for i, x in enumerate(xs)}
        pairs |= {(xs.index(y), j) for j, y in enumerate(ys)}
        equal = {(i, j): self._equal(atom.operands[i], first.operands[j]) for i, j in sorted(pairs)}
        return Rule(atoms.same(self.scope, atom, first, equal), atom, minus(atom, first))

    def _vast(self, atom: Expression, first: Expression) -> Rule:
        (base,), (other,) = atom.operands, first.operands
        ratio = constant(self.identify(base)[1] / self.identify(other)[1])
        value = Expression("product", (power(ratio, atom.number), first))
        equal = self._equal(base, Expression("product", (ratio, other)))
        arguments = " ".join(map(self.notation.argument, (ratio, base, other)))
        return self._rule(atom, value, f"exact (vast_multiple {arguments} _ {equal})")


def _as_root(atom: Expression) -> tuple[Expression, Fraction]:
    """The base and the exponent. |e| is the square root of e²."""
    if atom.kind == "abs":
        return power(atom.operands[0], 2), Fraction(1, 2)
    return atom.operands[0], atom.number
