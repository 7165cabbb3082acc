"""Quantifiers. A statement has one "for all", around everything, and no text may mean otherwise."""

import itertools
from collections.abc import Iterator

from sonccert.parsing.formulas.doubts import OWN_HYPOTHESES
from sonccert.parsing.lexical.scanner import Token
from sonccert.parsing.lexical.source import Source, brief
from sonccert.parsing.lexical.syntax import AND, IF, NAME, PROVE, THEN, WORD
from sonccert.parsing.sentences.clauses import Clause, is_bound, is_constant, is_name, quote

QUANTIFIED = "a hypothesis with a 'for all' of its own is not read: put 'for all' first"


def _words(*clauses: Clause) -> set[str]:
    formulas = (f for clause in clauses for m in (*clause.members, [clause.declared]) for f in m)
    return {token.text for formula in formulas for token in formula if token.kind in (WORD, NAME)}


def _marks(clause: Clause) -> set[str]:
    return {token.text for token in clause.joint if token.kind == IF}


def check_scopes(
    source: Source, clauses: list[Clause], goals: list[Clause], notes: list[str]
) -> None:
    """All hypotheses hold together, and for every goal. Refuse or note words that say otherwise."""
    aim, place = " ".join(_words(*goals)), clauses.index(goals[-1])
    _check_inner_quantifiers(source, clauses, goals[0], aim)
    # The marks and the words of the hypotheses since the last goal.
    marks, seen, claims = set[str](), set[str](), set(goals)
    for k, (last, clause) in enumerate(itertools.pairwise(clauses), 1):
        marks |= _marks(last)
        seen |= _words(last)
        if last in claims:
            marks, seen = set(), set()
        own = _marks(clause)
        # "G and for x > 0, H", and the "A ∧ ∀ y, ..." that reaches to the end.
        opens = own and not marks and (last in claims or own & {"if", "forall"})
        if clause.says(AND) and (opens or (clause.says(AND, "&") and "forall" in own)):
            raise source.error(clause.start, OWN_HYPOTHESES)
        is_claim = bool(last.comparisons) and last not in claims and not is_bound(last)
        # "G for x > 1 and for x < -1", and "G if A, H if B".
        again = k > place and own & marks and (is_claim or clause.says(AND))
        if again and clause.comparisons and seen & _words(clause):
            notes.append(f"All after '{quote(source, goals[-1])}' is read as holding together.")
    first = clauses.index(goals[0])
    _check_bindings(source, clauses[: first + 1])
    notes += _ranges_of_hypotheses(source, clauses[:first])
    notes += _remarks(source, clauses[place:])


def _is_worded(source: Source, clause: Clause, *words: str) -> bool:
    """Whether one of these was typed to mark it as a hypothesis."""
    starts = (token.start for token in clause.joint if token.kind == IF)
    return any(source.text[start : start + 4].lower().startswith(words) for start in starts)


def _ranges_of_hypotheses(source: Source, clauses: list[Clause]) -> Iterator[str]:
    """In "let ax + b > 0 for x in [0, 1]" the author means each x, and not one."""
    for last, clause in itertools.pairwise(clauses):
        trails = _is_worded(source, clause, "for", "when") and not clause.says(";:" + PROVE)
        unequal = any(token.text[0] in "<>" for token in last.comparisons)
        if trails and unequal and not is_bound(last) and set() < _words(clause) < _words(last):
            names = brief(", ".join(sorted(_words(clause))))
            yield f"'{quote(source, last)}' is assumed for one value of {names}, not for each."


def _remarks(source: Source, clauses: list[Clause]) -> Iterator[str]:
    """What follows the goal, the first of these, may be a second claim or the case of equality."""
    marked = [k for k, clause in enumerate(clauses) if k and _marks(clause)]
    for k, (last, clause) in enumerate(itertools.pairwise(clauses), 1):
        if not clause.comparisons:
            continue
        text = quote(source, clause).rstrip(").")
        stop = source.text[last.start : last.end].rstrip().endswith(".")
        sentence = clause.says(";", ".") or (stop and k in marked)
        if sentence or (clause.says(";") and marked and marked[0] < k <= marked[-1]):
            yield f"From '{text}' on, all is read as hypotheses of the goal."
            return
        plain = all(is_name(f) or is_constant(f) for member in clause.members for f in member)
        equation = all(token.kind == "=" for token in clause.comparisons)
        if plain and equation and _is_worded(source, clause, "("):
            yield f"'{text}' is read as a hypothesis, not as the case of equality."


def _bound(clause: Clause) -> list[Token]:
    """The names that a clause after "for all" brings in."""
    lists = ([f[0] for f in member] for member in clause.members if all(map(is_name, member)))
    return clause.declared or next(lists, [])


def _check_inner_quantifiers(source: Source, clauses: list[Clause], goal: Clause, aim: str) -> None:
    """Refuse a "for all y", with y not in the goal, that reaches over a hypothesis alone."""
    place = clauses.index(goal)
    ends = [k for k in range(place + 1) if clauses[k].says(";") or clauses[k].says(PROVE, "⊢")]
    for k, clause in enumerate(clauses):
        names = {token.text for token in _bound(clause)} or _words(clause)
        if not clause.says(IF, "forall") or any(name in aim for name in names):
            continue
        marks = [token.text for token in clause.joint if token.kind == IF]
        supposed = bool({"if", "with", "where"}.intersection(marks[: marks.index("forall")]))
        before = [c for c in clauses[k - 1 : k] if c.comparisons and c is not goal]
        trails = names & _words(*before) and not clause.says(THEN)
        if supposed or trails or (ends and _relates(clauses[k : ends[-1]], names)):
            raise source.error(clause.start, QUANTIFIED)


def _relates(clauses: list[Clause], names: set[str]) -> bool:
    """Whether some comparison has one of the names, and a variable that is not among them."""
    return any(c.comparisons and _words(c) & names and _words(c) - names for c in clauses)


def _check_bindings(source: Source, clauses: list[Clause]) -> None:
    """In `x > 1 → ∀ x, x > 0` there are two variables, and the hypothesis is about the other."""
    restricted: set[str] = set()
    for clause in clauses:
        for token in _bound(clause) if clause.typed or clause.says(IF, "forall") else ():
            if token.text in restricted:
                cause = (
                    f"{brief(token.text)} is brought in anew after a hypothesis about it: "
                    "rename one of the two, or bring it in only once"
                )
                raise source.error(token.start, cause)
        if clause.comparisons:
            restricted |= _words(clause)
