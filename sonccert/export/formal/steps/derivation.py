"""Evident signs and identities, with the hypotheses that an assistant needs to see them too.

The checker says which facts each part matches, by its expansion; an assistant looks a part up only
by how it is written. So a part whose sign matters gets a hypothesis of its own, as does an atom.
"""

import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from sonccert.export.formal.notation import is_inverse, operands, pair
from sonccert.export.formal.script import By, by_identity, by_signs
from sonccert.export.formal.steps import atoms
from sonccert.export.formal.steps.elimination import Elimination
from sonccert.export.formal.steps.scope import Scope, comparisons
from sonccert.export.signs import allowed_by, opposite
from sonccert.kernel import expansion
from sonccert.kernel.explicit import Match, Reasons
from sonccert.kernel.expressions import ONE, ZERO, Expression, constant
from sonccert.kernel.faults import Fault
from sonccert.kernel.relations import ANY, NONZERO, Relation, Signs
from sonccert.kernel.signs import as_written

# Ways to ask less of an operand than is evident, the most modest first.
_WEAKENINGS: tuple[Callable[[Signs], Signs], ...] = (
    lambda signs: ANY,
    lambda signs: signs | {0},
    lambda signs: ANY if 0 in signs else NONZERO,
)


def reductions_only(scope: Scope, expressions: Iterable[Expression]) -> Reasons:
    """The kernel's word on which atoms are akin, for expressions that no rule has written."""
    found = expansion.atoms(map(scope.definitions.resolve, expressions))
    names = sorted({name for atom in found for name in atom.variables})
    expander = expansion.expander(names, found)
    for atom in found:
        expander.expand(atom)
    return Reasons({}, {}, (), expander.reductions)


