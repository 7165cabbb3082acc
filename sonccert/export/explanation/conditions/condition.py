"""The family, its sufficient condition and the reason for it, and its necessary conditions."""

from collections.abc import Iterator

from sonccert.evidence.conditions.evidence import Mixture
from sonccert.evidence.conditions.formulas import NEVER, Formulas
from sonccert.export.explanation.conditions.covers import CoverWriter, percentage
from sonccert.export.explanation.conditions.theorem import SymbolicCircuit
from sonccert.export.explanation.document import Block, Display, Part, listing, remarks, say
from sonccert.export.explanation.statements.echo import assumed, scope
from sonccert.export.explanation.statements.proofs import proof_blocks
from sonccert.export.explanation.statements.prose import joined
from sonccert.export.typesetting.decimals import Decimals
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.formula import listed, related, written
from sonccert.export.typesetting.relations import grouped
from sonccert.kernel.expressions import add
from sonccert.kernel.relations import Relation
from sonccert.kernel.statement import Statement


def explain_conditions(
    formulas: Formulas, brief: bool = False, decimals: Decimals | None = None
) -> list[Block]:
    writer, evidence = _ConditionWriter(formulas, brief), formulas.evidence
    if formulas.is_vacuous:
        defined = " and the conditions for being defined" if formulas.family.definedness else ""
        words = f"The hypotheses{defined} contradict each other, "
        words += "so this speaks of no parameters at all."
        return [
            *writer.question(decimals),
            say(words, "Vacuous", "verdict"),
            *remarks(evidence.notes),
        ]
    blocks = [*writer.question(decimals), *writer.sufficient(), *writer.necessary()]
    blocks += remarks(evidence.notes, evidence.reason)
    return blocks if brief else [*blocks, *writer.reasons()]


