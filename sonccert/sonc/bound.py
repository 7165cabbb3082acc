"""The greatest γ for which f - γ is SONC: exact if it is a simple fraction, else just below."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import chain

import numpy as np

from sonccert import shares
from sonccert.algebra.rounding import exp, log, simplest_between
from sonccert.deadline import Deadline, OutOfTime
from sonccert.kernel.circuits import Circuit, Domain
from sonccert.kernel.decomposition import excess
from sonccert.kernel.polynomial import Polynomial, collect, origin
from sonccert.kernel.rationals import height
from sonccert.solvers.arrays import Floats
from sonccert.sonc.decompose import decompose
from sonccert.sonc.estimate import dual_points, estimate, peels
from sonccert.sonc.exact.forced_circuits import leaf_circuits, single_circuit
from sonccert.sonc.exact.rounding import round_bound
from sonccert.sonc.exact.tight import exact_circuits, exact_draws
from sonccert.sonc.exact.tight_terms import everything, tight_parts
from sonccert.sonc.numerical.primal_dual import Iterate
from sonccert.sonc.numerical.program import SplitProgram
from sonccert.sonc.problem import SplitProblem, with_free_constant

# How far below the best a bound may be, relative to its size, and how far before it is labelled.
_TOLERANCE = 1e-7
_WEAK = 3e-6
# With this few terms, of this few bits, an exact bound that is no simple fraction is sought too.
_SMALL, _SHORT = 40, 80


@dataclass(frozen=True)
class Bound:
    """f - value is the circuits and some nonnegative terms.

    It is `weak` if the best bound may be noticeably higher, and `exact` if it was not rounded.
    `hints` are the logarithms of points near which f may come close to the bound.
    """

    value: Fraction
    circuits: list[Circuit]
    weak: bool = False
    exact: bool = True
    hints: list[Floats] = field(default_factory=list)


def best_bound(f: Polynomial, domain: Domain, deadline: Deadline) -> Bound | None:
    """None if no finite bound is found."""
    constant = f.terms.get(origin(f), Fraction(0))
    little = abs(constant) or min([Fraction(1), *map(abs, f.terms.values())])
    problem = with_free_constant(f, domain, little)
    bound = _by_peeling(problem, constant, deadline)
    if bound is not None and not bound.weak:
        return bound
    with suppress(OutOfTime):
        return _by_guessing(problem, constant, bound, shares.GUESSED_BOUND.of(deadline)) or bound
    return bound


def _by_guessing(
    problem: SplitProblem, constant: Fraction, weak: Bound | None, deadline: Deadline
) -> Bound | None:
    """Where the constant is lost beside far larger tight terms, guess the bound and prove it.

    The guesses are the value at the minimum that those terms point to, f(0), and 0.
    """
    program = SplitProgram(problem, deadline)
    if not program.covers.covered.all():
        return None
    solution = estimate(SplitProblem(problem.outer, problem.inner), deadline).solution
    assert solution is not None
    draws = dict.fromkeys(exact_draws(program, solution, everything(program)), True)
    for draw, is_best in (draws | {Fraction(0): True} | {constant: not constant} | draws).items():
        if draw < 0 or (weak is not None and constant - draw <= weak.value):
            continue
        if (circuits := decompose(_with_constant(problem, draw), deadline)[0]) is not None:
            hints = dual_points(program, solution, 5)
            return Bound(constant - draw, circuits, not is_best, True, hints)
    return None


def _by_peeling(problem: SplitProblem, constant: Fraction, deadline: Deadline) -> Bound | None:
    """Take out the tight circuits that keep the solver from converging, and solve the rest."""
    taken: list[Circuit] = []
    fallback, lossy = None, False
    while problem.inner:
        program = SplitProgram(problem, deadline)
        if not program.covers.covered.all() or (peel := _forced_circuits(program)) is None:
            return fallback
        if not peel:
            found, solution = _solve(program, constant)
            bound = found and replace(
                found,
                circuits=taken + found.circuits,
                weak=found.weak or (lossy and found.value != constant),
            )
            if bound is not None and not bound.weak:
                return bound
            if bound is not None and (fallback is None or bound.value > fallback.value):
                fallback = bound
            with suppress(OutOfTime):
                peel = _top_tier(program, solution)
            if not peel:
                return fallback
        rest = problem.after(peel)
        # Where tight circuits leave a little over, another choice of them might leave it elsewhere.
        if any(exponent in rest.outer for circuit in peel for exponent, _ in circuit.outer):
            lossy = lossy or peel != leaf_circuits(problem, deadline)
        problem, taken = rest, taken + peel
    return Bound(constant, taken)


def _with_constant(problem: SplitProblem, constant: Fraction) -> SplitProblem:
    assert problem.free is not None
    return SplitProblem(collect({**problem.outer, problem.free: constant}.items()), problem.inner)


def _forced_circuits(program: SplitProgram) -> list[Circuit] | None:
    """The tight circuits that cannot draw on the constant; None if those terms cannot be paid for.

    With any of them left in, no split has room to spare, and the optimum is not approached.
    """
    if not (far := program.at_infinity()).any():
        return []
    problem = program.without_free(far)
    if (circuit := single_circuit(problem)) is not None and excess(circuit) != 1:
        return [circuit] if excess(circuit) == 0 else None
    found = estimate(problem, program.deadline)
    if found.circuits is not None:
        return found.circuits if found.is_tight else []
    leaves = [] if found.is_short else leaf_circuits(program.problem, program.deadline)
    return leaves or next(peels(found), [circuit] if circuit else None)


def _top_tier(program: SplitProgram, solution: Iterate) -> list[Circuit]:
    """Tight circuits so large that the constant is lost beside them, which stalls the solver."""
    generous = _with_constant(program.problem, exp(solution.scale + 5))
    found = estimate(generous, program.deadline)
    peel = [] if found.circuits is not None else next(peels(found), [])
    return [] if any(program.problem.free in circuit.terms for circuit in peel) else peel


def _solve(program: SplitProgram, constant: Fraction) -> tuple[Bound | None, Iterate]:
    free, deadline = program.logs.free, program.deadline
    assert free is not None

    def size(at: Iterate) -> float:
        """max(1, |bound|) over the solution's scale: small where the constant nearly cancels."""
        have, need = (math.exp(x - at.scale) for x in (program.logs.outer[free], at.demand[free]))
        left = have * ((constant > 0) - (constant < 0)) - need
        return max(abs(left), math.exp(min(0, -at.scale)), 1e-300)

    best, soft = None, shares.NUMERICAL_BOUND.of(deadline)
    for solution in program.solutions():
        if best is None or solution.gap < best.gap:
            best = solution
        if best.gap < max(_TOLERANCE * size(best) / 4, 1e-13) or not soft.remaining:
            break
    assert best is not None
    vague = best.gap > _WEAK * size(best)
    hints = dual_points(program, best, 5)

    with suppress(OutOfTime):
        exact, whole = shares.EXACT_BOUND.of(deadline), everything(program)
        for draw, is_best in _exact_draws(program, best, constant, vague):
            problem = _with_constant(program.problem, draw)
            circuits = exact_circuits(SplitProgram(problem, exact), best, whole) if draw else None
            if (circuits := circuits or decompose(problem, exact)[0]) is not None:
                return Bound(constant - draw, circuits, vague and not is_best, True, hints), best

    tolerance = max(_TOLERANCE * size(best), 1e-12)
    if (circuits := round_bound(program, best, tolerance)) is None:
        return None, best
    drawn = sum((c for k in circuits for e, c in k.outer if e == program.problem.free), Fraction(0))
    if not drawn:
        return Bound(constant, circuits), best
    enough = np.logaddexp(best.demand[free], best.scale + math.log(_WEAK * size(best)))
    tens = math.floor((max(best.scale, log(drawn)) + math.log(tolerance)) / math.log(10))
    value = (constant - drawn) // Fraction(10) ** tens * Fraction(10) ** tens
    return Bound(value, circuits, vague or bool(log(drawn) > enough), False, hints), best


