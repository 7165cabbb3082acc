"""The outline of a question: its goals, hypotheses and named parts, with formulas still unread."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from sonccert.deadline import Deadline
from sonccert.parsing.formulas.bars import pair_bars
from sonccert.parsing.formulas.words import check_words
from sonccert.parsing.lexical.scanner import Token, kinds
from sonccert.parsing.lexical.source import Source, two_readings
from sonccert.parsing.lexical.syntax import IF, PROVE, THEN, WORD
from sonccert.parsing.reading import Sense
from sonccert.parsing.sentences.clauses import Clause, split
from sonccert.parsing.sentences.definitions import (
    Definition,
    as_definition,
    drop_lambdas,
    take_definitions,
)
from sonccert.parsing.sentences.groups import open_groups
from sonccert.parsing.sentences.labels import drop_labels
from sonccert.parsing.sentences.lists import join_lists
from sonccert.parsing.sentences.roles import check_chain, find_goals, not_a_comparison
from sonccert.parsing.terms import past_limit

MAX_MARKS = 20_000
_SENSES: dict[str, Sense] = {"min": "minimize", "max": "maximize"}


@dataclass
class Outline:
    deadline: Deadline
    goals: list[Clause] = field(default_factory=list)
    given: list[Clause] = field(default_factory=list)
    definitions: list[Definition] = field(default_factory=list)
    name: Definition | None = None  # That of the goal.
    hints: list[str] = field(default_factory=list)  # Words that were declared to be variables.
    sense: Sense | None = None
    over: list[str] = field(default_factory=list)  # The names under `min` or `max`.
    notes: list[str] = field(default_factory=list)


def outline(
    source: Source,
    tokens: list[Token],
    plan: Outline,
    role: str,
    listed: Collection[str],
    restricted: bool,
) -> None:
    """Add a text to the plan. Its role is "claim", "objective" or "given"."""
    if len(tokens) > MAX_MARKS and sum(map(kinds(tokens).count, ">=,;:|&aLITP")) > MAX_MARKS:
        raise past_limit("the number of comparisons, bars and separators", MAX_MARKS)
    if role != "given":
        tokens, parameters = drop_lambdas(tokens)
        plan.hints += parameters
    tokens = pair_bars(source, drop_labels(source, tokens, [*listed, *plan.hints], plan.notes))
    if role == "objective":
        _mark_sense(source, tokens, listed)
    tokens = open_groups(source, tokens)
    plan.deadline.check()
    check_words(source, tokens, [*listed, *plan.hints])
    clauses = join_lists(source, split(source, tokens), role == "given", plan.notes)
    plan.deadline.check()
    plan.hints += [token.text for clause in clauses for token in clause.declared]
    if role == "given":
        _check_given(source, clauses)
        goals = []
    else:
        clauses, plan.definitions = take_definitions(source, clauses, listed, restricted)
        plan.hints += [name for part in plan.definitions for name in part.parameters]
        goals = plan.goals = find_goals(source, clauses, plan.notes)
        _settle_goals(source, clauses, plan, role == "objective")
        for part in plan.definitions if restricted else ():
            if not part.parameters:
                name = part.name.text
                plan.notes.append(f"{name} is read as a name for a formula, outside the domain.")
    for clause in clauses:
        check_chain(source, clause)
        if clause in goals or not clause.members:
            continue
        # A hypothesis that is passed by itself may leave out ">= 0".
        if not clause.comparisons and (goals or len(clauses) > 1 or len(clause.members[0]) > 1):
            raise not_a_comparison(source, clause)
        plan.given.append(clause)


def _mark_sense(source: Source, tokens: list[Token], listed: Collection[str]) -> None:
    """The `min` that opens "min f s.t. ..." is no function."""
    shape = kinds(tokens)
    for match in re.finditer(r"(?<![^$;L])(?<![nwvp)]\$)[uw]", shape):
        at = match.start()
        token = tokens[at]
        if token.text.lower() not in _SENSES or token.text in listed:
            continue
        if token.kind == WORD:
            after = tokens[at + 1]
            if not (after.kind == ":" or (after.kind == "-" and after.gap > tokens[at + 2].gap)):
                continue
        elif _has_comma(shape, at + 1):
            continue
        elif re.compile(r"[nwv]{2}[,I;e]").match(shape, at + 1) and tokens[at + 2].gap:
            readings = f"{token.text}(a, b)", f"the {token.text}imum of a*b"
            raise source.error(token.start, two_readings(f"{token.text} a b", *readings, "write *"))
        tokens[at] = token._replace(kind=PROVE, text=_SENSES[token.text.lower()])
        return


def _has_comma(shape: str, start: int) -> bool:
    """Whether a bracket opens here that holds several arguments."""
    depth = 0
    for match in re.compile("[(),]").finditer(shape, start) if shape[start] == "(" else ():
        depth += (match[0] == "(") - (match[0] == ")")
        if not depth or (depth == 1 and match[0] == ","):
            return bool(depth)
    return False


def _check_given(source: Source, clauses: list[Clause]) -> None:
    for k, clause in enumerate(clauses):
        if clause.says(THEN + PROVE) or (k and clause.says(IF, "forall", "if")):
            cause = "hypotheses are plain comparisons, with commas or 'and' between them"
            raise source.error(clause.start, cause)
    if len(clauses) > 1 and clauses[0].says(IF, "forall"):
        raise source.error(clauses[0].start, "a hypothesis with a 'for all' of its own is not read")


def _settle_goals(source: Source, clauses: list[Clause], plan: Outline, objective: bool) -> None:
    """Take the name off the goal, and refuse what cannot be a goal."""
    for token in (token for clause in clauses for token in clause.joint if token.kind == PROVE):
        if token.text[:3] in _SENSES:
            plan.sense, plan.over = _SENSES[token.text[:3]], token.text.split()[1:]
    goal = plan.goals[0]
    stated = goal.says(THEN + PROVE) and not plan.sense
    name = None if source.is_formal else as_definition(goal)
    if name and not (stated and len(goal.members) == 2):
        plan.name = name
        plan.hints += name.parameters
        del goal.members[0], goal.comparisons[0]
        if len(goal.members) > 1:
            plan.name = name._replace(body=[*name.body, goal.comparisons[0]])
    for clause in plan.goals:
        if not all(clause.members):
            raise source.error(clause.start, "a formula is needed before this")
        signs = {token.text[0] for token in clause.comparisons}
        if signs and not signs & {"<", ">"}:
            cause = (
                "an equation is not read as a goal: an inequality is written with >=, <=, > or <"
            )
            raise source.error(clause.comparisons[0].start, cause)
        if not signs and len(clause.members[0]) > 1:
            raise not_a_comparison(source, clause)
        if not signs and (len(plan.goals) > 1 or clause.says(THEN, "=>")):
            cause = "an arrow or 'and' joins comparisons; 'at least' is written >="
            raise source.error(clause.start, cause)
    if objective and goal.comparisons and (len(clauses) > 1 or plan.sense):
        plan.notes.append("The objective is an inequality: its greater side minus its lesser.")
