"""Values of parameters, as a caller gives them: arrays by name, a table, or a file of one."""

import csv
import itertools
import math
import os
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from sonccert.errors import InputError
from sonccert.parsing import read_text
from sonccert.parsing.inputs import listed_names
from sonccert.parsing.lexical.source import brief
from sonccert.solvers.arrays import Floats

_MAX_CHARACTERS = 500_000_000
# A comma that does not show itself to be decimal.
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?")


def as_points(values: Any, names: Sequence[str]) -> Floats:
    """An array whose last axis runs over the parameters."""
    if isinstance(values, str | os.PathLike):
        values = _read_table(os.fspath(values), names)
    try:
        if not hasattr(values, "keys"):
            points = _real(values)
            if points.shape[-1:] != (len(names),):
                raise InputError(f"each row of values needs {len(names)}: {', '.join(names)}")
            return points
        columns = {_name(key): values[key] for key in values.keys()}  # noqa: SIM118
        if missing := [name for name in names if name not in columns]:
            raise InputError(f"there are no values for the parameter {missing[0]}")
        return np.stack(np.broadcast_arrays(*(_real(columns[name]) for name in names)), axis=-1)
    except (TypeError, ValueError, OverflowError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            f"the values must be real numbers, in arrays of one shape: {error}"
        ) from None


def _real(values: Any) -> Floats:
    if np.iscomplexobj(values):
        raise TypeError("some are complex")
    return np.asarray(values, float)


def _name(key: object) -> str:
    """As the parser spells it. A key that is no name belongs to some other column."""
    try:
        return (listed_names([key], {}, written=True) or [""])[0]
    except InputError:
        return str(key)


def _read_table(path: str, names: Sequence[str]) -> Mapping[str, list[float]]:
    """The first line that is no comment has the names."""
    numbered = enumerate(read_text(path, _MAX_CHARACTERS).split("\n"), 1)
    filled = ((n, line) for n, line in numbered if line.strip(" \t,;"))
    lines = list(itertools.dropwhile(lambda pair: pair[1].startswith(("#", "sep=")), filled))
    if len(lines) < 2:
        raise InputError(f"{path!r} needs a line of names, and then a line for each sample")
    parting = next((c for c in ";\t," if c in lines[0][1].strip()), " ")
    texts = (" ".join(line.split()) if parting == " " else line for _, line in lines)
    try:
        first, *rows = csv.reader(texts, delimiter=parting, skipinitialspace=True)
    except csv.Error as error:
        raise InputError(f"{path!r} is not a table: {error}") from None
    header = [_name(cell.strip()) for cell in first]
    if odd := [name for name in names if header.count(name) != 1]:
        raise InputError(
            f"the first line of {path!r} must name the parameter {odd[0]} once, "
            f"but reads {brief(lines[0][1].strip())!r}"
        )
    places = {name: header.index(name) for name in names}
    cells = ("".join(row[i : i + 1]).strip() for row in rows for i in places.values())
    mark = "," if any("," in cell and not _THOUSANDS.fullmatch(cell) for cell in cells) else "."
    columns: dict[str, list[float]] = {name: [] for name in names}
    for (n, _), row in zip(lines[1:], rows, strict=False):
        if any(cell.strip() for cell in row[len(header) :]):
            raise InputError(f"line {n} of {path!r} has more values than there are names")
        for name, i in places.items():
            if not math.isfinite(value := _number(cell := "".join(row[i : i + 1]), mark)):
                if not cell.strip():
                    raise InputError(f"line {n} of {path!r} has no value for {name}")
                raise InputError(
                    f"line {n} of {path!r} has {cell[:30]!r} for {name}: write a number with the "
                    f"decimal mark {mark!r}, and no separator of thousands"
                )
            columns[name].append(value)
    return columns


def _number(cell: str, mark: str) -> float:
    if ("." if mark == "," else ",") in cell:
        return math.nan
    top, slash, bottom = cell.replace(",", ".").replace("−", "-").partition("/")
    try:
        return float(top) / (float(bottom) if slash else 1)
    except (ValueError, ZeroDivisionError):
        return math.nan
