"""What all kinds of saved file share: the header, the remarks, and the layout."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from sonccert.formats.fields import Field
from sonccert.kernel.faults import require
from sonccert.limits import MAX_VARIABLES

FORMAT = "sonccert"
LATEST_VERSION = 3


def header(version: int, command: str) -> dict[str, Any]:
    return {"format": FORMAT, "version": version, "command": command}


def unless_empty(**optional: object) -> dict[str, Any]:
    """The optional keys that have something to say."""
    return {key: value for key, value in optional.items() if value}


def one_key_a_line(data: Mapping[str, Any]) -> str:
    """To indent further, down a tree of proofs, would multiply the length."""
    return "{\n" + ",\n".join(f' "{key}": {json.dumps(x)}' for key, x in data.items()) + "\n}"


def read_header(root: Field, commands: Sequence[str]) -> tuple[str, ...]:
    """The variables of a file of version 2 or later that one of the commands wrote."""
    root["format"].choice([FORMAT])
    if not 2 <= root["version"].integer() <= LATEST_VERSION:
        root["version"].refuse("must be 2 or 3 for a statement; a later one needs a later sonccert")
    root["command"].choice(commands)
    return read_names(root["variables"])


def read_names(field: Field) -> tuple[str, ...]:
    names = field.each(Field.text)
    if len(set(names)) < len(names) or len(names) > MAX_VARIABLES or "" in names:
        field.refuse(f"must be at most {MAX_VARIABLES:,} different names")
    return names


def require_version(root: Field, needed: int) -> None:
    if root["version"].integer() < needed:
        root["version"].refuse(f"must be {needed} for this kind of evidence")


def require_summary(found: object, **stated: object) -> None:
    """`Fault` unless what the file states under each key is that attribute of its evidence."""
    for key, value in stated.items():
        require(value == getattr(found, key), f"the {key} does not follow from the evidence")
