"""The table of commands and their options, from which the command line and `batch` are both made.

Importing it loads no mathematics: each command imports what it needs when it runs.
"""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pkgutil import resolve_name
from typing import Any

from sonccert.api.outcome import DEFAULT_TOLERANCE, NO, YES, Outcome, brief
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


@dataclass(frozen=True)
class Command:
    name: str
    help: str
    function: Callable[..., Outcome]
    argument: str | None
    options: tuple[Option, ...]
    formats: tuple[str, ...]
    draws: bool = False
    # Rocq needs squares, so its format switches on the options that find them.
    rocq_needs: tuple[str, ...] = ()

    @property
    def all_options(self) -> tuple[Option, ...]:
        """Its own options, and those that choose the format."""
        chosen = Option("format", "Default: by the ending of -o, or else text.", None, self.formats)
        return *self.options, chosen, *([_STANDALONE] if len(self.formats) > 2 else [])

    def run(self, given: Mapping[str, Any]) -> Outcome:
        """Check the argument and options that are given, and run with defaults for the rest."""
        options = {option.name: option for option in self.all_options}
        for name, value in given.items():
            if name != self.argument and name not in options:
                known = ", ".join(filter(None, [self.argument, *options]))
                raise InputError(f"{self.name} has no option {name!r}; it takes {known}")
            if name != self.argument and value is not None:
                options[name].check(value)
        values = {name: option.default for name, option in options.items()}
        values |= {name: value for name, value in given.items() if value is not None}
        needed = [self.argument, *(option.name for option in self.options if option.required)]
        for name in filter(None, needed):
            if values.get(name) is None:
                raise InputError(f"{self.name} needs {name!r}")
        if values.pop("format") == "rocq":
            values |= dict.fromkeys(self.rocq_needs, True)
        return self.function(**values)


def _polynomial(
    verb: str, polynomial: object, standalone: bool, brief: bool, **options: Any
) -> Outcome:
    result = resolve_name(f"sonccert:{verb}")(polynomial, **options)
    writers = {
        "text": partial(result.to_text, brief=brief),
        "json": result.to_json,
        "latex": partial(result.to_latex, standalone=standalone, brief=brief),
        "rocq": result.to_rocq,
    }
    return Outcome(result.exit_status, writers, result.save_figure)


def _conditions(polynomial: object, standalone: bool, brief: bool, **options: Any) -> Outcome:
    result = resolve_name("sonccert.api.conditions:conditions")(polynomial, **options)
    writers = {
        "text": partial(result.to_text, brief=brief),
        "json": result.to_json,
        "latex": partial(result.to_latex, standalone=standalone, brief=brief),
    }
    return Outcome(result.exit_status, writers, result.save_figure)


def _verify(result: object) -> Outcome:
    verify = resolve_name("sonccert.api.verify:verify")
    verification = verify(result if isinstance(result, str) else json.dumps(result))
    holds, message = bool(verification), verification.message
    fields = {"holds": holds, "message": message, "unchecked": verification.unchecked}
    return brief(YES if holds else NO, message, fields)


def _about_graphs(name: str, **options: Any) -> Any:
    return resolve_name(f"sonccert.api.graph_commands:{name}")(**options)


_STANDALONE = Option("standalone", "With LaTeX or TikZ, write a whole document.", False)
_METHOD = Option(
    "method",
    "How graphs are found: the integer programs, direct search, or whichever suits.",
    "auto",
    ("auto", "mip", "search"),
)
_SOLVER = Option("solver", "For integer programs: cbc, highs or gurobi.", metavar="NAME")
_TIME_LIMIT = Option("time_limit", "Give up after this long.", DEFAULT_TIME_LIMIT, (), "SECONDS")
_MEMORY_LIMIT = Option(
    "memory_limit", "For the solver, such as 4GB. Default: most of what is free.", metavar="SIZE"
)
_ANCHORS = Option("anchors", 'Points such as "0,0 4,2 2,4".', metavar="POINTS", required=True)
_LATTICE = Option("domain", "Where children may lie.", "even", ("even", "integer", "real"))
_GIVEN = Option(
    "given", 'A hypothesis, such as "x + y = 1". It may be repeated.', (), (), "H", repeats=True
)
_BRIEF = Option("brief", "Print the statement, the verdict and the proof alone.", False)
_DOMAIN = Option(
    "domain", "Where the variables range. Default: real.", None, ("real", "nonnegative", "positive")
)
_VARS = Option("vars", 'The variables in order, such as "x,y".', metavar="NAMES")
_POLYNOMIAL_OPTIONS = (
    _DOMAIN,
    _VARS,
    _BRIEF,
    Option(
        "form",
        "Squares with short fractions, or the paper's formula with radicals.",
        "rational",
        ("rational", "radical"),
    ),
    Option("minimal", "Use minimal mediated graphs, for the fewest squares.", False),
    Option("lift", "If f has no squares, find them for f(x^k).", False),
    _METHOD,
    _SOLVER,
    _TIME_LIMIT,
)


