"""Cases of equality as JSON, and back. docs/format.md describes every key."""

from collections.abc import Sequence
from typing import Any

from sonccert.evidence.equality.checker import Equality, EqualityCase
from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.formats.expressions import (
    isolated_data,
    point_data,
    read_isolated,
    read_point,
    relation,
)
from sonccert.formats.fields import Field
from sonccert.formats.proofs import proof_data, read_proof
from sonccert.formats.statements import verdict_data
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.kernel.rules import Verdict
from sonccert.kernel.spelling import spell_relation


def verdict_data_with_equality(
    verdict: Verdict, equality: Equality, known: Certificate | None = None
) -> dict[str, Any]:
    """The saved verdict, as by `verdict_data`, with its cases of equality."""
    data = _equality_data(equality, verdict)
    return verdict_data(verdict, known) | {"version": 3, "equality": data}


def _equality_data(equality: Equality, verdict: Verdict) -> dict[str, Any]:
    completeness, variables = equality.completeness, verdict.statement.variables
    return {
        "cases": [list(map(spell_relation, case.relations)) for case in equality.cases],
        "complete": completeness is not None,
        "evidence": [_case_data(case, variables) for case in equality.cases],
        "completeness": None if completeness is None else proof_data(completeness),
    }


def _case_data(case: EqualityCase, variables: Sequence[str]) -> dict[str, Any]:
    proof = {"proof": proof_data(case.proof)}
    if isinstance(case.point, IsolatedPoint):
        return {"isolated_point": isolated_data(case.point), **proof}
    return {"point": point_data(variables, case.point), **proof}


def read_equality(field: Field, verdict: Verdict) -> Equality:
    if not verdict.proofs:
        field.refuse("belongs to a proved inequality")
    variables = verdict.statement.variables
    listed = field["cases"].each(lambda case: case.each(relation))
    cases = []
    for relations, evidence in zip(listed, field["evidence"].items(len(listed)), strict=True):
        isolated = evidence.optional("isolated_point", read_isolated)
        if isolated and evidence.get("point"):
            evidence.refuse("has two points")
        point = isolated or read_point(evidence["point"], variables)
        cases.append(EqualityCase(relations, point, read_proof(evidence["proof"])))
    is_complete = field["complete"].of(bool)
    completeness = read_proof(field["completeness"]) if is_complete else None
    return Equality(verdict.proofs[0], tuple(cases), completeness)
