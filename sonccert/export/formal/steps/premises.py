"""Which of a claim's conditions a theorem has to state, since its hypotheses do not show them."""

from sonccert.kernel.explicit import Reasons
from sonccert.kernel.faults import Fault
from sonccert.kernel.formulas import Formula, conjuncts, sides
from sonccert.kernel.relations import FALSE, Relation
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.signs import Evidence
from sonccert.kernel.statement import Claim, conditions

NO_REASONS = Reasons({}, {}, (), {})


def all_premises(claim: Claim) -> list[Formula]:
    return list(dict.fromkeys([*claim.given, *claim.conditions]))


def fewest_premises(claim: Claim) -> list[Formula]:
    """The hypotheses, and the conditions that are not evident from them and from earlier ones."""
    open_conditions = [
        condition
        for place, condition in enumerate(claim.conditions)
        if condition not in claim.given and why_evident(claim, place) is None
    ]
    return [*claim.given, *open_conditions]


def why_evident(claim: Claim, place: int) -> Reasons | None:
    """The reasons for a condition, from the earlier ones and the hypotheses that those define."""
    earlier, condition = claim.conditions[:place], claim.conditions[place]
    parts = [part for hypothesis in claim.given for part in conjuncts(hypothesis)]
    facts = [
        part
        for part in parts
        if isinstance(part, Relation) and set(conditions(sides(part))) <= set(earlier)
    ]
    sequent = Sequent(claim.variables, (*facts, *earlier), FALSE)
    try:
        evidence = Evidence(sequent, [condition.left])
        return evidence.reasons if evidence.shows(condition) else None
    except (Fault, ZeroDivisionError):
        return None
