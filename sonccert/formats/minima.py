"""Minima and maxima as JSON, and back. docs/minima.md describes every key.

Nothing read here is trusted: it goes to the checker next.
"""

from typing import Any, get_args

from sonccert.evidence.minima.evidence import Finding, Lowest, Optimum, Question, Verb
from sonccert.formats.expressions import (
    curve_data,
    expression,
    formula,
    read_witness,
    version_of,
    witness_data,
)
from sonccert.formats.fields import Field
from sonccert.formats.files import (
    header,
    one_key_a_line,
    read_header,
    require_summary,
    require_version,
    unless_empty,
)
from sonccert.formats.proofs import proof_data, proof_version, read_proof
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.kernel.radicals import number_text
from sonccert.kernel.rules import Status
from sonccert.kernel.spelling import spell, spell_formula


def optimum_json(optimum: Optimum) -> str:
    question, lowest, curve = optimum.question, optimum.lowest, optimum.curve
    data = header(_version(optimum), question.command) | {
        "variables": question.variables,
        "objective": spell(question.objective),
        "given": list(map(spell_formula, question.given)),
        "status": optimum.status,
        "finding": optimum.finding,
        "tolerance": number_text(optimum.tolerance),
        "bound": None if optimum.bound is None else number_text(optimum.bound),
        "lowest": lowest and _lowest_data(question, lowest),
        "gap": None if optimum.gap is None else number_text(optimum.gap),
        "curve": curve and curve_data(question.variables, curve),
        **unless_empty(reason=optimum.reason, notes=optimum.notes),
        "proof": optimum.proof and [proof_data(optimum.proof)],
    }
    return one_key_a_line(data)


def _version(optimum: Optimum) -> int:
    """The first version of the format that can hold it."""
    if optimum.lowest and isinstance(optimum.lowest.point, IsolatedPoint):
        return 3
    question, proofs = optimum.question, [optimum.proof] if optimum.proof else []
    parts = (question.objective, *question.given, *(optimum.curve or ()))
    return max(version_of(*parts), proof_version(*proofs))


def _lowest_data(question: Question, lowest: Lowest) -> dict[str, Any]:
    data = {"point": None, "value": number_text(lowest.value), "exact": lowest.exact}
    return data | witness_data("point", question.variables, lowest.point)


def read_optimum(document: dict[str, Any]) -> Optimum:
    """`Fault` if the file's summary of its evidence is wrong."""
    root = Field(document)
    variables = read_header(root, get_args(Verb))

    def lowest(field: Field) -> Lowest:
        point = read_witness(field, "point", variables)
        return Lowest(point, field["value"].rational(), field["exact"].flag())

    command = root["command"].choice(get_args(Verb))
    optimum = Optimum(
        Question(command, variables, expression(root["objective"]), root["given"].each(formula)),
        root["tolerance"].rational(),
        root.optional("bound", Field.rational),
        root.optional("proof", lambda links: read_proof(next(links.items(1)))),
        root.optional("lowest", lowest),
        root.optional("curve", lambda field: field.by_name(variables, expression)),
        root.optional("reason", Field.text),
        root.listed("notes", Field.text),
    )
    require_version(root, _version(optimum))
    require_summary(
        optimum,
        status=root["status"].choice(get_args(Status)),
        finding=root["finding"].choice(get_args(Finding)),
        gap=root.optional("gap", Field.rational),
    )
    return optimum
