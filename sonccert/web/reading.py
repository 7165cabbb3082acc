"""The text in the box: what it asks, and its echo."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from sonccert.deadline import Deadline
from sonccert.errors import InputError
from sonccert.export.explanation.document import Block, Paragraph, remarks
from sonccert.export.explanation.statements.echo import echo, echo_objective
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.kernel.formulas import relations
from sonccert.parsing import Objective, read_objective, read_problems, read_with_unknowns
from sonccert.parsing.questions import Question
from sonccert.parsing.reading import Sense
from sonccert.web import replies
from sonccert.web.questions import Event, PageQuestion, Verb


def understood(asked: PageQuestion) -> Iterator[Event]:
    deadline = Deadline.after(asked.seconds)
    verb, questions = read_box(asked, deadline)
    if verb == "find":
        yield {"html": replies.shown(_family(asked, deadline)), "verb": verb}
        return
    blocks: list[Block] = []
    for place, question in enumerate(questions, 1):
        if len(questions) > 1:
            blocks.append(Paragraph((question.name or "",), f"No. {place}"))
        blocks += _echo(verb, question)
    yield {"html": replies.shown(blocks), "verb": verb}


def read_box(asked: PageQuestion, deadline: Deadline) -> tuple[Verb, Sequence[Question]]:
    """The verb that was chosen, unless the text itself asks for an optimum or a constant."""
    text, verb = asked.text, asked.verb
    try:
        if verb == "find":
            unknowns = asked.unknowns.replace(",", " ").split()
            return verb, [read_with_unknowns(text, unknowns=unknowns, deadline=deadline)]
        if verb in ("minimize", "maximize"):
            objective = read_objective(text, deadline=deadline)
            return objective.sense or verb, [objective]
        return verb, read_problems(text, deadline=deadline)
    except InputError:
        with suppress(InputError):
            if (objective := read_objective(text, deadline=deadline)).sense:
                return objective.sense or verb, [objective]
        with suppress(InputError):
            if (problem := read_with_unknowns(text, deadline=deadline)).unknowns:
                return "find", [problem]
        raise


def _echo(verb: Verb, question: Question) -> list[Block]:
    if question.error is not None:
        return [Paragraph((str(question.error),), "Not read")]
    if not isinstance(question, Objective):
        return [*echo(question.claim, question.decimals), *remarks(question.notes)]
    t, claim = Typesetter(question.variables, decimals=question.decimals), question.claim
    (goal,) = relations(*claim.goals)
    return [*echo_objective(t, verb, goal.difference, claim), *remarks(question.notes)]


def _family(asked: PageQuestion, deadline: Deadline) -> list[Block]:
    """Its modules load on first use, so that the first echo does not wait for them."""
    from sonccert.api.unknowns.reading import read_family
    from sonccert.export.explanation.unknowns import family_question

    objectives: dict[Sense, object] = (
        {asked.sense: asked.objective} if asked.objective.strip() else {}
    )
    unknowns, given = asked.unknowns.strip() or None, asked.given.strip() or ()
    read = read_family(asked.claims, unknowns, given, objectives, "any", deadline)
    return [*family_question(read.family), *remarks(read.notes)]
