"""The cases of equality, and whether it is proved that there are no others."""

from collections.abc import Sequence

from sonccert.evidence.equality.checker import Equality, EqualityCase
from sonccert.export.explanation.document import Block, Display, Part, say
from sonccert.export.explanation.statements.prose import joined
from sonccert.export.typesetting.connectives import connected
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.formula import separated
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
    if len(equality.cases) == 1:
        only = _relations(t, equality.cases[0])
        return [say(f"It holds {condition} {{case}}. {closing}".strip(), _LEAD, case=only)]
    opening = say(f"It holds {condition} one of these lines does:", _LEAD)
    return [opening, _lines(t, equality.cases), *([say(closing)] if closing else [])]


def _relations(t: Typesetter, case: EqualityCase) -> tuple[Part, ...]:
    return tuple(joined(chained(t, case.relations)))


def _lines(t: Typesetter, cases: Sequence[EqualityCase]) -> Display:
    lines = [connected("and", chained(t, case.relations)) for case in cases]
    return Display(None, separated(lines, spaced=True), stacked=True)
