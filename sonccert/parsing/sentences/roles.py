"""Which clauses are the goal, and which the hypotheses.

Words decide where there are any: the goal follows "then", "prove" or the last arrow. Else it is the
first clause that is not marked as a hypothesis, or the last one after "for" or "if".
"""

import itertools

from sonccert.errors import InputError
from sonccert.parsing.formulas.doubts import COMMA, ONE_ONLY, TWO_LINES
from sonccert.parsing.lexical.scanner import NEW_LINE, WIDE
from sonccert.parsing.lexical.source import Source, two_readings
from sonccert.parsing.lexical.syntax import AND, IF, LINE, NUMBER, PROVE, STARTS, THEN
from sonccert.parsing.sentences.clauses import Clause, is_bound, is_name, quote
from sonccert.parsing.sentences.definitions import as_definition
from sonccert.parsing.sentences.scopes import QUANTIFIED, check_scopes

_SAY_WHICH = "write 'if H then G', or give the hypotheses with --given"
_UNCLEAR = f"it is not clear which is the goal: {_SAY_WHICH}"
_ARROWS = ("->", "→", "=>")


def _has_zero(clause: Clause) -> bool:
    return any(formula[0].text == "0" for member in clause.members for formula in member)


def _is_equation(clause: Clause) -> bool:
    return bool(clause.comparisons) and all(t.text[0] not in "<>" for t in clause.comparisons)


def _is_claim(clause: Clause) -> bool:
    """Whether its form allows it to be the goal."""
    if clause.assumed or not clause.members:
        return False
    return not _is_equation(clause) or as_definition(clause) is not None


def _is_marked(clause: Clause) -> bool:
    """Whether the last word before it makes it a hypothesis."""
    words = [token.kind for token in clause.joint if token.kind in (IF, THEN, PROVE)]
    return words[-1:] == [IF]


def find_goals(source: Source, clauses: list[Clause], notes: list[str]) -> list[Clause]:
    """The clauses that are goals. All others are hypotheses."""
    turns = [k for k, clause in enumerate(clauses) if clause.says(THEN + PROVE)]
    _check_turns(source, clauses, turns, notes)
    tail = clauses[turns[-1] :] if turns else clauses
    start = _first_goal(source, tail, notes)
    goal, end = tail[start], start + 1
    told = not start and goal.says(THEN + PROVE)
    while end < len(tail) and tail[end].says(AND) and not _is_marked(tail[end]):
        if not (told or tail[end].says(AND, "&")) or tail[end].assumed:
            cause = two_readings("G and H", "two goals", "a goal and a hypothesis", _SAY_WHICH)
            raise source.error(tail[end].start, cause)
        end += 1
    if end > start + 1 and tail[start + 1].says(AND, "and"):
        notes.append(f"'{quote(source, tail[start + 1])}' is read as a goal, not a hypothesis.")
    _check_rest(source, goal, tail[end:], told, notes)
    check_scopes(source, clauses, tail[start:end], notes)
    return tail[start:end]


def _check_turns(source: Source, clauses: list[Clause], turns: list[int], notes: list[str]) -> None:
    for earlier, later in itertools.pairwise(turns):
        arrow = clauses[later].says(THEN, *_ARROWS) and not clauses[later].says(";:" + PROVE)
        stated = clauses[earlier].says(THEN + PROVE) and not _is_marked(clauses[earlier])
        if stated and not clauses[earlier].assumed and not (arrow and later == earlier + 1):
            between = clauses[earlier + 1 : later]
            if not (arrow and all(c.says(AND) for c in between)):
                raise source.error(clauses[later].start, f"this is a second claim: {ONE_ONLY}")
        if clauses[earlier].says(THEN, "=>") and clauses[later].says(THEN, "=>"):
            notes.append(
                "All before the last arrow is read as hypotheses, not as steps of a proof."
            )
    supposed = False
    for clause in clauses[: turns[-1]] if turns else ():
        supposed = (supposed and not clause.says(";")) or clause.says(IF, "if")
        if supposed and clause.says(IF, "forall") and not clause.says(IF, "if"):
            raise source.error(clause.start, QUANTIFIED)
        supposed &= not clause.says(PROVE)


def _first_goal(source: Source, tail: list[Clause], notes: list[str]) -> int:
    free = [k for k, clause in enumerate(tail) if not _is_marked(clause)]
    if free[:1] == [0] and (len(tail) == 1 or tail[0].says(THEN + PROVE)) and tail[0].members:
        return 0
    for k in free:
        if (not k or tail[k].says(";:")) and _is_claim(tail[k]):
            return k
    # The text opens with hypotheses, and commas alone part them from the goal.
    candidates = [k for k in free if _is_claim(tail[k]) and not tail[k].says(AND)]
    long = [k for k in candidates if not is_bound(tail[k]) and not _is_equation(tail[k])]
    for k in long:
        if any(map(_is_marked, tail[k + 1 :])):
            if k == long[-1] and _is_marked(tail[k + 1]):
                return k
            raise source.error(tail[k].start, _UNCLEAR)
    if candidates and all(clause.says(AND, "&") for clause in tail[candidates[-1] + 1 :]):
        last = candidates[-1]
        if not is_bound(tail[last]) or (_is_marked(tail[0]) and not long):
            if len(long) > 1:
                notes.append(f"Only '{quote(source, tail[last])}' is read as the goal.")
            return last
    if not candidates and tail[-1].says(IF, "let") and as_definition(tail[-1]):
        return len(tail) - 1
    cause = _UNCLEAR if candidates else f"there are hypotheses, but no goal: {_SAY_WHICH}"
    raise source.error(tail[0].start, cause)


