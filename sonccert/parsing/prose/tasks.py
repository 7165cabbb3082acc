"""Tasks other than a proof: `min f s.t. ...`, `Minimize[{f, ...}, ...]`, and the best constant."""

import re
from collections.abc import Collection

from sonccert.parsing.lexical.scanner import Token, kinds
from sonccert.parsing.lexical.source import Source, two_readings
from sonccert.parsing.lexical.syntax import FILLER, IF, NAME, NUMBER, PROVE, QUALITY, THEN, WORD
from sonccert.parsing.lexical.vocabulary import NO_POINT
from sonccert.parsing.prose.pieces import separators

_SENSES = {"min": "minimize", "max": "maximize", "least": "minimize", "greatest": "maximize"}
_UNKNOWN = re.compile(r"P(?P<qualities>[YF]*)\$?(?P<name>[wv])(?P<bound>>n)?[$,]*(?P<word>I)")
_ALWAYS = re.compile(r"(?i)\b(?:constant|holds?|always|true|valid)\b")


def mark_objective(
    source: Source, tokens: list[Token], listed: Collection[str], objective: bool
) -> list[Token]:
    """The `min` that opens "min f s.t. ..." is no function."""
    shape = kinds(tokens)
    if shape.startswith("P(") and tokens[1].text == "[" and not tokens[1].gap:
        return _without_call(source, tokens, shape)
    for match in re.finditer(r"(?<![^$;L.])(?<![nwvp)]\$)[uw]", shape) if objective else ():
        at = match.start()
        token, after = tokens[at : at + 2]
        if token.text.lower() not in ("min", "max") or token.text in listed:
            continue
        if token.kind == WORD:
            if not (after.kind == ":" or (after.kind == "-" and after.gap > tokens[at + 2].gap)):
                continue
        elif after.kind == "(" and separators(shape, at + 1)[1:]:
            continue
        elif re.compile(r"[nwv]{2}[,I;e]").match(shape, at + 1) and tokens[at + 2].gap:
            readings = f"{token.text}(a, b)", f"the {token.text}imum of a*b"
            raise source.error(token.start, two_readings(f"{token.text} a b", *readings, "write *"))
        tokens[at] = token._replace(kind=PROVE, text=_SENSES[token.text.lower()])
        break
    return tokens


def _without_call(source: Source, tokens: list[Token], shape: str) -> list[Token]:
    """Mathematica's `Minimize[{f, C}, {x, y}]` as "minimize f with C"."""
    places = separators(shape, 1)
    ends = len(places) == 2 and re.fullmatch(r",\(?[wv](?:,[wv])*\)?\)[;.]?e", shape[places[0] :])
    if not ends:
        cause = "only the form Minimize[{f, constraints}, {variables}] is read, over the reals"
        raise source.error(tokens[0].start, cause)
    names = [token.text for token in tokens[places[0] :] if token.kind in (WORD, NAME)]
    body = tokens[2 : places[0]]
    if body and body[0].text == "{" and (inner := separators(shape, 2))[-1] == places[0] - 1:
        body = body[1:-1]
        if inner[1:]:
            body[inner[0] - 3] = body[inner[0] - 3]._replace(kind=IF, text="with")
    return [tokens[0]._replace(text=" ".join([tokens[0].text, *names])), *body, tokens[-1]]


def as_contradiction(tokens: list[Token]) -> list[Token]:
    """Read "there are no x with H" as "for all x with H, then 0 > 0"."""
    match = re.search(r"(?:^|P|\.)[F:]*(D)[^PT.e]*(?=[.e][^PT]*$)", kinds(tokens))
    if not match or (word := tokens[match.start(1)]).text != NO_POINT:
        return tokens
    at, end = match.start(1), match.end()
    zero = tokens[end]._replace(kind=NUMBER, text="0")
    false = [zero._replace(kind=THEN, text="then"), zero, zero._replace(kind=">", text=">"), zero]
    opening = word._replace(kind=IF, text="let")
    return [*tokens[:at], opening, *tokens[at + 1 : end], *false, *tokens[end:]]


def take_unknown(source: Source, tokens: list[Token]) -> tuple[list[Token], str]:
    """Read "find the largest k such that G for all x" as "maximize, with k, then G"; and that k.

    With no word that says "for all", "the largest x such that ..." is a maximum.
    """
    shape = kinds(tokens)
    tasks = [m.start() for m in re.finditer(PROVE, shape) if tokens[m.start()].text[:3] != "pro"]
    if not tasks:
        return tokens, ""
    at, task = tasks[0], tokens[tasks[0]]
    match = _UNKNOWN.match(shape, at)
    is_bare = task.text in _SENSES
    if is_bare:
        tokens[at] = task._replace(text=_SENSES[task.text])
    if not match or tokens[match.start("word")].text != "with":
        return tokens, ""
    name, word = tokens[match.start("name")].text, match.start("word")
    before, after = (
        {t.text for t in part if t.kind in (WORD, NAME)} for part in (tokens[:at], tokens[word:])
    )
    for_all = any(token[:2] in ((IF, "forall"), (IF, "for")) for token in tokens[word:])
    is_new = name not in before and bool(before & after)
    if not (for_all or is_new or _ALWAYS.search(source.text, task.start)) or after <= {name}:
        if is_bare and not after <= {name}:
            readings = "the claim for all other variables", "for some"
            raise source.error(
                task.start,
                two_readings("such that", *readings, "write 'for all', or 'the maximum of'"),
            )
        return tokens, ""
    qualities = [t for t in tokens[slice(*match.span("qualities"))] if t.kind != FILLER]
    bounded = [
        *qualities,
        task._replace(kind=QUALITY, text="real"),
        *tokens[match.end("qualities") : word],
    ]
    opening = [tokens[at], task._replace(kind=IF, text="with"), *bounded]
    return [
        *tokens[:at],
        *opening,
        tokens[word]._replace(kind=THEN, text="then"),
        *tokens[word + 1 :],
    ], name
