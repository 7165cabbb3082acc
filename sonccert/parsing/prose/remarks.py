"""What follows the claim and its hypotheses: a method, the case of equality, or anything else."""

import itertools
import re
from typing import NamedTuple

from sonccert.parsing.lexical.source import Source
from sonccert.parsing.lexical.syntax import (
    AND,
    ARROW,
    DOUBT,
    END,
    IF,
    IFF,
    LABEL,
    ONE_ONLY,
    OR,
    PROVE,
    REMARK,
    STOP,
    THEN,
)
from sonccert.parsing.prose.clauses import BREAKS, UNREAD, Clause, Form
from sonccert.parsing.prose.pieces import quote, refused_word

_EQUALITY = re.compile(r"(?i)\bequality\b|\bequal sign\b")
_QUESTION = re.compile(r"(?i)\b(?:find|determine|describe|discuss|when (?:does|do|is|will))\b|\?")
_ONE_MORE = re.compile(r"(?i)\b(?:also|moreover|further(?:more)?|similarly|likewise|deduce)\b")


class Remark(NamedTuple):
    start: int
    text: str
    may_be_hypothesis: bool
    asks_equality: bool


def begins_remark(clauses: list[Clause], k: int) -> bool:
    """After the goal, a word that is not understood does, and a sentence that is no hypothesis."""
    clause = clauses[k]
    if clause.says(END + UNREAD + THEN + PROVE):
        return True
    if clause.says(IF, "(") and clause.node and clause.node.is_bound:
        # As in "a^2 + b^2 >= 2ab (a = b)", this may be the case of equality.
        return set(clause.node.signs) == {"="}
    if not (clause.says(STOP) and clause.says(IF)):
        return False
    end = next(n for n in range(k + 1, len(clauses)) if clauses[n].says(STOP + END))
    sentence = clauses[k:end]
    if clauses[end].joint[0].kind not in STOP + END or any(c.says(UNREAD + THEN) for c in sentence):
        return True
    has_claim = any(c.form is Form.INEQUALITY for c in sentence[1:])
    return has_claim and not clause.says(IF, "where", "with")


def read_remark(source: Source, clauses: list[Clause]) -> Remark | None:
    """None if only punctuation is left. Refuses a second task, and words that deny the claim."""
    words = [piece for piece in clauses[0].joint if piece.kind not in BREAKS + "," + LABEL + END]
    if not words or (words[0].kind, words[0].text) == (REMARK, "proof"):
        return None
    start = words[0].start
    if len(clauses) == 1 and all(piece.kind in "><=aB&O" + IF + THEN + PROVE for piece in words):
        raise source.error(start, "the text ends where a claim is needed")
    pieces = [piece for clause in clauses for piece in clause.joint]
    # A method or a solution may say anything.
    free = next((piece.start for piece in pieces if piece.kind == REMARK), len(source.text))
    stops = [0, *(piece.start for piece in pieces if piece.kind == STOP), len(source.text)]
    nodes = [clause.node for clause in clauses if clause.node]
    asks = may_be_hypothesis = False
    for number, (begin, end) in enumerate(itertools.pairwise(stops)):
        begin = max(begin, start)
        text = source.text[begin : end + 1] if begin < end else ""
        own = [piece for piece in pieces if begin <= piece.start < min(end, free)]
        formulas = [node for node in nodes if begin <= node.start < end]
        equality = _EQUALITY.search(text)
        if equality and not any(node.start < begin + equality.start() for node in formulas):
            asks |= bool(_QUESTION.search(text))
            continue
        may_be_hypothesis |= bool(formulas or (text and begin < free and re.search(r"\w", text)))
        for piece in own:
            is_more = formulas and (
                (piece.kind == AND and piece is words[0]) or (piece.kind == THEN and not number)
            )
            if (
                piece.kind == PROVE
                or is_more
                or (formulas and _ONE_MORE.search(text[: free - begin]))
            ):
                raise source.error(piece.start, f"this is a second claim: {ONE_ONLY}")
            if not number and piece.kind == DOUBT:
                raise refused_word(source, piece)
            if not number and piece.kind in OR + IFF + ARROW and formulas:
                raise source.error(piece.start, "a claim is needed on each side of this")
    return Remark(start, quote(source, start, len(source.text), 80), may_be_hypothesis, asks)
