"""The roles of the clauses, by this grammar.

text       = {hypothesis} claim {hypothesis} [remark]
claim      = ["prove" | "then"] goal | label goal {label goal}
hypothesis = ["if" | "for" | "let" | ...] proposition

Words that are not understood are passed over. A comparison right after them has no role.
"""

import re
from dataclasses import dataclass, field

from sonccert.parsing.lexical.prose import not_understood
from sonccert.parsing.lexical.source import PlacedError, Source, two_readings
from sonccert.parsing.lexical.syntax import (
    ARROW,
    COMMA,
    DOUBT,
    END,
    IF,
    IFF,
    LABEL,
    LINE,
    ONE_ONLY,
    OR,
    PROVE,
    SOME,
    STOP,
    STRAY,
    THEN,
    TWO_LINES,
)
from sonccert.parsing.prose.chains import lone_comparison
from sonccert.parsing.prose.clauses import UNREAD, Clause, Form, cut_clauses
from sonccert.parsing.prose.goals import SAY_WHICH, UNCLEAR, find_goal
from sonccert.parsing.prose.nodes import Proposition, joined, words_in
from sonccert.parsing.prose.pieces import CLAIM_MISSING, SIDE_MISSING, Piece, quote, refused_word
from sonccert.parsing.prose.remarks import Remark, begins_remark, is_comment, read_remark
from sonccert.parsing.prose.trailing import SECOND_CLAIM, check_trailing

QUANTIFIED = "a hypothesis with a 'for all' of its own is not read: put 'for all' first"
# In the middle of a solution, "or" means "in other words".
_STEP = re.compile(r"(?i)\b(?:need|have|remains|suffices|enough) to (?:prove|show)\b")


@dataclass(eq=False)
class Supposed:
    """A hypothesis, the word that governs it, and whether it `leads` up to the goal."""

    node: Proposition
    role: str
    clause: Clause
    leads: bool = False


@dataclass
class Outline:
    goals: list[Proposition] = field(default_factory=list)
    given: list[Supposed] = field(default_factory=list)
    # The word that marks the goal: "prove", "then", "minimize x y", ...
    task: str = ""
    unread: list[str] = field(default_factory=list)
    remark: Remark | None = None


def outline_of(source: Source, pieces: list[Piece], given: bool, notes: list[str]) -> Outline:
    """The outline of a claim or, if the text is `given` beside one, of hypotheses alone."""
    if node := lone_comparison(source, pieces):
        return Outline(given=[Supposed(node, "", Clause([], node))]) if given else Outline([node])
    outliner = _Outliner(source, cut_clauses(source, pieces, given, notes), notes)
    return outliner.hypotheses() if given else outliner.claim()


