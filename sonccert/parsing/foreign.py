"""Formats and objects that are not read. A refusal names them, and not some strange sign."""

import re

from sonccert.parsing.lexical.source import PlacedError, Source
from sonccert.parsing.lexical.syntax import MATRIX, NORM, Pattern

_INSTEAD = "write the objective and its constraints, as in 'min x + y s.t. x*y >= 4, x >= 0'"
# No formula has these marks. The first of them that a text holds tells its format.
_FORMATS = {
    "GAMS": Pattern(
        r"(?i)\s=[elg]=\s|^[ \t]*solve\s+\w+\s+(?:using|m(?:in|ax)imizing)\b"
        r"|^[ \t]*\w+\s*\.\.\s.*=[elg]="
        r"|(?-i:(?<=[\w)])=[GL]=(?=[-\d]))",
        re.MULTILINE,
    ),
    "AMPL": Pattern(
        r"^[ \t]*(?:var|param)\s+\w+[^;\n(]*;"
        r"|^[ \t]*m(?:in|ax)imize\s+\w+\s*:.*;\s*^[ \t]*(?:subject to|s\.t\.)\s+\w+\s*:",
        re.MULTILINE,
    ),
    "LP": Pattern(r"(?i)\A(?:\s*\\.*\n)*\s*m(?:in|ax)\w*\s(?s:.*)\n[ \t]*(?:end\s*\Z|bounds\s*\n)"),
    "MPS": Pattern(r"^ROWS\s*$", re.MULTILINE),
    "JuMP": Pattern(r"@(?:variable|(?:NL)?objective|(?:NL)?constraint)\s*\(\s*\w+\s*,"),
    "Pyomo": Pattern(r"\b(?:Concrete|Abstract)Model\("),
    "CVX or CVXPY": Pattern(r"\bcvx_begin\b|\b(?:cp|cvxpy)\.(?:Variable|Problem)\("),
}
# These are looked for only in a text that was refused.
_OBJECTS = {
    NORM: Pattern(r"\|\|[^|\n]{1,80}\|\|_|\b[nN]orm[(\[]"),
    MATRIX: Pattern(
        r"[\w)]'\s*\*|\.T\b|\w\s@\s\w|\^\{?\\(?:top|intercal)|=\s*\[[^\]\n]*[\w)][ ,;]+-?[\w(]"
        r"|\b(?:linalg|array|Matrix|Transpose)\b|\w\s?\.\s?[A-Z]\s?\.\s?\w"
    ),
}
_DERIVATIVE = Pattern(r"frac\s*\{d(?:\^[0-9])?[a-z]?\}\s*\{d[a-z](?:\^[0-9])?\}")
_HINT = re.compile(r"=[elgELG]=|[;@]|\n|Model\(|Variable\(")
_LONGEST = 100_000


def refuse_foreign(source: Source) -> None:
    opening = source.text[:_LONGEST]
    if "frac" in opening and (match := _DERIVATIVE.search(opening, 0)):
        raise source.error(match.start(), "a derivative is not read")
    for name, marks in _FORMATS.items() if _HINT.search(opening) else ():
        if match := marks.search(opening, 0):
            place = match.end() - len(match[0].lstrip())
            raise source.error(
                place, f"this is in the {name} format, which is not read: {_INSTEAD}"
            )


def real_cause(source: Source, error: PlacedError) -> PlacedError:
    """The error for a norm or a matrix, if the text holds one."""
    for cause, marks in _OBJECTS.items():
        if match := marks.search(source.text[:_LONGEST], 0):
            return source.error(match.start(), cause)
    return error
