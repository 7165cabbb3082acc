"""The cases of equality, and whether it is proved that there are no others."""

from sonccert.evidence.equality.checker import Equality
from sonccert.export.explanation.document import Block, listing, say
from sonccert.export.explanation.statements.prose import joined
from sonccert.export.typesetting.connectives import connected
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.relations import chained
from sonccert.kernel.statement import Claim

_LEAD = "Equality"
_WHY = "At a point of equality each term of the proof is 0, and that leaves no other case."
_NOT_SHOWN = "It is not shown that there are no other cases."


def explain_equality(claim: Claim, equality: Equality, brief: bool) -> list[Block]:
    t, is_complete = Typesetter(claim.variables), equality.completeness is not None
    if not equality.cases:
        if is_complete:
            return [say("It never holds: the terms of the proof cannot all be 0.", _LEAD)]
        return [say("No case was found, but it is not shown that there is none.", _LEAD)]
    if any(not case.relations for case in equality.cases):
        return [say("It holds at every point.", _LEAD)]
    condition = "if and only if" if is_complete else "if"
    closing = _NOT_SHOWN if not is_complete else "" if brief else _WHY
    cases = [chained(t, case.relations) for case in equality.cases]
    if len(cases) == 1:
        words = f"It holds {condition} {{case}}. {closing}".strip()
        return [say(words, _LEAD, case=tuple(joined(cases[0])))]
    opening = say(f"It holds {condition} one of these lines does:", _LEAD)
    lines = listing([connected("and", case) for case in cases], stacked=True)
    return [opening, lines, *([say(closing)] if closing else [])]
