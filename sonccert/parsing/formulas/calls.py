"""A name before a bracket: a product `x(x - 2)`, an index `x(1)`, or a function `f(x)`."""

import re
from collections.abc import Sequence

from sonccert.algebra.greek import GREEK_NAMES
from sonccert.parsing.lexical.alphabet import spelled_out, stem
from sonccert.parsing.lexical.scanner import TOUCHING, Token, kinds
from sonccert.parsing.lexical.source import USE_VARS, Source, brief, two_readings
from sonccert.parsing.lexical.syntax import CAUSES, NAME, WHAT_IS_READ, WORD

_FUNCTION = re.compile(
    r"abs|sqrt|cbrt|root|exp|log(?:2|10)?|ln|(?:a|arc)?(?:sin|cos|tan|cot|sec|csc)h?"
    r"|min|max|sign|sgn|floor|ceil|sum|prod|det|mod",
    re.IGNORECASE,
)
_OTHER_NAMES = {
    **dict.fromkeys(("sqr", "Sqr", "SQR"), "sqrt(x) for the root and x^2 for the square"),
    "SQRT": "sqrt(x)",
    "cuberoot": "cbrt(x)",
    "Rsqr": "x^2",
    "Rinv": "1/x",
    "Ropp": "-x",
}
_FUNCTION_LETTERS = {*"fghpqFGHPQOSΓζ", "gamma", "Gamma", "beta", "zeta"}


def index_calls(
    source: Source, tokens: list[Token], variables: Sequence[str] | None
) -> list[Token]:
    """Read MATLAB's x(1) as x_1."""
    calls = {
        match.start(): match.end()
        for match in re.finditer(r"[wv]\(n(?:,n)*\)", kinds(tokens))
        if (bracket := tokens[match.start() + 1]).text == "(" and bracket.gap == TOUCHING
    }
    if not calls:
        return tokens
    alone = {t.text for k, t in enumerate(tokens) if t.kind in (WORD, NAME) and k not in calls}
    result, done = [], 0
    for start, end in calls.items():
        head, indices = tokens[start], [token.text for token in tokens[start + 2 : end : 2]]
        if _FUNCTION.fullmatch(head.text) or not all(map(str.isdigit, indices)):
            continue
        name = "_".join([head.text, *indices])
        if variables is not None and spelled_out(name) not in variables:
            continue
        simple = len(head.text) == 1 or head.text in GREEK_NAMES
        if variables is None and (head.text in alone | _FUNCTION_LETTERS or not simple):
            other = "a product" if head.text in alone else "a function's value"
            call = f"{head.text}({','.join(indices)})"
            raise source.error(head.start, two_readings(call, brief(name), other, USE_VARS))
        result += [*tokens[done:start], head._replace(kind=NAME, text=name)]
        done = end
    return result + tokens[done:]


def check_functions(
    source: Source, tokens: list[Token], shape: str, variables: Sequence[str] | None
) -> None:
    for match in re.finditer(r"[wv](?=p?[nwv(fus])", shape):
        token = tokens[match.start()]
        if token.text in CAUSES and token.text not in (variables or ()):
            raise source.error(token.start, CAUSES[token.text])
        if _FUNCTION.fullmatch(token.text) and token.text not in (variables or ()):
            cause = f"{token.text} is a function that is not read here: {WHAT_IS_READ}"
            raise source.error(token.start, cause)
        if token.text in _OTHER_NAMES and variables is None:
            cause = f"{token.text} is not read as a function: write {_OTHER_NAMES[token.text]}"
            raise source.error(token.start, cause + "; or list the variables with --vars")


def check_calls(source: Source, tokens: list[Token], hints: set[str]) -> None:
    """A name before a bracket is a factor if it is a variable elsewhere, or a letter by a sum."""
    shape = kinds(tokens)
    alone = hints | {tokens[match.start()].text for match in re.finditer(r"v(?!\()", shape)}
    for match in re.finditer(r"v(?=\((-?[^-+()]*[-+(])?)", shape):
        token, bracket = tokens[match.start() : match.start() + 2]
        if bracket.text == "|":
            continue
        if bracket.text == "[" and bracket.gap == TOUCHING and not source.is_latex:
            cause = "an index in square brackets must be a whole number; write a product with *"
            raise source.error(bracket.start, cause)
        if token.text in alone or bracket.text == "{":
            continue
        letters = stem(token.text)
        letter = len(letters) == 1 or letters in GREEK_NAMES
        if not (match[1] and letter and (bracket.gap or letters not in _FUNCTION_LETTERS)):
            call = f"{token.text}(...)"
            raise source.error(token.start, two_readings(call, "a function", "a product", USE_VARS))
