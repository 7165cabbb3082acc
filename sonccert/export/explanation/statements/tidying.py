"""The search's expressions as a person would write them. No value changes."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.shapes import real_root, unsigned
from sonccert.kernel.expressions import (
    ONE,
    ZERO,
    Expression,
    add,
    divide,
    multiply,
    negative,
    power,
    rewriter,
    scaled,
    subexpressions,
    variable,
)

# In characters: what a name must save, and the least that is worth one.
_SAVING, _WORTH_A_NAME = 60, 16
_MOST_NAMES, _HIGHEST_POWER = 3, 6
# In parts: a smaller expression needs no names, and nobody will read a larger one.
_SMALLEST, _LARGEST = 30, 20_000


def tidied(e: Expression) -> Expression:
    """With 2 - x for the factor -(x - 2), 3 for sqrt(3)^2, and no factor -1."""
    if e.size > _LARGEST or not e.operands or real_root(e):
        return e
    operands = tuple(map(tidied, e.operands))
    if e.kind == "negative":
        return negative(operands[0])
    if e.is_root and e.number > 0 and operands[0] in (ZERO, ONE):
        return operands[0]
    if e.kind == "sum" and ZERO in operands:
        return add(term for term in operands if term != ZERO)
    if e.kind == "product":
        return _product(list(map(turned, operands)))
    if e.kind == "power" and (root := operands[0]).is_root and not root.variables:
        whole, rest = divmod(root.number * e.number, 1)
        base = root.operands[0]
        if base.kind == "constant" and 0 < whole <= _HIGHEST_POWER:
            return scaled(base.number**whole, [power(base, rest)] if rest else [])
    return e if operands == e.operands else replace(e, operands=operands)


def turned(e: Expression) -> Expression:
    """-(x - 2) as 2 - x. Anything but a negated difference stays."""
    if e.kind != "negative" or (total := e.operands[0]).kind != "sum" or real_root(total):
        return e
    if not any(map(_is_subtracted, total.operands)):
        return e
    return add(sorted(map(negative, total.operands), key=_is_subtracted))


def _is_subtracted(term: Expression) -> bool:
    return unsigned(term)[0]


def _product(factors: Sequence[Expression]) -> Expression:
    """The numbers multiplied out, each variable once, and a factor 1/d as a denominator."""
    number, others, below = Fraction(1), list[Expression](), list[Expression]()
    # The place among the others of each variable's power, and its exponent.
    powers: dict[Expression, tuple[int, Fraction]] = {}
    for factor in (x for e in factors for x in (e.operands if e.kind == "product" else [e])):
        base, k = (factor.operands[0], factor.number) if factor.kind == "power" else (factor, 1)
        if factor.kind == "constant":
            number *= factor.number
        elif factor.kind == "quotient" and factor.operands[0] == ONE:
            below.append(factor.operands[1])
        elif base.kind != "variable" or k.denominator > 1 or k < 1:
            others.append(factor)
        elif base in powers:
            place, exponent = powers[base]
            powers[base], others[place] = (place, exponent + k), power(base, exponent + k)
        else:
            powers[base] = len(others), Fraction(k)
            others.append(factor)
    if not below:
        return scaled(number, others)
    quotient = divide(scaled(abs(number), others), multiply(below))
    return negative(quotient) if number < 0 else quotient


def _coefficient(term: Expression) -> tuple[Fraction, tuple[Expression, ...]]:
    """The number in front of a tidied term, and its other factors."""
    if term.kind == "negative":
        number, rest = _coefficient(term.operands[0])
        return -number, rest
    factors = term.operands if term.kind == "product" else (term,)
    if factors[0].kind == "constant":
        return factors[0].number, factors[1:]
    return Fraction(1), factors


def without_fractions(terms: Sequence[Expression]) -> tuple[int, Expression]:
    """The common denominator of tidied terms, and their sum times it."""
    pairs = list(map(_coefficient, terms))
    scale = math.lcm(*(number.denominator for number, _ in pairs))
    if scale == 1:
        return 1, add(terms)
    return scale, add(scaled(scale * number, rest) for number, rest in pairs)


def times(number: int, e: Expression) -> Expression:
    coefficient, rest = _coefficient(e)
    return scaled(number * coefficient, rest)


def abbreviated(
    t: Typesetter, total: Expression, letters: Sequence[str]
) -> tuple[Typesetter, Expression, dict[str, Expression]]:
    """The total with some of the letters for long sums that recur in it, and what they mean."""
    meanings: dict[str, Expression] = {}
    for letter in letters[:_MOST_NAMES]:
        if (part := next(_recurring(t, total, set(meanings)), None)) is None:
            break
        named, shorter = t.defining(letter, part), rewriter({part: variable(letter)})(total)
        length = len(t.expression(total).text)
        saving = length - len(named.expression(shorter).text) - len(t.expression(part).text)
        if saving < _SAVING:
            break
        t, total, meanings[letter] = named, shorter, part
    return t, total, meanings


def _recurring(t: Typesetter, total: Expression, letters: set[str]) -> Iterator[Expression]:
    """The sums that are printed more than twice, those that take the most room first."""
    if not _SMALLEST <= total.size <= _LARGEST:
        return
    uses = Counter(e for whole in subexpressions(total) for e in whole.operands if e.kind == "sum")
    room = {}
    for e in (e for e, count in uses.items() if count > 2 and e.variables.isdisjoint(letters)):
        own = t.expression(e).text
        if len(own) >= _WORTH_A_NAME and (count := t.expression(total).text.count(f"({own})")) > 2:
            room[e] = (count - 1) * len(own)
    yield from sorted(room, key=room.__getitem__, reverse=True)
