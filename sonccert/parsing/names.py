"""Which letters are one variable, which a product, and which a function.

`xy` may be x*y or a variable, and `f(x)` a product or a call. The rest of the text decides, or the
list of variables does. Where neither does, the text is refused with both readings.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from sonccert.parsing.alphabet import (
    GREEK_LETTERS,
    GREEK_NAMES,
    LETTER,
    appearance,
    described,
    spelled_out,
    stem,
)
from sonccert.parsing.expansion import Refusal, check_shape
from sonccert.parsing.frame import kinds
from sonccert.parsing.source import Source, brief, two_readings
from sonccert.parsing.tokens import NAME, NUMBER, TOUCHING, WORD, Token

_LONGEST_PRODUCT = 400
_USE_VARS = "list the variables with --vars, or write products with *"
_INDEXED = re.compile(r"[0-9_]*")
_PIECE = re.compile(rf"{LETTER}(?:_?[0-9]+)?")
_FUNCTIONS = frozenset(
    "abs sqrt cbrt root exp log ln lg sin cos tan cot sec csc sinh cosh tanh asin acos atan arcsin "
    "arccos arctan min max sign sgn floor ceil sum prod det mod".split()
)
_FUNCTION_LETTERS = frozenset("f g h p q F G H P Q O S gamma Gamma beta zeta Γ ζ".split())
_CONSTANTS = frozenset("π nan NaN inf Inf oo zoo Infinity infinity".split())


@dataclass(frozen=True)
class _Evidence:
    """What a text shows about its author's way of writing."""

    known: Collection[str]  # Every word that stands alone somewhere, or else the listed variables.
    listed: bool
    latex: bool
    stars_only: bool  # Some product has a star, and none is without.
    stars_variables: bool  # And one such product is of two variables.
    apart: Collection[str]  # Words that somewhere have no factor right beside them.


def resolve_names(
    source: Source, tokens: list[Token], variables: Sequence[str] | None, hints: Sequence[str]
) -> tuple[list[Token], set[str]]:
    """The tokens with every word made one or more names, and those names."""
    tokens = _index_calls(source, tokens, variables)
    shape = kinds(tokens)
    first = {t.text: t for t in reversed(tokens) if t.kind in (WORD, NAME)}
    _check_twins(source, first)
    stars_only = "*" in shape and not re.search(r"[nwvp)][wv(f]", shape)
    evidence = _Evidence(
        known=set(variables if variables is not None else map(spelled_out, [*first, *hints])),
        listed=variables is not None,
        latex=source.is_latex,
        stars_only=stars_only,
        stars_variables=stars_only and re.search(r"[wv]p?\*[wv]", shape) is not None,
        apart={tokens[m.start()].text for m in re.finditer(r"(?<![nwvp)])w(?!p?[wv(f])", shape)}
        | set(hints),
    )
    parts, names = {}, set()
    for word, token in sorted(first.items(), key=lambda item: item[1].start):
        try:
            parts[word] = _read_word(word, token.kind == NAME or word in hints, evidence)
        except Refusal as refusal:
            _check_functions(source, tokens, shape, variables)
            raise source.error(token.start, str(refusal)) from None
        names.update(parts[word])
        check_shape(0, len(names))
    _check_functions(source, tokens, shape, variables)
    resolved = []
    for token in tokens:
        if token.kind not in (WORD, NAME):
            resolved.append(token)
            continue
        gap = token.gap
        for name in parts[token.text]:
            resolved.append(Token(NAME, name, token.start, gap))
            gap = TOUCHING
    if variables is None:
        _check_calls(source, resolved, set(map(spelled_out, hints)))
    _check_numerals(source, resolved, names.union(variables or ()), stars_only)
    return resolved, names