class _Outliner:
    def __init__(self, source: Source, clauses: list[Clause], notes: list[str]) -> None:
        self.source, self.clauses, self.notes = source, clauses, notes
        self.outline = Outline()
        self.role = ""

    def error(self, place: Piece | Proposition | Clause, cause: str) -> PlacedError:
        return self.source.error(place.start, cause)

    def hypotheses(self) -> Outline:
        """A text that holds nothing else. A formula by itself may leave out ">= 0"."""
        *clauses, end = self.clauses
        if not clauses:
            raise self.error(end, "a hypothesis needs a comparison")
        for k, clause in enumerate(clauses):
            if clause.says(PROVE) or (clause.says(THEN) and clause is not clauses[-1]):
                raise self.error(clause, "a task is not read among the hypotheses")
            if (clause.says(IF, "forall") and clauses[1:]) or (k and clause.says(IF, "if")):
                raise self.error(clause, QUANTIFIED)
            if k and (clause.says(THEN) or clause.form is Form.ARROW):
                premises = [supposed.node for supposed in self.outline.given]
                self.outline.given = []
                clause.node = joined("implies", [*premises, clause.proposition])
            if clause.form is Form.FORMULA and not (clause.joint or clauses[1:]):
                self.outline.given.append(Supposed(clause.proposition, "", clause))
            else:
                self.suppose(k, leads=False)
        self.pass_over(end)
        return self.outline

    def claim(self) -> Outline:
        clauses, outline = self.clauses, self.outline
        if len(clauses) == 1:
            raise self.error(clauses[0], "there is no polynomial: the input is empty, or all words")
        place = find_goal(self.source, clauses, self.notes)
        words = [piece for clause in clauses[: place + 1] for piece in clause.joint]
        tasks = [piece.text for piece in words if piece.kind == PROVE]
        is_consequence = clauses[place].form is Form.ARROW or any(p.kind == THEN for p in words)
        outline.task = tasks[-1] if tasks else ("then" if is_consequence else "")
        if len({task.split()[0] for task in tasks}) > 1:
            raise self.error(clauses[place], f"two tasks are set: {ONE_ONLY}")
        cases = [
            clause for clause in clauses[:place] if clause.says(LABEL) and clause.says(IF, "if")
        ]
        if len(cases) > 1:
            raise self.error(cases[1], "this may be a second case: join the cases by 'or'")
        for k in range(place):
            self.suppose(k, leads=True)
        self.check_denial(words)
        self.take_goal(place)
        start = self.take_items(place)
        stop = next(k for k in range(start, len(clauses)) if begins_remark(self.source, clauses, k))
        if clauses[place].says(LABEL) and any(c.form is Form.INEQUALITY for c in clauses[stop:]):
            raise self.error(clauses[stop], SECOND_CLAIM)
        if start > place + 1 and stop > start:
            raise self.error(clauses[start], "this may hold for one item or for all: put it first")
        is_beside_word = clauses[place].follows(UNREAD) and not outline.task
        if is_beside_word and start < stop and not clauses[start].follows(IF):
            raise self.error(clauses[place], UNCLEAR)
        before = words_in(supposed.node for supposed in outline.given)
        trailing = clauses[start:stop]
        check_trailing(self.source, outline.goals[-1], outline.task, before, trailing, self.notes)
        self.role = ""
        for k in range(start, stop):
            self.suppose(k, leads=False)
        outline.remark = read_remark(self.source, clauses[stop:], bool(outline.task))
        return outline

    def pass_over(self, clause: Clause) -> None:
        """Quote the words of a joint that are not understood; refuse signs that join nothing."""
        passages: list[tuple[int, int]] = []
        for k, piece in enumerate(clause.joint):
            if piece.kind in ">=":
                raise self.error(piece, SIDE_MISSING)
            is_idle_or = piece.kind == OR and not any(p.kind in UNREAD for p in clause.joint[:k])
            if piece.kind in ARROW + IFF + SOME or is_idle_or:
                raise self.error(piece, CLAIM_MISSING)
            if piece.kind in UNREAD + OR:
                runs_on = passages and clause.joint[k - 1].kind in UNREAD + OR
                passages.append((passages.pop()[0] if runs_on else piece.start, piece.end))
        self.outline.unread += [quote(self.source, *passage, 80) for passage in passages]

    def check_neighbours(self, k: int) -> None:
        """With no edge between them, a word beside a formula may be a part of it."""
        clause, after = self.clauses[k : k + 2]
        terms = clause.proposition.terms if clause.form is not Form.DECLARATION else []
        pairs = [(clause.joint[-1:], terms[:1]), (after.joint[:1], terms[-1:])]
        for (word,), (term,) in filter(all, pairs):
            between = self.source.text[min(word.end, term.end) : max(word.start, term.start)]
            if word.kind == STRAY and not between.strip():
                raise self.error(word, not_understood(quote(self.source, word.start, word.end)))

    def suppose(self, k: int, leads: bool) -> None:
        clause, after = self.clauses[k : k + 2]
        node = clause.proposition
        self.pass_over(clause)
        self.check_neighbours(k)
        if clause.word or clause.says(";" + STOP + LINE):
            self.role = clause.word.text if clause.word and clause.follows(IF) else ""
        is_bare_list = node.kind == "described" and not (node.qualities or node.terms[0].is_outside)
        lacks_role = not (self.role or clause.word) or (self.role == "if" and after.says(END))
        if node.is_formula or (is_bare_list and lacks_role):
            raise self.not_a_comparison(clause)
        is_idle = clause.follows(UNREAD) or (clause.says(OR) and not clause.follows(IF))
        if is_idle or _is_cut(node, after) or is_comment(self.source, self.clauses, k, leads):
            if any(atom.signs for atom in node.atoms()):
                cause = f"the words beside '{node.quote(self.source)}' give it no role"
                raise self.error(node, f"{cause}: put 'if' before a hypothesis, and no other word")
            self.outline.unread += [node.quote(self.source)] if node.worded else []
            return
        if node.kind == "or" and not node.bracketed and self.follows_alike(k):
            readings = "one of the three", "A and one of the others"
            raise self.error(node, two_readings("A, B or C", *readings, "write brackets"))
        self.outline.given += [Supposed(x, self.role, clause, leads) for x in node.conjuncts()]

    def follows_alike(self, k: int) -> bool:
        """Whether only a comma parts this clause from a hypothesis that is one comparison."""
        last = self.outline.given[-1].clause if self.outline.given else None
        by_comma = [piece.kind for piece in self.clauses[k].joint] == [","]
        return by_comma and last is self.clauses[k - 1] and not last.proposition.assumed

    def not_a_comparison(self, clause: Clause) -> PlacedError:
        cause = f"'{clause.quote(self.source)}' is no comparison, so it cannot be a hypothesis"
        if clause.says(LINE):
            cause = TWO_LINES
        elif clause.says(",") and not clause.proposition.words:
            cause = COMMA
        elif self.outline.goals and not clause.says("," + IF):
            cause = f"more text follows the end of the formula: {ONE_ONLY}"
        return self.error(clause, cause)

    def check_denial(self, words: list[Piece]) -> None:
        """Refuse a word that changes the question, after "prove" or else in the goal's sentence."""
        marks = PROVE if any(piece.kind == PROVE for piece in words) else STOP
        start = max((k for k, piece in enumerate(words) if piece.kind == marks), default=0)
        for piece in words[start:]:
            if piece.kind == DOUBT:
                raise refused_word(self.source, piece)

    def take_goal(self, k: int) -> None:
        clause, source = self.clauses[k], self.source
        node = clause.proposition
        self.pass_over(clause)
        self.check_neighbours(k)
        if (word := clause.word) and word.kind in UNREAD:
            said = quote(source, word.start, word.end)
            if node.worded or node.assumed or node.is_formula or re.search(r"\bof$", said):
                raise self.error(word, not_understood(said))
        if node.kind == "or" and _STEP.search(source.text, 0, node.start):
            cause = two_readings("or", "one of two claims", "'in other words'", "give one claim")
            raise self.error(node.operands[1], cause)
        while node.kind == "implies":
            for premise in node.operands[:-1]:
                self.outline.given += [Supposed(x, "", clause, True) for x in premise.conjuncts()]
            node = node.operands[-1]
        first, *others = node.conjuncts()
        if others and not node.bracketed and "and" in source.text[first.end : others[0].start]:
            if node.assumed and not first.assumed and self.outline.task != "then":
                cause = two_readings("G and H", "two goals", "a goal and a hypothesis", SAY_WHICH)
                raise self.error(others[0], cause)
            self.notes.append(f"'{others[0].quote(source)}' is read as a goal, not a hypothesis.")
        self.outline.goals += [first, *others]

    def take_items(self, place: int) -> int:
        """The goals that follow as items of a list, and the place after them."""
        k = place + 1
        while self.clauses[place].says(LABEL) and self.clauses[k].says(LABEL):
            clause = self.clauses[k]
            if clause.says(END):
                break
            has_word = clause.word is not None and clause.word.text != "prove"
            if has_word or clause.form in (Form.ARROW, Form.FORMULA, Form.DECLARATION):
                raise self.error(clause, SECOND_CLAIM)
            self.outline.goals += clause.proposition.conjuncts()
            k += 1
        return k


def _is_cut(node: Proposition, after: Clause) -> bool:
    """Whether a word follows that may change what its words say, as "sum" does after "positive"."""
    last = node.conjuncts()[-1]
    ends_in_noun = last.qualities[-1:] in (["real"], ["discrete"], ["triangle"])
    return last.worded and not ends_in_noun and after.opens_with(STRAY + DOUBT)
