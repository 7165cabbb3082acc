"""The last sentence of a proof that ends in an identity."""

from collections.abc import Collection, Sequence

from sonccert.export.explanation.document import shown
from sonccert.export.explanation.statements.circuits import (
    details,
    lone_circuit,
    unseen,
    write_circuits,
)
from sonccert.export.explanation.statements.identities import (
    equation,
    is_evident,
    using,
    without_equations,
)
from sonccert.export.explanation.statements.place import Place, terms_of
from sonccert.export.explanation.statements.prose import Words
from sonccert.kernel.expressions import scaled
from sonccert.kernel.formulas import Formula
from sonccert.kernel.relations import FALSE, Relation
from sonccert.kernel.rules import Identity, MeanInequality, Proof, Step

# In characters: a longer total that only adds up facts is told in words.
_LONGEST_SUM = 40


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
    lemmas: Collection[Formula],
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
    words = equation(last, identity, is_hiding)
    prose.write(prose.opener, *words, ".")


def _is_long(place: Place, identity: Identity) -> bool:
    return len(place.typesetter.expression(identity.total).text) > _LONGEST_SUM


def _by_adding(place: Place, identity: Identity, shown_facts: Collection[Formula]) -> Words:
    """In brief, for a total that is the plain sum of what has just been shown."""
    if not place.brief or identity.multiplier.variables or not _is_long(place, identity):
        return []
    rest, used = without_equations(place, identity.total)
    facts = place.as_sum_of_facts(rest)
    if not facts or len({ratio for _, ratio in facts}) > 1:
        return []
    if not all(fact in shown_facts for fact, _ in facts) or place.sequent.goal == FALSE:
        return []
    return [
        "Adding these gives the result" if facts[1:] else "The result follows",
        *using(place, used),
    ]


def _by_two_facts(place: Place, identity: Identity, lemmas: Collection[Formula]) -> Words:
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
