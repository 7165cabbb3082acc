"""A verdict as a document: the statement as read, then the proof or the counterexample."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from sonccert.export.explanation.document import Block, EndOfProof, Part, remarks, say, shown
from sonccert.export.explanation.statements.echo import definedness, point, scope
from sonccert.export.explanation.statements.proofs import proof_blocks
from sonccert.export.explanation.statements.prose import Prose
from sonccert.export.typesetting.decimals import rounded
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.formula import listed, number, related
from sonccert.export.typesetting.relations import chained
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import Expression, absolute
from sonccert.kernel.radicals import Number
from sonccert.kernel.relations import FALSE, Relation
from sonccert.kernel.rules import Verdict
from sonccert.kernel.sequent import opening

_OPENINGS = {
    "proved": ("For all {scope},", "We have"),
    "disproved": ("It is false that for all {scope},", "It is false that"),
    "undecided": ("It is not known whether for all {scope},", "It is not known whether"),
}
_LONGEST_VALUE = 60


def explain_verdict(verdict: Verdict, brief: bool, notes: Sequence[str]) -> list[Block]:
    statement, t = verdict.statement, Typesetter(verdict.statement.variables)
    words = _OPENINGS[verdict.status][not statement.variables and not statement.given]
    blocks: list[Block] = [
        say(words, verdict.status.capitalize(), "verdict", scope=scope(t, statement)),
        shown(listed(chained(t, statement.goals), spaced=True)),
        *definedness(t, statement),
        *_emptiness(verdict),
        *remarks(
            dict.fromkeys((*verdict.notes, *notes)),
            None if brief and verdict.proofs else verdict.reason,
        ),
    ]
    if verdict.counterexample is not None:
        blocks += _counterexample(t, statement.goals, verdict.counterexample)
    if verdict.proofs:
        blocks += [*_proofs(verdict, brief), EndOfProof()]
    return blocks


def _emptiness(verdict: Verdict) -> Iterator[Block]:
    statement = verdict.statement
    pairs = zip(statement.goals, verdict.proofs, strict=False)
    if not any(proof.is_vacuous or goal == FALSE for goal, proof in pairs):
        return
    words = "The hypotheses contradict each other"
    if not statement.given:
        words = "It is nowhere defined"
    elif definedness(Typesetter(statement.variables), statement):
        words = "The hypotheses and the conditions for being defined contradict each other"
    yield say(f"{words}, so the statement speaks of no point at all.", "Vacuous", "verdict")


def _proofs(verdict: Verdict, brief: bool) -> Iterator[Block]:
    links = list(zip(opening(verdict.statement), verdict.proofs, strict=True))
    # One contradiction proves every link.
    links = [link for link in links if link[1].is_vacuous][:1] or links
    for place, (sequent, proof) in enumerate(links, 1):
        lead = f"Proof of link {place}" if links[1:] else "Proof"
        yield from proof_blocks(sequent, proof, brief, lead, restate=bool(links[1:]))


def _counterexample(
    t: Typesetter, goals: Sequence[Relation], values: Sequence[Number]
) -> Iterator[Block]:
    at = Evaluator(dict(zip(t.variables, values, strict=True)))
    prose = Prose("Counterexample")
    sentence = prose.write("It fails at ", point(t, values)) if values else prose.write("It fails")
    with suppress(OverflowError):
        place, goal = next((i, goal) for i, goal in enumerate(goals, 1) if not at.holds(goal))
        left, right = _value(at, goal.left), _value(at, goal.right)
        if left == right and at.sign(goal.difference):
            right += ["; they differ by ", *_value(at, absolute(goal.difference))]
        which = f" of link {place}" if goals[1:] else ""
        sentence += [f", where the left side{which} is ", *left, " and the right side is ", *right]
    sentence.append(".")
    return prose.blocks()


def _value(at: Evaluator, e: Expression) -> list[Part]:
    """Exactly if that is short, and as a decimal too unless it is a plain fraction."""
    value, enclosure = at.value(e), at.enclosure(e)
    assert enclosure is not None
    sign, decimal = rounded(enclosure[0])
    if value is None or len((exact := number(value)).text) > _LONGEST_VALUE:
        return ["about ", decimal]
    if enclosure[0] == enclosure[1] and (enclosure[0].denominator == 1 or len(exact.text) < 6):
        return [exact]
    return [related(exact, sign if enclosure[0] == enclosure[1] else "≈", decimal)]
