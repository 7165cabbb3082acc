"""The words for "not SOS" where the lattice points are too many to list."""

from collections.abc import Iterator

from sonccert.evidence.polynomials.certificate import Unmediated, shifted, square_power
from sonccert.export.explanation.document import Block, counted, say
from sonccert.export.explanation.proofs import Subject


def by_branching(subject: Subject, evidence: Unmediated) -> Iterator[Block]:
    notation, exponent = subject.notation, evidence.exponent
    power = square_power(subject.certificate.domain)
    coefficient = shifted(subject.certificate, power).terms[exponent]
    nodes = counted(sum(len(level.lower) for level in evidence.levels), "node")
    words = (
        "By Reznick's argument, if {g} were a sum of squares, the exponent of its term {term} "
        "would be the midpoint of two distinct even points of its "
    )
    if evidence.rounds is None:
        words += (
            f"Newton polytope. A branching tree of {nodes}, each cut off by valid inequalities, "
            "shows that there are no such points."
        )
    else:
        rounds = counted(len(evidence.rounds), "round")
        words += (
            "maximal mediated set. Leave the exponents of the positive even terms out of that "
            "set: each vertex of the hull of the rest is the midpoint of one of them and another "
            f"point of the set. A branching tree of {nodes} lists the points that have such an "
            f"even midpoint. Shrinking the hull to those midpoints, in {rounds}, leaves no pair "
            "for the term."
        )
    yield say(
        f"{words} The JSON form has the whole proof, which verify checks.",
        "Why not SOS",
        g=subject.g(power),
        term=notation.sum([(exponent, coefficient)]),
    )
