"""A goal as a polynomial inequality, with what it takes to conclude the sequent from it."""

import itertools
import math
import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from sonccert.algebra.rings import Poly, Ring
from sonccert.kernel.expressions import Expression, add, multiply, negative
from sonccert.kernel.polynomial import Polynomial
from sonccert.kernel.rationals import to_fraction
from sonccert.kernel.relations import NONNEGATIVE, NONZERO, NULL, POSITIVE, Signs
from sonccert.kernel.rules import Identity, Proof
from sonccert.kernel.sequent import Sequent
from sonccert.prover.statements.writing import as_expression, flattened

# The images of the places 0, 1, ...
Places = tuple[int, ...]
# With more variables, the only symmetries sought are rotations.
_FEW_VARIABLES = 6


@dataclass(frozen=True)
class Fact:
    """A polynomial, and an equal expression whose `signs` are evident.

    The equation of a root has no expression: the checker applies it by itself.
    """

    polynomial: Poly
    expression: Expression | None
    signs: Signs

    @classmethod
    def oriented(cls, p: Poly, e: Expression, signs: Signs) -> "Fact":
        """With p negated if it is known not to be positive."""
        if -1 in signs and 1 not in signs:
            return cls(-p, negative(e), frozenset(-s for s in signs))
        return cls(p, e, signs)