class Derivation:
    """Proofs in a scope, from the checker's reasons for one rule.

    The atoms in `replaced`, by their text, have a hypothesis that gives their value.
    """

    def __init__(
        self, scope: Scope, reasons: Reasons, replaced: Mapping[str, Expression] | None = None
    ) -> None:
        self.scope, self.reasons, self._replaced = scope, reasons, replaced or {}
        self.notation, self._resolve = scope.notation, scope.definitions.resolve
        self._plain: dict[Expression, Signs] = {}
        self._evident: dict[Expression, Signs] = {}

    def reconsidering(self, *expressions: Expression) -> "Derivation":
        """One that finds their signs from their parts and the scope, and not from the checker."""
        dropped = set(map(self._resolve, expressions))
        signs = {e: own for e, own in self.reasons.signs.items() if e not in dropped}
        return Derivation(self.scope, replace(self.reasons, signs=signs), self._replaced)

    def define(self, *expressions: Expression) -> None:
        """Make hypotheses of what it takes for the expressions to be defined."""
        for condition in self.notation.conditions(expressions):
            self.show(condition)

    def show(self, relation: Relation) -> str:
        """The name of a hypothesis that states an evident relation."""
        return self.scope.name_of(relation) or self.scope.establish(relation, self._by(relation))

    def elimination(self, *expressions: Expression) -> Elimination:
        return Elimination(
            self.scope, self.show, self.reasons.reductions, expressions, self._replaced
        )

    def identity(self, goal: Relation, multiplier: Expression, total: Expression) -> By:
        """The goal, from multiplier·difference = total, with no more signs than it needs."""
        parts = goal.difference, total, multiplier
        evident = list(map(self._signs, parts))
        options = ([ANY, evident[0]], [evident[1] | goal.signs, evident[1]], evident[2:])
        for f, sums, factors in itertools.product(*options):
            if {s for s in f if any(m * s in sums for m in factors)} <= goal.signs:
                facts = list(itertools.chain(*map(self.support, parts, (f, sums, factors))))
                return self._tactic(goal, multiplier, total, facts)
        raise Fault("the signs in an identity do not give its goal")

    def multiple(self, goal: Relation, fact: Relation, ratio: Fraction = Fraction(1)) -> By:
        """A goal whose difference is a multiple of that of a hypothesis."""
        total = fact.difference
        if ratio != 1:
            total = Expression("product", (constant(ratio), total))
        return self._tactic(goal, ONE, total, [self.scope.hypothesis(fact)])

    def _tactic(
        self, goal: Relation, multiplier: Expression, total: Expression, facts: Iterable[str]
    ) -> By:
        rules = self.elimination(goal.difference, multiplier, total).names
        argument = self.notation.argument
        return by_identity(argument(multiplier), argument(total), facts, rules)

    def support(self, e: Expression, wanted: Signs) -> list[str]:
        """Hypotheses from which the assistant sees that e has one of the wanted signs."""
        if (found := self._at_hand(e, wanted)) is not None:
            return found
        if self._is_renamed(e):
            return [self._as_resolved(r) for r in comparisons(e, self._signs(e))]
        matches = list(map(allowed_by, self._matches(e)))
        for signs in matches:
            if signs & self._plain_signs(e) <= wanted:
                return list(map(self.show, comparisons(e, signs)))
        evident = list(map(self._signs, _parts(e)))
        possible = _combined(e, evident)
        names: list[str] = []
        for name, signs in self.scope.about(e):
            if not possible <= wanted and not possible <= signs:
                names.append(name)
                wanted |= ANY - signs
        for signs in matches:
            if not possible <= wanted and not possible <= signs:
                names += map(self.show, comparisons(e, signs))
                wanted |= ANY - signs
        if not possible <= wanted:
            raise Fault("a sign that the proof needs is not evident")
        weaker = ([weaken(signs) for signs in evident] for weaken in _WEAKENINGS)
        asked = next((signs for signs in weaker if _combined(e, signs) <= wanted), evident)
        if self.notation.is_atom(e):
            return names + [self._atom(r, asked) for r in comparisons(e, _combined(e, asked))]
        return names + [x for found in map(self.support, _parts(e), asked) for x in found]

    def _matches(self, e: Expression) -> Sequence[Match]:
        return self.reasons.matches.get(self._resolve(e), ())

    def _is_renamed(self, e: Expression) -> bool:
        """Whether the checker saw other operands: e is a defined name, or a sign in it folded."""
        resolved = self._resolve(e)
        if resolved is e:
            return False
        return resolved != Expression(
            e.kind, tuple(map(self._resolve, e.operands)), e.number, e.name
        )

    def _signs(self, e: Expression) -> Signs:
        """The checker's signs; for a part that it has not met, those that its operands allow."""
        if (signs := self._evident.get(e)) is None:
            signs = self.reasons.signs.get(self._resolve(e))
            if signs is None and self._is_renamed(e):
                signs = self._signs(self._resolve(e))
            if signs is None:
                signs = _combined(e, list(map(self._signs, _parts(e))))
                signs = signs.intersection(*(own for _, own in self.scope.about(e)))
            self._evident[e] = signs
        return signs

    def _plain_signs(self, e: Expression) -> Signs:
        """What the assistant sees with no hypothesis."""
        if (signs := self._plain.get(e)) is None:
            atom = self.notation.is_atom(e)
            signs = ANY if atom else _combined(e, list(map(self._plain_signs, _parts(e))))
            self._plain[e] = signs
        return signs

    def _at_hand(self, e: Expression, wanted: Signs) -> list[str] | None:
        if wanted == ANY or (plain := self._plain_signs(e)) <= wanted:
            return []
        return next(([name] for name, s in self.scope.about(e) if s & plain <= wanted), None)

    def _by(self, relation: Relation) -> By:
        e, wanted = relation.difference, relation.signs
        if self._at_hand(e, wanted) is None:
            for match in self._matches(e):
                if allowed_by(match) <= wanted:
                    return self.multiple(relation, *match)
            if relation.right == ZERO and relation.comparison in ("<=", "<"):
                for match in self._matches(relation.left):
                    if opposite(allowed_by(match)) <= wanted:
                        return self.multiple(relation, match.fact, -match.ratio)
        return by_signs(self.support(e, wanted))

    def _as_resolved(self, claim: Relation) -> str:
        if (name := self.scope.name_of(claim)) is not None:
            return name
        resolved = claim.rewritten(self._resolve)
        self.show(resolved)
        return self.scope.establish(claim, self.multiple(claim, resolved))

    def _atom(self, claim: Relation, signs: Sequence[Signs]) -> str:
        if (name := self.scope.name_of(claim)) is not None:
            return name
        known = list(map(comparisons, _parts(claim.left), signs))
        for relation in itertools.chain(*known):
            self.show(relation)
        return atoms.sign_of(self.scope, self.show, claim, known)


def _parts(e: Expression) -> Sequence[Expression]:
    return pair(e) if e.kind in ("min", "max") else operands(e)


def _combined(e: Expression, signs: list[Signs]) -> Signs:
    """The checker's `as_written`, for operands of any sign: an inverse has the sign of its own."""
    if is_inverse(e):
        return signs[0]
    if e.is_root:
        return frozenset(map(abs, signs[0]))
    return as_written(Expression("product") if e.kind == "quotient" else e, signs)
