"""What `prove`, `lower_bound` and `classify` return. Formats other than text load on first use."""

import os
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from pkgutil import resolve_name
from typing import Any

from sonccert.api.explained import Explained
from sonccert.api.outcome import NO, UNDECIDED, YES
from sonccert.api.points import point_values
from sonccert.deadline import Deadline, limited_checks
from sonccert.errors import InputError
from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.export.explanation.document import Block
from sonccert.export.explanation.results import explain
from sonccert.kernel.polynomial import Polynomial
from sonccert.kernel.rationals import rational_text
from sonccert.kernel.rules import Status, Verdict
from sonccert.parsing import Plain
from sonccert.prover.polynomials.search import Request
from sonccert.prover.polynomials.strategy import settle

_EXIT = {"proved": YES, "disproved": NO, "undecided": UNDECIDED}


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
class Result(Explained):
    """A verdict with its evidence, which has passed the checker.

    A result is true if its status is "proved". `certificate` is internal: its JSON form is the
    stable way to the circuits and squares.
    """

    _known: Certificate | Pending | None
    _symbols: tuple[Any, ...] | None = field(default=None, compare=False)
    # The verdict on a statement; or for a polynomial, the proof by rules if it is the shorter one.
    _verdict: Verdict | None = field(default=None, hash=False)
    _notes: tuple[str, ...] = ()
    _wants_squares: bool = False

    @cached_property
    def certificate(self) -> Certificate | None:
        return self._known.certificate() if isinstance(self._known, Pending) else self._known

    def _first(self, by_circuits: bool) -> Certificate | Verdict:
        """The evidence to write. Circuits and squares come first if asked, and if they decide."""
        known = self.certificate if by_circuits or self._verdict is None else None
        if known is not None and (self._verdict is None or known.status != "undecided"):
            return known
        assert self._verdict is not None
        return replace(self._verdict, notes=self._notes)

    @property
    def polynomial(self) -> Polynomial | None:
        """f, as it was read. None for a statement that is more than one polynomial."""
        known = self._known.plain if isinstance(self._known, Pending) else self._known
        return known.polynomial if known else None

    @property
    def status(self) -> Status:
        """One of "proved", "disproved" and "undecided"."""
        return self._first(False).status

    @property
    def bound(self) -> Fraction | None:
        """The γ of the claim f >= γ. None if `lower_bound` found no finite bound."""
        return self.certificate.bound if self.certificate else Fraction(0)

    @property
    def is_sonc(self) -> bool | None:
        """Whether f - bound is a sum of nonnegative circuits; None if that is not known."""
        return self.certificate.is_sonc if self.certificate else None

    @property
    def is_sos(self) -> bool | None:
        """Whether f - bound is a sum of squares (on the orthant, in x²); None if not known."""
        return self.certificate.is_sos if self.certificate else None

    @property
    def counterexample(self) -> dict[str, Any] | None:
        """A value for each variable at which the claim fails: a Fraction, or a SymPy radical.

        Where no radical spells the point, the coordinates that its equations fix are SymPy Floats.
        """
        found = self._first(False)
        if found.counterexample is None:
            return None
        if isinstance(found, Certificate):
            return dict(zip(found.polynomial.variables, found.counterexample.point, strict=True))
        return point_values(found.statement.variables, found.counterexample)

    @property
    def lowest_value(self) -> Fraction | None:
        """The least value of f that `lower_bound` found at a rational point."""
        found = self._known.lowest if isinstance(self._known, Certificate) else None
        return found.value if found else None

    @property
    def reason(self) -> str | None:
        """What is missing from the answer, and what to try."""
        return self._first(isinstance(self._known, Certificate)).reason

    @property
    def exit_status(self) -> int:
        """What the command would return: 0 for yes, 1 for no, 3 for undecided."""
        if not isinstance(self._known, Certificate) or self._known.command != "classify":
            return _EXIT[self.status]
        answers = (self.is_sonc, self.is_sos)
        return NO if False in answers else YES if all(answers) else UNDECIDED

    def to_json(self) -> str:
        """The text that `verify` reads."""
        from sonccert.formats.polynomials.writer import write_json
        from sonccert.formats.statements import verdict_json

        found = self._first(True)
        if isinstance(found, Verdict):
            return verdict_json(found, self.certificate)
        reason = " ".join(filter(None, [found.reason, *self._notes])) or None
        return write_json(replace(found, reason=reason))

    def _document(self, brief: bool, on_paper: bool) -> Sequence[Block]:
        return explain(self._first(self._wants_squares), brief, self._notes)

    def to_rocq(self) -> str:
        """A file for Rocq: the theorem with its proof, or its negation."""
        found = self._first(False)
        home = (
            "statements.theorems:verdict"
            if isinstance(found, Verdict)
            else "polynomials:certificate"
        )
        return str(resolve_name(f"sonccert.export.rocq.{home}_rocq")(found))

    def to_sympy(self) -> Any:
        """The squares, unexpanded, that add up to f(x^power) - bound; or else the circuits.

        For a proof by rules, see the manual's page on output.
        """
        from sonccert.export.symbolic import proof_sympy

        return proof_sympy(self._first(True), self._symbols)

    def save_figure(self, path: str | os.PathLike[str]) -> None:
        """Draw the Newton polytope and the graphs: PNG, SVG, PDF or TikZ, by the file's ending."""
        from sonccert.export.figures.saving import save_certificate

        if self.certificate is None:
            raise InputError(
                "a picture shows one polynomial, with no hypotheses, fractions or roots"
            )
        save_certificate(self.certificate, path)

    def __bool__(self) -> bool:
        return self.status == "proved"

    def __repr__(self) -> str:
        if not isinstance(self._known, Certificate):
            return f"<Result {self.status}>"
        bound = None if self.bound is None else rational_text(self.bound)
        return (
            f"<Result {self.status}: bound={bound}, is_sonc={self.is_sonc}, is_sos={self.is_sos}>"
        )
