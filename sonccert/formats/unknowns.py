"""Answers about unknown coefficients as JSON, and back. docs/format.md describes every key.

Nothing read here is trusted: it goes to the checker next.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, assert_never, get_args

from sonccert.evidence.unknowns.evidence import (
    AlongCurve,
    AtPoint,
    Combination,
    Consequence,
    Escape,
    FamilyAnswer,
    Finding,
    Functional,
    OtherSide,
    Proofs,
    Solution,
)
from sonccert.evidence.unknowns.family import Cone, Family, Sense
from sonccert.formats.expressions import curve_data, expression, point_data, relation
from sonccert.formats.fields import Field
from sonccert.formats.files import (
    header,
    one_key_a_line,
    read_header,
    read_names,
    require_summary,
    require_version,
    unless_empty,
)
from sonccert.formats.proofs import proof_data, read_proof
from sonccert.formats.statements import claim_data, read_claim
from sonccert.kernel.expressions import ZERO
from sonccert.kernel.polynomial import Exponent
from sonccert.kernel.radicals import number_text
from sonccert.kernel.rules import Status
from sonccert.kernel.spelling import spell, spell_relation

_VERSION = 3


def answer_json(answer: FamilyAnswer) -> str:
    family, solution, exact, escape = answer.family, answer.solution, answer.exact, answer.escape
    numbers = {key: getattr(answer, key) for key in ("value", "gap", "optimum", "bound")}
    data = header(_VERSION, "find") | {
        "variables": list(dict.fromkeys(x for claim in family.claims for x in claim.variables)),
        "unknowns": family.unknowns,
        "claims": list(map(claim_data, family.claims)),
        "given": list(map(spell_relation, family.constraints)),
        "sense": family.sense,
        "objective": family.sense and spell(family.objective),
        "cone": family.cone,
        "tolerance": number_text(answer.tolerance),
        "status": answer.status,
        "finding": answer.finding,
        "values": solution and point_data(family.unknowns, solution.values),
        **{key: None if x is None else number_text(x) for key, x in numbers.items()},
        **unless_empty(reason=answer.reason, notes=answer.notes),
        "proof": solution and _proofs_data(solution.proofs),
    }
    data["other_side"] = answer.other_side and {
        "forcing": [_combination_data(family, c) for c in answer.other_side.forcing],
        "last": _combination_data(family, answer.other_side.last),
    }
    data["exact"] = exact and {
        "values": point_data(family.unknowns, exact.values),
        "proof": _proofs_data(exact.proofs),
    }
    data["escape"] = escape and {
        "parameter": escape.parameter,
        "values": curve_data(family.unknowns, escape.values),
        "proof": _proofs_data(escape.proofs),
    }
    return one_key_a_line(data)


def _proofs_data(proofs: Proofs) -> list[list[Any]]:
    return [list(map(proof_data, own)) for own in proofs]


def _combination_data(family: Family, combination: Combination) -> list[dict[str, Any]]:
    return [
        {
            "clause": c.clause,
            **_consequence_data(family.clauses[c.clause].variables, c),
            "weight": spell(weight),
        }
        for c, weight in combination
    ]


def _consequence_data(variables: Sequence[str], consequence: Consequence) -> dict[str, Any]:
    match consequence:
        case AtPoint(_, point):
            return {"point": point_data(variables, point)}
        case AlongCurve(_, curve):
            return {"curve": curve_data(variables, curve)}
        case Functional(_, values, points):
            terms = [
                {"exponent": e, "value": number_text(x)}
                | ({"point": list(map(number_text, points[e]))} if e in points else {})
                for e, x in values.items()
            ]
            return {"functional": terms}
    assert_never(consequence)


def read_answer(document: dict[str, Any]) -> FamilyAnswer:
    root = Field(document)
    try:
        return _answer(root)
    except RecursionError:
        root.refuse("is nested too deeply")


def check_summary(document: dict[str, Any], answer: FamilyAnswer) -> None:
    """`Fault` if what the file says of its evidence is wrong. That must have passed the checker."""
    root = Field(document)
    require_summary(
        answer,
        status=root["status"].choice(get_args(Status)),
        finding=root["finding"].choice(get_args(Finding)),
        **{key: root.optional(key, Field.number) for key in ("value", "gap", "optimum")},
    )


def _answer(root: Field) -> FamilyAnswer:
    variables = read_header(root, ["find"])
    require_version(root, _VERSION)
    family = Family(
        unknowns=read_names(root["unknowns"]),
        claims=root["claims"].each(read_claim),
        constraints=root["given"].each(relation),
        sense=root.optional("sense", lambda field: field.choice(get_args(Sense))),
        objective=root.optional("objective", expression) or ZERO,
        cone=root["cone"].choice(get_args(Cone)),
    )
    if set(variables) != {name for claim in family.claims for name in claim.variables}:
        root["variables"].refuse("must be those of the claims")
    if root.get("proof") and not root.get("values"):
        root["proof"].refuse("needs values")

    def solution(field: Field) -> Solution:
        return Solution(
            field["values"].by_name(family.unknowns, Field.number), _proofs(field["proof"])
        )

    def escape(field: Field) -> Escape:
        values = field["values"].by_name(family.unknowns, expression)
        return Escape(field["parameter"].text(), values, _proofs(field["proof"]))

    def combination(field: Field) -> Combination:
        return field.each(lambda entry: (_consequence(family, entry), expression(entry["weight"])))

    return FamilyAnswer(
        family=family,
        tolerance=root["tolerance"].rational(),
        solution=solution(root) if root.get("values") else None,
        bound=root.optional("bound", Field.rational),
        other_side=root.optional(
            "other_side",
            lambda f: OtherSide(combination(f["last"]), f["forcing"].each(combination)),
        ),
        exact=root.optional("exact", solution),
        escape=root.optional("escape", escape),
        reason=root.optional("reason", Field.text),
        notes=root.listed("notes", Field.text),
    )


def _proofs(field: Field) -> Proofs:
    return field.each(lambda own: own.each(read_proof))


def _consequence(family: Family, field: Field) -> Consequence:
    if not 0 <= (number := field["clause"].integer()) < len(family.clauses):
        field["clause"].refuse(f"must be from 0 to {len(family.clauses) - 1}")
    variables = family.clauses[number].variables
    if sum(field.get(key) is not None for key in ("point", "curve", "functional")) != 1:
        field.refuse("must have one of 'point', 'curve' and 'functional'")
    if point := field.get("point"):
        return AtPoint(number, point.by_name(variables, Field.number))
    if curve := field.get("curve"):
        return AlongCurve(number, curve.by_name(variables, expression))
    values: dict[Exponent, Fraction] = {}
    points: dict[Exponent, tuple[Fraction, ...]] = {}
    for term in field["functional"].items():
        exponent = term["exponent"].integers(len(variables))
        if exponent in values:
            term["exponent"].refuse("is listed twice")
        values[exponent] = term["value"].rational()
        if own := term.get("point"):
            points[exponent] = own.each(Field.rational)
    return Functional(number, values, points)
