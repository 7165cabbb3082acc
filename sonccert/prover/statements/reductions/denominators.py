"""From a sequent to a polynomial goal: roots become variables, and denominators are cleared."""

import math
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction

from sonccert.algebra.rings import Poly, Ring
from sonccert.deadline import Deadline
from sonccert.kernel.expansion import atoms, expander
from sonccert.kernel.expressions import Expression, multiply, power, rewriter, subtract, variable
from sonccert.kernel.relations import ANY, NONZERO, NULL, Relation, Signs
from sonccert.kernel.rules import Definition, Identity, Lemma, Proof, Step
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.signs import Evidence
from sonccert.kernel.statement import conditions
from sonccert.prover.statements.goal import Fact, Goal
from sonccert.prover.statements.sampling import Samples
from sonccert.prover.statements.search import Way
from sonccert.prover.statements.signs import small_workspace
from sonccert.prover.statements.symmetry import orbits
from sonccert.prover.statements.writing import (
    as_expression,
    factored,
    flattened,
    fresh_names,
    modulo_surds,
)

# With more, no engine here could use the polynomial.
_MAX_VARIABLES = 30
_UNPROVED = Proof((), Identity(variable("")))


def polynomial_goal(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """The premises are the signs of the goal's denominators, and then the polynomial goal."""
    resolve = sequent.definitions.resolve
    sides = [resolve(r.difference) for r in (sequent.goal, *sequent.facts)]
    found = atoms(sides)
    used = frozenset[str]().union(*(side.variables for side in sides))
    if not all(e.is_root for e in found) or len(used) + len(found) > _MAX_VARIABLES:
        return
    clearing = _Clearing(sequent, sides, [x for x in sequent.variables if x in used])
    for condition in conditions(sides):
        if condition.signs == NONZERO:
            clearing.learn_factors(condition.left)
    before = clearing.sequent
    claims = clearing.guess_signs(sides[0], deadline)
    multiplier, f = clearing.cleared(sides[0])
    goal = Goal(clearing.sequent, clearing.names, f, clearing.facts(), tuple(multiplier)).tidied()
    lemmas = _one_for_each_orbit(before, [claim.left for claim in claims])

    def assemble(*proofs: Proof) -> Proof:
        proved = (replace(lemma, proof=p) for lemma, p in zip(lemmas, proofs, strict=False))
        return proofs[-1].preceded(*clearing.steps, *proved)

    premises = [before.after(*lemmas[:i]).showing(lemma.claim) for i, lemma in enumerate(lemmas)]
    yield Way(assemble, (*premises, goal), 15 * len(clearing.steps))


class _Clearing:
    """`sequent` is the given one after `steps`."""

    def __init__(self, sequent: Sequent, sides: list[Expression], variables: list[str]) -> None:
        self.sequent = sequent
        self.steps: list[Step] = []
        self.workspace = small_workspace()
        self.roots = self._name_roots(sides)
        self.names = (*map(variable, variables), *self.roots)
        self.everything = [*sides, *self.names]
        self._evidence: tuple[Sequent, Evidence] | None = None
        # Within the ring, each name is known by its place.
        places = {name: variable(str(i)) for i, name in enumerate(self.names)}
        powers = {
            e: power(places[name], e.number * index)
            for name, (index, members) in self.roots.items()
            for e in members
        }
        self.rewrite = rewriter(places | powers)
        keys = [str(i) for i in range(len(self.names))]
        self.expander = expander(keys, (), self.workspace.budget.spend)
        self.names = self.names or (variable(""),)

    def take(self, step: Step) -> None:
        self.steps.append(step)
        self.sequent = self.sequent.after(step)

    def _name_roots(
        self, sides: list[Expression]
    ) -> dict[Expression, tuple[int, list[Expression]]]:
        """For each base: a name for its finest root, that root's index, and all its roots."""
        alike: dict[Hashable, list[Expression]] = {}
        for e in (found := atoms(sides)):
            ring = self.workspace.expander(frozenset(self.sequent.variables), found)
            alike.setdefault(ring.identify(e.operands[0]), []).append(e)
        known = {value: name for name, value in self.sequent.definitions.values.items()}
        fresh = iter(fresh_names(self.sequent, len(alike), "rst", "pqr", "uvw"))
        roots = {}
        # The simplest get the first names, since the others may be eliminated.
        for members in sorted(alike.values(), key=lambda own: own[0].size):
            index = math.lcm(*(e.number.denominator for e in members))
            name = finest = power(members[0].operands[0], Fraction(1, index))
            if finest.variables:
                name = variable(known.get(finest) or next(fresh))
                if finest not in known:
                    self.take(Definition(name.name, finest))
            roots[name] = index, [*members, finest]
        return roots

    def fraction(self, e: Expression) -> tuple[Poly, Poly]:
        top, bottom = self.expander.fraction(self.rewrite(e))
        return Poly(top), Poly(bottom)

    def signs(self, e: Expression) -> Signs:
        """Of an expression with no other roots than the sequent's."""
        if self._evidence is None or self._evidence[0] is not self.sequent:
            self._evidence = self.sequent, Evidence(self.sequent, self.everything, self.workspace)
        return self._evidence[1].signs(e)

    def learn_factors(self, denominator: Expression) -> None:
        """Make it evident that no factor of a denominator is 0."""
        top, bottom = self.fraction(denominator)
        if top.total_degree() == 1 and bottom.is_one():
            return
        for factor, _ in top.factor()[1]:
            if 0 in self.signs(e := as_expression(factor, self.names)):
                size, parts = factored(bottom, self.names)
                total = multiply([denominator, *([flattened(parts, size)] if parts else [])])
                identity = Identity(total, as_expression(top / factor, self.names))
                self.take(Lemma(Relation(e, "!="), Proof((), identity)))

    def _typed_denominators(self, e: Expression) -> list[tuple[Expression, Poly]]:
        """Those that are polynomials."""
        typed = (r.left for r in conditions([e]) if r.signs == NONZERO and r.left.is_rational)
        fractions = ((own, *self.fraction(own)) for own in typed)
        return [(own, top) for own, top, bottom in fractions if bottom.is_one()]

    def _factors(self, e: Expression) -> tuple[Poly, list[tuple[Poly, Expression, int]]]:
        """The numerator, and the denominator's factors: as they were typed, if they have a sign."""
        top, bottom = self.fraction(e)
        if bottom.is_one():
            return top, []
        found = []
        for typed, p in self._typed_denominators(e):
            if not p.is_constant() and len(self.signs(typed)) == 1:
                if (shared := bottom.gcd(p)).is_constant():
                    continue
                top, bottom, count = top * (p / shared), bottom * (p / shared), 0
                while not (division := divmod(bottom, p))[1]:
                    bottom, count = division[0], count + 1
                found.append((p, typed, count))
        size, factors = bottom.factor()
        factors.sort(key=lambda pair: [[-k for k in m] for m in pair[0].monoms()])
        return top / size, found + [(p, as_expression(p, self.names), k) for p, k in factors]

    def guess_signs(self, e: Expression, deadline: Deadline) -> list[Relation]:
        """Suppose the one sign that a factor of e's denominator seems to have, for each."""
        samples, claims = Samples(self.sequent, deadline), []

        def guess(factors: Iterable[Poly]) -> None:
            for p in factors:
                if len(signs := samples.signs(as_expression(p, self.names)) - NULL) == 1:
                    claims.append(Relation(as_expression(min(signs) * p, self.names), ">="))
                    self.sequent = self.sequent.knowing(claims[-1])

        # A denominator as it was typed comes first, since its sign may settle its factors'.
        typed = self._typed_denominators(e)
        guess([p for own, p in typed if len(self.signs(own)) > 1 and len(p.factor()[1]) > 1])
        guess([p for p, own, k in self._factors(e)[1] if k % 2 and len(self.signs(own)) > 1])
        return claims

    def cleared(self, e: Expression) -> tuple[list[Expression], Poly]:
        """Evidently positive factors, and the polynomial that is their product with e."""
        top, factors = self._factors(e)
        multiplier = []
        for p, factor, exponent in factors:
            signs = self.signs(factor) if exponent % 2 else ANY
            if signs == {-1}:
                top, factor = -top, as_expression(-p, self.names)
            elif exponent % 2 and len(signs) > 1:
                top, exponent = top * p, exponent + 1
            multiplier.append(power(factor, exponent))
        return multiplier, modulo_surds(top, self.names)

    def facts(self) -> tuple[Fact, ...]:
        resolve, found = self.sequent.definitions.resolve, []
        for i, name in enumerate(self.names):
            if name != variable("") and (signs := self.signs(name)) != ANY:
                found.append(Fact.oriented(Ring(len(self.names)).gen(i), name, signs))
        for fact in self.sequent.facts:
            e = fact.difference
            multiplier, p = self.cleared(resolve(e))
            signs = self.signs(e) or fact.signs
            found.append(Fact.oriented(p, multiply([*multiplier, e]), signs))
        for i, (index, members) in enumerate(
            self.roots.values(), len(self.names) - len(self.roots)
        ):
            gap = subtract(power(variable(str(i)), index), self.rewrite(members[0].operands[0]))
            found.append(Fact(Poly(self.expander.fraction(gap)[0]), None, NULL))
        return tuple(fact for fact in found if fact.signs)


def _one_for_each_orbit(sequent: Sequent, nonnegative: list[Expression]) -> list[Lemma]:
    """Their signs as lemmas still to be proved. One that is an image of another needs no proof."""
    if not nonnegative:
        return []
    # The next permutations must keep this lemma too, so the other orbits are sought again.
    orbit = next(orbits(sequent, nonnegative))
    lemma = Lemma(Relation(orbit.term, ">="), _UNPROVED, orbit.permutations)
    others = [e for e in nonnegative if e not in orbit.members]
    return [lemma, *_one_for_each_orbit(sequent.after(lemma), others)]
