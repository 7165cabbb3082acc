"""What follows the goal is a hypothesis only if it cannot well be a second claim."""

import re

from sonccert.parsing.lexical.source import Source, two_readings
from sonccert.parsing.lexical.syntax import AND, IF, LINE, ONE_ONLY, STOP
from sonccert.parsing.prose.clauses import Clause, Form
from sonccert.parsing.prose.goals import UNCLEAR
from sonccert.parsing.prose.nodes import Proposition, words_in

SECOND_CLAIM = f"a second claim follows: put 'given' before a hypothesis, or {ONE_ONLY}"
OWN_HYPOTHESES = (
    "a claim with hypotheses of its own follows: put it in brackets, as in A and (B -> C)"
)
_CONCLUDES = re.compile(r"so\b|while")
_CASES = "this may be a second case or a further hypothesis: join them by 'or' or 'and'"
_TITLE = "a formula or a title stands before this: leave a title out"
_ARROW = "it is not clear how far this arrow reaches: write brackets"
_TWO_GOALS = two_readings("G, H", "two goals", "a goal and a hypothesis", "write 'and' or 'given'")


def check_trailing(
    source: Source,
    goal: Proposition,
    task: str,
    before: set[str],
    clauses: list[Clause],
    notes: list[str],
) -> None:
    """`task` is the word that marks the goal. `before` are the names in earlier hypotheses."""
    marked = False
    for k, clause in enumerate(clauses):
        marked |= clause.follows(IF)
        if clause.form is Form.ARROW:
            cause = _ARROW
        elif task == "then" and clause.word and _CONCLUDES.match(source.text, clause.word.start):
            cause = SECOND_CLAIM
        elif clause.follows(IF):
            cause = _against_marked(clause, clauses[:k])
        elif marked:
            has_own = any(later.follows(IF) for later in clauses[k + 1 : k + 2])
            is_new = clause.says(";" + LINE) and has_own and clause.form is not Form.LIST
            is_sentence = (
                clause.says(STOP) or (clause.says(",") and clause.says(AND))
            ) and clause.form is Form.INEQUALITY
            cause = SECOND_CLAIM if is_new or is_sentence else ""
        elif goal.is_formula:
            cause = "" if k else _against_formula(clause, goal, task)
        else:
            cause = _against_unmarked(clause, goal, task, before)
        if cause:
            raise source.error(clause.start, cause)
        is_alike = clause.form is Form.INEQUALITY or (clause.form is Form.BOUND and goal.is_bound)
        if is_alike and not marked and not task and (clause.says(",") or goal.signs):
            notes.append(f"'{goal.quote(source)}' is read as the goal, and the rest as hypotheses.")


def _against_marked(clause: Clause, earlier: list[Clause]) -> str:
    """As in "G and for x > 0, H", "G for x > 1 and for x < -1", and "G if A, H if B"."""
    assert clause.word is not None
    if clause.says(AND) and not any(other.follows(IF) for other in earlier):
        return OWN_HYPOTHESES
    word = clause.word.text
    if word not in ("for", "if") or not any(other.says(IF, word) for other in earlier):
        return ""
    parts = [part for other in earlier for part in other.proposition.conjuncts()]
    if not (parts[-1].is_bound or parts[-1].is_equation or len(parts) == 1):
        return SECOND_CLAIM
    bounded = words_in(part for part in parts if part.is_bound and part.signs)
    return _CASES if clause.form is Form.BOUND and clause.proposition.words <= bounded else ""


def _against_formula(clause: Clause, goal: Proposition, task: str) -> str:
    """A formula that is no comparison may be a title or a label."""
    if clause.form is Form.FORMULA:
        return ""
    is_slight = bool(goal.terms[0].name) or not goal.words
    is_told = task in ("prove", "then") and clause.form is Form.INEQUALITY
    is_title = not task and (clause.says(":") or (is_slight and not clause.says(",")))
    return _TITLE if is_told or is_title else ""


def _against_unmarked(clause: Clause, goal: Proposition, task: str, before: set[str]) -> str:
    is_restated = clause.proposition.words <= before
    match clause.form:
        case Form.INEQUALITY if task or not clause.says(","):
            return SECOND_CLAIM
        case Form.INEQUALITY if goal.is_bound and any(x.tokens[0].text == "0" for x in goal.terms):
            return UNCLEAR
        case Form.EQUATION | Form.NAMING if task and not clause.joint:
            return SECOND_CLAIM
        case Form.BOUND if clause.says(":"):
            return UNCLEAR
        case Form.BOUND if task and (goal.is_bound or goal.kind in ("iff", "or")):
            return _TWO_GOALS
        case Form.BOUND if task and is_restated and (task == "then" or not clause.says(",")):
            return _TWO_GOALS
    return ""
