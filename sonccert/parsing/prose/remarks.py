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
    STRAY,
    THEN,
)
from sonccert.parsing.prose.clauses import BREAKS, UNREAD, Clause, Form
from sonccert.parsing.prose.nodes import Proposition
from sonccert.parsing.prose.pieces import CLAIM_MISSING, Piece, quote, refused_word

_SECOND_CLAIM = f"this is a second claim: {ONE_ONLY}"
_NEEDS_MORE = ">=" + ARROW + IFF + AND + OR + IF + THEN + PROVE
_TASK = re.compile(r"(?i)\W*(?:(?:also|now|then) )?(?:prove|show|find)\b")
_ADDS_HYPOTHESES = re.compile(
    r"(?i)where|here|with|given|assum|suppos|such|subject|s\.|for (?:all|any|e)"
)
_DENIES_EQUALITY = re.compile(r"(?i)\b(?:never|cannot|not|no|strict|impossible|is an equality)\b")
_SOLVED = re.compile(
    r"(?i)\b(?:(?:easy|trivial|obvious|clear)\b(?! to| that| ineq| prob)|can (?:prove|do) it)"
)
_EQUALITY = re.compile(r"(?i)\bequality\b|\bequal sign\b")
_QUESTION = re.compile(r"(?i)\b(?:find|determine|describe|discuss|when (?:does|do|is|will))\b|\?")
_ONE_MORE = re.compile(r"(?i)\b(?:also|moreover|further(?:more)?|similarly|likewise|deduce)\b")


class Remark(NamedTuple):
    start: int
    text: str
    may_be_hypothesis: bool
    asks_equality: bool


def is_comment(source: Source, clauses: list[Clause], k: int, leads: bool) -> bool:
    """Whether it names a case that is solved, or other words open a sentence that it ends."""
    clause, word = clauses[k], clauses[k].word
    ends = [p.start for p in clauses[k + 1].joint if p.kind in STOP + THEN + PROVE + REMARK + END]
    if word and word.kind == IF and clause.node:
        begin = max((p.end for p in clause.joint if p.kind == STOP), default=clause.joint[0].start)
        if _SOLVED.search(source.text, begin, min(ends, default=clause.node.end)):
            return True
    opens_sentence = leads and (not k or clause.says(STOP)) and not clause.says(PROVE)
    if not (opens_sentence and word and word.kind == IF):
        return False
    marks = [p for p in clause.joint if p.kind in STOP + LABEL + IF and p.start < word.start]
    if word.text == "let" or source.text[word.start].isupper() or (marks and marks[-1].kind == IF):
        return False
    before = source.text[marks[-1].end if marks else 0 : word.start].lower()
    later = (piece.kind for other in clauses[k + 1 :] for piece in other.joint)
    stands_alone = next(kind for kind in later if kind in STOP + THEN + PROVE + END) == STOP
    return "without" in before or (stands_alone and re.search("[a-z]{2}", before) is not None)


def begins_remark(source: Source, clauses: list[Clause], k: int) -> bool:
    """After the goal, a word that is not understood does, and a sentence that is no hypothesis."""
    clause = clauses[k]
    if clause.says(END + UNREAD + THEN + PROVE):
        return True
    # As in "if a and b have the same sign".
    says_nothing = clause.node and not any(x.signs or x.qualities for x in clause.node.atoms())
    if says_nothing and clause.says(IF) and clauses[k + 1].opens_with(STRAY):
        return True
    if clause.says(IF, "(") and clause.node and clause.node.is_bound:
        # As in "a^2 + b^2 >= 2ab (a = b)", this may be the case of equality.
        return set(clause.node.signs) == {"="}
    if clause.says(IF, "let") and clause.form is not Form.NAMING:
        return True
    if not (clause.says(STOP) and clause.says(IF)):
        return False
    word = next(piece for piece in clause.joint if piece.kind == IF)
    if not _ADDS_HYPOTHESES.match(source.text, word.start):
        return True
    end = next(n for n in range(k + 1, len(clauses)) if clauses[n].says(STOP + END))
    sentence = clauses[k:end]
    if not clauses[end].opens_with(STOP + END) or any(c.says(UNREAD + THEN) for c in sentence):
        return True
    has_claim = any(c.form is Form.INEQUALITY for c in sentence[1:])
    return has_claim and not clause.says(IF, "where", "with")


