"""`f = ...` and `f(x, y) := ...`: a name for a part, a name for the whole, or an equation."""

import re
from collections import Counter
from collections.abc import Collection
from itertools import zip_longest
from typing import NamedTuple

from sonccert.parsing.lexical.alphabet import spelled_out
from sonccert.parsing.lexical.scanner import Token, kinds
from sonccert.parsing.lexical.source import Source, brief, two_readings
from sonccert.parsing.lexical.syntax import AND, IF, NAME, PROVE, THEN, WORD
from sonccert.parsing.sentences.clauses import Clause, Formula

_LIST = r"\([wv](?:,[wv])*\)"
_HEAD = re.compile(rf"[wv](?:{_LIST})?")
_LAMBDA = re.compile(rf"(?<![^;L$])(?P<name>[wv](?:{_LIST})?=)?(?P<lambda>@{_LIST}|{_LIST}a|[wv]a)")


class Definition(NamedTuple):
    name: Token
    parameters: list[str]
    body: Formula


def drop_lambdas(tokens: list[Token]) -> tuple[list[Token], list[str]]:
    """The tokens with `f = (x, y) -> ...` made `f(x, y) = ...`, and the parameters met."""
    shape, parameters = kinds(tokens), []
    if "a" not in shape and "@" not in shape:
        return tokens, []
    for match in reversed(list(_LAMBDA.finditer(shape))):
        start, middle, end = match.start(), match.start("lambda"), match.end()
        names = [token for token in tokens[middle:end] if token.kind in (WORD, NAME)]
        head = tokens[start:middle]
        if len(match["lambda"]) == 2:
            # "x = y -> G" is an implication, unless x is plainly a function.
            later = (t.text for t in tokens[end:] if t.kind in (WORD, NAME))
            claim = re.compile(r"[^;L]*[>=]").match(shape, end)
            if shape[:start].strip("$") and not head:
                continue
            if head and head[-1].text == "=" and claim and any(head[0].text in t for t in later):
                continue
        if len(head) == 2:
            signs = [names[0]._replace(kind=sign, text=sign, gap=0) for sign in "(,)"]
            listing = [token for name in names for token in (signs[1], name)][1:]
            head[1:1] = [signs[0], *listing, signs[2]]
        parameters += [name.text for name in names]
        tokens = tokens[:start] + head + tokens[end:]
    return tokens, parameters


def as_definition(clause: Clause) -> Definition | None:
    """The name and the next member, if the clause begins as a definition does."""
    if not clause.comparisons or clause.comparisons[0].kind != "=" or len(clause.members[0]) != 1:
        return None
    head = clause.members[0][0]
    if not _HEAD.fullmatch(kinds(head)):
        return None
    # Mathematica's patterns end in an underscore: f[x_, y_].
    return Definition(head[0], [t.text.rstrip("_") for t in head[2::2]], clause.members[1][0])


def _words(formulas: list[Formula]) -> set[str]:
    return {token.text for formula in formulas for token in formula if token.kind in (WORD, NAME)}


def _mentions(words: Collection[str], name: str) -> bool:
    """A letter may also be a factor of a short word, as s is in `2sa`."""
    if name in words:
        return True
    return len(name) == 1 and any(name in w and len(w) < 4 and w.isalpha() for w in words)


def take_definitions(
    source: Source, clauses: list[Clause], listed: Collection[str], restricted: bool
) -> tuple[list[Clause], list[Definition]]:
    """The other clauses, and the named parts that they use.

    To substitute a part says the same as to assume its equation, unless a domain is `restricted`.
    """
    found = {c: d for c in clauses if len(c.members) == 2 and (d := as_definition(c))}
    if not found or len(clauses) == 1:
        return clauses, []
    counts = Counter(d.name.text for d in found.values())
    used = _words([f for c in clauses for m in c.members[c in found :] for f in m])
    arrows = any(c.says(THEN, "->", "=>", "→") or c.says(PROVE, "⊢") for c in clauses)
    bound = {token.text for c in clauses if c.says(IF, "forall") for token in c.declared}
    kept: list[Clause] = []
    definitions = []
    joint: list[Token] = []
    marker, supposed, claimed = "", False, False
    for clause, after in zip_longest(clauses, clauses[1:]):
        if clause.says(IF + THEN + PROVE + ";:"):
            words = [token for token in clause.joint if token.kind in IF + THEN + PROVE]
            marker, supposed = (words[-1].text, words[-1].kind == IF) if words else ("", False)
        definition = found.get(clause)
        if definition is not None:
            name = definition.name.text
            certain = bool(definition.parameters) or clause.comparisons[0].text != "="
            logical = source.is_formal or (after is not None and after.says(AND, "&"))
            scripted = not (marker or claimed or arrows or logical or name in bound)
            said = marker == "let" or (marker == "where" and not restricted)
            circular = name in _words([definition.body]) or counts[name] > 1
            if circular and (certain or scripted):
                cause = f"{brief(name)} is defined twice, or in terms of itself"
                raise source.error(clause.start, cause + ": for an equation write ==")
            free = not circular and spelled_out(name) not in listed
            if (certain or scripted or said) and free and _mentions(used, name):
                definitions.append(definition)
                joint = [t for t in joint + clause.joint if t.kind in ";:" + THEN + PROVE]
                joint += [] if claimed else [Token(";", "", clause.start, 1)]
                continue
        claimed |= bool(clause.members) and not clause.assumed and not supposed
        clause.joint, joint = joint + clause.joint, []
        kept.append(clause)
    names = {definition.name.text for definition in definitions}
    for part in definitions:
        if clash := names.intersection(part.parameters):
            raise source.error(part.name.start, f"{min(clash)} names both a part and an argument")
    if not kept:
        raise source.error(clauses[-1].start, "these definitions go round in a circle")
    return kept, definitions


def check_name(source: Source, named: Definition, variables: Collection[str], whole: bool) -> None:
    """`f = ...` gives a name, but `x = 0` and `xy = x + y` are equations."""
    name = named.name.text
    trivial = (
        whole and re.fullmatch("-?[nwv]", kinds(named.body[:3])) and name[0] not in "fghpqFGHPQ"
    )
    if trivial or spelled_out(name) in variables or all(c in variables for c in name):
        remedy = f"leave out '{brief(name)} =', or write an inequality"
        if not whole:
            remedy = "write := for a new name, or give an equation with --given"
        cause = two_readings(f"{name} = ...", "a definition", "an equation", remedy)
        raise source.error(named.name.start, cause)