class _ConditionWriter:
    def __init__(self, formulas: Formulas, brief: bool) -> None:
        self.formulas, self.family, self.brief = formulas, formulas.family, brief
        family = formulas.family
        self.covers = CoverWriter(formulas, brief)
        self.names, self.t = self.covers.names, self.covers.t
        self.claim: tuple[Part, ...] = (related(self.names.f, ">=", written("0")),)
        if family.variables:
            points = Statement(family.variables, (), family.signs)
            self.claim += (" for all ", *scope(self.t, points))

    def question(self, decimals: Decimals | None) -> Iterator[Block]:
        family, names = self.family, self.names
        t = Typesetter(self.t.variables, self.t.names, decimals)
        own = tuple(r for r in family.given if not family.is_sign(r))
        about = Statement(family.parameters, (Relation(family.polynomial, ">="),), own)
        hypotheses = Statement(family.parameters, (), (*own, *assumed(about)))
        yield say("For all {all}, let", "Parameters", all=scope(t, hypotheses))
        if not names.factors:
            yield Display(names.f, t.summands(family.polynomial))
            return
        terms = (family.term(names.abridged(c), exponent) for exponent, c in self.formulas.terms)
        yield Display(names.f, t.summands(add(terms)))
        yield say("where its coefficients have the factors")
        yield listing(t.equations(names.factors), stacked=True)

    def sufficient(self) -> Iterator[Block]:
        formulas, claim = self.formulas, self.claim
        if formulas.status == "disproved":
            yield say("For no such parameters is {claim}.", "Never", "verdict", claim=claim)
        elif formulas.status == "undecided":
            yield say("No condition was found for {claim}.", "Undecided", "verdict", claim=claim)
        elif () in formulas.sufficient:
            yield say("{claim}, whatever they are.", "Always", "verdict", claim=claim)
        elif formulas.is_necessary:
            yield say("{claim} if and only if", "Necessary and sufficient", "verdict", claim=claim)
            exact = filter(set(formulas.necessary).issuperset, formulas.sufficient)
            yield self.covers.all_of(min(exact, key=len))
        else:
            lead = "Sufficient"
            for rest in formulas.mixtures:
                yield from CoverWriter(rest, self.brief).union(claim, lead)
                claim, lead = claim[:1], "Also sufficient"
            if formulas.evidence.covers:
                yield from self.covers.union(claim, lead)
        is_abridged = len(self.covers.places) < len(formulas.evidence.covers)
        if (tally := formulas.evidence.tally) is not None and not is_abridged:
            words = f"It holds at {percentage(tally.union, tally.samples)} of the "
            words += f"{tally.samples:,} samples that meet the hypotheses."
            yield say(words if tally.samples else "None of them meets the hypotheses.", "Samples")

    def necessary(self) -> Iterator[Block]:
        formulas = self.formulas
        if NEVER in formulas.necessary:
            term = next(d.term for d in formulas.face_demands if NEVER in formulas.clause([d]))
            words = "The face of the Newton polytope at {term} takes negative values."
            yield say(words, "Reason", term=self.covers.monomial(term))
        elif formulas.necessary and not formulas.is_necessary:
            words = "The faces of the Newton polytope show that {claim} only if"
            yield say(words, "Necessary", claim=self.claim[0])
            yield self.covers.all_of(formulas.necessary)

    def reasons(self) -> Iterator[Block]:
        formulas, evidence, f = self.formulas, self.formulas.evidence, self.names.f
        if formulas.status != "proved":
            return
        for mixture, rest in zip(evidence.mixtures, formulas.mixtures, strict=True):
            yield from self._by_mixture(mixture, rest)
        if not evidence.covers:
            return
        if evidence.lemmas:
            claims = tuple(joined(grouped(self.t, [lemma.claim for lemma in evidence.lemmas])))
            words = "The hypotheses imply {claims}; the JSON output has the proof."
            yield say(words, "Signs", "aside", claims=claims)
        if not self.names.numbers:
            yield say("Then each term of {f} is nonnegative.", "Why", f=f)
            return
        words = (
            "A circuit with outer coefficients $c_j >= 0$, and barycentric coordinates $λ_j$ for "
            "its inner exponent, is nonnegative exactly when its inner term takes no more than the "
            "circuit number ${theta} = Π (c_j/λ_j)^(λ_j)$."
        )
        if any(part.weight != 1 for cover in evidence.covers for part in cover):
            words += (
                " In a weighted cover the circuits share outer terms, which scales their circuit "
                "numbers; the JSON output has the shares."
            )
        if any(part.proportional for cover in evidence.covers for part in cover):
            words += (
                " In a proportional cover each inner term takes the part of the outer terms that it"
                " needs, and those parts add up to at most 1."
            )
        if formulas.is_necessary and () not in formulas.sufficient:
            words += " Each circuit here is a face of the Newton polytope, and so"
            words += " is nonnegative if {f} is."
        yield say(words, "Why", theta=self.t.names[self.names.theta], f=f)
        if evidence.graph is not None:
            yield from SymbolicCircuit(formulas, self.names, evidence.graph).blocks()

    def _by_mixture(self, mixture: Mixture, rest: Formulas) -> Iterator[Block]:
        """f in pieces that are proved nonnegative, and a `rest` that the condition is about."""
        covers, f = CoverWriter(rest, brief=False), self.names.f
        t, terms = covers.t, (rest.family.term(c, exponent) for exponent, c in rest.terms)
        yield from (say("Write", "Squares and circuits"), Display(f, t.summands(add(terms))))
        names = [t.names[piece.name] for piece in mixture.pieces]
        words = f"where {{names}} {'are' if names[1:] else 'is'} nonnegative, as is shown below. "
        if covers.names.numbers:
            words += "The condition makes the other terms a sum of nonnegative circuits."
        else:
            words += "The condition makes each term nonnegative."
        yield say(words, names=listed(names))
        taken = [*self.family.parameters, f.text, *(piece.name for piece in mixture.pieces)]
        for name, piece in zip(names, mixture.pieces, strict=True):
            yield from (say("Let"), Display(name, t.summands(piece.polynomial)))
            sequent = self.family.claiming(piece.polynomial)
            yield from proof_blocks(sequent, piece.proof, brief=True, taken=taken, name=name)
