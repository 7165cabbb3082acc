"""`verify` for a saved condition on parameters."""

from typing import Any

from sonccert.formats.conditions import check_saved, claims
from sonccert.kernel.spelling import spell, spell_relation


def verify_conditions(document: dict[str, Any]) -> str:
    """What the file shows, in full; `Fault` if it does not hold."""
    formulas = check_saved(document)
    family, shown = formulas.family, claims(formulas)
    lines = [f"f = {spell(family.polynomial)}", f"Parameters: {', '.join(family.parameters)}"]
    lines += [f"Given: {', '.join(map(spell_relation, family.given))}"] if family.given else []
    if formulas.is_necessary:
        lines.append(f"Verified: f >= 0 if and only if {shown['condition']}.")
    else:
        lines.append(f"Verified: f >= 0 if {shown['condition']}.")
        lines += [f"Verified: f >= 0 only if {shown['necessary']}."] if formulas.necessary else []
    return "\n".join(lines)
