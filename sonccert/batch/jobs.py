"""Lines of a file, or Python values, as numbered jobs. A bad one is a job too, with its fault."""

import hashlib
import json
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from sonccert.algebra.limits import MAX_CHARACTERS
from sonccert.algebra.rationals import rational_text
from sonccert.api.commands import COMMANDS, Command
from sonccert.deadline import DEFAULT_TIME_LIMIT, Deadline
from sonccert.errors import InputError
from sonccert.parsing import read_statement
from sonccert.parsing.files import read_lines

Jobs = str | os.PathLike[str] | Iterable[object]

# The key for a job that is only its command's argument.
_BARE = ""
_SKIPPED = re.compile(r"[\s\ufeff]*(?:[#%]|-- |//|```|\Z)")
_DOCUMENT = re.compile(r'\s*(?:[\[{]\s*\Z|\[\s*(?:\{\s*)?")')
_JSON = re.compile(r"""\{\s*(?:["'}]|\Z)""")
_ID = re.compile(r'\{\s*"id"\s*:\s*("[^"\\]*"|[0-9]{1,18})\s*,')


@dataclass(frozen=True)
class Job:
    """`request` is the JSON that a worker runs or, if there is a fault, the text that has it."""

    number: int
    id: object
    request: str
    time_limit: float = DEFAULT_TIME_LIMIT
    fault: str | None = None

    @property
    def fingerprint(self) -> str:
        text = json.dumps([self.id, self.request])
        return hashlib.blake2b(text.encode(), digest_size=8).hexdigest()


def count_jobs(path: str) -> int:
    return sum(1 for _ in _lines(path))


def _lines(path: str | os.PathLike[str]) -> Iterator[str]:
    for count, line in enumerate(line for line in read_lines(path) if not _SKIPPED.match(line)):
        # The inner lines of such a document could pass for polynomials.
        if not count and _DOCUMENT.match(line):
            raise InputError("the jobs are one JSON document: write one whole job on each line")
        yield line


def read_jobs(source: Jobs, defaults: Mapping[str, Any]) -> Iterator[Job]:
    """The jobs, numbered from 1. Blank lines and comments of a file are not counted."""
    if isinstance(source, str | os.PathLike):
        source = _lines(source)
    elif isinstance(source, Mapping | bytes) or not isinstance(source, Iterable):
        raise InputError("the jobs are a path, or an iterable of jobs")
    _check_defaults(defaults)
    return (_job(number, entry, defaults) for number, entry in enumerate(source, 1))


def _check_defaults(defaults: Mapping[str, Any]) -> None:
    _command(defaults.get("command", "prove"))
    for name, value in defaults.items():
        options = [o for c in COMMANDS.values() for o in c.all_options if o.name == name]
        if not options and name != "command":
            raise InputError(f"no command has an option {name!r}")
        for option in [o for o in options if value in o.choices] or options:
            option.check(value)


def _command(name: object) -> Command:
    command = (
        COMMANDS.get(re.sub(r"[-_]", " ", name.strip().lower())) if isinstance(name, str) else None
    )
    if command is None:
        raise InputError(f"the command must be one of {', '.join(COMMANDS)}, not {name!r}")
    return command


def _job(number: int, entry: object, defaults: Mapping[str, Any]) -> Job:
    label: object = number
    try:
        if isinstance(entry, str) and (start := _ID.match(entry)):
            label = json.loads(start[1])
        fields = _fields(entry)
        label = json.loads(_json(fields.pop("id", number)))
        command = _command(fields.pop("command", defaults.get("command", "prove")))
        request = {
            option.name: value
            for option in command.all_options
            if (value := defaults.get(option.name)) is not None
            and (not option.choices or value in option.choices)
        }
        request |= {key.replace("-", "_"): v for key, v in fields.items() if v is not None}
        if _BARE in request:
            request[command.argument or "anchors"] = request.pop(_BARE)
        if not isinstance(request.get("polynomial", ""), str | list | tuple):
            request |= _written_out(request["polynomial"], request.get("vars"))
        time_limit = request.get("time_limit", defaults.get("time_limit") or DEFAULT_TIME_LIMIT)
        Deadline.after(time_limit)
        if command.name == "verify":
            request.pop("time_limit", None)  # It has no limit of its own, but is still stopped.
        return Job(number, label, _json(request | {"command": command.name}), time_limit)
    except (ValueError, TypeError, OverflowError, RecursionError) as error:
        fault = str(error) if isinstance(error, InputError) else f"the job is not JSON: {error}"
        return Job(number, label, entry if isinstance(entry, str) else fault, fault=fault)


def _fields(entry: object) -> dict[str, Any]:
    if isinstance(entry, Mapping) and all(isinstance(key, str) for key in entry):
        fields = dict(entry)
    elif not isinstance(entry, str):
        return {_BARE: entry}
    elif len(entry) > MAX_CHARACTERS:
        raise InputError(f"the line is longer than the limit of {MAX_CHARACTERS:,} characters")
    elif not _JSON.match(line := entry.strip().lstrip("\ufeff")):
        return {_BARE: line}
    elif "\ufffd" in line:
        raise InputError("the line has a character in an unknown encoding: save the file as UTF-8")
    else:
        fields = json.loads(line, parse_float=_unrounded, object_pairs_hook=_without_repeats)
    if "fingerprint" in fields and "error" in fields:
        raise InputError("this line records a job that had no result, so there is none to verify")
    if fields.get("format") == "sonccert" or "graphs" in fields or "fingerprint" in fields:
        saved = {"command": "verify", "result": entry if isinstance(entry, str) else fields}
        return saved | ({"id": fields["id"]} if "id" in fields else {})
    return fields


def _unrounded(numeral: str) -> float | str:
    """A decimal that a float would change stays text, which every command reads exactly."""
    try:
        return value if Decimal(repr(value := float(numeral))) == Decimal(numeral) else numeral
    except ArithmeticError:
        return numeral


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(fields := dict(pairs)) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {key!r} is given twice")
    return fields


def _written_out(polynomial: object, variables: Any) -> dict[str, object]:
    """A Python object as text: what is sent and fingerprinted must not depend on the process."""
    statement = read_statement(polynomial, variables)
    names = statement.polynomial.variables
    terms = [
        "*".join([rational_text(c), *(f"{x}**({p})" for x, p in zip(names, e, strict=True) if p)])
        for e, c in sorted(statement.polynomial.terms.items())
    ]
    text = (" + ".join(terms) or "0") + (" > 0" if statement.strict else "")
    return {"polynomial": text, "vars": names}


def _json(value: object) -> str:
    return json.dumps(value, sort_keys=True, default=_plain)


def _plain(value: Any) -> object:
    if isinstance(value, Fraction):
        return rational_text(value)
    if hasattr(value, "tolist"):
        # The shortest decimal of a narrow float is not that of the double it widens to.
        narrow = str(getattr(value, "dtype", "")) in ("float32", "float16")
        return (value.astype(str) if narrow else value).tolist()
    if isinstance(value, Decimal) or getattr(value, "is_Atom", False):
        return str(value)
    raise InputError(f"a job cannot hold this {type(value).__name__}")
