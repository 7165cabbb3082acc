"""A proof as a textbook would give it: this file walks the tree, and lays out lemmas and cases."""

from collections.abc import Iterable, Sequence
from itertools import count, groupby
from typing import Any, assert_never

from sonccert.evidence.walks import all_rules
from sonccert.export.explanation.document import Block, shown
from sonccert.export.explanation.statements.cases import branches, tightened
from sonccert.export.explanation.statements.circuits import details, lone_circuit, write_circuits
from sonccert.export.explanation.statements.identities import conclude, with_last_circuits
from sonccert.export.explanation.statements.lemmas import (
    absorbed,
    claims,
    degenerate,
    in_one_sentence,
    likewise,
    with_images,
    write_deductions,
    write_notes,
)
from sonccert.export.explanation.statements.place import Place
from sonccert.export.explanation.statements.prose import Prose, Words, is_inline, joined
from sonccert.export.explanation.statements.reductions import reduction, sentence
from sonccert.export.explanation.statements.routine import (
    are_notes,
    goes_without_saying,
    is_identity,
    is_plainly_empty,
    is_routine,
)
from sonccert.export.explanation.statements.steps import (
    cited,
    unfolded,
    write_contradiction,
    write_definitions,
    write_forgetting,
    write_real_roots,
    write_suppositions,
    write_symmetries,
)
from sonccert.export.explanation.statements.tidying import tidied
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.formula import Formula
from sonccert.export.typesetting.relations import grouped
from sonccert.kernel.formulas import Compound, conjuncts
from sonccert.kernel.relations import FALSE, Relation
from sonccert.kernel.rules import (
    Cases,
    Contradiction,
    Decomposition,
    Deduction,
    Definition,
    Forgetting,
    Identity,
    Lemma,
    MeanInequality,
    Proof,
    Step,
    Symmetry,
    Unfolding,
)
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.workspace import Workspace

# Cases deeper than this are numbered as they come, since their paths would fill the line.
_LABEL_DEPTH = 4


def proof_blocks(
    sequent: Sequent,
    proof: Proof,
    brief: bool = False,
    lead: str = "Proof",
    restate: bool = False,
    taken: Iterable[str] = (),
    claim: Relation | Compound | None = None,
    name: Formula | None = None,
) -> list[Block]:
    """The words of a proof that has passed the checker.

    It speaks of the sides of the goal, so unless the goal has just been stated, `restate` it.
    The letters that are `taken` get no second meaning. If the sequent was opened for a `claim`
    with connectives, the text begins with what that supposes. The goal's difference may have a
    `name` already.
    """
    values = sequent.definitions.values
    defined = (rule.name for rule in all_rules(proof) if isinstance(rule, Definition))
    t = Typesetter(sequent.variables, [*values, *defined, *taken])
    place = Place(sequent, t.folding(values), Prose(lead), Workspace(), brief).at(sequent)
    if restate:
        place.prose.write("We show that ", shown(t.formula(claim or sequent.goal)), ".")
        place.prose.expect("Indeed, ")
    if isinstance(claim, Compound):
        write_suppositions(place, claim)
    write_real_roots(place)
    place = place.showing(sequent.goal)
    _ProofWriter().proof(place.calling(name) if name else place, proof)
    return list(place.prose.blocks())


def symbols(*proofs: Proof) -> int:
    """The size of all their endings, by which a text judges whether to write them out."""
    size = 0
    for rule in all_rules(*proofs):
        if isinstance(rule, Identity):
            size += rule.total.size
        elif isinstance(rule, Decomposition):
            size += len(rule.polynomial.terms) * (1 + len(rule.bases))
        elif isinstance(rule, Deduction):
            size += rule.premise.size
    return size


def _premise(lemma: Lemma) -> Compound | None:
    """The known formula from which the lemma is read off, if it is."""
    match lemma.proof:
        case Proof((), Deduction(premise)):
            return premise
    return None


