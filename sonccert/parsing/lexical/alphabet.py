"""Letters and signs: the many Unicode forms of each, Greek names, and letters that look alike."""

import re
import unicodedata

from sonccert.algebra.greek import GREEK_LETTERS

# Python counts raised and lowered characters and vulgar fractions as letters.
LETTER = r"[^\W\d_ªº²³¹¼-¾\u02b0-\u02ff\u1d2c-\u1dbf\u2070-\u209f\u2150-\u218f]"
LETTER_CALLED = {name: letter for letter, name in reversed(GREEK_LETTERS.items())}

_FORMS = {
    "-": "−–—‐‑‒―﹣➖",
    "+": "﹢➕",
    "*": "·⋅∙•×∗⨯✕\u2062",
    "/": "÷∕⁄",
    "^": "ˆ",
    "≥": "⩾≧",
    "≤": "⩽≦",
    " ": "\u200b\u200c\u200d\u200e\u200f\u2060\u2061\ufeff\xad",
    "\n": "\r\x85\u2028\u2029",
    "μ": "µ",
    "Δ": "∆",
    "Ω": "\u2126",
    "h": "ℎ",
}
_SIGNS = {form: sign for sign, forms in _FORMS.items() for form in forms}
_TWINS = dict(
    zip(
        "аеорсухіјѕкАВЕКМНОРСТХІοΑΒΕΖΗΙΚΜΝΟΡΤΥΧϵϕ",
        "aeopcyxijskABEKMHOPCTXIoABEZHIKMNOPTYXεφ",
        strict=True,
    )
)


def _plain_form(character: str) -> str:
    if character in _SIGNS:
        return _SIGNS[character]
    name = unicodedata.name(character, "")
    # Bold and script letters stay as they are: beside an italic x, a bold one is another variable.
    if name.startswith(("FULLWIDTH", "MATHEMATICAL ITALIC")):
        return chr(int(unicodedata.decomposition(character).split()[1], 16))
    return character


def plain_forms(text: str) -> str:
    """The text with one form for each sign and letter, and every character in its old place."""
    if text.isascii():
        return text.replace("\r\n", " \n").replace("\r", "\n")
    forms = {ord(c): _plain_form(c) for c in set(text)}
    return text.replace("\r\n", " \n").translate(forms)


def stem(word: str) -> str:
    """The letters before a name's index."""
    return re.split(r"[0-9_]", word, maxsplit=1)[0]


def spelled_out(word: str) -> str:
    """The name of a variable: a Greek letter is called by its name.

    >>> spelled_out("α_1"), spelled_out("x_β")
    ('alpha_1', 'x_beta')
    """
    if word.isascii():
        return word
    return re.sub(rf"{LETTER}+", lambda run: GREEK_LETTERS.get(run[0], run[0]), word)


def appearance(word: str) -> str:
    """The same for two names that a reader could take for one another."""
    return spelled_out("".join(_TWINS.get(c, c) for c in word))


def described(character: str) -> str:
    name = unicodedata.name(character, "").lower()
    if character.isascii() and character.isprintable():
        return f"'{character}'"
    return f"U+{ord(character):04X}" + (f" ({name})" if name else "")
