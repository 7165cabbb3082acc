"""`f = ...` and `f(x, y) := ...`: a name for a part, a name for the whole, or an equation."""

import re
from collections.abc import Collection
from typing import NamedTuple

from sonccert.parsing.lexical.scanner import Token, kinds
from sonccert.parsing.lexical.syntax import NAME, WORD
from sonccert.parsing.prose.nodes import Proposition
from sonccert.parsing.prose.pieces import Piece

_LIST = r"\([wv](?:,[wv])*\)"
_HEAD = re.compile(rf"[wv](?:{_LIST})?")
_LAMBDA = re.compile(rf"(?<![^;L$])(?P<name>[wv](?:{_LIST})?=)?(?P<lambda>@{_LIST}|{_LIST}a|[wv]a)")


class Definition(NamedTuple):
    """It is `certain` if its parameters or its sign show that it is no equation."""

    name: Token
    parameters: list[str]
    body: Piece
    certain: bool


def drop_lambdas(tokens: list[Token]) -> tuple[list[Token], list[str]]:
    """The tokens with `f = (x, y) -> ...` made `f(x, y) = ...`, and the parameters met."""
    shape, parameters = kinds(tokens), []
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


def as_definition(node: Proposition) -> Definition | None:
    """The name and the next member, if the chain begins as a definition does."""
    if node.signs[:1] not in (["="], [":="], ["≔"]) or node.assumed or node.worded:
        return None
    head = node.members[0][0].tokens
    if not _HEAD.fullmatch(kinds(head)):
        return None
    # Mathematica's patterns end in an underscore: f[x_, y_].
    parameters = [token.text.rstrip("_") for token in head[2::2]]
    return Definition(
        head[0], parameters, node.members[1][0], bool(parameters) or node.signs[0] != "="
    )


def mentions(words: Collection[str], name: str) -> bool:
    """A letter may also be a factor of a short word, as s is in `2sa`."""
    if name in words:
        return True
    return len(name) == 1 and any(name in w and len(w) < 5 and w.isalpha() for w in words)
