"""A statement as it was read: where it is claimed, and what it takes to be defined."""

import re
from collections.abc import Hashable
from contextlib import suppress

from sonccert.export.explanation.document import Block, Part, all_of, say, shown
from sonccert.export.explanation.statements.prose import Prose, Words, asserted, joined
from sonccert.export.typesetting.decimals import Decimals
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.formula import listed
from sonccert.export.typesetting.relations import chained, grouped
from sonccert.kernel.expressions import ZERO, Expression, subexpressions
from sonccert.kernel.faults import Budget, Fault, TooLarge
from sonccert.kernel.formulas import sides
from sonccert.kernel.relations import FALSE, NONNEGATIVE, POSITIVE, Relation
from sonccert.kernel.rules import Status
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.signs import Evidence
from sonccert.kernel.statement import Claim
from sonccert.kernel.workspace import Workspace

_WORK = 300_000
_LONGEST_CHAIN = 8
_TASKS = {"minimize": "Minimise", "maximize": "Maximise", "bound": "Bound from below"}
_OPENINGS = {"disproved": "it is false that", "undecided": "it is not known whether"}


def echo(
    claim: Claim, decimals: Decimals | None = None, status: Status | None = None
) -> list[Block]:
    """The claim as it was understood; with a `status`, as the verdict on it."""
    t = Typesetter(claim.variables, decimals=decimals)
    prefix = _OPENINGS.get(status or "", "")
    if denies_hypotheses(claim):
        where = "real {names}" if claim.variables else "real numbers"
        words, body = f"there are no {where} with", grouped(t, claim.given)
        if status in ("disproved", "undecided"):
            prefix = "" if status == "disproved" else prefix
            words = f"there are {where} with"
    else:
        words = "for all {scope}," if claim.variables or claim.given else ""
        body = chained(t, claim.goals)
    words = f"{prefix} {words}".strip() or "we have"
    opening = say(
        words[0].upper() + words[1:],
        (status or "").capitalize(),
        "verdict" if status else "prose",
        scope=() if denies_hypotheses(claim) else scope(t, claim),
        names=listed([t.names[x] for x in claim.variables]),
    )
    return [opening, all_of(body), *definedness(t, claim)]


def echo_objective(t: Typesetter, verb: str, objective: Expression, claim: Claim) -> list[Block]:
    """What is to be optimised, under the hypotheses of the claim."""
    opening = say(_TASKS[verb] + ", over all {scope},", scope=scope(t, claim))
    return [opening, shown(t.expression(objective)), *definedness(t, claim)]


def part_word(claim: Claim) -> str:
    """What one of several goals is called."""
    is_chain = len(chained(Typesetter(claim.variables), claim.goals)) == 1
    return "link" if is_chain else "part"


def denies_hypotheses(claim: Claim) -> bool:
    """Whether all it says is that nothing meets them, as a script in SMT-LIB does."""
    return claim.goals == (FALSE,) and bool(claim.given)


def scope(t: Typesetter, claim: Claim) -> tuple[Part, ...]:
    """What follows "for all": "a, b > 0 with a + b = 1", or "real x, y"."""
    names, given = listed([t.names[x] for x in claim.variables]), grouped(t, claim.given)
    is_relation = bool(given) and isinstance(claim.given[0], Relation)
    bounded = re.split(" [<>]", given[0].text) if is_relation else []
    if len(bounded) == 2 and sorted(bounded[0].split(", ")) == sorted(claim.variables):
        opening: list[Part] = [given.pop(0)]
    else:
        opening = ["real ", names] if claim.variables else ["real numbers"]
    # A semicolon would end the clause for whoever reads it back.
    hypotheses = (" and " if part == "; " else part for part in joined(given))
    return (*opening, " with ", *hypotheses) if given else tuple(opening)


def assumed(claim: Claim) -> list[Relation]:
    """The conditions for being defined that do not evidently follow from the hypotheses."""
    given = set(claim.given)
    conditions = [r for r in claim.conditions if r not in given]
    if not conditions:
        return []
    sequent = Sequent(claim.variables, (), conditions[0]).knowing(*claim.given)
    workspace = Workspace(Budget("comparing the conditions with the hypotheses", _WORK))
    try:
        sequent = _with_signs_of_sides(sequent, workspace)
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


def _with_signs_of_sides(sequent: Sequent, workspace: Workspace) -> Sequent:
    """A side that is at least a nonnegative one is nonnegative: so is a, if a >= b >= 1."""
    orders = [r for r in sequent.facts if r.signs <= NONNEGATIVE and ZERO not in (r.left, r.right)]
    pairs = [(r.right, r.left) if r.comparison[0] == "<" else (r.left, r.right) for r in orders]
    for _ in range(min(len(pairs), _LONGEST_CHAIN)):
        evidence = Evidence(sequent, [lesser for _, lesser in pairs], workspace)
        found = []
        for greater, lesser in pairs:
            # It faults where the side is not evidently defined.
            with suppress(Fault, ZeroDivisionError):
                if (signs := evidence.signs(lesser)) <= NONNEGATIVE:
                    found.append(Relation(greater, ">" if signs == POSITIVE else ">="))
        if not (found := [r for r in found if r not in sequent.facts]):
            break
        sequent = sequent.knowing(*found)
    return sequent


def definedness(t: Typesetter, claim: Claim) -> list[Block]:
    """The end of a sentence that has displayed the goal: what is assumed, and what x/0 means.

    A total quotient looks like a plain one. No doubt is left, since the conditions exclude each
    point at which the two would differ.
    """
    words: Words = []
    if conditions := assumed(claim):
        conditions.sort(key=lambda r: r.comparison)
        words += ["wherever it is defined: ", *asserted(t, conditions)]
    if total_quotients(claim):
        words += [". Elsewhere " if words else "where ", "a quotient by 0 is 0"]
    prose = Prose()
    if words:
        prose.write(*words, ".")
    return list(prose.blocks())


def total_quotients(claim: Claim) -> list[Expression]:
    parts = subexpressions(*(e for e in sides(*claim.goals, *claim.given) if not e.is_rational))
    return [e for e in parts if e.kind == "total_quotient"]
