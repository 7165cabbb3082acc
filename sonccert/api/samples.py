"""Values of parameters, as a caller gives them: arrays by name, a table, or a file of one."""

import csv
import os
import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from sonccert.errors import InputError
from sonccert.parsing import read_text
from sonccert.parsing.inputs import listed_names
from sonccert.solvers.arrays import Floats

_MAX_CHARACTERS = 500_000_000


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
    """The first line has the names. Where commas do not part the columns, they are decimal."""
    lines = list(enumerate(read_text(path, _MAX_CHARACTERS).split("\n"), 1))
    lines = [
        (n, line) for n, line in lines if line.strip(" \t,;") and not re.match(r"#|sep=", line)
    ]
    if len(lines) < 2:
        raise InputError(f"{path!r} needs a line of names, and then a line for each sample")
    parting = next((c for c in ";\t," if c in lines[0][1].strip()), " ")
    texts = (" ".join(line.split()) if parting == " " else line for _, line in lines)
    try:
        rows = csv.reader(texts, delimiter=parting, skipinitialspace=True)
        header = [_name(cell.strip()) for cell in next(rows)]
        if odd := [name for name in names if header.count(name) != 1]:
            raise InputError(f"the first line of {path!r} must name the parameter {odd[0]} once")
        columns: dict[str, list[float]] = {name: [] for name in names}
        for (n, _), row in zip(lines[1:], rows, strict=False):
            if any(cell.strip() for cell in row[len(header) :]):
                raise InputError(f"line {n} of {path!r} has more values than there are names")
            for name, column in columns.items():
                cell = "".join(row[header.index(name) :][:1])
                column.append(_number(cell, f"line {n} of {path!r}", name))
    except csv.Error as error:
        raise InputError(f"{path!r} is not a table: {error}") from None
    return columns


def _number(cell: str, place: str, name: str) -> float:
    text = cell.strip().replace(",", ".").replace("−", "-")
    try:
        return float(Fraction(text)) if "/" in text else float(text)
    except (ValueError, ArithmeticError):
        raise InputError(f"{place} has {cell[:30]!r} for {name}, which is no number") from None
