"""Text to a polynomial: the stages in their order."""

import re
from collections.abc import Sequence

from sonccert.algebra import limits
from sonccert.errors import InputError
from sonccert.parsing.alphabet import spelled_out
from sonccert.parsing.expansion import Sum, past_limit
from sonccert.parsing.frame import check_definition, unframe
from sonccert.parsing.grammar import parse
from sonccert.parsing.names import resolve_names
from sonccert.parsing.plain import read_plain
from sonccert.parsing.source import Source, brief
from sonccert.parsing.tokens import kinds, tokenize

# How SymPy prints a Poly.
_POLY = re.compile(r"\s*+Poly\(([^,]*+)(?:, \w++(?=,)){1,2000}, domain='(?:ZZ|QQ|RR)'\)\s*+")


def read_written(text: str, variables: Sequence[str] | None) -> tuple[Sum, set[str], bool]:
    """The terms and the variables of a text, and whether it is a strict inequality."""
    if len(text) > limits.MAX_CHARACTERS:
        raise past_limit("the number of characters", limits.MAX_CHARACTERS)
    if (plain := read_plain(text, variables)) is not None:
        return *plain, False
    if poly := _POLY.fullmatch(text):
        text = " " * poly.start(1) + poly[1]
    source = Source(text)
    frame = unframe(source, tokenize(source))
    tokens, names = resolve_names(source, frame.body, variables, frame.arguments)
    check_definition(source, frame, names.union(variables or ()))
    terms, strict = parse(source, tokens)
    return terms, names, strict


def split_names(text: str) -> list[str]:
    """The entries of a list such as "x, y z[1,2]"."""
    return re.findall(r"(?:[^\s,\[{(]|[\[{(][^\]})]*[\]})]?)+", text)


def read_name(text: str) -> str:
    """The name of one variable in any notation.

    >>> [read_name(name) for name in ("x[1]", "x₁", r"\\alpha_{2}", "xy")]
    ['x_1', 'x_1', 'alpha_2', 'xy']
    """
    try:
        tokens = tokenize(Source(re.sub(r"\(([0-9, ]+)\)$", r"[\1]", text.replace("_(", "("))))
    except InputError:
        tokens = []
    if kinds(tokens) not in ("we", "ve"):
        raise InputError(f"'{brief(text)}' in the list of variables is not a name")
    return spelled_out(tokens[0].text)
