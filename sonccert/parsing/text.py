"""Text to goals and hypotheses: the stages in their order."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from sonccert.deadline import Deadline
from sonccert.errors import InputError
from sonccert.parsing.foreign import real_cause, refuse_foreign
from sonccert.parsing.lexical.alphabet import spelled_out
from sonccert.parsing.lexical.scanner import Token, kinds
from sonccert.parsing.lexical.source import PlacedError, Source, brief
from sonccert.parsing.lexical.tokens import tokenize
from sonccert.parsing.prose.meaning import Meaning
from sonccert.parsing.prose.plan import Plan
from sonccert.parsing.reading import Reading
from sonccert.parsing.terms import check_characters


@dataclass(frozen=True)
class Setting:
    """What bears on the reading of a text from outside it."""

    listed: Sequence[str] | None = None
    # The variables of the parts of the question that are not text.
    known: Collection[str] = ()
    objective: bool = False
    # Whether a domain restricts every variable.
    restricted: bool = False
    deadline: Deadline = field(default_factory=Deadline)


def read_texts(claim: str | None, given: Sequence[str], setting: Setting) -> Reading:
    """A claim and hypotheses. They are read together, as each shows what the other's names are."""
    texts = [*([] if claim is None else [claim]), *given]
    check_characters(sum(map(len, texts)))
    parts = tuple(map(Source, texts))
    source = Source("\n".join(texts), parts) if len(parts) > 1 else parts[0]
    try:
        return _read(source, parts, claim is not None, setting)
    except PlacedError as error:
        raise real_cause(source, error) from None


def _read(source: Source, parts: Sequence[Source], has_claim: bool, setting: Setting) -> Reading:
    plan = Plan(source, set(setting.listed or ()).union(setting.known), setting.restricted)
    offset = 0
    for k, part in enumerate(parts):
        refuse_foreign(part)
        tokens = tokenize(part, plan.listed, plan.notes, setting.deadline)
        if offset:
            tokens = [Token(kind, text, start + offset, gap) for kind, text, start, gap in tokens]
        if k or not has_claim:
            plan.add_hypotheses(tokens)
        else:
            plan.add_claim(tokens, setting.objective)
        offset += len(part.text) + 1
        setting.deadline.check()
    return Meaning(plan, setting.listed, setting.known, setting.deadline).read()


def split_names(text: str) -> list[str]:
    """The entries of a list such as "x, y z[1,2]"."""
    return re.findall(r"(?:[^\s,\[{(]|[\[{(][^\]})]*[\]})]?)+", text)


def read_name(text: str) -> str:
    """The name of one variable in any notation.

    >>> [read_name(name) for name in ("x[1]", "x₁", r"\\alpha_{2}", "xy")]
    ['x_1', 'x_1', 'alpha_2', 'xy']
    """
    if re.fullmatch(r"[A-Za-z][A-Za-z0-9]{0,99}", text):
        return text
    try:
        indexed = re.sub(r"\(([0-9, ]+)\)$", r"[\1]", text.replace("_(", "("))
        tokens = tokenize(Source(indexed), (), [], Deadline())
    except InputError:
        tokens = []
    if kinds(tokens) not in ("we", "ve"):
        raise InputError(f"'{brief(text)}' in the list of variables is not a name")
    return spelled_out(tokens[0].text)


def as_written(name: str) -> str:
    """The name as text calls it, if text can: a symbol α is alpha there."""
    with suppress(InputError):
        return read_name(name)
    return name


def distinct(names: Sequence[Any]) -> list[str]:
    if not all(isinstance(name, str) and name for name in names):
        raise InputError("each variable must be a name or a SymPy symbol")
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"the variable {brief(name)} is listed twice")
    return list(names)
