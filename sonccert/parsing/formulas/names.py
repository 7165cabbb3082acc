"""Which letters are one variable, and which a product.

`xy` may be x*y or a variable. The list of variables decides, or the rest of the text does. Where
neither does, the text is refused with both readings.
"""

import re
import string
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from sonccert.algebra.greek import GREEK_LETTERS, GREEK_NAMES
from sonccert.parsing.formulas.calls import check_calls, check_functions, index_calls
from sonccert.parsing.formulas.words import ENGLISH, factorings, is_english, is_monomial, is_word
from sonccert.parsing.lexical.alphabet import LETTER, appearance, described, spelled_out, stem
from sonccert.parsing.lexical.prose import not_understood
from sonccert.parsing.lexical.scanner import TOUCHING, Token, kinds
from sonccert.parsing.lexical.source import USE_VARS, Source, brief, two_readings
from sonccert.parsing.lexical.syntax import NAME, NUMBER, WHAT_IS_READ, WORD
from sonccert.parsing.terms import Refusal, check_shape

_OTHER_FLOAT = re.compile(r"[0-9.]+[fdD](?:0\b|-[0-9]+)")
_INDEXED = re.compile(r"[0-9_]*")
_LETTER_AND_DIGITS = re.compile(r"[A-Za-z][0-9]*")
_PIECE = re.compile(rf"{LETTER}(?:_?[0-9]+)?")
_RUN_TOGETHER = re.compile(r"(ln|lg|log|exp|sin|cos|tan|cot)[A-Za-z]")
_CONSTANTS = {"π", "nan", "NaN", "inf", "Inf", "oo", "zoo", "Infinity", "infinity"}


@dataclass(frozen=True)
class _Evidence:
    """What a text shows about its author's way of writing."""

    known: set[str]  # The listed variables, or else those found so far that stand alone.
    listed: bool
    latex: bool
    stars_only: bool  # Some product has a star, and none is without.
    stars_variables: bool  # And one such product is of two variables.
    apart: Collection[str]  # Words that somewhere have no factor right beside them.


def resolve_names(
    source: Source, tokens: list[Token], variables: Sequence[str] | None, hints: Sequence[str]
) -> tuple[list[Token], set[str]]:
    """The tokens with every word made one or more names, and those names."""
    tokens = index_calls(source, tokens, variables)
    shape = kinds(tokens)
    first = {t.text: t for t in reversed(tokens) if t.kind in (WORD, NAME)}
    _check_twins(source, first)
    check_functions(source, tokens, shape, variables)
    stars_only = "*" in shape and not re.search(r"[nwvp)][wv(fus]", shape)
    evidence = _Evidence(
        known=set(variables if variables is not None else map(spelled_out, hints)),
        listed=variables is not None,
        latex=source.is_latex,
        stars_only=stars_only,
        stars_variables=stars_only and re.search(r"[wv]p?\*[wv]", shape) is not None,
        apart={tokens[m.start()].text for m in re.finditer(r"(?<![nwvp)])w(?!p?[wv(fus])", shape)}
        | set(hints),
    )
    parts: dict[str, list[str]] = {}
    names = set()
    # A product is longer than its factors, so they are known by the time that it is read.
    for token in sorted(first.values(), key=lambda t: (t.kind == WORD, len(t.text), t.start)):
        word = token.text
        try:
            parts[word] = _read_word(word, token.kind == NAME or word in hints, evidence)
        except Refusal as refusal:
            raise source.error(token.start, str(refusal)) from None
        names.update(parts[word])
        if len(parts[word]) == 1:
            evidence.known.update(parts[word])
        check_shape(0, len(names))
    _check_twins(source, {name: first[word] for word in parts for name in parts[word]})
    changed = {word for word, factors in parts.items() if factors != [word]}
    resolved = []
    for token in tokens:
        kind, word, start, gap = token
        if kind == WORD or (kind == NAME and word in changed):
            for name in parts[word]:
                resolved.append(tuple.__new__(Token, (NAME, name, start, gap)))
                gap = TOUCHING
        else:
            resolved.append(token)
    if variables is None and ("w(" in shape or "v(" in shape):
        check_calls(source, resolved, set(map(spelled_out, hints)))
    _check_numerals(source, resolved, names.union(variables or ()), stars_only)
    return resolved, names


