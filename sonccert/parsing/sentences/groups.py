"""Brackets that hold claims and not formulas: `(x >= 0)`, `(h : 0 < a)`, `Eq(x, 1)`, `(0 : ℝ)`."""

import re
from dataclasses import dataclass, field

from sonccert.parsing.formulas.doubts import OWN_HYPOTHESES
from sonccert.parsing.lexical.scanner import Token, kinds
from sonccert.parsing.lexical.source import Source
from sonccert.parsing.lexical.syntax import AND, ENDS, IF, LINE, PROVE, STARTS, THEN, TYPE, WORD

_RELATIONS = {"Eq": "==", "Ne": "!=", "Ge": ">=", "Le": "<=", "Gt": ">", "Lt": "<"}
_NESTED = "a claim within a hypothesis is not read: each hypothesis is a plain comparison"


@dataclass
class _Group:
    start: int
    commas: list[int] = field(default_factory=list)
    holds_claim: bool = False


def open_groups(source: Source, tokens: list[Token]) -> list[Token]:
    """The tokens with no brackets but those of formulas, all of which are closed."""
    shape = kinds(tokens)
    changes: dict[int, list[Token]] = {}
    stack: list[_Group] = []
    for match in re.finditer(r"[(),>=ITP&aYi:]", shape):
        at, kind = match.start(), match[0]
        if kind == "(":
            stack.append(_Group(at))
        elif kind == ")":
            if not stack:
                raise source.error(tokens[at].start, "this bracket closes nothing")
            if _open(source, tokens, shape, stack.pop(), at, changes) and stack:
                stack[-1].holds_claim = True
        elif not stack:
            continue
        elif kind == ",":
            stack[-1].commas.append(at)
        elif tokens[at][:2] == (TYPE, ":") and _is_ascription(shape, stack[-1], at):
            changes[at] = []
        else:
            stack[-1].holds_claim = True
    if stack:
        raise source.error(tokens[stack[-1].start].start, "this bracket is not closed")
    # In Lean's list of hypotheses each has a name.
    if PROVE in shape and any(token[:2] == (PROVE, "⊢") for token in tokens):
        for match in re.finditer(r"(?<![^L,;(])[wv]:", shape):
            _drop_name(tokens, match.start(), changes)
            if nested := re.compile(r"[^ITPa:]*[ITa]").match(shape, match.end()):
                raise source.error(tokens[nested.end() - 1].start, _NESTED)
    if not changes:
        return tokens
    return [new for at, token in enumerate(tokens) for new in changes.get(at, [token])]


def _is_ascription(shape: str, group: _Group, at: int) -> bool:
    """Whether `: ℝ` gives the type of a formula, and does not bring in variables."""
    if shape[at + 1] != ")" or group.holds_claim:
        return False
    names = set(shape[group.start + 1 : at]) <= set("wv,")
    return not names or shape[group.start - 1] in "+-*/^>=(u" or shape[at + 2] in "+-*/^p>="


def _drop_name(tokens: list[Token], at: int, changes: dict[int, list[Token]]) -> None:
    changes[at], changes[at + 1] = [tokens[at]._replace(kind=IF, text="for")], []


def _open(
    source: Source,
    tokens: list[Token],
    shape: str,
    group: _Group,
    end: int,
    changes: dict[int, list[Token]],
) -> bool:
    """Take away the brackets of a group if it holds a claim, and say whether it does."""
    start = first = group.start
    head = tokens[start - 1].text if shape[start - 1] == WORD and not tokens[start].gap else ""
    if head in _RELATIONS and len(group.commas) == 1:
        changes[group.commas[0]] = [Token(">", _RELATIONS[head], tokens[start].start, 1)]
    elif not group.holds_claim:
        return False
    if head == "And":
        changes |= {at: [tokens[at]._replace(kind="&", text="&")] for at in group.commas}
    if head == "Implies" and len(group.commas) == 1:
        if start != 1 or not re.compile(r"\)[$;]*e").match(shape, end):
            raise source.error(tokens[start].start, _NESTED)
        changes[group.commas[0]] = [Token(THEN, "->", tokens[group.commas[0]].start, 1)]
        first -= 1
    elif head in _RELATIONS or head == "And":
        first -= 1
    elif len(head) > 1 and head.istitle():
        raise source.error(tokens[start - 1].start, f"{head}(...) is not read")
    before, after = tokens[first - 1], shape[end + 1]
    if before.kind in "+-*/^>=fus" or after in "+-*/^p>=" or tokens[start].text == "|":
        raise source.error(tokens[start].start, "this bracket is not closed before its comparison")
    trails = before.kind in ENDS or before[:2] == (LINE, "quad")
    inner = shape[start + 1 + (trails and shape[start + 1] == IF) : end]
    if re.search("[ITPa]", inner):
        if before.kind == AND:
            raise source.error(tokens[start].start, OWN_HYPOTHESES)
        if not re.compile(r"[)$;]*e").match(shape, end):
            raise source.error(tokens[start].start, _NESTED)
    changes[first] = changes[start] = []
    if trails or re.fullmatch("[wv]+Y", inner):
        changes[start] = [tokens[start]._replace(kind=IF, text="for")]
    if re.match("[wv]:", inner):
        if re.search("[ITPa]", inner):
            raise source.error(tokens[start].start, _NESTED)
        _drop_name(tokens, start + 1, changes)
    changes[end] = [tokens[end]._replace(kind=";")] if after in STARTS and after != "(" else []
    return True
