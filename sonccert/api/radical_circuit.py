"""`classify` and `verify` for one circuit whose coefficients have radicals."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from sonccert.api.as_read import AsRead
from sonccert.api.outcome import NO, UNDECIDED, YES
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
    from sonccert.api.objects import Circuit, Square
    from sonccert.export.formal.answers import Answer
    from sonccert.graphs import MediatedGraph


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

    @property
    def is_sonc(self) -> bool | None:
        return self._found.is_sonc

    @property
    def is_sos(self) -> bool | None:
        return self._found.is_sos

    @property
    def is_sos_plus_sonc(self) -> bool | None:
        return self.is_sonc

    @property
    def exit_status(self) -> int:
        answers = (self.is_sonc, self.is_sos)
        return NO if False in answers else YES if all(answers) else UNDECIDED

    @property
    def _symbols(self) -> Sequence[Any]:
        from sympy import Symbol

        return self._as_read.symbols or list(map(Symbol, self._found.circuit.variables))

    @property
    def circuits(self) -> tuple["Circuit", ...]:
        from sonccert.api.objects import Circuit
        from sonccert.export.symbolic import expression_sympy, number_sympy, terms_sympy

        f = self._found.circuit
        if f.inner is None or not self.is_sonc:
            return ()
        *outer, inner = (
            terms_sympy([(e, f.terms[e])], self._symbols) for e in (*f.weights, f.inner)
        )
        circuit = Circuit(
            outer=tuple(outer),
            inner=inner,
            weights=tuple(map(number_sympy, f.weights.values())),
            number=expression_sympy(f.number, {}),
            anchors=tuple(f.weights),
            target=f.inner,
        )
        return (circuit,)

    @property
    def graphs(self) -> tuple["MediatedGraph", ...]:
        from sonccert.api.graphs import Graph

        found = self._found
        anchors = tuple(tuple(found.power * k for k in e) for e in found.circuit.weights)
        return tuple(
            Graph(anchors, (rows[0][0],), (*anchors, *(row[0] for row in rows)), rows)
            for rows in (graph.children for graph in found.graphs)
        )

    @property
    def squares(self) -> tuple["Square", ...]:
        from sonccert.api.objects import Square
        from sonccert.export.symbolic import number_sympy, terms_sympy

        return tuple(
            Square(number_sympy(square.weight), terms_sympy(square.terms, self._symbols))
            for square in self._found.squares or ()
        )

    def to_sympy(self) -> Any:
        from sympy import Add

        from sonccert.export.symbolic import terms_sympy

        if not self.is_sonc:
            return super().to_sympy()
        if self._found.squares is None:
            return terms_sympy(self._found.circuit.terms.items(), self._symbols)
        return Add(*(square.to_sympy() for square in self.squares))

    def to_json(self) -> str:
        reason = " ".join(filter(None, [self._found.reason, *self._as_read.notes])) or None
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

    def save_figure(self, path: str | os.PathLike[str]) -> None:
        from sonccert.export.figures.saving import save_certificate

        found, f = self._found, self._found.circuit
        # A picture shows only exponents, which are those of the circuit's shape.
        shape = Certificate(f.shape, "classify", f.domain, power=found.power, squares=found.squares)
        save_certificate(replace(shape, graphs=found.graphs), path)

    def __repr__(self) -> str:
        answers = f"is_sonc={self.is_sonc}, is_sos={self.is_sos}"
        return f"<Result {self.status}: bound=0, {answers}>"
