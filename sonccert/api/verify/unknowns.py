"""`verify` for a saved answer of `find`."""

from collections.abc import Iterator
from typing import Any

from sonccert.evidence.unknowns.checker import check_answer, cone_goals, goals_outside_cone
from sonccert.evidence.unknowns.evidence import FamilyAnswer
from sonccert.formats.unknowns import check_summary, read_answer
from sonccert.kernel.expressions import from_number, variable
from sonccert.kernel.radicals import Number
from sonccert.kernel.spelling import printed


def verify_unknowns(document: dict[str, Any]) -> str:
    answer = read_answer(document)
    check_answer(answer)
    check_summary(document, answer)
    family = answer.family
    lines = ["Unknowns: " + ", ".join(printed(variable(name)) for name in family.unknowns)]
    for number, claim in enumerate(family.claims, 1):
        parts = (
            (f"Claim {number}", claim.goals),
            ("  given", claim.given),
            ("  defined if", claim.conditions),
        )
        lines += [f"{name}: {', '.join(map(printed, some))}" for name, some in parts if some]
    if family.constraints:
        lines.append(f"Constraints: {', '.join(map(printed, family.constraints))}")
    if family.sense:
        lines.append(f"Objective to {family.sense}: {printed(family.objective)}")
    shown = list(_shown(answer)) or ["the result is undecided, and gives no values"]
    lines += (f"Verified: {claim}." for claim in shown)
    outside = map(printed, goals_outside_cone(family))
    return "\n".join([*lines, *(f"Not held to the cone: {goal}." for goal in outside)])


def _number(x: Number) -> str:
    return printed(from_number(x))


def _shown(answer: FamilyAnswer) -> Iterator[str]:
    family, cone = answer.family, answer.family.cone.upper()
    if answer.solution:
        pairs = zip(family.unknowns, answer.solution.values, strict=True)
        values = ", ".join(f"{printed(variable(name))} = {_number(x)}" for name, x in pairs)
        yield f"every claim and constraint holds for {values}"
        for clause in cone_goals(family).values():
            yield f"{printed(clause.goal)} is {cone} for these values"
    side, end = ("least", "below") if family.sign > 0 else ("most", "above")
    if answer.escape:
        yield f"the objective has no bound from {end} on the values for which the claims hold"
    if answer.other_side is None:
        return
    if answer.bound is None:
        yield "there are no values for which every claim and constraint holds"
        return
    scope = f"all values that will do{f' within {cone}' if answer.other_side.needs_cone else ''}"
    yield f"the objective is at {side} {_number(answer.bound)} for {scope}"
    if answer.optimum is not None:
        yield f"the optimum over {scope} is {_number(answer.optimum)}"
