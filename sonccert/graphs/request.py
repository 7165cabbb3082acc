"""Checks on what a caller asks for."""

from collections.abc import Sequence

from sonccert.errors import InputError
from sonccert.graphs.geometry.points import Point, point_text, read_points
from sonccert.solvers.integer import SOLVERS

METHODS = ("auto", "mip", "search")


def _check_choice(name: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        options = f"{', '.join(choices[:-1])} or {choices[-1]}"
        raise InputError(f"the {name} must be {options}, not {value!r}")


def check_options(domain: str, domains: Sequence[str], method: str, solver: str | None) -> None:
    _check_choice("domain", domain, domains)
    _check_choice("method", method, METHODS)
    if solver is not None:
        _check_choice("solver", solver.lower() if isinstance(solver, str) else solver, SOLVERS)


def read_anchors(value: object, domain: str) -> tuple[Point, ...]:
    anchors = read_points(value, "anchor")
    if domain != "real":
        _require_lattice(anchors, "anchor", domain)
    for anchor in anchors:
        if domain == "even" and any(x % 2 for x in anchor):
            raise InputError(
                f"the anchor {point_text(anchor)} has an odd coordinate, so it is outside the "
                "domain even; choose the domain integer"
            )
    return anchors


def read_targets(value: object, anchors: Sequence[Point], domain: str) -> tuple[Point, ...]:
    targets = read_points(value, "target", len(anchors[0]))
    if domain != "real":
        _require_lattice(targets, "target", domain)
    return targets


def _require_lattice(points: Sequence[Point], role: str, domain: str) -> None:
    for point in points:
        if any(x.denominator != 1 for x in point):
            raise InputError(
                f"the {role} {point_text(point)} is not a lattice point, as the domain {domain} "
                "requires; only minimal graphs in the domain real take fractions"
            )