def _exact_draws(
    program: SplitProgram, solution: Iterate, constant: Fraction, vague: bool
) -> Iterator[tuple[Fraction, bool]]:
    """Guesses at exactly how much of the constant is needed, and whether no less could do."""
    free = program.logs.free
    assert free is not None
    draw = exp(max(solution.demand[free], solution.scale - 100))
    error = exp(solution.scale + math.log(5 * min(solution.gap, 1) + 1e-13))
    guesses = set()
    if draw <= error:
        guesses.add(Fraction(0))
        if not program.needs_free():
            yield Fraction(0), True
    coefficients = [*program.problem.outer.values(), *program.problem.inner.values()]
    if vague or (len(coefficients) <= _SMALL and max(map(height, coefficients)) <= _SHORT):
        for part in dict.fromkeys(chain(*tight_parts(program, solution))):
            for guess in exact_draws(program, solution, part) if free in part.outer else ():
                near = vague or (abs(guess - draw) <= error and height(constant - guess) < 200)
                if guess > 0 and guess not in guesses and near:
                    guesses.add(guess)
                    yield guess, part == everything(program)
    simple = simplest_between(constant - draw - error, constant - draw + error)
    # Some fraction always lies this near. One much simpler than chance would give is worth a try.
    likely = not simple or simple.denominator**2 * error < 0.005
    if not vague and likely and simple < constant and constant - simple not in guesses:
        yield constant - simple, True
