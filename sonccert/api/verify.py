"""`verify`: check a saved result, trusting nothing in it. No solver is loaded."""

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any

from sonccert.algebra.rationals import rational_text
from sonccert.certificate.checker import check
from sonccert.certificate.evidence import Certificate
from sonccert.certificate.faults import Fault
from sonccert.certificate.fields import load
from sonccert.certificate.reader import read_certificate
from sonccert.deadline import OutOfTime
from sonccert.errors import InputError
from sonccert.export.text import polynomial_text

# By kind of file: the function that raises Fault, or says what the file shows.
_POLYNOMIAL = "sonccert.api.verify:_polynomial"
_CHECKS = {
    "conditions": "sonccert.api.verify_conditions:verify_conditions",
    "statement": "sonccert.api.verify_statements:verify_statement",
    "optimum": "sonccert.api.verify_minima:verify_optimum",
}


@dataclass(frozen=True)
class Verification:
    """True if the result holds. `message` says what it shows, or what is wrong with it.

    `unchecked` lists the claims that were neither confirmed nor refuted.
    """

    holds: bool
    message: str
    unchecked: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.holds


def verify(result: object) -> Verification:
    """Check a result, a graph or a cone representation, or the JSON text of one.

    Text that is no saved result, or is past a limit, raises InputError.

    >>> from sonccert import prove
    >>> saved = prove("x^2 + 1 >= 2*x").to_json()
    >>> bool(verify(saved)), bool(verify(saved.replace('"-2"', '"-3"')))
    (True, False)
    """
    text = result.to_json() if hasattr(result, "to_json") else result
    if not isinstance(text, str):
        raise InputError(f"verify takes a result or its JSON text, not {type(result).__name__}")
    document = load(text)
    if "graphs" in document and "polynomial" not in document:
        return _graphs(document)
    kind = "statement" if "goal" in document else document.get("command")
    kind = "optimum" if "objective" in document else kind
    try:
        summary = resolve_name(_CHECKS.get(str(kind), _POLYNOMIAL))(document)
    except Fault as error:
        return Verification(False, f"Does not hold: {error}.")
    # A batch may have written the result once more, for people to read.
    texts = [f"what stands under {key!r}" for key in ("text", "latex", "rocq") if key in document]
    if kind == "optimum" and not (document.get("lowest") or {}).get("exact", True):
        texts.append("that the point is feasible, on which the gap rests")
    return _holding([summary], texts)


def _holding(lines: list[str], unchecked: list[str]) -> Verification:
    message = "\n".join(lines + [f"Not checked: {claim}." for claim in unchecked])
    return Verification(True, message, tuple(unchecked))


def _polynomial(document: dict[str, Any]) -> str:
    certificate = read_certificate(document)
    check(certificate)
    return _summary(certificate)


def _graphs(document: dict[str, Any]) -> Verification:
    from sonccert.api.verify_graphs import verify_graphs

    try:
        findings = verify_graphs(document)
    except InputError as error:
        return Verification(False, f"Does not hold: {error}.")
    except OutOfTime as error:
        raise InputError(f"the result cannot be checked: {error}") from None
    return _holding([f"Verified: {claim}." for claim in findings.confirmed], findings.unchecked)


def _summary(c: Certificate) -> str:
    """What was checked, in full: a file can hold and yet not say what its reader thinks."""
    relation = "> 0" if c.strict else f">= {rational_text(c.bound or 0)}"
    claims = {
        "proved": f"f {relation} at all {c.domain} points",
        "disproved": f"f is unbounded below on the {c.domain} points"
        if c.descent
        else f"f {relation} is false: it fails at a {c.domain} point",
        "undecided": "the result is undecided, and gives no verdict on the sign of f",
    }
    lines = [f"f = {polynomial_text(c.polynomial)}", f"Verified: {claims[c.status]}."]
    return "\n".join(lines + memberships(c))


def memberships(c: Certificate, lead: str = "") -> list[str]:
    subject = "f" if c.domain == "real" else "f(x^2)"
    if c.bound:
        subject += f" {'-' if c.bound > 0 else '+'} {rational_text(abs(c.bound))}"
    answers = [
        f"{'' if answer else 'not '}{cone}"
        for cone, answer in (("SONC", c.is_sonc), ("SOS", c.is_sos))
        if answer is not None
    ]
    if answers and c.status != "disproved":
        return [f"Verified: {lead}{subject} is {' and '.join(answers)}."]
    return []
