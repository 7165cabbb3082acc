"""A verdict as a document: the claim as read, then the proof or the counterexample."""

from collections.abc import Iterator, Sequence

from sonccert.export.explanation.document import Block, EndOfProof, remarks, say
from sonccert.export.explanation.statements.counterexamples import refuting
from sonccert.export.explanation.statements.echo import assumed, denies_hypotheses, echo, part_word
from sonccert.export.explanation.statements.proofs import proof_blocks
from sonccert.export.typesetting.decimals import Decimals
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.kernel.faults import TooLarge
from sonccert.kernel.relations import FALSE, Relation
from sonccert.kernel.rules import Verdict
from sonccert.kernel.sequent import opening


def explain_verdict(
    verdict: Verdict, brief: bool, notes: Sequence[str], decimals: Decimals | None
) -> list[Block]:
    claim, reason = verdict.statement, None if brief and verdict.proofs else verdict.reason
    blocks = [
        *echo(claim, decimals, verdict.status),
        *_emptiness(verdict),
        *remarks(dict.fromkeys((*verdict.notes, *notes)), reason),
    ]
    if verdict.counterexample is not None:
        blocks += refuting(Typesetter(claim.variables), claim, verdict.counterexample)
    if verdict.proofs:
        try:
            blocks += [*_proofs(verdict, brief), EndOfProof()]
        except (TooLarge, RecursionError):
            words = "It has passed the checker, but is too large to put in words. The JSON has it."
            blocks.append(say(words, "Proof"))
    return blocks


def _refuting_link(verdict: Verdict) -> int | None:
    """The place of a proof that no point meets the hypotheses.

    The proof of a goal with connectives supposes more than those, so it is never one.
    """
    for place, proof in enumerate(verdict.proofs):
        goal = verdict.statement.goals[place]
        if isinstance(goal, Relation) and (proof.is_vacuous or goal == FALSE):
            return place
    return None


def _emptiness(verdict: Verdict) -> Iterator[Block]:
    claim = verdict.statement
    if _refuting_link(verdict) is None or denies_hypotheses(claim):
        return
    words = "The hypotheses contradict each other"
    if not claim.given:
        words = "It is nowhere defined"
    elif assumed(claim):
        words = "The hypotheses and the conditions for being defined contradict each other"
    yield say(f"{words}, so the statement speaks of no point at all.", "Vacuous", "verdict")


def _proofs(verdict: Verdict, brief: bool) -> Iterator[Block]:
    claim = verdict.statement
    links = list(zip(claim.goals, opening(claim), verdict.proofs, strict=True))
    # One contradiction proves every link.
    if (refuting_link := _refuting_link(verdict)) is not None:
        links = [links[refuting_link]]
    for place, (goal, sequent, proof) in enumerate(links, 1):
        lead = f"Proof of {part_word(claim)} {place}" if links[1:] else "Proof"
        yield from proof_blocks(sequent, proof, brief, lead, bool(links[1:]), claim=goal)
