"""`verify` for a saved verdict on a claim."""

from typing import Any

from sonccert.api.verify.polynomials import memberships
from sonccert.evidence.equality.checker import check_cases
from sonccert.evidence.polynomials.checker import check
from sonccert.formats.equality import read_equality
from sonccert.formats.fields import Field
from sonccert.formats.polynomials.reader import read_certificate
from sonccert.formats.statements import read_verdict
from sonccert.kernel.checker import check_verdict
from sonccert.kernel.expansion import Expander, atoms, expander
from sonccert.kernel.expressions import from_polynomial, subtract, variable
from sonccert.kernel.faults import Fault, require
from sonccert.kernel.formulas import sides
from sonccert.kernel.relations import NONNEGATIVE, POSITIVE, Relation
from sonccert.kernel.rules import Verdict
from sonccert.kernel.spelling import printed
from sonccert.kernel.statement import Claim, Statement

_OF_POLYNOMIALS = ("is_sonc", "is_sos", "circuits", "squares", "not_sonc", "not_sos")
# The later keys of a polynomial's file have no place beside a statement.
_AS_VERSION_2 = {"version": 2, "sos_plus_sonc": None}
_ANOTHER_CLAIM = (
    "the polynomial, its domain and its strictness do not make the same claim as the goal"
)


def verify_statement(document: dict[str, Any]) -> str:
    verdict = read_verdict(document)
    check_verdict(verdict)
    claim = verdict.statement
    parts = (("Goal", claim.goals), ("Given", claim.given), ("Defined if", claim.conditions))
    lines = [f"{name}: {', '.join(map(printed, some))}" for name, some in parts if some]
    lines.append(f"Verified: {_shown(verdict)}.")
    if (saved := Field(document).get("equality")) is not None:
        lines += _equality(saved, verdict)
    if "polynomial" in document:
        lines += _memberships(document, claim)
    elif claimed := [key for key in _OF_POLYNOMIALS if document.get(key) is not None]:
        raise Fault(f"{claimed[0]!r} speaks of a polynomial, and there is none")
    return "\n".join(lines)


def _shown(verdict: Verdict) -> str:
    if verdict.is_vacuous and verdict.statement.conditions:
        return "the statement is defined at no point that meets the hypotheses, so it says nothing"
    if verdict.is_vacuous:
        return "no point meets the hypotheses, so the goal holds vacuously"
    return {
        "proved": "the goal holds at every real point that meets the hypotheses and is defined",
        "disproved": "the goal fails at a point that meets the hypotheses",
        "undecided": "the result is undecided, and gives no verdict on the goal",
    }[verdict.status]


def _equality(saved: Field, verdict: Verdict) -> list[str]:
    """For a verdict that has passed its check."""
    equality = read_equality(saved, verdict)
    check_cases(verdict.statement, equality)
    cases = [", ".join(map(printed, case.relations)) for case in equality.cases]
    places = [f"if {case}" if case else "at every point" for case in cases]
    if equality.completeness is not None:
        places.append("in no other case" if cases else "at no point")
    return [f"Verified: equality holds {place}." for place in places]


def _memberships(document: dict[str, Any], claim: Claim) -> list[str]:
    """The answers on SONC and SOS, which stand beside the proof of a plain polynomial.

    Whoever reads the keys of version 1 takes the status to speak of them, at all their points.
    """
    has_own_proof = any(document.get(key) is not None for key in ("circuits", "squares"))
    own = {"status": "proved" if has_own_proof else "undecided", "counterexample": None}
    known = read_certificate(document | own | _AS_VERSION_2)
    check(known)
    if not isinstance(claim, Statement):
        raise Fault(_ANOTHER_CLAIM)
    used = {name for side in sides(*claim.goals, *claim.given) for name in side.variables}
    require(used <= set(claim.variables), "the statement has a variable that it does not list")
    gap = subtract(from_polynomial(known.polynomial), claim.goals[0].difference)
    ring = expander(claim.variables, atoms([gap, *sides(*claim.conditions)]))
    # The inner conditions come first, so that each is defined by the time it is expanded.
    require(all(_holds_everywhere(r, ring) for r in claim.conditions), _ANOTHER_CLAIM)
    require(ring.is_zero(gap), "the polynomial is not that of the goal")
    orthant = claim.variables if known.domain == "nonnegative" else ()
    require(
        [goal.signs for goal in claim.goals] == [POSITIVE if known.strict else NONNEGATIVE]
        and {(r.difference, r.signs) for r in claim.given}
        == {(variable(x), NONNEGATIVE) for x in orthant},
        _ANOTHER_CLAIM,
    )
    return memberships(known, "with f the goal's polynomial, ")


def _holds_everywhere(condition: Relation, ring: Expander) -> bool:
    """Whether it comes down to a true relation between numbers."""
    top, bottom = ring.fraction(condition.difference)
    if not (top.is_constant() and bottom.is_constant()):
        return False
    value = ring.lead(top) / ring.lead(bottom) if top else 0
    return (value > 0) - (value < 0) in condition.signs
