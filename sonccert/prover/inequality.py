"""`prove`: circuits and squares first where the input is one polynomial, then the general rules."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from pkgutil import resolve_name

from sonccert.deadline import Deadline, OutOfTime
from sonccert.evidence.polynomials.certificate import Certificate, Evaluation
from sonccert.evidence.polynomials.checker import check
from sonccert.kernel.rationals import height
from sonccert.kernel.rules import Verdict
from sonccert.parsing import Problem
from sonccert.prover.logic import needs_logic
from sonccert.prover.polynomials.search import Request
from sonccert.prover.polynomials.strategy import settle
from sonccert.prover.steps import OUT_OF_TIME, State, Step, run

_STATEMENTS = "sonccert.prover.statements.strategy"
_LOGIC = "sonccert.prover.logic.strategy"
# A polynomial past these sizes is left to the sparse methods, with all of the time.
_FEW_VARIABLES, _FEW_TERMS = 12, 3_000
# A proof of about this many characters is worth a search for a shorter one.
_LONG = 500


@dataclass(frozen=True)
class Answer(State):
    """Checked evidence in either form, or in both. The verdict's proof is then the shorter."""

    problem: Problem
    request: Request
    is_compact: bool
    certificate: Certificate | None = None
    verdict: Verdict | None = None

    def is_open(self) -> bool:
        return all(x is None or x.status == "undecided" for x in (self.certificate, self.verdict))

    def starts_plain(self) -> bool:
        return self.is_open() and self.is_small() and bool(self.problem.plain or self.problem.loose)

    def may_need_patience(self) -> bool:
        return self.is_open() and self.is_small() and self.certificate is not None

    def is_small(self) -> bool:
        plain = self.problem.plain
        few = len(self.problem.variables) <= _FEW_VARIABLES
        return plain is None or (few and len(plain.polynomial.terms) <= _FEW_TERMS)

    def is_large_quadratic(self) -> bool:
        if (plain := self.problem.plain) is None or self.is_small() or not self.is_open():
            return False
        return all(sum(exponent) <= 2 for exponent in plain.polynomial.terms)

    def is_long(self) -> bool:
        return self.certificate is not None and proof_length(self.certificate) > _LONG


def proof_length(certificate: Certificate) -> int:
    """About the characters that its squares take, or else its circuits."""
    parts = [square.terms for square in certificate.squares or ()]
    parts = parts or [tuple(circuit.terms.items()) for circuit in certificate.circuits or ()]
    weights = [square.weight for square in certificate.squares or ()]
    return sum(height(w) // 3 for w in weights if isinstance(w, Fraction)) + sum(
        4 + 3 * sum(map(bool, exponent)) + (height(c) // 3 if isinstance(c, Fraction) else 20)
        for terms in parts
        for exponent, c in terms
    )


def _polynomial(answer: Answer, deadline: Deadline, patient: bool = False) -> Iterator[Answer]:
    plain = answer.problem.plain or answer.problem.loose
    assert plain is not None
    request = replace(answer.request, deadline=deadline, patient=patient)
    found = settle(plain.polynomial, "prove", plain.domain, plain.strict, request)
    # On a domain that is too wide, only a proof counts.
    if answer.problem.plain is not None or found.status == "proved":
        yield replace(answer, certificate=found)


def _statement(answer: Answer, deadline: Deadline) -> Iterator[Answer]:
    claim = answer.problem.claim
    strategy = _LOGIC if needs_logic(claim) else _STATEMENTS
    verdict = resolve_name(f"{strategy}:settle")(claim, deadline)
    known, point = answer.certificate, verdict.counterexample
    is_rational = isinstance(point, tuple) and all(isinstance(x, Fraction) for x in point)
    if known is None or not is_rational:
        yield replace(answer, verdict=verdict)
        return
    found = Evaluation(point, known.polynomial(point))
    member = False if found.value < 0 else None
    known = Certificate(known.polynomial, "prove", known.domain, known.strict, "disproved")
    known = replace(known, counterexample=found, is_sonc=member, is_sos=member)
    check(known)
    yield replace(answer, certificate=known)


def _shorter(answer: Answer, deadline: Deadline) -> Iterator[Answer]:
    assert answer.certificate is not None
    length = proof_length(answer.certificate)
    shorter = resolve_name(f"{_STATEMENTS}:short_proof")
    yield replace(answer, verdict=shorter(answer.problem.statement, length, deadline))


def _typed(answer: Answer, deadline: Deadline) -> Iterator[Answer]:
    typed = resolve_name("sonccert.prover.statements.as_typed:typed_verdict")
    yield replace(answer, verdict=typed(answer.problem.statement, deadline))


_patient_polynomial = partial(_polynomial, patient=True)
STEPS: list[Step[Answer]] = [
    Step("as typed", _typed, lambda a: a.is_compact),
    Step("polynomial", _polynomial, Answer.is_large_quadratic, share=0.3),
    Step("as typed", _typed, Answer.is_large_quadratic, share=0.5),
    Step("polynomial", _patient_polynomial, lambda a: a.is_open() and not a.is_small()),
    Step("polynomial", _polynomial, Answer.starts_plain, share=0.6),
    Step("shorter", _shorter, lambda a: a.is_small() and a.is_long(), share=0.3, at_most=3),
    Step("statement", _statement, lambda a: a.is_open() and a.certificate, share=0.8),
    Step("statement", _statement, lambda a: a.is_open() and not a.certificate),
    Step("polynomial", _patient_polynomial, Answer.may_need_patience, share=0.9),
]


def decide(problem: Problem, request: Request, is_compact: bool) -> Answer:
    """`is_compact` says that the input is a polynomial, and far shorter than its expansion."""
    answer = Answer(problem, request, is_compact)
    with suppress(OutOfTime):
        for better in run(STEPS, answer, request.deadline):
            answer = better
    if answer.certificate and answer.verdict and answer.verdict.status == "undecided":
        return replace(answer, verdict=None)
    if answer.certificate is None and answer.verdict is None:
        return replace(answer, verdict=Verdict(problem.claim, reason=OUT_OF_TIME))
    return answer
