"""A certificate as JSON. docs/format.md describes every key."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from sonccert.evidence.polynomials.certificate import (
    Certificate,
    Descent,
    Eroded,
    Evaluation,
    Mixture,
    NotSos,
    Obstruction,
    Point,
    Separation,
    Unmediated,
)
from sonccert.kernel.circuits import CircuitGraph, Square
from sonccert.kernel.polynomial import Exponent, term_order
from sonccert.kernel.radicals import Number, number_text

FORMAT = "sonccert"


def version(c: Certificate) -> int:
    """The first version of the format that can hold the evidence."""
    if isinstance(c.not_sos, Eroded) or c.mixture is not None:
        return 3
    return 2 if isinstance(c.not_sos, Unmediated) else 1


def write_json(c: Certificate) -> str:
    return laid_out(CertificateWriter(c.polynomial.variables).certificate(c))


def laid_out(document: Mapping[str, Any]) -> str:
    """One key a line, and one line for each term, circuit, square or graph."""
    lines = []
    for key, value in document.items():
        if key != "variables" and value and isinstance(value, list):
            text = "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        else:
            text = json.dumps(value)
        lines.append(f' "{key}": {text}')
    return "{\n" + ",\n".join(lines) + "\n}"


@dataclass(frozen=True)
class CertificateWriter:
    variables: tuple[str, ...]

    def certificate(self, c: Certificate) -> dict[str, Any]:
        circuits, squares, counterexample = c.circuits, c.squares, c.counterexample
        fixed = {
            "format": FORMAT,
            "version": version(c),
            "command": c.command,
            "variables": list(self.variables),
            "domain": c.domain,
            "polynomial": self.terms(
                sorted(c.polynomial.terms.items(), key=lambda t: term_order(t[0]), reverse=True)
            ),
            "strict": c.strict,
            "status": c.status,
            "bound": None if c.bound is None else number_text(c.bound),
            "is_sonc": c.is_sonc,
            "is_sos": c.is_sos,
            "circuits": None
            if circuits is None
            else [self.terms(k.terms.items()) for k in circuits],
            "power": c.power,
            "squares": None if squares is None else list(map(self.square, squares)),
            "counterexample": counterexample and self.point(counterexample.point),
        }
        optional = {
            "counterexample_value": counterexample and number_text(counterexample.value),
            "barycentric": [list(map(number_text, k.weights)) for k in circuits or ()],
            "mediated_graphs": [self.graph(graph) for graph in c.graphs],
            "lowest": c.lowest and self.evaluation(c.lowest),
            "descent": c.descent and self.descent(c.descent),
            "not_sonc": c.not_sonc and self.separation(c.not_sonc),
            "not_sos": c.not_sos and self.not_sos(c.not_sos),
            "sos_plus_sonc": c.mixture and self.mixture(c.mixture),
            "reason": c.reason,
        }
        return fixed | {key: value for key, value in optional.items() if value}

    def monomial(self, exponent: Exponent) -> dict[str, int]:
        return {name: power for name, power in zip(self.variables, exponent, strict=True) if power}

    def terms(self, terms: Iterable[tuple[Exponent, Number]]) -> list[dict[str, Any]]:
        return [{"coefficient": number_text(c), "monomial": self.monomial(e)} for e, c in terms]

    def square(self, square: Square) -> dict[str, Any]:
        return {"weight": number_text(square.weight), "terms": self.terms(square.terms)}

    def mixture(self, mixture: Mixture) -> dict[str, Any]:
        return {
            "circuits": [self.terms(circuit.terms.items()) for circuit in mixture.circuits],
            "squares": list(map(self.square, mixture.squares)),
        }

    def values(self, values: Mapping[Exponent, Fraction]) -> list[dict[str, Any]]:
        return [{"monomial": self.monomial(e), "value": number_text(v)} for e, v in values.items()]

    def point(self, point: Point) -> dict[str, str]:
        return dict(zip(self.variables, map(number_text, point), strict=True))

    def evaluation(self, evaluation: Evaluation) -> dict[str, Any]:
        return {"point": self.point(evaluation.point), "value": number_text(evaluation.value)}

    def descent(self, descent: Descent) -> dict[str, Any]:
        return {"point": self.point(descent.point), "direction": descent.direction}

    def graph(self, graph: CircuitGraph) -> dict[str, Any]:
        weights = list(map(number_text, graph.weights))
        return {"circuit": graph.circuit, "children": graph.children, "weights": weights}

    def separation(self, separation: Separation) -> dict[str, Any]:
        return {
            "direction": separation.direction,
            "values": self.values(separation.values),
            "points": [
                {"monomial": self.monomial(e), "point": self.point(t)}
                for e, t in separation.points.items()
            ],
            "value": number_text(separation.value),
        }

    def tree(self, evidence: Unmediated) -> dict[str, Any]:
        levels = [
            {
                "cuts": [{k: v for k, v in vars(cut).items() if v} for cut in level.cuts],
                "lower": level.lower,
                "upper": level.upper,
            }
            for level in evidence.levels
        ]
        tree = {
            "monomial": self.monomial(evidence.exponent),
            "forms": evidence.forms,
            "levels": levels,
        }
        if evidence.rounds is None:
            return {"kind": "no_midpoint", **tree}
        return {"kind": "shrinking_hull", **tree, "rounds": evidence.rounds}

    def not_sos(self, evidence: NotSos) -> dict[str, Any]:
        if isinstance(evidence, Unmediated):
            return self.tree(evidence)
        if isinstance(evidence, Eroded):
            return {
                "kind": "eroded",
                "monomial": self.monomial(evidence.exponent),
                "forms": evidence.forms,
                "normals": evidence.normals,
            }
        shared = {
            "direction": evidence.direction,
            "inequalities": [{"normal": a, "bound": b} for a, b in evidence.inequalities],
        }
        if isinstance(evidence, Obstruction):
            return {"kind": "obstruction", **shared, "monomial": self.monomial(evidence.exponent)}
        return {
            "kind": "moments",
            **shared,
            "basis": [self.monomial(e) for e in evidence.basis],
            "values": self.values(evidence.values),
            "value": number_text(evidence.value),
        }
