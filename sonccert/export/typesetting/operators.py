"""Fractions, roots, absolute values and cyclic sums of formulas.

TeX cannot break a fraction or a root, so a wide one also has pieces that spell it on the line.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from sonccert.export.typesetting.formula import (
    SCRIPT_SCALE,
    WIDEST_ATOM,
    Formula,
    bracketed,
    chain,
    enclosed,
    integer,
    listed,
    prefixed,
    raised,
)

_SLASH = Formula("/", "/", 0.5)


def bracketed_in_latex(body: Formula) -> Formula:
    return replace(bracketed(body), text=body.text)


def bracketed_on_the_line(fraction: Formula) -> Formula:
    """Brackets that a fraction needs only where it is written with a slash."""
    pieces = fraction.pieces and bracketed(fraction).pieces
    return replace(fraction, text=f"({fraction.text})", pieces=pieces)


def on_the_line(top: Formula, bottom: Formula) -> Formula:
    return chain([top, prefixed(_SLASH, bottom)])


def _unbroken(line: Formula, latex: str, width: float) -> Formula:
    return Formula(line.text, latex, width, line.pieces if width > WIDEST_ATOM else ())


def stacked(top: Formula, bottom: Formula, line: Formula) -> Formula:
    """top over bottom, where `line` is the same with a slash."""
    latex = rf"\frac{{{top.latex}}}{{{bottom.latex}}}"
    return _unbroken(line, latex, max(top.width, bottom.width) + 0.3)


def rooted(radicand: Formula, base: Formula, degree: int) -> Formula:
    """A root of `radicand`, where `base` is the same in the brackets that a power needs."""
    line = raised(base, Fraction(1, degree))
    if degree == 2:
        line = replace(line, text=f"sqrt({radicand.text})")
    command = r"\sqrt" if degree == 2 else rf"\sqrt[{degree}]"
    return _unbroken(
        line, f"{command}{{{radicand.latex}}}", radicand.width + 1.1 + (degree > 2) / 2
    )


def real_root(radicand: Formula, degree: int) -> Formula:
    """An odd root, which has the sign of its radicand. In text it has SymPy's name."""
    arguments = bracketed(listed([radicand, integer(degree)]))
    line = prefixed(Formula("real_root", r"\mathrm{root}", 2), arguments)
    return _unbroken(line, rf"\sqrt[{degree}]{{{radicand.latex}}}", radicand.width + 1.6)


def absolute(body: Formula) -> Formula:
    bars = enclosed(body, r"\lvert ", r"\rvert ")
    return replace(bars, text=f"abs({body.text})" if "|" in body.text else f"|{body.text}|")


def applied(function: str, arguments: Sequence[Formula]) -> Formula:
    """`function` is min or max."""
    return prefixed(Formula(function, f"\\{function}", 2.1), bracketed(listed(arguments)))


def over_orbit(
    operator: str, kind: str, cycles: Sequence[Sequence[Formula]], body: Formula, is_sum: bool
) -> Formula:
    """The "sum" or "prod" of the images of `body`, which may itself be a sum."""
    lists = [bracketed(listed(names)) for names in cycles]
    text = ", ".join([body.text, *(names.text for names in lists)])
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
    operand = bracketed(body) if is_sum else body
    whole = chain([sign, operand]) if sign.pieces else prefixed(sign, operand)
    return replace(whole, text=f"{operator}_{kind}({text})")
