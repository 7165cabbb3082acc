"""What the page may ask, and what it is told. No field is ever a path."""

import json
from dataclasses import dataclass, fields
from typing import Any, Literal, get_args

from sonccert.deadline import DEFAULT_TIME_LIMIT
from sonccert.errors import InputError

Verb = Literal["prove", "classify", "minimize", "maximize", "find"]
Task = Literal["echo", "answer", "verify", "maximal", "minimal"]
# One line of the reply. The manual's page on `serve` lists the keys.
Event = dict[str, Any]

MAX_SECONDS = 600
# What is asked at each keystroke or click has a process of its own, and this much time.
QUICK_TASKS, QUICK_SECONDS = ("echo", "maximal"), 3
_CHOICES = {
    "task": get_args(Task),
    "verb": get_args(Verb),
    "sense": ("minimize", "maximize"),
    "domain": ("even", "integer"),
}


@dataclass(frozen=True)
class PageQuestion:
    task: Task = "answer"
    text: str = ""
    verb: Verb = "prove"
    time_limit: float = DEFAULT_TIME_LIMIT
    # Whether circuits get their graphs and squares.
    theorem_3: bool = False
    # For `find`. `text` is its first claim, and each line of `more_claims` another.
    more_claims: str = ""
    unknowns: str = ""
    given: str = ""
    sense: Literal["minimize", "maximize"] = "minimize"
    objective: str = ""
    # For graphs.
    anchors: str = ""
    targets: str = ""
    domain: Literal["even", "integer"] = "even"

    @property
    def seconds(self) -> float:
        return QUICK_SECONDS if self.task in QUICK_TASKS else self.time_limit

    @property
    def claims(self) -> list[str]:
        return [self.text, *(line for line in self.more_claims.splitlines() if line.strip())]


def read_question(body: bytes) -> PageQuestion:
    """
    >>> read_question(b'{"text": "x^2 >= 0", "time_limit": 5}').seconds
    5
    """
    try:
        given = json.loads(body)
    except (ValueError, RecursionError):
        given = None
    if not isinstance(given, dict):
        raise InputError("a question is a JSON object")
    defaults = {field.name: field.default for field in fields(PageQuestion)}
    for name, value in given.items():
        if name not in defaults:
            raise InputError(f"a question has no field {name[:40]!r}")
        if name == "time_limit":
            if type(value) not in (int, float) or not 0 < value <= MAX_SECONDS:
                raise InputError(f"the time limit is a number of seconds, up to {MAX_SECONDS}")
        elif type(value) is not type(defaults[name]):
            raise InputError(f"{name} must be a {type(defaults[name]).__name__}")
        elif name in _CHOICES and value not in _CHOICES[name]:
            raise InputError(f"{name} must be one of {', '.join(_CHOICES[name])}")
    return PageQuestion(**given)
