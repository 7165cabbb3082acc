"""`verify` for a saved condition on parameters."""

from typing import Any

from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.names import lookalikes
from sonccert.formats.conditions import check_saved, claims


def verify_conditions(document: dict[str, Any]) -> str:
    formulas = check_saved(document)
    family, shown = formulas.family, claims(formulas)
    t = Typesetter(family.parameters + family.variables)
    lines = [f"f = {t.expression(family.polynomial).text}"]
    lines.append(f"Parameters: {', '.join(t.names[name].text for name in family.parameters)}")
    for heading, relations in (("Given", family.given), ("Defined if", family.definedness)):
        if relations:
            lines.append(f"{heading}: {', '.join(t.relation(r).text for r in relations)}")

    def condition(key: str) -> str:
        text = str(shown[key])
        for name in lookalikes(family.parameters):
            text = text.replace(f"Symbol({name!r})", f"Symbol({name!a})")
        return text

    limits = ["the hypotheses hold"] if family.given else []
    limits += ["everything is defined"] if family.definedness else []
    scope = " and ".join(limits)
    opening = f"Verified: wherever {scope}, f >= 0" if scope else "Verified: f >= 0"
    if formulas.is_vacuous:
        lines.append(f"Verified: there are no parameters for which {scope}, so nothing is claimed.")
    elif formulas.is_necessary:
        lines.append(f"{opening} if and only if {condition('condition')}.")
    else:
        lines.append(f"{opening} if {condition('condition')}.")
        if formulas.necessary:
            lines.append(f"{opening} only if {condition('necessary')}.")
    if any(document[key] != shown[key] for key in ("condition", "necessary")):
        lines.append("Note: SymPy misreads a bare name in this file. Use the text above.")
    return "\n".join(lines)
