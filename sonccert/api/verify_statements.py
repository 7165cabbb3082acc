"""`verify` for a saved verdict on a statement."""

from typing import Any

from sonccert.api.verify import memberships
from sonccert.evidence.polynomials.checker import check
from sonccert.formats.polynomials.reader import read_certificate
from sonccert.formats.statements import read_verdict
from sonccert.kernel.checker import check_verdict
from sonccert.kernel.expressions import from_polynomial, subtract, variable
from sonccert.kernel.faults import Fault, require
from sonccert.kernel.relations import NONNEGATIVE, POSITIVE
from sonccert.kernel.sequent import opening
from sonccert.kernel.signs import Evidence
from sonccert.kernel.spelling import spell_relation
from sonccert.kernel.statement import Statement

_OF_POLYNOMIALS = ("is_sonc", "is_sos", "circuits", "squares", "not_sonc", "not_sos")
_UNDECIDED = {"status": "undecided", "counterexample": None}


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
    lines.append(f"Verified: {claims[verdict.status]}.")
    if "polynomial" in document:
        lines += _memberships(document, statement)
    elif claimed := [key for key in _OF_POLYNOMIALS if document.get(key) is not None]:
        raise Fault(f"{claimed[0]!r} speaks of a polynomial, and there is none")
    return "\n".join(lines)


def _memberships(document: dict[str, Any], statement: Statement) -> list[str]:
    """The answers on SONC and SOS, which stand beside the proof of a plain polynomial."""
    known = read_certificate(document | _UNDECIDED)
    check(known)
    gap = subtract(from_polynomial(known.polynomial), statement.goals[0].difference)
    evidence = Evidence(opening(statement)[0], [gap])
    evidence.signs(gap)
    require(evidence.expander.is_zero(gap), "the polynomial is not that of the goal")
    # Whoever reads the keys of version 1 takes the status to speak of them.
    orthant = statement.variables if known.domain == "nonnegative" else ()
    sides = (p for r in statement.conditions for p in evidence.expander.fraction(r.difference))
    require(
        [goal.signs for goal in statement.goals] == [POSITIVE if known.strict else NONNEGATIVE]
        and {(r.difference, r.signs) for r in statement.given}
        == {(variable(x), NONNEGATIVE) for x in orthant}
        and all(side.is_constant() for side in sides),
        "the polynomial, its domain and its strictness do not make the same claim as the goal",
    )
    return memberships(known, "with f the goal's polynomial, ")
