"""The formulas that the evidence stands for. They are derived from it, and never read from a file.

A sum of nonnegative circuits is nonnegative, so each cover gives a sufficient condition. If f >= 0
then so is the sum of the terms on any face of its Newton polytope, and one circuit is nonnegative
only within its circuit number (Iliman and de Wolff): so some faces give necessary conditions.
"""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from sonccert.algebra.linear import barycentric
from sonccert.evidence.conditions.evidence import Circuit, Conditions, Cover
from sonccert.evidence.conditions.monomials import (
    MAX_INDEX,
    Coefficient,
    Monomial,
    cancelled,
    circuit_number,
)
from sonccert.kernel.evaluation import holds
from sonccert.kernel.expansion import expander
from sonccert.kernel.expressions import (
    ONE,
    ZERO,
    Expression,
    absolute,
    add,
    divide,
    from_polynomial,
    maximum,
    negative,
)
from sonccert.kernel.faults import Fault, require
from sonccert.kernel.polynomial import Polynomial, dot, variable_order
from sonccert.kernel.rationals import to_fraction
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Status
from sonccert.kernel.signs import Evidence
from sonccert.kernel.spelling import spell_relation

# Relations of which one must hold; and a conjunction of such choices.
Choice = tuple[Relation, ...]
Clause = tuple[Choice, ...]
NEVER: Choice = ()


class Demand(NamedTuple):
    """What a term takes from f is within the sum of weight · Θ over these circuits.

    That is -c if its monomial is a square, and else |c|. With no circuits the sum is 0.
    The `proportional` demands of a cover are met together: their quotients add up to at most 1.
    """

    term: int
    circuits: tuple[tuple[Circuit, Fraction], ...] = ()
    proportional: bool = False


