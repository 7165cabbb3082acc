"""Texts to a plan: goals, hypotheses and named parts, with their formulas still unread."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from sonccert.errors import InputError
from sonccert.parsing.lexical.alphabet import stem
from sonccert.parsing.lexical.scanner import Token, kinds
from sonccert.parsing.lexical.source import Source
from sonccert.parsing.lexical.syntax import BAD, REMARK
from sonccert.parsing.prose.definitions import Definition, as_definition, drop_lambdas
from sonccert.parsing.prose.labels import mark_labels
from sonccert.parsing.prose.nodes import Proposition
from sonccert.parsing.prose.outline import Outline, outline_of
from sonccert.parsing.prose.parts import Parts
from sonccert.parsing.prose.pieces import cut_pieces
from sonccert.parsing.prose.quantifiers import doubtful_passages
from sonccert.parsing.prose.strays import is_formal, mark_strays, outside_places
from sonccert.parsing.prose.tasks import as_contradiction, mark_objective, take_unknown
from sonccert.parsing.reading import Sense
from sonccert.parsing.terms import past_limit

_LIMITS = (
    (r"[^-+*/^nwvpfus()]", "the number of comparisons, bars and separators", 20_000),
    (r"[IPT$]", "the number of delimiters and words such as 'for'", 1_000),
)
_SENSES: dict[str, Sense] = {"minimize": "minimize", "maximize": "maximize"}


@dataclass
class Plan:
    """`listed` names are variables for certain, and a `restricted` domain covers all variables."""

    source: Source
    listed: Collection[str]
    restricted: bool
    goals: list[Proposition] = field(default_factory=list)
    given: list[Proposition] = field(default_factory=list)
    ranges: set[Proposition] = field(default_factory=set)  # The hypotheses after "for".
    definitions: list[Definition] = field(default_factory=list)
    hints: list[str] = field(default_factory=list)  # Words that were declared to be variables.
    sense: Sense | None = None
    over: list[str] = field(default_factory=list)  # The names under `min` or `max`.
    unknown: str = ""  # The constant whose best value is asked for.
    notes: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    asks_equality: bool = False
    # Whether a word has said that this is a claim, so that `f = ...` is an equation.
    is_told: bool = False

    def add_hypotheses(self, tokens: list[Token]) -> None:
        self.given += [supposed.node for supposed in self._outline(tokens, given=True).given]

    def add_claim(self, tokens: list[Token], objective: bool) -> None:
        """It comes before any other text."""
        if objective or not is_formal(tokens):
            tokens, self.hints = drop_lambdas(tokens)
            tokens = mark_objective(self.source, tokens, self.listed, objective)
            tokens, self.unknown = take_unknown(self.source, as_contradiction(tokens))
        outline = self._outline(tokens, given=False)
        task, *self.over = outline.task.split() or [""]
        self.sense = _SENSES.get(task)
        self.goals, self.is_told = outline.goals, bool(task) and not self.sense
        named = as_definition(goal := self.goals[0])
        is_formula = goal.is_formula or (named is not None and len(goal.signs) == 1)
        has_words = outline.unread or (outline.remark and outline.remark.may_be_hypothesis)
        if has_words and is_formula and not (objective or self.sense):
            cause = "this is no comparison, and the words around it are not understood"
            raise self.source.error(self.goals[0].start, cause)
        if not outline.given:
            return
        self.ranges = {x.node for x in outline.given if x.role in ("for", "forall")}
        if self.sense and not self.unknown:
            self._check_variables(outline)
        self.unread += doubtful_passages(self.source, outline)
        parts = Parts(self.source, outline, {*self.listed, *declared(outline)}, self.restricted)
        self.definitions, self.given = parts.split(self.notes)
        self.hints += [name for part in self.definitions for name in part.parameters]

    def _check_variables(self, outline: Outline) -> None:
        """An optimum is over all variables, whatever the words say."""
        for supposed in outline.given:
            node, word = supposed.node, supposed.clause.word
            if "constant" in node.qualities:
                cause = "an optimum is a number: give this constant its value"
                raise self.source.error(node.start, cause)
            if (
                word
                and node.kind == "described"
                and self.source.text.startswith("over", word.start)
            ):
                self.over += sorted(node.words)

    def _outline(self, tokens: list[Token], given: bool) -> Outline:
        for pattern, what, limit in _LIMITS:
            if len(tokens) > limit and len(re.findall(pattern, kinds(tokens))) > limit:
                raise past_limit(what, limit)
        source, known = self.source, [*self.listed, *self.hints]
        tokens = mark_labels(source, tokens, known, self.notes)
        outside: set[int] = set()
        if not is_formal(tokens):
            outside = outside_places(tokens)
            mark_strays(source, tokens, outside, known)
        pieces = cut_pieces(source, tokens, outside)
        # What could not be read matters, unless it stands in a remark.
        bad = [t for piece in pieces for t in piece.tokens if t.kind == BAD]
        try:
            outline = outline_of(source, pieces, given, self.notes)
        except InputError:
            free = next((piece.start for piece in pieces if piece.kind == REMARK), len(source.text))
            if bad and bad[0].start < free:
                raise source.error(bad[0].start, bad[0].text) from None
            raise
        if bad and not (outline.remark and outline.remark.start <= bad[0].start):
            raise source.error(bad[0].start, bad[0].text)
        self.unread += outline.unread
        if remark := outline.remark:
            self.asks_equality = remark.asks_equality
            if remark.may_be_hypothesis:
                self.unread.append(remark.text)
            elif not remark.asks_equality:
                self.notes.append(
                    f"'{remark.text}' is read as a remark, and not as part of the claim."
                )
        self.hints += declared(outline)
        return outline


def declared(outline: Outline) -> list[str]:
    """The names that stand in lists, or have qualities."""
    return [
        term.name
        for supposed in outline.given
        for atom in supposed.node.atoms()
        if atom.kind == "described" or atom.assumed
        for term in atom.terms
        if term.name and (atom.kind == "described" or len(stem(term.name)) == 1)
    ]
