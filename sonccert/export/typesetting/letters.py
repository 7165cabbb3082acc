"""Characters in LaTeX. Whatever a user's text holds, it is typeset and never run."""

import unicodedata

from sonccert.algebra.greek import TEX_GREEK

# Characters that are written in math mode.
SIGNS = {letter: f"\\{name} " for letter, name in TEX_GREEK.items()} | {
    "µ": r"\mu ",
    "ℓ": r"\ell ",
    "≥": r"\ge ",
    "≤": r"\le ",
    "≈": r"\approx ",
    "·": r"\cdot ",
    "→": r"\to ",
    "∞": r"\infty ",
    "∩": r"\cap ",
    "−": "-",
    "…": r"\dots ",
}
# For each combining mark, its command in a formula and in prose.
_ACCENTS = {
    "\u0300": ("grave", "`"),
    "\u0301": ("acute", "'"),
    "\u0302": ("hat", "^"),
    "\u0303": ("tilde", "~"),
    "\u0304": ("bar", "="),
    "\u0307": ("dot", "."),
    "\u0308": ("ddot", '"'),
    "\u030c": ("check", "v"),
}
# These mean nothing to TeX, Markdown or HTML within a formula.
_PUNCTUATION = '.,:;?!@+-*/=()"'
_TEXT = {sign: "\\" + sign for sign in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "$": r"\char36{}",
    "`": "`{}",
    "\n": " ",
}


def math_letter(character: str) -> str:
    """One character of a name. One that TeX's own fonts lack is shown by its code point."""
    if character.isascii() and character.isalnum():
        return character
    if character in _PUNCTUATION:
        return character
    if character in "_#%&":
        return "\\" + character
    if character.isalpha() and character in SIGNS:
        return SIGNS[character]
    if accented := _accented(character):
        base, (command, _) = accented
        return rf"\{command}{{{base}}}"
    return rf"\langle\mathtt{{{ord(character):04X}}}\rangle "


def _accented(character: str) -> tuple[str, tuple[str, str]] | None:
    """A Latin letter and the commands for its one accent."""
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return base, _ACCENTS[marks[0]]
    return None


def letters_width(text: str) -> float:
    """At least the width of these characters in math mode, in em."""

    def width(character: str) -> float:
        if character.isascii() and not character.isalpha():
            if character.isdigit() or character in "(),.|/'_":
                return 0.5
            return 0.8 if character in _PUNCTUATION + "#%&" else 3.6
        if not character.isascii() and character not in SIGNS:
            return 3.6
        return 1.1 if character in "mMWΣΠ…" else 0.92 if character.isupper() else 0.68

    return sum(map(width, text))


def escaped(text: str) -> str:
    r"""Prose as LaTeX.

    >>> print(escaped("50% of --lift"))
    50\% of -{}-lift
    >>> print(escaped("Martínez-Antón"))
    Mart\'{\i}nez-Ant\'{o}n
    """

    def letter(character: str) -> str:
        if character in _TEXT:
            return _TEXT[character]
        if character.isascii() and character.isprintable():
            return character
        if accented := _accented(character):
            base, (_, command) = accented
            dotless = r"\i" if base == "i" else base
            return rf"\{command}{{{dotless}}}"
        return f"${SIGNS.get(character) or math_letter(character)}$"

    def word(letters: str) -> str:
        pieces = ("".join(map(letter, letters[i : i + 6])) for i in range(0, len(letters), 6))
        return (r"\allowbreak{}" if letters_width(letters) > 20 else "").join(pieces)

    return " ".join(map(word, text.split(" "))).replace("--", "-{}-")
