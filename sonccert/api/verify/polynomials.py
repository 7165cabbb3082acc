"""`verify` for a saved certificate on one polynomial, or on one circuit with radicals."""

from typing import Any

from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.evidence.polynomials.checker import check
from sonccert.evidence.polynomials.radical_circuit import check_radical_certificate
from sonccert.export.text import polynomial_text
from sonccert.export.typesetting.notation import Notation
from sonccert.formats.polynomials.radical_circuit import read_radical_certificate
from sonccert.formats.polynomials.reader import read_certificate
from sonccert.kernel.rationals import rational_text


def verify_polynomial(document: dict[str, Any]) -> str:
    c = read_certificate(document)
    check(c)
    return _shown(polynomial_text(c.polynomial), c)


def verify_radical_circuit(document: dict[str, Any]) -> str:
    c = read_radical_certificate(document)
    check_radical_certificate(c)
    return _shown(Notation.of(c.circuit.variables).sum(c.circuit.terms.items()).text, c.outline)


def _shown(f: str, c: Certificate) -> str:
    relation = "> 0" if c.strict else f">= {rational_text(c.bound or 0)}"
    claims = {
        "proved": f"f {relation} at all {c.domain} points",
        "disproved": f"f is unbounded below on the {c.domain} points"
        if c.descent
        else f"f {relation} is false: it fails at a {c.domain} point",
        "undecided": "the result is undecided, and gives no verdict on the sign of f",
    }
    return "\n".join([f"f = {f}", f"Verified: {claims[c.status]}.", *memberships(c)])


def memberships(c: Certificate, lead: str = "") -> list[str]:
    subject = "f" if c.domain == "real" else "f(x^2)"
    if c.bound:
        subject += f" {'-' if c.bound > 0 else '+'} {rational_text(abs(c.bound))}"
    answers = [
        f"{'' if answer else 'not '}{cone}"
        for cone, answer in (("SONC", c.is_sonc), ("SOS", c.is_sos))
        if answer is not None
    ]
    if c.mixture is not None:
        answers.append("in SOS + SONC")
    if answers and c.status != "disproved":
        return [f"Verified: {lead}{subject} is {' and '.join(answers)}."]
    return []