def _read_word(word: str, settled: bool, evidence: _Evidence) -> list[str]:
    name = spelled_out(word)
    if evidence.listed:
        return _read_listed(word, settled, evidence.known)
    if word in _CONSTANTS:
        remedy = "coefficients must be rational; list it with --vars if it is a variable"
        raise Refusal(two_readings(word, "a constant", "a variable", remedy))
    letters = stem(word)
    single = _INDEXED.fullmatch(word, len(letters)) is not None
    if settled or (single and len(letters) == 1):
        return [name]
    pieces = _PIECE.findall(word)
    splits = _splits(word, evidence.known)
    if splits:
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
        if len(letters) == 2 and re.fullmatch(rf"_{LETTER}", word[2:]):
            raise _ambiguous(word, f"{word[0]}*{word[1:]}")
        return [name]
    product = [spelled_out(piece) for piece in pieces]
    if not evidence.stars_variables and _is_plainly_product(word, pieces, evidence.latex):
        return product
    shares = any(piece in evidence.known for piece in product)
    if evidence.stars_variables and not (shares and len(pieces) <= 3 and _is_run(pieces)):
        return [name]
    repeats = len(set(pieces)) < len(pieces) > 2
    if (
        word in evidence.apart
        and _is_word(pieces)
        and (repeats or evidence.stars_only or not shares)
    ):
        return [name]
    raise _ambiguous(word, "*".join(product))


def _read_listed(word: str, settled: bool, variables: Collection[str]) -> list[str]:
    if (name := spelled_out(word)) in variables:
        return [name]
    splits = [] if settled else _splits(word, variables)
    if len(splits) > 1:
        first, second = map("*".join, splits)
        raise Refusal(two_readings(word, first, second, "write products with *"))
    if not splits:
        raise Refusal(f"{brief(name)} is not among the variables listed, nor a product of them")
    return splits[0]


def _ambiguous(word: str, first: str, second: str = "") -> Refusal:
    second = second or f"one variable named {brief(word)}"
    return Refusal(two_readings(word, first if " " in first else brief(first), second, _USE_VARS))


def _splits(word: str, known: Collection[str]) -> list[list[str]]:
    """Up to two ways to write a word as a product of other known names."""
    if len(word) > _LONGEST_PRODUCT:
        return []
    ways: dict[int, list[list[str]]] = {0: [[]]}
    for start in range(len(word)):
        for end in range(start + 1, len(word) + bool(start)) if start in ways else ():
            if (name := spelled_out(word[start:end])) in known and not _is_product(name, known):
                longer = [[*way, name] for way in ways[start]]
                ways[end] = (ways.get(end, []) + longer)[:2]
    return ways.get(len(word), [])


def _is_product(name: str, known: Collection[str]) -> bool:
    """Whether `xy` is itself x*y, and so gives no second way to read `xyz`."""
    pieces = _PIECE.findall(name)
    return len(pieces) > 1 and "".join(pieces) == name and all(p in known for p in pieces)


def _is_plainly_product(word: str, pieces: list[str], latex: bool) -> bool:
    if len(set(pieces)) < len(pieces):
        return False
    if all("_" in piece for piece in pieces):
        return True
    if re.search(rf"{LETTER}[0-9]+{LETTER}", word) or word[0] in "Δδ":
        return False
    return not _is_word(pieces) if latex else any(letter in GREEK_LETTERS for letter in word)


def _is_run(pieces: list[str]) -> bool:
    """Whether most letters are neighbours in the alphabet, as the variables of a product are."""
    codes = [ord(piece[0]) for piece in pieces]
    near = sum(code - 1 in codes or code + 1 in codes for code in codes)
    return 2 * near > len(codes)


def _is_word(pieces: list[str]) -> bool:
    """Whether letters read as a word (rate, foo) and not as a monomial (xyzw, abc, x1y2)."""
    if any(len(piece) > 1 for piece in pieces[:-1]):
        return False
    if len(pieces) > _LONGEST_PRODUCT:
        return True
    if len(set(pieces)) < len(pieces):
        return len(pieces) > 4 or (len(pieces) > 2 and not _is_run(pieces))
    return len(pieces) > 3 and not _is_run(pieces)


def _check_twins(source: Source, first: dict[str, Token]) -> None:
    seen: dict[str, str] = {}
    for word, token in first.items():
        other = seen.setdefault(appearance(word), word)
        if other != word:
            odd = next(c for c in word + other if not c.isascii() and (c in word) != (c in other))
            cause = f"'{word}' and '{other}' may be one variable or two: one has {described(odd)}"
            raise source.error(token.start, cause + "; spell them alike, or rename one")


