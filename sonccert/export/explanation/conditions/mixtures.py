"""The words for a mixture: f in pieces that are proved nonnegative, and what is then demanded."""

from collections.abc import Iterator

from sonccert.evidence.conditions.evidence import Family, Mixture
from sonccert.evidence.conditions.formulas import Formulas
from sonccert.export.explanation.conditions.covers import CoverWriter, shown_covers
from sonccert.export.explanation.document import Block, Display, Part, say
from sonccert.export.explanation.statements.proofs import proof_blocks
from sonccert.export.typesetting.formula import Formula, listed
from sonccert.kernel.expressions import add


def mixture_condition(
    rest: Formulas, claim: tuple[Part, ...], lead: str, brief: bool
) -> Iterator[Block]:
    return CoverWriter(rest, shown_covers(rest.evidence, brief)).union(claim, lead, brief)


def mixture_reasons(
    family: Family, mixture: Mixture, rest: Formulas, f: Formula, lead: str
) -> Iterator[Block]:
    writer = CoverWriter(rest, range(len(rest.evidence.covers)))
    t = writer.t
    yield say("Write", lead)
    terms = (rest.family.term(c, exponent) for exponent, c in rest.terms)
    yield Display(f, t.summands(add(terms)))
    names = [t.names[piece.name] for piece in mixture.pieces]
    words = "where {names} " + ("are" if names[1:] else "is") + " nonnegative, as is shown below. "
    words += "The condition makes " + (
        "the other terms a sum of nonnegative circuits."
        if writer.names.numbers
        else "each term nonnegative."
    )
    yield say(words, names=listed(names))
    for name, piece in zip(names, mixture.pieces, strict=True):
        yield say("Let")
        yield Display(name, t.summands(piece.polynomial))
        taken = [*family.parameters, f.text, *(piece.name for piece in mixture.pieces)]
        sequent = family.claiming(piece.polynomial)
        yield from proof_blocks(sequent, piece.proof, brief=True, taken=taken, name=name)
