"""`verify` for a saved certificate on one polynomial."""

from typing import Any

from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.evidence.polynomials.checker import check
from sonccert.export.text import polynomial_text
from sonccert.formats.polynomials.reader import read_certificate
from sonccert.kernel.rationals import rational_text


def verify_polynomial(document: dict[str, Any]) -> str:
    """What was checked, in full: a file can hold and yet not say what its reader thinks."""
    c = read_certificate(document)
    check(c)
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
    if c.mixture is not None:
        answers.append("in SOS + SONC")
    if answers and c.status != "disproved":
        return [f"Verified: {lead}{subject} is {' and '.join(answers)}."]
    return []
