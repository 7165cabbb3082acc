"""The words for lemmas and cases that are too slight for a proof of their own."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from sonccert.export.explanation.document import Display, Part, shown
from sonccert.export.explanation.statements.identities import (
    right_side,
    tidied_total,
    using,
    without_equations,
)
from sonccert.export.explanation.statements.place import Place, difference
from sonccert.export.explanation.statements.prose import Words, asserted, with_likewise
from sonccert.export.explanation.statements.routine import is_linear, is_routine
from sonccert.export.explanation.statements.tidying import tidied
from sonccert.export.signs import comparison
from sonccert.export.typesetting.formula import related
from sonccert.kernel.expressions import ONE, ZERO, Expression, constant, renamer
from sonccert.kernel.formulas import Compound
from sonccert.kernel.relations import ANY, FALSE, Relation, Signs
from sonccert.kernel.rules import Contradiction, Identity, Lemma, Proof


def claims(lemmas: Iterable[Lemma]) -> list[Relation | Compound]:
    """What the lemmas add to the facts."""
    images = (x.claim.rewritten(renamer(image)) for x in lemmas for image in ({}, *x.images))
    return list(dict.fromkeys(images))


def write_deductions(place: Place, premise: Part, lemmas: Sequence[Lemma]) -> None:
    facts = asserted(place.typesetter, claims(lemmas))
    place.prose.write("By ", premise, ", we have ", *facts, ".")


def write_notes(place: Place, lemmas: Sequence[Lemma]) -> None:
    if facts := _strongest(claims(lemmas)):
        place.prose.write(place.prose.noting, *asserted(place.typesetter, facts), ".")


def _strongest(facts: Sequence[Relation | Compound]) -> list[Relation | Compound]:
    """With x > 0 for both x != 0 and x >= 0, and the plain signs grouped."""
    signs: dict[Expression, Signs] = {}
    others = []
    for fact in facts:
        if isinstance(fact, Relation) and fact.right == ZERO and fact.comparison[0] != "<":
            signs[fact.left] = signs.get(fact.left, ANY) & fact.signs
        else:
            others.append(fact)
    if not all(signs.values()):
        return list(facts)
    own = [Relation(e, comparison(possible) or "!=") for e, possible in signs.items()]
    kinds = [r.comparison for r in own]
    return [*sorted(own, key=lambda r: kinds.index(r.comparison)), *others]


def with_images(place: Place, lemmas: Sequence[Lemma]) -> Iterator[tuple[Lemma, list[Lemma]]]:
    """Each lemma, with the later ones that repeat it and its proof in permuted variables."""
    similar: dict[object, dict[int, Expression]] = {}
    for i, lemma in enumerate(lemmas):
        if isinstance(claim := lemma.claim, Relation) and not lemma.images:
            similar.setdefault((claim.signs, _outline(lemma.proof)), {})[i] = claim.difference
    alike: dict[int, list[int]] = {}
    for differences in similar.values():
        places = list(differences)
        for orbit in place.typesetter.orbits(list(differences.values())):
            first, *others = sorted(places[i] for i in orbit.places)
            alike[first] = others
    repeated = {i for others in alike.values() for i in others}
    for i, lemma in enumerate(lemmas):
        if i not in repeated:
            yield lemma, [lemmas[j] for j in alike.get(i, ())]


def _outline(proof: Proof) -> object:
    """What a permutation of the variables does not change."""
    size = proof.ending.total.size if isinstance(proof.ending, Identity) else None
    return tuple(map(type, proof.steps)), type(proof.ending), size


def likewise(place: Place, lemmas: Sequence[Lemma]) -> Words:
    """What follows the first claim, to speak of its images and of the other lemmas."""
    _, *images = every = claims(lemmas)
    if not images:
        return []
    orbits = with_likewise(place.typesetter, [r for r in every if isinstance(r, Relation)])
    if len(orbits) == 1:
        return [*orbits[0][1]]
    return [", and likewise ", *asserted(place.typesetter, images)]


def absorbed(place: Place, lemma: Lemma) -> Place | None:
    """In brief, an equation that only combines others is left out, and they are cited for it."""
    match lemma:
        case Lemma(Relation() as claim, Proof((), Identity(total, multiplier)), ()) if place.brief:
            if claim.comparison == "=" and not multiplier.variables and not is_linear(claim.left):
                rest, used = without_equations(place, total)
                if rest == ZERO:
                    return replace(place.after(lemma), sources={**place.sources, claim: used})
    return None


def in_one_sentence(place: Place, claim: Relation, identity: Identity, images: Words) -> Words:
    """A lemma that claims a relation, and whose proof is one identity."""
    t, multiplier = place.typesetter, identity.multiplier
    rest, used = without_equations(place, identity.total)
    total = tidied_total(rest if place.brief else identity.total)
    is_sign = claim.right == ZERO and claim.comparison[0] != "<"
    if multiplier == ONE and is_sign:
        chain = Display(t.expression(claim.left), right_side(t, total, claim.comparison))
        return [place.prose.noting, chain, *using(place, used), *images, "."]
    stated = shown(t.relation(claim.rewritten(tidied)))
    words: Words = [place.prose.noting, stated, *images, ", since "]
    if multiplier != ONE:
        words += [shown(t.expression(tidied(multiplier))), " times "]
    words.append("it is " if is_sign else "the difference is ")
    return [*words, Display(None, right_side(t, total, None)), *using(place, used), "."]


def degenerate(place: Place, proof: Proof) -> Words:
    """The end of a sentence for a case where equations leave f a constant; or nothing."""
    place = replace(place, brief=True)
    lemmas = [step for step in proof.steps if isinstance(step, Lemma)]
    absurd, identity = proof.steps.count(Contradiction()), proof.ending
    if not isinstance(identity, Identity) or len(lemmas) + absurd < len(proof.steps):
        return []
    if not all(is_routine(place, lemma) for lemma in lemmas):
        return []
    rest = without_equations(place.after(*proof.steps), identity.total)[0]
    if rest.kind != "constant" or identity.multiplier.kind != "constant":
        return []
    t = place.typesetter
    words: Words = [", then ", *asserted(t, claims(lemmas))] if lemmas else []
    if absurd or place.sequent.goal == FALSE:
        return [*words, ", a contradiction" if lemmas else ", the hypotheses cannot hold"]
    if not identity.multiplier.number:
        return []
    f = place.name(is_multiplied=True) or t.expression(difference(place.sequent.goal))
    value = t.expression(constant(rest.number / identity.multiplier.number))
    return [*words, " and " if lemmas else ", then ", related(f, "=", value)]
