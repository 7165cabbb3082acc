"""A counterexample in Rocq: each hypothesis, and the negation of a goal, at one point.

An atom whose value is a sum of roots of integers is shown to have that value, over one coprime
base, where equal numbers are written alike. Other atoms are enclosed between fractions.
"""

import itertools
from collections.abc import Mapping, Sequence
from fractions import Fraction

from sonccert.export.rocq.statements import atoms
from sonccert.export.rocq.statements.derivation import Derivation
from sonccert.export.rocq.statements.estimates import annihilator, evident_form
from sonccert.export.rocq.statements.notation import (
    Notation,
    difference,
    is_inverse,
    minus,
    operands,
)
from sonccert.export.rocq.statements.scope import File, Scope, comparisons
from sonccert.export.rocq.terms import exponent
from sonccert.kernel import radicals
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import (
    ONE,
    ZERO,
    Expression,
    constant,
    from_number,
    multiply,
    power,
    subexpressions,
    variable,
)
from sonccert.kernel.radicals import Number, Radical
from sonccert.kernel.relations import FALSE, Relation
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.statement import Statement

# The point has passed the checker; this is room for the further numbers in its proof.
_WORK = 10**9


def refute_statement(file: File, statement: Statement, point: Sequence[Number]) -> None:
    values = dict(zip(statement.variables, point, strict=True))
    sides = [side for r in statement.given + statement.goals for side in (r.left, r.right)]
    at = Evaluator(values, _WORK)
    numbers = [*point, *map(at.value, subexpressions(*sides))]
    scope = Scope(file, Sequent((), (), FALSE))
    arithmetic = _Arithmetic(scope, [x for x in numbers if x is not None])
    coordinates = {name: arithmetic.written(x) for name, x in values.items()}
    facts = [r.rewritten(lambda e: _at(e, coordinates)) for r in statement.facts]
    link = next(i for i, goal in enumerate(statement.goals) if not at.holds(goal))
    goal = statement.goals[link].rewritten(lambda e: _at(e, coordinates))
    claim = file.identifiers.fresh("Claim")
    scope.say(f"intro {claim}")
    arguments = [*map(scope.notation.argument, coordinates.values()), *map(arithmetic.show, facts)]
    proof = " ".join([claim, *arguments])
    for part in ["proj2"] * link + ["proj1"] * (link < len(statement.goals) - 1):
        proof = f"{part} ({proof})"
    fails = arithmetic.show(goal.negated)
    pattern = Relation(variable("x"), goal.comparison, variable("y"))
    absurd = " -> ".join([*map(Notation(str).relation, (pattern.negated, pattern)), "False"])
    lemma = file.lemma("not_both", _sides(pattern), absurd, "intros. lra")
    scope.say(f"exact ({lemma} _ _ {fails} ({proof}))")


def _at(e: Expression, coordinates: Mapping[str, Expression]) -> Expression:
    """With nothing folded, as Rocq substitutes."""
    if e.kind == "variable":
        return coordinates[e.name]
    return Expression(e.kind, tuple(_at(x, coordinates) for x in e.operands), e.number)


