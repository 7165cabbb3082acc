"""Results as plain text. Every formula in it can be pasted back into sonccert."""

import re
import textwrap
from bisect import bisect
from collections.abc import Iterable, Sequence
from typing import assert_never

from sonccert.export.explanation.document import (
    Block,
    Display,
    EndOfProof,
    Paragraph,
    Picture,
    Table,
    fill,
)
from sonccert.export.typesetting.formula import Formula, chain
from sonccert.export.typesetting.notation import Notation
from sonccert.kernel.polynomial import Polynomial

__all__ = ["blocks_text", "polynomial_text"]

_COLUMNS = 80
# A square or a row of a table reads better whole, so it may be longer.
_LONGEST_LINE = 104
# Past this, the right side of a long equation begins on a line of its own.
_LONGEST_HEAD = 12
# Stands for the spaces of a short formula while its paragraph is wrapped.
_TIE = "\0"
# Brackets, and the places where a line may break, the best kind first.
_JOINTS = re.compile(
    r"[0-9]+|[()]|( (?=(?:and|or|iff|->) ))"
    r"|( (?=[<>!]?=|[<>] )(?![<>!=]+ 0$)|(?<=,) )|( (?=[-+] ))|((?<=\))[*/])"
)


def polynomial_text(polynomial: Polynomial) -> str:
    """The polynomial on one line, highest degree first.

    >>> from fractions import Fraction
    >>> polynomial_text(Polynomial(("x", "y"), {(0, 0): Fraction(1), (2, 1): Fraction(-3, 2)}))
    '-3/2*x^2*y + 1'
    """
    return chain(Notation.of(polynomial.variables).summands(polynomial.terms)).text


def blocks_text(blocks: Iterable[Block]) -> str:
    texts = []
    for block in blocks:
        match block:
            case Paragraph():
                texts.append(paragraph_text(block))
            case Display():
                texts.append(_display(block))
            case Table():
                texts.append(_table([block.header, *block.rows]))
            case Picture() | EndOfProof():
                pass
            case _:
                assert_never(block)
    return "\n\n".join(texts)


def paragraph_text(paragraph: Paragraph) -> str:
    text = f"{paragraph.lead}: " if paragraph.lead else ""
    for part in paragraph.parts:
        if isinstance(part, str):
            text += part
        else:
            text += part.text.replace(" ", _TIE) if len(part.text) < 60 else part.text
    lines = textwrap.fill(text, _COLUMNS, break_long_words=False, break_on_hyphens=False)
    return lines.replace(_TIE, " ")


def _display(display: Display) -> str:
    head = f"  {display.left.text} = " if display.left else "  "
    is_long = len(head) + sum(len(s.text) for s in display.summands) > _COLUMNS
    if is_long and len(head) > (_COLUMNS // 3 if display.stacked else _LONGEST_HEAD):
        head = "  " + _broken(head[2:-3], 4, _COLUMNS) + "\n    = "
    indent = len(head.rpartition("\n")[2])
    limit = 0 if display.stacked else _COLUMNS - indent
    lines = fill(display.summands, limit, lambda summand: len(summand.text))
    separator = "\n" + " " * (indent - 2 if display.left else indent)
    longest = _LONGEST_LINE - 4 if display.stacked else _COLUMNS
    texts = (_broken("".join(s.text for s in line).strip(), indent, longest) for line in lines)
    return head + separator.join(texts)


def _broken(text: str, indent: int, longest: int = _LONGEST_LINE - 4) -> str:
    """A formula that is too long for a line, broken where the fewest brackets are open."""
    if len(text) <= longest - indent:
        return text
    room, depth, breaks = max(_COLUMNS - indent - 2, 20), 0, []
    for match in _JOINTS.finditer(text):
        depth += (match[0] == "(") - (match[0] == ")")
        if match.lastindex:
            breaks.append((match.start(), 4 * depth + match.lastindex))
    places, lines, start = [place for place, _ in breaks], [], 0
    while len(text) - start > room and (first := bisect(places, start + room // 4)) < len(places):
        choices = breaks[first : max(bisect(places, start + room), first + 1)]
        end = min(reversed(choices), key=lambda choice: choice[1])[0]
        lines.append(text[start:end].strip())
        start = end
    return ("\n" + " " * (indent + 2)).join([*lines, text[start:].strip()])


def _table(rows: Sequence[Sequence[Formula]]) -> str:
    widths = [max(len(cell.text) for cell in column) for column in zip(*rows, strict=True)]
    if sum(widths) + 3 * len(widths) > _LONGEST_LINE:
        header, *rest = rows
        return "\n\n".join(
            "\n".join(
                f"  {h.text}: {_broken(c.text, 2)}"
                for h, c in zip(header, row, strict=True)
                if c.text
            )
            for row in rest
        )
    lines = ("   ".join(c.text.ljust(w) for c, w in zip(row, widths, strict=True)) for row in rows)
    return "\n".join(f"  {line.rstrip()}" for line in lines)
