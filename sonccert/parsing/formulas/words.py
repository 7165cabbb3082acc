"""What a run of letters looks like: a monomial, a name, or a word of English."""

import re
from collections.abc import Collection

from sonccert.algebra.greek import GREEK_NAMES
from sonccert.parsing.lexical.alphabet import spelled_out
from sonccert.parsing.lexical.vocabulary import COMMON_WORDS

_LONGEST_FACTOR = 24
ENGLISH = re.compile(r"(?=.*[aeiouAEIOU])[A-Za-z][a-z]{2,}")


def factorings(word: str, known: Collection[str]) -> list[list[str]]:
    """Up to two ways to write a word as a product of other known names."""
    ways: dict[int, list[list[str]]] = {0: [[]]}
    for start in range(len(word)):
        if start not in ways:
            continue
        for end in range(start + 1, min(start + _LONGEST_FACTOR, len(word)) + 1):
            if (name := spelled_out(word[start:end])) in known:
                longer = [[*way, name] for way in ways[start]]
                ways[end] = (ways.get(end, []) + longer)[:2]
    return ways.get(len(word), [])


def is_monomial(pieces: list[str]) -> bool:
    """Whether most letters are neighbours in the alphabet, as the variables of a product are."""
    codes = [ord(piece[0]) for piece in pieces]
    near = sum(code - 1 in codes or code + 1 in codes for code in codes)
    return 2 * near > len(codes)


def is_word(pieces: list[str]) -> bool:
    """Whether letters read as a word (rate, foo) and not as a monomial (xyzw, abc, x1y2)."""
    if any(len(piece) > 1 for piece in pieces[:-1]):
        return False
    if len(set(pieces)) < len(pieces):
        return len(pieces) > 4 or (len(pieces) > 2 and not is_monomial(pieces))
    return len(pieces) > 3 and not is_monomial(pieces)


def is_english(word: str) -> bool:
    if word.lower() in COMMON_WORDS:
        return True
    if word in GREEK_NAMES or not ENGLISH.fullmatch(word):
        return False
    return word.istitle() or is_word(list(word))


def doubtful_names(text: str, names: Collection[str], listed: Collection[str] | None) -> list[str]:
    """x_i beside x_1 may stand for each; a2 beside a may be a power that lost its place."""
    if listed is not None or all(len(name) == 1 for name in names):
        return []
    numbered = {match[1] for name in names if (match := re.fullmatch(r"(\w+)_[0-9]+", name))}
    general = [x for x in names if x[-2:] in ("_i", "_j", "_k", "_n") and x[:-2] in numbered]
    has_powers = any(sign in text for sign in ("^", "*", "²", "³"))
    lowered = [
        name
        for name in names
        if re.fullmatch("[a-z][2-4]", name) and name[0] in names and name[0] + "1" not in names
    ]
    return sorted(general + ([] if has_powers else lowered))
