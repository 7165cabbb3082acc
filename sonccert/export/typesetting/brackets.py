"""Products, quotients and powers of formulas, with the brackets that each of them needs."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from enum import IntEnum
from fractions import Fraction
from typing import NamedTuple

from sonccert.export.typesetting import operators
from sonccert.export.typesetting.formula import Formula, bracketed, multiplied, number, raised

_MAX_STOREYS = 3


class Level(IntEnum):
    """How tightly a formula holds together."""

    SUM = 0
    NEGATIVE = 1
    PRODUCT = 2
    FRACTION = 3
    # A cyclic sum: closed in plain text, but in LaTeX it reaches to the right.
    OPERATOR = 4
    POWER = 5
    ATOM = 6


class Composed(NamedTuple):
    """`storeys` counts the fractions that stand inside one another.

    Where it is known to be a positive `constant`, or that times the factors `rest`, it says so.
    """

    formula: Formula
    level: Level
    storeys: int = 0
    constant: Fraction | None = None
    rest: tuple["Composed", ...] = ()

    def at(self, level: Level) -> Formula:
        if self.level >= level:
            return self.formula
        if self.level == Level.OPERATOR:
            return operators.bracketed_in_latex(self.formula)
        return bracketed(self.formula)


def numeral(x: Fraction) -> Composed:
    if x < 0:
        return Composed(number(x), Level.NEGATIVE)
    return Composed(number(x), Level.FRACTION if x.denominator > 1 else Level.ATOM, 0, x)


def times_constant(x: Fraction, factor: Composed) -> Composed:
    if x == 1:
        return factor
    return product([numeral(x), factor])._replace(constant=x, rest=(factor,))


def constant_first(factors: Collection[Composed]) -> list[Composed]:
    """The same product with its known constants multiplied out, and no factor 1."""
    x = Fraction(math.prod(f.constant for f in factors if f.constant is not None))
    rest = [part for f in factors for part in ([f] if f.constant is None else f.rest)]
    return rest if x == 1 and rest else [numeral(x), *rest]


def product(factors: Sequence[Composed]) -> Composed:
    if len(factors) == 1:
        return factors[0]
    formulas = []
    for place, factor in enumerate(factors):
        if factor.level == Level.FRACTION:
            fraction = operators.bracketed_on_the_line(factor.formula)
            formulas.append(fraction if place else replace(fraction, text=factor.formula.text))
        else:
            formulas.append(factor.at(Level.POWER if place < len(factors) - 1 else Level.OPERATOR))
    return Composed(multiplied(formulas), Level.PRODUCT, max(factor.storeys for factor in factors))


def quotient(top: Composed, bottom: Composed) -> Composed:
    # A product may end in a cyclic sum, which would reach over the slash.
    above = top.at(Level.POWER if top.level == Level.OPERATOR else Level.PRODUCT)
    if top.level == Level.FRACTION:
        above = bracketed(above)
    if top.level == Level.PRODUCT and ("\\sum" in above.latex or "\\prod" in above.latex):
        above = operators.bracketed_in_latex(above)
    line = operators.on_the_line(above, bottom.at(Level.POWER))
    if (storeys := max(top.storeys, bottom.storeys)) >= _MAX_STOREYS:
        return Composed(line, Level.PRODUCT, storeys)
    return Composed(
        operators.stacked(top.formula, bottom.formula, line), Level.FRACTION, storeys + 1
    )


def power(base: Composed, exponent: Fraction) -> Composed:
    if exponent.numerator == 1 and 1 < exponent.denominator < 10:
        formula = operators.rooted(base.formula, base.at(Level.ATOM), exponent.denominator)
    else:
        formula = raised(base.at(Level.ATOM), exponent)
    return Composed(formula, Level.POWER, base.storeys)
