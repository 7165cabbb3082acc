"""`verify` for a saved minimum or maximum."""

from typing import Any

from sonccert.evidence.minima.checker import check_optimum
from sonccert.formats.minima import read_optimum
from sonccert.kernel.rationals import rational_text
from sonccert.kernel.spelling import printed


def verify_optimum(document: dict[str, Any]) -> str:
    optimum = read_optimum(document)
    check_optimum(optimum)
    question, lowest = optimum.question, optimum.lowest
    parts = (("Given", question.given), ("Defined if", question.statement().conditions))
    lines = [f"f = {printed(question.objective)}"]
    lines += [f"{name}: {', '.join(map(printed, some))}" for name, some in parts if some]
    bounded, reached, side = (">=", "<=", "below") if question.sign > 0 else ("<=", ">=", "above")
    claims = {
        "infeasible": "no point is feasible",
        "unbounded": f"f is unbounded {side} on the feasible points",
        "unknown": "the result is undecided, and gives no bound",
    }
    bound = f"f {bounded} {rational_text(optimum.bound or 0)} at every feasible point"
    lines.append(f"Verified: {claims.get(optimum.finding, bound)}.")
    if lowest and lowest.exact:
        lines.append(f"Verified: f {reached} {rational_text(lowest.value)} at a feasible point.")
    return "\n".join(lines)