class Formulas:
    """For evidence with well-formed terms and true lemmas. `Fault` if a circuit or face is none."""

    def __init__(self, evidence: Conditions) -> None:
        self.evidence, self.family, self.terms = evidence, evidence.family, evidence.terms
        written = [term.coefficient for term in self.terms]
        known = Evidence(self.family.sequent.after(*evidence.lemmas), written)
        for e in written:
            known.signs(e)
        self.coefficients = [Coefficient.of(e, known.signs) for e in written]
        self.squares = [self.family.is_square(term.exponent) for term in self.terms]
        self._positive = {base for c in self.coefficients for base in c.positive.powers}
        self._weights: dict[Circuit, list[Fraction]] = {}
        self._numbers: dict[Circuit, Monomial] = {}

    def weights(self, circuit: Circuit) -> list[Fraction]:
        """The barycentric coordinates λ of the inner exponent."""
        if circuit not in self._weights:
            anchors = [self.terms[j].exponent for j in circuit.outer]
            weights = barycentric(anchors, self.terms[circuit.inner].exponent)
            if weights is None or len(weights) < 2 or min(weights) <= 0:
                raise Fault("an inner exponent does not lie inside the simplex of its circuit")
            require(all(self.squares[j] for j in circuit.outer), "an outer term takes both signs")
            self._weights[circuit] = weights
        return self._weights[circuit]

    def number(self, circuit: Circuit) -> Monomial:
        """Θ, wherever the outer coefficients are nonnegative."""
        if circuit not in self._numbers:
            outer = [self.coefficients[j].size for j in circuit.outer]
            self._numbers[circuit] = circuit_number(outer, self.weights(circuit))
        return self._numbers[circuit]

    def demands(self, cover: Cover) -> list[Demand]:
        """One for each term. Those on signs come first, since circuit numbers rest on them."""
        circuits: list[list[tuple[Circuit, Fraction]]] = [[] for _ in self.terms]
        for part in cover:
            circuits[part.circuit.inner].append((part.circuit, part.weight))
        scaled = {part.circuit.inner for part in cover if part.proportional}
        demands = (Demand(i, tuple(own), i in scaled) for i, own in enumerate(circuits))
        return sorted(demands, key=lambda demand: bool(demand.circuits))

    @cached_property
    def face_demands(self) -> list[Demand]:
        alive, demands = dict(enumerate(term.exponent for term in self.terms)), []
        for direction, term in self.evidence.faces:
            heights = {i: dot(direction, exponent) for i, exponent in alive.items()}
            top = max(heights.values(), default=0)
            require(heights.get(term) == top, "a term does not lie on its face")
            if outer := tuple(i for i in alive if heights[i] == top and i != term):
                self.weights(circuit := Circuit(term, outer))
                demands += [*map(Demand, outer), Demand(term, ((circuit, Fraction(1)),))]
            else:
                demands.append(Demand(term))
                if not self.squares[term]:
                    del alive[term]
        return sorted(dict.fromkeys(demands), key=lambda demand: bool(demand.circuits))

    def clause(self, demands: Sequence[Demand]) -> Clause:
        """In its simplest form."""
        joint = [demand for demand in demands if demand.proportional]
        strict = {j for demand in joint for circuit, _ in demand.circuits for j in circuit.outer}
        options = [self._options(d, d.term in strict) for d in demands if not d.proportional]
        if joint:
            quotients = (self.quotient(d.term, *self._sides(d, 1)) for d in joint)
            options.append([Relation(add(quotients), "<=", ONE)])
        choices: dict[Choice, None] = {}
        for relations in options:
            if not any(holds(r, {}) for r in relations if not r.difference.variables):
                choices[tuple(r for r in relations if r.difference.variables)] = None
        for r, *others in [choice for choice in choices if choice]:
            if r.comparison in ("<", ">") and not others:
                weak = Relation(r.left, "<=" if r.comparison == "<" else ">=", r.right)
                choices.pop((weak,), None)
        return (NEVER,) if NEVER in choices else tuple(choices)

    @cached_property
    def sufficient(self) -> list[Clause]:
        """f >= 0 where any one of them holds. Those of the mixtures come last."""
        own = [self.clause(self.demands(cover)) for cover in self.evidence.covers]
        return own + [clause for rest in self.mixtures for clause in rest.sufficient]

    @cached_property
    def mixtures(self) -> list["Formulas"]:
        return [Formulas(mixture.rest) for mixture in self.evidence.mixtures]

    @cached_property
    def necessary(self) -> Clause:
        return self.clause(self.face_demands)

    @property
    def is_necessary(self) -> bool:
        """Whether the sufficient condition is shown to be necessary."""
        needed = set(self.necessary)
        return NEVER in needed or any(needed.issuperset(clause) for clause in self.sufficient)

    @cached_property
    def is_vacuous(self) -> bool:
        """Whether it is shown that no parameters meet the hypotheses with f defined."""
        sequent = self.family.sequent.after(*self.evidence.lemmas)
        known = Evidence(sequent, [fact.difference for fact in sequent.facts])
        with suppress(Fault):
            return any(not known.signs(fact.difference) & fact.signs for fact in sequent.facts)
        return False

    @property
    def status(self) -> Status:
        if NEVER in self.necessary:
            return "disproved"
        return "proved" if any(NEVER not in clause for clause in self.sufficient) else "undecided"

    def taken(self, term: int, size: Monomial | None = None, n: int = 1) -> Expression:
        """What the term takes, to the power n; with `size` for the factors of known sign."""
        c = self.coefficients[term]
        size = c.positive * c.weak if size is None else size
        if not c.unknown.powers:
            return size.expression
        unknown = c.unknown.expression
        if n % 2 and not self.squares[term]:
            unknown = absolute(unknown)
        product = (size * Monomial(Fraction(1), {unknown: Fraction(n)})).expression
        return negative(product) if n % 2 and self.squares[term] and c.sign > 0 else product

    def quotient(self, term: int, taken: Expression, total: Expression) -> Expression:
        """The t of a proportional term, which is never negative."""
        c = self.coefficients[term]
        if self.squares[term] and c.unknown.powers:
            taken = maximum([taken, ZERO])
        return taken if total == ONE else divide(taken, total)

    def _options(self, demand: Demand, strict: bool) -> list[Relation]:
        """Relations, one of which holds exactly when the demand is met; or the term is positive."""
        c, is_square = self.coefficients[demand.term], self.squares[demand.term]
        if strict:
            return [Relation(c.rest, ">" if c.sign > 0 else "<")]
        if is_square and c.is_nonnegative:
            return [Relation(ZERO, ">=")]
        if not demand.circuits:
            return [Relation(c.rest, "=" if not is_square else ">=" if c.sign > 0 else "<=")]
        # One whole circuit number needs no root: both sides are raised to a power.
        (circuit, weight), *others = demand.circuits
        n = index if (index := self.number(circuit).index) <= MAX_INDEX else 1
        n = n if weight == 1 and not others else 1
        left, right = self._sides(demand, n)
        options = [_shortened(Relation(left, "<=", right))]
        if left.kind == "negative" and right.kind == "constant":
            options = [Relation(negative(left), ">=", negative(right))]
        if n % 2 == 0 and is_square and c.unknown.powers:
            options.insert(0, Relation(c.unknown.expression, ">=" if c.sign > 0 else "<="))
        return options

    def _sides(self, demand: Demand, n: int) -> tuple[Expression, Expression]:
        c = self.coefficients[demand.term]
        numbers = [self.number(k) * Monomial(weight, {}) for k, weight in demand.circuits]
        sides = [m**n for m in (c.positive * c.weak, *numbers)]
        left, *right = cancelled(sides, self._positive)
        return self.taken(demand.term, left, n), add(m.expression for m in right)


def _shortened(r: Relation) -> Relation:
    """Multiplied out, if much of it then cancels."""
    names = tuple(sorted(r.difference.variables, key=variable_order))
    work = 0

    def spend(operations: int, bits: int) -> None:
        """No clock may stop this, as it may a `Budget`: the text must always be the same."""
        nonlocal work
        if (work := work + operations + bits // 64) > 2_000:
            raise OverflowError

    if names and r.difference.is_rational:
        with suppress(OverflowError):
            ring = expander(names, (), spend)
            top, bottom = ring.fraction(r.difference)
            terms = {tuple(map(int, e)): to_fraction(c) for e, c in top.terms()}
            other = Relation(from_polynomial(Polynomial(names, terms)), ">=")
            if bottom == 1 and 3 * len(spell_relation(other)) < 2 * len(spell_relation(r)):
                return other
    return r
