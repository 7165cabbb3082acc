"""What `find` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from sonccert.api.formalised import Formalised
from sonccert.api.outcome import NO, UNDECIDED, YES
from sonccert.api.points import curve_values, number_value, point_values
from sonccert.deadline import DEFAULT_TIME_LIMIT, Deadline
from sonccert.errors import InputError, SonccertError
from sonccert.evidence.unknowns.evidence import FamilyAnswer, Finding
from sonccert.export.explanation.document import Block
from sonccert.export.explanation.unknowns import ON_PAPER, ON_SCREEN, explain_answer
from sonccert.export.typesetting.decimals import rounded
from sonccert.formats.unknowns import answer_json
from sonccert.kernel.rules import Status

if TYPE_CHECKING:
    from sonccert.export.formal.answers import Answer


@dataclass(frozen=True, repr=False)
class FindResult(Formalised):
    """Values for the unknowns, or why there are none. All has passed the checker.

    It is true if its status is "proved".
    """

    _answer: FamilyAnswer
    _symbols: Mapping[str, Any] = field(default_factory=dict)

    @property
    def finding(self) -> Finding:
        """One of "optimal", "feasible", "infeasible", "unbounded" and "unknown"."""
        return self._answer.finding

    @property
    def status(self) -> Status:
        """It is "disproved" if infeasible or unbounded, and else "proved" if it has values."""
        return self._answer.status

    @property
    def values(self) -> dict[str, Fraction] | None:
        """By name, rational values for which every claim is proved."""
        solution = self._answer.solution
        return point_values(self._answer.family.unknowns, solution.values) if solution else None

    @property
    def value(self) -> Fraction | None:
        """The objective at `values`."""
        return self._answer.value

    @property
    def bound(self) -> Fraction | None:
        """No values that will do have a better objective."""
        return self._answer.bound

    @property
    def gap(self) -> Fraction | None:
        """How far `value` is from `bound`."""
        return self._answer.gap

    @property
    def optimum(self) -> Any:
        """The best objective, where it is proved exactly: a Fraction or a SymPy radical."""
        optimum = self._answer.optimum
        return None if optimum is None else number_value(optimum)

    @property
    def curve(self) -> dict[str, Any] | None:
        """If unbounded, a SymPy polynomial in t for each unknown. They will do for all t >= 0."""
        if (escape := self._answer.escape) is None:
            return None
        return curve_values(self._answer.family.unknowns, escape.values, escape.parameter)

    @property
    def reason(self) -> str | None:
        """What is missing from the answer, and what to try."""
        return self._answer.reason

    @property
    def exit_status(self) -> int:
        """What the command would return: 0 if answered, 1 if infeasible or unbounded, or 3."""
        if self.status == "disproved":
            return NO
        wanted = "optimal" if self._answer.family.sense else "feasible"
        return YES if self.finding == wanted else UNDECIDED

    def subs(self, expression: Any) -> Any:
        """A SymPy expression or matrix, with the values put in for the unknowns."""
        from sympy import Rational

        if (values := self.values) is None:
            raise SonccertError(f"there are no values to put in: the finding is {self.finding}")
        if not hasattr(expression, "xreplace"):
            raise InputError(
                f"subs takes a SymPy expression or matrix, not {type(expression).__name__}"
            )
        names = {x: str(x) for x in expression.free_symbols}
        names |= {x: name for name, x in self._symbols.items()}
        numbers = {x: Rational(values[name]) for x, name in names.items() if name in values}
        return expression.xreplace(numbers)

    def to_json(self) -> str:
        return answer_json(self._answer)

    def _document(self, brief: bool, on_paper: bool) -> list[Block]:
        return explain_answer(self._answer, brief, ON_PAPER if on_paper else ON_SCREEN)

    def _formal_answers(self) -> list["Answer"]:
        """Each claim with the values put in, and the other side as a claim on the unknowns."""
        from sonccert.export.formal.answers import Answer
        from sonccert.prover.unknowns.theorems import kernel_theorems

        theorems = kernel_theorems(self._answer, Deadline.after(DEFAULT_TIME_LIMIT))
        return [Answer(verdict, name) for name, verdict in theorems]

    def save_figure(self, path: object) -> None:
        raise InputError("a picture shows one polynomial, with no unknowns")

    def __repr__(self) -> str:
        if self._answer.family.sense is None or self.status != "proved":
            return f"<FindResult {self.finding}>"
        value, bound = (
            x if x is None else rounded(x, 10)[1].text for x in (self.value, self.bound)
        )
        return f"<FindResult {self.finding}: value={value}, bound={bound}>"
