"""The state of a search for unknowns, and its methods. Each improves the answer, or leaves it."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from sonccert import shares
from sonccert.algebra.rounding import decimal_below
from sonccert.deadline import Deadline, OutOfTime
from sonccert.evidence.minima.evidence import magnitude
from sonccert.evidence.unknowns.evidence import AtPoint, FamilyAnswer, OtherSide, Solution
from sonccert.evidence.unknowns.family import Family
from sonccert.evidence.unknowns.linear import coefficients
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import ONE, constant, from_number
from sonccert.kernel.formulas import sides
from sonccert.kernel.radicals import Number
from sonccert.kernel.rationals import height
from sonccert.kernel.spelling import printed
from sonccert.points.equations import approximate
from sonccert.points.recognition import all_recognised, recognised, simple_fraction
from sonccert.prover.unknowns import guesses
from sonccert.prover.unknowns.exact import exact_optimum
from sonccert.prover.unknowns.exchange import Exchange, LowerBound, leanest
from sonccert.prover.unknowns.functionals import functionals
from sonccert.prover.unknowns.proofs import settle_claim, shortened
from sonccert.prover.unknowns.samples import DIGITS
from sonccert.prover.unknowns.values import Relaxations
from sonccert.relaxations.unknowns.shapes import Level
from sonccert.relaxations.unknowns.solve import value_of
from sonccert.solvers.arrays import Floats

# The search aims at this share of the tolerance from either side, where that comes cheaply.
_AIM = Fraction(1, 100)
_SHORT_BITS = 48
# About how accurate a solver's optimum is.
_ERROR = 3e-9


def objective_form(family: Family) -> list[Fraction] | None:
    """What is minimised, as an affine function. None if a coefficient is not rational."""
    values = list(map(Evaluator({}).value, coefficients(family.minimised, family.unknowns)))
    rational = [value for value in values if isinstance(value, Fraction)]
    return rational if len(rational) == len(values) else None


def _fractions(values: Floats | None) -> list[Fraction] | None:
    return None if values is None else list(map(Fraction, values[:-1].tolist()))


class FindSearch:
    """All values here are of the objective as it is minimised. `answers` are ever better."""

    def __init__(self, family: Family, tolerance: Fraction) -> None:
        self.family, self.tolerance = family, tolerance
        self.objective = objective_form(family) or []
        self.answers = [FamilyAnswer(family, tolerance)]
        self.relaxations = Relaxations(family, self.objective, tolerance)
        self._exchange: Exchange | None = None
        self._bounded_at: tuple[object, int] = (None, 0)

    @property
    def answer(self) -> FamilyAnswer:
        return self.answers[-1]

    def accept(self, **evidence: Any) -> None:
        self.answers.append(replace(self.answer, **evidence))

    def exchange(self, deadline: Deadline) -> Exchange:
        if self._exchange is None:
            self._exchange = Exchange(self.family, self.objective, deadline)
        return self._exchange

    @property
    def upper(self) -> Fraction | None:
        return None if self.answer.value is None else self.family.sign * self.answer.value

    @property
    def lower(self) -> Fraction | None:
        return None if self.answer.bound is None else self.family.sign * self.answer.bound

    def wants_values(self) -> bool:
        return self.answer.finding == "unknown" or self.is_short()

    def is_short(self) -> bool:
        """Whether it has values, and they may be far from the best."""
        return self.answer.finding == "feasible" and self.family.sense is not None

    def has_nothing(self) -> bool:
        return self.answer.finding == "unknown"

    def wants_bound(self) -> bool:
        return self.family.sense is not None and self.wants_values()

    def wants_tight_points(self) -> bool:
        return self.is_short() and self.has_simple_value()

    def wants_limits(self) -> bool:
        """Whether the relaxation has found forced equations, and points have given a poor bound."""
        if not self.relaxations.has_equations or self.upper is None or not self.wants_bound():
            return False
        return self.lower is None or self.upper - self.lower > magnitude(self.upper) / 20

    def wants_circuits(self) -> bool:
        return self.wants_values() and self.relaxations.is_sparse

    def seems_unbounded(self) -> bool:
        seems = self.relaxations.seems_unbounded or (
            self._exchange and self._exchange.seems_unbounded
        )
        return bool(seems) and self.wants_values() and self.answer.bound is None

    def is_nearly_exact(self) -> bool:
        return self.answer.finding == "optimal" and self.answer.optimum is None

    def has_simple_value(self) -> bool:
        """Then the values may be optimal as they are, which no bound has shown yet."""
        value = self.answer.value
        return (
            value is not None
            and self.answer.optimum is None
            and simple_fraction(value, 1e-7) == value
        )

    def offer(self, solution: Solution) -> None:
        value = replace(self.answer, solution=solution).value
        if self.upper is None or (value is not None and self.family.sign * value < self.upper):
            self.accept(solution=solution)

    def offer_bound(self, found: LowerBound) -> None:
        """It is rounded down, unless it is short."""
        low, high = Evaluator({}, work=10**8).enclosure(found.least) or (Fraction(0), Fraction(1))
        if low != high or (height(low) > _SHORT_BITS and low != self.upper):
            low = decimal_below(low, self.tolerance * _AIM / 10 * magnitude(low))
        if self.lower is None or low > self.lower:
            other_side: OtherSide | None = found.other_side
            if found.other_side.forcing:
                other_side = leanest(self.family, found.other_side, [self.family.sign * low])
            if other_side:
                self.accept(bound=self.family.sign * low, other_side=other_side)

    def settle_fixed_claims(self, deadline: Deadline) -> None:
        """A claim with no unknown is one for `prove`, and a counterexample leaves no solution."""
        for source, claim in enumerate(self.family.claims if self.family.cone == "any" else ()):
            if all(side.variables.isdisjoint(self.family.unknowns) for side in sides(*claim.goals)):
                verdict = settle_claim(claim, deadline)
                if verdict.proofs:
                    self.relaxations.known[source] = verdict.proofs
                for number, clause in enumerate(self.family.clauses):
                    if clause.source == source and isinstance(verdict.counterexample, tuple):
                        for weight in (ONE, constant(-1)):
                            last = ((AtPoint(number, verdict.counterexample), weight),)
                            if other_side := leanest(self.family, OtherSide(last), []):
                                self.accept(other_side=other_side)
                                return

    def relax(self, level: Level, seconds: float, deadline: Deadline) -> None:
        for solution in self.relaxations.solutions(level, seconds, self.upper, deadline):
            self.offer(solution)

    def refute(self, rounds: int, curves: int, deadline: Deadline) -> None:
        self.exchange(deadline).pool.include_curves(curves, deadline)
        if other_side := self.exchange(deadline).refutation(rounds, deadline):
            self.accept(other_side=other_side, bound=None)

    def bound(self, rounds: int, deadline: Deadline) -> None:
        """The same few rounds are not spent twice on one optimum, nor any while there is none."""
        centre = self.relaxations.optimum
        if centre is self._bounded_at[0] and rounds <= max(self._bounded_at[1], 5):
            return
        self._bounded_at = centre, rounds
        size = magnitude(value_of(self.objective, centre)) if centre else 1
        for found in self.exchange(deadline).bounds(
            centre, float(_AIM * self.tolerance * size), rounds, deadline
        ):
            self.offer_bound(found)

    def bound_by_limits(self, curves: int, rounds: int, deadline: Deadline) -> None:
        self.exchange(deadline).take_limits(curves, deadline)
        self._bounded_at = None, 0
        self.bound(rounds, deadline)

    def bound_within_cone(self, deadline: Deadline) -> None:
        for functional in functionals(
            self.family, self.relaxations.cuts(deadline), self.objective, deadline
        ):
            is_short = all(height(x) < _SHORT_BITS // 2 for x in functional.values.values())
            self.exchange(deadline).pool.include(functional, 0 if is_short else DIGITS[-1])
        self._bounded_at = None, 0
        self.bound(3, deadline)

    def prove_guesses(self, deadline: Deadline) -> None:
        """The values of the exchange method: simple ones, or some way back from its optimum."""
        exchange = self.exchange(deadline)
        if exchange.inside is None and self.answer.solution is None:
            self.refute(20, 0, shares.INFEASIBILITY.of(deadline))
        inside, best = _fractions(exchange.inside), _fractions(exchange.best)
        if self.answer.solution:
            inside = [x for x in self.answer.solution.values if isinstance(x, Fraction)]
        roomy = [inside] if inside else []
        if best and inside:
            losses = (self.tolerance / 2, Fraction(1, 100))
            roomy[:0] = (guesses.backed_off(self.objective, best, inside, loss) for loss in losses)
        simple = guesses.simple_values(best, 1e-6) if best else None
        tries = [
            *([simple] if simple else []),
            *(
                guesses.short_values(exchange.pool, x, self.objective, self.tolerance / 4)
                for x in roomy
            ),
        ]
        for values in tries:
            if self.wants_values() and (
                self.upper is None or value_of(self.objective, values) < self.upper
            ):
                with suppress(OutOfTime):
                    share = shares.EACH_GUESS.of(deadline)
                    for solution in self.relaxations.with_values(values, share):
                        self.offer(solution)

    def try_simple_optimum(self, deadline: Deadline) -> None:
        """Where the optimum seems to be a simple fraction, each side is pushed to reach it."""
        values = self.relaxations.optimum or _fractions(self.exchange(deadline).best)
        simple = guesses.simple_values(values, 1e-6) if values else None
        if simple and self.upper is not None and value_of(self.objective, simple) < self.upper:
            for solution in self.relaxations.with_values(simple, deadline):
                self.offer(solution)
        if self.has_simple_value():
            self.try_tight_points(deadline)

    def try_tight_points(self, deadline: Deadline) -> None:
        self._reach(self.answer.solution, deadline)

    def try_radical_optimum(self, deadline: Deadline) -> None:
        """Where it cannot be proved, what the optimum seems to be is still worth a note."""
        candidates = list(
            filter(None, (self.relaxations.optimum, _fractions(self.exchange(deadline).best)))
        )
        best = self.family.sign * value_of(self.objective, candidates[0])
        likely = recognised(best, _ERROR, chance=1e-3)
        if likely is not None and self._is_in_gap(likely):
            note = f"The optimum seems to be {printed(from_number(likely))}, which is not proved."
            self.accept(notes=(note,))
        for values in candidates if self.family.cone == "any" else ():
            known = all_recognised(values, _ERROR)
            if known and not all(isinstance(x, Fraction) for x in known):
                for solution in self.relaxations.with_values(known, deadline):
                    self._reach(solution, deadline)
                return

    def _is_in_gap(self, x: Number) -> bool:
        ends = [float(end) for end in (self.answer.bound, self.answer.value) if end is not None]
        return min(ends) <= approximate(x) <= max(ends)

    def _reach(self, solution: Solution | None, deadline: Deadline) -> None:
        """Show that a solution is optimal, by the points where it leaves no room."""
        if solution and (
            found := exact_optimum(
                self.family, self.objective, solution, self.exchange(deadline), deadline
            )
        ):
            if solution is self.answer.solution:
                self.offer_bound(found)
            else:
                self.accept(exact=solution, other_side=found.other_side, notes=())

    def shorten_proofs(self, deadline: Deadline) -> None:
        if self.family.cone == "any" and self.answer.solution:
            for solution in shortened(self.family, self.answer.solution, deadline):
                self.accept(solution=solution)
