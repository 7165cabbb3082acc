"""What a command gives back."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

YES, NO, BAD_INPUT, UNDECIDED = range(4)
DEFAULT_TOLERANCE, FIND_TOLERANCE = 1e-6, 1e-4


@dataclass(frozen=True)
class Outcome:
    """What a command found: its exit status, and how to write it in each format.

    `beside_figure` has the writers to use where the picture goes to a file of its own. `notes` name
    the options that had no effect.
    """

    exit_status: int
    writers: Mapping[str, Callable[[], str]]
    save_figure: Callable[[str], None] | None = None
    beside_figure: Mapping[str, Callable[[], str]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


def brief(exit_status: int, sentence: str, fields: Mapping[str, object]) -> Outcome:
    """An outcome that is one sentence, which in LaTeX is a comment."""
    comment = "\n".join("% " + line for line in sentence.splitlines())
    texts = {"text": sentence, "json": json.dumps(fields), "tikz": comment, "latex": comment}
    return Outcome(exit_status, {name: partial(str, text) for name, text in texts.items()})
