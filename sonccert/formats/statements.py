"""Verdicts on claims as JSON, and back. docs/format.md describes every key.

Nothing read here is trusted: it goes to the checker next.
"""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, get_args

from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.formats.expressions import Witness, formula, read_witness, version_of, witness_data
from sonccert.formats.fields import Field
from sonccert.formats.files import header, read_header, read_names, require_version, unless_empty
from sonccert.formats.polynomials.writer import certificate_data
from sonccert.formats.proofs import proof_data, proof_version, read_proof
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.kernel.rules import Status, Verdict
from sonccert.kernel.spelling import spell_formula
from sonccert.kernel.statement import Claim, make_claim


def claim_data(claim: Claim) -> dict[str, Any]:
    return {
        "variables": claim.variables,
        "goal": list(map(spell_formula, claim.goals)),
        "given": list(map(spell_formula, claim.given)),
    }


def read_claim(field: Field) -> Claim:
    if not (goals := field["goal"].each(formula)):
        field["goal"].refuse("is empty")
    return make_claim(read_names(field["variables"]), goals, field["given"].each(formula))


def verdict_version(verdict: Verdict) -> int:
    """The first version of the format that can hold it."""
    if isinstance(verdict.counterexample, IsolatedPoint):
        return 3
    claim = verdict.statement
    return max(version_of(*claim.goals, *claim.given), proof_version(*verdict.proofs))


def verdict_json(verdict: Verdict, known: Certificate | None = None) -> str:
    return json.dumps(verdict_data(verdict, known), indent=1)


def verdict_data(verdict: Verdict, known: Certificate | None = None) -> dict[str, Any]:
    """`known` is what else was shown of a goal that is one polynomial. It keeps its keys."""
    claim, point = verdict.statement, verdict.counterexample
    data = header(verdict_version(verdict), "prove") | {
        **claim_data(claim),
        "status": verdict.status,
        "bound": "0",
        "proof": list(map(proof_data, verdict.proofs)) or None,
        "counterexample": None,
    }
    if point is not None:
        data |= witness_data("counterexample", claim.variables, point)
    if known is not None:
        beside = certificate_data(replace(known, reason=None))
        data = beside | data | {"version": max(beside["version"], data["version"])}
    return data | unless_empty(reason=verdict.reason, notes=verdict.notes)


def read_verdict(document: dict[str, Any]) -> Verdict:
    root = Field(document)
    variables = read_header(root, ["prove"])
    if root.optional("bound", Field.rational):
        root["bound"].refuse("must be 0")
    try:
        verdict = Verdict(
            statement=read_claim(root),
            status=root["status"].choice(get_args(Status)),
            proofs=root.listed("proof", read_proof),
            counterexample=_counterexample(root, variables),
            reason=root.optional("reason", Field.text),
            notes=root.listed("notes", Field.text),
        )
        require_version(root, verdict_version(verdict))
    except RecursionError:
        root.refuse("is nested too deeply")
    return verdict


def _counterexample(root: Field, variables: Sequence[str]) -> Witness | None:
    """Version 2 passes over an isolated one, as over any key that it does not know."""
    if root["version"].integer() > 2 and root.get("isolated_counterexample"):
        return read_witness(root, "counterexample", variables)
    return root.optional("counterexample", lambda field: field.by_name(variables, Field.number))
