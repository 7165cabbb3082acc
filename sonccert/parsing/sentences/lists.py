"""Names with commas between them: `a, b, c > 0`, `0 <= x, y <= 1`, `for all real x, y`."""

import re
from contextlib import suppress
from fractions import Fraction
from itertools import zip_longest

from sonccert.parsing.lexical.scanner import Token
from sonccert.parsing.lexical.source import Source, two_readings
from sonccert.parsing.lexical.syntax import AND, IF, PROVE, THEN, TYPE
from sonccert.parsing.sentences.clauses import (
    Clause,
    Formula,
    compared_with_zero,
    is_constant,
    is_name,
    quote,
)


def join_lists(source: Source, pieces: list[Clause], given: bool, notes: list[str]) -> list[Clause]:
    """The clauses with each list in one. `given` says that all of them are hypotheses."""
    clauses: list[Clause] = []
    waiting: Clause | None = None
    # Without a word that tells, the first clause is the goal, and shares no list.
    first_is_goal = not (
        given or pieces[0].says(IF) or any(p.says(THEN + PROVE) for p in pieces[1:])
    )
    pieces = _join_nonzero(pieces, given)
    for piece, after in zip_longest(pieces, pieces[1:]):
        listed = False
        if waiting and _extends(waiting, piece):
            if after and _may_be_binder(waiting, piece, after):
                readings = "a condition on both names", "one on the second alone"
                text = source.text[waiting.start : piece.end].strip()
                remedy = "write the condition for each, or a type as in '∀ x : ℝ,'"
                raise source.error(waiting.start, two_readings(text, *readings, remedy))
            if _may_have_ended(waiting, piece):
                text = quote(source, waiting, piece)
                notes.append(f"All of '{text}' is read as holding for each variable in its list.")
            piece.members[piece.ranged : piece.ranged + 1] = [
                waiting.members[0] + member for member in piece.members[piece.ranged :][:1]
            ]
            if piece.declared:
                piece.declared = [name[0] for name in waiting.members[0]] + piece.declared
            piece.joint, piece.start, piece.quality = waiting.joint, waiting.start, waiting.quality
            piece.assumed, listed = True, True
        elif waiting:
            if _may_go_on(waiting, piece) and (after or waiting.start != pieces[0].start):
                text = quote(source, waiting, piece)
                notes.append(f"In '{text}' the bound is read as holding for the last formula only.")
            _add_names(clauses, waiting)
        waiting = None
        if not piece.comparisons and piece.members and all(map(is_name, piece.members[0])):
            waiting = piece
        elif not clauses or not _shares(
            source, clauses[-1], piece, listed, first_is_goal and len(clauses) == 1, notes
        ):
            clauses += _qualified(source, piece)
    if waiting:
        _add_names(clauses, waiting)
    return clauses


def _join_nonzero(pieces: list[Clause], given: bool) -> list[Clause]:
    """Before != a list may hold any formulas: `a + b, b + c != 0`."""
    joined: list[Clause] = []
    for piece in pieces:
        nonzero = [token.text for token in piece.comparisons] == ["!="] and piece.members[0]
        while nonzero and joined and piece.continues and len(joined[-1].members) == 1:
            last = joined[-1]
            is_goal = last.says(THEN + PROVE) or not (given or last.says(IF) or joined[1:])
            if is_goal or last.quality or all(map(is_name, last.members[0])):
                break
            piece.members[0][:0] = joined.pop().members[0]
            piece.joint, piece.start, piece.assumed = last.joint, last.start, True
        joined.append(piece)
    return joined


def _texts(member: list[Formula]) -> set[str]:
    return {formula[0].text for formula in member}


def _extends(names: Clause, piece: Clause) -> bool:
    if not piece.continues or piece.quality:
        return False
    if not piece.members:
        return bool(piece.declared)
    first = piece.members[piece.ranged]
    # In "forall x y, y > 0" the list has ended, and so it has in "for all x, y, x > y".
    closed = len(names.members[0]) > 1 and not names.assumed
    if closed or not first or not all(map(is_name, first)):
        return False
    mentioned = {token.text for member in piece.members for f in member for token in f}
    return mentioned.isdisjoint(_texts(names.members[0]))


def _may_be_binder(names: Clause, piece: Clause, after: Clause) -> bool:
    """To Lean and Rocq, `∀ x, y > 0 → ...` says nothing of the sign of x."""
    alone = len(names.members[0]) == 1 and not names.quality and names.says(IF, "forall")
    return alone and bool(piece.comparisons) and after.says(THEN + AND, "->", "→", "&")


def _may_have_ended(names: Clause, piece: Clause) -> bool:
    """As in "positive a, x > -1" and "for all x and y > 0"."""
    if names.quality and names.quality.text.lstrip("isn:"):
        return bool(piece.comparisons) or (piece.says(AND) and bool(piece.declared))
    declares = bool(names.quality) or names.says(IF, "forall")
    return declares and piece.says(AND) and bool(piece.comparisons)


