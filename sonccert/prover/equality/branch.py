"""One branch of a system of equations: a Gröbner basis in the making, and the proof so far."""

from copy import copy
from typing import NamedTuple

from sonccert.algebra.rings import Poly
from sonccert.kernel.expressions import ZERO, Expression, add, multiply, negative, subtract
from sonccert.kernel.formulas import Compound, Formula, conjuncts
from sonccert.kernel.polynomial import Exponent
from sonccert.kernel.relations import NULL, Relation, Signs
from sonccert.kernel.rules import Ending, Identity, Lemma, Proof, Step
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.signs import Evidence
from sonccert.kernel.workspace import Workspace
from sonccert.prover.equality.generators import Generators


class Vanishing(NamedTuple):
    """A polynomial, and an expression with the same expansion that is evidently 0."""

    polynomial: Poly
    expression: Expression


class Branch:
    """Equations wait until they go into the `basis`. `steps` are those since the last fork.

    `inequalities` has each other fact, reduced by the basis, and `choices` each known "or".
    """

    def __init__(self, sequent: Sequent, generators: Generators) -> None:
        self.sequent, self.generators, self.workspace = sequent, generators, Workspace()
        self.steps: list[Step] = []
        self.basis: list[Vanishing] = []
        self.waiting = [Vanishing(p, ZERO) for p in generators.definitions]
        self.inequalities: list[Relation] = []
        self.choices: list[Compound] = []
        # The inequalities that a choice supposed, as they were written.
        self.supposed: list[Relation] = []
        # What `real_roots` has looked at: pairs of roots by their places, and equations.
        self.examined: set[tuple[int, int] | Poly] = set()
        self.note(Compound("and", (*sequent.facts, *sequent.formulas)))

    def fork(self, supposed: Formula) -> "Branch":
        other = copy(self)
        other.steps = []
        for name in ("basis", "waiting", "inequalities", "choices", "supposed", "examined"):
            setattr(other, name, copy(getattr(self, name)))
        other.sequent = self.sequent.knowing(supposed)
        other.note(supposed)
        return other

    def note(self, formula: Formula) -> None:
        """Take up what the sequent has come to know."""
        for part in conjuncts(formula):
            if isinstance(part, Compound):
                if part.connective == "or":
                    self.choices.append(part)
            elif part.signs == NULL:
                self.waiting.append(Vanishing(self.polynomial(part), part.difference))
            else:
                self.inequalities.append(part)

    def polynomial(self, relation: Relation) -> Poly:
        return self.generators.polynomial(relation.difference)

    def signs(self, e: Expression) -> Signs:
        return Evidence(self.sequent, [e], self.workspace).signs(e)

    def prove(self, claim: Formula, proof: Proof) -> None:
        self.steps.append(lemma := Lemma(claim, proof))
        self.sequent = self.sequent.after(lemma)

    def prove_by(self, claim: Relation, total: Expression) -> None:
        self.prove(claim, Proof((), Identity(total)))

    def ended(self, ending: Ending) -> Proof:
        return Proof(tuple(self.steps), ending)

    def remainder(self, p: Poly) -> Poly:
        return self._divided(p)[0]

    def reduced(self, p: Poly, e: Expression) -> Vanishing:
        """The remainder of p by the basis, as p's expression e less multiples of the basis."""
        remainder, quotients = self._divided(p)
        multiples = [
            negative(multiply([self.generators.expression(q), self.basis[place].expression]))
            for place, q in quotients.items()
        ]
        return Vanishing(remainder, add([e, *multiples]))

    def _divided(self, p: Poly) -> tuple[Poly, dict[int, Poly]]:
        quotients: dict[int, Poly] = {}
        changed = True
        while changed and p:
            changed = False
            for place, (divisor, _) in enumerate(self.basis):
                if p and divides(divisor.monomial(0), p.degrees()):
                    quotient, p = divmod(p, divisor)
                    if quotient:
                        quotients[place] = quotient + quotients.get(place, 0)
                        changed = True
        return p, quotients

    def insert(self, new: Vanishing) -> None:
        """Put a reduced equation into the basis. Those that it can reduce wait again."""
        lead, kept = new.polynomial.monomial(0), []
        for old in self.basis:
            if any(divides(lead, exponent) for exponent in old.polynomial.monoms()):
                self.waiting.append(old)
                continue
            kept.append(old)
            if any(j and k for j, k in zip(lead, old.polynomial.monomial(0), strict=True)):
                self.waiting.append(self._s_polynomial(old, new))
        self.basis = [*kept, new]

    def _s_polynomial(self, first: Vanishing, second: Vanishing) -> Vanishing:
        common = tuple(map(max, first.polynomial.monomial(0), second.polynomial.monomial(0)))

        def raised(equation: Vanishing) -> Vanishing:
            p = equation.polynomial
            exponent = [j - k for j, k in zip(common, p.monomial(0), strict=True)]
            factor = self.generators.ring.term(1 / p.leading_coefficient(), exponent)
            written = multiply([self.generators.expression(factor), equation.expression])
            return Vanishing(factor * p, written)

        left, right = raised(first), raised(second)
        difference = subtract(left.expression, right.expression)
        return Vanishing(left.polynomial - right.polynomial, difference)


def divides(low: Exponent, high: Exponent) -> bool:
    return all(j <= k for j, k in zip(low, high, strict=True))
