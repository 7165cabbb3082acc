"""The search's expressions as a person would write them. No value changes."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.shapes import (
    factors_of,
    real_root,
    split_constant,
    unsigned,
    variable_power,
)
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
    powers: dict[str, tuple[int, int]] = {}
    for factor in (x for e in factors for x in factors_of(e)):
        if factor.kind == "constant":
            number *= factor.number
        elif factor.kind == "quotient" and factor.operands[0] == ONE:
            below.append(factor.operands[1])
        elif (found := variable_power(factor)) is None:
            others.append(factor)
        else:
            name, k = found
            place, earlier = powers.get(name, (len(others), 0))
            powers[name] = place, earlier + k
            others[place : place + 1] = [power(variable(name), earlier + k)]
    if not below:
        return scaled(number, others)
    quotient = divide(scaled(abs(number), others), multiply(below))
    return negative(quotient) if number < 0 else quotient


def without_fractions(terms: Sequence[Expression]) -> tuple[int, Expression]:
    """The common denominator of tidied terms, and their sum times it."""
    scale = math.lcm(*(split_constant(term)[0].denominator for term in terms))
    return scale, add(times(scale, term) for term in terms)


def times(number: int, e: Expression) -> Expression:
    coefficient, rest = split_constant(e)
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