def _read_word(word: str, settled: bool, evidence: _Evidence) -> list[str]:
    name = spelled_out(word)
    if evidence.listed:
        return _read_listed(word, settled, evidence.known)
    if _LETTER_AND_DIGITS.fullmatch(word):
        return [name]
    if word in _CONSTANTS:
        remedy = "coefficients must be rational; list it with --vars if it is a variable"
        raise Refusal(two_readings(word, "a constant", "a variable", remedy))
    if (call := _RUN_TOGETHER.fullmatch(word)) and (evidence.latex or word[-1] in "xyzABC"):
        raise Refusal(f"{call[1]} is a function that is not read here: {WHAT_IS_READ}")
    if word.endswith("_") or re.match(r"_[0-9]" if not evidence.latex else "_", word):
        raise Refusal("an index must touch its underscore, and the underscore its name")
    letters = stem(word)
    single = _INDEXED.fullmatch(word, len(letters)) is not None
    if settled or (single and len(letters) == 1):
        return [name]
    pieces = _PIECE.findall(word)
    if splits := factorings(word, evidence.known):
        product = splits[0]
        if len(splits) > 1:
            raise _ambiguous(word, *map("*".join, splits))
        repeats = len(set(product)) < len(product)
        if repeats or evidence.stars_variables or (single and letters in GREEK_NAMES):
            raise _ambiguous(word, "*".join(product))
        return product
    if single and letters in GREEK_NAMES:
        return [name]
    if "".join(pieces) != word:
        # An underscore before a letter makes one name, as in k_on, but not in TeX.
        if evidence.latex and not re.fullmatch(rf"{LETTER}+_{LETTER}", word):
            raise _ambiguous(word, "a product (in LaTeX a subscript is one character)")
        factors = re.findall(rf"{LETTER}(?:_\w)?", word)
        if len(factors) == 2 and "".join(factors) == word and "_" in factors[1]:
            raise _ambiguous(word, "*".join(factors))
        return [name]
    product = [spelled_out(piece) for piece in pieces]
    if not evidence.stars_variables and _is_plainly_product(word, pieces, evidence.latex):
        return product
    shares = any(piece in evidence.known for piece in product)
    monomial = word in string.ascii_letters or (
        shares and (len(pieces) <= 3 or is_monomial(pieces))
    )
    if evidence.stars_variables and not monomial:
        return [name]
    repeats = len(set(pieces)) < len(pieces) > 2
    if (
        word in evidence.apart
        and is_word(pieces)
        and (repeats or evidence.stars_only or not shares)
    ):
        return [name]
    # The letters of a monomial lie close together in the alphabet.
    scattered = len(word) > 4 and ENGLISH.fullmatch(word) and ord(max(word)) - ord(min(word)) > 9
    if (is_english(word) or scattered) and not all(piece in evidence.known for piece in product):
        raise Refusal(not_understood(word))
    raise _ambiguous(word, "*".join(product))


def _read_listed(word: str, settled: bool, variables: Collection[str]) -> list[str]:
    if (name := spelled_out(word)) in variables:
        return [name]
    splits = [] if settled else factorings(word, variables)
    if len(splits) > 1:
        first, second = map("*".join, splits)
        raise Refusal(two_readings(word, first, second, "write products with *"))
    if not splits:
        product = "" if is_english(word) else ", nor a product of them"
        raise Refusal(f"{brief(name)} is not among the variables listed{product}")
    return splits[0]


def _ambiguous(word: str, first: str, second: str = "") -> Refusal:
    second = second or f"one variable named {brief(word)}"
    return Refusal(two_readings(word, first if " " in first else brief(first), second, USE_VARS))


def _is_plainly_product(word: str, pieces: list[str], latex: bool) -> bool:
    if len(set(pieces)) < len(pieces) or word in ("and", "or", "for", "if", "in"):
        return False
    if all("_" in piece for piece in pieces):
        return True
    if re.search(rf"{LETTER}[0-9]+{LETTER}", word) or word[0] in "Δδ":
        return False
    return not is_word(pieces) if latex else any(letter in GREEK_LETTERS for letter in word)


def _check_twins(source: Source, first: dict[str, Token]) -> None:
    if "".join(first).isascii():
        return
    seen: dict[str, str] = {}
    for word, token in first.items():
        other = seen.setdefault(appearance(word), word)
        if other != word:
            odd = min(
                (c for c in word + other if not c.isascii()), key=lambda c: c in word and c in other
            )
            cause = f"'{word}' and '{other}' may be one variable or two: one has {described(odd)}"
            raise source.error(token.start, cause + "; spell them alike, or rename one")


def _check_numerals(source: Source, tokens: list[Token], names: set[str], stars_only: bool) -> None:
    """2e-1 is a number unless e is a variable; so is 2.5f-1 in Julia, and 2.5d-1 in Fortran."""
    if all(name[0] not in "eEfdD" for name in names):
        return
    letters = {x[0] for x in names if x[0] in "eE" and _LETTER_AND_DIGITS.fullmatch(x)}
    for token in tokens if letters else ():
        if token.kind == NUMBER and (parts := re.fullmatch(r"(.*)([eE])(.*)", token.text)):
            mantissa, letter, exponent = parts.groups()
            printed = re.match(r"[-+]0[0-9]", exponent) or (stars_only and "." in mantissa)
            if letter in letters and not printed:
                product, remedy = f"{mantissa}*{letter}{exponent}", "write * or a plain decimal"
                raise source.error(
                    token.start, two_readings(token.text, "a number", product, remedy)
                )
    suspects: dict[str, list[re.Match[str]]] = {}
    for match in re.finditer(r"nv", kinds(tokens)):
        number = tokens[match.start()]
        if numeral := _OTHER_FLOAT.match(source.text, number.start):
            suspects.setdefault(tokens[match.start() + 1].text, []).append(numeral)
    uses = Counter(token.text for token in tokens) if suspects else {}
    for name, numerals in suspects.items():
        if len(numerals) == uses[name]:
            remedy = "write the number with e, or the product with *"
            cause = two_readings(numerals[0][0], "a number", "a product", remedy)
            raise source.error(numerals[0].start(), cause)
