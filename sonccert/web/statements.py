"""The view "Prove": the answer to the text in the box, and the check of a saved result."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pkgutil import resolve_name
from typing import Any

from sonccert import shares
from sonccert.api.explained import document
from sonccert.api.outcome import BAD_INPUT, NO, UNDECIDED, YES
from sonccert.deadline import Deadline
from sonccert.export.explanation.document import Paragraph, Picture
from sonccert.export.figures.diagram import is_flat
from sonccert.export.figures.saving import certificate_svg
from sonccert.kernel.relations import NONNEGATIVE, Relation
from sonccert.parsing.questions import Question
from sonccert.web import replies
from sonccert.web.questions import Event, PageQuestion, Verb
from sonccert.web.reading import read_box

_VERDICTS = {YES: "yes", NO: "no", UNDECIDED: "undecided", BAD_INPUT: "undecided"}
_FORMATS = "text", "latex", "json", "lean", "rocq"


def answered(asked: PageQuestion) -> Iterator[Event]:
    """The answer as soon as it is known; then again with its cases of equality; then the files."""
    deadline = Deadline.after(asked.seconds)
    verb, questions = read_box(asked, deadline)
    options = _options(replace(asked, verb=verb))
    subject = asked.claims if verb == "find" else asked.text
    result = resolve_name(f"sonccert:{verb}")(subject, time_limit=asked.seconds, **options)
    yield _answer(verb, result)
    question, *others = questions
    if verb == "prove" and not others and result and result.equality is None and _is_weak(question):
        with_equality = resolve_name("sonccert.api.answers:with_equality")
        with_cases = with_equality(result, question, shares.EQUALITY_ON_THE_PAGE.of(deadline))
        if with_cases.equality is not None:
            result = with_cases
            yield _answer(verb, result)
    if not others:
        yield from _polytope(result)
    writers = {name: getattr(result, f"to_{name}") for name in _FORMATS}
    writers["latex"] = partial(result.to_latex, standalone=True)
    yield from replies.saved(writers)


def _is_weak(question: Question) -> bool:
    """Whether it is one inequality in which the sides may be equal."""
    goal, *others = question.claim.goals
    return not others and isinstance(goal, Relation) and goal.signs == NONNEGATIVE


def _options(asked: PageQuestion) -> dict[str, Any]:
    if asked.verb == "find":
        options = {"unknowns": asked.unknowns, "given": asked.given, asked.sense: asked.objective}
        return {name: text for name, text in options.items() if text.strip()}
    return {"lift": True} if asked.theorem_3 and asked.verb in ("prove", "classify") else {}


def _answer(verb: Verb, result: Any) -> Event:
    verdict = "classified" if verb == "classify" else _VERDICTS[result.exit_status]
    return {"html": replies.shown(document(result)), "verdict": verdict, "verb": verb}


def _polytope(result: Any) -> Iterator[Event]:
    """For one polynomial whose exponents lie in a plane, unless its graphs are drawn already."""
    f = getattr(result, "polynomial", None)
    if f is None or len(f.terms) < 3 or len(f.variables) < 2 or not is_flat(f.terms):
        return
    is_drawn = any(isinstance(block, Picture) for block in document(result))
    if not is_drawn and (picture := certificate_svg(result.certificate)):
        yield {"figure": f"<figure>{picture}</figure>"}


def verified(asked: PageQuestion) -> Iterator[Event]:
    verification = resolve_name("sonccert:verify")(asked.text)
    lines = [Paragraph((line,)) for line in verification.message.splitlines() if line]
    lead = "The saved result holds" if verification else "The saved result does not hold"
    html = replies.shown([Paragraph((), lead, "verdict"), *lines])
    yield {"html": html, "verdict": _VERDICTS[YES if verification else NO]}
