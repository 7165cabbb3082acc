"""A certificate as JSON. docs/format.md describes every key."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from sonccert.evidence.polynomials.certificate import (
    Certificate,
    Eroded,
    Level,
    Mixture,
    NotSos,
    Obstruction,
    Separation,
    Unmediated,
)
from sonccert.formats.expressions import point_data
from sonccert.formats.files import header, unless_empty
from sonccert.kernel.circuits import Circuit, CircuitGraph, Square
from sonccert.kernel.polynomial import Exponent, term_order
from sonccert.kernel.radicals import Number, number_text


def version(c: Certificate) -> int:
    """The first version of the format that can hold the evidence."""
    if isinstance(c.not_sos, Eroded) or c.mixture is not None:
        return 3
    return 2 if isinstance(c.not_sos, Unmediated) else 1


def write_json(c: Certificate) -> str:
    return laid_out(certificate_data(c))


def certificate_data(c: Certificate) -> dict[str, Any]:
    names, writer = c.polynomial.variables, CertificateWriter(c.polynomial.variables)
    counterexample, lowest, descent = c.counterexample, c.lowest, c.descent
    fixed = header(version(c), c.command) | {
        "variables": names,
        "domain": c.domain,
        "polynomial": writer.polynomial(c.polynomial.terms),
        "strict": c.strict,
        "status": c.status,
        "bound": None if c.bound is None else number_text(c.bound),
        "is_sonc": c.is_sonc,
        "is_sos": c.is_sos,
        "circuits": c.circuits and writer.circuits(c.circuits),
        "power": c.power,
        "squares": c.squares and writer.squares(c.squares),
        "counterexample": counterexample and point_data(names, counterexample.point),
    }
    return fixed | unless_empty(
        counterexample_value=counterexample and number_text(counterexample.value),
        barycentric=[list(map(number_text, k.weights)) for k in c.circuits or ()],
        mediated_graphs=writer.graphs(c.graphs),
        lowest=lowest
        and {"point": point_data(names, lowest.point), "value": number_text(lowest.value)},
        descent=descent
        and {"point": point_data(names, descent.point), "direction": descent.direction},
        not_sonc=c.not_sonc and writer.separation(c.not_sonc),
        not_sos=c.not_sos and writer.not_sos(c.not_sos),
        sos_plus_sonc=c.mixture and writer.mixture(c.mixture),
        reason=c.reason,
    )


def graph_data(graph: CircuitGraph) -> dict[str, Any]:
    return {"children": graph.children, "weights": list(map(number_text, graph.weights))}


def _level_data(level: Level) -> dict[str, Any]:
    cuts = [unless_empty(normal=cut.normal, mirror=cut.mirror) for cut in level.cuts]
    return {"cuts": cuts, "lower": level.lower, "upper": level.upper}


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

    def monomial(self, exponent: Exponent) -> dict[str, int]:
        return {name: power for name, power in zip(self.variables, exponent, strict=True) if power}

    def terms(self, terms: Iterable[tuple[Exponent, Number]]) -> list[dict[str, Any]]:
        return [{"coefficient": number_text(c), "monomial": self.monomial(e)} for e, c in terms]

    def polynomial(self, terms: Mapping[Exponent, Number]) -> list[dict[str, Any]]:
        return self.terms((e, terms[e]) for e in sorted(terms, key=term_order, reverse=True))

    def circuits(self, circuits: Iterable[Circuit]) -> list[Any]:
        return [self.terms(circuit.terms.items()) for circuit in circuits]

    def squares(self, squares: Iterable[Square]) -> list[dict[str, Any]]:
        return [{"weight": number_text(s.weight), "terms": self.terms(s.terms)} for s in squares]

    def graphs(self, graphs: Iterable[CircuitGraph]) -> list[dict[str, Any]]:
        return [{"circuit": graph.circuit, **graph_data(graph)} for graph in graphs]

    def mixture(self, mixture: Mixture) -> dict[str, Any]:
        return {
            "circuits": self.circuits(mixture.circuits),
            "squares": self.squares(mixture.squares),
        }

    def values(self, values: Mapping[Exponent, Fraction]) -> list[dict[str, Any]]:
        return [{"monomial": self.monomial(e), "value": number_text(v)} for e, v in values.items()]

    def separation(self, separation: Separation) -> dict[str, Any]:
        return {
            "direction": separation.direction,
            "values": self.values(separation.values),
            "points": [
                {"monomial": self.monomial(e), "point": point_data(self.variables, t)}
                for e, t in separation.points.items()
            ],
            "value": number_text(separation.value),
        }

    def in_forms(self, evidence: Eroded | Unmediated) -> dict[str, Any]:
        shared = {"monomial": self.monomial(evidence.exponent), "forms": evidence.forms}
        if isinstance(evidence, Eroded):
            return {"kind": "eroded", **shared, "normals": evidence.normals}
        levels = list(map(_level_data, evidence.levels))
        if evidence.rounds is None:
            return {"kind": "no_midpoint", **shared, "levels": levels}
        return {"kind": "shrinking_hull", **shared, "levels": levels, "rounds": evidence.rounds}

    def not_sos(self, evidence: NotSos) -> dict[str, Any]:
        if isinstance(evidence, Eroded | Unmediated):
            return self.in_forms(evidence)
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
