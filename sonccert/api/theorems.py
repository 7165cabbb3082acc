"""A file of several theorems: an answer for each, and the worst status."""

import json
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from sonccert import shares
from sonccert.api.as_read import AsRead
from sonccert.api.outcome import BAD_INPUT, NO, UNDECIDED, YES
from sonccert.api.result import Result
from sonccert.deadline import Deadline
from sonccert.errors import InputError, SonccertError
from sonccert.export.explanation.document import Block, Paragraph, counted
from sonccert.formats.theorems import refusal_data, theorems_data
from sonccert.kernel.relations import FALSE
from sonccert.kernel.rules import Verdict
from sonccert.kernel.statement import Statement
from sonccert.parsing import Problem

if TYPE_CHECKING:
    from sonccert.export.formal.answers import Answer

_WORST_FIRST = (BAD_INPUT, NO, UNDECIDED, YES)
_WORDS = {YES: "proved", NO: "disproved", UNDECIDED: "undecided", BAD_INPUT: "not read"}


@dataclass(frozen=True, repr=False)
class Refusal(Result):
    """A theorem that could not be read. It is undecided, and its `reason` is the cause."""

    @property
    def exit_status(self) -> int:
        return BAD_INPUT

    def _document(self, brief: bool, on_paper: bool) -> Sequence[Block]:
        # The lines after the first point at the place, and a paragraph would run them together.
        return [Paragraph((str(self.reason).partition("\n")[0] + ".",), "Not read")]

    def to_json(self) -> str:
        return json.dumps(refusal_data(str(self.reason)), indent=1)


@dataclass(frozen=True, repr=False)
class Theorems(Result):
    """Its status, counterexample and reason are those of the first theorem that fares worst."""

    _theorems: tuple[Result, ...] = ()

    @property
    def theorems(self) -> tuple[Result, ...]:
        return self._theorems

    @property
    def exit_status(self) -> int:
        return min((result.exit_status for result in self._theorems), key=_WORST_FIRST.index)

    def _document(self, brief: bool, on_paper: bool) -> Sequence[Block]:
        blocks: list[Block] = []
        for place, result in enumerate(self._theorems, 1):
            heading = (result.name,) if result.name else ("(no name)",)
            blocks.append(Paragraph(heading, f"No. {place}"))
            blocks += result._document(brief, on_paper)
        counts = Counter(result.exit_status for result in self._theorems)
        tally = ", ".join(f"{counts[key]} {words}" for key, words in _WORDS.items() if counts[key])
        total = counted(len(self._theorems), "theorem")
        return [*blocks, Paragraph((f"of {total}, {tally}.",), "In all", "aside")]

    def to_json(self) -> str:
        saved = [(result.name, json.loads(result.to_json())) for result in self._theorems]
        return json.dumps(theorems_data(self.status, saved), indent=1)

    def _formal_answers(self) -> Sequence["Answer"]:
        return [answer for result in self._theorems for answer in result._formal_answers()]

    def to_sympy(self) -> Any:
        raise SonccertError("there are several theorems: ask each of `theorems` for its proof")

    def save_figure(self, path: object) -> None:
        raise InputError("a picture shows one polynomial, and there are several theorems")

    def __repr__(self) -> str:
        return f"<Result {self.status}: {counted(len(self._theorems), 'theorem')}>"


def answer_each(
    problems: Sequence[Problem], answer: Callable[[Problem, Deadline], Result], deadline: Deadline
) -> Theorems:
    """Each gets an equal share of the time, and what the quick ones leave goes to the others."""
    results = {place: _refusal(p) for place, p in enumerate(problems) if p.error is not None}
    waiting = [place for place in range(len(problems)) if place not in results]
    had = 0.0
    while waiting and (not had or deadline.remaining > 2 * had * len(waiting)):
        had, late = max(deadline.remaining / len(waiting), 1e-9), []
        for done, place in enumerate(waiting):
            share = shares.EACH_THEOREM.of(deadline, waiting=len(waiting) - done)
            allowed = share.remaining
            results[place] = answer(problems[place], share)
            if results[place].status == "undecided" and share.remaining < allowed / 2:
                late.append(place)
        waiting = late
    theorems = tuple(results[place] for place in range(len(problems)))
    worst = min(theorems, key=lambda r: ("disproved", "undecided", "proved").index(r.status))
    return Theorems(worst._known, worst._verdict, _theorems=theorems)


def _refusal(problem: Problem) -> Result:
    nothing = Verdict(Statement((), (FALSE,)), reason=str(problem.error))
    return Refusal(None, nothing, replace(AsRead.of(problem), notes=()))
