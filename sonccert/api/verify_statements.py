"""`verify` for a saved verdict on a statement."""

from typing import Any

from sonccert.algebra.spelling import spell_relation
from sonccert.certificate.statements.checker import check_verdict
from sonccert.certificate.statements.saved import read_verdict


def verify_statement(document: dict[str, Any]) -> str:
    """What was checked, in full: a file can hold and yet not say what its reader thinks."""
    verdict = read_verdict(document)
    check_verdict(verdict)
    statement = verdict.statement
    parts = (
        ("Goal", statement.goals),
        ("Given", statement.given),
        ("Defined if", statement.conditions),
    )
    lines = [
        f"{name}: {', '.join(map(spell_relation, relations)).replace('**', '^')}"
        for name, relations in parts
        if relations
    ]
    claims = {
        "proved": "the goal holds at every real point that meets the hypotheses and is defined",
        "disproved": "the goal fails at a point that meets the hypotheses",
        "undecided": "the result is undecided, and gives no verdict on the goal",
    }
    if any(proof.is_vacuous for proof in verdict.proofs):
        claims["proved"] = "no point meets the hypotheses, so the goal holds vacuously"
    return "\n".join([*lines, f"Verified: {claims[verdict.status]}."])
