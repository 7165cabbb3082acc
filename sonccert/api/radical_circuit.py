"""`classify` for one circuit whose coefficients have radicals."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from sonccert.api.as_read import AsRead
from sonccert.api.result import Result
from sonccert.deadline import DEFAULT_TIME_LIMIT, Deadline
from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.evidence.polynomials.radical_circuit import RadicalCertificate
from sonccert.export.explanation.document import Block
from sonccert.export.explanation.radical_circuit import explain_radical_certificate
from sonccert.formats.polynomials.radical_circuit import write_radical_certificate
from sonccert.kernel.rules import Verdict
from sonccert.parsing.questions import Problem, Question
from sonccert.prover.inequality import decide
from sonccert.prover.polynomials.radical_circuit import classify_radical_circuit
from sonccert.prover.polynomials.radical_terms import as_radical_circuit
from sonccert.prover.polynomials.search import Request

if TYPE_CHECKING:
    from sonccert.api.objects import Circuit, PaperObjects
    from sonccert.export.formal.answers import Answer


def classify_with_radicals(question: Question, request: Request) -> Result | None:
    """None if the question is no polynomial with radicals. InputError if it is no circuit."""
    if (f := as_radical_circuit(question.claim)) is None:
        return None
    found = classify_radical_circuit(f, request)
    verdict = Verdict(
        question.claim, found.status, counterexample=found.counterexample, reason=found.reason
    )
    return RadicalResult(None, verdict, AsRead.of(question), _found=found)


@dataclass(frozen=True, repr=False)
class RadicalResult(Result):
    """Its `polynomial` and `certificate` are None, since those have rational coefficients."""

    _found: RadicalCertificate = field(kw_only=True, hash=False)

    @cached_property
    def _settled(self) -> Certificate:
        return self._found.outline

    @cached_property
    def _objects(self) -> "PaperObjects":
        from sonccert.api.objects import PaperObjects

        return PaperObjects(self._settled, self._as_read.symbols)

    @property
    def is_sos_plus_sonc(self) -> bool | None:
        return self.is_sonc

    @property
    def circuits(self) -> tuple["Circuit", ...]:
        from sonccert.api.objects import radical_circuits

        return radical_circuits(self._found.circuit, self._objects.bases) if self.is_sonc else ()

    def to_sympy(self) -> Any:
        from sonccert.export.symbolic import proof_sympy, terms_sympy

        if self.is_sonc and self._found.squares is None:
            return terms_sympy(self._found.circuit.terms.items(), self._objects.bases)
        return proof_sympy(self._settled, self._as_read.symbols)

    def to_json(self) -> str:
        reason = self._with_notes(self._found.reason)
        return write_radical_certificate(replace(self._found, reason=reason))

    def _document(self, brief: bool, on_paper: bool) -> Sequence[Block]:
        return list(explain_radical_certificate(self._found, brief, self._as_read.notes))

    def _formal_answers(self) -> Sequence["Answer"]:
        """A proof assistant is given the inequality, with the proof that `prove` finds."""
        assert self._verdict is not None
        verdict = self._verdict
        if verdict.status == "proved":
            problem = Problem(verdict.statement.variables, lambda: verdict.statement)
            request = Request(deadline=Deadline.after(DEFAULT_TIME_LIMIT))
            verdict = decide(problem, request, False).verdict or verdict
        return Result(None, verdict, self._as_read)._formal_answers()
