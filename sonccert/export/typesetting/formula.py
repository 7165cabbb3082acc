"""Formulas, each held as plain text and as LaTeX, with the places where a line may break.

TeX does not break displays, so each formula carries an estimate of its width, made from the
metrics of Computer Modern and rounded up.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import Any

from sonccert.export.typesetting.letters import SIGNS, letters_width
from sonccert.kernel.radicals import Number, Root, parts
from sonccert.kernel.rationals import rational_text

SCRIPT_SCALE = 0.82
_OPERATOR_WIDTH = 1.35
_BRACKET_WIDTH = 0.8
_CONTINUED = r"\hookrightarrow "
# In em: a wider fraction or root can be broken, and then a wider run of signs and brackets.
WIDEST_ATOM, _WIDEST_GLUED = 16, 19


@dataclass(frozen=True, slots=True)
class Formula:
    """`width` is in em. `pieces` is the LaTeX again, cut up, for when it does not fit a line.

    `resume` is the sign that goes before the formula if a line has to begin with it. `index` is the
    width of a subscript at its end, above which an exponent has room.
    """

    text: str
    latex: str
    width: float
    pieces: Sequence["Formula"] = ()
    resume: str = ""
    index: float = 0


Summand = tuple[bool, Formula]  # whether it is subtracted, and its size


def atoms(formula: Formula, width: float) -> Iterator[Formula]:
    """The formula in the largest pieces that are no wider than `width`."""
    if formula.width <= width or not formula.pieces:
        yield formula
    else:
        first, *rest = formula.pieces
        for piece in (replace(first, resume=formula.resume), *rest):
            yield from atoms(piece, width)


def chain(pieces: Iterable[Formula]) -> Formula:
    """The formulas side by side; a line may break between them."""
    pieces = tuple(pieces)
    if len(pieces) == 1:
        return pieces[0]
    text, latex = "".join(p.text for p in pieces), "".join(p.latex for p in pieces)
    return Formula(text, latex, sum(p.width for p in pieces), pieces)


def prefixed(head: Formula, body: Formula) -> Formula:
    """head and body side by side, with no break between them unless nothing else fits."""
    pieces = body.pieces and (prefixed(head, body.pieces[0]), *body.pieces[1:])
    if not pieces and head.width + body.width > _WIDEST_GLUED:
        pieces = (head, body)
    text, latex = head.text + body.text, head.latex + body.latex
    return Formula(text, latex, head.width + body.width, pieces, head.resume)


def suffixed(body: Formula, tail: Formula) -> Formula:
    """body and tail side by side, with no break between them unless nothing else fits."""
    pieces = body.pieces and (*body.pieces[:-1], suffixed(body.pieces[-1], tail))
    if not pieces and body.width + tail.width > _WIDEST_GLUED:
        pieces = (body, replace(tail, resume="{}"))
    text, latex = body.text + tail.text, body.latex + tail.latex
    return Formula(text, latex, body.width + tail.width, pieces, body.resume)


@lru_cache(maxsize=1024)
def written(text: str) -> Formula:
    r"""A formula of ours, never a user's, from the way that it is typed.

    >>> written("v_β t^(α/2) >= 0").latex
    'v_{\\beta} t^{\\alpha/2} \\ge 0'
    """
    latex = text
    for _ in range(2):
        latex = re.sub(r"([_^])(?:\(([^()]*)\)|(\w+))", r"\1{\2\3}", latex)
    latex = re.sub(r"[<>!]=|.", lambda m: _OUR_SIGNS.get(m[0]) or SIGNS.get(m[0], m[0]), latex)
    latex = re.sub(r" (?=[ }_^/'])", "", latex)
    operators = len(re.findall(r"[<>!]=|[-+=<>≈→]", text))
    letters = re.sub(r"[-+=<>!≈→ _^]", "", text)
    return Formula(text, latex, letters_width(letters) + _OPERATOR_WIDTH * operators)


_OUR_SIGNS = {"Σ": r"\sum ", "Π": r"\prod ", "|": r"\vert ", "<=": r"\le ", ">=": r"\ge "}
_OUR_SIGNS["!="] = r"\ne "
_PLUS, _MINUS, SLASH = written(" + "), written(" - "), Formula("/", "/", 0.5)
_COMMA, _SPACED_COMMA = Formula(", ", ", ", 0.5), Formula(", ", r",\;\; ", 1.1)
_TIMES, _SPACED_TIMES = Formula("*", " ", 0, (), r"\cdot "), Formula("*", r"\,", 0.2, (), r"\cdot ")


def run(characters: Sequence[Formula]) -> Formula:
    """A name that is broken only if it is longer than a line."""
    return chain(
        replace(chain(characters[i : i + 8]), pieces=(), resume=_CONTINUED if i else "")
        for i in range(0, len(characters), 8)
    )


@dataclass(frozen=True)
class _Halves(Sequence[Formula]):
    """A run of digits that is cut only if a page needs it: cutting millions takes minutes."""

    digits: str

    def __len__(self) -> int:
        return 2

    def __getitem__(self, index: Any) -> Any:
        middle = (len(self.digits) + 8) // 16 * 8
        return (_continued(self.digits[:middle]), _continued(self.digits[middle:]))[index]


def _continued(digits: str) -> Formula:
    pieces = _Halves(digits) if len(digits) > 8 else ()
    return Formula(digits, digits, 0.5 * len(digits), pieces, _CONTINUED)


def integer(n: int) -> Formula:
    digits = rational_text(n)
    if len(digits) <= 16:
        return Formula(digits, digits, 0.5 * len(digits) + 0.3 * (n < 0))
    first = Formula(digits[:8], digits[:8], 4 + 0.3 * (n < 0))
    return chain([first, _continued(digits[8:-8]), _continued(digits[-8:])])


def enclosed(body: Formula, left: str, right: str) -> Formula:
    """body between two of TeX's delimiters, which in plain text are round brackets."""
    tall = any(command in body.latex for command in ("frac{", r"\sqrt", r"\sum", r"\prod"))
    if not tall:
        return suffixed(prefixed(Formula("(", left, 0.4), body), Formula(")", right, 0.4))
    # \left and \right cannot stand on different lines, so the pieces have a fixed size.
    opened = prefixed(Formula("(", rf"\Bigl{left}", _BRACKET_WIDTH), body)
    split = suffixed(opened, Formula(")", rf"\Bigr{right}", _BRACKET_WIDTH))
    return replace(split, latex=rf"\left{left}{body.latex}\right{right}", width=split.width + 0.35)


