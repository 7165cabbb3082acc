"""The words for the identity that ends a proof."""

from collections.abc import Sequence
from contextlib import suppress

from sonccert.export.explanation.document import Display, Part
from sonccert.export.explanation.statements.place import Place, comparison, difference, terms_of
from sonccert.export.explanation.statements.prose import Words, joined
from sonccert.export.typesetting.formula import (
    Formula,
    integer,
    prefixed,
    signed,
    suffixed,
    written,
)
from sonccert.export.typesetting.relations import grouped
from sonccert.kernel.expressions import ONE, ZERO, Expression, add, factors, multiply
from sonccert.kernel.faults import TooLarge
from sonccert.kernel.relations import FALSE, NONZERO, NULL, Relation
from sonccert.kernel.rules import Identity

_ADJECTIVES = {">": "positive", "<": "negative", "!=": "not 0", "=": "0"}
_ADJECTIVES |= {">=": "not negative", "<=": "not positive"}


def is_evident(goal: Relation, identity: Identity) -> bool:
    """Whether the identity only repeats the goal."""
    repeats = identity.total in (goal.difference, difference(goal))
    return repeats and identity.multiplier == ONE and goal != FALSE


def without_equations(place: Place, total: Expression) -> tuple[Expression, list[Relation]]:
    """The terms that are not multiples of equations, and the equations of the others."""
    if not (equations := place.equations):
        return total, []
    evidence = place.evidence(equations, total)

    def causes(term: Expression) -> list[Relation]:
        bases = [base for base, exponent in factors(term) if exponent > 0 and base.variables]
        for base in reversed(bases):
            with suppress(TooLarge):
                if matches := evidence.matches(base):
                    return [matches[0][0]]
        for base in bases:
            if base.kind == "sum" and causes(base.operands[0]):
                parts = list(map(causes, base.operands))
                if all(parts):
                    return [equation for part in parts for equation in part]
        return []

    found = [(term, causes(term)) for term in terms_of(total)]
    if whole := evidence.matches(total):
        found = [(total, [whole[0][0]])]
    used = {r: None for _, some in found for x in some for r in place.sources.get(x, [x])}
    ordered = dict.fromkeys(r for r in equations if r in used) | used
    return add(term for term, some in found if not some), list(ordered)


def equation(place: Place, identity: Identity, by_circuits: bool = False) -> Words:
    """multiplier·f = total with its sign and the reasons, as a clause."""
    goal, total = place.sequent.goal, identity.total
    rest, used = without_equations(place, total)
    # A contradiction between constants would have no content without the cofactors.
    if place.brief and (goal != FALSE or rest.variables):
        total = rest
    left, sign, remark = _left_side(place, identity)
    terms = right_side(place, total, sign)
    words: Words = [Display(left, terms), *([" by AM-GM"] if by_circuits else [])]
    words += using(place, used)
    return [*words, *remark]


def right_side(place: Place, total: Expression, sign: str | None) -> tuple[Formula, ...]:
    """The terms of the total, and after them how it compares with 0."""
    *terms, last = signed(place.typesetter.summands(total))
    if sign and total != ZERO:
        last = suffixed(last, prefixed(written(f" {sign} "), integer(0)))
    return (*terms, last)


def using(place: Place, equations: Sequence[Relation]) -> list[Part]:
    return [", using ", *joined(grouped(place.typesetter.plain, equations))] if equations else []


def _left_side(place: Place, identity: Identity) -> tuple[Formula, str | None, list[Part]]:
    """multiplier·f, how it compares with 0, and what must be said of the multiplier."""
    t, goal, multiplier = place.typesetter, place.sequent.goal, identity.multiplier
    if goal == FALSE:
        signs = place.signs(identity.total)
        return integer(0), comparison(signs & NONZERO), [", a contradiction"]
    if (name := place.name(bool(multiplier.variables))) is not None:
        left = t.times(multiplier, name)
    elif multiplier == ONE:
        left = t.expression(difference(goal))
    else:
        parts = multiplier.operands if multiplier.kind == "product" else (multiplier,)
        left = t.expression(multiply([*parts, difference(goal)]))
    if multiplier.kind == "constant":
        own = frozenset({(multiplier.number > 0) - (multiplier.number < 0)})
    else:
        own = place.signs(multiplier)
    signs = frozenset(m * f for m in own or NONZERO for f in goal.signs)
    if len(own) > 1 and goal.signs != NULL:
        signs &= place.signs(identity.total)
    adjective = _ADJECTIVES.get(comparison(own) or "")
    if not adjective or not multiplier.variables:
        return left, comparison(signs), []
    return left, comparison(signs), [f", and the multiplier is {adjective}"]
