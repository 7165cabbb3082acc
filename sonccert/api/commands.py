"""The table of commands and their options, from which the command line and `batch` are both made.

Importing it loads no mathematics: each command imports what it needs when it runs.
"""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pkgutil import resolve_name
from typing import Any, get_args

from sonccert.api.options import Domain, Option, idle_options
from sonccert.api.outcome import DEFAULT_TOLERANCE, FIND_TOLERANCE, NO, YES, Outcome, brief
from sonccert.deadline import DEFAULT_TIME_LIMIT
from sonccert.errors import InputError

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
DOMAIN = Option("domain", "Where the variables range. Default: real.", None, get_args(Domain))
VARS = Option("vars", 'The variables in order, such as "x,y".', metavar="NAMES")
EQUALITY = Option("equality", "Also find the cases of equality.", False)
SQUARES = Option("squares", "Also write f minus the bound as a sum of squares.", False)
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


@dataclass(frozen=True)
class Command:
    """`function` takes the value of the `argument`, if there is one, and the options by name."""

    name: str
    help: str
    function: Callable[..., Outcome]
    options: tuple[Option, ...]
    argument: str | None = "polynomial"
    formats: tuple[str, ...] = ("text", "json", "latex", "rocq", "lean")
    draws: bool = False

    @property
    def all_options(self) -> tuple[Option, ...]:
        """Its own options, and those that choose the format."""
        chosen = Option("format", "Default: by the ending of -o, or else text.", None, self.formats)
        on_paper = [STANDALONE] if {"latex", "tikz"}.intersection(self.formats) else []
        for_lean = [MATHLIB, LEAN_MODULE] if "lean" in self.formats else []
        return *self.options, chosen, *on_paper, *for_lean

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
        del values["format"]
        first = [values.pop(self.argument)] if self.argument else []
        return replace(self.function(*first, **values), notes=tuple(idle_options(given)))


def _verb(
    verb: str,
    argument: object,
    standalone: bool,
    brief: bool,
    mathlib: bool = False,
    lean_module: str | None = None,
    **options: Any,
) -> Outcome:
    """Run one of the library's verbs."""
    result = resolve_name(f"sonccert:{verb}")(argument, **options)
    latex = partial(result.to_latex, standalone=standalone, brief=brief)
    writers = {
        "text": partial(result.to_text, brief=brief),
        "json": result.to_json,
        "latex": latex,
        "rocq": lambda: result.to_rocq(),
        "lean": lambda: result.to_lean(mathlib=mathlib, module=lean_module),
    }
    beside_figure = {"latex": partial(latex, pictures=False)}
    return Outcome(result.exit_status, writers, result.save_figure, beside_figure)


def _verify(result: object) -> Outcome:
    verify = resolve_name("sonccert.api.verify.verb:verify")
    verification = verify(result if isinstance(result, str) else json.dumps(result))
    holds, message = bool(verification), verification.message
    fields = {"holds": holds, "message": message, "unchecked": verification.unchecked}
    return brief(YES if holds else NO, message, fields)


def _about_graphs(name: str, *arguments: object, **options: Any) -> Any:
    return resolve_name(f"sonccert.api.graph_commands:{name}")(*arguments, **options)


def _tolerance(default: float) -> Option:
    return Option("tolerance", "The relative gap to reach.", default, metavar="T")


_OPTIMUM_OPTIONS = (GIVEN, _tolerance(DEFAULT_TOLERANCE), DOMAIN, VARS, BRIEF, TIME_LIMIT)
COMMANDS = {
    command.name: command
    for command in (
        Command(
            "prove",
            "Prove an inequality, or find a point where it fails.",
            partial(_verb, "prove"),
            (GIVEN, EQUALITY, *POLYNOMIAL_OPTIONS),
            draws=True,
        ),
        Command(
            "bound",
            "Find the best SONC lower bound, rational and certified.",
            partial(_verb, "lower_bound"),
            (GIVEN, SQUARES, *POLYNOMIAL_OPTIONS),
            draws=True,
        ),
        Command(
            "minimize",
            "Find the minimum: a certified bound, and a point near it.",
            partial(_verb, "minimize"),
            _OPTIMUM_OPTIONS,
        ),
        Command(
            "maximize",
            "Find the maximum: a certified bound, and a point near it.",
            partial(_verb, "maximize"),
            _OPTIMUM_OPTIONS,
        ),
        Command(
            "classify",
            "Decide whether f is SONC and whether it is SOS.",
            partial(_verb, "classify"),
            POLYNOMIAL_OPTIONS,
            draws=True,
        ),
        Command(
            "find",
            "Find values of unknown coefficients for which the claims hold.",
            partial(_verb, "find"),
            (
                Option("unknowns", 'Those that are sought, such as "a,b".', metavar="NAMES"),
                GIVEN,
                Option("minimize", "A linear function of the unknowns to make least.", metavar="E"),
                Option("maximize", "The same, to make greatest.", metavar="E"),
                Option("cone", "Ask for the best within a cone.", "any", ("any", "sos", "sonc")),
                _tolerance(FIND_TOLERANCE),
                BRIEF,
                TIME_LIMIT,
            ),
            argument="claims",
        ),
        Command(
            "conditions",
            "Find a condition on parameters under which f >= 0.",
            partial(_verb, "conditions"),
            (
                Option("params", 'The parameters, such as "a,b".', metavar="NAMES", required=True),
                GIVEN,
                DOMAIN,
                Option("covers", "A few good covers, or all pure ones.", "best", ("best", "pure")),
                Option(
                    "samples",
                    "A CSV file of parameters, to fit and rank the covers.",
                    metavar="PATH",
                ),
                VARS,
                BRIEF,
                TIME_LIMIT,
            ),
            formats=("text", "json", "latex"),
            draws=True,
        ),
        Command("verify", "Check a result saved as JSON.", _verify, (), "result", ("text", "json")),
        Command(
            "graph min",
            "Find a smallest mediated graph that holds the targets.",
            partial(_about_graphs, "minimal"),
            (
                ANCHORS,
                Option("targets", 'Points such as "1,1".', metavar="POINTS", required=True),
                Option("all", "List every minimal graph.", False),
                LATTICE,
                METHOD,
                SOLVER,
                TIME_LIMIT,
                MEMORY_LIMIT,
            ),
            argument=None,
            formats=("text", "json", "tikz"),
            draws=True,
        ),
        Command(
            "graph max",
            "Find the largest mediated graph on the anchors.",
            partial(_about_graphs, "maximal"),
            (ANCHORS, LATTICE, METHOD, SOLVER, TIME_LIMIT, MEMORY_LIMIT),
            argument=None,
            formats=("text", "json", "tikz"),
            draws=True,
        ),
        Command(
            "cone",
            "Write a weighted geometric mean with the fewest second-order cones.",
            partial(_about_graphs, "cone"),
            (METHOD, SOLVER, TIME_LIMIT, MEMORY_LIMIT),
            argument="weights",
            formats=("text", "json", "latex"),
        ),
    )
}
