"""The words for lemmas and cases that are too slight for a proof of their own."""

from collections.abc import Iterable
from dataclasses import replace

from sonccert.export.explanation.document import Display, shown
from sonccert.export.explanation.statements.identities import (
    is_evident,
    right_side,
    using,
    without_equations,
)
from sonccert.export.explanation.statements.place import Place, difference
from sonccert.export.explanation.statements.prose import Words, asserted, with_likewise
from sonccert.export.typesetting.formula import related
from sonccert.kernel.expressions import ONE, ZERO, Expression, constant, renamer, subexpressions
from sonccert.kernel.formulas import Compound
from sonccert.kernel.relations import FALSE, Relation
from sonccert.kernel.rules import Contradiction, Identity, Lemma, Proof


def claims(lemmas: Iterable[Lemma]) -> list[Relation | Compound]:
    """What the lemmas add to the facts."""
    images = (x.claim.rewritten(renamer(image)) for x in lemmas for image in ({}, *x.images))
    return list(dict.fromkeys(images))


def likewise(place: Place, lemma: Lemma) -> Words:
    """What follows the claim, to speak of its images."""
    _, *images = every = claims([lemma])
    if not images:
        return []
    orbits = with_likewise(place.typesetter, [r for r in every if isinstance(r, Relation)])
    if len(orbits) == 1:
        return [*orbits[0][1]]
    return [", and likewise ", *asserted(place.typesetter, images)]


def _is_linear(e: Expression) -> bool:
    return all(
        part.kind in ("variable", "sum", "negative")
        or not part.variables
        or (part.kind == "product" and sum(bool(x.variables) for x in part.operands) == 1)
        or (part.kind == "quotient" and not part.operands[1].variables)
        for part in subexpressions(e)
    )


def is_routine(place: Place, lemma: Lemma) -> bool:
    """Whether the claim may stand alone: it is evident or, in brief, a reader sees it at once.

    So are a sum of linear facts, a constant in disguise, and a short reason for = 0 or != 0.
    """
    claim, steps, identity = lemma.claim, lemma.proof.steps, lemma.proof.ending
    if isinstance(claim, Compound) or not isinstance(identity, Identity):
        return False
    if not steps and is_evident(claim, identity):
        return True
    if not place.brief or not all(
        isinstance(step, Contradiction) or (isinstance(step, Lemma) and is_routine(place, step))
        for step in steps
    ):
        return False
    is_slight = len(place.typesetter.expression(identity.total).text) < 100
    if claim.comparison == "!=" or (claim.comparison == "=" and _is_linear(claim.difference)):
        return is_slight
    rest = without_equations(place.after(*steps), identity.total)[0]
    is_plain = not rest.variables or (_is_linear(rest) and _is_linear(claim.difference))
    return is_plain and not identity.multiplier.variables


def absorbed(place: Place, lemma: Lemma) -> Place | None:
    """In brief, an equation that only combines others is left out, and they are cited for it."""
    match lemma:
        case Lemma(Relation() as claim, Proof((), Identity(total, multiplier)), ()) if place.brief:
            if claim.comparison == "=" and not multiplier.variables and not _is_linear(claim.left):
                rest, used = without_equations(place, total)
                if rest == ZERO:
                    return replace(place.after(lemma), sources={**place.sources, claim: used})
    return None


def in_one_sentence(place: Place, lemma: Lemma, claim: Relation, identity: Identity) -> Words:
    """A lemma that claims a relation, and whose proof is one identity."""
    t, multiplier = place.typesetter, identity.multiplier
    rest, used = without_equations(place, identity.total)
    total = rest if place.brief else identity.total
    is_sign = claim.right == ZERO and claim.comparison[0] != "<"
    if multiplier == ONE and is_sign:
        chain = Display(t.expression(claim.left), right_side(place, total, claim.comparison))
        return [place.prose.noting, chain, *using(place, used), *likewise(place, lemma), "."]
    words: Words = [
        place.prose.noting,
        shown(t.relation(claim)),
        *likewise(place, lemma),
        ", since ",
    ]
    if multiplier != ONE:
        words += [shown(t.expression(multiplier)), " times "]
    words.append("it is " if is_sign else "the difference is ")
    return [*words, Display(None, right_side(place, total, None)), *using(place, used), "."]


def degenerate(place: Place, proof: Proof) -> Words:
    """The end of a sentence for a case where equations leave f a constant; or nothing."""
    place = replace(place, brief=True)
    lemmas = [step for step in proof.steps if isinstance(step, Lemma) and is_routine(place, step)]
    absurd, identity = proof.steps.count(Contradiction()), proof.ending
    if not isinstance(identity, Identity) or len(lemmas) + absurd < len(proof.steps):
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
    f = place.name(True) or t.expression(difference(place.sequent.goal))
    value = t.expression(constant(rest.number / identity.multiplier.number))
    return [*words, " and " if lemmas else ", then ", related(f, "=", value)]
