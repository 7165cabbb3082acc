"""The answers to a file of several theorems as JSON, and back. Each is a saved result itself."""

from collections.abc import Sequence
from typing import Any, get_args

from sonccert.formats.fields import Field
from sonccert.formats.files import FORMAT, LATEST_VERSION, header
from sonccert.kernel.rules import Status

Named = tuple[str | None, dict[str, Any]]


def refusal_data(cause: str) -> dict[str, Any]:
    return {"status": "error", "error": cause}


def theorems_data(status: Status, results: Sequence[Named]) -> dict[str, Any]:
    entries = [{"name": name} | data for name, data in results]
    return header(3, "prove") | {"status": status, "results": entries}


def read_theorems(document: dict[str, Any]) -> tuple[Status, tuple[Named, ...]]:
    root = Field(document)
    root["format"].choice([FORMAT])
    if not 3 <= root["version"].integer() <= LATEST_VERSION:
        root["version"].refuse("must be 3 for several theorems; a later one needs a later sonccert")
    root["command"].choice(["prove"])
    if not (results := root["results"].each(_named)):
        root["results"].refuse("is empty")
    return root["status"].choice(get_args(Status)), results


def _named(entry: Field) -> Named:
    entry["status"].choice([*get_args(Status), "error"])
    if entry["status"].value != "error":
        entry["command"].choice(["prove"])
    if entry.get("results") is not None:
        entry["results"].refuse("cannot stand inside another list of results")
    return entry.optional("name", Field.text), entry.of(dict)