def bracketed(body: Formula) -> Formula:
    return enclosed(body, "(", ")")


def raised(base: Formula, exponent: Fraction | int) -> Formula:
    if exponent == 1:
        return base
    digits = rational_text(exponent)
    text = f"^{digits}" if digits.isdigit() else f"^({digits})"
    if len(digits) > 30:
        return chain([base, prefixed(Formula("^", r"\uparrow ", 1.1), bracketed(number(exponent)))])
    latex = f"^{digits}" if len(digits) == 1 else f"^{{{digits}}}"
    width = 0.42 * len(digits) + 0.1 + 0.2 * (exponent < 0)
    return suffixed(base, Formula(text, latex, max(0.1, width - base.index)))


def multiplied(factors: Sequence[Formula]) -> Formula:
    """The product; 1 if there is no factor."""
    if not factors:
        return integer(1)
    pieces = [factors[0]]
    for before, factor in pairwise(factors):
        if factor.latex[0].isdigit() or factor.latex.startswith((r"\frac", r"\tfrac")):
            pieces.append(prefixed(Formula("*", r"\cdot ", 0.75), factor))
        else:
            spaced = r"\sqrt" in before.latex or r"\mathrm" in before.latex + factor.latex
            pieces.append(prefixed(_SPACED_TIMES if spaced else _TIMES, factor))
    return chain(pieces)


