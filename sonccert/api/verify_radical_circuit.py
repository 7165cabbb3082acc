"""`verify` for a classified circuit with radicals."""

from typing import Any

from sonccert.evidence.polynomials.radical_circuit import check_radical_certificate
from sonccert.export.typesetting.notation import Notation
from sonccert.formats.polynomials.radical_circuit import read_radical_certificate


def verify_radical_circuit(document: dict[str, Any]) -> str:
    """What was checked, in full. Fault if it does not hold."""
    c = read_radical_certificate(document)
    check_radical_certificate(c)
    f = c.circuit
    claims = {
        "proved": f"f >= 0 at all {f.domain} points",
        "disproved": f"f >= 0 is false: it fails at a {f.domain} point",
        "undecided": "the result is undecided, and gives no verdict on the sign of f",
    }
    lines = [f"f = {Notation.of(f.variables).sum(f.terms.items()).text}"]
    lines.append(f"Verified: {claims[c.status]}.")
    answers = [
        f"{'' if answer else 'not '}{cone}"
        for cone, answer in (("SONC", c.is_sonc), ("SOS", c.is_sos))
        if answer is not None
    ]
    if answers and c.status != "disproved":
        subject = "f" if f.domain == "real" else "f(x^2)"
        lines.append(f"Verified: {subject} is {' and '.join(answers)}.")
    return "\n".join(lines)
