"""Which clause is the goal. The first of these rules that finds one decides.

1. It follows "prove" or "then".
2. It has an arrow.
3. It opens a sentence.
4. It closes a sentence that opens with hypotheses.
"""

from sonccert.parsing.lexical.source import Source
from sonccert.parsing.lexical.syntax import DOUBT, END, IF, PROVE, REMARK, STOP, THEN
from sonccert.parsing.prose.clauses import BREAKS, UNREAD, Clause, Form
from sonccert.parsing.prose.pieces import refused_word

SAY_WHICH = "write 'if H then G', or give the hypotheses with --given"
UNCLEAR = f"it is not clear which is the goal: {SAY_WHICH}"
# What hypotheses seldom look like.
_CLAIMS = (Form.INEQUALITY, Form.FORMULA, Form.ARROW)


def find_goal(source: Source, clauses: list[Clause], notes: list[str]) -> int:
    """The place of the goal. The last clause is the end of the text."""
    if len(clauses) == 2 and not clauses[0].joint and clauses[0].proposition.signs:
        return 0
    start, stop = _reach(clauses)
    free = [k for k in range(start, stop) if _may_be_goal(clauses[k])]
    for rule in (_after_task, _with_arrow, _opening, _closing):
        if (place := rule(clauses, free, start)) is not None:
            break
    else:
        for clause in clauses[start:stop]:
            clause.raise_error()
        for piece in (p for clause in clauses for p in clause.joint if p.kind == DOUBT):
            raise refused_word(source, piece)
        cause = UNCLEAR if free else f"there are hypotheses, but no goal: {SAY_WHICH}"
        raise source.error(clauses[start].start, cause)
    rivals = [k for k in free if k < place and clauses[k].form in _CLAIMS]
    if rivals and (rule is _closing or (rule is _opening and clauses[place].says(";"))):
        if any(clause.says(IF + BREAKS) for clause in clauses[rivals[0] + 1 : place + 1]):
            raise source.error(clauses[rivals[0]].start, UNCLEAR)
        notes.append(f"Only '{clauses[place].quote(source)}' is read as the goal.")
    return place


def _may_be_goal(clause: Clause) -> bool:
    if clause.form in (None, Form.DECLARATION):
        return False
    if clause.form is Form.LIST:
        return clause.follows(THEN + PROVE)
    roles = [piece.kind for piece in clause.joint if piece.kind in IF + THEN + PROVE + ":" + STOP]
    return clause.form is Form.ARROW or not (clause.follows(IF) or roles[-1:] == [IF])


def _reach(clauses: list[Clause]) -> tuple[int, int]:
    """The clauses from the word that sets the task, if any does, up to a remark or the end."""
    start, is_set, has_claim = 0, False, False
    for k, clause in enumerate(clauses):
        # Before the task is set, what looks like a claim may yet turn out to be a hypothesis.
        is_over = clause.says(UNREAD + STOP + PROVE) if is_set else _is_aside(clauses, k)
        if clause.says(END) or (has_claim and is_over):
            return start, k
        if clause.says(THEN + PROVE):
            start, is_set, has_claim = k, True, False
        if _may_be_goal(clause):
            if clause.follows(THEN + PROVE) and _after_task(clauses, [k], k) == k:
                return k, k + 1
            has_claim |= clause.form in _CLAIMS or clause.says(THEN + PROVE)
    raise AssertionError("the last clause is the end")


def _is_aside(clauses: list[Clause], k: int) -> bool:
    if clauses[k].says(REMARK) or not clauses[k].says(UNREAD):
        return clauses[k].says(REMARK)
    return not any(clause.says(PROVE) for clause in clauses[k:])


def _after_task(clauses: list[Clause], free: list[int], start: int) -> int | None:
    """But "prove that a, b > 0, G" and "prove that H, K -> G" go on to their goal."""
    clause, after = clauses[start : start + 2]
    if start not in free or not clause.says(THEN + PROVE):
        return None
    opens = clause.form is Form.LIST or (clause.form is Form.NAMING and after.says(BREAKS))
    goes_on = opens and _may_be_goal(after) and not after.says(THEN + PROVE)
    return None if goes_on or _arrow_after(clauses, start) not in (None, start) else start


def _arrow_after(clauses: list[Clause], k: int) -> int | None:
    """An arrow takes as its premises all that only commas part from it."""
    while clauses[k].form is not Form.ARROW:
        k += 1
        if any(piece.kind != "," for piece in clauses[k].joint):
            return None
    return k


def _with_arrow(clauses: list[Clause], free: list[int], start: int) -> int | None:
    if start in free and clauses[start].form in _CLAIMS:
        return _arrow_after(clauses, start)
    return next((k for k in free if clauses[k].form is Form.ARROW), None)


def _opening(clauses: list[Clause], free: list[int], start: int) -> int | None:
    """A bound counts only if it opens the text, or nothing else may be the goal."""
    last_claim = max((k for k in free if clauses[k].form in _CLAIMS), default=-1)
    # After "with" or "for", a semicolon may part one hypothesis from the next.
    may_list = any(clause.says(IF, "with", "if", "for", "forall") for clause in clauses[start:])
    for k in free:
        clause = clauses[k]
        ends_text = k == free[-1] or clauses[k + 1].says(IF)
        after_semicolon = clause.says(BREAKS) and k >= last_claim and (ends_text or not may_list)
        opens = k == start or clause.says(STOP + ":") or after_semicolon
        is_bound = clause.form is Form.BOUND and (k == start or last_claim < 0)
        if opens and (is_bound or clause.form in _CLAIMS):
            return k
    return None


def _closing(clauses: list[Clause], free: list[int], start: int) -> int | None:
    """With nothing else to claim, `let f = ...` claims that f is not negative."""
    if not free:
        last = clauses[-2]
        return len(clauses) - 2 if last.form is Form.NAMING and last.says(IF, "let") else None
    claims = [k for k in free if clauses[k].form in _CLAIMS]
    place = (claims or free)[-1]
    if not clauses[place + 1].says(IF + BREAKS + UNREAD + END):
        return None
    opens_with_word = clauses[start].follows(IF)
    is_alone = len(free) == 1 or clauses[place].form is Form.NAMING
    return place if claims or opens_with_word or is_alone else None
