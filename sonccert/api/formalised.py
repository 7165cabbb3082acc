"""What all answers with a proof share: Rocq and Lean print the same explicit steps."""

import os
from abc import abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING

from sonccert.api.calls import verb
from sonccert.api.explained import Explained
from sonccert.deadline import Deadline
from sonccert.kernel.rules import Verdict

if TYPE_CHECKING:
    from sonccert.export.formal.answers import Answer

_SECONDS_TO_AVOID_ROOTS = 5.0


class Formalised(Explained):
    """An answer that a proof assistant can check."""

    @abstractmethod
    def _formal_answers(self) -> Sequence["Answer"]:
        """Each claim that is to become a theorem, with its evidence."""

    def to_rocq(self) -> str:
        """A file for Rocq: the theorem with its proof, or its negation."""
        from sonccert.export.rocq.files import rocq_file

        return rocq_file(self._formal_answers())

    def to_lean(self, mathlib: bool = False, module: str | os.PathLike[str] | None = None) -> str:
        """A file for Lean 4, with a theorem about every ordered field. It needs core Lean alone.

        `mathlib` adds the theorem on ℝ, word for word if it was read as Lean. With `module`, a path
        such as "Sonccert.lean", the lemmas are written there, and the file imports them.
        """
        from sonccert.export.lean.files import lean_file
        from sonccert.export.lean.library import module_name, write_module

        name = None if module is None else module_name(module)
        answers = _in_any_field(self._formal_answers(), time_limit=_SECONDS_TO_AVOID_ROOTS)
        text = lean_file(answers, mathlib=mathlib, module=name)
        if module is not None:
            write_module(module)
        return text


@verb
def _in_any_field(answers: Sequence["Answer"], *, time_limit: float) -> list["Answer"]:
    """`Rat` has no roots, so a claim that has none is proved again if its proof took one."""
    from sonccert.export.formal.answers import verdict_of
    from sonccert.prover.statements.rational import without_roots

    deadline, chosen = Deadline.after(time_limit), []
    for answer in answers:
        found = answer.found
        if isinstance(found, Verdict) or (found.power > 1 and found.circuits is None):
            verdict = verdict_of(answer, as_typed=True)
            if (other := without_roots(verdict, deadline)) is not verdict:
                answer = answer._replace(found=other)
        chosen.append(answer)
    return chosen