def _about_polynomial(name: str, help: str, verb: str, *more: Option) -> Command:
    return Command(
        name,
        help,
        partial(_polynomial, verb),
        "polynomial",
        (*more, *_POLYNOMIAL_OPTIONS),
        ("text", "json", "latex", "rocq"),
        draws=True,
        rocq_needs=("lift", *(option.name for option in more if option.default is False)),
    )


def _about_optimum(name: str, help: str) -> Command:
    tolerance = Option("tolerance", "The relative gap to reach.", DEFAULT_TOLERANCE, (), "T")
    options = (_GIVEN, tolerance, _DOMAIN, _VARS, _BRIEF, _TIME_LIMIT)
    formats = ("text", "json", "latex", "rocq")
    return Command(name, help, partial(_polynomial, name), "polynomial", options, formats)


COMMANDS = {
    command.name: command
    for command in (
        _about_polynomial(
            "prove", "Prove an inequality, or find a point where it fails.", "prove", _GIVEN
        ),
        _about_polynomial(
            "bound",
            "Find the best SONC lower bound, rational and certified.",
            "lower_bound",
            _GIVEN,
            Option("squares", "Also write f minus the bound as a sum of squares.", False),
        ),
        _about_optimum("minimize", "Find the minimum: a certified bound, and a point near it."),
        _about_optimum("maximize", "Find the maximum: a certified bound, and a point near it."),
        _about_polynomial(
            "classify", "Decide whether f is SONC and whether it is SOS.", "classify"
        ),
        Command(
            "conditions",
            "Find a condition on parameters under which f >= 0.",
            _conditions,
            "polynomial",
            (
                Option("params", 'The parameters, such as "a,b".', metavar="NAMES", required=True),
                _GIVEN,
                _DOMAIN,
                Option("covers", "A few good covers, or all pure ones.", "best", ("best", "pure")),
                Option(
                    "samples",
                    "A CSV file of parameters, to fit and rank the covers.",
                    metavar="PATH",
                ),
                _VARS,
                _BRIEF,
                _TIME_LIMIT,
            ),
            ("text", "json", "latex"),
            draws=True,
        ),
        Command("verify", "Check a result saved as JSON.", _verify, "result", (), ("text", "json")),
        Command(
            "graph min",
            "Find a smallest mediated graph that holds the targets.",
            partial(_about_graphs, "minimal"),
            None,
            (
                _ANCHORS,
                Option("targets", 'Points such as "1,1".', metavar="POINTS", required=True),
                Option("all", "List every minimal graph.", False),
                _LATTICE,
                _METHOD,
                _SOLVER,
                _TIME_LIMIT,
                _MEMORY_LIMIT,
            ),
            ("text", "json", "tikz"),
            draws=True,
        ),
        Command(
            "graph max",
            "Find the largest mediated graph on the anchors.",
            partial(_about_graphs, "maximal"),
            None,
            (_ANCHORS, _LATTICE, _METHOD, _SOLVER, _TIME_LIMIT, _MEMORY_LIMIT),
            ("text", "json", "tikz"),
            draws=True,
        ),
        Command(
            "cone",
            "Write a weighted geometric mean with the fewest second-order cones.",
            partial(_about_graphs, "cone"),
            "weights",
            (_METHOD, _SOLVER, _TIME_LIMIT, _MEMORY_LIMIT),
            ("text", "json", "latex"),
        ),
    )
}
