"""What `prove`, `lower_bound` and `classify` return. Formats other than text load on first use."""

import os
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from sonccert.api.as_read import AsRead
from sonccert.api.formalised import Formalised
from sonccert.api.outcome import NO, UNDECIDED, YES
from sonccert.api.points import point_values
from sonccert.deadline import Deadline, limited_checks
from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.export.explanation.document import Block
from sonccert.export.explanation.results import explain
from sonccert.kernel.polynomial import Polynomial
from sonccert.kernel.rationals import rational_text
from sonccert.kernel.rules import Status, Verdict
from sonccert.parsing import Plain
from sonccert.prover.polynomials.search import Request
from sonccert.prover.polynomials.strategy import settle

if TYPE_CHECKING:
    from sonccert.api.equality import EqualityCases, FoundEquality
    from sonccert.api.objects import Circuit, PaperObjects, Square
    from sonccert.export.formal.answers import Answer
    from sonccert.graphs import MediatedGraph


@dataclass(frozen=True)
class Pending:
    """A polynomial that was proved as typed. Its circuits and squares are found when asked for."""

    plain: Plain
    request: Request
    seconds: float

    def certificate(self) -> Certificate:
        request = replace(self.request, deadline=Deadline(time.monotonic() + self.seconds))
        plain = self.plain
        with limited_checks(self.seconds or 0.01):
            return settle(plain.polynomial, "prove", plain.domain, plain.strict, request)


