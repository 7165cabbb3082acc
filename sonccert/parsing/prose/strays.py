"""Which tokens belong to no formula: words that are not understood, and signs beside the edges."""

import re
from collections.abc import Collection

from sonccert.algebra.greek import GREEK_NAMES
from sonccert.parsing.formulas.words import is_english
from sonccert.parsing.lexical.scanner import NEW_LINE, TOUCHING, Token, kinds
from sonccert.parsing.lexical.source import Source, two_readings
from sonccert.parsing.lexical.syntax import (
    BAD,
    COPULA,
    EDGE,
    FILLER,
    NAME,
    PROVE,
    QUALITY,
    STRAY,
    WORD,
)

_OPERATORS = "+-*/^p>=fus|"
_FORMAL = _OPERATORS + "nv(),e"
_LONE_LETTER = re.compile(
    r"(?<=\$)[wv](?![-+*/^p(>=i])|(?<![-+*/^>=nwv(,&YI])[wv](?=\$[^>=i])"
    r"|(?<![-+*/^>=nwv(])[wv](?=\$[wv](?:,[wv])*[$,])"
)
_RUN = re.compile(r"[-+*/^nwvpfus|!@()]+")


def is_formal(tokens: list[Token]) -> bool:
    """Whether there is no word: only numbers, names such as x1, operators, brackets, commas."""
    others = [token for token in tokens if token.kind not in _FORMAL]
    return all(token.kind == WORD and not token.text[1:].isalpha() for token in others)


def outside_places(tokens: list[Token]) -> set[int]:
    """The places of the tokens outside all delimiters, if the text has any."""
    shape = kinds(tokens)
    edges = [match.start() for match in re.finditer(r"\$", shape)]
    bounds = [-1, *edges, len(shape)] if edges else []
    return {at for a, b in zip(bounds[::2], bounds[1::2], strict=False) for at in range(a + 1, b)}


def mark_strays(
    source: Source, tokens: list[Token], outside: set[int], listed: Collection[str]
) -> None:
    """Give the kind STRAY to words that are no variables, and FILLER to idle signs."""
    for at in _words_outside(tokens, outside, listed) if outside else _words(tokens, listed):
        tokens[at] = tokens[at]._replace(kind=STRAY)
    shape = kinds(tokens)
    if shape.endswith("-we") and tokens[-3].gap == NEW_LINE and _is_signature(tokens, listed):
        raise _dash_in_doubt(source, tokens[-3])
    for match in re.finditer(r"w(?=[XFY])", shape):
        at = match.start()
        if tokens[at].text in ("a", "A", "I") and _is_article(source, tokens, shape, at, outside):
            tokens[at] = tokens[at]._replace(kind=FILLER)
    for at in _letters_outside(tokens, outside):
        tokens[at] = tokens[at]._replace(kind=STRAY)
    shape = kinds(tokens)
    for match in _RUN.finditer(shape) if outside else ():
        if match.start() in outside and not re.search("[wv]", match[0]) and match[0].strip("()"):
            _mark_signs(source, tokens, shape, *match.span())
    for match in re.finditer(r"(?<=[PTF:X])-", kinds(tokens)):
        _mark_dash(source, tokens, match.start(), match.start() in outside)


def _is_signature(tokens: list[Token], listed: Collection[str]) -> bool:
    last = tokens[-2]
    is_alone = sum(token.text == last.text for token in tokens) == 1
    return is_alone and _is_spelt(last, listed) and last.text.istitle()


def _is_spelt(token: Token, listed: Collection[str]) -> bool:
    letters = token.kind == WORD and token.text.isalpha() and len(token.text) > 1
    return letters and token.text not in listed and token.text not in GREEK_NAMES


def _words_outside(tokens: list[Token], outside: set[int], listed: Collection[str]) -> list[int]:
    """There letters are a product only beside an operator, and if each is a variable."""
    inside = (t for at, t in enumerate(tokens) if at not in outside or len(t.text) == 1)
    letters = set("".join(t.text for t in inside if t.kind in (WORD, NAME))).union(listed)
    words = []
    for at in outside:
        if _is_spelt(token := tokens[at], listed):
            beside = {tokens[at - 1].kind, tokens[at + 1].kind} & set(_OPERATORS + "nwv(")
            if not (beside and letters.issuperset(token.text)) or is_english(token.text):
                words.append(at)
    return words


def _letters_outside(tokens: list[Token], outside: set[int]) -> list[int]:
    """A letter beside an edge is a word, unless it begins a formula or ends a list of names."""
    shape = kinds(tokens) if outside else ""
    places = (match.start() for match in _LONE_LETTER.finditer(shape))
    return [at for at in places if at in outside]