def _may_go_on(names: Clause, piece: Clause) -> bool:
    """As in "let a, b, a - b > 0", where the names may be declared or bounded."""
    bare = names.says(IF, "let", "for") and not names.quality
    bounded = len(piece.members) == 2 and is_constant(piece.members[1][0]) and piece.members[0]
    return bare and piece.continues and bool(bounded) and piece.comparisons[0].kind == ">"


def _add_names(clauses: list[Clause], names: Clause) -> None:
    """Names that no comparison follows: the end of `0 < a, b`, a declaration, or a formula."""
    last = clauses[-1] if clauses else None
    if names.quality or names.says(IF, "forall", "for", "let"):
        quality = names.quality or Token(TYPE, "", names.start, 1)
        clauses.append(compared_with_zero(names.members[0], quality, names))
    elif last and names.continues and _ends_in_name(last) and _is_hypothesis_like(last):
        last.members[-1] += names.members[0]
        last.assumed, last.end = True, names.end
    else:
        clauses.append(names)


def _is_hypothesis_like(clause: Clause) -> bool:
    return is_constant(clause.members[0][0]) or bool(clause.joint)


def _ends_in_name(clause: Clause) -> bool:
    return len(clause.members) == 2 and not clause.assumed and is_name(clause.members[1][0])


def _shares(
    source: Source, last: Clause, piece: Clause, listed: bool, is_goal: bool, notes: list[str]
) -> bool:
    """Join `0 < a` and `b, c < 1` in one chain, if that is what they mean."""
    if not (piece.continues and _ends_in_name(last) and len(piece.members) == 2):
        if not is_goal and _may_be_one_chain(last, piece):
            notes.append(f"'{quote(source, last, piece)}' is read as two separate comparisons.")
        return False
    low, middle, high = last.members[0][0], piece.members[0], piece.members[1][0]
    direction = last.comparisons[0].text[0]
    if direction not in "<>" or piece.comparisons[0].text[0] != direction or piece.declared:
        return False
    if piece.quality or piece.ranged or not middle or not all(map(is_name, middle)):
        return False
    mentioned = {token.text for token in low + high} | _texts(middle)
    if last.members[1][0][0].text in mentioned or last.says(THEN + PROVE):
        return False
    if piece.says(AND) and not listed:
        return False
    bounds = _value(low), _value(high)
    if bounds[0] is not None and bounds[1] is not None:
        if bounds[0] == bounds[1] or (bounds[0] < bounds[1]) != (direction == "<"):
            return False
        joined = True
    else:
        joined = listed and not is_goal
    text = quote(source, last, piece)
    if joined and is_goal and not listed:
        remedy = "write 'if H then G', or give the hypotheses with --given"
        cause = two_readings(text, "bounds on both variables", "a goal and a hypothesis", remedy)
        raise source.error(last.start, cause)
    if not joined:
        if not is_goal and (listed or is_constant(low) or is_constant(high)):
            notes.append(f"'{text}' is read as two separate comparisons.")
        return False
    if not listed or None in bounds or re.search(r"\band\b", source.text[piece.start : piece.end]):
        notes.append(f"In '{text}' both bounds are read as holding for each variable.")
    last.members[1] += middle
    last.members.append(piece.members[1])
    last.comparisons += piece.comparisons
    last.assumed, last.end = True, piece.end
    return True


def _may_be_one_chain(last: Clause, piece: Clause) -> bool:
    """As `0 < a < b, c < 1` may be, if no name stands on both sides of the comma."""
    if not (piece.continues and last.comparisons and piece.comparisons) or piece.says(AND):
        return False
    if (len(last.members) > 2) == (len(piece.members) > 2) or last.says(THEN + PROVE):
        return False
    directions = {token.text[0] for token in last.comparisons + piece.comparisons}
    middle = last.members[-1] + piece.members[0]
    before, after = (
        {token.text for member in clause.members for f in member for token in f if is_name([token])}
        for clause in (last, piece)
    )
    return directions in ({"<"}, {">"}) and all(map(is_name, middle)) and before.isdisjoint(after)


def _value(formula: Formula) -> Fraction | None:
    text = "".join(token.text for token in formula[:20])
    if len(text) < 20 and "e" not in text.lower():
        with suppress(ValueError, ZeroDivisionError):
            return Fraction(text)
    return None


def _qualified(source: Source, clause: Clause) -> list[Clause]:
    """The two things that "positive a > b" says."""
    if clause.quality is None:
        return [clause]
    names = [formula for member in clause.members for formula in member if is_name(formula)]
    names = names or [[token] for token in clause.declared]
    if not names:
        raise source.error(clause.quality.start, "a list of variables must follow this")
    signs = compared_with_zero(names, clause.quality, clause)
    clause.joint, clause.quality = [Token(IF, "for", clause.start, 1)], None
    return [signs, clause]
