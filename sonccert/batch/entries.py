"""A file of jobs as its entries: one a line, or the members of a JSON array."""

import json
import os
import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import chain

from sonccert.errors import InputError
from sonccert.limits import MAX_CHARACTERS, MAX_PROOF_CHARACTERS
from sonccert.parsing.files import read_lines

_SKIPPED = re.compile(r"[\s\ufeff]*(?:[#%]|-- |//|```|\Z)")
_SPACE = re.compile(r"[\s\ufeff]*")
_SEPARATOR = re.compile(r"\s*,?\s*")
# How a first line begins if the file is JSON as a whole. A line of weights or of anchors may be a
# list itself, so for those commands more is asked.
_OPENING = r"[\s\ufeff]*(?:\{\s*\Z|\[\s*(?:\Z|[]{]|%s))"
_DOCUMENTS = {
    "weights": re.compile(_OPENING % r'\[|"[^"]*[\s,]'),
    "anchors": re.compile(_OPENING % r'\[\s*\[|"[^"]*\s'),
}
_DOCUMENT = re.compile(_OPENING % r'"|\[\s*\[\s*\[')


def read_entries(path: str | os.PathLike[str], argument: str) -> Iterator[object]:
    """`argument` is what a plain line stands for. Lines are read only as they are needed."""
    lines = enumerate(read_lines(path))
    for number, line in lines:
        if not _SKIPPED.match(line):
            rest = chain([line], (later for _, later in lines))
            if _DOCUMENTS.get(argument, _DOCUMENT).match(line):
                yield from _members("\n" * number + _joined(rest))
            else:
                yield from (entry for entry in rest if not _SKIPPED.match(entry))


def _joined(lines: Iterable[str]) -> str:
    kept, size = [], 0
    for line in lines:
        size += len(line) + 1
        if len(line) > MAX_CHARACTERS or size > MAX_PROOF_CHARACTERS:
            raise InputError("the jobs are too long for one JSON array: write one job on each line")
        kept.append("" if _SKIPPED.match(line) else line)
    return "\n".join(kept)


def _members(text: str) -> list[object]:
    """The members of an array, or objects in a row. An object stays text, as a line would."""
    decoder = json.JSONDecoder(parse_float=unrounded, parse_int=_integer)
    place = _past(_SPACE, text, 0)
    closing = "]" if text[place] == "[" else ""
    place = _past(_SPACE, text, place + len(closing))
    members = []
    try:
        while text[place : place + 1] != closing:
            value, end = decoder.raw_decode(text, place)
            members.append(text[place:end] if isinstance(value, dict) else value)
            place = _past(_SEPARATOR, text, end)
            if closing and "," not in text[end:place] and text[place : place + 1] != closing:
                raise json.JSONDecodeError("Expecting ',' or ']'", text, place)
        if (end := _past(_SPACE, text, place + len(closing))) < len(text):
            raise json.JSONDecodeError("Text after the array", text, end)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"the JSON of the jobs is broken at {where} ({error.msg})") from None
    except RecursionError:
        raise InputError("the JSON of the jobs is nested too deeply") from None
    return members


def _past(pattern: re.Pattern[str], text: str, place: int) -> int:
    return match.end() if (match := pattern.match(text, place)) else place


def _integer(numeral: str) -> int | str:
    """Python refuses to read an integer of thousands of digits, and every command reads text."""
    return int(numeral) if len(numeral) < 600 else numeral


def unrounded(numeral: str) -> float | str:
    """A decimal that a float would change stays text, which every command reads exactly."""
    try:
        return value if Decimal(repr(value := float(numeral))) == Decimal(numeral) else numeral
    except ArithmeticError:
        return numeral
