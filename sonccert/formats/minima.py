"""Minima and maxima as JSON, and back. docs/minima.md describes every key.

Nothing read here is trusted: it goes to the checker next.
"""

import json
from typing import Any, get_args

from sonccert.evidence.minima.evidence import Finding, Lowest, Optimum, Question, Verb
from sonccert.formats.expressions import (
    expression,
    formula,
    isolated_data,
    point_data,
    read_isolated,
    read_point,
    version_of,
)
from sonccert.formats.fields import Field
from sonccert.formats.polynomials.writer import FORMAT
from sonccert.formats.proofs import proof_data, proof_version, read_proof
from sonccert.formats.statements import read_header, require_version
from sonccert.kernel.faults import require
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.kernel.radicals import number_text
from sonccert.kernel.rules import Status
from sonccert.kernel.spelling import spell, spell_formula


def optimum_json(optimum: Optimum) -> str:
    """One key a line: to indent a tree of boxes would multiply its length."""
    question, lowest, curve = optimum.question, optimum.lowest, optimum.curve
    data = {
        "format": FORMAT,
        "version": _version(optimum),
        "command": question.command,
        "variables": list(question.variables),
        "objective": spell(question.objective),
        "given": list(map(spell_formula, question.given)),
        "status": optimum.status,
        "finding": optimum.finding,
        "tolerance": number_text(optimum.tolerance),
        "bound": None if optimum.bound is None else number_text(optimum.bound),
        "lowest": lowest and _lowest_data(question, lowest),
        "gap": None if optimum.gap is None else number_text(optimum.gap),
        "curve": curve and dict(zip(question.variables, map(spell, curve), strict=True)),
    }
    optional = {"reason": optimum.reason, "notes": list(optimum.notes)}
    data |= {key: value for key, value in optional.items() if value}
    data["proof"] = optimum.proof and [proof_data(optimum.proof)]
    return "{\n" + ",\n".join(f' "{key}": {json.dumps(x)}' for key, x in data.items()) + "\n}"


def _version(optimum: Optimum) -> int:
    """The first version of the format that can hold it."""
    if optimum.lowest and isinstance(optimum.lowest.point, IsolatedPoint):
        return 3
    question, proofs = optimum.question, [optimum.proof] if optimum.proof else []
    parts = (question.objective, *question.given, *(optimum.curve or ()))
    return max(version_of(*parts), proof_version(*proofs))


def _lowest_data(question: Question, lowest: Lowest) -> dict[str, Any]:
    data: dict[str, Any] = {
        "point": None,
        "value": number_text(lowest.value),
        "exact": lowest.exact,
    }
    if isinstance(lowest.point, IsolatedPoint):
        return data | {"isolated_point": isolated_data(lowest.point)}
    return data | {"point": point_data(question.variables, lowest.point)}


def read_optimum(document: dict[str, Any]) -> Optimum:
    """`Fault` if the file's summary of its evidence is wrong."""
    root = Field(document, "the file")
    variables = read_header(root, get_args(Verb))

    def lowest(field: Field) -> Lowest:
        value, exact = field["value"].rational(), field["exact"].of(bool)
        if (isolated := field.get("isolated_point")) is None:
            return Lowest(read_point(field["point"], variables), value, exact)
        if field.get("point") is not None:
            isolated.refuse("cannot stand beside another point")
        return Lowest(read_isolated(isolated), value, exact)

    def curve(field: Field) -> Any:
        if set(field.of(dict)) != set(variables):
            field.refuse("must have one expression for each variable")
        return tuple(expression(field[name]) for name in variables)

    command = root["command"].choice(get_args(Verb))
    optimum = Optimum(
        Question(command, variables, expression(root["objective"]), root["given"].each(formula)),
        root["tolerance"].rational(),
        root.optional("bound", Field.rational),
        root.optional("proof", lambda links: read_proof(next(links.items(1)))),
        root.optional("lowest", lowest),
        root.optional("curve", curve),
        root.optional("reason", lambda field: field.of(str)),
        root.optional("notes", lambda notes: notes.each(lambda field: field.of(str))) or (),
    )
    require_version(root, _version(optimum))
    for key, stated, actual in (
        ("status", root["status"].choice(get_args(Status)), optimum.status),
        ("finding", root["finding"].choice(get_args(Finding)), optimum.finding),
        ("gap", root.optional("gap", Field.rational), optimum.gap),
    ):
        require(stated == actual, f"the {key} does not follow from the evidence")
    return optimum