def _check_rest(
    source: Source, goal: Clause, rest: list[Clause], told: bool, notes: list[str]
) -> None:
    """Refuse or note what follows the goal with no word to say that it is a hypothesis."""
    note = f"'{quote(source, goal)}' is read as the goal, and the rest as hypotheses."
    second = f"a second claim follows: put 'given' before a hypothesis, or {ONE_ONLY}"
    if rest and not goal.comparisons and goal.says(PROVE, "theorem") and not goal.says(":"):
        cause = f"'{quote(source, goal)}' is a title or has no type: leave it out, or add ': ℝ'"
        raise source.error(goal.start, cause)
    if rest and not goal.comparisons and not _is_marked(rest[0]):
        titled = is_name(goal.members[0][0]) and not (told or rest[0].says(","))
        if titled or rest[0].says(":"):
            cause = f"'{quote(source, goal)}' may be a formula or a title: leave a title out"
            raise source.error(goal.start, cause if rest[0].comparisons else TWO_LINES)
    marked = False
    last_mark = max((k for k, clause in enumerate(rest) if _is_marked(clause)), default=-1)
    for k, clause in enumerate(rest):
        marked |= _is_marked(clause)
        if _is_marked(clause) or clause.assumed or is_bound(clause):
            continue
        if not clause.comparisons:
            raise not_a_comparison(source, clause)
        apart = not clause.says(",&") and not clause.says(LINE, "quad")
        if not (k or marked or goal.comparisons) and clause.says(",") and _has_zero(clause):
            # "x + y, x - y >= 0" may speak of both.
            notes += [] if _is_equation(clause) else [note]
        if (marked and not apart) or (not goal.comparisons and (told or marked or not apart)):
            continue
        if _is_equation(clause) and not (apart and as_definition(clause)):
            continue
        if apart and (not marked or k < last_mark or clause.says(";", ".")):
            raise source.error(clause.start, second)
        if is_bound(goal) and not (told or marked) and _has_zero(goal):
            raise source.error(goal.start, _UNCLEAR)
        notes.append(note)
    if not rest or _is_marked(rest[0]) or not goal.comparisons:
        return
    may_be_goal = told and rest[0].comparisons and _is_claim(rest[0])
    alike = is_bound(goal) and is_bound(rest[0])
    if may_be_goal and alike and goal.says(THEN):
        cause = two_readings("G, H", "two goals", "a goal and a hypothesis", "write ∧ or 'given'")
        raise source.error(rest[0].start, cause)
    if may_be_goal and (alike or goal.says(THEN)):
        notes.append(note)
    if not told and is_bound(goal) and all(map(is_bound, rest)):
        notes.append(note)


def not_a_comparison(source: Source, clause: Clause) -> InputError:
    if clause.says(LINE, ""):
        cause = TWO_LINES
    elif clause.says(",") and clause.members[0][0][0].kind == NUMBER:
        cause = COMMA
    elif clause.says(";$" + LINE):
        cause = f"more text follows the end of the formula: {ONE_ONLY}"
    else:
        cause = f"'{quote(source, clause)}' is no comparison, so it cannot be a hypothesis"
    return source.error(clause.start, cause)


def check_chain(source: Source, clause: Clause) -> None:
    """Refuse a chain that may be two claims with no comma between them."""
    if len(clause.comparisons) < 2:
        return
    directions = {token.text[0] for token in clause.comparisons} - {"="}
    if len(directions) > 1 or directions - {"<", ">"}:
        cause = (
            "the links of a chain must point one way, and none be !=: put a comma between claims"
        )
        raise source.error(clause.comparisons[1].start, cause)
    for member, comparison in zip(clause.members[1:], clause.comparisons[1:], strict=False):
        formula = member[0]
        for before, token in itertools.pairwise(formula):
            beside = before.kind in "nwvp)" and token.kind in STARTS and token.gap
            idle = before is formula[0] and (before.text in ("0", "1") or before.text[-1:] == ".")
            broken = token.kind in "+-" and token.gap == NEW_LINE > comparison.gap
            if broken or (beside and (token.gap >= WIDE or idle)):
                readings = "one chain", "two claims"
                text = quote(source, clause)
                raise source.error(token.start, two_readings(text, *readings, "write * or a comma"))
