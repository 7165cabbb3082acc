"""What copying leaves in a text: markup, doubled backslashes, and the rest of a verdict.

It is blanked out, so that each character keeps its place.
"""

import re

from sonccert.parsing.lexical.syntax import Pattern

COLOUR = r"\x1b\[[0-9;]*m"
_MARKUP = Pattern(
    rf"{COLOUR}|\\(?:begin|end)\{{(?:theorem|lemma|problem|exercise|proposition|enumerate)\*?\}}"
    r"|\\(?:item|noindent)(?![A-Za-z])|\\n(?![a-z])|(?m:^> (?=Prove|Show|Let|If|For|Given))"
)
# Backslashes that were doubled for JSON.
_DOUBLED = Pattern(r"(?<!\\)\\(?=\\(?:[dt]?frac|sqrt|[gl]eq?|sum|cdot|left|right)(?![A-Za-z]))")
_FORUM_TAG = Pattern(
    r"\[/\w{1,6}\]|\[([biu]|color|size|center|hide)(?:=[^\]]{0,40})?\](?=[^[]*\[/)"
)
_FRENCH_INTERVAL = Pattern(
    r"((?:\\in|\\subset|∈|\bin)\s*(?:\\left)?)([\[\]])([^\[\]$]{1,80}[,;][^\[\]$]{1,80})([\[\]])"
)
# What sonccert prints after a claim adds nothing to it.
_AFTER_VERDICT = Pattern(r"\n *\n(?:Note|Vacuous|Proof(?: of \w+ [0-9]+)?):")
_DEFINED = Pattern(r"(?s)\n *\nwherever it is defined:.*?\.(?=\s|\Z)")
_DISPLAY = Pattern(r"(?s)(?:Proved: )?[Ff]or all\s[^$]*?,(?= *\n *\n)")


def _blank(match: re.Match[str]) -> str:
    return " " * len(match[0])


def without_residue(text: str) -> str:
    """An interval ]0, 1[ also becomes (0, 1)."""
    if (verdict := text.find("Proved:")) >= 0 and (rest := _AFTER_VERDICT.search(text, verdict)):
        text = text[: rest.start()]
    if "wherever" in text:
        text = _DEFINED.compiled.sub(_blank, text)
    if "\\\\" in text:
        text = _DOUBLED.compiled.sub(_blank, text)
        if "\\\\)" in text:
            text = text.replace("\\\\(", " \\(").replace("\\\\)", " \\)")
    if "\\" in text or "\x1b" in text or "> " in text[:20_000]:
        text = _MARKUP.compiled.sub(_blank, text)
    if "[/" in text:
        text = _FORUM_TAG.compiled.sub(_blank, text)
    if "in" in text or "subset" in text or "∈" in text:
        text = _FRENCH_INTERVAL.compiled.sub(
            lambda m: m[1] + m[2].replace("]", "(") + m[3] + m[4].replace("[", ")"), text
        )
    return text


def display_comma(text: str) -> int | None:
    """In "For all x with H," before an empty line, the place of the comma. It says "then"."""
    match = _DISPLAY.match(text, 0) if "\n" in text and "or all" in text[:20] else None
    return match.end() - 1 if match else None
