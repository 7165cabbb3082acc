"""The steps towards a minimum, from cheap to costly, and their shares of the time."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial

from sonccert.deadline import Deadline, OutOfTime, report
from sonccert.evidence.minima.checker import check_optimum
from sonccert.evidence.minima.evidence import Optimum, Question
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.rules import Contradiction, Proof
from sonccert.kernel.sequent import Sequent, opening
from sonccert.kernel.statement import Statement
from sonccert.points.problem import LocalProblem
from sonccert.prover.minima import relaxing
from sonccert.prover.minima.advice import pointer
from sonccert.prover.minima.answer import best_checked
from sonccert.prover.minima.cases import by_cases
from sonccert.prover.minima.incumbent import Incumbent
from sonccert.prover.minima.relaxing import (
    Bernstein,
    Branching,
    Circuits,
    Formulations,
    Mixture,
    Relaxation,
    Squares,
    StrictSquares,
)
from sonccert.prover.minima.steps import (
    MinimumState,
    bound_as_statement,
    contradiction,
    falling_curve,
    feasible_point,
    low_points,
    relax,
)
from sonccert.prover.statements.reductions.hypotheses import vanishing_terms
from sonccert.prover.steps import OUT_OF_TIME, Step, run


def _relaxing(
    name: str, relaxation: Relaxation, share: float, at_most: float = math.inf
) -> Step[MinimumState]:
    return Step(name, partial(relax, relaxation), MinimumState.is_open, share, at_most)


def _simple_value(effort: int, share: float, at_most: float) -> Step[MinimumState]:
    prove = partial(bound_as_statement, exactly=True, effort=effort)
    return Step("simple value", prove, MinimumState.seems_simple, share, at_most)


_LOW_POINTS = Step("low points", partial(low_points, 40), share=0.25)
_FAR_CURVE = Step("curve", falling_curve, MinimumState.seems_unbounded, 0.1, at_most=2)
_CURVE = Step("curve", falling_curve, lambda s: s.is_open() and not s.bounds, 0.1, at_most=2)
_CONTRADICTION = Step(
    "contradiction", partial(contradiction, 2), MinimumState.has_no_exact_point, 0.1, at_most=3
)
MINIMUM: list[Step[MinimumState]] = [
    _LOW_POINTS,
    _relaxing("as written", relaxing.as_written, 0.1),
    _FAR_CURVE,
    _CONTRADICTION,
    _relaxing("few boxes", Bernstein(30), 0.1, 3),
    _relaxing("few circuits", Circuits([0], 300), 0.1, 3),
    _relaxing("fewest squares", Squares(0, 0.2), 0.4),
    _simple_value(effort=2, share=0.1, at_most=3),
    Step("strict facts", partial(relax, StrictSquares(1.5)), MinimumState.excludes_points, 0.3),
    _CURVE,
    _relaxing("some branching", Branching(), 0.05, 2),
    _relaxing("some circuits", Circuits([0], 2_000), 0.1, 3),
    _relaxing("some boxes", Bernstein(300), 0.2),
    _relaxing("small mixture", Mixture(0.05), 0.2),
    _relaxing("few squares", Squares(0.2, 1.5), 0.4),
    Step("more points", partial(low_points, 200), MinimumState.is_open, 0.05, at_most=3),
    _relaxing("more branching", Branching(all_or_nothing=True), 0.15),
    _relaxing("some squares", Squares(1.5, 8), 0.5),
    Step("contradiction", partial(contradiction, 7), MinimumState.has_no_point, 0.5),
    _simple_value(effort=4, share=0.2, at_most=5),
    _relaxing("multiples", Circuits([0, 1, 2], 20_000), 0.1),
    Step(
        "statement", partial(bound_as_statement, exactly=False, effort=4), MinimumState.is_open, 0.1
    ),
    _relaxing("mixture", Mixture(2), 0.3),
    _relaxing("many boxes", Bernstein(100_000), 0.5),
    _relaxing("many squares", Squares(8, 600), 0.7),
    _relaxing("branching", Branching(), 0.99, 600),
    Step("feasible point", feasible_point, MinimumState.has_rough_point, 0.5, at_most=5),
]
BY_CIRCUITS: list[Step[MinimumState]] = [
    _LOW_POINTS,
    _FAR_CURVE,
    _CONTRADICTION,
    _relaxing("circuits", Circuits([0, 1, 2], 50_000), 0.9),
    _CURVE,
]


def optimise(question: Question, tolerance: Fraction, deadline: Deadline) -> Optimum:
    """The best bound and point that are found in time, and that pass the checker."""
    solve = partial(_optimise_case, tolerance)
    if isinstance(question.statement(), Statement):
        return solve(question, None, deadline)
    optimum = by_cases(question, tolerance, solve, deadline)
    try:
        check_optimum(optimum)
    except (Fault, TooLarge) as fault:
        return Optimum(
            question, tolerance, reason=f"The evidence did not pass the checker: {fault}."
        )
    is_open = optimum.finding in ("bounded", "unknown")
    return replace(optimum, reason="In one of the cases a gap stays open." if is_open else None)


def _optimise_case(
    tolerance: Fraction, question: Question, ceiling: Fraction | None, deadline: Deadline
) -> Optimum:
    """The constraints are relations. No bound above the `ceiling` is needed."""
    sequent, complete = _presolved(opening(question.statement())[0], deadline)
    f = question.minimised
    problem = LocalProblem(question.variables, f, sequent.facts)
    incumbent = Incumbent(problem, tolerance, deadline, question.sign)
    incumbent.set_ceiling(ceiling)
    first = MinimumState(question, Formulations(sequent, f), incumbent)
    steps = BY_CIRCUITS if question.command == "bound" else MINIMUM
    *_, state = first, *run(steps, first, deadline)
    report("checking the evidence")
    proof = state.contradiction and complete(state.contradiction)
    if proof is not None and not proof.is_vacuous:
        proof = proof.preceded(Contradiction())
    claim = Optimum(question, tolerance, proof=proof, curve=state.curve)
    optimum = best_checked(claim, state.incumbent, state.bounds, complete)
    reasons = filter(None, [_advice(optimum, state), optimum.reason])
    return replace(optimum, reason=" ".join(reasons) or None)


def _presolved(sequent: Sequent, deadline: Deadline) -> tuple[Sequent, Callable[[Proof], Proof]]:
    """With z = 0 for z² = 0, at which no relaxation is exact; and the way back for a proof."""
    with suppress(OutOfTime, Fault, TooLarge):
        for way in vanishing_terms(sequent, deadline):
            (simpler,) = way.premises
            assert isinstance(simpler, Sequent)
            return simpler, way.assemble
    return sequent, lambda proof: proof


def _advice(optimum: Optimum, state: MinimumState) -> str | None:
    if optimum.finding not in ("bounded", "unknown"):
        return None
    if optimum.question.command == "bound":
        return pointer(optimum.bound, optimum.lowest.value if optimum.lowest else None)
    if state.late or state.incumbent.end.remaining < 2:
        return OUT_OF_TIME
    if all(len(r.ends) == 2 for r in state.incumbent.problem.ranges):
        return "No method closes the gap in the time. Try a larger --time-limit or --tolerance."
    return "No method closes the gap in the time. Try bounds on all variables, or more time."
