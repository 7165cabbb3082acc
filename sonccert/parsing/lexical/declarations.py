"""Lines of MATLAB, YALMIP, Julia, SymPy, Sage and Macaulay2 that bring in variables."""

import re

from sonccert.parsing.lexical.syntax import Pattern

_NAMES = r"[^\W\d]\w*(?:[ \t,]+[^\W\d]\w*)*"
_OPTIONS = r"(?P<options>(?:,\s*(?:real|positive|nonnegative)\s*=\s*True\s*)*)"
_END = r"[ \t]*(?=[;\n#%]|\Z)"
_DECLARATIONS = [
    Pattern(pattern + _END)
    for pattern in (
        r"(?:syms|sdpvar|mpol|pvar|@polyvar|@variables|@var)[ \t]+"
        r"(?P<names>[^\W\d](?:[\w ,\t]|\[[0-9:, ]+\])*+)",
        rf"(?P<names>{_NAMES})\s*=\s*(?:\w+\.)?(?:symbols|Symbol|var)\(\s*['\"][\w ,:]+['\"]\s*"
        rf"{_OPTIONS}\)",
        rf"var\(['\"](?P<names>{_NAMES})['\"]{_OPTIONS}\)",
        r"(?P<names>)\w+\s*=\s*sdpvar(?:\([0-9](?:,\s*1)?\)|\(1,\s*[0-9]\))?",
        rf"\w+\s*=\s*(?:QQ|RR)\[(?P<names>{_NAMES})\]",
        r"(?P<names>)(?:from sympy import [\w*, ]+|import sympy(?: as \w+)?"
        r"|using (?:DynamicPolynomials|SumOfSquares|TSSOS)[\w, ]*)",
    )
]
_SYMS_OPTIONS = {
    "real": "real",
    "positive": "positive",
    "integer": "discrete",
    "rational": "discrete",
}
# A text without any of these has no declaration.
DECLARING = re.compile(r"syms|mpol|var|[sS]ym(?:bol|py)|using|QQ|RR")


def declaration_at(text: str, start: int) -> tuple[list[str], list[str], int] | None:
    """The names, their qualities, and the end of the declaration."""
    match = next(filter(None, (pattern.match(text, start) for pattern in _DECLARATIONS)), None)
    if match is None:
        return None
    names = re.findall(r"\w+", re.sub(r"\w+\[[^\]]*\]", "", match["names"]))
    qualities = re.findall("real|positive|nonnegative", match.groupdict().get("options") or "")
    while match[0].startswith("syms") and names and names[-1] in _SYMS_OPTIONS:
        qualities.append(_SYMS_OPTIONS[names.pop()])
    return names, qualities or ["real"], match.end()
