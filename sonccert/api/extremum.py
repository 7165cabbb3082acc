"""What `minimize` and `maximize` return, and `lower_bound` where there are constraints."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from sonccert.api.formalised import Formalised
from sonccert.api.outcome import NO, UNDECIDED, YES
from sonccert.api.points import curve_values, point_values
from sonccert.errors import InputError, SonccertError
from sonccert.evidence.minima.evidence import PARAMETER, Finding, Optimum
from sonccert.export.explanation.document import Block
from sonccert.export.explanation.minima import ON_PAPER, ON_SCREEN, explain_optimum
from sonccert.export.typesetting.decimals import rounded
from sonccert.formats.minima import optimum_json
from sonccert.kernel.relations import FALSE
from sonccert.kernel.rules import Status, Verdict
from sonccert.kernel.statement import make_claim

if TYPE_CHECKING:
    from sonccert.export.formal.answers import Answer


@dataclass(frozen=True, repr=False)
class Extremum(Formalised):
    """An optimum between a certified bound and a value that is taken. All has passed the checker.

    It is true if its status is "proved".
    """

    _optimum: Optimum

    @property
    def status(self) -> Status:
        """It is "proved" if it has a bound, "disproved" if there is no optimum, or "undecided"."""
        return self._optimum.status

    @property
    def finding(self) -> Finding:
        """One of "optimal", "numerical", "bounded", "infeasible", "unbounded" and "unknown"."""
        return self._optimum.finding

    @property
    def bound(self) -> Fraction | None:
        """No feasible point has a better value."""
        return self._optimum.bound

    @property
    def value(self) -> Fraction | None:
        """The objective at `point`. If it is irrational or long, rounded away from the bound."""
        return self._optimum.lowest.value if self._optimum.lowest else None

    lowest_value = value

    @property
    def point(self) -> dict[str, Any] | None:
        """The best point found: for each variable a Fraction, or a SymPy radical.

        A solution of equations that no radical spells is a SymPy Float of some 20 digits.
        """
        if (lowest := self._optimum.lowest) is None:
            return None
        return point_values(self._optimum.question.variables, lowest.point)

    @property
    def is_feasible(self) -> bool:
        """Whether there is a point that meets the constraints exactly, not only numerically."""
        return self._optimum.lowest is not None and self._optimum.lowest.exact

    @property
    def gap(self) -> Fraction | None:
        """How far `value` is from `bound`."""
        return self._optimum.gap

    @property
    def curve(self) -> dict[str, Any] | None:
        """If unbounded, a SymPy expression in t for each variable: feasible for all large t."""
        if (curve := self._optimum.curve) is None:
            return None
        return curve_values(self._optimum.question.variables, curve, PARAMETER)

    @property
    def reason(self) -> str | None:
        """What is missing from the answer, and what to try."""
        return self._optimum.reason

    @property
    def exit_status(self) -> int:
        """What the command would return: 0 if it is answered, 1 if there is no optimum, or 3."""
        if self.status == "disproved":
            return NO
        any_bound_does = self._optimum.question.command == "bound" and self.bound is not None
        return YES if any_bound_does or self.finding == "optimal" else UNDECIDED

    def to_json(self) -> str:
        return optimum_json(self._optimum)

    def _document(self, brief: bool, on_paper: bool) -> list[Block]:
        return explain_optimum(self._optimum, brief, ON_PAPER if on_paper else ON_SCREEN)

    def _formal_answers(self) -> list["Answer"]:
        """The theorem that the bound holds, or that the constraints imply 0 > 0."""
        from sonccert.export.formal.answers import Answer

        if (proof := self._optimum.proof) is None:
            raise SonccertError("there is no bound to write as a theorem")
        claim = self._optimum.question.statement(self.bound)
        if self.bound is None:
            facts = dict.fromkeys(claim.given + claim.conditions)
            claim = make_claim(claim.variables, [FALSE], facts)
        return [Answer(Verdict(claim, "proved", (proof,)))]

    def save_figure(self, path: object) -> None:
        raise InputError("a picture shows one polynomial, with no hypotheses, fractions or roots")

    def __repr__(self) -> str:
        bound, value = (
            x if x is None else rounded(x, 10)[1].text for x in (self.bound, self.value)
        )
        return f"<Extremum {self.finding}: bound={bound}, value={value}>"
