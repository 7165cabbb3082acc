"""A text as a row of clauses: each proposition, with the words and punctuation before it."""

import re
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from sonccert.parsing.lexical.source import PlacedError, Source
from sonccert.parsing.lexical.syntax import (
    AND,
    ARROW,
    COPULA,
    DOUBT,
    END,
    IF,
    IFF,
    IN,
    LINE,
    NOT,
    OR,
    PROVE,
    QUALITY,
    REMARK,
    STOP,
    STRAY,
    THEN,
)
from sonccert.parsing.prose.definitions import as_definition
from sonccert.parsing.prose.nodes import Proposition
from sonccert.parsing.prose.pieces import CLOSE, OPEN, TERM, Piece
from sonccert.parsing.prose.propositions import OPERAND, PropositionGrammar

UNREAD = STRAY + DOUBT + REMARK
BREAKS = ";:" + STOP + LINE
_CONNECTIVES = AND + OR + ARROW + IFF
_DENIAL = "write 'not' right before a comparison"


class Form(Enum):
    """What a proposition looks like, which is all that bears on its role."""

    DECLARATION = "a, b positive reals"
    LIST = "a, b > 0"
    BOUND = "x >= 1"
    EQUATION = "a*b = 1"
    NAMING = "f = x + 1"
    FORMULA = "x^2 + 1"
    ARROW = "x > 0 -> x^3 > 0"
    INEQUALITY = "x^2 >= 2*x - 1"


@dataclass(eq=False)
class Clause:
    """`node` is None for the end of the text, and where there is an `error`."""

    joint: list[Piece]
    node: Proposition | None
    error: PlacedError | None = None

    @property
    def start(self) -> int:
        if self.error:
            return self.error.offset
        return (self.node or self.joint[0]).start

    def raise_error(self) -> None:
        if self.error:
            raise self.error

    @property
    def proposition(self) -> Proposition:
        self.raise_error()
        assert self.node is not None
        return self.node

    @cached_property
    def form(self) -> Form | None:
        if (node := self.node) is None:
            return None
        if node.is_formula or node.is_arrow:
            return Form.FORMULA if node.is_formula else Form.ARROW
        if node.assumed:
            return Form.LIST if any(atom.signs for atom in node.atoms()) else Form.DECLARATION
        if node.is_equation:
            return Form.NAMING if as_definition(node) and len(node.signs) == 1 else Form.EQUATION
        return Form.BOUND if node.is_bound else Form.INEQUALITY

    def quote(self, source: Source) -> str:
        return self.proposition.quote(source)

    def says(self, kinds: str, *texts: str) -> bool:
        """Whether its joint has a piece of one of these kinds, and of one of these texts if any."""
        return any(p.kind in kinds and (not texts or p.text in texts) for p in self.joint)

    @property
    def word(self) -> Piece | None:
        """The last word before it, within its sentence, that gives a role or is not understood."""
        words = [p for p in self.joint if p.kind in IF + THEN + PROVE + UNREAD + STOP]
        while len(words) > 1 and words[-1].kind == STOP and words[-2].kind in PROVE + STOP:
            words.pop()
        return words[-1] if words and words[-1].kind != STOP else None

    def opens_with(self, kinds: str) -> bool:
        return bool(self.joint) and self.joint[0].kind in kinds

    def follows(self, kinds: str) -> bool:
        return self.word is not None and self.word.kind in kinds


def cut_clauses(source: Source, pieces: list[Piece], given: bool, notes: list[str]) -> list[Clause]:
    """The last clause holds the words after the last proposition. Errors wait, as a remark may."""
    grammar = PropositionGrammar(source, _open_asides(pieces), notes)
    is_told = bool(set(grammar.shape.partition(TERM)[2]) & {PROVE, THEN, ARROW})
    last_arrow = grammar.shape.rfind(ARROW)
    clauses: list[Clause] = []
    joint: list[Piece] = []
    while not grammar.sees(END):
        if not OPERAND.match(grammar.shape, grammar.at):
            piece = grammar.take()
            if piece.kind in NOT + IN:
                piece.kind, piece.text = (DOUBT, _DENIAL) if piece.kind == NOT else (STRAY, "")
            # As in "G is sharp".
            is_predicate = grammar.shape[grammar.at - 2] == COPULA and clauses and not joint
            if piece.kind == STRAY and is_predicate and clauses[-1].node and clauses[-1].node.signs:
                piece.kind, piece.text = DOUBT, "a comparison can only be claimed to hold"
            if piece.kind == ARROW and clauses and not grammar.sees(END):
                piece.kind = THEN
            if piece.kind in IF + THEN + PROVE + STOP:
                grammar.role = piece.text if piece.kind == IF else ""
            joint += [] if piece.kind == COPULA else [piece]
            continue
        claims = Clause(joint, None).follows(THEN + PROVE) and last_arrow < grammar.at
        grammar.may_be_goal = claims or not (given or clauses or grammar.role or is_told)
        start = grammar.at
        try:
            node = grammar.tree()
            # After "for" or "let", and outside the edges, a name by itself is declared.
            is_governed = Clause(joint, None).follows(IF + UNREAD)
            if node.is_formula and node.terms[0].name and (is_governed or node.terms[0].is_outside):
                node.kind, node.assumed = "described", True
            clauses.append(Clause(joint, node))
        except PlacedError as error:
            clauses.append(Clause(joint, None, error))
            grammar.at, grammar.depth = max(grammar.at, start + 1), 0
        joint = []
    return [*clauses, Clause([*joint, grammar.next], None)]


def _open_asides(pieces: list[Piece]) -> list[Piece]:
    """Brackets that follow a claim, or hold a sentence, part it as commas do.

    Right after a formula they bring in hypotheses, as in `x^3 >= 0 (x >= 0)`.
    """
    shape = "".join(piece.kind for piece in pieces)
    opened: list[int] = []
    for match in re.finditer(r"[\[\]]", shape):
        if match[0] == OPEN:
            opened.append(match.start())
            continue
        start, end = opened.pop(), match.start()
        opening, inner = pieces[start], "".join(p.kind for p in pieces[start + 1 : end])
        joins = shape[start - 1] in _CONNECTIVES + NOT + OPEN or shape[end + 1] in _CONNECTIVES
        is_sentence = not OPERAND.match(inner) or set(inner) & set(IF + THEN + PROVE + UNREAD)
        trails = shape[start - 1] in TERM + CLOSE + QUALITY or pieces[start - 1].text == "quad"
        if opening.text or (joins and set(inner).isdisjoint(UNREAD) and not trails):
            continue
        # A claim with premises of its own keeps its brackets, unless nothing follows them.
        is_last = not shape[end + 1 :].strip(CLOSE + BREAKS + END)
        has_premises = set(inner) & {THEN, ARROW} and set(inner).isdisjoint(UNREAD)
        if not has_premises or (is_last and is_sentence and TERM not in shape[:start]):
            supposes = trails and inner[:1] == TERM
            opening.kind, opening.text = (IF, "(") if supposes else (",", "(")
            pieces[end].kind = ","
    return pieces
