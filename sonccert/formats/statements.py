"""Verdicts on claims as JSON, and back. docs/format.md describes every key.

Nothing read here is trusted: it goes to the checker next.
"""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, get_args

from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.formats.expressions import (
    formula,
    isolated_data,
    point_data,
    read_isolated,
    read_point,
    text,
    version_of,
)
from sonccert.formats.fields import Field
from sonccert.formats.polynomials.writer import FORMAT, write_json
from sonccert.formats.proofs import proof_data, proof_version, read_proof
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.kernel.radicals import Number
from sonccert.kernel.rules import Status, Verdict
from sonccert.kernel.spelling import spell_formula
from sonccert.kernel.statement import make_claim
from sonccert.limits import MAX_VARIABLES

HEADER = {"format": FORMAT, "version": 2}
LATEST_VERSION = 3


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
    data: dict[str, Any] = {
        "format": FORMAT,
        "version": verdict_version(verdict),
        "command": "prove",
        "variables": list(claim.variables),
        "goal": list(map(spell_formula, claim.goals)),
        "given": list(map(spell_formula, claim.given)),
        "status": verdict.status,
        "bound": "0",
        "proof": list(map(proof_data, verdict.proofs)) or None,
        "counterexample": point_data(claim.variables, point) if isinstance(point, tuple) else None,
    }
    if isinstance(point, IsolatedPoint):
        data["isolated_counterexample"] = isolated_data(point)
    if known is not None:
        beside = json.loads(write_json(replace(known, reason=None)))
        data = beside | data | {"version": max(beside["version"], data["version"])}
    optional = {"reason": verdict.reason, "notes": list(verdict.notes)}
    return data | {key: value for key, value in optional.items() if value}


def read_verdict(document: dict[str, Any]) -> Verdict:
    root = Field(document, "the file")
    variables = read_header(root, ["prove"])
    goals, given = root["goal"].each(formula), root["given"].each(formula)
    if not goals:
        root["goal"].refuse("is empty")
    if root.optional("bound", Field.rational):
        root["bound"].refuse("must be 0")
    try:
        verdict = Verdict(
            make_claim(variables, goals, given),
            root["status"].choice(get_args(Status)),
            root.optional("proof", lambda links: links.each(read_proof)) or (),
            _counterexample(root, variables),
            root.optional("reason", text),
            root.optional("notes", lambda notes: notes.each(text)) or (),
        )
        require_version(root, verdict_version(verdict))
    except RecursionError:
        root.refuse("is nested too deeply")
    return verdict


def _counterexample(
    root: Field, variables: Sequence[str]
) -> tuple[Number, ...] | IsolatedPoint | None:
    point = root.optional("counterexample", lambda field: read_point(field, variables))
    if root["version"].value < 3 or (isolated := root.get("isolated_counterexample")) is None:
        return point
    if point is not None:
        isolated.refuse("cannot stand beside another counterexample")
    return read_isolated(isolated)


def read_header(root: Field, commands: Sequence[str]) -> tuple[str, ...]:
    """The variables of a file of version 2 or later that one of the commands wrote."""
    root["format"].choice([FORMAT])
    if not 2 <= root["version"].of(int) <= LATEST_VERSION:
        root["version"].refuse("must be 2 or 3 for a statement; a later one needs a later sonccert")
    root["command"].choice(commands)
    variables = root["variables"].each(text)
    if len(set(variables)) < len(variables) or len(variables) > MAX_VARIABLES or "" in variables:
        root["variables"].refuse(f"must be at most {MAX_VARIABLES:,} different names")
    return variables


def require_version(root: Field, needed: int) -> None:
    if root["version"].of(int) < needed:
        root["version"].refuse(f"must be {needed} for this kind of evidence")