def read_remark(source: Source, clauses: list[Clause], is_told: bool) -> Remark | None:
    """None if only punctuation is left. Refuses a second task, and words that deny the claim."""
    words = [piece for piece in clauses[0].joint if piece.kind not in BREAKS + "," + LABEL + END]
    if not words or (words[0].kind, words[0].text) == (REMARK, "proof"):
        return None
    start = words[0].start
    if words[0].kind in OR + IFF and len(clauses) > 1:
        raise source.error(start, CLAIM_MISSING)
    if len(clauses) == 1 and all(piece.kind in _NEEDS_MORE for piece in words):
        raise source.error(start, "the text ends where a claim is needed")
    pieces = [piece for clause in clauses for piece in clause.joint]
    nodes = [clause.node for clause in clauses if clause.node]
    supposes = next((piece.start for piece in pieces if piece.kind == IF), len(source.text))
    # A method or a solution may say anything.
    free = next((piece.start for piece in pieces if piece.kind == REMARK), len(source.text))
    stops = [piece.start for piece in pieces if piece.kind == STOP]
    continues = not any(stop < start for stop in stops)
    asks = may_be_hypothesis = False
    bounds = [start, *(stop for stop in stops if stop > start), len(source.text)]
    for begin, end in itertools.pairwise(bounds):
        text = source.text[begin : end + 1]
        formulas = [node for node in nodes if begin <= node.start < end]
        equality = _EQUALITY.search(text)
        if equality and not any(node.start < begin + equality.start() for node in formulas):
            if _DENIES_EQUALITY.search(text):
                raise source.error(begin, "a claim about equality is not read: write > or =")
            asks |= bool(_QUESTION.search(text))
            may_be_hypothesis |= not all(node.is_equation for node in formulas)
            continue
        may_be_hypothesis |= bool(formulas or (begin < free and re.search(r"\w", text)))
        own = [piece for piece in pieces if begin <= piece.start < min(end, free)]
        judged = (node for node in formulas if node.start < free)
        claims = [x for x in judged if not _may_stand_in_remark(x, is_told and supposes < x.start)]
        if claims or (formulas and _TASK.match(text)):
            raise source.error(formulas[0].start, _SECOND_CLAIM)
        if own and formulas and (words[0].kind == AND or _ONE_MORE.search(text[: free - begin])):
            raise source.error(own[0].start, _SECOND_CLAIM)
        _check_words(source, own, bool(formulas), continues=continues and begin == start)
    return Remark(start, quote(source, start, len(source.text), 80), may_be_hypothesis, asks)


def _may_stand_in_remark(node: Proposition, is_supposed: bool) -> bool:
    """A point may, and after a marked goal and a word such as "for", a bound or an equation."""
    atoms = [atom for atom in node.atoms() if atom.signs]
    if is_supposed:
        return all(atom.is_bound or atom.is_equation for atom in atoms)
    return all(atom.is_bound and atom.is_equation for atom in atoms)


def _check_words(source: Source, words: list[Piece], has_formula: bool, continues: bool) -> None:
    """In the claim's own sentence, a word may deny it or join a formula to it."""
    for piece in words:
        if piece.kind == PROVE or (piece.kind == THEN and continues and has_formula):
            raise source.error(piece.start, _SECOND_CLAIM)
        if piece.kind == DOUBT and continues:
            raise refused_word(source, piece)
        if piece.kind in OR + IFF + ARROW + ">=" and continues and has_formula:
            raise source.error(piece.start, CLAIM_MISSING)
