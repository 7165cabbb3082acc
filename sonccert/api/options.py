"""Options: how they are described and checked, and which of them have no effect beside others."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from sonccert.deadline import Deadline
from sonccert.errors import InputError

Domain = Literal["real", "nonnegative", "positive"]
Variables = str | Sequence[Any] | None


def check_choice(name: str, value: object, choices: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


@dataclass(frozen=True)
class Option:
    """An option. It is a flag if its default is False."""

    name: str
    help: str
    default: object = None
    choices: tuple[str, ...] = ()
    metavar: str | None = None
    required: bool = False
    repeats: bool = False

    def check(self, value: object) -> None:
        if self.choices:
            check_choice(self.name, value, self.choices)
        if self.default is False and not isinstance(value, bool):
            raise InputError(f"{self.name} must be true or false, not {value!r}")
        if self.name == "time_limit":
            Deadline.after(value)  # type: ignore[arg-type]


# For each option on printing, the formats that heed it.
_HEEDED_BY = {
    "brief": ("text", "latex"),
    "standalone": ("latex", "tikz"),
    "mathlib": ("lean",),
    "lean_module": ("lean",),
}


def idle_options(given: Mapping[str, Any]) -> Iterator[str]:
    """A note for each option that is given, and that the others leave with nothing to do."""
    chosen = given.get("format") or "json"
    for name, formats in _HEEDED_BY.items():
        if given.get(name) and chosen not in formats:
            yield f"{flag(name)} has no effect on the format {chosen}"
    if given.get("method") == "search":
        for name in ("solver", "memory_limit"):
            if given.get(name) is not None:
                yield f"{flag(name)} has no effect with --method search, which runs no solver"


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")
