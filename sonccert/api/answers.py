"""One problem's answer: the prover's verdict, held to what the reader is sure of, and equality."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from sonccert.api.as_read import AsRead
from sonccert.api.result import Pending, Result
from sonccert.deadline import Deadline
from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.kernel.expressions import from_number
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.kernel.radicals import Number
from sonccert.kernel.rules import Verdict
from sonccert.kernel.spelling import printed
from sonccert.parsing import Problem
from sonccert.prover.inequality import Answer, decide
from sonccert.prover.polynomials.search import Request
from sonccert.sos.mediated.circuits import Style

_NO_CASES = "Cases of equality are found for one inequality at a time, and this goal is not one."


def answer(problem: Problem, request: Request, *, is_compact: bool, equality: bool) -> Result:
    """`is_compact` says that the input is a polynomial, and far shorter than its expansion."""
    found = decide(problem, request, is_compact)
    known: Certificate | Pending | None = found.certificate
    if known is None and problem.plain is not None:
        known = Pending(problem.plain, request, request.deadline.remaining)
    verdict, wants_squares = found.verdict, request.lift or request.style != Style()
    has_circuits = found.certificate is not None and found.certificate.status != "undecided"
    if wants_squares and verdict is not None and not has_circuits:
        from sonccert.prover.circuits.strategy import with_theorem_3

        verdict = with_theorem_3(verdict, request)
    result = Result(known, verdict, AsRead.of(problem), _wants_squares=wants_squares)
    if result.status == "disproved" and (doubt := _doubt(found)) is not None:
        return Result(None, Verdict(problem.claim, reason=doubt), result._as_read)
    if equality or problem.asks_equality:
        return with_equality(result, problem, request.deadline)
    return result


def _doubt(found: Answer) -> str | None:
    """Why a checked counterexample to the claim as read may be none to the claim as meant."""
    problem = found.problem
    if not (problem.unread or problem.rational):
        return None
    point = found.verdict.counterexample if found.verdict else None
    if point is None and found.certificate and found.certificate.counterexample:
        point = found.certificate.counterexample.point
    assert point is not None
    where = f" at {_coordinates(problem.variables, point)}" if problem.variables else ""
    if problem.unread:
        words = ", ".join(f"“{words}”" for words in problem.unread)
        return (
            f"As it was read, the claim fails{where}. But a hypothesis may lie in words that were "
            f"passed over: {words}. Write it as a formula, or leave the words out."
        )
    if isinstance(point, IsolatedPoint) or not all(isinstance(x, Fraction) for x in point):
        return f"The claim fails{where}, but no rational point was found at which it does."
    return None


def _coordinates(variables: Sequence[str], point: Sequence[Number] | IsolatedPoint) -> str:
    if isinstance(point, IsolatedPoint):
        return ", ".join(f"{name} ≈ {float(point.centre[name]):.10g}" for name in variables)
    pairs = zip(variables, point, strict=True)
    return ", ".join(f"{name} = {printed(from_number(x))}" for name, x in pairs)


def with_equality(result: Result, problem: Problem, deadline: Deadline) -> Result:
    """The problem's result with its cases of equality, if it is proved."""
    if result.status != "proved":
        return result
    from sonccert.api.equality import cases_of_equality

    if equality := cases_of_equality(problem, result._verdict, result._settled, deadline):
        return replace(result, _equality=equality)
    notes = (*result._as_read.notes, _NO_CASES)
    return replace(result, _as_read=replace(result._as_read, notes=notes))
