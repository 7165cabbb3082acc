"""A statement as it was read: where it is claimed, and what it takes to be defined."""

import re
from collections.abc import Hashable, Sequence
from contextlib import suppress

from sonccert.export.explanation.document import Block, Display, Part, coordinates
from sonccert.export.explanation.statements.prose import Prose, asserted, joined
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.formula import listed
from sonccert.export.typesetting.relations import grouped
from sonccert.kernel.faults import Budget, Fault, TooLarge
from sonccert.kernel.radicals import Number
from sonccert.kernel.relations import Relation
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.signs import Evidence
from sonccert.kernel.statement import Statement
from sonccert.kernel.workspace import Workspace

_WORK = 300_000


def scope(t: Typesetter, statement: Statement) -> tuple[Part, ...]:
    """What follows "for all": "a, b > 0 with a + b = 1", or "real x, y"."""
    names, given = listed([t.names[x] for x in statement.variables]), grouped(t, statement.given)
    bounded = re.split(" [<>]", given[0].text) if given else []
    if len(bounded) == 2 and sorted(bounded[0].split(", ")) == sorted(statement.variables):
        opening: list[Part] = [given.pop(0)]
    else:
        opening = ["real ", names] if statement.variables else ["real numbers"]
    return (*opening, " with ", *joined(given)) if given else tuple(opening)


def assumed(statement: Statement) -> list[Relation]:
    """The conditions for being defined that do not evidently follow from the hypotheses."""
    given = set(statement.given)
    conditions = [r for r in statement.conditions if r not in given]
    if not conditions:
        return []
    sequent = Sequent(statement.variables, statement.given, conditions[0])
    workspace = Workspace(Budget("comparing the conditions with the hypotheses", _WORK))
    try:
        evidence = Evidence(sequent, [r.left for r in conditions], workspace)
    except TooLarge:
        return conditions

    kept: dict[Hashable, Relation] = {}
    for condition in conditions:
        key: Hashable = condition
        with suppress(Fault, TooLarge, ZeroDivisionError):
            if evidence.shows(condition):
                continue
            key = condition.comparison, evidence.expander.shape(condition.left)
        kept.setdefault(key, condition)
    return list(kept.values())


def definedness(t: Typesetter, statement: Statement) -> list[Block]:
    """The end of a sentence that has displayed the goal; nothing if nothing was assumed."""
    prose = Prose()
    if conditions := assumed(statement):
        conditions.sort(key=lambda r: r.comparison)
        prose.write("wherever it is defined: ", *asserted(t, conditions), ".")
    return list(prose.blocks())


def point(t: Typesetter, values: Sequence[Number]) -> Display:
    return coordinates([t.names[x] for x in t.variables], values)
