"""The words for the identity that ends a proof."""

from collections.abc import Sequence
from contextlib import suppress

from sonccert.export.explanation.document import Display, Part, listing
from sonccert.export.explanation.statements.place import Place, comparison, difference, terms_of
from sonccert.export.explanation.statements.prose import Words, joined
from sonccert.export.explanation.statements.tidying import (
    abbreviated,
    tidied,
    times,
    turned,
    without_fractions,
)
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.formula import (
    Formula,
    integer,
    prefixed,
    related,
    suffixed,
    written,
)
from sonccert.export.typesetting.relations import grouped
from sonccert.export.typesetting.shapes import factors_of
from sonccert.kernel.expressions import ONE, ZERO, Expression, add, factors, multiply
from sonccert.kernel.faults import TooLarge
from sonccert.kernel.relations import FALSE, NONZERO, NULL, Relation
from sonccert.kernel.rules import Identity

_ADJECTIVES = {">": "positive", "<": "negative", "!=": "not 0", "=": "0"}
_ADJECTIVES |= {">=": "not negative", "<=": "not positive"}
# In characters.
_CLEARING_SAVES = 10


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
    total, multiplier = _cleared(place, total, identity.multiplier)
    left, sign, remark = _left_side(place, multiplier, identity.total)
    letters = _free_letters(place)
    t, total, meanings = abbreviated(place.typesetter, total, letters)
    words: Words = [Display(left, right_side(t, total, sign))]
    words += [" by AM-GM"] if by_circuits else []
    if meanings:
        definitions = [definition(place, t.names[x], e) for x, e in meanings.items()]
        words += [", where ", listing(definitions)]
    return [*words, *using(place, used), *remark]


def definition(place: Place, name: Formula, value: Expression) -> Formula:
    """With the value's sign, if that is evident and does not go without saying."""
    formula = related(name, "=", place.typesetter.expression(tidied(value)))
    sign = None if value.is_atom else comparison(place.signs(value))
    return related(formula, sign, integer(0)) if sign else formula


def tidied_total(total: Expression) -> Expression:
    return add(turned(term) for term in terms_of(tidied(total)))


def _cleared(
    place: Place, total: Expression, multiplier: Expression
) -> tuple[Expression, Expression]:
    """Both tidied; and times the common denominator of the total, where that is shorter."""
    total, multiplier = tidied_total(total), tidied(multiplier)
    if len(terms := terms_of(total)) < 4:
        return total, multiplier
    scale, whole = without_fractions(terms)
    if scale == 1:
        return total, multiplier
    before, after = (len(place.typesetter.expression(e).text) for e in (total, whole))
    if after + len(str(scale)) + _CLEARING_SAVES > before:
        return total, multiplier
    return whole, times(scale, multiplier)


def _free_letters(place: Place) -> list[str]:
    taken = {*place.typesetter.names, *(name.letter.text for name in place.names)}
    return [letter for letter in "PQRSTUVW" if letter not in taken]


def right_side(t: Typesetter, total: Expression, sign: str | None) -> tuple[Formula, ...]:
    """The terms of the total, and after them how it compares with 0."""
    *terms, last = t.summands(total)
    if sign and total != ZERO:
        last = suffixed(last, prefixed(written(f" {sign} "), integer(0)))
    return (*terms, last)


def using(place: Place, equations: Sequence[Relation]) -> list[Part]:
    return [", using ", *joined(grouped(place.typesetter.plain, equations))] if equations else []


def _left_side(
    place: Place, multiplier: Expression, total: Expression
) -> tuple[Formula, str | None, list[Part]]:
    """multiplier·f, how it compares with 0, and what must be said of the multiplier."""
    t, goal = place.typesetter, place.sequent.goal
    if goal == FALSE:
        signs = place.signs(total)
        return integer(0), comparison(signs & NONZERO), [", a contradiction"]
    if (name := place.name(bool(multiplier.variables))) is not None:
        left = t.times(multiplier, name)
    else:
        parts = () if multiplier == ONE else factors_of(multiplier)
        left = t.expression(multiply([*parts, difference(goal)]))
    if multiplier.kind == "constant":
        own = frozenset({(multiplier.number > 0) - (multiplier.number < 0)})
    else:
        own = place.signs(multiplier)
    signs = frozenset(m * f for m in own or NONZERO for f in goal.signs)
    if len(own) > 1 and goal.signs != NULL:
        signs &= place.signs(total)
    adjective = _ADJECTIVES.get(comparison(own) or "")
    if not adjective or not multiplier.variables:
        return left, comparison(signs), []
    return left, comparison(signs), [f", and the multiplier is {adjective}"]
