"""Evident signs and identities, with the hypotheses that Rocq needs to see them too.

The checker looks each part up among the facts by its expansion; Rocq only by how it is written. So
a part whose sign matters gets a hypothesis of its own, and so does an atom.
"""

import itertools
from collections.abc import Callable, Hashable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from sonccert.export.rocq.statements import atoms
from sonccert.export.rocq.statements.elimination import Elimination
from sonccert.export.rocq.statements.notation import difference, is_inverse, minus, operands
from sonccert.export.rocq.statements.scope import Scope, comparisons, left_signs, listed, opposite
from sonccert.kernel.expressions import ONE, Expression, constant
from sonccert.kernel.faults import Fault
from sonccert.kernel.relations import ANY, NONZERO, Relation, Signs
from sonccert.kernel.signs import Evidence, as_written

_Values = Mapping[str, Expression]
_NONE: _Values = {}
# Ways to ask less of an operand than is evident, the most modest first.
_WEAKENINGS: tuple[Callable[[Signs], Signs], ...] = (
    lambda signs: ANY,
    lambda signs: signs | {0},
    lambda signs: ANY if 0 in signs else NONZERO,
)


class Derivation:
    """Proofs about the given expressions and their parts, from the facts of a scope."""

    def __init__(self, scope: Scope, *expressions: Expression) -> None:
        self.scope, self.notation = scope, scope.notation
        self._sequent, self._expressions = scope.sequent, expressions
        self._plain: dict[Expression, Signs] = {}

    @cached_property
    def evidence(self) -> Evidence:
        return Evidence(self._sequent, self._expressions, self.scope.file.workspace)

    def define(self) -> None:
        """Make hypotheses of what it takes for the expressions to be defined."""
        for condition in self.notation.conditions(self._expressions):
            self.show(condition)

    def show(self, relation: Relation) -> str:
        """The name of a hypothesis that states an evident relation."""
        return self.scope.name_of(relation) or self.scope.establish(relation, self._by(relation))

    def elimination(self, *expressions: Expression, replaced: _Values = _NONE) -> Elimination:
        return Elimination(self.scope, self.show, self._identify, expressions, replaced)

    def identity(
        self, goal: Relation, multiplier: Expression, total: Expression, replaced: _Values = _NONE
    ) -> str:
        """The tactic that proves the goal from multiplier·difference = total."""
        parts = difference(goal), total, multiplier
        evident = list(map(self.evidence.signs, parts))
        options = ([ANY, evident[0]], [evident[1] | goal.signs, evident[1]], evident[2:])
        for f, sums, factors in itertools.product(*options):
            if {s for s in f if any(m * s in sums for m in factors)} <= goal.signs:
                facts = list(itertools.chain(*map(self.support, parts, (f, sums, factors))))
                return self._tactic(goal, multiplier, total, facts, replaced)
        raise Fault("the signs in an identity do not give its goal")

    def multiple(self, goal: Relation, fact: Relation, ratio: Fraction = Fraction(1)) -> str:
        """The tactic that proves a goal whose difference is a multiple of that of a hypothesis."""
        total = difference(fact)
        if ratio != 1:
            total = Expression("product", (constant(ratio), total))
        return self._tactic(goal, ONE, total, [self.scope.hypothesis(fact)], _NONE)

    def _tactic(
        self,
        goal: Relation,
        multiplier: Expression,
        total: Expression,
        facts: Sequence[str],
        replaced: _Values,
    ) -> str:
        rules = self.elimination(difference(goal), multiplier, total, replaced=replaced).text
        sides = " ".join(map(self.notation.argument, (multiplier, total)))
        return f"by_identity {sides} {listed(facts)} {rules}"

    def support(self, e: Expression, wanted: Signs) -> list[str]:
        """Hypotheses from which Rocq sees that e has one of the wanted signs."""
        if (found := self._at_hand(e, wanted)) is not None:
            return found
        matches = [_scaled(fact, ratio) for fact, ratio in self.evidence.matches(e)]
        for signs in matches:
            if signs & self._plain_signs(e) <= wanted:
                return list(map(self.show, comparisons(e, signs)))
        evident = list(map(self.evidence.signs, self._parts(e)))
        possible = _combined(e, evident)
        names: list[str] = []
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
        return names + [x for found in map(self.support, operands(e), asked) for x in found]

    def _identify(self, e: Expression) -> tuple[Hashable, Fraction]:
        return self.evidence.expander.identify(self.evidence.resolve(e))

    def _parts(self, e: Expression) -> Sequence[Expression]:
        values = self._sequent.definitions.values
        return [values[e.name]] if e.name in values and e.kind == "variable" else operands(e)

    def _plain_signs(self, e: Expression) -> Signs:
        """What Rocq sees with no hypothesis."""
        if (signs := self._plain.get(e)) is None:
            atom = self.notation.is_atom(e)
            signs = ANY if atom else _combined(e, list(map(self._plain_signs, operands(e))))
            self._plain[e] = signs
        return signs

    def _at_hand(self, e: Expression, wanted: Signs) -> list[str] | None:
        if wanted == ANY or (plain := self._plain_signs(e)) <= wanted:
            return []
        return next(([name] for name, s in self.scope.about(e) if s & plain <= wanted), None)

    def _by(self, relation: Relation) -> str:
        e, wanted = minus(relation.left, relation.right), left_signs(relation)
        if self._at_hand(e, wanted) is None:
            for fact, ratio in self.evidence.matches(difference(relation)):
                if _scaled(fact, ratio) <= relation.signs:
                    return self.multiple(relation, fact, ratio)
        return f"by_signs {listed(self.support(e, wanted))}"

    def _atom(self, claim: Relation, signs: Sequence[Signs]) -> str:
        if (name := self.scope.name_of(claim)) is not None:
            return name
        parts = self._parts(claim.left)
        if claim.left.kind == "variable":
            facts = listed(self.support(parts[0], signs[0]))
            equation = self.scope.hypothesis(Relation(claim.left, "=", parts[0]))
            side = "(-1)" if claim.comparison in ("<=", "<") else "1"
            tactic = f"by_identity {side} {self.notation.argument(parts[0])} {facts} {equation}"
            return self.scope.establish(claim, tactic)
        for relation in itertools.chain(*map(comparisons, parts, signs)):
            self.show(relation)
        return atoms.sign_of(self.scope, claim, signs)


def _scaled(fact: Relation, ratio: Fraction) -> Signs:
    return fact.signs if ratio > 0 else opposite(fact.signs)


def _combined(e: Expression, signs: list[Signs]) -> Signs:
    """The checker's `as_written`, but total as in Rocq: what is not defined is 0."""
    if is_inverse(e) or (e.kind == "variable" and signs):
        return signs[0]
    if e.is_root:
        return frozenset(max(s, 0) for s in signs[0])
    return as_written(Expression("product") if e.kind == "quotient" else e, signs)