def _index_calls(
    source: Source, tokens: list[Token], variables: Sequence[str] | None
) -> list[Token]:
    """Read MATLAB's x(1) as x_1."""
    shape = kinds(tokens)
    calls = {
        match.start(): match.end()
        for match in re.finditer(r"[wv]\(n(?:,n)*\)", shape)
        if tokens[match.start() + 1][1::2] == ("(", TOUCHING)
    }
    if not calls:
        return tokens
    alone = {t.text for k, t in enumerate(tokens) if t.kind in (WORD, NAME) and k not in calls}
    result, done = [], 0
    for start, end in calls.items():
        head, indices = tokens[start], [token.text for token in tokens[start + 2 : end : 2]]
        if head.text.lower() in _FUNCTIONS or not all(map(str.isdigit, indices)):
            continue
        name = "_".join([head.text, *indices])
        if variables is not None and spelled_out(name) not in variables:
            continue
        simple = len(head.text) == 1 or head.text in GREEK_NAMES
        if variables is None and (head.text in alone | _FUNCTION_LETTERS or not simple):
            other = "a product" if head.text in alone else "a function's value"
            call = f"{head.text}({','.join(indices)})"
            raise source.error(head.start, two_readings(call, brief(name), other, _USE_VARS))
        result += [*tokens[done:start], head._replace(kind=NAME, text=name)]
        done = end
    return result + tokens[done:]


def _check_functions(
    source: Source, tokens: list[Token], shape: str, variables: Sequence[str] | None
) -> None:
    for match in re.finditer(r"[wv](?=p?[nwv(f])", shape):
        token = tokens[match.start()]
        if token.text.lower() in _FUNCTIONS and token.text not in (variables or ()):
            cause = f"{token.text} is a function, and only polynomials are read"
            raise source.error(token.start, cause)


def _check_calls(source: Source, tokens: list[Token], hints: set[str]) -> None:
    """A name before a bracket is a factor if it is a variable elsewhere, or a letter before a sum."""
    shape = kinds(tokens)
    if "v(" not in shape:
        return
    alone = hints | {tokens[match.start()].text for match in re.finditer(r"v(?!\()", shape)}
    for match in re.finditer(r"v(?=\((-?[^-+()]*[-+(])?)", shape):
        token, bracket = tokens[match.start() : match.start() + 2]
        if bracket.text == "[" and bracket.gap == TOUCHING and not source.is_latex:
            cause = "an index in square brackets must be a whole number; write a product with *"
            raise source.error(bracket.start, cause)
        if token.text in alone or bracket.text == "{":
            continue
        letters = stem(token.text)
        letter = len(letters) == 1 or letters in GREEK_NAMES
        if not (match[1] and letter and (bracket.gap or letters not in _FUNCTION_LETTERS)):
            call = f"{token.text}(...)"
            raise source.error(
                token.start, two_readings(call, "a function", "a product", _USE_VARS)
            )


def _check_numerals(source: Source, tokens: list[Token], names: set[str], stars_only: bool) -> None:
    """2e-1 is a number, unless e is a variable; 2.5f-1 is a number in Julia, and 2.5d-1 in Fortran."""
    letters = {name[0] for name in names if re.fullmatch(r"[eE][0-9]*", name)}
    for token in tokens if letters else ():
        if token.kind == NUMBER and (parts := re.fullmatch(r"(.*)([eE])(.*)", token.text)):
            mantissa, letter, exponent = parts.groups()
            printed = re.match(r"[-+]0[0-9]", exponent) or (stars_only and "." in mantissa)
            if letter in letters and not printed:
                product, remedy = f"{mantissa}*{letter}{exponent}", "write * or a plain decimal"
                raise source.error(
                    token.start, two_readings(token.text, "a number", product, remedy)
                )
    for match in re.finditer(r"nv", kinds(tokens)):
        number, name = tokens[match.start() : match.end()]
        if name.text[0] in "fdD" and "." in number.text and name.gap == TOUCHING:
            numeral = re.compile(r"[0-9.]+[fdD](?:0\b|-[0-9]+)").match(source.text, number.start)
            if numeral and sum(token.text == name.text for token in tokens) == 1:
                remedy = "write the number with e, or the product with *"
                raise source.error(
                    name.start, two_readings(numeral[0], "a number", "a product", remedy)
                )
