"""Proofs that a person tells backwards: "it is enough to show that ...".

The rules have no step that replaces the goal. They prove a lemma, and derive the goal from it by an
identity or a contradiction. Where that only takes roots or cancels a positive factor, the text
says so in a sentence, and goes on with the lemma as its goal.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from sonccert.export.explanation.document import shown
from sonccert.export.explanation.statements.place import Place, difference, terms_of
from sonccert.export.explanation.statements.prose import Words
from sonccert.export.explanation.statements.tidying import tidied
from sonccert.kernel.expressions import ONE, Expression, power, subtract
from sonccert.kernel.relations import FALSE, NONNEGATIVE, POSITIVE, Relation
from sonccert.kernel.rules import Contradiction, Definition, Identity, Lemma, Proof, Step

_POWERS = {2: "squares", 3: "cubes", 4: "fourth powers", 5: "fifth powers", 6: "sixth powers"}


@dataclass(frozen=True)
class Reduction:
    """After the `steps`, the goal follows from `claim`, which `proof` shows.

    Either that compares the `exponent`-th powers of the sides of `arranged`, which is the goal with
    its terms moved; or it is the goal times the positive `multiplier`.
    """

    steps: Sequence[Step]
    claim: Relation
    proof: Proof
    arranged: Relation | None = None
    exponent: int = 1
    multiplier: Expression = ONE


def reduction(place: Place, proof: Proof) -> Reduction | None:
    if not isinstance(identity := proof.ending, Identity) or place.sequent.goal == FALSE:
        return None
    match proof.steps:
        case (*earlier, Definition() as greater, Definition() as lesser, Contradiction(True)):
            return _by_roots(place, earlier, greater, lesser, identity.total)
        case (*earlier, Lemma(Relation() as claim, own, ())):
            return _by_cancelling(place.after(*earlier), Reduction(earlier, claim, own), identity)
    return None


def _by_roots(
    place: Place, steps: list[Step], greater: Definition, lesser: Definition, total: Expression
) -> Reduction | None:
    """The total ends in (R - L)^k. Before it stand a lemma on powers, and perhaps L >= 0."""
    last = (terms_of(total) or (total,))[-1]
    if last.kind != "power" or last.variables != {greater.name, lesser.name}:
        return None
    if last.is_root or (exponent := int(last.number)) < 2:
        return None
    x, y, signs = greater.value, lesser.value, list[Step]()
    match steps:
        case [*earlier, Lemma(), Lemma(claim, _, ()) as sign] if claim == Relation(x, ">="):
            steps, signs = steps[:-1], [sign]
    match steps:
        case [*earlier, Lemma(Relation() as claim, own, ())]:
            # An odd power keeps the order of any two numbers.
            before = [*earlier, *signs] if exponent % 2 == 0 else earlier
            return _of_powers(place.after(*before), Reduction(before, claim, own), x, y, exponent)
    return None


def _by_cancelling(place: Place, found: Reduction, identity: Identity) -> Reduction | None:
    claim, multiplier = found.claim, identity.multiplier
    if identity.total not in (claim.difference, difference(claim)):
        return None
    if multiplier.kind == "sum" and len(multiplier.operands) == 2:
        x, y = multiplier.operands
        if squared := _of_powers(place, found, x, y, 2):
            return squared
    if claim.signs <= place.sequent.goal.signs and place.signs(multiplier) == POSITIVE:
        return Reduction(found.steps, claim, found.proof, multiplier=multiplier)
    return None


def _of_powers(
    place: Place, found: Reduction, x: Expression, y: Expression, exponent: int
) -> Reduction | None:
    """If the goal is x >= y, and follows from the claim by taking roots."""
    goal, claim = place.sequent.goal, found.claim
    if (
        not claim.signs <= goal.signs <= NONNEGATIVE
        or not place.is_same(goal.difference, subtract(x, y))
        or not place.is_same(claim.difference, subtract(power(x, exponent), power(y, exponent)))
        or not (exponent % 2 or place.signs(x) <= NONNEGATIVE)
    ):
        return None
    arranged = Relation(x, ">" if goal.signs == POSITIVE else ">=", y)
    return Reduction(found.steps, claim, found.proof, arranged, exponent)


def sentence(place: Place, found: Reduction, is_identity: bool) -> Words:
    """What leads to the new goal; or, if that `is_identity`, what ends the proof."""
    t, goal = place.typesetter, place.sequent.goal
    claim = shown(t.relation(found.claim.rewritten(tidied)))
    if (arranged := found.arranged) is None:
        if not found.multiplier.variables:
            return ["It is enough to show that ", claim, "."]
        multiplier = shown(t.expression(found.multiplier))
        return ["Times ", multiplier, ", which is positive, this says that ", claim, "."]
    words: Words = []
    greater = "right" if goal.comparison[0] == "<" else "left"
    if not place.is_same(arranged.left, getattr(goal, greater)):
        words += ["Write this as ", shown(t.relation(arranged.rewritten(tidied))), ". "]
        greater = "left"
    powers = _POWERS.get(found.exponent, f"powers with the exponent {found.exponent}")
    if found.exponent % 2:
        if is_identity:
            return [*words, f"The {powers} of the two sides are equal."]
        return [*words, f"It is enough to compare the {powers}: ", claim, "."]
    words.append(f"The {greater} side is not negative, ")
    if is_identity:
        return [*words, f"and the {powers} of the two sides are equal."]
    return [*words, f"so it is enough to compare the {powers}: ", claim, "."]
