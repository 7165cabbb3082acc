"""Exact, readable proofs of polynomial inequalities.

>>> import sonccert
>>> sonccert.prove("x^4 + y^4 + 1 >= 2*x*y").status
'proved'
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sonccert.api.conditions import Condition, conditions
    from sonccert.api.extremum import Extremum
    from sonccert.api.graphs import maximal_graph, minimal_graph, minimal_graphs
    from sonccert.api.minima import maximize, minimize
    from sonccert.api.result import Result
    from sonccert.api.unknowns.result import FindResult
    from sonccert.api.unknowns.templates import template
    from sonccert.api.unknowns.verb import find
    from sonccert.api.verbs import classify, lower_bound, prove
    from sonccert.api.verify.verb import verify
    from sonccert.deadline import OutOfTime
    from sonccert.errors import InputError, SolverError, SonccertError
    from sonccert.graphs import NoGraphError
    from sonccert.kernel.polynomial import Polynomial

__all__ = [
    "Condition",
    "Extremum",
    "FindResult",
    "InputError",
    "NoGraphError",
    "OutOfTime",
    "Polynomial",
    "Result",
    "SolverError",
    "SonccertError",
    "classify",
    "conditions",
    "find",
    "lower_bound",
    "maximal_graph",
    "maximize",
    "minimal_graph",
    "minimal_graphs",
    "minimize",
    "prove",
    "template",
    "verify",
]

# Names are loaded on first use, so that the command starts at once.
_HOMES = {
    "kernel.polynomial": ("Polynomial",),
    "api.conditions": ("Condition", "conditions"),
    "api.graphs": ("maximal_graph", "minimal_graph", "minimal_graphs"),
    "api.extremum": ("Extremum",),
    "api.minima": ("maximize", "minimize"),
    "api.result": ("Result",),
    "api.unknowns.result": ("FindResult",),
    "api.unknowns.templates": ("template",),
    "api.unknowns.verb": ("find",),
    "api.verbs": ("classify", "lower_bound", "prove"),
    "api.verify.verb": ("verify",),
    "deadline": ("OutOfTime",),
    "errors": ("InputError", "SolverError", "SonccertError"),
    "graphs": ("NoGraphError",),
}


def __getattr__(name: str) -> Any:
    if name in ("batch", "cones", "graphs"):
        return import_module(f"sonccert.{name}")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"sonccert.{home}"), name)
    raise AttributeError(f"module 'sonccert' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "batch", "cones", "graphs"]
