"""Notes on what Lean and Rocq read in another way than everyday mathematics does."""

import re
from collections.abc import Iterator

from sonccert.parsing.lexical.scanner import Token, kinds
from sonccert.parsing.lexical.source import Source
from sonccert.parsing.lexical.syntax import PROVE, TYPE, WORD


def differences(source: Source, tokens: list[Token]) -> Iterator[str]:
    """Without a type, a number or a variable is natural there: 1/2 is 0, and so is 1 - 2."""
    if source.is_lean:
        shape = kinds(tokens)
        if re.search(r"\^\((?=[-+*/n]*n[-/])[-+*/n]*\)", shape):
            yield "A power such as ^(1/2) is read exactly. Lean computes it in natural numbers."
    stated = any(token[:2] == (PROVE, "theorem") for token in tokens[:50])
    untyped = stated and not source.is_rocq and TYPE not in kinds(tokens)
    if untyped and (source.is_lean or re.search(r"(?<!\\)\bforall\b", source.text)):
        yield "No type is given, so all is read as real. Lean and Rocq may take natural numbers."
    if source.is_rocq:
        for name in sorted({token.text for token in tokens if token.kind == WORD} & {"R0", "R1"}):
            yield f"{name} is read as a variable. For the number write {name[1]}."