@dataclass(frozen=True, eq=False)
class Goal:
    """f >= 0, or f > 0, given the facts. `names` are what the ring's variables stand for.

    With F the difference of the sequent's goal, Π multiplier · F = Π common · f + Σ zeros. Each
    multiplier is evidently positive, each common factor nonnegative, and each of `zeros` zero.
    """

    sequent: Sequent
    names: tuple[Expression, ...]
    f: Poly
    facts: tuple[Fact, ...]
    multiplier: tuple[Expression, ...] = ()
    common: tuple[Expression, ...] = ()
    zeros: tuple[Expression, ...] = ()
    # Whether its symmetries are to be used.
    symmetric: bool = True
    # What the engines have worked out, for their next turn.
    memo: dict[Any, Any] = field(default_factory=dict, init=False)

    @property
    def ring(self) -> Ring:
        return self.f.context()

    @property
    def is_strict(self) -> bool:
        return self.sequent.goal.signs == POSITIVE

    @cached_property
    def equations(self) -> list[Fact]:
        return [fact for fact in self.facts if fact.signs == NULL]

    @cached_property
    def signed(self) -> dict[int, Fact]:
        """The variables that are known to be nonnegative, each with its fact."""
        return {
            fact.polynomial.degrees().index(1): fact
            for fact in self.facts
            if fact.signs in (POSITIVE, NONNEGATIVE) and is_variable(fact.polynomial)
        }

    @cached_property
    def inequalities(self) -> list[Fact]:
        """The facts g >= 0 that do not follow from the signs of the variables."""
        return [
            fact
            for fact in self.facts
            if fact.signs in (POSITIVE, NONNEGATIVE)
            and (is_variable(fact.polynomial) or not self.is_evident(fact.polynomial))
        ]

    def is_evident(self, p: Poly) -> bool:
        """Whether each term of p is nonnegative."""
        free = [i for i in range(len(self.names)) if i not in self.signed]
        return all(c > 0 for c in p.coeffs()) and not any(
            e[i] % 2 for e in (p.monoms() if free else ()) for i in free
        )

    @cached_property
    def is_homogeneous(self) -> bool:
        facts = [fact.polynomial for fact in self.inequalities + self.equations]
        return all(p.is_form() for p in (self.f, *facts))

    @cached_property
    def group(self) -> list[Places]:
        """The permutations of the variables that keep f and the facts. The identity is first."""
        count = len(self.names)
        candidates: Iterable[Places] = itertools.permutations(range(count))
        if not self.symmetric:
            return [tuple(range(count))]
        if count > _FEW_VARIABLES:
            candidates = ((*range(i, count), *range(i)) for i in range(count))
        # One value tells most permutations apart, at a fraction of the cost of applying them.
        point = random.Random(0).sample(range(2, 1000 + count), count)
        value, facts = self.f(*point), self._fingerprint(point)
        return [
            places
            for places in candidates
            if self.f(*(image := [point[i] for i in places])) == value
            and self._fingerprint(image) == facts
            and self.f.permuted(places) == self.f
        ]

    @cached_property
    def _scaled_facts(self) -> list[tuple[Poly, Signs]]:
        return [(primitive(fact.polynomial), fact.signs) for fact in self.facts]

    def _fingerprint(self, point: Sequence[int]) -> set[tuple[Any, Signs]]:
        values = ((p(*point), signs) for p, signs in self._scaled_facts)
        return {
            (abs(value) if signs in (NULL, NONZERO) else value, signs) for value, signs in values
        }

    def expression(self, p: Poly) -> Expression:
        return as_expression(p, self.names)

    def polynomial(self, p: Poly) -> Polynomial:
        terms = {e: to_fraction(c) for e, c in p.terms()}
        return Polynomial(self.ring.names(), terms)

    def conclusion(
        self, terms: Sequence[Expression], multiplier: Sequence[Expression] = ()
    ) -> Proof:
        """The sequent's proof, if Π multiplier · f = Σ terms and the signs of those are evident."""
        if self.common:
            terms = [flattened([*self.common, add(terms)])]
        total = add([*terms, *(multiply([*multiplier, zero]) for zero in self.zeros)])
        return Proof((), Identity(total, flattened([*multiplier, *self.multiplier])))

    def tidied(self) -> "Goal":
        """The same goal with no fact twice, none that says nothing, and no idle variable."""
        facts: dict[str, Fact] = {}
        for fact in self.facts:
            if is_true_of_a_number(fact.polynomial, fact.signs) or self._follows_from_signs(fact):
                continue
            fact = self._normal(fact)
            key = f"{primitive(fact.polynomial)}"
            if (other := facts.get(key)) is None or fact.signs < other.signs:
                facts[key] = fact
            elif not other.signs <= fact.signs:
                # Neither implies the other, as with p = 0 and p != 0.
                facts[f"{key} in {sorted(fact.signs)}"] = fact
        goal = replace(self, facts=tuple(facts.values()))
        used = self.f.places()
        links = [g.polynomial.places() for g in goal.facts if not is_variable(g.polynomial)]
        # A contradiction can lie anywhere. Otherwise only what is linked to f can help.
        while (
            more := {i for link in links if link & used or self.f.is_constant() for i in link}
            - used
        ):
            used |= more
        return goal if len(used) == len(self.names) else goal._in_variables(sorted(used) or [0])

    def _follows_from_signs(self, fact: Fact) -> bool:
        p = fact.polynomial
        if 1 not in fact.signs or is_variable(p) or not p or not self.is_evident(p):
            return False
        positive = {i for i, sign in self.signed.items() if sign.signs == POSITIVE}
        return 0 in fact.signs or p.places() <= positive

    def _normal(self, fact: Fact) -> Fact:
        """A multiple of a variable as that variable."""
        p = fact.polynomial
        if is_variable(p) and fact.expression is not None:
            return Fact(primitive(p), self.expression(primitive(p)), fact.signs)
        return fact

    def _in_variables(self, used: Sequence[int]) -> "Goal":
        ring = Ring(len(used))
        images = [
            ring.gen(used.index(i)) if i in used else ring.constant(0)
            for i in range(len(self.names))
        ]
        facts = [fact for fact in self.facts if fact.polynomial.places() <= set(used)]
        return replace(self, facts=tuple(facts)).composed(images, [self.names[i] for i in used])

    def composed(self, images: Sequence[Poly], names: Sequence[Expression]) -> "Goal":
        """The goal in other variables, given each old one as a polynomial in them."""
        ring = images[0].context()
        facts = (replace(g, polynomial=g.polynomial.compose(*images, ctx=ring)) for g in self.facts)
        f = self.f.compose(*images, ctx=ring)
        return replace(self, names=tuple(names), f=f, facts=tuple(facts))


def is_true_of_a_number(p: Poly, signs: Signs) -> bool:
    """Whether p is a constant with one of the signs."""
    return p.is_constant() and (0 if not p else 1 if p.leading_coefficient() > 0 else -1) in signs


def content(p: Poly) -> Fraction:
    """The positive number by which p divides to have coprime whole coefficients."""
    coefficients = p.coeffs()
    top = math.gcd(*(int(c.p) for c in coefficients))
    return Fraction(top or 1, math.lcm(*(int(c.q) for c in coefficients)))


def primitive(p: Poly) -> Poly:
    size = content(p)
    return p if size == 1 else p * size.denominator / size.numerator


def is_variable(p: Poly) -> bool:
    """Whether p is a positive multiple of one variable."""
    return len(p) == 1 and p.total_degree() == 1 and p.leading_coefficient() > 0
