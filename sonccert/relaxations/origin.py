"""A form has no multiplier that is positive everywhere, so the origin is a case of its own."""

from collections.abc import Sequence

from sonccert.kernel.expressions import Expression, add, negative
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Cases, Contradiction, Identity, Lemma, Proof


def origin_apart(
    bases: Sequence[Expression],
    terms: Sequence[Expression],
    norm: Expression,
    at_origin: Proof,
    elsewhere: Proof,
) -> Proof:
    """The proof `at_origin` may use that each base is 0.

    The `norm` adds up the terms: the bases, or their squares.
    """
    lemmas = []
    for base, term in zip(bases, terms, strict=True):
        if base == term:
            others = [negative(other) for other in terms if other is not term]
            proof = Proof((), Identity(add([norm, *others])))
        else:
            proof = Proof((Contradiction(suppose=True),), Identity(add([*terms, negative(norm)])))
        lemmas.append(Lemma(Relation(base, "="), proof))
    return Proof((), Cases(Relation(norm, "="), at_origin.preceded(*lemmas), elsewhere))
