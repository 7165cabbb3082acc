"""Text to goals and hypotheses: the stages in their order."""

import itertools
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import cast

from sonccert import limits
from sonccert.deadline import Deadline
from sonccert.errors import InputError
from sonccert.kernel.expressions import Expression, variable
from sonccert.kernel.polynomial import variable_order
from sonccert.kernel.relations import Comparison, Relation
from sonccert.parsing.expansion import Expansion
from sonccert.parsing.formulas.cycles import default_cycle
from sonccert.parsing.formulas.functions import DEFINED, Parser, Part
from sonccert.parsing.formulas.names import resolve_names
from sonccert.parsing.lexical.alphabet import spelled_out, stem
from sonccert.parsing.lexical.scanner import SPACE, Token, kinds
from sonccert.parsing.lexical.source import Source, brief
from sonccert.parsing.lexical.syntax import END, FUNCTION, NAME, WORD
from sonccert.parsing.lexical.tokens import tokenize
from sonccert.parsing.reading import Reading
from sonccert.parsing.sentences.clauses import Clause, Formula
from sonccert.parsing.sentences.definitions import check_name
from sonccert.parsing.sentences.outline import Outline, outline
from sonccert.parsing.terms import past_limit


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
    if sum(map(len, texts)) > limits.MAX_CHARACTERS:
        raise past_limit("the number of characters", limits.MAX_CHARACTERS)
    parts = tuple(map(Source, texts))
    source = Source("\n".join(texts), parts) if len(parts) > 1 else parts[0]
    plan = Outline(setting.deadline)
    listed, offset = set(setting.listed or ()).union(setting.known), 0
    for k, part in enumerate(parts):
        tokens = tokenize(part, listed, plan.notes, setting.deadline)
        if offset:
            tokens = [Token(kind, text, start + offset, gap) for kind, text, start, gap in tokens]
        role = "given" if k or claim is None else "objective" if setting.objective else "claim"
        outline(source, tokens, plan, role, listed, setting.restricted)
        offset += len(part.text) + 1
    return _Reader(source, plan, setting).reading()


class _Reader:
    """Settles the names of all the formulas of an outline at once, and then parses each."""

    def __init__(self, source: Source, plan: Outline, setting: Setting) -> None:
        self.source, self.plan, self.setting = source, plan, setting
        tokens, order = self.joined()
        defined = [spelled_out(d.name.text) for d in plan.definitions]
        parameters = [spelled_out(p) for d in plan.definitions for p in d.parameters]
        listed = setting.listed
        hints = [*plan.hints, *(d.name.text for d in plan.definitions), *setting.known]
        every = None if listed is None else [*listed, *defined, *parameters]
        tokens, names = resolve_names(source, tokens, every, hints)
        ends = [match.end() for match in re.finditer("[>e]", kinds(tokens))]
        self.spans = dict(zip(order, itertools.pairwise([0, *ends]), strict=True))
        self.parser = parser = Parser(source, tokens, Expansion(setting.deadline))
        for name, definition in zip(defined, plan.definitions, strict=True):
            span = self.spans[id(definition.body)]
            parser.parts[name] = Part(list(map(spelled_out, definition.parameters)), *span)
        names.difference_update(defined)
        for definition in plan.definitions:
            check_name(source, definition, names, whole=False)
        if plan.name:
            check_name(source, plan.name, names.union(listed or (), setting.known), whole=True)
        parser.listed, parser.notes = listed, plan.notes
        if any(t.kind in "us" and t.text.startswith(("sum", "prod")) for t in tokens):
            introduced = {*map(spelled_out, plan.hints), *setting.known}.union(
                token.text
                for clause in plan.given
                for m in clause.members
                for f in m
                for token in f
            )
            every_name = names.union(map(spelled_out, plan.hints), setting.known)
            parser.cycle = default_cycle(every_name, listed, introduced)

    def joined(self) -> tuple[list[Token], list[int]]:
        """The tokens of all formulas, each closed by a comparison or an end; and their ids."""
        formulas: dict[int, tuple[Formula, Token]] = {}
        for clause in self.plan.goals + self.plan.given:
            end = Token(END, "", clause.end, SPACE)
            closing = [*(token._replace(kind=">") for token in clause.comparisons), end]
            for member, token in zip(clause.members, closing, strict=False):
                formulas |= {id(formula): (formula, token) for formula in member}
        for name, _, body in self.plan.definitions:
            formulas[id(body)] = body, Token(END, "", (body or [name])[-1].start, SPACE)
        tokens = []
        for formula, token in formulas.values():
            tokens += formula
            tokens.append(token)
        functions = {d.name.text for d in self.plan.definitions if d.parameters}
        for at, token in enumerate(tokens) if functions else ():
            if (
                token.kind in (WORD, NAME)
                and token.text in functions
                and tokens[at + 1].kind == "("
            ):
                tokens[at] = token._replace(kind=FUNCTION, text=DEFINED + spelled_out(token.text))
        return tokens, list(formulas)

    def members(self, clause: Clause) -> list[list[Expression]]:
        self.setting.deadline.check()
        return [[self.parser.formula(self.spans[id(f)][0]) for f in m] for m in clause.members]

    def reading(self) -> Reading:
        plan = self.plan
        members = {clause: self.members(clause) for clause in plan.goals + plan.given}
        formulas = [e for sides in members.values() for member in sides for e in member]
        names = self.parser.cancelled.union(*(e.variables for e in formulas))
        if unused := self.parser.parts.keys() - self.parser.values.keys():
            raise InputError(f"{brief(min(unused))} is defined, but not used")
        if plan.over and (free := [x for x in names if not {x, stem(x)} & set(plan.over)]):
            plan.notes.append(f"The optimum is taken over {brief(', '.join(sorted(free)))} too.")
        reading = Reading(names=names, notes=plan.notes, sense=plan.sense)
        reading.source, reading.places = self.source, self.parser.places
        every = self.setting.listed or sorted(names.union(self.setting.known), key=variable_order)
        for clause, sides in members.items():
            if not all(sides) and set() < set(plan.hints) < set(every):
                others = brief(", ".join(name for name in every if name not in plan.hints))
                plan.notes.append(f"A sign with no names is read as holding for {others} too.")
            sides = [side or list(map(variable, every)) for side in sides]
            is_goal = clause in plan.goals
            (reading.goals if is_goal else reading.given).extend(_relations(clause, sides, is_goal))
        return reading


def _relations(clause: Clause, members: list[list[Expression]], is_goal: bool) -> list[Relation]:
    if len(members) == 1:
        return [Relation(e, ">=") for e in members[0]]
    relations = []
    for token, (lefts, rights) in zip(clause.comparisons, itertools.pairwise(members), strict=True):
        signs = [token.text] if token.text[0] in "<>!" else [">=", "<="] if is_goal else ["="]
        for left, right, sign in itertools.product(lefts, rights, signs):
            relations.append(Relation(left, cast(Comparison, sign), right))
    return relations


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
