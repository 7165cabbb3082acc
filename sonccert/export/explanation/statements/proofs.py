"""A proof as a textbook would give it: this file walks the tree, and lays out lemmas and cases."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, groupby
from typing import Any

from sonccert.export.explanation.document import Block, shown
from sonccert.export.explanation.statements.cases import branches, tightened
from sonccert.export.explanation.statements.circuits import (
    details,
    lone_circuit,
    unseen,
    write_circuits,
)
from sonccert.export.explanation.statements.identities import (
    equation,
    is_evident,
)
from sonccert.export.explanation.statements.lemmas import (
    absorbed,
    claims,
    degenerate,
    in_one_sentence,
    is_routine,
    likewise,
)
from sonccert.export.explanation.statements.place import Place
from sonccert.export.explanation.statements.prose import Prose, Words, asserted, joined
from sonccert.export.explanation.statements.steps import (
    unfolded,
    write_definitions,
    write_symmetries,
)
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.relations import grouped
from sonccert.kernel.relations import FALSE
from sonccert.kernel.rules import (
    Cases,
    Contradiction,
    Definition,
    Identity,
    Lemma,
    MeanInequality,
    Proof,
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
) -> list[Block]:
    """The words of a proof that has passed the checker.

    It speaks of the sides of the goal, so unless the goal has just been stated, `restate` it.
    The letters that are `taken` get no second meaning.
    """
    values = sequent.definitions.values
    t = Typesetter(sequent.variables, [*values, *_defined(proof), *taken])
    place = Place(sequent, t.folding(values), Prose(lead), Workspace(), brief).at(sequent)
    if restate:
        place.prose.write("We show that ", shown(t.relation(sequent.goal)), ".")
        place.prose.expect("Indeed, ")
    _Writer().proof(place.showing(sequent.goal), proof, "")
    return list(place.prose.blocks())


def _defined(proof: Proof) -> Iterator[str]:
    waiting = [proof]
    for part in waiting:
        yield from (step.name for step in part.steps if isinstance(step, Definition))
        waiting += [step.proof for step in part.steps if isinstance(step, Lemma)]
        if isinstance(part.ending, Cases):
            waiting += [part.ending.holds, part.ending.fails]


class _Writer:
    def __init__(self) -> None:
        self.claims, self.deep_cases = count(1), count(1)

    def proof(self, place: Place, proof: Proof, label: str) -> None:
        """`label` is that of the case in which the proof stands."""
        steps, circuits = list(proof.steps), list[MeanInequality]()
        while (
            steps and isinstance(proof.ending, Identity) and isinstance(steps[-1], MeanInequality)
        ):
            circuits.append(steps[-1])
            steps.pop()
        for _, run in groupby(steps, type):
            place = self.steps(place, list(run))
        if isinstance(proof.ending, Cases):
            self.cases(place, proof.ending, label)
        else:
            _conclude(place, circuits[::-1], proof.ending)

    def steps(self, place: Place, run: list[Any]) -> Place:
        """Steps of one kind, and the place after them."""
        match run[0]:
            case Lemma():
                return self.lemmas(place, run)
            case Contradiction():
                for step in run:
                    _suppose(place, step)
                    place = place.after(step)
                return place
        following = place.after(*run)
        match run[0]:
            case Symmetry():
                write_symmetries(place, run)
            case Definition():
                write_definitions(following, run)
            case MeanInequality():
                write_circuits(place, run)
            case Unfolding():
                place.prose.write("Here ", *unfolded(place, run), ".")
        return following

    def lemmas(self, place: Place, lemmas: Sequence[Lemma]) -> Place:
        routine: list[Lemma] = []
        for lemma in lemmas:
            if (shorter := absorbed(place, lemma)) is not None:
                place = shorter
                continue
            if is_routine(place, lemma):
                routine.append(lemma)
            else:
                _note(place, routine)
                routine = []
                self.lemma(place, lemma)
            place = place.after(lemma)
        _note(place, routine)
        return place

    def lemma(self, place: Place, lemma: Lemma) -> None:
        prose, proof = place.prose, lemma.proof
        claim: Words = [shown(place.typesetter.relation(lemma.claim)), *likewise(place, lemma)]
        if (circuit := lone_circuit(lemma.claim, proof)) is not None:
            reason = [] if place.brief else details(circuit)
            prose.write("By AM-GM, ", claim[0], *reason, *claim[1:], ".")
        elif not proof.steps and isinstance(proof.ending, Identity):
            prose.write(*in_one_sentence(place, lemma, proof.ending))
        else:
            number = next(self.claims)
            prose.begin(f"Claim {number}")
            prose.write(*claim, ".")
            prose.expect("Indeed, ")
            self.proof(place.showing(lemma.claim), proof, "")
            if isinstance(proof.ending, Cases) or any(isinstance(s, Lemma) for s in proof.steps):
                prose.write(f"This proves claim {number}.")
        prose.begin()

    def cases(self, place: Place, cases: Cases, label: str) -> None:
        t, prose = place.typesetter, place.prose
        sides = [(cases.relation, cases.holds), (cases.relation.negated, cases.fails)]
        (special, short), (general, rest) = sorted(sides, key=lambda s: s[0].comparison != "=")
        if special.comparison == "=" and (words := degenerate(place.knowing(special), short)):
            prose.write("If ", shown(t.relation(special)), *words, ". So suppose otherwise.")
            self.proof(place.knowing(general), rest, label)
            return
        leaves = list(branches(cases))
        if len(leaves) > 2 or prose.opener != "Then ":
            prose.write(f"There are {len(leaves):,} cases.")
        for number, (conditions, proof) in enumerate(leaves, 1):
            own = lead = f"{label}.{number}" if label else str(number)
            if label.count(".") >= _LABEL_DEPTH - 1 or label.startswith("D"):
                own = f"D{next(self.deep_cases)}"
                lead = f"{own}, within {label}"
            prose.begin(f"Case {lead}")
            inside = place.knowing(*conditions)
            sentence = prose.write(*joined(grouped(t, tightened(conditions))))
            for kind, run in groupby(proof.steps, type):
                if kind is Unfolding:
                    first: list[Any] = list(run)
                    sentence += [", so ", *unfolded(inside, first, conditions)]
                    inside, proof = (
                        inside.after(*first),
                        Proof(proof.steps[len(first) :], proof.ending),
                    )
                break
            sentence.append(".")
            self.proof(inside, proof, own)


def _note(place: Place, lemmas: Sequence[Lemma]) -> None:
    if lemmas:
        place.prose.write(place.prose.noting, *asserted(place.typesetter, claims(lemmas)), ".")


def _suppose(place: Place, step: Contradiction) -> None:
    goal = place.sequent.goal
    if step.suppose and goal != FALSE:
        negation = place.typesetter.relation(goal.negated)
        if len(negation.text) > 40:
            place.prose.write("Suppose that the inequality to be shown fails.")
        else:
            place.prose.write("Suppose that ", negation, ".")


def _conclude(place: Place, circuits: Sequence[MeanInequality], identity: Identity) -> None:
    prose, goal = place.prose, place.sequent.goal
    if (lone := lone_circuit(goal, Proof(tuple(circuits), identity))) is not None:
        prose.write("This is AM-GM", *([] if place.brief else details(lone)), ".")
        return
    listed = unseen(circuits, identity.total) if place.brief else circuits
    write_circuits(place, listed)
    if is_evident(goal, identity) and len(listed) == len(circuits):
        prose.write("The claim is then evident." if prose.opener == "Then " else "This is evident.")
        return
    words = equation(place.after(*circuits), identity, len(listed) < len(circuits))
    prose.write(prose.opener, *words, ".")
