"""What all answers with a proof share: Rocq and Lean print the same explicit steps."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING

from sonccert.api.explained import Explained

if TYPE_CHECKING:
    from sonccert.export.formal.answers import Answer


class Formalised(Explained):
    """An answer that a proof assistant can check."""

    @abstractmethod
    def _formal_answers(self) -> Sequence["Answer"]:
        """Each claim that is to become a theorem, with its evidence."""

    def to_rocq(self) -> str:
        """A file for Rocq: the theorem with its proof, or its negation."""
        from sonccert.export.rocq.files import rocq_file

        return rocq_file(self._formal_answers())
