"""What all answers share: text, LaTeX, Markdown and the page render one document."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from sonccert.api.outcome import NO, UNDECIDED, YES
from sonccert.export.explanation.document import Block, Picture
from sonccert.export.text import blocks_text
from sonccert.kernel.rules import Status

_EXIT = {"proved": YES, "disproved": NO, "undecided": UNDECIDED}


class Explained(ABC):
    """An answer that people read. Formats other than text load on first use."""

    @property
    @abstractmethod
    def status(self) -> Status:
        """One of "proved", "disproved" and "undecided". An answer is true if it is proved."""

    @property
    def exit_status(self) -> int:
        """What the command would return: 0 for yes, 1 for no, 3 for undecided."""
        return _EXIT[self.status]

    @abstractmethod
    def to_json(self) -> str:
        """The text that `verify` reads."""

    @abstractmethod
    def _document(self, brief: bool, on_paper: bool) -> Sequence[Block]:
        """A printed page, `on_paper`, may have shorter decimals and lists than a screen."""

    def to_text(self, brief: bool = False) -> str:
        """If `brief`, the question, the verdict and the proof alone."""
        return blocks_text(self._document(brief, on_paper=False))

    def to_latex(self, standalone: bool = False, brief: bool = False, pictures: bool = True) -> str:
        """The question, the answer and its proof; if `standalone`, as a whole document."""
        from sonccert.export.latex import blocks_latex

        blocks = self._document(brief, on_paper=True)
        kept = [block for block in blocks if pictures or not isinstance(block, Picture)]
        return blocks_latex(kept, standalone)

    def __bool__(self) -> bool:
        return self.status == "proved"

    def __str__(self) -> str:
        return self.to_text()

    def _repr_markdown_(self) -> str:
        from sonccert.export.markdown import blocks_markdown

        return blocks_markdown(document(self))


def document(answer: Explained, brief: bool = False) -> Sequence[Block]:
    """The blocks of an answer. They are no part of the public interface."""
    return answer._document(brief, on_paper=False)
