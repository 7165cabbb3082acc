"""The words for the identity that ends a proof."""

from collections.abc import Collection, Sequence
from contextlib import suppress

from sonccert.export.explanation.document import Display, Part, listing, shown
from sonccert.export.explanation.statements.circuits import (
    details,
    lone_circuit,
    unseen,
    write_circuits,
)
from sonccert.export.explanation.statements.place import Place, difference, terms_of
from sonccert.export.explanation.statements.prose import Words, joined
from sonccert.export.explanation.statements.tidying import (
    abbreviated,
    tidied,
    times,
    turned,
    without_fractions,
)
from sonccert.export.signs import comparison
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
from sonccert.kernel.expressions import ONE, ZERO, Expression, add, factors, multiply, scaled
from sonccert.kernel.faults import TooLarge
from sonccert.kernel.formulas import Compound
from sonccert.kernel.relations import FALSE, NONZERO, NULL, Relation
from sonccert.kernel.rules import Identity, MeanInequality, Proof, Step
from sonccert.kernel.signs import as_written

_ADJECTIVES = {">": "positive", "<": "negative", "!=": "not 0", "=": "0"}
_ADJECTIVES |= {">=": "not negative", "<=": "not positive"}
# In characters: what clearing fractions must save, and the longest sum of facts to write out.
_CLEARING_SAVES, _LONGEST_SUM = 10, 40


def with_last_circuits(proof: Proof) -> tuple[Sequence[Step], list[MeanInequality]]:
    """The steps, and apart from them the circuits that are told with the final identity."""
    steps, circuits = list(proof.steps), list[MeanInequality]()
    while steps and isinstance(proof.ending, Identity) and isinstance(steps[-1], MeanInequality):
        circuits.append(steps[-1])
        steps.pop()
    return steps, circuits[::-1]


def conclude(
    place: Place,
    circuits: Sequence[MeanInequality],
    identity: Identity,
    lemmas: Collection[Relation | Compound],
) -> None:
    """The `circuits` are the last steps of the proof, and `lemmas` what its others have shown."""
    prose, goal = place.prose, place.sequent.goal
    if (lone := lone_circuit(goal, Proof(tuple(circuits), identity))) is not None:
        prose.write("This is AM-GM", *([] if place.brief else details(lone)), ".")
        return
    last = place.after(*circuits)
    means = [Relation(circuit.expression, ">=") for circuit in circuits]
    if lemmas and (words := _by_adding(last, identity, {*lemmas, *means})):
        write_circuits(place, circuits)
        prose.write(*words, ".")
        return
    listed = unseen(circuits, identity.total) if place.brief else circuits
    write_circuits(place, listed)
    if goal == FALSE and not circuits and (words := _by_two_facts(place, identity, lemmas)):
        prose.write(*words, ".")
        return
    is_hiding = len(listed) < len(circuits)
    if is_evident(goal, identity) and not is_hiding:
        if (expanded := _as_a_fact(last, identity)) is None:
            is_first = prose.opener != "Then "
            prose.write("This is evident." if is_first else "The claim is then evident.")
            return
        identity = expanded
    # This may name the goal in a sentence before, and so change the opener.
    words = _equation(last, identity, is_hiding)
    prose.write(prose.opener, *words, ".")


def _by_adding(
    place: Place, identity: Identity, shown_facts: Collection[Relation | Compound]
) -> Words:
    """In brief, for a total that is the plain sum of what has just been shown."""
    if not place.brief or identity.multiplier.variables or place.sequent.goal == FALSE:
        return []
    if len(place.typesetter.expression(identity.total).text) <= _LONGEST_SUM:
        return []
    rest, used = without_equations(place, identity.total)
    facts = place.as_sum_of_facts(rest) or []
    if len({ratio for _, ratio in facts}) != 1 or any(fact not in shown_facts for fact, _ in facts):
        return []
    opening = "Adding these gives the result" if facts[1:] else "The result follows"
    return [opening, *using(place, used)]


def _by_two_facts(
    place: Place, identity: Identity, lemmas: Collection[Relation | Compound]
) -> Words:
    """For a contradiction between two facts, of which each is a multiple of the other."""
    terms = terms_of(identity.total)
    if len(terms) != 2 or (facts := place.clash(terms[0])) is None:
        return []
    later, earlier = map(place.typesetter.plain.relation, facts)
    if facts[0] not in list(lemmas)[-1:]:
        return [place.prose.opener, shown(earlier), " and ", shown(later), ", a contradiction"]
    if facts[0] == facts[1].negated and len(earlier.text) > _LONGEST_SUM:
        return ["This is the opposite of what is known"]
    return ["This contradicts ", shown(earlier)]


def _as_a_fact(place: Place, identity: Identity) -> Identity | None:
    """For a goal that is evident only once it is expanded: the multiple of a fact that it is."""
    match place.as_sum_of_facts(identity.total):
        case [(fact, ratio)] if fact.difference != identity.total:
            total = scaled(ratio, [fact.difference])
            return Identity(total) if place.is_same(total, identity.total) else None
    return None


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


def _equation(place: Place, identity: Identity, by_circuits: bool) -> Words:
    """multiplier·f = total with its sign and the reasons, as a clause."""
    goal, total = place.sequent.goal, identity.total
    rest, used = without_equations(place, total)
    # A contradiction between constants would have no content without the cofactors.
    if place.brief and (goal != FALSE or rest.variables):
        total = rest
    total, multiplier = _cleared(place, total, identity.multiplier)
    left, sign, remark = _left_side(place, multiplier, identity.total)
    taken = {*place.typesetter.names, *(name.letter.text for name in place.names)}
    letters = [letter for letter in "PQRSTUVW" if letter not in taken]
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
    own = as_written(multiplier, []) if multiplier.kind == "constant" else place.signs(multiplier)
    signs = frozenset(m * f for m in own or NONZERO for f in goal.signs)
    if len(own) > 1 and goal.signs != NULL:
        signs &= place.signs(total)
    adjective = _ADJECTIVES.get(comparison(own) or "")
    if not adjective or not multiplier.variables:
        return left, comparison(signs), []
    return left, comparison(signs), [f", and the multiplier is {adjective}"]
