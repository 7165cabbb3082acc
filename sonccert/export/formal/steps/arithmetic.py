"""Proofs of true relations between expressions in constants.

An atom whose value is a sum of roots of integers is shown to have that value, over one coprime
base, where equal numbers are written alike. Other atoms are enclosed between fractions.
"""

from collections.abc import Sequence
from fractions import Fraction

from sonccert.export.formal.notation import is_inverse, operands
from sonccert.export.formal.script import call
from sonccert.export.formal.steps import atoms
from sonccert.export.formal.steps.derivation import Derivation, reductions_only
from sonccert.export.formal.steps.estimates import annihilator, evident_form
from sonccert.export.formal.steps.scope import COMPARED, Scope, comparisons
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
    subtract,
)
from sonccert.kernel.radicals import Number, Radical
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Unfolding

# The numbers have passed the checker; this is room for the further ones in their proof.
WORK = 10**9


class Arithmetic:
    """Proofs in a scope. The coprime base is made for the roots in the given numbers."""

    def __init__(self, scope: Scope, numbers: Sequence[Number]) -> None:
        self.scope, self.notation = scope, scope.notation
        self.at = Evaluator({}, WORK)
        self._forms = radicals.common_forms(r for x in numbers for _, r in radicals.parts(x))
        self._settled: set[str] = set()
        self._replaced: dict[str, Expression] = {}

    def written(self, x: Number) -> Expression:
        terms, forms = radicals.parts(x), self._forms
        if any(root not in forms for _, root in terms):
            forms = radicals.common_forms([*forms, *(root for _, root in terms)])
        return from_number(
            radicals.add(Radical(((c * forms[r][0], forms[r][1]),)) for c, r in terms)
        )

    def show(self, relation: Relation) -> str:
        if (name := self.scope.name_of(relation)) is not None:
            return name
        f = relation.difference
        self._settle_all(f)
        multiplier, value = ONE, self.at.value(f)
        if isinstance(value, Fraction):
            total = constant(value)
        elif self.at.sign(f):
            total = self._estimated(f if value is None else self.written(value))
        else:
            total, rules = ZERO, self._derivation(f).elimination(f).rules
            multiplier = annihilator(self.notation, f, rules)
            self._sign(multiplier)
        return self._by_identity(relation, multiplier, total)

    def _derivation(self, *expressions: Expression) -> Derivation:
        reasons = reductions_only(self.scope, [*expressions, *self._replaced.values()])
        return Derivation(self.scope, reasons, self._replaced)

    def _by_identity(self, relation: Relation, multiplier: Expression, total: Expression) -> str:
        derivation = self._derivation(relation.difference, multiplier, total)
        return self.scope.establish(relation, derivation.identity(relation, multiplier, total))

    def _sign(self, e: Expression) -> str:
        return self.show(*comparisons(e, frozenset({self.at.sign(e) or 0})))

    def _settle_all(self, e: Expression) -> None:
        for atom in self.notation.atoms([e]):
            if (text := self.notation.text(atom)) not in self._settled:
                self._settled.add(text)
                if (value := self._settle(atom)) is not None:
                    self._replaced[text] = value

    def _settle(self, atom: Expression) -> Expression | None:
        """Show that it is defined; and that it has a value, if there is a simpler one."""
        if atom.kind != "power":
            choices = (Unfolding(atom, i) for i in range(len(Unfolding(atom, 0).values)))
            step = next(step for step in choices if all(map(self.at.holds, atoms.needs(step))))
            for need in atoms.needs(step):
                self.show(need)
            value = atoms.unfolded(self.scope, step)
            self._settle_all(value)
            return value
        self._sign(*operands(atom))
        if (exact := self.at.value(atom)) is None:
            return None
        if self.notation.text(value := self.written(exact)) == self.notation.text(atom):
            return None
        self._compare(atom, Relation(atom, "=", value))
        return value

    def _compare(self, atom: Expression, relation: Relation) -> None:
        """Show that an inverse or a root is equal to a number, or on one side of it."""
        if self.scope.name_of(relation):
            return
        (inside,), ends = operands(atom), (relation.left, relation.right)
        self._settle_all(relation.difference)
        if is_inverse(atom):
            total = subtract(*(ONE if x == atom else multiply([inside, x]) for x in ends))
            self._by_identity(relation, inside, self._signed(total))
        elif not self.at.sign(atom):
            self._derivation(atom).show(relation)
        else:
            p, q = atom.number.as_integer_ratio()
            powers = relation.rewritten(lambda x: power(x, q))
            total = subtract(*(power(inside, p) if x == atom else power(x, q) for x in ends))
            known = self._by_identity(powers, ONE, self._signed(total))
            signs = [self._nonnegative(x) for x in ends]
            compared, degree = COMPARED[relation.comparison], self.notation.exponent(q)
            self.scope.cite(relation, call("by_powers", compared, degree, *signs, known, "rfl"))

    def _nonnegative(self, e: Expression) -> str:
        if e.kind == "sum":
            self._sign(e)
        return self._derivation(e).show(Relation(e, ">="))

    def _signed(self, total: Expression) -> Expression:
        """The total of an identity, with its sign made evident."""
        if isinstance(value := self.at.value(total), Fraction):
            return constant(value)
        self._sign(total)
        return total

    def _estimated(self, e: Expression) -> Expression:
        """An expression that is equal to e, which is not 0, and whose sign is evident."""
        self._settle_all(e)
        total, bounds = evident_form(self.notation, e, self._replaced, self.at)
        for atom, bound in bounds:
            self._compare(atom, bound)
        return total
