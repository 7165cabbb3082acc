"""What surrounds a pasted polynomial: `f(x, y) :=` before it, `;` after it, `$` on both sides."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from sonccert.parsing.alphabet import spelled_out
from sonccert.parsing.source import Source, brief, two_readings
from sonccert.parsing.syntax import NAME, WORD
from sonccert.parsing.tokens import Token, kinds

_LIST = r"\([wv](?:,[wv])*\)"
_HEAD = re.compile(rf"\$*(?P<name>[wv](?:{_LIST})?=)?(?:@{_LIST}|{_LIST}a|[wv]a)?\$*")


@dataclass(frozen=True)
class Frame:
    body: list[Token]
    defined: Token | None
    arguments: list[str]


def unframe(source: Source, tokens: list[Token]) -> Frame:
    shape = kinds(tokens)
    head = _HEAD.match(shape)
    assert head is not None
    end = max(head.end(), len(shape[:-1].rstrip("$;,")))
    if end == head.end():
        raise source.error(tokens[-1].start, "there is no polynomial: the input is empty")
    names = [token for token in tokens[: head.end()] if token.kind in (WORD, NAME)]
    defined = names.pop(0) if head["name"] else None
    body = [*tokens[head.end() : end], tokens[-1]._replace(start=tokens[end].start)]
    # Mathematica's patterns end in an underscore: f[x_, y_].
    return Frame(body, defined, [token.text.rstrip("_") for token in names])


def check_definition(source: Source, frame: Frame, variables: Collection[str]) -> None:
    """`f = ...` gives the polynomial a name, but `x = 0` and `xy = x + y` are equations."""
    if frame.defined is None:
        return
    name = frame.defined.text
    trivial = re.fullmatch("-?[nwv]e", kinds(frame.body[:4])) and name[0] not in "fghpqFGHPQ"
    if trivial or spelled_out(name) in variables or all(c in variables for c in name):
        remedy = f"leave out '{brief(name)} =', or write an inequality"
        cause = two_readings(f"{name} = ...", "a definition", "an equation", remedy)
        raise source.error(frame.defined.start, cause)