@dataclass(frozen=True, repr=False)
class Result(Formalised):
    """A verdict with its evidence, which has passed the checker.

    A result is true if its status is "proved". `certificate` is internal: `circuits`, `graphs`,
    `squares` and the JSON form are the stable ways to what it holds.
    """

    _known: Certificate | Pending | None
    # The verdict on a statement; or for a polynomial, the proof by rules if it is the shorter one.
    _verdict: Verdict | None = field(default=None, hash=False)
    _as_read: AsRead = field(default_factory=AsRead)
    _wants_squares: bool = False
    _equality: "FoundEquality | None" = field(default=None, hash=False)

    @cached_property
    def certificate(self) -> Certificate | None:
        return self._known.certificate() if isinstance(self._known, Pending) else self._known

    @property
    def _settled(self) -> Certificate | None:
        """The certificate, if the call itself found it."""
        return self._known if isinstance(self._known, Certificate) else None

    def _first(self, by_circuits: bool) -> Certificate | Verdict:
        """The evidence to write. Circuits and squares come first if asked, and if they decide."""
        known = self.certificate if by_circuits or self._verdict is None else None
        if known is not None and (self._verdict is None or known.status != "undecided"):
            return known
        assert self._verdict is not None
        return replace(self._verdict, notes=self._verdict.notes + self._as_read.notes)

    @property
    def polynomial(self) -> Polynomial | None:
        """f, as it was read. None for a statement that is more than one polynomial."""
        known = self._known.plain if isinstance(self._known, Pending) else self._known
        return known.polynomial if known else None

    @property
    def status(self) -> Status:
        return self._first(by_circuits=False).status

    @property
    def bound(self) -> Fraction | None:
        """The γ of the claim f >= γ. None if `lower_bound` found no finite bound."""
        return self.certificate.bound if self.certificate else Fraction(0)

    @property
    def is_sonc(self) -> bool | None:
        """Whether f - bound is a sum of nonnegative circuits; None if that is not known."""
        return known.is_sonc if (known := self._settled or self.certificate) else None

    @property
    def is_sos(self) -> bool | None:
        """Whether f - bound is a sum of squares (on the orthant, in x²); None if not known."""
        return known.is_sos if (known := self._settled or self.certificate) else None

    @property
    def is_sos_plus_sonc(self) -> bool | None:
        """Whether f - bound is a sum of squares plus circuits; None if that is not known."""
        return self.certificate.is_sos_plus_sonc if self.certificate else None

    @property
    def counterexample(self) -> dict[str, Any] | None:
        """A value for each variable at which the claim fails: a Fraction, or a SymPy radical.

        Where no radical spells the point, the coordinates that its equations fix are SymPy Floats.
        """
        found = self._first(by_circuits=False)
        if found.counterexample is None:
            return None
        if isinstance(found, Certificate):
            return dict(zip(found.polynomial.variables, found.counterexample.point, strict=True))
        return point_values(found.statement.variables, found.counterexample)

    @cached_property
    def _objects(self) -> "PaperObjects":
        from sonccert.api.objects import PaperObjects

        found = self._first(by_circuits=True)
        return PaperObjects(found, self._as_read.symbols, has_graphs=self._wants_squares)

    @property
    def circuits(self) -> tuple["Circuit", ...]:
        """The proof's circuits, each with `outer`, `inner`, `weights` and `number`."""
        return self._objects.circuits

    @property
    def graphs(self) -> tuple["MediatedGraph", ...]:
        """The mediated graphs that gave the circuits their squares, each with a `laplacian()`."""
        return self._objects.graphs

    @property
    def squares(self) -> tuple["Square", ...]:
        """The squares of the proof's circuits, or of the whole polynomial."""
        return self._objects.squares

    @property
    def equality(self) -> "EqualityCases | None":
        """When the two sides are equal, if that was asked and the inequality is proved."""
        return self._equality.spelt() if self._equality else None

    @property
    def name(self) -> str | None:
        """The theorem's name, if the input gave it one."""
        return self._as_read.name

    @property
    def theorems(self) -> tuple["Result", ...]:
        """The answer to each theorem of a file of several; or else this one alone."""
        return (self,)

    @property
    def lowest_value(self) -> Fraction | None:
        """The least value of f that `lower_bound` found at a rational point."""
        found = self._settled.lowest if self._settled else None
        return found.value if found else None

    @property
    def reason(self) -> str | None:
        """What is missing from the answer, and what to try."""
        return self._first(by_circuits=self._settled is not None).reason

    @property
    def exit_status(self) -> int:
        if self._settled is None or self._settled.command != "classify":
            return super().exit_status
        answers = (self.is_sonc, self.is_sos)
        return NO if False in answers else YES if all(answers) else UNDECIDED

    def to_json(self) -> str:
        from sonccert.formats.polynomials.writer import write_json
        from sonccert.formats.statements import verdict_json

        if self._equality is not None:
            return self._equality.to_json(self._as_read.notes)
        found = self._first(by_circuits=True)
        if isinstance(found, Verdict):
            return verdict_json(found, self.certificate)
        return write_json(replace(found, reason=self._with_notes(found.reason)))

    def _with_notes(self, reason: str | None) -> str | None:
        """The file of a polynomial has no key for notes."""
        return " ".join(filter(None, [reason, *self._as_read.notes])) or None

    def _document(self, brief: bool, on_paper: bool) -> Sequence[Block]:
        found = self._first(self._wants_squares)
        blocks = explain(found, brief, self._as_read.notes, self._as_read.decimals)
        return blocks if self._equality is None else blocks + self._equality.document(brief)

    def _formal_answers(self) -> Sequence["Answer"]:
        from sonccert.export.formal.answers import Answer

        read = self._as_read
        found = self._first(self._wants_squares)
        typed = read.typed.build() if read.typed and isinstance(found, Certificate) else None
        return [Answer(found, read.name, typed, read.theorem, read.language)]

    def to_sympy(self) -> Any:
        """The squares, unexpanded, that add up to f(x^power) - bound; or else the circuits.

        For a proof by rules, see the manual's page on output.
        """
        from sonccert.export.symbolic import proof_sympy

        return proof_sympy(self._first(by_circuits=True), self._as_read.symbols)

    def save_figure(self, path: str | os.PathLike[str]) -> None:
        """Draw the Newton polytope and the graphs: PNG, SVG, PDF or TikZ, by the file's ending."""
        if self.certificate is None:
            self._objects.save_figure(path)
        else:
            from sonccert.export.figures.saving import save_certificate

            save_certificate(self.certificate, path)

    def __repr__(self) -> str:
        if self._settled is None:
            return f"<Result {self.status}>"
        bound = None if self.bound is None else rational_text(self.bound)
        return (
            f"<Result {self.status}: bound={bound}, is_sonc={self.is_sonc}, is_sos={self.is_sos}>"
        )
