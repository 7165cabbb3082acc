"""Any objective and facts as a program in signomials.

What stands under a root or a fraction bar becomes a base of its own, with an equation that says
what it stands for. That equation expands to 0, so no proof mentions it. An abs, min or max becomes
a base too, with lemmas that tie it to its operands.
"""

from dataclasses import replace
from fractions import Fraction
from functools import reduce

from sonccert.algebra import signomials
from sonccert.algebra.signomials import UNIT, Power, Signomial, combination, product, single
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import (
    ZERO,
    Expression,
    add,
    constant,
    multiply,
    power,
    subtract,
    variable,
)
from sonccert.kernel.relations import ANY, NONNEGATIVE, NONZERO, NULL, POSITIVE, Relation, Signs
from sonccert.kernel.rules import Cases, Identity, Lemma, Proof, Step, Unfolding
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.signs import Evidence
from sonccert.kernel.workspace import Workspace
from sonccert.relaxations.program import Constraint, SignomialProgram, bounded_base

# The lemmas about a min or max have a case for each subset of its operands.
_MAX_OPERANDS = 8


def lift(
    sequent: Sequent, f: Expression, deadline: Deadline, keep_powers: bool = False
) -> SignomialProgram:
    """The program to minimise f under the sequent's facts. OverflowError if it is too large.

    With `keep_powers`, a sum that is raised to a power is a base, and is not multiplied out.
    """
    lifter, resolve = _Lifter(sequent.variables, deadline, keep_powers), sequent.definitions.resolve
    objective = lifter.terms(resolve(f))
    signs: list[Signs] = [ANY] * len(sequent.variables)
    for fact in sequent.facts:
        terms = lifter.terms(resolve(fact.difference))
        constraint = Constraint(terms, fact.difference, fact.signs == NULL, fact.signs == POSITIVE)
        if len(terms) == 1 and (i := bounded_base(constraint)) is not None and i < len(signs):
            signs[i] &= fact.signs if terms[single(i)] > 0 else {-s for s in fact.signs}
        if fact.signs != NONZERO and terms:
            lifter.constraints.append(constraint)
    workspace, bases = Workspace(), tuple(lifter.places)
    for i in range(len(signs), len(bases)):
        deadline.check()
        signs.append(Evidence(sequent, [bases[i]], workspace).signs(bases[i]))
        if signs[i] <= NONNEGATIVE:
            lifter.constraints.append(Constraint({single(i): Fraction(1)}, bases[i]))
    coordinates = {name: {single(i): Fraction(1)} for i, name in enumerate(sequent.variables)}
    constraints, steps = tuple(lifter.constraints), tuple(lifter.steps)
    return _with_signs(
        SignomialProgram(f, bases, tuple(signs), objective, constraints, coordinates, steps)
    )


def _with_signs(program: SignomialProgram) -> SignomialProgram:
    """A base with a positive lower bound is positive."""
    signs, steps = list(program.signs), {}
    for i, side in program.sides[0].items():
        if side.value > 0 and not signs[i] <= POSITIVE:
            signs[i] = POSITIVE
            steps[i] = sign_lemma(program.bases[i], side.value, side.expression)
    return replace(program, signs=tuple(signs), sign_steps=steps)


def sign_lemma(base: Expression, least: Fraction, distance: Expression) -> Lemma:
    return Lemma(Relation(base, ">"), Proof((), Identity(add([distance, constant(least)]))))