def signed(summands: Iterable[Summand]) -> tuple[Formula, ...]:
    """Each summand with its sign; 0 if there is none."""
    pieces: list[Formula] = []
    for negative, size in summands:
        if pieces:
            pieces.append(prefixed(_MINUS if negative else _PLUS, size))
        else:
            pieces.append(prefixed(Formula("-", "-", 0.8), size) if negative else size)
    return tuple(pieces) or (integer(0),)


def added(summands: Iterable[Summand]) -> Formula:
    return chain(signed(summands))


def separated(entries: Sequence[Formula], spaced: bool = False) -> tuple[Formula, ...]:
    comma = _SPACED_COMMA if spaced else _COMMA
    return (*(suffixed(entry, comma) for entry in entries[:-1]), *entries[-1:])


def linked(sign: Formula, entries: Sequence[Formula]) -> tuple[Formula, ...]:
    """The entries with the sign between them. A line may break before it."""
    return (*entries[:1], *(prefixed(sign, entry) for entry in entries[1:]))


def listed(entries: Sequence[Formula], spaced: bool = False) -> Formula:
    return chain(separated(entries, spaced))


def vector(entries: Sequence[Fraction | int]) -> Formula:
    """A point, with its fractions written on the line."""
    return bracketed(listed([slashed(x) for x in entries]))


def related(left: Formula, sign: str, right: Formula) -> Formula:
    return chain([left, prefixed(written(f" {sign} "), right)])


def equations(lefts: Iterable[Formula], rights: Iterable[Formula]) -> list[Formula]:
    return [related(left, "=", right) for left, right in zip(lefts, rights, strict=True)]


def slashed(x: Fraction | int) -> Formula:
    if x.denominator == 1:
        return integer(x.numerator)
    return chain([integer(x.numerator), prefixed(SLASH, integer(x.denominator))])


def _fraction(x: Fraction) -> Formula:
    top, bottom = integer(x.numerator), integer(x.denominator)
    if x.denominator == 1:
        return top
    # Long fractions are set in the smaller type of subscripts.
    digits = max(len(top.text), len(bottom.text))
    command, width = (
        ("frac", 0.5 * digits + 0.25) if digits <= 14 else ("tfrac", 0.41 * digits + 0.25)
    )
    latex = rf"\{command}{{{top.latex}}}{{{bottom.latex}}}"
    pieces = bracketed(slashed(x)).pieces if width > 8 else ()
    return Formula(f"{top.text}/{bottom.text}", latex, width, pieces)


def _roots(root: Root) -> Iterator[Formula]:
    """The factors of a root. Bases with one exponent are multiplied out."""
    bases: dict[Fraction, int] = {}
    for base, exponent in root:
        bases[exponent] = bases.get(exponent, 1) * base
    for exponent, base in bases.items():
        digits = integer(base)
        power = raised(digits, exponent)
        if exponent == Fraction(1, 2):
            power = replace(power, latex=rf"\sqrt{{{digits.latex}}}", width=digits.width + 1)
        yield power


def term(coefficient: Number, factors: Sequence[Formula] = ()) -> Summand:
    """coefficient times the factors, as a summand."""
    if len(parts(coefficient)) > 1:
        return False, multiplied([bracketed(number(coefficient)), *factors])
    ((rational, root),) = parts(coefficient)
    size = [] if abs(rational) == 1 else [_fraction(abs(rational))]
    return rational < 0, multiplied([*size, *_roots(root), *factors])


def number(x: Number | int) -> Formula:
    r"""An exact number.

    >>> number(Fraction(-7, 8)).text, number(Fraction(-7, 8)).latex
    ('-7/8', '-\\frac{7}{8}')
    """
    summands = parts(Fraction(x) if isinstance(x, int) else x)
    return added(term(c, [*_roots(root)]) for c, root in sorted(summands, key=lambda part: part[1]))