class _Arithmetic:
    """Proofs of true relations between expressions in constants."""

    def __init__(self, scope: Scope, numbers: Sequence[Number]) -> None:
        self.scope, self.notation = scope, scope.notation
        self.at = Evaluator({}, _WORK)
        self._roots = {root for x in numbers for _, root in radicals.parts(x)}
        self._settled: set[str] = set()
        self._replaced: dict[str, Expression] = {}

    def written(self, x: Number) -> Expression:
        terms = radicals.parts(x)
        if not any(root for _, root in terms):
            return from_number(x)
        forms = radicals.common_forms(self._roots.union(root for _, root in terms))
        return from_number(
            radicals.add(Radical(((c * forms[r][0], forms[r][1]),)) for c, r in terms)
        )

    def show(self, relation: Relation) -> str:
        if (name := self.scope.name_of(relation)) is not None:
            return name
        f = difference(relation)
        for atom in self.notation.atoms([f]):
            self._settle(atom)
        multiplier, value = ONE, self.at.value(f)
        if isinstance(value, Fraction):
            total = constant(value)
        elif self.at.sign(f):
            total = self._estimated(f if value is None else self.written(value))
        else:
            derivation = Derivation(self.scope, f)
            total = ZERO
            if not derivation.evidence.expander.is_zero(f):
                rules = derivation.elimination(f, replaced=self._replaced).rules
                multiplier = annihilator(self.notation, f, rules)
                self._sign(multiplier)
        return self._by_identity(relation, multiplier, total)

    def _by_identity(self, relation: Relation, multiplier: Expression, total: Expression) -> str:
        derivation = Derivation(self.scope, difference(relation), multiplier, total)
        tactic = derivation.identity(relation, multiplier, total, self._replaced)
        name = self.scope.establish(relation, tactic)
        self.scope.enter(self.scope.sequent.knowing(relation))
        return name

    def _sign(self, e: Expression) -> str:
        return self.show(*comparisons(e, frozenset({self.at.sign(e) or 0})))

    def _settle(self, atom: Expression) -> None:
        """Show that it is defined, and replace it by its value if that is simpler."""
        if (text := self.notation.text(atom)) in self._settled:
            return
        self._settled.add(text)
        if atom.kind == "power":
            self._sign(*operands(atom))
            if (exact := self.at.value(atom)) is None:
                return
            if self.notation.text(value := self.written(exact)) == text:
                return
            self._compare(atom, Relation(atom, "=", value))
        else:
            options = (atoms.choices(atom, i)[1] for i in itertools.count())
            choice, needs = next(x for x in enumerate(options) if all(map(self.at.holds, x[1])))
            for need in needs:
                self.show(need)
            value = atoms.unfolded(self.scope, atom, choice)
        self._replaced[text] = value

    def _compare(self, atom: Expression, relation: Relation) -> None:
        """Show that an inverse or a root is equal to a number, or on one side of it."""
        if self.scope.name_of(relation):
            return
        (inside,) = operands(atom)
        for part in self.notation.atoms([difference(relation)]):
            self._settle(part)
        if is_inverse(atom):
            total = minus(*(ONE if x == atom else multiply([inside, x]) for x in _sides(relation)))
            self._by_identity(relation, inside, self._signed(total))
        elif not self.at.sign(atom):
            Derivation(self.scope, atom).show(relation)
        else:
            p, q = atom.number.as_integer_ratio()
            powers = relation.rewritten(lambda x: power(x, q))
            total = minus(
                *(power(inside, p) if x == atom else power(x, q) for x in _sides(relation))
            )
            known = self._by_identity(powers, ONE, self._signed(total))
            signs = [Derivation(self.scope, x).show(Relation(x, ">=")) for x in _sides(relation)]
            if relation.comparison == "=":
                proof = f"equal_power {exponent(q - 1)} {' '.join(signs)}"
            else:
                proof = f"greater_power {exponent(q)} {signs[0]}"
            self.scope.establish(relation, f"exact ({proof} {known})")

    def _signed(self, total: Expression) -> Expression:
        """The total of an identity, with its sign made evident."""
        if isinstance(value := self.at.value(total), Fraction):
            return constant(value)
        self._sign(total)
        return total

    def _estimated(self, e: Expression) -> Expression:
        """An expression that is equal to e, which is not 0, and whose sign is evident."""
        for atom in self.notation.atoms([e]):
            self._settle(atom)
        total, bounds = evident_form(self.notation, e, self._replaced, self.at)
        for atom, bound in bounds:
            self._compare(atom, bound)
            self.scope.enter(self.scope.sequent.knowing(bound))
        return total


def _sides(relation: Relation) -> tuple[Expression, Expression]:
    return relation.left, relation.right