class _Lifter:
    def __init__(self, variables: tuple[str, ...], deadline: Deadline, keep_powers: bool) -> None:
        self.deadline, self.keep_powers = deadline, keep_powers
        self.places = {variable(name): i for i, name in enumerate(variables)}
        self.constraints: list[Constraint] = []
        self.steps: list[Step] = []
        self.known: dict[Expression, Signomial] = {}

    def terms(self, e: Expression) -> Signomial:
        if (found := self.known.get(e)) is None:
            self.deadline.check()
            found = self.known[e] = self._terms(e)
        return found

    def _terms(self, e: Expression) -> Signomial:
        match e.kind:
            case "constant":
                return {(): e.number} if e.number else {}
            case "sum":
                return combination((1, self.terms(term)) for term in e.operands)
            case "negative":
                return combination([(-1, self.terms(e.operands[0]))])
            case "product":
                return reduce(product, map(self.terms, e.operands))
            case "quotient":
                return product(self.terms(e.operands[0]), self._inverse(e.operands[1]))
            case "power":
                base, k = e.operands[0], e.number
                if e.is_root or (self.keep_powers and base.kind == "sum"):
                    return self._base(base, k)
                return signomials.power(
                    self._inverse(base) if k < 0 else self.terms(base), abs(int(k))
                )
        return self._base(e)

    def _inverse(self, e: Expression) -> Signomial:
        match e.kind:
            case "constant":
                return {(): 1 / e.number}
            case "negative":
                return combination([(-1, self._inverse(e.operands[0]))])
            case "product":
                return reduce(product, map(self._inverse, e.operands))
            case "quotient":
                return product(self._inverse(e.operands[0]), self.terms(e.operands[1]))
            case "power":
                return self.terms(power(e.operands[0], -e.number)) if e.number else UNIT
        return self._base(e, -1)

    def _base(self, e: Expression, exponent: Power = 1) -> Signomial:
        if e not in self.places:
            self.places[e] = len(self.places)
            if e.kind in ("abs", "min", "max"):
                self._choice(e)
            else:
                self._tautology(combination([(1, self._base(e)), (-1, self.terms(e))]))
        return {single(self.places[e], exponent): Fraction(1)}

    def _tautology(self, terms: Signomial) -> None:
        self.constraints.append(Constraint(terms, ZERO, equation=True))

    def _choice(self, e: Expression) -> None:
        """e is one of its values, and the greatest or the least of them."""
        values = Unfolding(e, 0).values
        if len(values) > _MAX_OPERANDS:
            raise OverflowError(f"a {e.kind} has too many operands")
        for value in values:
            margins = [ZERO if v == value else _beats(e, v, value).difference for v in values]
            self._prove(e, _beats(e, e, value), margins)
        if e.kind == "abs":
            self._tautology(self.terms(subtract(power(e, 2), power(values[0], 2))))
            return
        self._prove(
            e, Relation(multiply(subtract(e, v) for v in values), "="), [ZERO] * len(values)
        )
        squares = [power(value, 2) for value in values]
        others = [add(squares[:k] + squares[k + 1 :]) for k in range(len(values))]
        self._prove(e, Relation(add(squares), ">=", power(e, 2)), others)

    def _prove(self, e: Expression, claim: Relation, totals: list[Expression]) -> None:
        """`totals` has the claim's difference for each value that e can take."""
        values = Unfolding(e, 0).values

        def contest(best: int, rival: int) -> Proof:
            if rival == len(values):
                return Proof((Unfolding(e, best),), Identity(totals[best]))
            wins = _beats(e, values[best], values[rival])
            lemmas = []
            for other in (value for k, value in enumerate(values[:rival]) if k != best):
                parts = [wins.negated.difference, _beats(e, values[best], other).difference]
                lemmas.append(
                    Lemma(_beats(e, values[rival], other), Proof((), Identity(add(parts))))
                )
            loses = contest(rival, rival + 1).preceded(*lemmas)
            return Proof((), Cases(wins, contest(best, rival + 1), loses))

        self.steps.append(Lemma(claim, contest(0, 1)))
        difference = claim.difference
        self.constraints.append(Constraint(self.terms(difference), difference, claim.signs == NULL))


def _beats(e: Expression, winner: Expression, loser: Expression) -> Relation:
    return Relation(winner, "<=" if e.kind == "min" else ">=", loser)
