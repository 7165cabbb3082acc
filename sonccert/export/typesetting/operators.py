"""Operations on formulas, with the brackets that each of them needs.

TeX cannot break a fraction or a root, so a wide one also has pieces that spell it on the line.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from enum import IntEnum
from fractions import Fraction
from typing import NamedTuple

from sonccert.export.typesetting.formula import (
    SCRIPT_SCALE,
    SLASH,
    WIDEST_ATOM,
    Formula,
    bracketed,
    chain,
    enclosed,
    integer,
    listed,
    multiplied,
    number,
    prefixed,
    raised,
)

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
            return _bracketed_in_latex(self.formula)
        return bracketed(self.formula)


def _bracketed_in_latex(body: Formula) -> Formula:
    return replace(bracketed(body), text=body.text)


def _unbroken(line: Formula, latex: str, width: float) -> Formula:
    """`latex` in one piece. The same on the `line` gives its text, and pieces if it is wide."""
    return Formula(line.text, latex, width, line.pieces if width > WIDEST_ATOM else ())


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
            # A fraction needs brackets only where it is written with a slash.
            fraction = factor.formula
            text = f"({fraction.text})" if place else fraction.text
            pieces = fraction.pieces and bracketed(fraction).pieces
            formulas.append(replace(fraction, text=text, pieces=pieces))
        else:
            formulas.append(factor.at(Level.POWER if place < len(factors) - 1 else Level.OPERATOR))
    return Composed(multiplied(formulas), Level.PRODUCT, max(factor.storeys for factor in factors))


def quotient(top: Composed, bottom: Composed) -> Composed:
    # A product may end in a cyclic sum, which would reach over the slash.
    above = top.at(Level.POWER if top.level == Level.OPERATOR else Level.PRODUCT)
    if top.level == Level.FRACTION:
        above = bracketed(above)
    if top.level == Level.PRODUCT and ("\\sum" in above.latex or "\\prod" in above.latex):
        above = _bracketed_in_latex(above)
    line = chain([above, prefixed(SLASH, bottom.at(Level.POWER))])
    if (storeys := max(top.storeys, bottom.storeys)) >= _MAX_STOREYS:
        return Composed(line, Level.PRODUCT, storeys)
    latex = rf"\frac{{{top.formula.latex}}}{{{bottom.formula.latex}}}"
    width = max(top.formula.width, bottom.formula.width) + 0.3
    return Composed(_unbroken(line, latex, width), Level.FRACTION, storeys + 1)


def power(base: Composed, exponent: Fraction) -> Composed:
    formula, degree = raised(base.at(Level.ATOM), exponent), exponent.denominator
    if exponent.numerator == 1 and 1 < degree < 10:
        if degree == 2:
            formula = replace(formula, text=f"sqrt({base.formula.text})")
        formula = _under_root(base.formula, degree, formula)
    return Composed(formula, Level.POWER, base.storeys)


def real_root(radicand: Composed, degree: int) -> Composed:
    """An odd root, which has the sign of its radicand. In text it has SymPy's name."""
    arguments = bracketed(listed([radicand.formula, integer(degree)]))
    line = prefixed(Formula("real_root", r"\mathrm{root}", 2), arguments)
    return Composed(_under_root(radicand.formula, degree, line), Level.POWER, radicand.storeys)


def _under_root(radicand: Formula, degree: int, line: Formula) -> Formula:
    command, room = (r"\sqrt", 1.1) if degree == 2 else (rf"\sqrt[{degree}]", 1.6)
    return _unbroken(line, f"{command}{{{radicand.latex}}}", radicand.width + room)


def absolute(body: Composed) -> Composed:
    bars, text = enclosed(body.formula, r"\lvert ", r"\rvert "), body.formula.text
    text = f"abs({text})" if "|" in text else f"|{text}|"
    return Composed(replace(bars, text=text), Level.ATOM, body.storeys)


def applied(function: str, arguments: Sequence[Composed]) -> Composed:
    """`function` is min or max."""
    inside = bracketed(listed([argument.formula for argument in arguments]))
    formula = prefixed(Formula(function, f"\\{function}", 2.1), inside)
    return Composed(formula, Level.ATOM, max(argument.storeys for argument in arguments))


def over_orbit(
    operator: str, kind: str, cycles: Sequence[Sequence[Formula]], body: Composed
) -> Composed:
    """The "sum" or "prod" of the images of `body`."""
    text = ", ".join([body.formula.text, *(bracketed(listed(names)).text for names in cycles)])
    # Below the sign, a long cycle shows only its ends.
    dots = Formula("...", r"\dots", 1.4)
    lists = [bracketed(listed(c if len(c) < 6 else [*c[:2], dots, c[-1]])) for c in cycles]
    word, names = rf"\mathrm{{{kind}}}", chain(lists)
    if (width := SCRIPT_SCALE * names.width) > WIDEST_ATOM / 2:
        sign = chain([Formula("", rf"\{operator}\nolimits_{{{word}}}", 3.2), *lists])
        sign = chain([sign, Formula("", r"\colon ", 0.8)])
    else:
        below = rf"\substack{{{word} \\ {names.latex}}}" if cycles else word
        # Within a line of text, the limit stands beside the sign.
        sign = Formula("", rf"\{operator}_{{{below}}} ", max(1.5, width) + 1.3)
    operand = body.at(Level.PRODUCT)
    whole = chain([sign, operand]) if sign.pieces else prefixed(sign, operand)
    return Composed(replace(whole, text=f"{operator}_{kind}({text})"), Level.OPERATOR, body.storeys)
