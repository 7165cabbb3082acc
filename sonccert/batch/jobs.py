"""Lines of a file, or Python values, as numbered jobs. A bad one is a job too, with its fault."""

import hashlib
import json
import os
import pickle
import re
from collections import Counter
from collections.abc import Iterable, Iterator, KeysView, Mapping, ValuesView
from dataclasses import dataclass, replace
from typing import Any

from sonccert.api.commands import COMMANDS, Command
from sonccert.batch.entries import read_entries, unrounded
from sonccert.batch.values import description, pack, written_out
from sonccert.deadline import DEFAULT_TIME_LIMIT, Deadline
from sonccert.errors import InputError
from sonccert.limits import MAX_CHARACTERS

Jobs = str | os.PathLike[str] | Iterable[object]

# The key for a job that is only its command's argument.
_BARE = ""
_JSON = re.compile(r"""\{\s*(?:["'}]|\Z)""")
_ID = re.compile(r'\{\s*"id"\s*:\s*("[^"\\]*"|[0-9]{1,18})\s*,')


@dataclass(frozen=True)
class Job:
    """`request` describes the job in JSON or, if there is a fault, is the text that has it.

    `parcel` is what a worker runs: the same values that a direct call would be given.
    """

    number: int
    id: object
    request: str
    time_limit: float = DEFAULT_TIME_LIMIT
    fault: str | None = None
    parcel: bytes = b""
    defaults_taken: frozenset[str] = frozenset()

    @property
    def fingerprint(self) -> str:
        text = json.dumps([self.id, self.request])
        return hashlib.blake2b(text.encode(), digest_size=8).hexdigest()

    def fingerprints(self) -> Iterator[str]:
        """Its own, and the one under which release 0.1.0 saved its result."""
        yield self.fingerprint
        if self.parcel and (request := written_out(pickle.loads(self.parcel))):
            yield replace(self, request=request).fingerprint


def count_jobs(path: str, defaults: Mapping[str, Any]) -> int:
    return sum(1 for _ in read_entries(path, _argument(defaults)))


def read_jobs(source: Jobs, defaults: Mapping[str, Any]) -> Iterator[Job]:
    """The jobs, numbered from 1. Blank lines and comments of a file are not counted."""
    if isinstance(source, str | os.PathLike):
        source = read_entries(source, _argument(defaults))
    elif isinstance(source, Mapping | bytes) or not isinstance(source, Iterable):
        raise InputError("the jobs are a path, or an iterable of jobs")
    defaults = _settled(defaults)
    _check_defaults(defaults)
    return (_job(number, entry, defaults) for number, entry in enumerate(source, 1))


def _argument(fields: Mapping[str, Any]) -> str:
    return _command(fields.get("command", "prove")).argument or "anchors"


def _settled(fields: Mapping[str, Any]) -> dict[str, Any]:
    """An iterator can be read only once, and a result's saved form is its JSON."""
    settled = {}
    for name, value in fields.items():
        if isinstance(value, Iterator | KeysView | ValuesView):
            value = list(value)
        is_result = name in (_BARE, "result") and hasattr(value, "to_json")
        settled[name] = value.to_json() if is_result else value
    return settled


def _check_defaults(defaults: Mapping[str, Any]) -> None:
    _command(defaults.get("command", "prove"))
    for name, value in defaults.items():
        options = [o for c in COMMANDS.values() for o in c.all_options if o.name == name]
        if not options and name != "command":
            raise InputError(f"no command has an option {name!r}")
        for option in [o for o in options if value in o.choices] or options:
            option.check(value)


def _command(name: object) -> Command:
    spelling = re.sub(r"[-_]", " ", name.strip().lower()) if isinstance(name, str) else ""
    if spelling not in COMMANDS:
        raise InputError(f"the command must be one of {', '.join(COMMANDS)}, not {name!r}")
    return COMMANDS[spelling]


def _job(number: int, entry: object, defaults: Mapping[str, Any]) -> Job:
    label: object = number
    try:
        if isinstance(entry, str) and (start := _ID.match(entry)):
            label = json.loads(start[1])
        fields = _settled(_fields(entry))
        label = json.loads(description(fields.pop("id", number)))
        name = fields.pop("command", None)
        command = _command(defaults.get("command", "prove") if name is None else name)
        request = {
            option.name: value
            for option in command.all_options
            if (value := defaults.get(option.name)) is not None
            and (not option.choices or value in option.choices)
        }
        own = {key.replace("-", "_"): v for key, v in fields.items() if v is not None}
        taken = frozenset(request.keys() - own.keys())
        request |= own
        if _BARE in request:
            request[command.argument or "anchors"] = request.pop(_BARE)
        time_limit = request.get("time_limit", defaults.get("time_limit") or DEFAULT_TIME_LIMIT)
        Deadline.after(time_limit)
        if command.name == "verify":
            request.pop("time_limit", None)  # It has no limit of its own, but is still stopped.
        request["command"] = command.name
        parcel = pack(request)
        return Job(
            number, label, description(request), time_limit, parcel=parcel, defaults_taken=taken
        )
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
        fields = json.loads(line, parse_float=unrounded, object_pairs_hook=_without_repeats)
    if "fingerprint" in fields and "error" in fields:
        raise InputError("this line records a job that had no result, so there is none to verify")
    if fields.get("format") == "sonccert" or "graphs" in fields or "fingerprint" in fields:
        saved = {"command": "verify", "result": entry if isinstance(entry, str) else fields}
        return saved | ({"id": fields["id"]} if "id" in fields else {})
    return fields


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(fields := dict(pairs)) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {key!r} is given twice")
    return fields
