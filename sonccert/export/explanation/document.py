"""A small model of a mathematical text. Text, LaTeX, Markdown and HTML are renderings of it."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeVar

from sonccert.export.typesetting.decimals import rounded
from sonccert.export.typesetting.formula import (
    Formula,
    chain,
    equations,
    linked,
    number,
    separated,
    written,
)
from sonccert.kernel.circuits import CircuitGraph
from sonccert.kernel.radicals import Number

Part = str | Formula
T = TypeVar("T")

_AND = Formula("  and  ", r"\quad\text{and}\quad ", 3.7)
_MAX_DRAWN = 60
_AFTER_A_COMMA = (
    "using ",
    "since ",
    "where ",
    "a contradiction",
    "and likewise",
    "and the mult",
    "which ",
)


@dataclass(frozen=True)
class Paragraph:
    """Prose under an optional `lead`. An aside speaks of the program: papers omit it."""

    parts: tuple[Part, ...]
    lead: str = ""
    role: Literal["prose", "verdict", "aside"] = "prose"


@dataclass(frozen=True)
class Display:
    """left = the summands, each with its sign; or, with no `left`, a list.

    If `stacked`, plain text gives each summand a line.
    """

    left: Formula | None
    summands: tuple[Formula, ...]
    stacked: bool = False


@dataclass(frozen=True)
class Table:
    header: tuple[Formula, ...]
    rows: tuple[tuple[Formula, ...], ...]


@dataclass(frozen=True)
class Picture:
    """A graph, for the renderings that can draw one."""

    graph: CircuitGraph

    @property
    def is_legible(self) -> bool:
        return len(self.graph.children) <= _MAX_DRAWN


@dataclass(frozen=True)
class EndOfProof:
    pass


Block = Paragraph | Display | Table | Picture | EndOfProof


def say(
    template: str,
    lead: str = "",
    role: Literal["prose", "verdict", "aside"] = "prose",
    **values: Part | tuple[Part, ...],
) -> Paragraph:
    """A paragraph from a template of ours, with $formulas$ and {names} of values in it."""
    parts: list[Part] = []
    for index, span in enumerate(template.split("$")):
        tokens = re.split(r"\{(\w+)\}", span)
        found = [values[token] if i % 2 else token for i, token in enumerate(tokens) if token]
        filled = [part for x in found for part in (x if isinstance(x, tuple) else (x,))]
        if index % 2:
            parts.append(chain(written(x) if isinstance(x, str) else x for x in filled))
        else:
            parts += filled
    return Paragraph(tuple(parts), lead, role)


def shown(formula: Formula) -> Display:
    return Display(None, (formula,))


def listing(entries: Sequence[Formula], stacked: bool = False) -> Display:
    return Display(None, separated(entries, spaced=True), stacked)


def all_of(formulas: Sequence[Formula]) -> Display:
    return Display(None, linked(_AND, formulas))


def coordinates(names: Iterable[Formula], values: Iterable[Number]) -> Display:
    return listing(equations(names, map(number, values)))


def roughly(x: Fraction, digits: int) -> tuple[Part, ...]:
    """x as a decimal, after the word "about" unless that is exact."""
    sign, decimal = rounded(x, digits)
    return (decimal,) if sign == "=" else ("about ", decimal)


def remarks(notes: Iterable[str], reason: str | None = None) -> list[Block]:
    """How the input was read, and what is missing from the answer. Both stay plain words."""
    texts = filter(None, (*notes, reason))
    return [Paragraph((text.removesuffix(".") + ".",), "Note") for text in texts]


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def left_out(count: int, noun: str) -> list[Paragraph]:
    """The note that a table has been abridged, if it has."""
    if count <= 0:
        return []
    return [say(f"({counted(count, 'more ' + noun)} in the JSON output.)")]


def punctuation(following: Sequence[Block]) -> str:
    """What ends a display before this block: a full stop, unless the sentence goes on."""
    for block in following:
        first = block.parts[:1] if isinstance(block, Paragraph) and not block.lead else ()
        if first and isinstance(first[0], str) and first[0][0].islower():
            return "," if first[0].startswith(_AFTER_A_COMMA) else ""
    return "."


def fill(pieces: Iterable[T], limit: float, size: Callable[[T], float]) -> Sequence[list[T]]:
    """The pieces in lines, each as full as `limit` allows."""
    lines: list[list[T]] = []
    used = 0.0
    for piece in pieces:
        if not lines or used + size(piece) > limit:
            lines.append([])
            used = 0.0
        lines[-1].append(piece)
        used += size(piece)
    return lines