def _words(tokens: list[Token], listed: Collection[str]) -> list[int]:
    """With no edges, a word of English is a variable if it stands beside an operator anywhere."""
    texts = {token.text: token for token in tokens if token.kind == WORD}
    suspects = {text for text, t in texts.items() if _is_spelt(t, listed) and is_english(text)}
    places = [at for at, token in enumerate(tokens) if token.text in suspects] if suspects else []
    among_words = set()
    for at in places:
        before, token, after = tokens[at - 1], tokens[at], tokens[at + 1]
        touches = (before.kind in "n)" and not token.gap) or (after.kind == "(" and not after.gap)
        if touches or before.kind in _OPERATORS or after.kind in _OPERATORS + "i":
            suspects.discard(token.text)
        elif token.text.istitle() or {before.kind, after.kind} & set("nwvXFD"):
            among_words.add(token.text)
    strays = suspects & among_words
    return [at for at in places if tokens[at].text in strays and tokens[at].kind == WORD]


def _is_article(
    source: Source, tokens: list[Token], shape: str, at: int, outside: set[int]
) -> bool:
    """The first `a` of "a positive number x" is one, and that of "for a positive" is not."""
    if (outside and at not in outside) or shape[at - 1] in _OPERATORS + "nwv)":
        return False
    if shape[at + 1] != QUALITY or shape[at - 1] == COPULA:
        return shape[at - 1] != QUALITY and (bool(outside) or shape[at - 1] != ",")
    described = re.compile(r"Y+(\$?[wv])?").match(shape, at + 1)
    assert described is not None
    said = source.text[tokens[at + 1].start : tokens[described.end()].start]
    return bool(described[1] or re.search(r"(?i)\b(?:number|constant|triangle|integer)\b", said))


def _mark_signs(source: Source, tokens: list[Token], shape: str, start: int, end: int) -> None:
    """Numbers and signs outside the edges, unless they are a side of a comparison."""
    before, after = shape[:start].rstrip("$")[-1:], shape[end:].lstrip("$")[:1]
    has_number = "n" in shape[start:end]
    is_end = (before in ",;" and shape[end - 1] == ")") or before == "i"
    if has_number and (is_end or {before, after} & set(">=") or shape[start - 1] == QUALITY):
        return
    is_bullet = shape[start:end] == "-" and tokens[start].gap == NEW_LINE and tokens[end].gap
    if not is_bullet and _may_go_on(tokens, shape, start, end):
        raise source.error(tokens[start].start, "this sign stands outside the formulas beside it")
    touches_formula = tokens[end][:2] == (EDGE, "open") and tokens[end].gap == TOUCHING
    if shape[end - 1] == "-" and touches_formula and tokens[start].gap:
        raise _dash_in_doubt(source, tokens[end - 1])
    for at in (at for at in range(start, end) if shape[at] not in "()"):
        is_idle = not has_number and (shape[at] != BAD or source.text[tokens[at].start] in "!\"'“”")
        tokens[at] = tokens[at]._replace(kind=FILLER if is_idle else STRAY)


def _may_go_on(tokens: list[Token], shape: str, start: int, end: int) -> bool:
    """Whether a formula seems to reach over its edge, as in `$a$ + $b$`, `$x$/3` and `2$x$`."""
    run, follows, precedes = shape[start:end], shape[start - 1] == EDGE, shape[end] == EDGE
    if "n" not in run:
        return (follows and precedes) or (precedes and run[-1] in "fus")
    goes_on = follows and (run[0] in "+-*/^p" or not tokens[start].gap)
    return goes_on or (precedes and (run[-1] in "+*/^" or not tokens[end].gap))


def _mark_dash(source: Source, tokens: list[Token], at: int, is_outside: bool) -> None:
    """A dash after a word is a sign if it touches what follows, and punctuation if the word."""
    before, dash, after = tokens[at - 1 : at + 2]
    if before.kind == PROVE and before.text != "prove":
        return
    if after.gap and not dash.gap:
        tokens[at] = dash._replace(kind=FILLER)
    elif bool(after.gap) == bool(dash.gap) and (is_outside or before.kind == PROVE):
        raise _dash_in_doubt(source, dash)


def _dash_in_doubt(source: Source, dash: Token) -> Exception:
    remedy = "leave it out, or write it within the formula and with no space after it"
    return source.error(dash.start, two_readings("-", "a dash", "a minus sign", remedy))