class _ProofWriter:
    def __init__(self) -> None:
        self.claims, self.deep_cases, self.leaves = count(1), count(1), count()
        # The number of the claim that made each formula known.
        self.numbers: dict[Relation | Compound, int] = {}
        # That of the innermost case that is open. The cases of a claim in it are within it too.
        self.label = ""

    def proof(self, place: Place, proof: Proof, is_case: bool = False) -> None:
        """The goal of a case keeps its letter, since the other cases have the same goal."""
        # A case that takes one sentence leaves the other to go on, often hundreds of times.
        while True:
            if (found := reduction(place, proof)) is not None:
                place = self.all_steps(place, found.steps)
                is_done = is_identity(place, found.claim) and found.arranged is not None
                place.prose.write(*sentence(place, found, is_done))
                if is_done:
                    return
                place.prose.expect("Indeed, ")
                place = place.showing(found.claim) if is_case else place.turning_to(found.claim)
                proof = found.proof
                continue
            steps, circuits = with_last_circuits(proof)
            place = self.all_steps(place, steps)
            if not isinstance(proof.ending, Cases):
                break
            if (remaining := self.exclusion(place, proof.ending)) is None:
                break
            place, proof = remaining
        match ending := proof.ending:
            case Cases():
                self.cases(place, ending)
            case Identity():
                conclude(place, circuits, ending, claims(x for x in steps if isinstance(x, Lemma)))
            case Decomposition():
                # Most proofs have none, and need not load the words for circuits and graphs.
                from sonccert.export.explanation.statements.leaves import write_decomposition

                write_decomposition(place, ending, next(self.leaves))
            case Deduction(premise):
                is_absurd = place.sequent.goal == FALSE
                verb = "This contradicts " if is_absurd else "The result follows from "
                place.prose.write(verb, cited(place, premise, self.numbers), ".")
            case _:
                assert_never(ending)

    def all_steps(self, place: Place, steps: Sequence[Step]) -> Place:
        for _, run in groupby(steps, type):
            place = self.steps(place, list(run))
        return place

    def steps(self, place: Place, run: list[Any]) -> Place:
        """Steps of one kind, and the place after them."""
        first: Step = run[0]
        match first:
            case Lemma():
                for premise, group in groupby(run, _premise):
                    lemmas = list(group)
                    if premise is None:
                        place = self.lemmas(place, lemmas)
                    else:
                        write_deductions(place, cited(place, premise, self.numbers), lemmas)
                        place = place.after(*lemmas)
                return place
            case Contradiction():
                for step in run:
                    write_contradiction(place, step)
                    place = place.after(step)
                return place
            case Definition():
                write_definitions(following := place.after(*run), run)
                return following
            case Symmetry():
                write_symmetries(place, run)
            case MeanInequality():
                write_circuits(place, run)
            case Forgetting():
                write_forgetting(place, run)
            case Unfolding():
                if values := unfolded(place, run):
                    place.prose.write("Here ", *values, ".")
            case _:
                assert_never(first)
        return place.after(*run)

    def lemmas(self, place: Place, lemmas: Sequence[Lemma]) -> Place:
        routine: list[Lemma] = []
        for lemma, alike in with_images(place, lemmas):
            if (shorter := absorbed(place, lemma)) is not None:
                place = shorter
                continue
            if goes_without_saying(place, lemma):
                pass
            elif is_routine(place, lemma):
                routine += [lemma, *alike]
            else:
                write_notes(place, routine)
                routine = []
                self.lemma(place, lemma, likewise(place, [lemma, *alike]))
            place = place.after(lemma, *alike)
        write_notes(place, routine)
        return place

    def lemma(self, place: Place, lemma: Lemma, images: Words) -> None:
        prose, claim, proof = place.prose, lemma.claim, lemma.proof
        stated = shown(place.typesetter.formula(claim.rewritten(tidied)))
        match claim, proof:
            case Relation(), _ if (circuit := lone_circuit(claim, proof)) is not None:
                reason = [] if place.brief else details(circuit)
                prose.write("By AM-GM, ", stated, *reason, *images, ".")
            case Relation(), Proof(steps, Identity() as identity) if are_notes(place, steps):
                inside = self.all_steps(place, steps)
                if is_inline(prose.write(*in_one_sentence(inside, claim, identity, images))):
                    return
            case _:
                self.claim(place, lemma, [stated, *images])
        prose.begin()

    def claim(self, place: Place, lemma: Lemma, words: Words) -> None:
        """A lemma with a number and a proof of its own."""
        prose, proof, number = place.prose, lemma.proof, next(self.claims)
        if prose.is_blank:
            prose.write("We begin with a claim.")
        prose.begin(f"Claim {number}")
        start = prose.length
        prose.write(*words, ".")
        prose.expect("Indeed, ")
        if isinstance(lemma.claim, Compound):
            write_suppositions(place, lemma.claim)
        self.proof(place.showing(lemma.claim), proof)
        if prose.length > start:
            prose.write(f"This proves claim {number}.")
        self.numbers |= dict.fromkeys(conjuncts(lemma.claim), number)

    def exclusion(self, place: Place, cases: Cases) -> tuple[Place, Proof] | None:
        """If one of the cases takes a sentence, write it, and return the other."""
        both = [(cases.relation, cases.holds), (cases.relation.negated, cases.fails)]
        for (special, short), (general, rest) in (both, both[::-1]):
            words: Words = []
            if not short.steps and isinstance(short.ending, Deduction):
                verb = "this contradicts " if place.sequent.goal == FALSE else "it follows from "
                words = [", ", verb, cited(place, short.ending.premise, self.numbers)]
            elif special.comparison == "=":
                words = degenerate(place.knowing(special), short)
            if words:
                condition = shown(place.typesetter.relation(special))
                place.prose.write("If ", condition, *words, ". So suppose otherwise.")
                return place.knowing(general), rest
        return None

    def cases(self, place: Place, cases: Cases) -> None:
        t, prose, label = place.typesetter, place.prose, self.label
        every = list(branches(place, cases))
        leaves = [leaf for leaf in every if not is_plainly_empty(place, leaf)] or every
        if len(leaves) < len(every):
            rest = f"are {len(leaves):,}" if leaves[1:] else "is one"
            prose.write(f"Apart from cases that plainly cannot occur, there {rest}.")
        elif len(leaves) > 2 or prose.opener != "Then ":
            prose.write(f"There are {len(leaves):,} cases.")
        for number, (conditions, unfoldings, inside, proof) in enumerate(leaves, 1):
            self.label = lead = f"{label}.{number}" if label else str(number)
            if label.count(".") >= _LABEL_DEPTH - 1 or label.startswith("D"):
                self.label = f"D{next(self.deep_cases)}"
                lead = f"{self.label}, within {label}"
            prose.begin(f"Case {lead}")
            words: Words = [*joined(grouped(t, tightened(conditions)))]
            if values := unfolded(place, unfoldings, conditions):
                words += [", so ", *values]
            prose.write(*words, ".")
            self.proof(inside, proof, is_case=True)
        self.label = label
