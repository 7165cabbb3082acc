"""Cases of equality as JSON, and back. docs/format.md describes every key."""

import json

from sonccert.evidence.equality.checker import Equality, EqualityCase
from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.formats.expressions import read_witness, relation, witness_data
from sonccert.formats.fields import Field
from sonccert.formats.proofs import proof_data, read_proof
from sonccert.formats.statements import verdict_data
from sonccert.kernel.rules import Verdict
from sonccert.kernel.spelling import spell_relation


def equality_json(verdict: Verdict, equality: Equality, known: Certificate | None) -> str:
    """The saved verdict, as by `verdict_json`, with its cases of equality."""
    completeness, variables = equality.completeness, verdict.statement.variables
    data = {
        "cases": [list(map(spell_relation, case.relations)) for case in equality.cases],
        "complete": completeness is not None,
        "evidence": [
            witness_data("point", variables, case.point) | {"proof": proof_data(case.proof)}
            for case in equality.cases
        ],
        "completeness": completeness and proof_data(completeness),
    }
    return json.dumps(verdict_data(verdict, known) | {"version": 3, "equality": data}, indent=1)


def read_equality(field: Field, verdict: Verdict) -> Equality:
    if not verdict.proofs:
        field.refuse("belongs to a proved inequality")
    listed = field["cases"].each(lambda case: case.each(relation))
    cases = []
    for relations, evidence in zip(listed, field["evidence"].items(len(listed)), strict=True):
        point = read_witness(evidence, "point", verdict.statement.variables)
        cases.append(EqualityCase(relations, point, read_proof(evidence["proof"])))
    completeness = read_proof(field["completeness"]) if field["complete"].flag() else None
    return Equality(verdict.proofs[0], tuple(cases), completeness)
