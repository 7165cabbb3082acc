"""Answers about unknown coefficients as JSON, and back. docs/format.md describes every key.

Nothing read here is trusted: it goes to the checker next.
"""

import json
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeVar, assert_never, get_args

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
from sonccert.formats.expressions import expression, formula, point_data, read_point, relation, text
from sonccert.formats.fields import Field
from sonccert.formats.proofs import proof_data, read_proof
from sonccert.formats.statements import HEADER, read_header, require_version
from sonccert.kernel.expressions import ZERO, Expression
from sonccert.kernel.faults import require
from sonccert.kernel.polynomial import Exponent
from sonccert.kernel.radicals import Number, number_text
from sonccert.kernel.rules import Status
from sonccert.kernel.spelling import spell, spell_formula, spell_relation
from sonccert.kernel.statement import Claim, make_claim
from sonccert.limits import MAX_VARIABLES

_T = TypeVar("_T")
_VERSION = 3


def answer_json(answer: FamilyAnswer) -> str:
    """One key a line: to indent the proofs would multiply their length."""
    family, solution, exact, escape = answer.family, answer.solution, answer.exact, answer.escape
    data: dict[str, Any] = HEADER | {
        "version": _VERSION,
        "command": "find",
        "variables": list(dict.fromkeys(x for claim in family.claims for x in claim.variables)),
        "unknowns": list(family.unknowns),
        "claims": list(map(_claim_data, family.claims)),
        "given": list(map(spell_relation, family.constraints)),
        "sense": family.sense,
        "objective": family.sense and spell(family.objective),
        "cone": family.cone,
        "tolerance": number_text(answer.tolerance),
        "status": answer.status,
        "finding": answer.finding,
        "values": solution and point_data(family.unknowns, solution.values),
        **{key: None if x is None else number_text(x) for key, x in _summary(answer).items()},
        "bound": None if answer.bound is None else number_text(answer.bound),
    }
    optional = {"reason": answer.reason, "notes": list(answer.notes)}
    data |= {key: value for key, value in optional.items() if value}
    data["proof"] = solution and _proofs_data(solution.proofs)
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
        "values": _spelt(family.unknowns, escape.values),
        "proof": _proofs_data(escape.proofs),
    }
    return "{\n" + ",\n".join(f' "{key}": {json.dumps(x)}' for key, x in data.items()) + "\n}"


def _summary(answer: FamilyAnswer) -> dict[str, Number | None]:
    return {"value": answer.value, "gap": answer.gap, "optimum": answer.optimum}


def _claim_data(claim: Claim) -> dict[str, Any]:
    return {
        "variables": list(claim.variables),
        "goal": list(map(spell_formula, claim.goals)),
        "given": list(map(spell_formula, claim.given)),
    }


def _proofs_data(proofs: Proofs) -> list[list[Any]]:
    return [list(map(proof_data, own)) for own in proofs]


def _spelt(names: Sequence[str], values: Sequence[Expression]) -> dict[str, str]:
    return dict(zip(names, map(spell, values), strict=True))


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
            return {"curve": _spelt(variables, curve)}
        case Functional(_, values, points):
            terms: list[dict[str, Any]] = [
                {"exponent": e, "value": number_text(x)} for e, x in values.items()
            ]
            for term in terms:
                if term["exponent"] in points:
                    term["point"] = list(map(number_text, points[term["exponent"]]))
            return {"functional": terms}
    assert_never(consequence)


def read_answer(document: dict[str, Any]) -> FamilyAnswer:
    root = Field(document, "the file")
    try:
        return _answer(root)
    except RecursionError:
        root.refuse("is nested too deeply")


def check_summary(document: dict[str, Any], answer: FamilyAnswer) -> None:
    """`Fault` if what the file says of its evidence is wrong. That must have passed the checker."""
    root = Field(document, "the file")
    pairs: dict[str, tuple[object, object]] = {
        "status": (root["status"].choice(get_args(Status)), answer.status),
        "finding": (root["finding"].choice(get_args(Finding)), answer.finding),
        **{key: (root.optional(key, Field.number), x) for key, x in _summary(answer).items()},
    }
    for key, (stated, actual) in pairs.items():
        require(stated == actual, f"the {key} does not follow from the evidence")


def _answer(root: Field) -> FamilyAnswer:
    variables = read_header(root, ["find"])
    require_version(root, _VERSION)
    family = Family(
        unknowns=_names(root["unknowns"]),
        claims=root["claims"].each(_claim),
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
        return Solution(read_point(field["values"], family.unknowns), _proofs(field["proof"]))

    def escape(field: Field) -> Escape:
        values = _by_name(field["values"], family.unknowns, expression)
        return Escape(text(field["parameter"]), values, _proofs(field["proof"]))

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
        reason=root.optional("reason", text),
        notes=root.optional("notes", lambda notes: notes.each(text)) or (),
    )


def _names(field: Field) -> tuple[str, ...]:
    names = field.each(text)
    if len(set(names)) < len(names) or len(names) > MAX_VARIABLES or "" in names:
        field.refuse(f"must be at most {MAX_VARIABLES:,} different names")
    return names


def _claim(field: Field) -> Claim:
    if not (goals := field["goal"].each(formula)):
        field["goal"].refuse("is empty")
    return make_claim(_names(field["variables"]), goals, field["given"].each(formula))


def _proofs(field: Field) -> Proofs:
    return field.each(lambda own: own.each(read_proof))


def _by_name(field: Field, names: Sequence[str], read: Callable[[Field], _T]) -> tuple[_T, ...]:
    if set(field.of(dict)) != set(names):
        field.refuse("must have one entry for each name")
    return tuple(read(field[name]) for name in names)


def _consequence(family: Family, field: Field) -> Consequence:
    if not 0 <= (number := field["clause"].of(int)) < len(family.clauses):
        field["clause"].refuse(f"must be from 0 to {len(family.clauses) - 1}")
    variables = family.clauses[number].variables
    if sum(field.get(key) is not None for key in ("point", "curve", "functional")) != 1:
        field.refuse("must have one of 'point', 'curve' and 'functional'")
    if point := field.get("point"):
        return AtPoint(number, read_point(point, variables))
    if curve := field.get("curve"):
        return AlongCurve(number, _by_name(curve, variables, expression))
    values: dict[Exponent, Fraction] = {}
    points: dict[Exponent, tuple[Fraction, ...]] = {}
    for term in field["functional"].items():
        exponent = tuple(k.of(int) for k in term["exponent"].items(len(variables)))
        if exponent in values:
            term["exponent"].refuse("is listed twice")
        values[exponent] = term["value"].rational()
        if own := term.get("point"):
            points[exponent] = own.each(Field.rational)
    return Functional(number, values, points)
