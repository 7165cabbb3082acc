"""What `prove`, `lower_bound` and `classify` return. Formats other than text load on first use."""

import os
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from sonccert.algebra.polynomial import Polynomial
from sonccert.algebra.rationals import rational_text
from sonccert.api.outcome import NO, UNDECIDED, YES
from sonccert.certificate.evidence import Certificate, Status
from sonccert.certificate.writer import write_json
from sonccert.export.symbolic import certificate_sympy
from sonccert.export.text import certificate_text

_EXIT = {"proved": YES, "disproved": NO, "undecided": UNDECIDED}


@dataclass(frozen=True, repr=False)
class Result:
    """A verdict with its evidence, which has passed the checker.

    A result is true if its status is "proved". `certificate` is internal: its JSON form is the
    stable way to the circuits and squares.
    """

    certificate: Certificate
    _symbols: tuple[Any, ...] | None = field(default=None, compare=False)

    @property
    def polynomial(self) -> Polynomial:
        """f, as it was read."""
        return self.certificate.polynomial

    @property
    def status(self) -> Status:
        """One of "proved", "disproved" and "undecided"."""
        return self.certificate.status

    @property
    def bound(self) -> Fraction | None:
        """The γ of the claim f >= γ. None if `lower_bound` found no finite bound."""
        return self.certificate.bound

    @property
    def is_sonc(self) -> bool | None:
        """Whether f - bound is a sum of nonnegative circuits; None if that is not known."""
        return self.certificate.is_sonc

    @property
    def is_sos(self) -> bool | None:
        """Whether f - bound is a sum of squares (on the orthant, in x²); None if not known."""
        return self.certificate.is_sos

    @property
    def counterexample(self) -> dict[str, Fraction] | None:
        """A value for each variable at which the claim fails."""
        found = self.certificate.counterexample
        return dict(zip(self.polynomial.variables, found.point, strict=True)) if found else None

    @property
    def lowest_value(self) -> Fraction | None:
        """The least value of f that `lower_bound` found at a rational point."""
        found = self.certificate.lowest
        return found.value if found else None

    @property
    def reason(self) -> str | None:
        """What is missing from the answer, and what to try."""
        return self.certificate.reason

    @property
    def exit_status(self) -> int:
        """What the command would return: 0 for yes, 1 for no, 3 for undecided."""
        if self.certificate.command != "classify":
            return _EXIT[self.status]
        answers = (self.is_sonc, self.is_sos)
        return NO if False in answers else YES if all(answers) else UNDECIDED

    def to_json(self) -> str:
        """The text that `verify` reads."""
        return write_json(self.certificate)

    def to_text(self) -> str:
        return certificate_text(self.certificate)

    def to_latex(self, standalone: bool = False) -> str:
        """The statement and its proof; if `standalone`, as a whole document."""
        from sonccert.export.latex import certificate_latex

        return certificate_latex(self.certificate, standalone=standalone)

    def to_rocq(self) -> str:
        """A theorem with its proof. It needs squares or a counterexample: pass `lift=True`."""
        from sonccert.export.rocq.polynomials import certificate_rocq

        return certificate_rocq(self.certificate)

    def to_sympy(self) -> Any:
        """The squares, unexpanded, that add up to f(x^power) - bound; or else the circuits."""
        return certificate_sympy(self.certificate, self._symbols)

    def save_figure(self, path: str | os.PathLike[str]) -> None:
        """Draw the Newton polytope and the graphs: PNG, SVG, PDF or TikZ, by the file's ending."""
        from sonccert.export.figures.saving import save_certificate

        save_certificate(self.certificate, path)

    def __bool__(self) -> bool:
        return self.status == "proved"

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        bound = None if self.bound is None else rational_text(self.bound)
        return (
            f"<Result {self.status}: bound={bound}, is_sonc={self.is_sonc}, is_sos={self.is_sos}>"
        )

    def _repr_markdown_(self) -> str:
        from sonccert.export.markdown import certificate_markdown

        return certificate_markdown(self.certificate)
