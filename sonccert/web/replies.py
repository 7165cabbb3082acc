"""Documents, files and errors as events. Only `html` is markup; the page sets the rest as text."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from sonccert.errors import SonccertError
from sonccert.export.explanation.document import Block, Display, Paragraph
from sonccert.export.html import blocks_html
from sonccert.parsing import PlacedError
from sonccert.web.questions import Event

# A browser takes seconds to set this many characters of formulas.
_MOST_SHOWN = 40_000
_CONTEXT = 40


def shown(blocks: Sequence[Block]) -> str:
    """The HTML of as many blocks as a page can bear."""
    total = 0
    for count, block in enumerate(blocks):
        total += _length(block)
        if total > _MOST_SHOWN:
            rest = Paragraph(("The rest is too long for the page.",), role="aside")
            return blocks_html([*blocks[:count], rest])
    return blocks_html(blocks)


def _length(block: Block) -> int:
    if isinstance(block, Paragraph):
        return sum(len(part if isinstance(part, str) else part.text) for part in block.parts)
    return sum(len(part.text) for part in block.summands) if isinstance(block, Display) else 0


def saved(writers: Mapping[str, Callable[[], str]]) -> Iterator[Event]:
    """The answer in each format, or why there is none in it."""
    for name, write in writers.items():
        try:
            yield {"format": name, "content": write()}
        except SonccertError as error:
            yield {"format": name, "missing": str(error)}


def refusal(error: SonccertError) -> Event:
    """If it has a place, with the words before it, at it and after it on their line."""
    if not isinstance(error, PlacedError):
        return {"error": str(error)}
    text, start, end = error.text, error.offset, error.offset + error.length
    before = text[max(0, start - _CONTEXT) : start].rpartition("\n")[2]
    after = text[end : end + _CONTEXT].partition("\n")[0]
    line = text.count("\n", 0, start) + 1
    place = {"offset": start, "line": line, "parts": [before, text[start:end], after]}
    return {"error": error.cause, "place": place}
