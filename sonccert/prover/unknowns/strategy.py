"""The order in which `find` tries its methods, from both sides, and their shares of the time."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from sonccert.deadline import Deadline, OutOfTime, report
from sonccert.evidence.unknowns.checker import check_answer
from sonccert.evidence.unknowns.evidence import FamilyAnswer
from sonccert.evidence.unknowns.family import Family
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.prover.steps import OUT_OF_TIME, State, Step, run
from sonccert.prover.unknowns.escapes import Escapes
from sonccert.prover.unknowns.search import FindSearch
from sonccert.relaxations.unknowns.shapes import Level

_Method = Callable[[FindSearch, Deadline], object]


@dataclass(frozen=True)
class Finding(State):
    search: FindSearch


def _step(
    name: str,
    method: _Method,
    when: Callable[[FindSearch], object],
    share: float,
    at_most: float = float("inf"),
) -> Step[Finding]:
    """A method ends at numbers that floating point cannot hold, or at too large a problem."""

    def function(state: Finding, deadline: Deadline) -> Iterator[Finding]:
        with suppress(ArithmeticError, ValueError, RecursionError, TooLarge):
            method(state.search, deadline)
        yield state

    return Step(name, function, lambda state: when(state.search), share, at_most)


def _relax(level: Level, seconds: float, share: float) -> Step[Finding]:
    return _step(
        "relaxation",
        lambda s, deadline: s.relax(level, seconds, deadline),
        FindSearch.wants_values,
        share,
    )


def _bound(rounds: int, share: float) -> Step[Finding]:
    return _step(
        "bound", lambda s, deadline: s.bound(rounds, deadline), FindSearch.wants_bound, share
    )


def _limits(curves: int, rounds: int, when: Callable[[FindSearch], bool]) -> Step[Finding]:
    return _step(
        "bound", lambda s, deadline: s.bound_by_limits(curves, rounds, deadline), when, 0.3
    )


def _refute(rounds: int, curves: int, share: float) -> Step[Finding]:
    return _step(
        "refutation",
        lambda s, deadline: s.refute(rounds, curves, deadline),
        FindSearch.has_nothing,
        share,
    )


def _escape(degrees: tuple[int, ...], search: FindSearch, deadline: Deadline) -> None:
    for degree in degrees:
        escapes = Escapes(search.family, search.objective, degree)
        inner = FindSearch(escapes.family, search.tolerance)
        steps = _FOR_ESCAPES if search.family.cone == "any" else _WITHIN[search.family.cone][:1]
        list(run(steps, Finding(inner), deadline))
        if inner.answer.solution and (escape := escapes.escape(inner.answer.solution, deadline)):
            search.accept(escape=escape, bound=None, other_side=None)
            return


def _unbounded(degrees: tuple[int, ...], share: float) -> Step[Finding]:
    return _step("escape", partial(_escape, degrees), FindSearch.seems_unbounded, share)


_CIRCUITS = Level(circuits=True)
_FOR_ESCAPES = [_relax(Level(), 2, 0.5), _relax(_CIRCUITS, 2, 0.5), _relax(Level(power=1), 2, 0.5)]
_FIRST = [_step("fixed claims", FindSearch.settle_fixed_claims, FindSearch.wants_values, 0.4)]
_ANY = [
    _relax(Level(), 2, 0.5),
    _unbounded((1, 2), 0.2),
    _bound(3, 0.15),
    _step("relaxation", lambda s, end: s.relax(_CIRCUITS, 1, end), FindSearch.wants_circuits, 0.4),
    _bound(3, 0.15),
    _step("tight points", FindSearch.try_tight_points, FindSearch.wants_tight_points, 0.1),
    _limits(400, 6, FindSearch.wants_limits),
    _refute(3, 0, 0.1),
    _relax(Level(power=1), 0.5, 0.3),
    _bound(3, 0.15),
    _relax(Level(raised=1), 1, 0.3),
    _refute(3, 160, 0.15),
    _relax(Level(power=1), 3, 0.4),
    _relax(Level(power=2), 1, 0.3),
    _bound(4, 0.15),
    _relax(_CIRCUITS, 1, 0.4),
    _unbounded((1, 2, 3, 4), 0.3),
    _bound(20, 0.3),
    _refute(20, 600, 0.2),
    _limits(800, 10, FindSearch.wants_bound),
    _step("guesses", FindSearch.prove_guesses, FindSearch.wants_values, 0.5),
    _relax(Level(), 60, 0.9),
    _relax(Level(power=1), 60, 0.7),
    _relax(Level(power=1, raised=1), 60, 0.6),
    _relax(Level(raised=2), 60, 0.6),
    _relax(Level(power=2), 60, 0.6),
    _relax(Level(power=1, circuits=True), 5, 0.5),
    _relax(Level(power=3), 60, 0.6),
    _bound(60, 0.9),
]
_WITHIN: dict[str, list[Step[Finding]]] = {
    cone: [
        _relax(level, 60, 0.8),
        _unbounded((1, 2, 4), 0.3),
        _bound(2, 0.15),
        _step("functionals", FindSearch.bound_within_cone, FindSearch.wants_bound, 0.5),
        _refute(10, 260, 0.3),
        _relax(replace(level, raised=1), 60, 0.6),
        _bound(20, 0.8),
    ]
    for cone, level in (("sos", Level()), ("sonc", Level(circuits=True, squares=False)))
}
_LAST = [
    _step(
        "simple optimum", FindSearch.try_simple_optimum, FindSearch.is_nearly_exact, 0.3, at_most=2
    ),
    _step(
        "radical optimum",
        FindSearch.try_radical_optimum,
        FindSearch.is_nearly_exact,
        0.3,
        at_most=3,
    ),
    _step(
        "shorter proofs", FindSearch.shorten_proofs, lambda s: s.answer.solution, 0.2, at_most=0.5
    ),
]


def search_family(family: Family, tolerance: Fraction, deadline: Deadline) -> FamilyAnswer:
    """The best answer that is found in time and passes the checker."""
    state = Finding(FindSearch(family, tolerance))
    steps = _ANY if family.cone == "any" else _WITHIN[family.cone]
    with suppress(OutOfTime):
        *_, state = state, *run([*_FIRST, *steps, *_LAST], state, deadline)
    report("checking the evidence")
    answers, trouble = list(state.search.answers), None
    # The first answer claims nothing, so one always passes.
    while True:
        answer = answers.pop()
        try:
            if answers:
                check_answer(answer)
        except (Fault, TooLarge) as fault:
            trouble = f"More evidence was found, but did not pass the checker: {fault}."
        else:
            is_late = (
                bool({"relaxation", "bound", "guesses"} & set(state.late)) or not deadline.remaining
            )
            return replace(answer, reason=trouble or _reason(answer, is_late))


def _reason(answer: FamilyAnswer, is_late: bool) -> str | None:
    family = answer.family
    if answer.finding not in ("unknown", "feasible") or (answer.solution and not family.sense):
        return None
    if answer.solution:
        words = "Better values were neither found nor ruled out."
    elif family.cone != "any":
        words = f"No values were found within {family.cone.upper()}; --cone any tries more."
    else:
        words = "No values were found, and none were ruled out."
    return f"{words} {OUT_OF_TIME}" if is_late else words
