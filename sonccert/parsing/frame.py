"""What surrounds a pasted polynomial: `f(x, y) :=` before it, `;` after it, `$` on both sides."""

import re

from sonccert.parsing.source import Source
from sonccert.parsing.tokens import NAME, WORD, Token

_LIST = r"\([wv](?:,[wv])*\)"
_HEAD = re.compile(rf"\$*(?:(?P<name>[wv])(?:{_LIST})?=)?(?:@{_LIST}|{_LIST}a|[wv]a)?\$*")


def kinds(tokens: list[Token]) -> str:
    return "".join([token.kind for token in tokens])


def unframe(source: Source, tokens: list[Token]) -> tuple[list[Token], list[str]]:
    """The tokens of the statement itself, and the variables that its definition lists."""
    shape = kinds(tokens)
    head = _HEAD.match(shape)
    assert head is not None
    end = max(head.end(), len(shape[:-1].rstrip("$;,")))
    body = tokens[head.end() : end]
    if not body:
        raise source.error(tokens[-1].start, "there is no polynomial: the input is empty")
    # Mathematica's patterns end in an underscore: f[x_, y_].
    listed = [t.text.rstrip("_") for t in tokens[: head.end()] if t.kind in (WORD, NAME)]
    if head["name"]:
        defined = listed.pop(0)
        for token in body:
            if token.text == defined:
                cause = f"{defined} is on both sides of '=': an equation is not read"
                raise source.error(token.start, cause)
    return [*body, tokens[-1]._replace(start=tokens[end].start)], listed
