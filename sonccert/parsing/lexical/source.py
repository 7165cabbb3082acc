"""Text as it was typed, and errors that point at a place in it."""

import re
from dataclasses import dataclass
from functools import cached_property

from sonccert.errors import InputError

USE_VARS = "list the variables with --vars, or write products with *"

_CONTEXT = 36
_COMMENT = re.compile(r"(?:[#%]|--).*|(?<![^\n])/-[-!\s](?s:.*?)(?:-/|\Z)")
_MARKED = re.compile(r"\\?\w{1,40}|[<>=!]+|.")
_LATEX = re.compile(r"\\[A-Za-z(,;!]|\\\[(?![A-Z][a-z]+\])|[_^]\{|\A\s*\$|\$[^$]+\$")


class PlacedError(InputError):
    """A refusal that points at `length` characters of `text`, from `offset` on.

    The text is the claim's or that of one hypothesis. `cause` is the message without the place.
    """

    cause, text, offset, length = "", "", 0, 0


@dataclass(frozen=True)
class Source:
    """One text or, if it has `parts`, several that are joined by line breaks."""

    text: str
    parts: tuple["Source", ...] = ()

    def part_at(self, position: int) -> tuple["Source", int]:
        for part in self.parts:
            if position <= len(part.text):
                return part, position
            position -= len(part.text) + 1
        return self, position

    @cached_property
    def is_latex(self) -> bool:
        return _LATEX.search(_COMMENT.sub("", self.text)) is not None

    def error(self, position: int, cause: str) -> PlacedError:
        """An error that shows the line, with a caret under the place."""
        part, position = self.part_at(position)
        if part is not self:
            return part.error(position, cause)
        start = self.text.rfind("\n", 0, position) + 1
        line = self.text.count("\n", 0, start) + 1
        before = self.text[max(start, position - _CONTEXT) : position]
        after = self.text[position : position + _CONTEXT].partition("\n")[0]
        if position - start > _CONTEXT:
            before = "..." + before
        shown = "".join(c if c.isprintable() else " " for c in before + after).rstrip()
        place = f"line {line}, column {position - start + 1}"
        error = PlacedError(f"{cause} ({place})\n  {shown}\n  {' ' * len(before)}^")
        marked = _MARKED.match(self.text, position)
        error.cause, error.text = cause, self.text
        error.offset, error.length = position, len(marked[0]) if marked else 0
        return error


def brief(text: str, length: int = 40) -> str:
    """Text cut to a length that a message can quote."""
    return text if len(text) <= length else text[: length - 3] + "..."


def two_readings(text: str, first: str, second: str, remedy: str) -> str:
    return f"'{brief(text)}' has two readings, {first} and {second}: {remedy}"
