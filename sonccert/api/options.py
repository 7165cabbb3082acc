"""The options that commands share, and which of them have no effect beside which others."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from sonccert.deadline import DEFAULT_TIME_LIMIT, Deadline
from sonccert.errors import InputError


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
        if self.choices and value not in self.choices:
            raise InputError(f"{self.name} must be one of {', '.join(self.choices)}, not {value!r}")
        if self.default is False and not isinstance(value, bool):
            raise InputError(f"{self.name} must be true or false, not {value!r}")
        if self.name == "time_limit":
            Deadline.after(value)  # type: ignore[arg-type]


MATHLIB = Option("mathlib", "With Lean, add the theorem on Mathlib's real numbers.", False)
LEAN_MODULE = Option(
    "lean_module",
    "With Lean, keep the lemmas in this file, such as Sonccert.lean, and import it.",
    metavar="PATH",
)
STANDALONE = Option("standalone", "With LaTeX or TikZ, write a whole document.", False)
METHOD = Option(
    "method",
    "How graphs are found: the integer programs, direct search, or whichever suits.",
    "auto",
    ("auto", "mip", "search"),
)
SOLVER = Option("solver", "For integer programs: cbc, highs or gurobi.", metavar="NAME")
TIME_LIMIT = Option("time_limit", "Give up after this long.", DEFAULT_TIME_LIMIT, (), "SECONDS")
MEMORY_LIMIT = Option(
    "memory_limit", "For the solver, such as 4GB. Default: most of what is free.", metavar="SIZE"
)
ANCHORS = Option("anchors", 'Points such as "0,0 4,2 2,4".', metavar="POINTS", required=True)
LATTICE = Option("domain", "Where children may lie.", "even", ("even", "integer", "real"))
GIVEN = Option(
    "given", 'A hypothesis, such as "x + y = 1". It may be repeated.', (), (), "H", repeats=True
)
BRIEF = Option("brief", "Print the statement, the verdict and the proof alone.", False)
DOMAIN = Option(
    "domain", "Where the variables range. Default: real.", None, ("real", "nonnegative", "positive")
)
VARS = Option("vars", 'The variables in order, such as "x,y".', metavar="NAMES")
POLYNOMIAL_OPTIONS = (
    DOMAIN,
    VARS,
    BRIEF,
    Option(
        "form",
        "Squares with short fractions, or the paper's formula with radicals.",
        "rational",
        ("rational", "radical"),
    ),
    Option("minimal", "Use minimal mediated graphs, for the fewest squares.", False),
    Option("lift", "If f has no squares, find them for f(x^k).", False),
    METHOD,
    SOLVER,
    TIME_LIMIT,
)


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
